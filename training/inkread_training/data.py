"""Sets of isolated characters: IDX files, a data.npz, or a folder per class."""

import csv
import gzip
import json
import struct
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from inkread.errors import InkreadError, InvalidRequest
from inkread.pictures.decode import decode, shrink

VALIDATION_SHARE = 0.03
HOW_TO_GET_DATA = """
No data comes with inkread. To begin with MNIST:

  curl --fail --create-dirs -o "data/mnist/#1-#2-ubyte.gz" \\
    "https://ossci-datasets.s3.amazonaws.com/mnist/{train,t10k}-{images-idx3,labels-idx1}-ubyte.gz"

--data names the folder that holds the sets, here data. docs/data.md describes the others."""
# With this many writers we can spare whole ones for validation, which is the fairer check.
_MANY_WRITERS = 100
_OWN_GLYPH_PX = 96

Strokes = list[np.ndarray]
"""Pen positions, points x 2, y growing downward."""


@dataclass(frozen=True)
class GlyphSet:
    name: str
    images: list[np.ndarray]
    """uint8, bright ink on black."""
    labels: np.ndarray
    held_out: np.ndarray
    """Which of a train split serve for validation alone."""
    writers: np.ndarray
    strokes: list[Strokes] | None = None


def is_glyph_set(folder: Path) -> bool:
    return (folder / "data.npz").exists() or bool(_idx_files(folder, "", "images") or _class_folders(folder))


@cache
def load_glyphs(folder: Path, split: str = "train") -> GlyphSet:
    """Where a set has no splits of its own, all of it is returned for either."""
    strokes = None
    if (folder / "data.npz").exists():
        data = np.load(folder / "data.npz")
        keep = data["split"] == split
        images, labels, writers = list(data["x"][keep]), data["y"][keep], data["writer"][keep]
        if (folder / "strokes.jsonl.gz").exists():
            with gzip.open(folder / "strokes.jsonl.gz") as rows:
                kept = (json.loads(row)["strokes"] for row, wanted in zip(rows, keep, strict=True) if wanted)
                strokes = [[np.array(stroke, np.float32) for stroke in glyph if stroke] for glyph in kept]
    else:
        images, labels = _idx_set(folder, split) if _idx_files(folder, "", "images") else _folder_set(folder, split)
        writers = np.full(len(labels), "")
    if not images:
        raise InvalidRequest(f"{folder} holds no {split} pictures.")
    return GlyphSet(folder.name, images, labels, _held_out(writers), writers, strokes)


def labelled_files(folder: Path, split: str) -> list[tuple[Path, str]]:
    """The whole images of a set with a labels.tsv."""
    with (folder / "labels.tsv").open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["split"] == split]
    return [(folder / "images" / row["file"], row["text"]) for row in rows]


def packed_files(data: Mapping[str, np.ndarray]) -> list[np.ndarray]:
    """The picture files that an .npz holds end to end."""
    return np.split(data["jpeg"], data["ends"][:-1])


def read_idx(path: Path) -> np.ndarray:
    try:
        data = path.read_bytes()
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
        if data[:3] != b"\0\0\x08":
            raise ValueError("it does not begin as an IDX file of bytes")
        shape = struct.unpack_from(f">{data[3]}I", data, 4)
        return np.frombuffer(data, np.uint8, offset=4 + 4 * len(shape)).reshape(shape)
    except (OSError, EOFError, ValueError, IndexError, struct.error, zlib.error) as error:
        raise InvalidRequest(f"Cannot read {path}: {error}.") from error


def _held_out(writers: np.ndarray) -> np.ndarray:
    names, index = np.unique(writers, return_inverse=True)
    groups = index if len(names) >= _MANY_WRITERS else np.arange(len(writers))
    count = int(groups.max()) + 1
    return np.isin(groups, np.random.default_rng(0).permutation(count)[: max(1, round(count * VALIDATION_SHARE))])


def _idx_files(folder: Path, split: str, part: str) -> list[Path]:
    files = sorted(path for path in folder.glob(f"*{part}*idx*") if path.is_file())
    is_test = {path: "t10k" in path.name or "test" in path.name for path in files}
    if not split or not any(is_test[path] or "train" in path.name for path in files):
        return files
    return [path for path in files if is_test[path] == (split == "test")]


def _idx_set(folder: Path, split: str) -> tuple[list[np.ndarray], np.ndarray]:
    image_files, label_files = _idx_files(folder, split, "images"), _idx_files(folder, split, "labels")
    if not image_files or not label_files:
        raise InvalidRequest(f"{folder} needs an images and a labels IDX file for its {split} split.")
    images, labels = read_idx(image_files[0]), read_idx(label_files[0])
    if images.ndim != 3 or labels.shape != images.shape[:1]:
        raise InvalidRequest(f"{label_files[0]} does not hold one label for each picture of {image_files[0].name}.")
    return list(255 - images if np.median(images[:100]) > 127 else images), labels.astype(str)


def _class_folders(folder: Path, split: str = "train") -> list[Path]:
    root = folder / split if (folder / split).is_dir() else folder
    return sorted(path for path in root.glob("*") if path.is_dir() and (len(path.name) == 1 or path.name == "none"))


def _folder_set(folder: Path, split: str) -> tuple[list[np.ndarray], np.ndarray]:
    from inkread.handwriting.glyph.normalise import crop_to_ink
    from inkread.handwriting.glyph.strokes import WORK_PX, find_writing

    classes = _class_folders(folder, split)
    if not classes:
        raise InvalidRequest(
            f"{folder} holds no IDX files, no data.npz and no folder per class (0, 1, 2 ...).{HOW_TO_GET_DATA}"
        )
    images, labels = [], []
    for path in (path for parent in classes for path in sorted(parent.iterdir())):
        if path.is_dir() or path.name.startswith(".") or path.name.lower() in ("thumbs.db", "desktop.ini"):
            continue
        try:
            page = find_writing(decode(path, WORK_PX))
        except InkreadError as error:
            raise InvalidRequest(f"{path}: {error}") from error
        images.append(shrink(crop_to_ink(page.cut(page.blobs)), _OWN_GLYPH_PX))
        labels.append("" if path.parent.name == "none" else path.parent.name)
    return images, np.array(labels)
