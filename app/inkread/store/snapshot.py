"""An SQLite database as a whole: copied while it is being written, checked, and found to be in use."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import URL

from inkread.errors import InvalidRequest, StorageUnavailable
from inkread.store.database import LOCK_WAIT_SECONDS, Database
from inkread.store.read_only import connect_read_only, copy_with_log, is_unwritable


def copy_database(file: Path, copy: Path) -> None:
    """As it was at one moment, with the rows that are still in its log. Writers need not wait."""
    try:
        try:
            _copy(connect_read_only(file) if _is_read_only(file) else sqlite3.connect(file, LOCK_WAIT_SECONDS), copy)
        except sqlite3.OperationalError as error:
            if not (is_unwritable(error) and _is_read_only(file)):
                raise
            with TemporaryDirectory(prefix="inkread-") as folder:
                _copy(sqlite3.connect(copy_with_log(file, Path(folder))), copy)
        fault = _fault_of(copy)
    except sqlite3.Error as error:
        fault = str(error)
    if fault:
        raise StorageUnavailable(f"The database {file} cannot be copied: {fault}.")


def check_and_upgrade(file: Path) -> None:
    """Afterwards the file stands alone, without a log. Refuses a damaged database, and one of a newer inkread."""
    if fault := _fault_of(file):
        raise InvalidRequest(f"The database in the backup is damaged: {fault}. Nothing was changed.")
    Database(url=URL.create("sqlite", database=str(file))).close()


def is_in_use(file: Path) -> bool:
    """Whether some process has it open."""
    if not file.is_file():
        return False
    try:
        with closing(sqlite3.connect(file, timeout=0, isolation_level=None)) as connection:
            connection.execute("PRAGMA locking_mode=EXCLUSIVE")
            connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        return error.sqlite_errorname.startswith("SQLITE_BUSY")
    return False


def _is_read_only(file: Path) -> bool:
    return not all(os.access(path, os.W_OK, effective_ids=os.name == "posix") for path in (file, file.parent))


def _copy(source: sqlite3.Connection, copy: Path) -> None:
    with closing(source), closing(sqlite3.connect(copy)) as target:
        source.backup(target)


def _fault_of(file: Path) -> str | None:
    try:
        with closing(sqlite3.connect(file)) as connection:
            (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    return None if verdict == "ok" else " ".join(verdict.split())
