"""Real amounts from the cheques' train split, as the served pipeline finds their ink."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from inkread.errors import EmptyImage
from inkread.handwriting.blobs import bounds
from inkread.handwriting.layout import find_rows
from inkread.handwriting.page import WORK_PX, find_writing
from inkread.pictures.decode import decode
from inkread_training.data import GlyphSet, labelled_files

_HELD_OUT_EVERY = 12


@dataclass(frozen=True)
class Amount:
    ink: np.ndarray
    text: str
    """The digits alone: the labels leave out points and dashes."""
    held_out: bool
    digits: list[np.ndarray]
    """The ink of each digit, where every one stands free."""


def load_amounts(folder: Path) -> list[Amount]:
    amounts = []
    for index, (path, text) in enumerate(labelled_files(folder, "train") if folder.is_dir() else []):
        try:
            page = find_writing(decode(path, WORK_PX))
        except EmptyImage:
            continue
        row = max(find_rows(page.blobs), key=lambda row: bounds(row.blobs)[2] - bounds(row.blobs)[0])
        # Two digits that touch and one that is broken would also make the count come out right.
        is_whole = all(blob.height > 0.55 * row.height and blob.width < 1.5 * row.height for blob in row.bodies)
        is_clear = not any(body.left < mark.x < body.right for mark in row.marks for body in row.bodies)
        free = row.bodies if len(row.bodies) == len(text) and is_whole and is_clear else []
        digits = [page.cut([blob], 1) for blob in free]
        amounts.append(Amount(page.cut(row.blobs, 1), text, index % _HELD_OUT_EVERY == 0, digits))
    return amounts


def free_digits(amounts: list[Amount]) -> GlyphSet:
    """For composing new lines in the cheques' hands, with marks whose labels are known."""
    whole = [amount for amount in amounts if amount.digits]
    labels = np.array([digit for amount in whole for digit in amount.text])
    held_out = np.array([amount.held_out for amount in whole for _ in amount.text])
    return GlyphSet("cheques", [ink for amount in whole for ink in amount.digits], labels, held_out, labels)
