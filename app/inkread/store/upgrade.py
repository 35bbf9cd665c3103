"""Bringing a database up to the newest revision, in one transaction."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from inkread.errors import StorageUnavailable
from inkread.store.files import replacing

MIGRATIONS = "inkread.store:migrations"
# Any number, as long as every inkread takes the same one before it migrates.
_MIGRATION_LOCK = 0x696E6B72656164


def upgrade_postgres(connection: Connection) -> None:
    with connection.begin():
        connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        if not is_up_to_date(connection):
            _run_migrations(connection)


def upgrade_sqlite(connection: Connection, file: Path) -> None:
    """By https://sqlite.org/lang_altertable.html#otheralter. Discard the connection afterwards: it checks no keys.

    SQLite alters a table by copying and dropping it, and with foreign keys on, the drop deletes every row that refers
    to it. The setting cannot change inside a transaction.
    """
    backup = backup_of(file)
    connection.connection.cursor().execute("PRAGMA foreign_keys=OFF")
    with connection.execution_options(writes=True).begin():
        current = _revision(connection)
        if current is None:
            _run_migrations(connection)
            return
        if current != _scripts().get_current_head():
            _back_up(file, backup)
            try:
                _migrate_keeping_keys(connection)
            except Exception as error:
                reason = str(getattr(error, "orig", error)).partition("\n")[0].rstrip(".")
                raise StorageUnavailable(
                    f"The database could not be upgraded: {reason}. Nothing was changed, and {backup} is a copy."
                ) from error
    backup.unlink(missing_ok=True)


def is_up_to_date(connection: Connection) -> bool:
    return _revision(connection) == _scripts().get_current_head()


def backup_of(file: Path) -> Path:
    return file.with_name(f"{file.name}.before-upgrade")


def _back_up(file: Path, backup: Path) -> None:
    """Through SQLite, because the newest rows may still be in its log beside the file."""
    with replacing(backup) as draft:
        shutil.copymode(file, draft.name)
        with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(draft.name)) as copy:
            source.backup(copy)


def _migrate_keeping_keys(connection: Connection) -> None:
    """Rows that another program left without their parent are no reason to lock the user out."""
    orphans = _count_orphans(connection)
    _run_migrations(connection)
    if _count_orphans(connection) > orphans:
        raise ValueError("rows would lose the records that they belong to")


def _count_orphans(connection: Connection) -> int:
    return len(connection.exec_driver_sql("PRAGMA foreign_key_check").all())


def _revision(connection: Connection) -> str | None:
    current, scripts = MigrationContext.configure(connection).get_current_revision(), _scripts()
    if current and current not in {script.revision for script in scripts.walk_revisions()}:
        raise StorageUnavailable(
            f"The database was written by a newer inkread (revision {current}; this one knows up to "
            f"{scripts.get_current_head()}). Upgrade inkread. Nothing was changed."
        )
    return current


def _run_migrations(connection: Connection) -> None:
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, "head")


def _scripts() -> ScriptDirectory:
    return ScriptDirectory.from_config(_config())


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", MIGRATIONS)
    return config
