"""Making a backup, while the server may be writing."""

import json
import shutil
import zipfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from filelock import Timeout

from inkread.errors import Conflict, StorageUnavailable
from inkread.jobs.backup.contents import MANIFEST, VERSION, database_file, is_data
from inkread.jobs.feedback.files import FeedbackFiles
from inkread.store.database import SQLITE_FILE
from inkread.store.snapshot import copy_database

# A model is replaced in a few steps that take moments, so a folder that changes this often has a writer of its own.
_MOST_PASSES = 50


def write_backup(folder: Path, target: IO[bytes], scratch: Path | None = None, without: Collection[Path] = ()) -> int:
    """Returns the count of files. They are first copied into `scratch`, or the system's temporary folder."""
    database = database_file(folder)
    left_out = {
        path.resolve() for path in (*without, database, *(Path(f"{database}-{end}") for end in ("wal", "journal")))
    }
    with TemporaryDirectory(prefix=".inkread-", dir=scratch) as temporary:
        copies = Path(temporary)
        names = _copy_files(folder, copies, left_out | {copies.resolve()})
        if database.is_file():
            copy_database(database, copies / SQLITE_FILE)
            names.add(SQLITE_FILE)
        manifest = {
            "version": VERSION,
            "inkread": version("inkread"),
            "time": datetime.now(UTC).isoformat(timespec="seconds"),
            "files": {name: (copies / name).stat().st_size for name in sorted(names)},
        }
        # Most of it is JPEG, which no harder packing makes smaller.
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
            for name in sorted(names):
                archive.write(copies / name, name)
    return len(names)


def is_backup(file: Path) -> bool:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(file) as archive:
        return MANIFEST in archive.namelist()
    return False


def _copy_files(folder: Path, copies: Path, left_out: set[Path]) -> set[str]:
    """Copies again what changed meanwhile, until the copies are the folder as it stood at one moment."""
    with ExitStack() as stack:
        try:
            if folder.is_dir():
                stack.enter_context(FeedbackFiles(folder).held_still())
        except Timeout as error:
            raise Conflict("No backup was made: another process keeps the feedback locked.") from error
        except OSError:
            pass  # A folder that takes no lock takes no feedback either.
        copied: dict[str, tuple[int, ...]] = {}
        for _ in range(_MOST_PASSES):
            with suppress(FileNotFoundError):
                found = dict(_stamps(folder, folder, left_out))
                if found == copied:
                    return set(found)
                for name, stamp in found.items():
                    if copied.get(name) != stamp:
                        (copies / name).parent.mkdir(parents=True, exist_ok=True)
                        shutil.copyfile(folder / name, copies / name)
                copied = found
    raise StorageUnavailable(f"No backup was made: the files in {folder} keep changing. Try again in a moment.")


def _stamps(folder: Path, within: Path, left_out: set[Path]) -> Iterator[tuple[str, tuple[int, ...]]]:
    """Links are followed, unless they lead back up."""
    for path in within.iterdir() if within.is_dir() else ():
        name, real = path.relative_to(folder).as_posix(), path.resolve()
        if not is_data(name) or real in left_out or name in (MANIFEST, SQLITE_FILE):
            continue
        if path.is_dir():
            yield from _stamps(folder, path, left_out | {within.resolve(), *real.parents})
        elif path.is_file():
            status = path.stat()
            yield name, (status.st_ino, status.st_size, status.st_mtime_ns)
