"""Reads many pages: in order, with flat memory, in this process or in several."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import cv2

from inkread.errors import InkreadError
from inkread.jobs.batch.inputs import Task
from inkread.options import Options
from inkread.pictures.decode import ImageSource
from inkread.pictures.pages import page_source
from inkread.reader import Reader

Result = dict[str, Any]
"""The /recognize object or the error object, with `file`, and `page` for a file of several."""
Read = Callable[[Iterable[Task]], Iterator[Result]]
"""Gives one result for each task, in their order."""
Chunk = tuple[Task, ...]
_Pending = TypeVar("_Pending")

# Pages in one message to a worker: enough to hide the message's cost behind the quickest reading.
_CHUNK = 16
_CHUNK_BYTES = 8_000_000
# Windows waits on at most 63 handles, of which the pool takes two.
_MOST_ON_WINDOWS = 61


@dataclass(frozen=True)
class Job:
    options: Options
    data_dir: Path | None = None

    def read(self, page: ImageSource, reader: Reader) -> Result:
        return reader.read(page, **vars(self.options)).to_dict()

    def settings(self) -> dict[str, Any]:
        """What the results depend on, besides the pages and the models."""
        return vars(self.options)


def read_here(tasks: Iterable[Task], job: Job) -> Iterator[Result]:
    return (_read_one(task, job) for task in tasks)


def read_in_processes(tasks: Iterable[Task], job: Job, processes: int) -> Iterator[Result]:
    import multiprocessing
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    processes = min(processes, _MOST_ON_WINDOWS) if sys.platform == "win32" else processes
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _die_with_parent)
    try:
        yield from in_order(tasks, lambda chunk: pool.submit(read_chunk, chunk, job), Future.result, 4 * processes)
    except BrokenExecutor as error:
        raise InkreadError(
            "A worker process died, perhaps for lack of memory; try fewer --jobs. "
            "With --output, the same command goes on where this one stopped."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def in_order(
    tasks: Iterable[Task], submit: Callable[[Chunk], _Pending], wait: Callable[[_Pending], list[Result]], ahead: int
) -> Iterator[Result]:
    """Hands out the tasks in chunks, at most `ahead` of them at once."""
    pending: deque[_Pending] = deque()
    for chunk in _chunks(tasks):
        pending.append(submit(chunk))
        if len(pending) >= ahead:
            yield from wait(pending.popleft())
    while pending:
        yield from wait(pending.popleft())


def read_chunk(chunk: Chunk, job: Job) -> list[Result]:
    return list(read_here(chunk, job))


def _chunks(tasks: Iterable[Task]) -> Iterator[Chunk]:
    chunk: list[Task] = []
    sent = size = 0
    for task in tasks:
        # The pages of a file share its bytes, which travel once in a chunk.
        is_new_file = not chunk or task.file is not chunk[-1].file
        # The first chunks are short, so that a handful of photos is shared out too.
        if len(chunk) >= min(_CHUNK, 1 + sent // 8) or (is_new_file and size > _CHUNK_BYTES):
            yield tuple(chunk)
            chunk, size, sent, is_new_file = [], 0, sent + 1, True
        chunk.append(task)
        if is_new_file and isinstance(task.file.content, bytes):
            size += len(task.file.content)
    if chunk:
        yield tuple(chunk)


def _read_one(task: Task, job: Job) -> Result:
    name, content, page = task.file.name, task.file.content, {"page": task.page} if task.page else {}
    if isinstance(content, InkreadError):
        return {"file": name, **content.to_dict()}
    try:
        result = job.read(page_source(content, task.page or 1), _reader(job.data_dir))
    except InkreadError as error:
        if error.status >= 500:  # A damaged model or a missing extra would fail every file alike.
            raise
        return {"file": name, **error.to_dict(), **page}
    return {"file": name, **result, **page}


@cache
def _reader(data_dir: Path | None) -> Reader:
    cv2.setNumThreads(1)  # One job is one core.
    return Reader(data_dir)


def _die_with_parent() -> None:
    """A worker would otherwise wait for ever on a parent that was killed."""
    import multiprocessing
    import threading

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
