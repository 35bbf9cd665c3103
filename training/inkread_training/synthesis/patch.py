"""A patch of a page that is being composed for the finder."""

from dataclasses import dataclass

import numpy as np

from inkread_training.synthesis.field import Field
from inkread_training.synthesis.fields import FIELDS
from inkread_training.synthesis.lines import WrittenLine
from inkread_training.synthesis.overprints import teachers_mark
from inkread_training.synthesis.sheet import Sheet
from inkread_training.synthesis.writers import Writer


@dataclass(frozen=True)
class Patch:
    sheet: Sheet
    writer: Writer
    real: list[WrittenLine]
    height: float
    rng: np.random.Generator

    def field(self, kind: str, x: float, y: float, height: float) -> Field:
        field = Field(self.sheet, self.writer, x, y, height, self.rng)
        if kind == "real" and self.real:
            field.write(self.real[self.rng.integers(len(self.real))])
        else:
            FIELDS.get(kind, FIELDS["number"])(field)
        if kind in ("worksheet", "homework") and self.rng.random() < 0.12:
            teachers_mark(self.sheet, field.x + height * self.rng.uniform(-0.8, 0.6), y, height, self.rng)
        return field
