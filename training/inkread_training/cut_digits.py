"""The free-standing digits of a set of real lines, for composing new lines in those hands."""

from pathlib import Path

import cv2
import numpy as np

from inkread.handwriting.glyph.ink import square
from inkread_training.data import GlyphSet
from inkread_training.real_lines import load_lines, measure


def free_digits(folder: Path) -> GlyphSet:
    images, held_out = [], []
    labels: list[str] = []
    for line in load_lines(folder):
        if not line.text.isdigit() or (measured := measure(line)) is None:
            continue
        _, owners, stats, _ = cv2.connectedComponentsWithStats(cv2.compare(measured.ink, 80, cv2.CMP_GT))
        size = measured.run.height
        parts = sorted(
            (box[0], label, *box[1:4]) for label, box in enumerate(stats) if label and max(box[2:4]) > 0.2 * size
        )
        # Two digits that touch and one that is broken would also make the count come out right.
        if len(parts) != len(line.text) or any(
            height < 0.55 * size or width > 1.5 * size for *_, width, height in parts
        ):
            continue
        for left, label, top, width, height in parts:
            own = measured.ink * cv2.dilate((owners == label).view(np.uint8), square(3))
            images.append(own[max(0, top - 1) : top + height + 1, max(0, left - 1) : left + width + 1])
        labels += line.text
        held_out += [line.held_out] * len(line.text)
    return GlyphSet(folder.name, images, np.array(labels), np.array(held_out), np.array(labels))
