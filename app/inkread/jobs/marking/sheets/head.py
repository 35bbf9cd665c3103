"""The head of a sheet: the title, name and ID above the work. Its layout tells where it ends; the key has no say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import takewhile
from statistics import median
from string import digits

import numpy as np

from inkread.errors import EmptyImage
from inkread.jobs.marking.printing.worksheet import Area
from inkread.jobs.marking.sheets.entries import Entry, are_near
from inkread.jobs.marking.sheets.numbering import without_numbering
from inkread.jobs.marking.sheets.straighten import BORDER_MM, PX_PER_MM, FlatSheet
from inkread.jobs.marking.students.written_id import WrittenId, looks_like_an_id
from inkread.options import DEFAULT_THRESHOLD
from inkread.pictures.decode import Box
from inkread.reader import Reader
from inkread.reading import Char, enclosing

# Names stray above their room and below their line.
_NAME_SLACK_MM = 4
# In heights of the writing: room for a letter that the page's reading missed.
_BESIDE, _ABOVE = 2, 0.7
# The lowest are kept, since instructions stand further from the name than a title does.
_HEAD_LINES = 8
# In heights of the writing. A short number further from the work's left edge may be the page's own.
_IN_THE_MARGIN = 4
_DATE = r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}"
_NO_ID = re.compile(rf"{_DATE}|.*\d[)/=+*].*|\d+\.")


@dataclass(frozen=True)
class Head:
    words: tuple[Entry, ...] = ()
    """Its lines, read among letters."""
    numbers: tuple[Entry, ...] = ()
    """Its numbers, as the page's reading has them."""

    @property
    def box(self) -> Box | None:
        return enclosing(each.box for each in (*self.words, *self.numbers)) if self.words or self.numbers else None

    def written_id(self, work: Sequence[Entry]) -> WrittenId:
        left = min((entry.box[0] for entry in work), default=None)
        lines = []
        for line in self._lines()[-_HEAD_LINES:]:
            is_aside = left is not None and abs(line.box[0] - left) > _IN_THE_MARGIN * line.height
            is_page_number = is_aside and line.spelling.isdigit() and not looks_like_an_id(line.spelling)
            lines.append(WrittenId.of(line).only_beside_a_name() if is_page_number else WrittenId.of(line))
        return reduce(WrittenId.followed_by, lines, WrittenId())

    def _lines(self) -> list[Entry]:
        """Among letters a date loses its slashes, and a digit may be lost, so each reading gives what it knows best."""
        lines = [number for number in self.numbers if not any(_is_level(number, line) for line in self.words)]
        for line in self.words:
            own = [number for number in self.numbers if _is_level(number, line)]
            plain = own[0] if len(own) == 1 and own[0].confidence >= DEFAULT_THRESHOLD else None
            lines.append(plain if plain and _adds_nothing(line, plain) else line)
        others = [box for number in self.numbers for box in _what_is_no_id(number)]
        kept = (line.only([not any(_lies_in(char, box) for box in others) for char in line.chars]) for line in lines)
        return sorted((line for line in kept if line.chars), key=lambda line: line.middle)


@dataclass(frozen=True)
class AnswerSheet:
    head: Head
    answers: list[Entry]
    unclear: Head | None = None
    """The head with the first of the answers in it, where that bare number may as well be an ID."""
    is_under_words: bool = False


def head_above(
    reader: Reader, pixels: np.ndarray, numbers: Sequence[Entry], skipped: Sequence[Box], work: Sequence[Entry]
) -> Head:
    """Of a page of sums. On a tilted page, the head may reach a little below the top of the first."""
    first = min(work, key=lambda entry: entry.box[1])
    words = [box for box in skipped if box[1] + box[3] / 2 < first.box[1]]
    lines = _as_text(reader, pixels, [*words, *(number.box for number in numbers)])
    above = (line.only([not any(_lies_in(char, entry.box) for entry in work) for char in line.chars]) for line in lines)
    return Head(tuple(line for line in above if line.chars), tuple(numbers))


def part_answer_sheet(
    reader: Reader, pixels: np.ndarray, lines: Sequence[Entry], skipped: Sequence[Box]
) -> AnswerSheet:
    """Of a page with one answer a line. `lines` are its numbers from the top, and `skipped` what is no number."""
    plain = [line for line in lines if not any(are_near(line.box, box, np.inf, -line.height / 3) for box in skipped)]
    # A name may pass for a number, and an ID is one, so the first two plain lines are read as text too.
    reach = plain[1].box[1] + plain[1].box[3] if len(plain) > 1 else np.inf
    boxes = [box for box in (*skipped, *(line.box for line in lines)) if box[1] + box[3] / 2 < reach]
    text = _as_text(reader, pixels, boxes)
    words = _leading_words([line for line in text if _has_words(line, lines)], lines)
    own = [line for line in lines if any(line.middle < word.middle or _is_level(line, word) for word in words)]
    rest = [line for line in lines if line not in own]
    dates = list(takewhile(lambda line: re.fullmatch(_DATE, line.spelling), rest))
    head, rest = Head(tuple(words), (*own, *dates)), rest[len(dates) :]
    if not rest or head.written_id(rest).digits()[1] > 0.5 or _is_numbered(rest):
        return AnswerSheet(head, rest)
    with_first = Head((*words, *(line for line in text if _is_level(line, rest[0]))), (*head.numbers, rest[0]))
    if len(rest) > 1 and (re.fullmatch(r"0\d{2,}", rest[0].spelling) or _is_numbered(rest[1:])):
        return AnswerSheet(with_first, rest[1:])
    is_under_words = bool(words) or any(box[1] + box[3] < rest[0].box[1] for box in skipped)
    return AnswerSheet(head, rest, with_first, is_under_words)


