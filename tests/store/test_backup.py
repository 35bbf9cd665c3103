"""inkread backup, inkread restore and GET /backup."""

import io
import json
import shutil
import sqlite3
import threading
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from inkread.cli import main
from inkread.jobs.backup import make
from inkread.jobs.feedback import open_feedback
from inkread.store.database import Database
from inkread.store.pictures import load_picture, save_picture
from inkread.web import create_app

RELEASED = Path(__file__).parent / "released/data"
PIXELS = np.zeros((4, 4), np.uint8)


def inkread(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def shown(folder):
    app = create_app(folder)
    replies = [app.test_client().get(url).data for url in json.loads((RELEASED.parent / "replies.json").read_text())]
    app.extensions["inkread"].database.close()
    return replies


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def data_dir(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "data")


@pytest.fixture
def backup(data_dir, tmp_path):
    assert inkread("backup", tmp_path / "backup.zip").exit_code == 0
    return tmp_path / "backup.zip"


@pytest.mark.parametrize("way", ["command", "button", "by hand"])
def test_an_earlier_releases_folder_comes_back_whole_without_its_token(way, backup, data_dir, tmp_path):
    (data_dir / "access-token").write_text("a-secret-token")
    if way == "command":
        inkread("backup", backup)
    elif way == "button":
        backup.write_bytes(create_app(data_dir).test_client().get("/backup").data)
    else:
        backup.write_bytes(zipped({f"inkread/{name}": content for name, content in files_in(data_dir).items()}))
    assert ("access-token" in "".join(unzipped(backup.read_bytes()))) == (way == "by hand")
    assert inkread("restore", backup, "--data-dir", tmp_path / "new ? folder").exit_code == 0
    restored = files_in(tmp_path / "new ? folder")
    assert {**restored, "inkread.sqlite3": 0} == {**files_in(RELEASED), "inkread.sqlite3": 0}
    assert shown(tmp_path / "new ? folder") == shown(data_dir)


def test_a_backup_during_writes_holds_whole_transactions_and_all_that_was_acknowledged(data_dir, tmp_path):
    database, feedback, saved = Database(data_dir), open_feedback(data_dir), []
    begun, stop = threading.Event(), threading.Event()

    def write():
        while not stop.is_set():
            with database.writing() as connection:
                pair = [save_picture(connection, "pair", PIXELS) for _ in range(2)]
            feedback.count("model", correct=True)
            saved.append(pair)
            begun.set()
            stop.wait(0.005)

    writer = threading.Thread(target=write)
    writer.start()
    try:
        assert begun.wait(20)
        acknowledged = list(saved)
        assert inkread("backup", tmp_path / "backup.zip").exit_code == 0
    finally:
        stop.set()
        writer.join()
    inkread("restore", tmp_path / "backup.zip", "--data-dir", tmp_path / "new")
    with Database(tmp_path / "new").reading() as connection:
        assert load_picture(connection, acknowledged[-1][1]).data
        assert connection.exec_driver_sql("SELECT count(*) FROM pictures WHERE owner = 'pair'").scalar() % 2 == 0
    assert open_feedback(tmp_path / "new").tallies()["model"].yes >= len(acknowledged)


def test_a_model_that_is_replaced_during_the_backup_keeps_its_own_card(data_dir, tmp_path, monkeypatch):
    copy, models = shutil.copyfile, [data_dir / "models/digit.onnx", data_dir / "models/digit.json"]

    def copy_then_replace(source, target):
        copy(source, target)
        while source in models and models:
            for path in (models.pop(), models.pop()):
                path.write_text("new")

    monkeypatch.setattr(make.shutil, "copyfile", copy_then_replace)
    inkread("backup", tmp_path / "backup.zip")
    files = unzipped((tmp_path / "backup.zip").read_bytes())
    assert files["models/digit.onnx"] == files["models/digit.json"] == b"new"


def test_data_are_replaced_only_when_told_and_are_then_kept_aside(backup, data_dir):
    (data_dir / "feedback.jsonl").write_text("newer")
    (data_dir / "notes.txt").write_text("mine")
    before = files_in(data_dir)
    refused = inkread("restore", backup)
    assert (refused.exit_code, "--replace" in refused.output, files_in(data_dir)) == (1, True, before)
    assert inkread("restore", backup, "--replace").exit_code == 0
    (aside,) = data_dir.glob("before-restore-*")
    assert (aside / "feedback.jsonl").read_text() == "newer"
    assert (data_dir / "feedback.jsonl").read_bytes() == (RELEASED / "feedback.jsonl").read_bytes()
    assert (data_dir / "notes.txt").read_text() == "mine"


def test_nothing_is_restored_under_a_running_server(backup, client):
    classes = client.get("/marking/classes").json
    assert "Stop the server" in inkread("restore", backup, "--replace").output
    assert client.get("/marking/classes").json == classes


def newer_database(files, folder):
    (folder / "newer").write_bytes(files["inkread.sqlite3"])
    with closing(sqlite3.connect(folder / "newer")) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    return zipped({"inkread.sqlite3": (folder / "newer").read_bytes()})


def test_a_damaged_or_foreign_file_is_refused_with_the_cause_and_changes_nothing(backup, data_dir, tmp_path):
    good, before = backup.read_bytes(), files_in(data_dir)
    files, middle = unzipped(good), len(good) // 2
    database = files["inkread.sqlite3"]
    for content, cause in [
        (good[:middle], "damaged"),
        (good[:middle] + bytes([good[middle] ^ 1]) + good[middle + 1 :], "damaged"),
        (zipped({name: files[name] for name in files if name != "feedback.jsonl"}), "feedback.jsonl is missing"),
        (zipped({"inkread.sqlite3": database[: len(database) // 2]}), "database in the backup is damaged"),
        (zipped(files | {"../outside": "x"}), "outside the data folder"),
        (zipped(files | {"inkread-backup.json": '{"version": 2}'}), "newer inkread"),
        (newer_database(files, tmp_path), "newer inkread"),
        (zipped({"photo.jpg": "x"}), "no backup"),
    ]:
        backup.write_bytes(content)
        refused = inkread("restore", backup, "--replace")
        assert (refused.exit_code, cause in refused.output) == (1, True), refused.output
        assert files_in(data_dir) == before


def test_a_backup_never_overwrites_another_kind_of_file_nor_a_backup_with_nothing(backup, tmp_path):
    good = backup.read_bytes()
    assert "nothing to back up" in inkread("backup", backup, "--data-dir", tmp_path / "mistyped").output
    assert (backup.read_bytes(), (tmp_path / "mistyped").exists()) == (good, False)
    backup.write_text("a letter")
    assert (inkread("backup", backup).exit_code, backup.read_text()) == (1, "a letter")


def test_with_postgresql_both_commands_say_what_to_do_instead(backup, monkeypatch):
    monkeypatch.setenv("INKREAD_DATABASE_URL", "postgresql://inkread:secret@localhost/inkread")
    for command in ("backup", "restore"):
        done = inkread(command, backup)
        assert (done.exit_code, "pg_dump" in done.output, "secret" in done.output) == (1, True, False)
