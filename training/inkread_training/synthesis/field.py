"""A row that is being written on a sheet, and the pens for its writing and its rules."""

import numpy as np

from inkread.handwriting.detect.maps import LEVEL, UPRIGHT
from inkread_training.synthesis.lines import WrittenLine
from inkread_training.synthesis.overprints import rubbed_out
from inkread_training.synthesis.sheet import OTHER, Run, Sheet, shaky
from inkread_training.synthesis.writers import Writer


class Field:
    """Writes along a row from left to right. Lengths that it takes are in heights of the row's characters."""

    def __init__(self, sheet: Sheet, writer: Writer, x: float, y: float, height: float, rng: np.random.Generator):
        self.sheet, self.writer, self.rng = sheet, writer, rng
        self.x, self.y, self.height = x, y, height
        self.ink = rng.uniform(0.7, 1)
        self.pencil = self.ink * (rng.uniform(0.55, 0.9) if rng.random() < 0.55 else 1)
        self.rule_pen = height * float(np.exp(rng.uniform(np.log(0.025), np.log(0.11))))
        self.rule = rng.uniform(0.35, 1)

    def write(self, line: WrittenLine, size: float = 1, strength: float | None = None, lower: float = 0) -> Run:
        run = self.sheet.write(line, self.x, self.y + lower * self.height, size * self.height, strength or self.ink)
        self.x = run.right
        return run

    def rub_out(self, answer: Run, pencil: float) -> None:
        """Now and then, an earlier try shows under it."""
        if self.rng.random() < 0.2:
            rubbed_out(self.sheet, self.writer.hand("count", self.rng), answer, pencil, self.rng)

    def space(self, least: float, most: float) -> None:
        self.x += self.height * self.rng.uniform(least, most)

    def wall(self, x: float, up: float, down: float, pen: float = 1) -> None:
        lean = self.rng.normal(0, 0.012) * self.height
        ends = [(x + lean, self.y - up * self.height), (x - lean, self.y + down * self.height)]
        self.sheet.stroke(ends, pen * self.rule_pen, self.rule, UPRIGHT)

    def underline(self, left: float, right: float, below: float, is_dotted: bool = False) -> None:
        y, kind = self.y + below * self.height, self.rng.uniform(0.55 * is_dotted, 1)
        if kind < 0.55:
            path = shaky((left, y), (right, y), 0.004 if kind < 0.45 else 0.012, self.rng)
            self.sheet.stroke(path, self.rule_pen, self.rule, LEVEL)
            return
        step = max(3, self.height * self.rng.uniform(0.12, 0.4))
        dash, tilt = step * (0.05 if kind < 0.88 else 0.55), self.rng.normal(0, 0.012)
        for x in np.arange(max(left, 0), min(right, self.sheet.shape[1]), step):
            level = y + tilt * (x - (left + right) / 2)
            self.sheet.stroke([(x, level), (x + dash, level)], min(1.4 * self.rule_pen, step / 2.2), self.rule)

    def ring(self, left: float, right: float, radius: float, by_hand: bool) -> None:
        rng = self.rng
        turn = np.linspace(0, 2 * np.pi * (rng.uniform(0.93, 1.12) if by_hand else 1), 28) + rng.uniform(0, 7)
        reach = 1 + by_hand * (0.05 * np.sin(2 * turn + rng.uniform(0, 7)) + rng.normal(0, 0.012) * (turn - turn[0]))
        x, y = (left + right + (right - left) * reach * np.cos(turn)) / 2, radius * self.height * reach * np.sin(turn)
        self.sheet.stroke(np.column_stack([x, self.y + y]), self.rule_pen, self.rule, OTHER)
