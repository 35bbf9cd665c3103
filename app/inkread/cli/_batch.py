"""What the commands that read many pages have in common."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from inkread.cli._paths import count_files
from inkread.cli._progress import progress_bar
from inkread.errors import InvalidRequest
from inkread.jobs.batch.cluster import read_on_cluster
from inkread.jobs.batch.inputs import STANDARD_INPUT
from inkread.jobs.batch.results import Record
from inkread.jobs.batch.run import Job, Read, read_here, read_in_processes

FORMATS = ("text", "jsonl", "csv", "xlsx")
say = partial(click.echo, err=True)

_OPTIONS = (
    click.option("--jobs", type=click.IntRange(1, 256), default=1, show_default=True, help="Processes that read."),
    click.option("--scheduler", metavar="ADDRESS", help="Read on the Dask cluster of this scheduler."),
    click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="Write here; resumes if cut short."),
    click.option("--data-dir", type=click.Path(file_okay=False, path_type=Path), help="Where your own models are."),
)


def batch_options(command: Any) -> Any:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def count_pictures(paths: Sequence[str], own: Iterable[Path | None]) -> int:
    """Refuses paths that give nothing to read."""
    if STANDARD_INPUT in paths and sys.stdin.isatty():
        raise click.UsageError("- reads a picture from standard input, as in: inkread read - < photo.jpg")
    if total := count_files(paths, own):
        return total
    raise InvalidRequest(f"There are no pictures in {', '.join(paths)}.")


class Tally:
    def __init__(self) -> None:
        self.files = self.failed = 0
        self._show: Callable[[int, str], None] = lambda done, note: None

    def add(self, record: Record) -> None:
        self.files += record.page in (None, 1)
        self.failed += record.is_error
        notes = [record.page and f"page {record.page}", self.failed and f"{self.failed} failed"]
        self._show(self.files, ", ".join(note for note in notes if note))

    @contextmanager
    def shown(self, total: int) -> Iterator[None]:
        with progress_bar("Reading", total) as self._show:
            yield


def read_with(job: Job, processes: int, scheduler: str | None) -> Read:
    if scheduler:
        return partial(read_on_cluster, job=job, scheduler=scheduler, say=say)
    return partial(read_in_processes, job=job, processes=processes) if processes > 1 else partial(read_here, job=job)
