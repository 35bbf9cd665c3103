"""A key's rows as lines of text, whichever columns hold the number, the sum, the answer and the points."""

import re
from collections.abc import Sequence
from dataclasses import replace

from inkread.jobs.marking.grading.arithmetic import is_number, value_of
from inkread.jobs.marking.grading.key_line import POINTS_WORD, Unclear, has_words, is_date, is_total, read_question
from inkread.jobs.marking.grading.key_numbering import KeyLine
from inkread.jobs.marking.spreadsheet_rows import Rows, Unreadable, csv_rows

_HEADERS = {
    "answer": r"(?:correct |expected )?(?:answer|result|solution|key|expected|antwort|lösung|ergebnis|réponse)s?",
    "points": rf"{POINTS_WORD}|score|weight",
    "unit": r"units?",
    "question": r"(?:questions?|q|problem|item|task|aufgabe|frage)? ?(?:no\.?|nr\.?|number|#)?|sums?|calculation",
}
_HEADER_WITHIN_ROWS = 10
_LABEL = re.compile(r"\D{0,10}?(\d{1,3}[a-z]?)(?:\.0|[.):])?|\(?([a-z])[.)]?", re.I)
_SUM = re.compile(r"\d ?[-–−+*/×÷:x^] ?[\d(]")
_FAILED_FORMULA = re.compile(r"#(?:[A-Z/0]+[!?]|N/A|##+)")

_Row = tuple[int, list[str]]


def rows_of(text: str) -> Rows:
    separator = next((sign for sign in "\t;" if sign in re.sub("#.*", "", text)), None)
    return csv_rows(text, separator or ("," if _commas_part_columns(text) else "\t"), "key")


def lines_of(rows: Rows, passed_over: dict[int, str]) -> list[KeyLine]:
    """Comments, and a header with what stands above it, go to `passed_over` by their row."""
    roles, header = _header(rows)
    body = []
    for number, row in enumerate(rows, 1):
        shown = ", ".join(filter(None, row))
        cells = _without_comment(row)
        if shown and number == header:
            passed_over[number] = f"the header ({shown[:40]})"
        elif shown and not any(cells):
            passed_over[number] = f"a comment ({shown[:40]})"
        elif shown and number < header and (has_words(shown) or is_date(shown)):
            passed_over[number] = f"a title ({shown[:40]})"
        elif shown:
            body.append((number, cells))
    labels = _label_column(body, roles)
    return [_line(number, cells, roles, labels) for number, cells in body]


def _commas_part_columns(text: str) -> bool:
    """A comma is a decimal comma, unless a header, empty cells, or words or sums beside the answers show otherwise."""
    table = csv_rows(text, ",", "key")
    rows = [row for row in table if len(row) > 1 and not row[0].startswith("#") and not is_total(row[0])]
    worked = sum(_is_worked(*row[-2:]) or _is_worked(*row[:-3:-1]) or '"' in text for row in rows)
    labelled = sum(bool(re.fullmatch(r"\D+\d*|\d+[.)a-z]", row[0]) and row[0].strip("-$£€0123456789")) for row in rows)
    lines = sum(map(any, table))
    return (
        len(_header(table)[0]) > 1
        or any(not row[-1] and not has_words(row[0]) for row in rows)
        or worked >= max(1, len(rows) / 2)
        or labelled > lines / 2
        or (len(rows) == lines - 1 > 0 and any(len(row) == 2 and is_total(row[0]) for row in table))
        or sum(len(row) > 2 and row[0].isdigit() and row[1].isdigit() and row[2].isdigit() for row in rows) > lines / 2
    )


def _is_worked(asked: str, given: str) -> bool:
    asked = asked.rstrip("= ")
    return not is_number(asked) and value_of(asked) == value_of(given) is not None


def _header(rows: Rows) -> tuple[dict[int, str], int]:
    """The role of each column, and the header's row; 0 if there is none."""
    for number, row in enumerate(rows[:_HEADER_WITHIN_ROWS], 1):
        roles = {
            at: next((role for role, words in _HEADERS.items() if re.fullmatch(words, cell.rstrip(":"), re.I)), "other")
            for at, cell in enumerate(row)
            if cell
        }
        if "answer" in roles.values() and len(roles) > 1 and not any(re.search(r"\d$", cell) for cell in row):
            return roles, number
    return {}, 0


