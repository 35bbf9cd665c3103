"""Reading an SQLite database in a folder that cannot be written, such as a backup disk or a read-only share."""

import errno
import shutil
import sqlite3
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine, event

_ERRNOS = (errno.EROFS, errno.EACCES, errno.EPERM, errno.ENOSPC, errno.EDQUOT)
_SQLITE_ERRORS = ("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_IOERR_SHM", "SQLITE_FULL")


def is_unwritable(error: BaseException) -> bool:
    cause = getattr(error, "orig", error)
    return getattr(cause, "errno", None) in _ERRNOS or getattr(cause, "sqlite_errorname", "").startswith(_SQLITE_ERRORS)


def connect_read_only(file: Path) -> sqlite3.Connection:
    """SQLite would make a log beside the file even to read it, unless it is told that the file cannot change."""
    way = "mode=ro" if _log_of(file).exists() else "immutable=1"
    return sqlite3.connect(f"{file.absolute().as_uri()}?{way}", uri=True, isolation_level=None)


def read_only_engine(file: Path) -> Engine:
    """It keeps no connection, so it sees what a user who may write has changed meanwhile."""
    engine = create_engine(
        "sqlite://", creator=lambda: connect_read_only(file), poolclass=NullPool, hide_parameters=True
    )

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    return engine


def copy_with_log(file: Path, folder: Path) -> Path:
    """For a database that nobody is writing. Its newest rows may be in the log."""
    for part in (file, _log_of(file)):
        if part.exists():
            shutil.copyfile(part, folder / part.name)
    return folder / file.name


def _log_of(file: Path) -> Path:
    return file.with_name(f"{file.name}-wal")
