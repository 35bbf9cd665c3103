"""The access token: chosen by INKREAD_TOKEN, or made once and kept, so that a phone stays joined over a restart."""

import os
import re
import secrets
from pathlib import Path

from filelock import FileLock

from inkread.errors import InvalidRequest
from inkread.store.files import write_whole

TOKEN_FILE = "access-token"
_WELL_FORMED = re.compile(r"[!-~]{8,512}")


def access_token(data_dir: Path) -> str:
    if chosen := os.environ.get("INKREAD_TOKEN", "").strip():
        if not _WELL_FORMED.fullmatch(chosen):
            raise InvalidRequest("INKREAD_TOKEN must be at least 8 ASCII characters, without spaces.")
        return chosen
    path = data_dir / TOKEN_FILE
    fresh = secrets.token_urlsafe(24)
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock")):
            if not _stored(path):
                path.touch(0o600)
                write_whole(path, f"{fresh}\n".encode())
    except OSError:
        pass  # Where nothing can be written, the token lasts as long as the process.
    return _stored(path) or fresh


def _stored(path: Path) -> str | None:
    try:
        token = path.read_text("utf-8-sig").strip()
    except (OSError, ValueError):
        return None
    return token if _WELL_FORMED.fullmatch(token) else None