def _without_comment(row: list[str]) -> list[str]:
    """`#3 19` is a numbered answer, and `#DIV/0!` a spreadsheet's error."""
    for at, cell in enumerate(row):
        comment = re.search(r"(?:^| )(?:#|//)" if at else r"^#(?!\d+(?:[.):]? \S|$))|(?<=\S) ?#| //", cell)
        if comment and not _FAILED_FORMULA.fullmatch(cell):
            return [*row[:at], cell[: comment.start()].strip()]
    return row


def _label_column(body: Sequence[_Row], roles: dict[int, str]) -> int | None:
    """The first column that numbers the rows."""
    table = [cells for _, cells in body if sum(map(bool, cells)) > 1 and not is_total(next(filter(None, cells)))]
    found = []
    for at in range(max(map(len, table), default=0)):
        labels = [_label(cells[at]) if at < len(cells) else None for cells in table]
        if roles.get(at, "question") == "question" and 3 * sum(map(bool, labels)) > 2 * len(labels):
            places = [int(label) if label.isdigit() else ord(label[-1]) - ord("a") + 1 for label in labels if label]
            in_place = sum(place == wanted for wanted, place in enumerate(places, 1))
            steps = sum(place + 1 in places for place in set(places))
            # A later column of small numbers may as well hold the points.
            is_first = not any(any(cells[:at]) for cells in table)
            if roles or in_place == len(places) or (is_first and (in_place or 2 * steps >= len(places))):
                found.append((in_place + steps, -at))
    return -max(found)[1] if found else None


def _label(cell: str) -> str | None:
    found = _LABEL.fullmatch(cell)
    return (found[1] or found[2]).lower() if found and not cell.startswith(("-", ".", ",")) else None


def _line(number: int, cells: list[str], roles: dict[int, str], labels: int | None) -> KeyLine:
    filled = {at: cell for at, cell in enumerate(cells) if cell and cell != "="}
    shown = ", ".join(filled.values())
    line = KeyLine(number, shown, shown)
    if is_total(shown):
        return line
    if labels in filled and (label := _label(filled[labels])) and (len(filled) > 1 or not has_words(shown)):
        line = replace(line, label=label)
        del filled[labels]
    by_role = {roles.get(at): cell for at, cell in filled.items()}
    parts = [cell for at, cell in filled.items() if roles.get(at, "question") in ("question", "answer")]
    for cell in parts:
        if _FAILED_FORMULA.fullmatch(cell):
            raise line.refusal("has a formula that failed.")
        # A date is a title if it has words beside it, or lacks the number that the questions have.
        if is_date(cell) and not line.label and (labels is not None or has_words(shown)):
            return line
        if isinstance(cell, Unreadable):
            raise line.refusal(cell.reason)
    points = [cell for cell in parts[1:] if re.fullmatch(rf"\(?[\d.,]+ ?{POINTS_WORD}\)?", cell, re.I)]
    parts = [cell.strip("= '") if len(parts) > 1 else cell.lstrip("'") for cell in parts if cell not in points]
    if len(parts) > 1:
        answer = by_role.get("answer")
        parts = [cell for cell in parts if cell == answer or not has_words(cell) or _is_answer(cell)]
    if len(parts) > 1 and all(is_number(part) and not _SUM.search(part) for part in parts):
        raise line.refusal("holds several answers. Give one a line, or head the columns, such as Answer and Points.")
    # A sum comes before its answer, whichever column it stood in.
    parts.sort(key=lambda part: not _SUM.search(part))
    if "points" in by_role:
        points = [by_role["points"] if has_words(by_role["points"]) else f"{by_role['points']} points"]
    extras = [by_role.get("unit"), *(f"({each.strip('()')})" for each in points)] if parts else []
    return replace(line, text=" ".join(filter(None, ("=".join(parts), *extras))))


def _is_answer(cell: str) -> bool:
    try:
        return bool(read_question(cell))
    except Unclear:
        return False
