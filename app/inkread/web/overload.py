"""A few requests work at once, a bounded line waits its turn, and the rest are told to come back."""

import ctypes
import os
import platform
import shutil
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from tempfile import SpooledTemporaryFile

from flask import Flask, Response, current_app, g, request
from werkzeug.exceptions import HTTPException, ServiceUnavailable

from inkread.web.access import SAFE_METHODS

# Each may hold a decoded photo, so this is what bounds memory. Beyond it, run more processes.
MAX_WORKING = 4
MAX_IN_LINE = 48
MAX_WAIT_SECONDS = 30
RETRY_AFTER_SECONDS = 2
# A server needs a thread for each place in the line, and more to refuse with and to serve pages.
SERVER_THREADS = MAX_IN_LINE + 16
# A waiting upload beyond this is kept in a temporary file. Below it, a full disk cannot stop recognition.
BODY_IN_MEMORY_BYTES = 6 * 2**20
_CHUNK_BYTES = 2**16
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # From malloc.h.
# Just under the blocks of 16 MB in which Pillow holds a large picture, so that those go back to the system at once.
_OWN_MAPPING_BYTES = 15 * 2**20


@dataclass(eq=False)
class Turn:
    called: threading.Event = field(default_factory=threading.Event)
    long: bool = False
    """It works in steps, and gives way between them."""
    begun: bool = False
    """Of long work: it has had its first step, and keeps its file in memory while it waits."""


class RequestQueue:
    """First come, first served. Long work goes to the back after each step, and no more is begun than can work."""

    def __init__(self, working: int, length: int = MAX_IN_LINE, patience: float = MAX_WAIT_SECONDS) -> None:
        self._working, self._length, self._patience = working, length, patience
        self._turns: deque[Turn] = deque()
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._turns)

    @contextmanager
    def turn(self) -> Iterator[Turn]:
        mine = Turn()
        with self._lock:
            if len(self._turns) >= self._length:
                raise _busy()
            self._turns.append(mine)
            self._call_next()
        try:
            self._wait(mine)
            yield mine
        finally:
            with self._lock:
                self._turns.remove(mine)
                self._call_next()

    def give_way(self, mine: Turn) -> None:
        with self._lock:
            mine.long = True
            mine.called.clear()
            self._turns.remove(mine)
            self._turns.append(mine)
            self._call_next()
        self._wait(mine)

    def _wait(self, mine: Turn) -> None:
        """Work that is begun is never sent away."""
        if not mine.called.wait(None if mine.begun else self._patience):
            raise _busy()

    def _call_next(self) -> None:
        free = self._working - sum(turn.called.is_set() for turn in self._turns)
        for turn in self._turns:
            if not free:
                return
            if turn.long and not turn.begun:
                turn.begun = sum(other.begun for other in self._turns) < self._working
            if turn.begun == turn.long and not turn.called.is_set():
                turn.called.set()
                free -= 1


def install(app: Flask) -> None:
    app.extensions["request_queue"] = RequestQueue(working=min(MAX_WORKING, max(2, os.cpu_count() or 1)))
    app.before_request(_wait_for_turn)
    app.after_request(_discard_unread_body)
    app.teardown_request(_leave)


def give_way() -> None:
    """Long work calls this before each step, the first included. A GET request joins the line by it."""
    queue = current_app.extensions["request_queue"]
    if "turn" not in g:
        g.turn = g.setdefault("held", ExitStack()).enter_context(queue.turn())
    queue.give_way(g.turn)


def share_freed_memory() -> None:
    """With glibc each thread would keep what its last picture took, though only a few work at once."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_ARENA_MAX, MAX_WORKING)
        mallopt(_M_MMAP_THRESHOLD, _OWN_MAPPING_BYTES)
        mallopt(_M_TRIM_THRESHOLD, 2 * _OWN_MAPPING_BYTES)


def _wait_for_turn() -> None:
    if request.method in SAFE_METHODS:
        return
    held = g.held = ExitStack()
    if _body_is_on_the_wire():
        # Received before its turn, so that a slow upload keeps nobody waiting.
        body = held.enter_context(SpooledTemporaryFile(BODY_IN_MEMORY_BYTES))  # noqa: SIM115
        shutil.copyfileobj(request.stream, body, _CHUNK_BYTES)
        body.seek(0)
        request.stream = body
    g.turn = held.enter_context(current_app.extensions["request_queue"].turn())


def _discard_unread_body(response: Response) -> Response:
    """A client that is cut off in mid-upload sees a broken connection, not our reason."""
    if request.content_length and _body_is_on_the_wire():
        try:
            while request.stream.read(_CHUNK_BYTES):
                pass
        except HTTPException:
            pass
    return response


def _leave(_: BaseException | None) -> None:
    g.pop("turn", None)
    if held := g.pop("held", None):
        held.close()


def _body_is_on_the_wire() -> bool:
    """Waitress receives a body before it calls us; other servers hand us the socket."""
    return "waitress.client_disconnected" not in request.environ


def _busy() -> ServiceUnavailable:
    return ServiceUnavailable("The server is busy. Try again in a moment.", retry_after=RETRY_AFTER_SECONDS)
