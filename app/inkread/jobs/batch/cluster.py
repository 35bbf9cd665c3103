"""Reads on a Dask cluster. The files' bytes travel with the work, so the workers need no shared disk."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from typing import Any

from inkread.errors import InkreadError, InvalidRequest, needs_extra
from inkread.jobs.batch.inputs import Task
from inkread.jobs.batch.run import Job, Result, in_order, read_chunk

_CONNECT_S = 10
# Long enough for a worker that was started along with us, or restarted, to join.
_WORKERS_WAIT_S = 30
_LOOK_EVERY_S = 1


def read_on_cluster(tasks: Iterable[Task], job: Job, scheduler: str, say: Callable[[str], None]) -> Iterator[Result]:
    """Dask redoes a dead worker's share."""
    with needs_extra("cluster"):
        from distributed import Client
    try:
        client = Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InvalidRequest(f"No Dask scheduler answers at {scheduler}.") from error
    on_worker = replace(job, data_dir=None)  # A worker has its own data folder.
    with client:
        try:
            threads = _wait_for_workers(client, scheduler, say)
            yield from in_order(
                tasks,
                lambda chunk: client.submit(read_chunk, chunk, on_worker, pure=False),
                lambda future: _results(future, client, scheduler, say),
                3 * threads,
            )
        except InkreadError:
            raise
        except (Exception, CancelledError) as error:  # Dask's errors share no base class, and a worker's are any.
            raise InkreadError(_what_went_wrong(error, client, scheduler)) from error


def _results(future: Any, client: Any, scheduler: str, say: Callable[[str], None]) -> list[Result]:
    while not future.done():
        with suppress(TimeoutError):
            future.exception(timeout=_LOOK_EVERY_S)
        if not future.done():
            _wait_for_workers(client, scheduler, say)
    return list(future.result())


def _wait_for_workers(client: Any, scheduler: str, say: Callable[[str], None]) -> int:
    """Returns how many threads they have."""
    deadline = None
    while not (threads := sum(client.nthreads().values())):
        if deadline is None:
            say(f"The cluster at {scheduler} has no workers. Waiting up to {_WORKERS_WAIT_S} seconds for one.")
            deadline = time.monotonic() + _WORKERS_WAIT_S
        if time.monotonic() > deadline:
            raise InkreadError(f"The cluster has no workers. Start one with: dask worker {scheduler}")
        time.sleep(0.1)
    return int(threads)


def _what_went_wrong(error: BaseException, client: Any, scheduler: str) -> str:
    from distributed import KilledWorker

    if isinstance(error, KilledWorker):
        return "Several workers died in turn on the same files, perhaps for lack of memory."
    if client.status != "running" or isinstance(error, CancelledError | OSError):
        return f"The connection to the Dask scheduler at {scheduler} was lost."
    return f"The cluster failed with {type(error).__name__}: {error} Is the same inkread installed on every machine?"