def name_on_line(reader: Reader, sheet: FlatSheet, area: Area, written: WrittenId) -> WrittenId:
    """On our worksheet, whose ID stands in boxes of its own."""
    x, y, width, height = (round(side * PX_PER_MM) for side in area)
    border, slack = BORDER_MM * PX_PER_MM, _NAME_SLACK_MM * PX_PER_MM
    lines = _words_in(reader, sheet.pixels, (x + border, y + border - slack, width, height + 2 * slack))
    return reduce(WrittenId.followed_by, (WrittenId.of(line).only_beside_a_name() for line in lines), written)


def _as_text(reader: Reader, pixels: np.ndarray, boxes: Sequence[Box]) -> list[Entry]:
    """A page that is read for its numbers loses its words. A band across it would be half desk, so cut closely."""
    if not boxes:
        return []
    x, y, width, height = enclosing(boxes)
    beside, above = (round(share * median(box[3] for box in boxes)) for share in (_BESIDE, _ABOVE))
    left, top = max(0, x - beside), max(0, y - above)
    return _words_in(reader, pixels, (left, top, x + width + beside - left, y + height + above - top))


def _words_in(reader: Reader, pixels: np.ndarray, region: Box) -> list[Entry]:
    try:
        lines = [Entry.of(line) for line in reader.read(pixels, "text", region=region).lines if line.chars]
    except EmptyImage:
        return []
    return [line for line in lines if line.middle < region[1] + region[3]]


def _has_words(line: Entry, numbers: Sequence[Entry]) -> bool:
    """Two letters in a row, which the page's reading did not take for a clear number: lOO is 100."""
    clear = [number.box for number in numbers if number.confidence >= DEFAULT_THRESHOLD]
    letters = "".join(
        "a" if _chance_of_a_digit(char) < 0.5 and not any(_lies_in(char, box) for box in clear) else "0"
        for char in line.chars
    )
    return "aa" in letters


def _leading_words(words: Sequence[Entry], numbers: Sequence[Entry]) -> list[Entry]:
    """Those above the first answer. An answer may have words too: "Question 1: 19", or "12 apples"."""
    starts = [re.sub(r"[\d ].*", "", line.text).upper() for line in words]
    head: list[Entry] = []
    for line, start in zip(words, starts, strict=True):
        has_number = any(_is_level(number, line) for number in numbers)
        repeats = starts.count(start) > 1 or (not start and bool(head))
        bare = [n for n in numbers if n.middle < line.middle and not any(_is_level(n, each) for each in (*head, line))]
        may_be_answers = [n for n in bare if not (looks_like_an_id(n.spelling) or re.fullmatch(_DATE, n.spelling))]
        # An ID may stand above the name, but then it is the first line of all.
        if (has_number and repeats) or len(bare) > 2 or len(may_be_answers) > (not head) or _is_numbered(bare):
            break
        head.append(line)
    return head


def _is_numbered(lines: Sequence[Entry]) -> bool:
    """Whether the first of them has a question number."""
    if not lines:
        return False
    first = without_numbering(lines, decimals=False)[0][0]
    return len(first.chars) < len(lines[0].chars) or bool(re.match(r"\(?\d{1,2} ?\)", first.text))


def _what_is_no_id(number: Entry) -> list[Box]:
    """Dates, scores, question numbers and bits of sums."""
    bare = number.bare
    starts = [0, *(at for at, spaced in enumerate(number.spaced) if spaced and at)]
    words = zip(starts, [*starts[1:], len(bare)], strict=True)
    return [number.part(start, stop).box for start, stop in words if _NO_ID.fullmatch(bare[start:stop])]


def _is_level(one: Entry, other: Entry) -> bool:
    return are_near(one.box, other.box, 0, -min(one.height, other.height) / 2)


def _lies_in(char: Char, box: Box) -> bool:
    x, y, width, height = char.box
    return box[0] <= x + width / 2 <= box[0] + box[2] and box[1] <= y + height / 2 <= box[1] + box[3]


def _chance_of_a_digit(char: Char) -> float:
    return sum(char.probabilities.get(digit, 0) for digit in digits)


def _adds_nothing(as_text: Entry, as_digits: Entry) -> bool:
    more = len(as_text.chars) - len(as_digits.chars)
    return as_digits.spelling.isdigit() and (more < 0 or (more == 0 and as_text.spelling.isdigit()))
