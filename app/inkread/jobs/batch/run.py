"""Reads many files: in order, with flat memory, in this process, in several, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, Protocol

import cv2

from inkread.errors import InkreadError, InvalidRequest, needs_extra
from inkread.options import Options
from inkread.pictures.decode import read_file
from inkread.reader import Reader

Result = dict[str, Any]
"""The /recognize object or the error object, with `file`."""

# Files in one message to a worker: enough to hide the message's cost behind the quickest reading.
_CHUNK = 16
_CHUNK_BYTES = 8_000_000
_CONNECT_S = 10


@dataclass(frozen=True)
class Job:
    options: Options
    data_dir: Path | None = None


class _Pending(Protocol):
    def result(self) -> list[Result]: ...


def read_here(files: Iterable[str], job: Job) -> Iterator[Result]:
    for file in files:
        yield _read_one(file, None, job)


def read_in_processes(files: Iterable[str], job: Job, processes: int) -> Iterator[Result]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _die_with_parent)
    try:
        chunks = _chunks((file, None) for file in files)
        yield from _in_order(chunks, lambda chunk: pool.submit(_read_chunk, chunk, job), 4 * processes)
    finally:
        pool.shutdown(cancel_futures=True)


def read_on_cluster(files: Iterable[str], job: Job, scheduler: str) -> Iterator[Result]:
    """The files' bytes travel with the work, so the workers need no shared disk. Dask redoes a dead worker's share."""
    with needs_extra("cluster"):
        from distributed import Client
    try:
        client = Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InvalidRequest(f"No Dask scheduler answers at {scheduler}.") from error
    with client:
        ahead = 3 * max(1, sum(client.nthreads().values()))
        on_worker = Job(job.options)  # A worker has its own data folder.
        chunks = _chunks((file, _content(file)) for file in files)
        yield from _in_order(chunks, lambda chunk: client.submit(_read_chunk, chunk, on_worker, pure=False), ahead)


_Item = tuple[str, bytes | InkreadError | None]
"""A file's name, with its content or why that cannot be had; with None, the worker opens it."""


def _content(file: str) -> bytes | InkreadError:
    try:
        return read_file(Path(file))
    except InkreadError as error:
        return error


def _chunks(items: Iterator[_Item]) -> Iterator[tuple[_Item, ...]]:
    # The first are short, so that a handful of photos is shared out too.
    length = 1
    while True:
        chunk, size = [], 0
        for item in islice(items, min(_CHUNK, 1 + length // 8)):
            chunk.append(item)
            size += len(item[1]) if isinstance(item[1], bytes) else 0
            if size > _CHUNK_BYTES:
                break
        if not chunk:
            return
        length += 1
        yield tuple(chunk)


def _in_order(
    chunks: Iterator[tuple[_Item, ...]], submit: Callable[[tuple[_Item, ...]], _Pending], ahead: int
) -> Iterator[Result]:
    pending: deque[_Pending] = deque()
    for chunk in chunks:
        pending.append(submit(chunk))
        if len(pending) >= ahead:
            yield from pending.popleft().result()
    while pending:
        yield from pending.popleft().result()


def _read_chunk(chunk: tuple[_Item, ...], job: Job) -> list[Result]:
    return [_read_one(file, content, job) for file, content in chunk]


def _read_one(file: str, content: bytes | InkreadError | None, job: Job) -> Result:
    if isinstance(content, InkreadError):
        return {"file": file, **content.to_dict()}
    try:
        return {
            "file": file,
            **_reader(job.data_dir).read(file if content is None else content, **vars(job.options)).to_dict(),
        }
    except InkreadError as error:
        if error.status >= 500:  # A damaged model or a missing extra would fail every file alike.
            raise
        return {"file": file, **error.to_dict()}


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
