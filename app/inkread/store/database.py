"""The records' database: SQLite in the data folder, or PostgreSQL by INKREAD_DATABASE_URL."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock
from sqlalchemy import URL, Connection, Engine, Row, create_engine, event, exc, make_url

from inkread.errors import InvalidRequest, StorageUnavailable, needs_extra
from inkread.paths import data_folder
from inkread.store.read_only import copy_with_log, is_unwritable, read_only_engine
from inkread.store.upgrade import is_up_to_date, upgrade_postgres, upgrade_sqlite

__all__ = ["SQLITE_FILE", "Connection", "Database", "IntegrityError", "Row", "sqlite_file"]

# Jobs pass connections and rows around, and retry a write that lost a race. They need nothing else of SQLAlchemy.
IntegrityError = exc.IntegrityError

SQLITE_FILE = "inkread.sqlite3"
LOCK_WAIT_SECONDS = 30
CONNECT_WAIT_SECONDS = 5
# Mistakes in a statement, as opposed to trouble with the disk or the server.
_OUR_FAULT = (exc.IntegrityError, exc.ProgrammingError)
_FAILURES = (exc.DBAPIError, exc.TimeoutError, sqlite3.Error, OSError)
_POSTGRES_NO_PRIVILEGE = "42501"


class Database:
    """Opens the database and brings it up to date. Threads share one; processes and replicas each open their own."""

    def __init__(self, data_dir: str | os.PathLike[str] | None = None, url: str | URL | None = None) -> None:
        self._address = _address(url, data_folder(data_dir))
        self._file = sqlite_file(data_dir, url)
        self._is_read_only = False
        self._copy: TemporaryDirectory[str] | None = None
        with _storage_errors():
            try:
                self.engine = _migrated_engine(self._address, self._file)
            except _FAILURES as error:
                if not (self._file and is_unwritable(error) and self._file.is_file()):
                    raise
                self.engine, self._is_read_only = self._open_to_read(self._file), True

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A connection for queries, which all see the same moment."""
        with _storage_errors(), self.engine.connect() as connection:
            yield connection if self._file else connection.execution_options(isolation_level="REPEATABLE READ")

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction: on disk when the block ends, and undone if it raises.

        SQLite runs one at a time. On PostgreSQL, lock what you read before changing it (`with_for_update`).
        """
        with _storage_errors():
            if self._is_read_only:
                self._open_to_write()
            with self.engine.connect() as connection, connection.execution_options(writes=True).begin():
                yield connection

    def erase_deleted(self) -> None:
        """After deleting something private: SQLite's log holds copies of old pages until it is emptied."""
        if self._file:
            with _storage_errors(), self.engine.connect() as connection:
                connection.connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self.engine.dispose()

    def _open_to_read(self, file: Path) -> Engine:
        """In place if it can be; an earlier release's, or one whose log must be replayed, through a temporary copy."""
        engine = read_only_engine(file)
        with suppress(exc.OperationalError), engine.connect() as connection:
            if is_up_to_date(connection):
                return engine
        self._copy = TemporaryDirectory(prefix="inkread-")
        copy = copy_with_log(file, Path(self._copy.name))
        return _migrated_engine(URL.create("sqlite", database=str(copy)), copy)

    def _open_to_write(self) -> None:
        """The folder may have been made writable since it was opened."""
        try:
            self.engine, self._is_read_only = _migrated_engine(self._address, self._file), False
        except _FAILURES as error:
            if not is_unwritable(error):
                raise
            reason = getattr(error, "strerror", None) or getattr(error, "orig", error)
            message = f"Nothing was saved, because the data folder cannot be written: {reason}."
            raise StorageUnavailable(message) from error


def sqlite_file(data_dir: str | os.PathLike[str] | None = None, url: str | URL | None = None) -> Path | None:
    """Where the records are, or None for PostgreSQL."""
    address = _address(url, data_folder(data_dir))
    return Path(str(address.database)) if address.get_backend_name() == "sqlite" else None


def _migrated_engine(address: URL, file: Path | None) -> Engine:
    engine = _sqlite_engine(address) if file else _postgres_engine(address)
    try:
        if file:
            file.parent.mkdir(parents=True, exist_ok=True)
            # SQLite does not wait for its own lock while a new file is switched to write-ahead logging.
            with FileLock(f"{file}.lock", timeout=LOCK_WAIT_SECONDS), engine.connect() as connection:
                upgrade_sqlite(connection, file)
        else:
            with engine.connect() as connection:
                upgrade_postgres(connection)
    finally:
        # A server may fork next, and a connection must not cross a fork. Nor is the migration's fit for reuse.
        engine.dispose()
    return engine


def _address(url: str | URL | None, folder: Path) -> URL:
    url = url or os.environ.get("INKREAD_DATABASE_URL")
    if not url:
        return URL.create("sqlite", database=str(folder / SQLITE_FILE))
    try:
        address = make_url(url.strip() if isinstance(url, str) else url)
    except (exc.ArgumentError, ValueError):
        address = URL.create("unknown")
    if address.get_backend_name() in ("postgres", "postgresql"):
        return address.set(drivername="postgresql+psycopg")
    if address.get_backend_name() == "sqlite" and address.database not in (None, "", ":memory:"):
        return address.set(drivername="sqlite")
    raise InvalidRequest("INKREAD_DATABASE_URL must look like postgresql://user:password@host/name or sqlite:///file.")


def _sqlite_engine(address: URL) -> Engine:
    if sqlite3.sqlite_version_info < (3, 35):  # The first with RETURNING.
        raise StorageUnavailable(
            f"The database needs SQLite 3.35 or newer, and this Python has {sqlite3.sqlite_version}. "
            "Use a newer build of Python, or PostgreSQL."
        )
    engine = create_engine(address, connect_args={"timeout": LOCK_WAIT_SECONDS}, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        # Left to itself, the driver begins no transaction for a query or a CREATE TABLE.
        connection.isolation_level = None
        for setting in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
            connection.execute(f"PRAGMA {setting}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A writer that starts as a reader fails at once, instead of waiting, when another writes first.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")

    return engine


def _postgres_engine(address: URL) -> Engine:
    patience = {} if "connect_timeout" in address.query else {"connect_timeout": CONNECT_WAIT_SECONDS}
    with needs_extra("postgres"):
        return create_engine(address, connect_args=patience, pool_pre_ping=True, hide_parameters=True)


@contextmanager
def _storage_errors() -> Iterator[None]:
    try:
        yield
    except exc.DataError as error:
        raise InvalidRequest("A value cannot be stored: it is too long, too large or holds a NUL character.") from error
    except _FAILURES as error:
        cause = getattr(error, "orig", error)
        if isinstance(error, _OUR_FAULT) and getattr(cause, "sqlstate", None) != _POSTGRES_NO_PRIVILEGE:
            raise
        reason = str(cause).partition("\n")[0].rstrip(".")
        raise StorageUnavailable(f"The database cannot be used: {reason}.") from error
