"""Scores the reader on whole pictures with known texts: a folder with a labels.tsv, or a lines.npz."""

import csv
import io
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from inkread.errors import EmptyImage, InkreadError, InvalidRequest
from inkread.jobs.marking.text_files import decode_text
from inkread.pictures.decode import read_file
from inkread.reader import Reader

LABELS, PACKED = "labels.tsv", "lines.npz"
_SPLITS = ("test", "train", "validation")


@dataclass(frozen=True)
class Labelled:
    name: str
    source: Path | bytes
    text: str


@dataclass(frozen=True)
class Outcome:
    name: str
    truth: str
    text: str
    certain: bool
    error: str = ""
    is_spaced_alike: bool = True


def holds_labelled(folder: Path) -> bool:
    return (folder / LABELS).is_file() or (folder / PACKED).is_file()


def load_labelled(folder: Path, split: str) -> list[Labelled]:
    """A row without a split is in every one."""
    found = list(_listed(folder, split) if (folder / LABELS).is_file() else _packed(folder / PACKED, split))
    if not found:
        raise InvalidRequest(f"{folder} holds no {split} pictures.")
    return found


def read_labelled(reader: Reader, case: Labelled, mode: str, model: str | None, ignored: str) -> Outcome:
    """A picture that cannot be read counts as a wrong answer."""
    truth = _compared(case.text, ignored)
    try:
        reading = reader.read(case.source, mode, model=model)
    except EmptyImage:
        return Outcome(case.name, truth, "", False)
    except InvalidRequest:
        raise
    except InkreadError as error:
        return Outcome(case.name, truth, "", False, str(error))
    alike = _words(reading.text, ignored) == _words(case.text, ignored)
    return Outcome(case.name, truth, _compared(reading.text, ignored), reading.certain, is_spaced_alike=alike)


def summary(outcomes: list[Outcome]) -> str:
    right = [outcome.text == outcome.truth and not outcome.error for outcome in outcomes]
    certain = [is_right for is_right, outcome in zip(right, outcomes, strict=True) if outcome.certain]
    edits = sum(Levenshtein.distance(outcome.truth, outcome.text) for outcome in outcomes)
    spaced = sum(is_right and not each.is_spaced_alike for is_right, each in zip(right, outcomes, strict=True))
    return (
        f"{len(outcomes):,} pictures: {np.mean(right):.2%} exact, "
        f"{edits / max(1, sum(len(outcome.truth) for outcome in outcomes)):.2%} errors per character, "
        f"{len(certain) / len(outcomes):.1%} certain, {sum(certain):,} of those {len(certain):,} right."
    ) + f" Of the exact ones, {spaced:,} had other spaces than the label." * bool(spaced)


def _words(text: str, ignored: str) -> list[str]:
    return [word for part in text.replace("|", " ").split() if (word := _compared(part, ignored))]


def _compared(text: str, ignored: str) -> str:
    """Line breaks count, but not spaces or a line's last point."""
    kept = unicodedata.normalize("NFKC", text).replace("\n", "|").translate(dict.fromkeys(map(ord, ignored + " ")))
    return "|".join(filter(None, (line.rstrip(".") for line in kept.split("|"))))


def _listed(folder: Path, split: str) -> Iterator[Labelled]:
    text, _ = decode_text(read_file(folder / LABELS), LABELS)
    for separator in "\t;,":
        try:
            rows = [
                [cell.strip() for cell in row]
                for row in csv.reader(io.StringIO(text, newline=None), delimiter=separator)
            ]
        except csv.Error as error:
            raise InvalidRequest(f"{folder / LABELS} cannot be read: {error}.") from error
        start = next((at for at, row in enumerate(rows) if {"file", "text"} <= set(map(str.lower, row))), None)
        if start is not None:
            break
    else:
        raise InvalidRequest(f"{folder / LABELS} needs a header row with the columns file and text.")
    for number, row in enumerate(rows[start + 1 :], start + 2):
        record = dict(zip(map(str.lower, rows[start]), row, strict=False))
        if not any(row) or row == rows[start]:
            continue
        own = (record.get("split") or split).lower()
        if own not in _SPLITS:
            raise InvalidRequest(f"Row {number} of {folder / LABELS} has the split {own!r}. Use {', '.join(_SPLITS)}.")
        if own != split:
            continue
        name = record.get("file", "").replace("\\", "/")
        path = next((path for path in (folder / "images" / name, folder / name) if path.is_file()), None)
        if path is None:
            raise InvalidRequest(f"Row {number} of {folder / LABELS} names the file {name!r}, which is not there.")
        yield Labelled(name, path, record.get("text", ""))


def _packed(path: Path, split: str) -> Iterator[Labelled]:
    try:
        data = np.load(path)
        rows = list(zip(np.split(data["jpeg"], data["ends"][:-1]), data["text"], data["split"], strict=True))
    except (OSError, ValueError, LookupError, EOFError) as error:
        raise InvalidRequest(f"Cannot read {path}: {error}.") from error
    return (Labelled(str(at), file.tobytes(), str(text)) for at, (file, text, own) in enumerate(rows) if own == split)
