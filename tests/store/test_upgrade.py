"""Migrations that have not been written yet, on the database that the first release wrote."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory

from inkread.errors import StorageUnavailable
from inkread.store import upgrade
from inkread.store.database import SQLITE_FILE, Database

REBUILD_SHEETS = """
    with op.batch_alter_table("sheets", recreate="always") as sheets:
        sheets.alter_column("file", nullable=True)
"""


@pytest.fixture
def file(tmp_path):
    return Path(shutil.copy(Path(__file__).parent / "released/data" / SQLITE_FILE, tmp_path))


@pytest.fixture
def next_revision(tmp_path, monkeypatch):
    def write(body):
        folder = shutil.copytree(Path(upgrade.__file__).parent / "migrations", tmp_path / "migrations")
        head = ScriptDirectory(folder).get_current_head()
        script = f"from alembic import op\nrevision, down_revision = 'next', '{head}'\ndef upgrade():{body}"
        (folder / "versions/next.py").write_text(script)
        monkeypatch.setattr(upgrade, "MIGRATIONS", str(folder))

    return write


def query(file, statement):
    with closing(sqlite3.connect(file)) as connection, connection:
        return connection.execute(statement).fetchall()


def marks(file):
    joined = "answers JOIN sheets ON sheets.id = sheet_id"
    return query(file, f"SELECT text, verdict FROM {joined} ORDER BY sheets.id, number")


def test_rebuilding_a_table_keeps_the_rows_that_refer_to_it_and_the_keys_work_afterwards(file, next_revision):
    before = marks(file)
    next_revision(REBUILD_SHEETS)
    database = Database(file.parent)
    assert marks(file) == before != []
    assert query(file, "SELECT * FROM alembic_version") == [("next",)]
    assert not upgrade.backup_of(file).exists()
    with database.writing() as connection:
        connection.exec_driver_sql("DELETE FROM sheets")
    assert query(file, "SELECT * FROM answers") == []


@pytest.mark.parametrize(
    ("slip", "reason"), [("DELETE FROM assignments", "lose the records"), ("DROP TABLE nothing_", "no such table")]
)
def test_a_bad_migration_changes_nothing_and_leaves_a_backup(file, next_revision, slip, reason):
    before = marks(file)
    next_revision(f"{REBUILD_SHEETS}    op.execute('{slip}')")
    with pytest.raises(StorageUnavailable, match=f"{reason}.*before-upgrade"):
        Database(file.parent)
    for kept in (file, upgrade.backup_of(file)):
        assert (marks(kept), query(kept, "SELECT * FROM alembic_version")) == (before, [("0005",)])
        assert query(kept, "SELECT * FROM assignments") != []


def test_rows_that_another_program_orphaned_do_not_stop_an_upgrade(file, next_revision):
    query(file, "DELETE FROM classes")
    next_revision(REBUILD_SHEETS)
    Database(file.parent)
    assert query(file, "SELECT * FROM alembic_version") == [("next",)]
