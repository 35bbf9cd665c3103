"""Learns a pile's handwriting in the background, by `inkread train --lines` in a process of its own.

How far it has come is kept in a file, so that any worker of a server can report it.
"""

import hashlib
import json
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from filelock import FileLock, Timeout

from inkread.errors import Conflict, InkreadError, MissingExtra
from inkread.jobs.forms.lines import Lines, folder_of
from inkread.store.files import write_whole

VERSION = 1
TRAIN = (sys.executable, "-P", "-m", "inkread", "train")
_STATUS, _LOCK = "forms-learning.json", "forms-learning.lock"


def can_learn() -> bool:
    return find_spec("torch") is not None


def start(data_dir: Path, pile_id: str, lines: Lines, on_adopted: Callable[[], None]) -> threading.Thread:
    """`on_adopted` is called if the line network has changed."""
    if not can_learn():
        raise MissingExtra('Learning needs PyTorch. In the inkread folder, run: pip install ".[train]"')
    files = folder_of(lines)

    def learn(held: ExitStack) -> None:
        with held:
            try:
                ended = _train(data_dir, files, on_adopted)
            except (InkreadError, OSError) as error:
                ended = {"state": "failed", "message": str(error)}
            _write(data_dir, pile_id, ended)

    with ExitStack() as stack:
        try:
            stack.enter_context(_lock(data_dir).acquire(timeout=1))
        except Timeout as error:
            raise Conflict("It is already learning from a pile. Wait until that is done.") from error
        _write(data_dir, pile_id, {"state": "running"})
        thread = threading.Thread(target=learn, args=(stack.pop_all(),), daemon=True)
    thread.start()
    return thread


def status(data_dir: Path, pile_id: str) -> dict[str, Any]:
    """`state` is idle, running, or done or failed with a `message`."""
    if _read(data_dir, pile_id)["state"] == "running":
        try:
            with _lock(data_dir).acquire(timeout=0):
                if _read(data_dir, pile_id)["state"] == "running":
                    return {"state": "failed", "message": "Learning was interrupted. Start it again."}
        except Timeout:
            pass
    return _read(data_dir, pile_id)


def _train(data_dir: Path, files: dict[str, bytes], on_adopted: Callable[[], None]) -> dict[str, str]:
    before = _own_network(data_dir)
    with TemporaryDirectory(prefix="inkread-") as folder:
        for name, content in files.items():
            (Path(folder) / name).write_bytes(content)
        command = [*TRAIN, "--lines", folder, "--data-dir", str(data_dir)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if _own_network(data_dir) != before:
        on_adopted()
    if done.returncode:
        reason = (done.stderr.strip() or "Learning was stopped.").splitlines()[-1]
        return {"state": "failed", "message": reason.removeprefix("Error: ").replace(folder, "this pile")}
    return {"state": "done", "message": " ".join(done.stdout.split())}


def _own_network(data_dir: Path) -> bytes:
    path = data_dir / "models/line.onnx"
    return hashlib.sha256(path.read_bytes()).digest() if path.exists() else b""


def _lock(data_dir: Path) -> FileLock:
    return FileLock(data_dir / _LOCK, thread_local=False)


def _read(data_dir: Path, pile_id: str) -> dict[str, Any]:
    try:
        saved: dict[str, Any] = json.loads((data_dir / _STATUS).read_bytes())
        return saved if (saved.pop("version"), saved.pop("pile")) == (VERSION, pile_id) else {"state": "idle"}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {"state": "idle"}


def _write(data_dir: Path, pile_id: str, state: dict[str, str]) -> None:
    write_whole(data_dir / _STATUS, json.dumps({"version": VERSION, "pile": pile_id, **state}).encode())
