"""A data folder that cannot be written, as on a backup disk."""

import io
import os
import shutil
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from openpyxl import load_workbook

from inkread.web import create_app

RELEASED = Path(__file__).parent / "released/data"
NOBODY = 65534


@pytest.fixture
def data_dir():
    # pytest's own temporary folder is closed to other users.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield shutil.copytree(RELEASED, Path(folder, "the data #1"))


@contextmanager
def read_only(folder):
    """Root may write anywhere, so it steps down for the while."""
    paths, user = [folder, *folder.rglob("*")], os.geteuid()
    for path in paths:
        path.chmod(0o555)
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)
        for path in paths:
            path.chmod(0o755)


def marks_of(client):
    year = client.get("/marking/classes").json["classes"][0]
    url = f"/marking/assignments/{year['assignments'][1]['id']}"
    workbook = load_workbook(io.BytesIO(client.get(f"{url}/marks.xlsx").data))
    return year["name"], client.get(url).json, client.get(f"{url}/marks.csv").text, list(workbook.active.values)


def add_class(client, name):
    return client.post("/marking/classes", data={"name": name, "roster": (io.BytesIO(b"Ada\nBen"), "roster.txt")})


@pytest.mark.parametrize("state", ["of an earlier release", "closed", "copied with its log"])
def test_marks_are_read_and_exported_and_saving_says_why_it_cannot(data_dir, tmp_path, state):
    writable = create_app(shutil.copytree(data_dir, tmp_path / "writable"))
    expected = marks_of(writable.test_client())
    if state == "closed":
        writable.extensions["inkread"].database.close()
    if state != "of an earlier release":
        for name in ("inkread.sqlite3", "inkread.sqlite3-wal"):
            if (tmp_path / "writable" / name).exists():
                shutil.copy(tmp_path / "writable" / name, data_dir)
    client = create_app(data_dir).test_client()
    assert add_class(writable.test_client(), "Year 5").status_code == 201
    with read_only(data_dir):
        assert marks_of(client) == expected
        assert "inkread.sqlite3" in zipfile.ZipFile(io.BytesIO(client.get("/backup").data)).namelist()
        refusal = add_class(client, "Year 6")
        assert (refusal.status_code, "cannot be written" in refusal.json["error"]["message"]) == (507, True)
        assert marks_of(client) == expected
    assert add_class(client, "Year 6").status_code == 201
    assert "Year 6" in create_app(data_dir).test_client().get("/marking/classes").text
