"""The teacher's key: one answer or one sum a line, typed, pasted or from a file."""

import re
from dataclasses import dataclass
from fractions import Fraction

from inkread.errors import InvalidRequest, TooLarge
from inkread.jobs.marking.grading.arithmetic import NotArithmetic, evaluate, is_number, spell, tidy, value_of
from inkread.jobs.marking.spreadsheet_rows import Rows, csv_rows, is_workbook, workbook_tabs
from inkread.jobs.marking.text_files import decode_text

MAX_QUESTIONS = 200
_NUMBERING = re.compile(r"^(?:Q ?\d{1,3}[.):]?|\d{1,3}[.)]|\(\d{1,3}\)) (?![-+*/×÷:=] )|^\d{1,3}\)(?=[-\d])", re.I)
_WORD = re.compile(r"[^\W\d_]{3}")
_ANSWER_HEADER = re.compile(r"(correct |expected )?(answer|result|solution|key|expected)s?", re.I)
_THOUSANDS_OR_DECIMAL = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)")


@dataclass(frozen=True)
class Question:
    expected: str
    sum: str | None = None

    @property
    def value(self) -> Fraction:
        return evaluate(self.expected)

    def __str__(self) -> str:
        return f"{self.sum} = {self.expected}" if self.sum else self.expected


Key = tuple[Question, ...]


def read_key(data: bytes) -> Key:
    """From a text, CSV or xlsx file."""
    if is_workbook(data, "key"):
        return _questions(next((rows for rows in workbook_tabs(data, "key") if any(map(any, rows))), []))
    return parse_key(decode_text(data, "key")[0])


def parse_key(text: str) -> Key:
    separator = next((sign for sign in "\t;" if sign in text), None) or ("," if _commas_part_columns(text) else "\t")
    return _questions(csv_rows(text, separator, "key"))


def key_text(key: Key) -> str:
    """What parse_key reads back to the same key."""
    return "".join(f"{question}\n" for question in key)


def _commas_part_columns(text: str) -> bool:
    """A comma is a decimal comma, unless a header, empty cells or sums beside their answers show otherwise."""
    rows = [row for row in csv_rows(text, ",", "key") if len(row) > 1][: MAX_QUESTIONS + 1]
    pairs = [(row[-2].rstrip("= "), row[-1]) for row in rows]
    worked = sum(not is_number(asked) and value_of(asked) == value_of(given) is not None for asked, given in pairs)
    headed = any(_ANSWER_HEADER.fullmatch(cell) for row in rows[:3] for cell in row)
    return headed or any(not row[-1] for row in rows) or worked >= max(1, len(rows) / 2)


def _questions(rows: Rows) -> Key:
    lines = [(number, cells) for number, row in enumerate(rows, 1) if (cells := [cell for cell in row if cell])]
    lines = [(number, cells) for number, cells in lines if not cells[0].startswith("#")]
    while lines and _WORD.search(" ".join(lines[0][1])) and value_of(lines[0][1][-1]) is None:
        del lines[0]  # A title or a header.
    if not lines:
        raise InvalidRequest("The key is empty. Give one answer or one sum a line, such as 19 or 12+7.")
    if len(lines) > MAX_QUESTIONS:
        raise TooLarge(f"The key is too long: the limit is {MAX_QUESTIONS} questions.")
    texts = [(number, _one_line(cells, number, place)) for place, (number, cells) in enumerate(lines, 1)]
    _refuse_ambiguous_commas(texts)
    return tuple(_question(text, number) for number, text in texts)


def _one_line(cells: list[str], number: int, place: int) -> str:
    """A row may hold the question's number, its sum and its answer, in that order."""
    if len(cells) > 1 and re.fullmatch(rf"\D{{0,10}}{place}[.):]?", cells[0]):
        cells = cells[1:]
    if len(cells) > 1 and is_number(cells[0]) and "/" not in cells[0]:
        raise InvalidRequest(f"Line {number} of the key holds several answers. Give one a line.")
    parts = [cell.strip("= '") for cell in cells if cell != "=" and (cell is cells[-1] or not _WORD.search(cell))]
    return _NUMBERING.sub("", "=".join(parts), count=1)


def _refuse_ambiguous_commas(texts: list[tuple[int, str]]) -> None:
    if len(texts) > 3 and all(re.fullmatch(rf"{place},\d+", text) for place, (_, text) in enumerate(texts, 1)):
        raise InvalidRequest(
            f"The key's lines ({texts[0][1]}, then {texts[1][1]} …) may be decimals or numbered answers. "
            "Write decimals with a point, or leave the numbering out."
        )
    decimal_commas = any("," in _THOUSANDS_OR_DECIMAL.sub("", text) for _, text in texts)
    for number, text in texts:
        if not decimal_commas and "=" not in text and (found := _THOUSANDS_OR_DECIMAL.search(text)):
            raise InvalidRequest(
                f"Line {number} of the key has {found[0]}, which can be read in two ways. "
                f"Write {found[0].replace(',', '')} or {found[0].replace(',', '.')}."
            )


def _question(text: str, number: int) -> Question:
    where = f"Line {number} of the key ({text[:40]})"
    sides = [side for side in map(tidy, text.split("=")) if side not in ("", "?")]
    if re.match(r"\d{4}-\d\d-\d\d \d\d:", text):
        raise InvalidRequest(f"{where} is a date. Format the column as text, and type the fraction again.")
    try:
        values = [evaluate(side) for side in sides or [""]]
    except NotArithmetic as error:
        raise InvalidRequest(f"{where} is no number or sum.") from error
    except ZeroDivisionError as error:
        raise InvalidRequest(f"{where} divides by zero.") from error
    if len(set(values)) > 1:
        raise InvalidRequest(f"{where} does not add up: {sides[0]} is {spell(values[0])}.")
    # 3/4 is an answer, but 56/7 and 3 ÷ 4 are divisions.
    division = "/" in sides[0] and (values[0].denominator == 1 or bool(re.search("[÷:]", text)))
    if len(sides) == 1 and is_number(sides[0]) and not division:
        return Question(sides[0])
    expected = sides[-1] if len(sides) > 1 and is_number(sides[-1]) else spell(values[0])
    if not is_number(expected):
        raise InvalidRequest(f"{where} has too long an answer.")
    return Question(expected, sides[0])
