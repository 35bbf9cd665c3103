"""The teacher's key, typed, pasted or from a file. Every line is used, listed as passed over, or refused."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from inkread.errors import InvalidRequest, TooLarge
from inkread.jobs.marking.grading.key_columns import lines_of, rows_of
from inkread.jobs.marking.grading.key_line import Unclear, has_words, is_heading, is_title, is_total, read_question
from inkread.jobs.marking.grading.key_numbering import KeyLine, in_order, with_counted_labels, with_plain_label
from inkread.jobs.marking.grading.question import Key, Question
from inkread.jobs.marking.spreadsheet_rows import Rows, is_workbook, workbook_tabs
from inkread.jobs.marking.text_files import decode_text

__all__ = ["MAX_QUESTIONS", "Key", "KeyAsRead", "Question", "key_text", "parse_key", "read_key", "understand_key"]

MAX_QUESTIONS = 200
# Room for a word problem before its answer.
MAX_LINE_LENGTH = 500
_THOUSANDS_OR_DECIMAL = re.compile(r"(?<![\d.,])([1-9]\d{0,2})([.,])(\d{3})(?!\d)")


@dataclass(frozen=True)
class KeyAsRead:
    questions: Key = ()
    notes: tuple[str, ...] = ()
    """Each line that was passed over, and what was made of the numbering, for the teacher to see."""


def understand_key(source: bytes | str) -> KeyAsRead:
    """From typed text, or from a text, CSV or xlsx file."""
    if isinstance(source, str):
        return _understood(rows_of(source))
    if not is_workbook(source, "key"):
        return _understood(rows_of(decode_text(source, "key")[0]))
    first, *others = [rows for rows in workbook_tabs(source, "key") if any(map(any, rows))] or [[]]
    key = _understood(first)
    unused = ["Only the tab that was open when the workbook was saved is read."] if others else []
    return replace(key, notes=(*key.notes, *unused))


def read_key(data: bytes) -> Key:
    return understand_key(data).questions


def parse_key(text: str) -> Key:
    return understand_key(text).questions


def key_text(key: Key) -> str:
    """What parse_key reads back to the same key. It is numbered only if it would otherwise be misread."""
    plain = "".join(f"{question}\n" for question in key)
    with suppress(InvalidRequest):
        if parse_key(plain) == key:
            return plain
    return "".join(f"{number}) {question}\n" for number, question in enumerate(key, 1))


def _understood(rows: Rows) -> KeyAsRead:
    for number, row in enumerate(rows, 1):
        if sum(map(len, row)) > MAX_LINE_LENGTH:
            raise TooLarge(f"Line {number} of the key is too long: the limit is {MAX_LINE_LENGTH} characters.")
    if sum(map(any, rows)) > 3 * MAX_QUESTIONS:
        raise _too_long()
    passed_over: dict[int, str] = {}
    notes: list[str] = []
    lines = _without_titles(list(map(with_plain_label, lines_of(rows, passed_over))), passed_over)
    if not lines:
        raise InvalidRequest("The key is empty. Give one answer or one sum a line, such as 19 or 12+7.")
    if len(lines) > MAX_QUESTIONS:
        raise _too_long()
    lines = in_order(with_counted_labels(lines, notes), notes)
    _refuse_ambiguous_commas(lines)
    if len(lines) > 1 and all(re.match(r"[-–] ", line.shown) for line in lines):
        raise lines[0].refusal("and all below it begin with a dash. Leave it out, or write a minus sign with no gap.")
    listed = (f"Line {number} was passed over as {what}." for number, what in sorted(passed_over.items()))
    return KeyAsRead(tuple(map(_question, lines)), (*listed, *notes))


def _too_long() -> TooLarge:
    return TooLarge(f"The key is too long: the limit is {MAX_QUESTIONS} questions.")


def _without_titles(lines: Sequence[KeyLine], passed_over: dict[int, str]) -> list[KeyLine]:
    kept: list[KeyLine] = []
    is_numbered = 2 * sum(bool(line.label) for line in lines) > len(lines)
    starts_at = next((line.label for line in lines if line.label), None)
    section = 0
    for at, line in enumerate(lines):
        if line.label:
            what = None
        elif is_total(line.text) and (
            all(is_total(later.text) for later in lines[at:]) if kept else "sum" not in line.text.lower()
        ):
            what = "a total"
        elif kept:
            is_wordy = is_numbered and has_words(line.text) and not re.search(r"\d", line.text)
            what = "a heading" if is_wordy or is_heading(line.shown) else None
        elif starts_at in ("1", "a", "1a") and (has_words(line.shown) or re.fullmatch(r"\d+([-./]\d+){2}", line.text)):
            what = "a title"
        else:
            what = "a title" if _is_title(line) else None
        if what:
            passed_over[line.row] = f"{what} ({line.shown[:40]})"
            section += 1
        else:
            kept.append(replace(line, section=section))
    return kept


def _is_title(line: KeyLine) -> bool:
    try:
        # Whatever follows "1:" or "1 -" is the first question.
        return not re.match(r"1 ?[-–:] ", line.text) and is_title(line.text or line.shown)
    except Unclear as error:
        raise line.refusal(str(error)) from error


def _refuse_ambiguous_commas(lines: Sequence[KeyLine]) -> None:
    """1,250 is a decimal only beside other decimal commas, and 1.250 only without them."""
    decimal_commas = any(re.search(r"\d,\d", _THOUSANDS_OR_DECIMAL.sub("", line.text)) for line in lines)
    for line in lines:
        for found in _THOUSANDS_OR_DECIMAL.finditer("" if "=" in line.text else line.text):
            if decimal_commas != (found[2] == ","):
                decimal = f"{found[1]}{',' if decimal_commas else '.'}{found[3]}"
                raise line.refusal(f"can be read in two ways. Write {found[1]}{found[3]} or {decimal}.")


def _question(line: KeyLine) -> Question:
    try:
        return read_question(line.text)
    except Unclear as error:
        raise line.refusal(str(error)) from error
