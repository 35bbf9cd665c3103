"""What marking one page gives."""

from dataclasses import dataclass, field

import numpy as np

from inkread.jobs.marking.grading.evidence import Lines
from inkread.jobs.marking.grading.verdicts import Answer
from inkread.jobs.marking.students.written_id import WrittenId
from inkread.pictures.decode import Box


@dataclass(frozen=True)
class MarkedSheet:
    pixels: np.ndarray = field(repr=False, compare=False)
    """The page upright, and flattened if it is our worksheet. Every box is a place in these pixels."""
    model: str
    answers: tuple[Answer, ...]
    written_id: WrittenId = field(default_factory=WrittenId)
    id_box: Box | None = None
    ways: tuple[Lines, ...] = ()
    """Where the key has a say in which line answers which question: what a corrected key is held against."""
    to_file: np.ndarray = field(default_factory=lambda: np.eye(3), repr=False, compare=False)
    """The homography from `pixels` to the picture as it was handed in."""
