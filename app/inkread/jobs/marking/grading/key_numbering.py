"""The numbering of a key, judged over all its lines: `1.19` is a decimal alone, and a numbered 19 above `2.42`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from inkread.errors import InvalidRequest
from inkread.jobs.marking.grading.arithmetic import value_of

# Forms that are numbering wherever they stand: Question 1, Q1, #1, 1), (1), 1a), "1. ", a), (a), "a. ".
_PLAINLY = re.compile(
    r"(?:(?:question|problem|aufgabe|n[or]\.?|q\.?|#) ?(\d{1,3}[a-z]?)\b(?: ?[.):=]| ?[-–] )?"
    r"|(\d{1,3}[a-z]?)(?:\.?\)|\.(?= ))|(\d{1,3}[a-z])[.:]|\((\d{1,3}[a-z]?)\)(?= )"
    r"|\(?([a-z])(?:\)|[.:](?= ))(?= ?[^ (])) ?(?![+*/×÷:=] )",
    re.I,
)
# Forms that are numbering only if their numbers count up, by the sign after the number.
_PERHAPS = {
    ":": r"(\d{1,3}) ?: ?(.*)",
    "-": r"(\d{1,3}) ?[-–—] ?(.*)",
    "=": r"(\d{1,3}) ?= ?(.*)",
    ".": r"(\d{1,3})\.(.*)",
    ",": r"(\d{1,3}), ?(.*)",
    " ": r"(\d{1,3})(?: (?=[-$£€]?\d|[A-Ea-e]$)(.*)|$)",
}
_HALVES_AND_QUARTERS = {"5", "50", "25", "75"}


@dataclass(frozen=True)
class KeyLine:
    row: int
    """In the file, from 1."""
    shown: str
    """As the teacher wrote it."""
    text: str
    """Without its label."""
    label: str | None = None
    """`3`, `c` or `3c`."""
    section: int = 0
    """How many headings stand above it. The numbering may start again below one."""

    def refusal(self, reason: str) -> InvalidRequest:
        return InvalidRequest(f"Line {self.row} of the key ({self.shown[:40]}) {reason}")


def with_plain_label(line: KeyLine) -> KeyLine:
    line = replace(line, text=re.sub(r"^[•*·] ", "", line.text))
    line = replace(line, text=re.sub(r"^(\d{1,3})[.)]? \(?([a-z]\) )", r"\1\2", line.text))
    found = None if line.label else _PLAINLY.match(line.text)
    if not found:
        return line
    return replace(line, text=line.text[found.end() :].strip(), label=next(filter(None, found.groups())).lower())


def with_counted_labels(lines: Sequence[KeyLine], notes: list[str]) -> list[KeyLine]:
    """Takes the numbers off lines such as `1: 19`, `1.19` or `1 - 19`, if they count up through the key."""
    for sign, pattern in _PERHAPS.items():
        found = [None if line.label or _adds_up(line.text) else re.fullmatch(pattern, line.text) for line in lines]
        tried = [
            replace(line, label=match[1], text=match[2] or "") if match else line
            for line, match in zip(lines, found, strict=True)
        ]
        taken = [line for line, match in zip(tried, found, strict=True) if match and line.text]
        # "56: 7" and "1, 19" are not how a division or a decimal is written.
        is_spaced = all(re.match(r"\d+[:,] ", line.shown) for line in taken)
        if not taken or not _counts_up(tried, is_spaced) or (not is_spaced and _are_numbers(sign, taken, tried)):
            continue
        if sign in ".-:" and not is_spaced:
            notes.append(
                f"{taken[0].shown} is read as question {taken[0].label} with the answer {taken[0].text}, and so on. "
                f"If it is all one answer, write {taken[0].label}) {taken[0].shown}."
            )
        return tried
    return list(lines)


def in_order(lines: Sequence[KeyLine], notes: list[str]) -> list[KeyLine]:
    """By their labels. A label that is missing or repeated is refused, since every later answer would shift."""
    runs: list[list[KeyLine]] = []
    for line in lines:
        above = runs[-1][-1] if runs else None
        if not above or line.label == "a" or (line.label == "1" and line.section != above.section):
            runs.append([])
        runs[-1].append(line)
    ordered = [line for run in runs for line in _run_in_order(run, notes)]
    if ordered != list(lines):
        notes.append("The lines were put in the order of their numbers.")
    return ordered


def _adds_up(text: str) -> bool:
    """1 - 1 = 0 is a sum, whatever stands below it."""
    values = set(map(value_of, text.split("=")))
    return "=" in text and len(values) == 1 and None not in values and not re.fullmatch(r"\d+ ?= ?\d+", text)


def _counts_up(lines: Sequence[KeyLine], is_spaced: bool) -> bool:
    numbers = [int(line.label) for line in lines if line.label and line.label.isdigit()]
    if len(numbers) < 2 or 3 * len(numbers) < 2 * len(lines):
        return is_spaced and numbers == [1] and len(lines) == 1
    steps = sum(after - before == 1 for before, after in pairwise(numbers))
    is_shuffled = sorted(numbers) == list(range(1, len(numbers) + 1))
    if is_spaced:
        return steps > 0 or is_shuffled or numbers[0] == 1
    return numbers[0] == 1 and (2 * steps >= len(numbers) - 1 or is_shuffled)


def _are_numbers(sign: str, taken: Sequence[KeyLine], lines: Sequence[KeyLine]) -> bool:
    """Whether lines that count up are decimals or mixed numbers all the same. Refuses them if they may be either."""
    rests = [line.text for line in taken]
    if any(re.match(r"0\d", rest) for rest in rests):
        return True
    is_mixed = sign == " " and all(re.fullmatch(r"\d+/\d+", rest) for rest in rests)
    is_grouped = sign == " " and all(re.fullmatch(r"\d{3}", rest) for rest in rests)
    is_decimal = sign in ".," and all(re.fullmatch(r"\d+(?: \D+)?", rest) for rest in rests)
    if not (is_mixed or is_grouped or is_decimal):
        return False
    is_unbroken = [line.label for line in lines] == [str(at) for at in range(1, len(lines) + 1)]
    is_unanswered = any(not line.text for line in lines)
    if is_decimal and not is_unanswered and set(rests) <= _HALVES_AND_QUARTERS:
        return True
    if sign == "." and (is_unanswered or (is_unbroken and len(rests) > 2 and max(map(len, rests)) > 1)):
        return False
    numbers = "mixed numbers" if is_mixed else "thousands" if is_grouped else "decimals"
    raise InvalidRequest(
        f"Line {lines[0].row} of the key and those below it ({lines[0].shown}, then {lines[1].shown} …) may be "
        f"{numbers} or numbered answers. Number them with a bracket: "
        f"{taken[0].label}) {taken[0].shown} or {taken[0].label}) {taken[0].text}."
    )


def _run_in_order(run: Sequence[KeyLine], notes: list[str]) -> list[KeyLine]:
    if not any(line.label for line in run):
        for number, line in enumerate(run, 1):
            if line.text == f"{number}.":
                raise line.refusal("has no answer.")
        return list(run)
    placed: dict[tuple[int, int], KeyLine] = {}
    place = (0, 0)
    for line in run:
        place = _place(line.label) if line.label else (place[0] + 1, 0)
        if not line.label and line.text.rstrip(".") == str(place[0]):
            raise line.refusal("has no answer.")
        if earlier := placed.get(place):
            culprit = next((each for each in (earlier, line) if not each.label), None)
            if culprit:
                raise culprit.refusal("has no number, and stands between numbered questions.")
            raise line.refusal(f"repeats the number of line {earlier.row}.")
        placed[place] = line
    places = sorted(placed)
    # A key that begins far on is for a later page of a book. One that begins at 2 has lost its first line.
    if places[0][0] > 2:
        notes.append(f"The numbering starts at {placed[places[0]].label}, which is marked as question 1.")
    for before, after in pairwise(places if places[0][0] > 2 else [(0, 0), *places]):
        if after not in ((before[0], before[1] + 1), (before[0] + 1, 0), (before[0] + 1, 1)):
            skipped = _name((before[0] + 1, 0) if after[0] > before[0] + 1 else (after[0], after[1] - 1))
            raise placed[after].refusal(f"skips question {skipped}. Add it, or renumber the lines.")
    return [placed[place] for place in places]


def _place(label: str) -> tuple[int, int]:
    """The number and the letter, each 0 if there is none."""
    letter = re.sub(r"\d", "", label)
    return int(label.removesuffix(letter) or 0), ord(letter) - ord("a") + 1 if letter else 0


def _name(place: tuple[int, int]) -> str:
    return f"{place[0] or ''}{chr(ord('a') + place[1] - 1) if place[1] else ''}"
