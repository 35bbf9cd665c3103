"""Writing a file so that a reader, at any moment or after a power cut, finds the old content or the new."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

# Windows cannot replace a file that a reader or a virus scanner has open. They let go within moments.
_RETRY_WAITS_SECONDS = (0.01, 0.05, 0.1, 0.25, 0.5, 1, 1, 2) if os.name == "nt" else ()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path`, and its permissions, when the block ends. If it raises, `path` stays.

    Writers of one path must take turns: they share a draft's name, so that a crash leaves at most one behind.
    """
    draft = path.with_name(f"{path.name}.part")
    try:
        with draft.open("wb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(path, draft)
            yield file
            sync(file)
        rename(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def rename(source: Path, target: Path) -> None:
    """Within one folder, over whatever is there."""
    for wait in _RETRY_WAITS_SECONDS:
        try:
            source.replace(target)
            break
        except PermissionError:
            time.sleep(wait)
    else:
        source.replace(target)
    sync_folder(target.parent)


def sync(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())


def sync_folder(folder: Path) -> None:
    """A new name outlives a power cut only once its folder is written. Windows and some shares cannot do that."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
