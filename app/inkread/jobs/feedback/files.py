"""Feedback as files in the data folder: one JSON object a line, which any tool can read."""

import dataclasses
import json
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from filelock import Timeout

from inkread.errors import StorageUnavailable
from inkread.jobs.feedback.records import VERSION, FeedbackStore, Mistake, Summary, Tally, no_such_mistake
from inkread.store.files import write_whole
from inkread.store.line_file import LineFile, Record

MISTAKES_FILE = "feedback.jsonl"
COUNTS_FILE = "feedback-counts.json"

_FIELDS = tuple(field.name for field in dataclasses.fields(Mistake))
_SUMMARY_FIELDS = tuple(field.name for field in dataclasses.fields(Summary))


class FeedbackFiles(FeedbackStore):
    def __init__(self, folder: Path) -> None:
        self._lines = LineFile(folder / MISTAKES_FILE, _summarise)
        self._counts = folder / COUNTS_FILE

    def summaries(self) -> list[Summary]:
        with _explained("read"):
            return [Summary(*summary) for summary in self._lines.summaries()]

    def mistakes(self) -> Iterator[Mistake]:
        with _explained("read"):
            yield from map(_found, self._lines.records())

    def get(self, mistake_id: str) -> Mistake:
        with _explained("read"):
            return _found(self._lines.get(mistake_id))

    def set_truth(self, mistake_id: str, truth: str | None) -> Mistake:
        with _explained("saved"):
            return _found(self._lines.update(mistake_id, {"truth": truth}))

    def delete(self, mistake_id: str) -> None:
        with _explained("saved"):
            if not self._lines.delete(mistake_id):
                raise no_such_mistake()

    def count(self, model: str, *, correct: bool) -> None:
        with _explained("saved"), self._lines.locked():
            tallies = self.tallies()
            before = tallies.get(model, Tally())
            tallies[model] = Tally(before.yes + correct, before.no + (not correct))
            models = {name: dataclasses.asdict(tally) for name, tally in tallies.items()}
            write_whole(self._counts, json.dumps({"version": VERSION, "models": models}).encode() + b"\n")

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
        with _explained("read"):
            return self._lines.size()

    def held_still(self) -> AbstractContextManager[None]:
        """No thread or process changes the files meanwhile. Raises OSError."""
        return self._lines.locked()

    def _append(self, mistake: Mistake) -> None:
        with _explained("saved"):
            self._lines.append(mistake.to_dict())


def _summarise(record: Record) -> list[object] | None:
    """None for a record of a later version, which is then left as it is."""
    is_ours = record.get("version") == VERSION and all(name in record for name in _FIELDS)
    return [record[name] for name in _SUMMARY_FIELDS] if is_ours else None


def _found(record: Record | None) -> Mistake:
    if record is None:
        raise no_such_mistake()
    return Mistake(*(record[name] for name in _FIELDS))


@contextmanager
def _explained(done: str) -> Iterator[None]:
    try:
        yield
    except Timeout as error:
        raise StorageUnavailable(f"Feedback was not {done}: another process keeps it locked.") from error
    except OSError as error:
        use = "read" if done == "read" else "written"
        message = f"Feedback was not {done}, because the data folder cannot be {use}: {error.strerror}."
        raise StorageUnavailable(message) from error
