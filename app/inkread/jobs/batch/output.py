"""A file of results that the same command brings up to date: it reads what is missing, and again what has changed."""

import heapq
import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from itertools import chain, count, pairwise
from pathlib import Path
from typing import NamedTuple

from inkread.errors import Conflict
from inkread.jobs.batch.inputs import Inputs, Task
from inkread.jobs.batch.journal import Journal
from inkread.jobs.batch.results import Record, as_record, header, parse_records, spelt
from inkread.jobs.batch.run import Job, Read
from inkread.store.files import replacing

ADVICE = "Move it, or choose another --output."


@dataclass(frozen=True)
class Batch:
    inputs: Inputs
    job: Job
    read: Read
    say: Callable[[str], None]
    count: Callable[[Record], None]
    """Is told of each result, whether kept or new."""


class _Entry(NamedTuple):
    place: int
    """The index of a stored record: this one, or the one before which it belongs."""
    record: Record
    journal_line: bytes


@dataclass
class _Plan:
    missing: Iterable[Task] = ()
    """What comes after the last record."""
    again: list[tuple[int, str]] = field(default_factory=list)
    """The new and changed files among the records, each with its place."""
    stale: set[int] = field(default_factory=set)
    output_bytes: int = 0
    journal_bytes: int = 0


@contextmanager
def sole_writer(output: Path) -> Iterator[None]:
    """The system lifts the lock when its process ends, however that happens."""
    import filelock

    output.parent.stat()  # The lock would make a mistyped folder.
    try:
        lock = filelock.FileLock(output.with_name(f".{output.name}.lock")).acquire(timeout=0)
    except filelock.Timeout as error:
        raise Conflict(f"Another run is writing {output}. Wait for it, or choose another --output.") from error
    with lock:
        yield


class ResultsFile:
    """Its caller is the `sole_writer`."""

    def __init__(self, path: Path, format: str, batch: Batch) -> None:
        self._path, self._format, self._batch = path, format, batch
        self._journal = Journal(path, format, batch.job)

    def update(self) -> None:
        """Raises Conflict, and changes nothing, if the file is not this job's."""
        plan = self._plan() if self._has_results_to_keep() else None
        if plan is None:
            self._path.write_bytes(header(self._format))
            self._journal.path.write_bytes(self._journal.header)
        elif plan.again:
            self._batch.say(f"{self._path}: reading {len(plan.again)} of its files, which are new or have changed.")
            self._rewrite(plan)
        else:
            _cut(self._path, len(header(self._format)) + plan.output_bytes)
            _cut(self._journal.path, len(self._journal.header) + plan.journal_bytes)
        missing = plan.missing if plan else self._batch.inputs.tasks(self._batch.inputs.files())
        with self._path.open("ab") as output, self._journal.path.open("ab") as journal:
            for entry in self._read((0, task) for task in missing):
                # The journal goes first, so that a kill between the two leaves no result without its line.
                for file, data in ((journal, entry.journal_line), (output, entry.record.data)):
                    file.write(data)
                    file.flush()

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)
        self._journal.path.unlink(missing_ok=True)

    def _has_results_to_keep(self) -> bool:
        if not self._path.exists() or not self._path.stat().st_size:
            return False
        if options := self._journal.other_options():
            raise Conflict(f"{self._path} holds results that were read with {' and '.join(options)}. {ADVICE}")
        has_results = sum(1 for _ in self._stored_files(self._batch.inputs.files())) > 0
        if has_results and (doubt := self._journal.doubt()):
            copies = (self._path.with_name(f"{self._path.name}.old{number or ''}") for number in count())
            copy = shutil.copy2(self._path, next(path for path in copies if not path.exists()))
            self._batch.say(f"{self._path}: {doubt}, so all is read again. The earlier results are in {copy}.")
            return False
        return has_results

    def _plan(self) -> _Plan:
        plan, inputs = _Plan(), self._batch.inputs
        files = inputs.files()
        for stored, following in pairwise(chain(self._stored_files(files), [None])):
            assert stored
            (*added, file), entries = stored
            tasks, place = list(inputs.tasks([file])), entries[0].place
            # Only the last file can have been cut short.
            done = tasks if following else tasks[: len(entries)]
            plan.again += [(place, name) for name in added]
            if [(entry.record.page, entry.journal_line) for entry in entries] != [(t.page, _line(t)) for t in done]:
                plan.again.append((place, file))
                plan.stale.update(entry.place for entry in entries)
                done = tasks
            else:
                for entry in entries:
                    self._batch.count(entry.record)
                    plan.output_bytes += len(entry.record.data)
                    plan.journal_bytes += len(entry.journal_line)
            plan.missing = chain(tasks[len(done) :], inputs.tasks(files))
        return plan

    def _rewrite(self, plan: _Plan) -> None:
        fresh = self._read((place, task) for place, file in plan.again for task in self._batch.inputs.tasks([file]))
        kept = (entry for entry in self._stored() if entry.place not in plan.stale)
        # The output is replaced first: with the old journal, new results only pass for stale.
        with replacing(self._journal.path) as journal, replacing(self._path) as output:
            journal.write(self._journal.header)
            output.write(header(self._format))
            for entry in heapq.merge(fresh, kept, key=lambda entry: entry.place):
                journal.write(entry.journal_line)
                output.write(entry.record.data)

    def _read(self, placed: Iterable[tuple[int, Task]]) -> Iterator[_Entry]:
        handed_out: deque[tuple[int, bytes]] = deque()

        def tasks() -> Iterator[Task]:
            for place, task in placed:
                handed_out.append((place, _line(task)))
                yield task

        for result in self._batch.read(tasks()):
            (place, line), record = handed_out.popleft(), as_record(result, self._format)
            self._batch.count(record)
            yield _Entry(place, record, line)

    def _stored_files(self, files: Iterator[str]) -> Iterator[tuple[list[str], list[_Entry]]]:
        """For each file in the output: what `files` holds up to and including it, and its entries."""
        for entries in _by_file(self._stored()):
            name, passed = entries[0].record.name, []
            for file in files:
                passed.append(file)
                if spelt(file, self._format) == name:
                    break
            else:
                raise self._another_job(f", such as one for {name}" if entries[0].journal_line else "")
            yield passed, entries

    def _stored(self) -> Iterator[_Entry]:
        with self._path.open("rb") as file, closing(self._journal.lines()) as lines:
            records = parse_records(file, self._format, next(self._batch.inputs.files()))
            try:
                yield from map(_Entry, count(), records, lines)
            except ValueError as error:
                raise self._another_job() from error

    def _another_job(self, example: str = "") -> Conflict:
        return Conflict(f"{self._path} holds something other than this job's results{example}. {ADVICE}")


def _by_file(entries: Iterable[_Entry]) -> Iterator[list[_Entry]]:
    group: list[_Entry] = []
    for entry in entries:
        if group and (entry.record.page in (None, 1) or entry.record.name != group[0].record.name):
            yield group
            group = []
        group.append(entry)
    if group:
        yield group


def _line(task: Task) -> bytes:
    return f"{task.fingerprint}\n".encode()


def _cut(path: Path, length: int) -> None:
    with path.open("r+b") as file:
        file.truncate(length)
