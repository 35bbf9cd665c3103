import multiprocessing
import pkgutil
import socket
from importlib import import_module

import numpy as np
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import func, select, text

import inkread.store
from inkread.errors import InvalidRequest, StorageUnavailable
from inkread.store.database import SQLITE_FILE, Database
from inkread.store.pictures import pictures, save_picture
from inkread.store.schema import metadata

NOISE = np.random.default_rng(0).integers(0, 256, (300, 300), dtype=np.uint8)


def count_pictures(database):
    with database.reading() as connection:
        return connection.scalar(select(func.count()).select_from(pictures))


def test_migrations_make_the_tables_that_the_code_defines(database):
    for module in pkgutil.iter_modules(inkread.store.__path__):
        import_module(f"inkread.store.{module.name}")
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_processes_that_start_at_once_all_migrate_and_write(database_url, tmp_path):
    fork = multiprocessing.get_context("fork")
    gate = fork.Barrier(4)

    def start():
        gate.wait()
        with Database(tmp_path).writing() as connection:
            save_picture(connection, "owner", NOISE)

    processes = [fork.Process(target=start) for _ in range(4)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    assert [process.exitcode for process in processes] == [0] * 4
    assert count_pictures(Database(tmp_path)) == 4


def test_a_failed_transaction_leaves_nothing(database):
    with pytest.raises(KeyError), database.writing() as connection:
        save_picture(connection, "owner", NOISE)
        raise KeyError
    assert count_pictures(database) == 0


def test_a_database_from_a_newer_inkread_is_refused(database, tmp_path):
    with database.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StorageUnavailable, match=r"newer inkread \(revision 9999"):
        Database(tmp_path)


def test_a_read_only_database_says_so(database):
    sqlite = database.engine.name == "sqlite"
    with pytest.raises(StorageUnavailable, match=r"read-?only"), database.writing() as connection:
        connection.exec_driver_sql("PRAGMA query_only=ON" if sqlite else "SET TRANSACTION READ ONLY")
        save_picture(connection, "owner", NOISE)


def test_a_full_disk_says_so_and_keeps_what_was_there(tmp_path):
    database = Database(tmp_path)
    with database.writing() as connection:
        save_picture(connection, "owner", NOISE)
    with pytest.raises(StorageUnavailable, match="disk is full"), database.writing() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count=1")
        save_picture(connection, "owner", NOISE)
    assert count_pictures(database) == 1


def test_a_damaged_file_is_named_and_left_alone(tmp_path):
    (tmp_path / SQLITE_FILE).write_bytes(b"not a database" * 100)
    with pytest.raises(StorageUnavailable, match="not a database"):
        Database(tmp_path)
    assert (tmp_path / SQLITE_FILE).read_bytes() == b"not a database" * 100


def test_an_unreachable_server_is_named_without_its_password(tmp_path):
    pytest.importorskip("psycopg")
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        with pytest.raises(StorageUnavailable, match="refused") as raised:
            Database(tmp_path, f"postgres://me:hunter2@127.0.0.1:{not_listening.getsockname()[1]}/marks")
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize("url", ["nonsense", "mysql:///marks", "sqlite://"])
def test_an_unusable_url_names_the_setting(url, tmp_path):
    with pytest.raises(InvalidRequest, match="INKREAD_DATABASE_URL"):
        Database(tmp_path, url)


def test_a_sqlite_without_returning_is_named(data_dir, monkeypatch):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 31, 1))
    with pytest.raises(StorageUnavailable, match=r"SQLite 3\.35 or newer"):
        Database(data_dir)
