"""A pile's checked fields as labelled lines, which `inkread train --lines` learns from."""

import io
import zipfile
from collections.abc import Sequence

from inkread.errors import InvalidRequest

Lines = Sequence[tuple[bytes, str]]
"""PNG files, each with its text."""


def folder_of(lines: Lines) -> dict[str, bytes]:
    """The files by their names."""
    if not lines:
        raise InvalidRequest("No field with writing in it has been checked yet.")
    pictures = {f"{number:05}.png": picture for number, (picture, _) in enumerate(lines, 1)}
    # A quote cannot be read, and would open a quoted cell.
    rows = [f"{name}\t{text.replace(chr(34), '')}\n" for name, (_, text) in zip(pictures, lines, strict=True)]
    return {**pictures, "labels.tsv": "".join(["file\ttext\n", *rows]).encode()}


def zipped(lines: Lines) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in folder_of(lines).items():
            archive.writestr(f"lines/{name}", content)
    return file.getvalue()
