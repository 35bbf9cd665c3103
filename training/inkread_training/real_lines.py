"""Real lines from the train splits: registers, pupils' sums, names, cheques, and the rows of column sums."""

import json
import zlib
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from inkread.handwriting.glyph.ink import square
from inkread_training.data import labelled_files, packed_files
from inkread_training.synthesis.lines import HEIGHT_PX, WrittenLine
from inkread_training.synthesis.sheet import Run

_HELD_OUT_EVERY = 12
# A writer with more than this share of a set is too many of its lines to spare.
_LARGEST_HELD_OUT = 0.1
COLUMN_SUMS = "column-sums"


@dataclass(frozen=True)
class RealLine:
    grey: np.ndarray
    text: str
    held_out: bool
    writer: str = ""


@dataclass(frozen=True)
class Measured:
    """A real line whose characters could be told from its rules by counting them against the label."""

    grey: np.ndarray
    ink: np.ndarray
    """The characters alone, bright on black."""
    run: Run

    def as_line(self) -> WrittenLine:
        scale = HEIGHT_PX / self.run.height
        ink = cv2.resize(self.ink[:, int(self.run.left) : int(self.run.right)], None, fx=scale, fy=scale)
        return WrittenLine(ink, np.zeros(0), self.run.middle * scale, self.run.slope)


@cache
def load_lines(folder: Path) -> list[RealLine]:
    """Of a lines.npz or a labels.tsv; none where the folder has neither.

    Whole writers are held out. Where a set names none, each of its lines comes from another form or cheque.
    """
    if (folder / "lines.npz").exists():
        data = np.load(folder / "lines.npz")
        writers = data["writer"] if "writer" in data else [""] * len(data["text"])
        rows = zip(packed_files(data), data["text"], writers, data["split"], strict=True)
        files = [(file, str(text), _source(str(writer))) for file, text, writer, split in rows if split == "train"]
    elif (folder / "labels.tsv").exists():
        files = [(np.fromfile(path, np.uint8), text, "") for path, text in labelled_files(folder, "train")]
    else:
        return []
    counts = Counter(writer for _, _, writer in files)

    def is_held_out(index: int, writer: str) -> bool:
        if not writer:
            return index % _HELD_OUT_EVERY == 0
        return zlib.crc32(writer.encode()) % _HELD_OUT_EVERY == 0 and counts[writer] < _LARGEST_HELD_OUT * len(files)

    return [
        RealLine(cv2.imdecode(file, cv2.IMREAD_GRAYSCALE), text, is_held_out(index, writer), writer)
        for index, (file, text, writer) in enumerate(files)
    ]


def _source(writer: str) -> str:
    """The two pages of an open register, NAME_L-0 and NAME_L-1, are in one hand."""
    return writer.partition("_L-")[0]


def measure(line: RealLine) -> Measured | None:
    """None unless about as many tall strokes stand in the picture as its label has digits and letters."""
    grey, (rows, columns) = cv2.GaussianBlur(line.grey, (0, 0), 0.6), line.grey.shape
    dark = cv2.subtract(cv2.morphologyEx(grey, cv2.MORPH_CLOSE, square(rows // 3 | 1)), grey)
    level, mask = cv2.threshold(dark, 0, 255, cv2.THRESH_OTSU)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask)
    left, top, width, height, area = stats[1:].T
    is_rule = ((height == rows) & (width < rows / 3)) | ((width > 0.9 * columns) & (height < rows / 5))
    if is_rule.all():
        return None
    tall = ~is_rule & (height > 0.5 * height[~is_rule].max())
    wanted, size = sum(map(str.isalnum, line.text)), float(np.median(height[tall]))
    middles = (top + height / 2)[tall]
    if (
        not 0.6 * wanted <= tall.sum() <= wanted + sum(map(line.text.count, "()/"))
        or np.ptp(middles) > 0.5 * size
        or size < 8
    ):
        return None
    start, end, middle = left[tall].min(), (left + width)[tall].max(), float(middles.mean())
    if "=" in line.text[-1:] or end - start > 1.6 * size * len(line.text) or height[tall].max() == rows:
        return None
    near = ~is_rule & (area > 3) & (abs(top + height / 2 - middle) < 0.7 * size) & (left >= start) & (left < end)
    own = cv2.dilate(np.append(False, near)[labels].view(np.uint8), square(3))
    ink = cv2.convertScaleAbs(dark * own, alpha=255 / max(np.quantile(dark[own > 0], 0.95), level, 1))
    return Measured(line.grey, ink, Run(line.text, np.zeros(0), start, end, middle, size, 0))


@dataclass(frozen=True)
class ColumnSum:
    grey: np.ndarray
    rows: list[Run]
    bar: tuple[float, float, float]
    """Left, right and y."""
    held_out: bool


@cache
def load_column_sums(folder: Path) -> list[ColumnSum]:
    sums = []
    listed = (folder / "boxes.jsonl").read_text().splitlines() if (folder / "boxes.jsonl").exists() else []
    for index, record in enumerate(map(json.loads, listed)):
        grey = cv2.imread(str(folder / "images" / record["file"]), cv2.IMREAD_GRAYSCALE)
        boxes = [(kind, *np.multiply(box, grey.shape[::-1] * 2)) for kind, *box in record["boxes"] if kind != "c1"]
        bars = [box for box in boxes if box[0] == "="]
        height = float(np.median([box[4] for box in boxes if box[0].isdigit()]))
        groups: list[list[tuple]] = []
        for box in sorted((box for box in boxes if box[0].isdigit()), key=lambda box: box[2]):
            if not groups or box[2] - groups[-1][-1][2] > 0.5 * height:
                groups.append([])
            groups[-1].append(box)
        if len(groups) != 3 or len(bars) != 1 or sum(box[0] in "+-" for box in boxes) != 1:
            continue
        middles = [float(np.mean([box[2] for box in group])) for group in groups]
        groups[1] += [box for box in boxes if box[0] in "+-"]
        rows = []
        for group, middle in zip(groups, middles, strict=True):
            kinds, x, _, width, tall = zip(*sorted(group, key=lambda box: box[1]), strict=True)
            size = float(np.median([each for kind, each in zip(kinds, tall, strict=True) if kind.isdigit()]))
            rows.append(Run("".join(kinds), np.array(x), x[0] - width[0] / 2, x[-1] + width[-1] / 2, middle, size, 0))
        _, x, y, width, _ = bars[0]
        sums.append(ColumnSum(grey, rows, (x - width / 2, x + width / 2, y), index % _HELD_OUT_EVERY == 0))
    return sums


def scaled(run: Run, across: float, down: float) -> Run:
    return Run(
        run.text,
        run.centres * across,
        run.left * across,
        run.right * across,
        run.middle * down,
        run.height * down,
        run.slope * down / across,
    )
