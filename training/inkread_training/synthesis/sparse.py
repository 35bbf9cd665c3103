"""Pages with little on them, for the finder: digits that stand by themselves, and have no row to show what they are."""

import cv2
import numpy as np

from inkread_training.synthesis import texts
from inkread_training.synthesis.patch import Patch
from inkread_training.synthesis.pens import Hand, write


def scattered(patch: Patch) -> None:
    """Lone digits, as people write them to try a reader out."""
    rng, height, (rows, columns) = patch.rng, patch.height, patch.sheet.shape
    across, down = height * rng.uniform(1.3, 4), height * rng.uniform(1.08, 3)
    kinds, strength = ["letter"] if rng.random() < 0.15 else ["digit"] * 6 + ["one"], rng.uniform(0.6, 1)
    for y in np.arange(height * rng.uniform(0.5, 2), rows, down)[: rng.integers(1, 8)]:
        for x in np.arange(height * rng.uniform(0, 2), columns, across)[: rng.integers(1, 8)]:
            size = height * float(np.exp(rng.normal(0, 0.1)))
            patch.sheet.write(
                patch.writer.hand(str(rng.choice(kinds)), rng),
                x + rng.normal(0, 0.1 * height),
                y + rng.normal(0, 0.07 * height),
                size,
                strength,
            )


def spaced(patch: Patch) -> None:
    """Rows of digits that stand far apart, many of them a bare 1, all in one pen that may be as fine as a rule."""
    rng, height, (rows, columns) = patch.rng, patch.height, patch.sheet.shape
    hand, strength = Hand(max(0.7, height * rng.uniform(0.025, 0.08)), rng.normal(0.02, 0.05)), rng.uniform(0.5, 1)
    across, down = height * rng.uniform(1.1, 3.3), height * rng.uniform(1.6, 4)
    for y in np.arange(min(rows / 2, height * rng.uniform(0.7, 2)), rows, down)[: rng.integers(1, 5)]:
        for x in np.arange(height * rng.uniform(0.2, 2), columns, across):
            digit = "1" if rng.random() < 0.35 else texts.one_of("023456789", rng)
            size = height * (rng.uniform(1.2, 1.7) if digit == "1" and rng.random() < 0.1 else rng.uniform(0.85, 1.15))
            ink = write(patch.writer.bank.pick(digit, rng), hand, size, height)
            if across > 2.2 * height and rng.random() < 0.5:
                ink = _after_a_mark(ink, hand, rng)
            patch.sheet.paste(ink, x + height * rng.normal(0, 0.1), y + height * rng.normal(0, 0.08), size, strength)


def _after_a_mark(ink: np.ndarray, hand: Hand, rng: np.random.Generator) -> np.ndarray:
    """A minus or a point, which belongs to the row though it stands well before its digit."""
    height, is_point = len(ink), rng.random() < 0.6
    length = 0 if is_point else round(height * rng.uniform(0.35, 0.65))
    pen = max(2, round(1.3 * hand.pen)) if is_point else max(1, round(hand.pen))
    ink = np.pad(ink, ((0, 0), (pen + length + round(height * rng.uniform(0.2, 0.8)), 0)))
    y = round(height * rng.uniform(*((0.8, 0.95) if is_point else (0.4, 0.62))))
    return cv2.line(ink, (pen // 2, y), (pen // 2 + length, y), (255,), pen, cv2.LINE_AA)


def lone(patch: Patch) -> None:
    """One character or a few, drawn at their own size so that the pen stays fine."""
    rng, height, (rows, columns) = patch.rng, patch.height, patch.sheet.shape
    pen = max(1, height * float(np.exp(rng.uniform(np.log(0.012), np.log(0.17)))))
    y, x = rows / 2 + rng.uniform(-0.5, 0.5) * abs(rows - height), rng.uniform(0, max(0.2 * columns, columns - height))
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        character = texts.one_of("012345678911", rng) if rng.random() < 0.85 else texts.word(rng, 1, 0)
        ink = write(patch.writer.bank.pick(character, rng), Hand(pen, rng.normal(0.04, 0.15)), height, 1.3 * height)
        x = patch.sheet.paste(ink, x, y, max(len(ink), 0.6 * height), rng.uniform(0.6, 1)).right
        x += height * rng.uniform(0.1, 0.8)


def ringed(patch: Patch) -> None:
    """One number in a ring, which from afar is a good 0."""
    rows, columns = patch.sheet.shape
    patch.field("ringed", patch.rng.uniform(0, max(4, columns - 2.5 * patch.height)), rows / 2, patch.height)


def two_sizes(patch: Patch) -> None:
    """A large number with a far smaller one over or under it."""
    rng, (rows, columns) = patch.rng, patch.sheet.shape
    large, y = rng.uniform(18, 60), rows * rng.uniform(0.3, 0.7)
    small = large / rng.uniform(2, 4.5)
    patch.field("short", rng.uniform(0, columns / 4), y, large)
    beside = y + rng.choice([-1, 1, 1]) * (large / 2 + small * rng.uniform(0.9, 2.5))
    patch.field(str(rng.choice(["short", "number"])), rng.uniform(0, columns / 2), beside, small)
