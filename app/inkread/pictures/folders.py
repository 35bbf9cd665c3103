"""The files that a command's paths stand for."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

PICTURE_SUFFIXES = (
    *(".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".webp", ".gif", ".bmp"),
    *(".tif", ".tiff", ".heic", ".heif", ".hif", ".avif"),
)
PAGE_SUFFIXES = (*PICTURE_SUFFIXES, ".pdf")


@dataclass(frozen=True)
class Survey:
    taken: int
    passed_over: int
    example: str | None
    """The first file that was passed over."""


def list_files(paths: Iterable[str], suffixes: tuple[str, ...] = PAGE_SUFFIXES) -> Iterator[str]:
    """Each file as given, and for a folder those with one of the `suffixes`, at any depth, sorted by name."""
    return (file for file, taken in _walk(paths, suffixes) if taken)


def survey(paths: Iterable[str], own: Iterable[Path | None] = ()) -> Survey:
    """Count what `list_files` takes and leaves. The command's `own` files, such as its output, are no loss."""
    expected = {path.resolve() for path in own if path}
    names = {path.name for path in expected}
    taken, passed_over, example = 0, 0, None
    for file, is_taken in _walk(paths, PAGE_SUFFIXES):
        if is_taken:
            taken += 1
        elif not (Path(file).name in names and Path(file).resolve() in expected):
            passed_over, example = passed_over + 1, example or file
    return Survey(taken, passed_over, example)


def _walk(paths: Iterable[str], suffixes: tuple[str, ...]) -> Iterator[tuple[str, bool]]:
    """Each file, and whether it is taken. Hidden ones are the system's, and a linked folder may lead in a circle."""
    for path in paths:
        try:
            with os.scandir(path) as entries:
                inside = sorted(
                    (entry.name, entry.is_dir(follow_symlinks=False))
                    for entry in entries
                    if not entry.name.startswith(".")
                )
        except OSError:  # Not a folder, or not to be opened: reading it will say why.
            yield path, True
            continue
        for name, is_folder in inside:
            # Path would drop a leading ./, and the name is to stay as it was given.
            file = os.path.join(path, name)  # noqa: PTH118
            if is_folder:
                yield from _walk([file], suffixes)
            else:
                yield file, name.lower().endswith(suffixes)
