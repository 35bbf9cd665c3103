"""Learning in the background. Its progress is kept in a file, so that any worker of a server can report it."""

import hashlib
import json
import logging
import threading
from contextlib import ExitStack, suppress
from dataclasses import asdict
from typing import Any

from inkread.errors import Conflict, InkreadError
from inkread.jobs.feedback import FeedbackStore
from inkread.jobs.learning.versions import Versions
from inkread.store.files import write_whole

VERSION = 1
_FILE = "status.json"


def start(store: FeedbackStore, versions: Versions) -> threading.Thread:
    """Raises Conflict if a run is under way."""
    with ExitStack() as stack:
        stack.enter_context(versions.changing())
        _write(versions, {"state": "running", "progress": 0, "step": "Starting"})
        thread = threading.Thread(target=_run, args=(store, versions, stack.pop_all()), daemon=True)
    thread.start()
    return thread


def status(versions: Versions) -> dict[str, Any]:
    """`state` is idle, running (with `progress` and `step`), done (with `outcome`) or failed (with `message`)."""
    if _read(versions)["state"] == "running":
        try:
            with versions.changing(wait_s=0):
                if _read(versions)["state"] == "running":
                    return {"state": "failed", "message": "Learning was interrupted. Start it again."}
        except Conflict:
            pass
    return _read(versions)


def is_outdated(state: dict[str, Any], store: FeedbackStore, versions: Versions) -> bool:
    """Whether the labels or the model have changed since the run that `state` reports on."""
    return "basis" in state and state["basis"] != _basis(store, versions)


def _basis(store: FeedbackStore, versions: Versions) -> str:
    labels = [(one.id, one.truth) for one in store.summaries() if one.truth is not None]
    return hashlib.sha256(json.dumps([labels, versions.stamp()]).encode()).hexdigest()


def forget(versions: Versions) -> None:
    (versions.folder / _FILE).unlink(missing_ok=True)


def _run(store: FeedbackStore, versions: Versions, lock: ExitStack) -> None:
    from inkread.jobs.learning.lesson import learn_from_feedback

    def progress(share: float, step: str) -> None:
        _write(versions, {"state": "running", "progress": round(share, 3), "step": step})

    with lock:
        try:
            ended = {"state": "done", "outcome": asdict(learn_from_feedback(store, versions, progress))}
        except (InkreadError, OSError) as error:
            ended = {"state": "failed", "message": str(error)}
        except Exception:
            logging.getLogger(__name__).exception("Learning failed")
            ended = {"state": "failed", "message": "Learning failed. The server's log says why."}
        with suppress(InkreadError):
            ended["basis"] = _basis(store, versions)
        _write(versions, ended)


def _read(versions: Versions) -> dict[str, Any]:
    try:
        saved: dict[str, Any] = json.loads((versions.folder / _FILE).read_bytes())
        return saved if saved.pop("version") == VERSION and "state" in saved else {"state": "idle"}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {"state": "idle"}


def _write(versions: Versions, state: dict[str, Any]) -> None:
    write_whole(versions.folder / _FILE, json.dumps({"version": VERSION, **state}).encode())
