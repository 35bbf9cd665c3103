"""A JSON Lines file in which one record is found, changed or deleted without touching the others.

A changed record is written over the old one or, if it has outgrown its line, moved to the end. What is deleted is
overwritten with spaces, line end included, which JSON allows before the next record. So the file stays one object a
line for any tool, and if a tool changes it, the index is made again.
"""

import codecs
import errno
import json
import mmap
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from filelock import FileLock, Timeout

from inkread.store.files import replacing, sync, sync_folder
from inkread.store.line_index import LineIndex, Patch, Place

Record = dict[str, Any]
Found = TypeVar("Found")

LOCK_WAIT_SECONDS = 30
# Rewriting the file costs no more than the deletions that led to it.
_MOST_BLANK_SHARE = 0.5
_SCAN_BUFFER_BYTES = 2**20


class LineFile:
    """Records have an `id` and a `time`. Threads and processes can share the file. Raises OSError."""

    def __init__(self, path: Path, summarise: Callable[[Record], object | None]) -> None:
        """`summarise` gives what a list needs of a record, or None for one that is to be passed over and kept."""
        self._path = path
        self._index_path = path.with_name(f"{path.stem}-index.sqlite3")
        self._summarise = summarise

    def summaries(self) -> list[Any]:
        """Oldest first."""
        return self._look_up(LineIndex.summaries)

    def records(self) -> Iterator[Record]:
        """Oldest first, and without keeping writers waiting."""
        for start, record_id in self._look_up(LineIndex.places):
            record = self._parse(self._line_at(start))
            if record := record if record and record["id"] == record_id else self.get(record_id):
                yield record

    def get(self, record_id: str) -> Record | None:
        return self._look_up(lambda index: next((record for _, _, record in self._find(index, record_id)), None))

    def size(self) -> int:
        """In bytes, less what is deleted."""
        return self._look_up(lambda index: self._length() - index.blank_bytes())

    def append(self, record: Record) -> None:
        with self._indexed() as index, self._path.open("a+b") as file:
            start = _mend_last_line(file)
            file.write(json.dumps(record).encode() + b"\n")
            sync(file)
            sync_folder(self._path.parent)
            self._note(index, new=self._place(start, record))

    def update(self, record_id: str, changes: Record) -> Record | None:
        changed = None
        with self._indexed() as index:
            for start, line, record in self._find(index, record_id):
                changed = record | changes
                if fitted := _fitted(changed, len(line.rstrip(b"\r\n"))):
                    self._overwrite(index, start, fitted)
                    self._note(index, gone=start, new=self._place(start, changed))
                else:
                    self._move_to_end(index, start, changed)
        return changed

    def delete(self, record_id: str) -> bool:
        with self._indexed() as index:
            found = self._find(index, record_id)
            for start, line, _ in found:
                if start + len(line) < self._length():
                    self._overwrite(index, start, b" " * len(line))
                    self._note(index, gone=start, blanked=len(line))
                else:
                    with self._path.open("r+b") as file:
                        end = file.truncate(_line_start(file, start))
                        sync(file)
                    self._note(index, gone=start, blanked=end - start)
            if index.blank_bytes() > _MOST_BLANK_SHARE * self._length():
                # The record is gone either way, and a full disk is when people delete.
                with suppress(OSError):
                    self._compact()
        return bool(found)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The lock dies with its process."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self._path.with_suffix(".lock")).acquire(LOCK_WAIT_SECONDS, poll_interval=0.005):
            yield

    @contextmanager
    def _indexed(self) -> Iterator[LineIndex]:
        with self.locked():
            try:
                with closing(LineIndex(self._index_path)) as index:
                    self._catch_up(index)
                    yield index
            except sqlite3.Error as error:
                if getattr(error, "sqlite_errorname", "") == "SQLITE_CORRUPT":
                    self._index_path.unlink(missing_ok=True)
                raise OSError(errno.EIO, f"{error} ({self._index_path.name})") from error

    def _look_up(self, question: Callable[[LineIndex], Found]) -> Found:
        """Where no index can be written, as on a full or read-only disk, the file is read through instead."""
        if self._length():
            try:
                with self._indexed() as index:
                    return question(index)
            except Timeout:
                raise
            except OSError:
                pass
        with closing(LineIndex(None)) as index:
            self._catch_up(index)
            return question(index)

    def _catch_up(self, index: LineIndex) -> None:
        patch = index.pending()
        if patch and patch.file == self._identity(self._length()):
            self._apply(patch)
        stamp = self._stamp()
        if not patch and index.stamp() == stamp:
            return
        places, start, blank = [], 0, 0
        for line in self._lines():
            before = len(line) - len(line.removeprefix(codecs.BOM_UTF8).lstrip(b" "))
            if record := self._parse(line):
                places.append(self._place(start + before, record))
            start, blank = start + len(line), blank + before
        index.fill(stamp, places, blank)

    def _find(self, index: LineIndex, record_id: str) -> list[tuple[int, bytes, Record]]:
        """Start, line and record. There are several where someone has joined two copies of the file."""
        lines = [(start, self._line_at(start)) for start in index.starts_of(record_id)]
        parsed = [(start, line, self._parse(line)) for start, line in lines]
        return [(start, line, record) for start, line, record in parsed if record and record["id"] == record_id]

    def _overwrite(self, index: LineIndex, start: int, data: bytes) -> None:
        patch = Patch(self._identity(self._length()), start, data)
        index.begin(patch)
        self._apply(patch)

    def _move_to_end(self, index: LineIndex, start: int, record: Record) -> None:
        line = json.dumps(record).encode() + b"\n"
        with self._path.open("a+b") as file:
            end = _mend_last_line(file)
            # It names the file's length with the new line, so a crash before that is whole leaves the old one.
            patch = Patch(self._identity(end + len(line)), start, b" " * len(self._line_at(start)))
            index.begin(patch)
            file.write(line)
            sync(file)
        self._apply(patch)
        self._note(index, gone=start, new=self._place(end, record), blanked=len(patch.data))

    def _apply(self, patch: Patch) -> None:
        with self._path.open("r+b") as file:
            file.seek(patch.start)
            file.write(patch.data)
            sync(file)

    def _note(self, index: LineIndex, *, gone: int | None = None, new: Place | None = None, blanked: int = 0) -> None:
        # The change is on disk by now. An index that misses it is made again.
        with suppress(sqlite3.OperationalError):
            index.change(self._stamp(), gone=gone, new=new, blanked=blanked)

    def _compact(self) -> None:
        with replacing(self._path) as file:
            file.writelines(line.removeprefix(codecs.BOM_UTF8).lstrip(b" ") for line in self._lines())

    def _lines(self) -> Iterator[bytes]:
        if self._length():
            with self._path.open("rb", _SCAN_BUFFER_BYTES) as file:
                yield from file

    def _line_at(self, start: int) -> bytes:
        with self._path.open("rb") as file:
            file.seek(start)
            return file.readline()

    def _parse(self, line: bytes) -> Record | None:
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            return None
        return record if isinstance(record, dict) and self._summarise(record) is not None else None

    def _place(self, start: int, record: Record) -> Place:
        return Place(start, record["id"], record["time"], self._summarise(record))

    def _status(self) -> os.stat_result | None:
        try:
            return self._path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return None

    def _length(self) -> int:
        status = self._status()
        return status.st_size if status else 0

    def _identity(self, length: int) -> str:
        status = self._status()
        return f"{status and status.st_ino} {length}"

    def _stamp(self) -> str:
        status = self._status()
        return f"{status.st_ino} {status.st_size} {status.st_mtime_ns}" if status else "missing"


def _fitted(record: Record, length: int) -> bytes | None:
    """In exactly this many bytes. The last member, the picture, stays where it was for whoever is reading the file."""
    *first, last = record.items()
    head = json.dumps(dict(first), separators=(",", ":")).encode()[:-1] + b","
    tail = json.dumps(dict([last])).encode()[1:]
    return head.ljust(length - len(tail)) + tail if len(head) + len(tail) <= length else None


def _line_start(file: BinaryIO, before: int) -> int:
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        return content.rfind(b"\n", 0, before) + 1


def _mend_last_line(file: BinaryIO) -> int:
    """Cut off what a crash or a full disk left half written, which nobody was told had been saved. Gives the length."""
    if end := file.seek(0, os.SEEK_END):
        start = file.seek(_line_start(file, end))
        if last := file.read():
            try:
                json.loads(last)
                file.write(b"\n")
            except (ValueError, RecursionError):
                file.truncate(start)
    return file.seek(0, os.SEEK_END)
