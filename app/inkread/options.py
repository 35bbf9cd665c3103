"""What a caller can ask of a reading, checked in one place for Python, HTTP and the command line."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Literal

from inkread.errors import InvalidRequest
from inkread.formats import Format, parse_format
from inkread.pictures.decode import Box

AUTO: Final = "auto"
HANDWRITING_MODES = (AUTO, "digit", "number", "math", "text")
MODES = (*HANDWRITING_MODES, "sign", "plate", "code")
FORMAT_MODES = ("number", "text")
Grid = tuple[int, int] | Literal["auto"]
DEFAULT_MODE = "number"
DEFAULT_THRESHOLD = 0.9
MAX_GRID_SIDE = 30


@dataclass(frozen=True)
class Options:
    mode: str = DEFAULT_MODE
    model: str | None = None
    threshold: float = DEFAULT_THRESHOLD
    grid: Grid | None = None
    region: Box | None = None
    stages: bool = False
    digits_only: bool = False
    pattern: str | None = None
    values: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            raise InvalidRequest(f"mode must be one of {', '.join(MODES)}.")
        if not isinstance(self.threshold, int | float) or not 0 <= self.threshold <= 1:
            raise InvalidRequest("threshold must be a number from 0 to 1.")
        if self.grid and self.mode not in HANDWRITING_MODES:
            raise InvalidRequest(f"grid needs one of the modes {', '.join(HANDWRITING_MODES)}.")
        if self.digits_only and self.mode != "plate":
            raise InvalidRequest("digits_only needs the mode plate.")
        if self.pattern and self.mode not in (*FORMAT_MODES, "plate"):
            raise InvalidRequest("pattern needs one of the modes number, text and plate.")
        if self.values and self.mode not in FORMAT_MODES:
            raise InvalidRequest("values needs the mode number or text.")
        if self.mode in FORMAT_MODES:
            if not isinstance(self.pattern, str | None):
                raise InvalidRequest('pattern must be a text, such as "9999".')
            parse_format(self.pattern, self.values, self.mode)

    @property
    def format(self) -> Format | None:
        """What each line of handwriting may say."""
        return parse_format(self.pattern, self.values, self.mode) if self.mode in FORMAT_MODES else None


def parse_grid(grid: str | Sequence[int] | None) -> Grid | None:
    if grid is None or grid == "":
        return None
    if isinstance(grid, str) and grid.strip().lower() == AUTO:
        return AUTO
    numbers = _whole_numbers(grid, "[xX×]")
    if len(numbers) != 2 or not all(1 <= side <= MAX_GRID_SIDE for side in numbers):
        raise InvalidRequest(f"grid must be auto, or rows x columns, such as 6x9, each from 1 to {MAX_GRID_SIDE}.")
    return numbers[0], numbers[1]


def parse_region(region: str | Sequence[int] | None) -> Box | None:
    if region is None or region == "":
        return None
    numbers = _whole_numbers(region, ",")
    if len(numbers) != 4 or min(numbers[:2]) < 0 or min(numbers[2:]) < 1:
        raise InvalidRequest("region must be x,y,width,height in whole pixels, such as 10,20,300,80.")
    return numbers[0], numbers[1], numbers[2], numbers[3]


def _whole_numbers(value: str | Sequence[int], separator: str) -> list[int]:
    try:
        return [int(part) for part in (re.split(separator, value) if isinstance(value, str) else value)]
    except (TypeError, ValueError, OverflowError):
        return []
