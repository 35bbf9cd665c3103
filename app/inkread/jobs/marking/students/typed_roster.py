"""A class list that was typed, and so has no columns: `Ada`, `1. Ada`, `Ada 0417` or `Ada, Ben, Emma`."""

import re
from collections import Counter
from collections.abc import Sequence

from inkread.jobs.marking.spreadsheet_rows import Rows

Listed = tuple[int, str, str]
"""The number of a line, an ID or "", and a name."""

_ID_FIRST = re.compile(r"#?([A-Za-z]{0,3}-?\d(?:[\w/-]*\d)?[A-Za-z]?)(?:[.):]+ ?| [-–] | )(?=\D)(.+)")
_ID_LAST = re.compile(r"(.*[^\W\d].*?)(?: [-–] | \(?| #)([A-Za-z]{0,3}\d[\w/-]*)\)?")
# A name and an ID at their limits.
_LONGEST_LINE = 250
_BULLET = re.compile(r"^[-–•*·] ?")


def names_in_a_run(rows: Rows) -> list[tuple[int, str]] | None:
    """Each name with its line, if commas part the names of a list and not the columns of a table."""
    filled = [(number, cells) for number, row in enumerate(rows, 1) if (cells := [cell for cell in row if cell])]
    runs = [cells for _, cells in filled if len(cells) > 1]
    if not runs or any("@" in cell or not re.search(r"[^\W\d]{2}", cell) for cells in runs for cell in cells):
        return None
    # A table's rows are equally long, and its third column, such as a group, repeats itself.
    thirds = [cells[2] for cells in runs if len(cells) > 2]
    is_table = len(runs) > 1 and (len(set(thirds)) < len(thirds) or any(map(_has_code, runs)))
    # "Byron, Ada" is one name if most lines are like it, and "Ada Byron, Bo Li" is two.
    are_halves = 2 * len(runs) > len(filled) > 1 and not all(" " in cell for cells in runs for cell in cells)
    if is_table or (are_halves and not thirds):
        return None
    return [(number, re.sub(r"^(?:and|&) ", "", cell)) for number, cells in filled for cell in cells]


def with_ids(lines: Sequence[tuple[int, str]]) -> list[Listed]:
    """A number before a name is an ID. One after it is an ID only if most lines have one and no name comes twice."""
    lines = [(number, _BULLET.sub("", text)[:_LONGEST_LINE]) for number, text in lines]
    first = [_ID_FIRST.fullmatch(text) for _, text in lines]
    last = [None if found else _ID_LAST.fullmatch(text) for found, (_, text) in zip(first, lines, strict=True)]
    names = Counter((found[1] if found else text).upper() for found, (_, text) in zip(last, lines, strict=True))
    # "Sam 1" and "Sam 2" tell two Sams apart.
    last = [found if found and (len(found[2]) > 1 or names[found[1].upper()] == 1) else None for found in last]
    are_ids = 2 * sum(map(bool, last)) > len(lines)
    return [
        (number, before[1], before[2])
        if before
        else (number, after[2], after[1])
        if after and are_ids
        else (number, "", text)
        for (number, text), before, after in zip(lines, first, last, strict=True)
    ]


def _has_code(cells: Sequence[str]) -> bool:
    return any(re.fullmatch(r"\S*\d\S*", cell) for cell in cells)
