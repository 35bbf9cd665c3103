"""Feedback as files in the data folder: one JSON object a line, which any tool can read."""

import dataclasses
import json
import mmap
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock, Timeout

from inkread.errors import StorageUnavailable
from inkread.jobs.feedback import VERSION, FeedbackStore, Mistake, Tally, no_such_mistake
from inkread.store.files import replacing, sync, sync_folder

MISTAKES_FILE = "feedback.jsonl"
COUNTS_FILE = "feedback-counts.json"
LOCK_WAIT_SECONDS = 30


class FeedbackFiles(FeedbackStore):
    """Writers take a lock that dies with their process. Readers need none: files only grow, or are replaced whole."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._mistakes = folder / MISTAKES_FILE
        self._counts = folder / COUNTS_FILE

    def mistakes(self) -> Iterator[Mistake]:
        return filter(None, map(_mistake, self._lines()))

    def get(self, mistake_id: str) -> Mistake:
        found = next((line for line in self._lines() if _holds(line, mistake_id)), b"")
        if not (mistake := _mistake(found)):
            raise no_such_mistake()
        return mistake

    def set_truth(self, mistake_id: str, truth: str | None) -> Mistake:
        def relabel(line: bytes) -> bytes:
            return _line({**json.loads(line), "truth": truth}) if _holds(line, mistake_id) else line

        with self._writing():
            mistake = self.get(mistake_id)
            _replace(self._mistakes, map(relabel, self._lines()))
        return dataclasses.replace(mistake, truth=truth)

    def delete(self, mistake_id: str) -> None:
        with self._writing():
            self.get(mistake_id)
            _replace(self._mistakes, (line for line in self._lines() if not _holds(line, mistake_id)))

    def count(self, model: str, *, correct: bool) -> None:
        with self._writing():
            tallies = self.tallies()
            before = tallies.get(model, Tally())
            tallies[model] = Tally(before.yes + correct, before.no + (not correct))
            models = {name: dataclasses.asdict(tally) for name, tally in tallies.items()}
            _replace(self._counts, [_line({"version": VERSION, "models": models})])

    def tallies(self) -> dict[str, Tally]:
        try:
            stored = json.loads(self._counts.read_bytes())
            if stored["version"] != VERSION:
                raise ValueError(f"it has version {stored['version']}")
            return {name: Tally(int(count["yes"]), int(count["no"])) for name, count in stored["models"].items()}
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise StorageUnavailable(f"{COUNTS_FILE} cannot be read ({error}). Mend it or move it away.") from error

    def size(self) -> int:
        return self._mistakes.stat().st_size if self._mistakes.exists() else 0

    def _append(self, mistake: Mistake) -> None:
        with self._writing(), self._mistakes.open("a+b") as file:
            _mend_last_line(file)
            file.write(_line(mistake.to_dict()))
            sync(file)
            sync_folder(self._folder)

    def _lines(self) -> Iterator[bytes]:
        with suppress(FileNotFoundError, NotADirectoryError), self._mistakes.open("rb") as file:
            yield from file

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with FileLock(self._folder / "feedback.lock").acquire(LOCK_WAIT_SECONDS, poll_interval=0.005):
                yield
        except Timeout as error:
            raise StorageUnavailable("Feedback was not saved: another process keeps it locked.") from error
        except OSError as error:
            message = f"Feedback was not saved, because the data folder cannot be written: {error.strerror}."
            raise StorageUnavailable(message) from error


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps(record).encode() + b"\n"


def _mistake(line: bytes) -> Mistake | None:
    """None for a torn line or one of a later version. Rewriting the file keeps such lines as they are."""
    try:
        record = json.loads(line)
        mistake = Mistake(*(record[field.name] for field in dataclasses.fields(Mistake)))
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
    return mistake if mistake.version == VERSION else None


def _holds(line: bytes, mistake_id: str) -> bool:
    mistake = _mistake(line) if json.dumps(mistake_id).encode() in line else None
    return mistake is not None and mistake.id == mistake_id


def _mend_last_line(file: BinaryIO) -> None:
    """Cut off what a crash or a full disk left half written, which nobody was told had been saved."""
    if not file.seek(0, os.SEEK_END):
        return
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        start = content.rfind(b"\n") + 1
        last = content[start:]
    if last:
        try:
            json.loads(last)
            file.write(b"\n")
        except (ValueError, RecursionError):
            file.truncate(start)


def _replace(path: Path, lines: Iterable[bytes]) -> None:
    with replacing(path) as file:
        file.writelines(lines)
