"""A hidden file beside a batch's output that says what its results were read from.

The first line is JSON: `version`, the `options`, and a checksum of the `models`. Each further line is the fingerprint
of the page behind one result.
"""

import hashlib
import json
from collections.abc import Generator
from contextlib import suppress
from itertools import islice, repeat
from pathlib import Path
from typing import Any

from inkread.jobs.batch.run import Job
from inkread.reader import Reader

VERSION = 1


class Journal:
    def __init__(self, output: Path, format: str, job: Job) -> None:
        self.path = output.with_name(f".{output.name}.inkread")
        settings = {"version": VERSION, "options": {"format": format, **job.settings()}, "models": _models(job)}
        self.header = f"{json.dumps(settings)}\n".encode()
        self._now, self._before = json.loads(self.header), self._stored_settings()

    def other_options(self) -> list[str]:
        """Each option that the results were read with and this job is not, as on the command line."""
        before = self._before.get("options", {})
        before = {"values": None, "template": None, **before} if before else {}  # Not every job or release has them.
        changed = (name for name, value in self._now["options"].items() if before.get(name, value) != value)
        return [_as_typed(name, before[name]) for name in changed]

    def doubt(self) -> str | None:
        """Why no result can be kept, if that is so."""
        if not self._before:
            return "nothing says what its results were read from"
        return "inkread or its models have changed" if self._before != self._now else None

    def lines(self) -> Generator[bytes, None, None]:
        """One for each result, and empty ones where the journal falls short."""
        with suppress(FileNotFoundError), self.path.open("rb") as file:
            yield from islice(file, 1, None)
        yield from repeat(b"")

    def _stored_settings(self) -> dict[str, Any]:
        with suppress(FileNotFoundError, ValueError, LookupError, TypeError), self.path.open("rb") as file:
            line = file.readline()
            if line.endswith(b"\n") and (settings := json.loads(line))["version"] == VERSION:
                return dict(settings)
        return {}


def _models(job: Job) -> str:
    from importlib.metadata import version

    checksum = hashlib.sha256(version("inkread").encode())
    for path in Reader(job.data_dir).registry.files():
        checksum.update(path.read_bytes())
    return checksum.hexdigest()


def _as_typed(name: str, value: object) -> str:
    if name == "template":
        return "another template"
    flag = f"--{name.replace('_', '-')}"
    if value is None or isinstance(value, bool):
        return flag if value else f"no {flag}"
    return f"{flag} {('x' if name == 'grid' else ',').join(map(str, value)) if isinstance(value, list) else value}"
