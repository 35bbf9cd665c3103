"""A batch's paths as tasks, one for each page."""

import hashlib
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from inkread.errors import InkreadError
from inkread.pictures.decode import MAX_FILE_BYTES, read_file
from inkread.pictures.folders import list_files
from inkread.pictures.pages import page_numbers

STANDARD_INPUT = "-"


@dataclass(frozen=True)
class InputFile:
    name: str
    content: bytes | InkreadError
    """The file's bytes, or why they cannot be had."""

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.content if isinstance(self.content, bytes) else b"").hexdigest()


@dataclass(frozen=True)
class Task:
    file: InputFile
    page: int | None
    """None in a file of one page."""

    @property
    def fingerprint(self) -> str:
        """Changes with the name, the page or the content."""
        return hashlib.sha256(ascii((self.file.name, self.page, self.file.checksum)).encode()).hexdigest()[:16]


class Inputs:
    """Can be gone through more than once, even where a path is a pipe."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._paths = paths
        self._piped: dict[str, bytes] = {}

    def files(self) -> Iterator[str]:
        return list_files(self._paths)

    def tasks(self, files: Iterable[str]) -> Iterator[Task]:
        for name in files:
            try:
                content = self._content(name)
                file, pages = InputFile(name, content), page_numbers(content)
            except InkreadError as error:
                file, pages = InputFile(name, error), [None]
            yield from (Task(file, page) for page in pages)

    def _content(self, name: str) -> bytes:
        if name in self._piped:
            return self._piped[name]
        # One byte past the limit, so that decoding refuses it.
        content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if name == STANDARD_INPUT else read_file(Path(name))
        if name == STANDARD_INPUT or not Path(name).is_file():
            self._piped[name] = content
        return content
