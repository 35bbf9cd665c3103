import errno
import itertools
import os
import re
import shutil

import pytest
from sqlalchemy.exc import OperationalError

from inkread.errors import BadModel
from inkread.paths import shipped
from inkread.web import create_app
from servers import free_port
from web.handwriting import as_url, picture, saved

NO = {"image": as_url(saved(picture("7"))), "answer": "7", "correct": False}


def assert_only_saving_fails(client, cause):
    reply = client.post("/feedback", json=NO)
    assert (reply.status_code, reply.json["error"]["code"]) == (507, "storage_unavailable")
    assert cause in reply.json["error"]["message"]
    assert client.post("/recognize", json={"image": NO["image"]}).json["text"] == "7"
    assert client.get("/health").status_code == client.get("/").status_code == 200


def test_http_errors_have_the_same_shape_as_ours(client):
    assert client.get("/nowhere").json["error"]["code"] == "not_found"
    reply = client.get("/recognize")
    assert reply.json["error"]["code"] == "method_not_allowed" and "POST" in reply.headers["Allow"]
    assert client.get("/health?a=%00").json["error"]["code"] == "invalid_request"


def test_a_bug_is_logged_and_not_shown(app, caplog):
    @app.get("/bug")
    def bug():
        raise OSError("a private detail")

    reply = app.test_client().get("/bug")
    assert (reply.status_code, reply.json["error"]["code"]) == (500, "internal_server_error")
    assert "private" not in reply.text and "private" in caplog.text


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")  # noqa: PTH110
def test_a_full_disk_is_named_and_recognition_goes_on(client, data_dir):
    data_dir.mkdir()
    (data_dir / "feedback.jsonl").symlink_to("/dev/full")
    assert_only_saving_fails(client, os.strerror(errno.ENOSPC))


def test_a_data_folder_that_cannot_be_made_is_named_and_recognition_goes_on(tmp_path):
    (tmp_path / "file").touch()
    assert_only_saving_fails(create_app(tmp_path / "file" / "data").test_client(), "cannot be written")


def test_an_unreachable_database_is_named_and_recognition_goes_on(data_dir, monkeypatch):
    monkeypatch.setenv("INKREAD_DATABASE_URL", f"postgresql://inkread:secret@127.0.0.1:{free_port()}/inkread")
    assert_only_saving_fails(create_app(data_dir).test_client(), "database")


def test_a_damaged_model_stops_start_up_by_name(data_dir):
    (data_dir / "models").mkdir(parents=True)
    shutil.copy(shipped("models") / "digit.json", data_dir / "models")
    (data_dir / "models/digit.onnx").write_bytes((shipped("models") / "digit.onnx").read_bytes()[:-9])
    with pytest.raises(BadModel, match=r"digit\.onnx"):
        create_app(data_dir)


def test_health_names_the_models(client):
    assert any(name.startswith("digit-") for name in client.get("/health").json["models"])


@pytest.mark.parametrize("route", ["/feedback.jsonl", "/codes/library.zip", "/traffic/violations.csv"])
def test_an_export_names_a_database_that_went_down(data_dir, monkeypatch, route):
    def refuse():
        raise OperationalError("", None, OSError("Connection refused"))

    data_dir.mkdir()
    monkeypatch.setenv("INKREAD_DATABASE_URL", f"sqlite:///{data_dir}/records")
    app = create_app(data_dir)
    assert app.test_client().get(route).status_code == 200
    monkeypatch.setattr(app.extensions["inkread"].database.engine, "connect", refuse)
    reply = app.test_client().get(route)
    assert (reply.status_code, reply.json["error"]["code"]) == (507, "storage_unavailable")


def test_stray_files_among_the_models_stop_neither_start_up_nor_health(data_dir):
    (data_dir / "models/folder.json").mkdir(parents=True)
    for name, content in {"notes.json": '{"a": 1}', "list.json": "[]", "torn.json": "{", "._digit.onnx": "Mac"}.items():
        (data_dir / "models" / name).write_text(content)
    client = create_app(data_dir).test_client()
    healthy = client.get("/health").json
    shutil.copy(shipped("models") / "digit.json", data_dir / "models/half-copied.json")
    (data_dir / "models/no-card.onnx").write_text("junk")
    assert client.get("/health").json == healthy and healthy["status"] == "ok"


def test_a_card_without_its_weights_stops_start_up_by_name(data_dir):
    (data_dir / "models").mkdir(parents=True)
    shutil.copy(shipped("models") / "digit.json", data_dir / "models")
    with pytest.raises(BadModel, match=r"digit\.onnx is missing"):
        create_app(data_dir)


def test_static_files_have_their_types_whatever_the_system_says(client, monkeypatch):
    monkeypatch.setattr("mimetypes.guess_type", lambda *_: ("text/plain", None))
    assert client.get("/static/js/api.js").mimetype == "text/javascript"
    assert client.get("/static/css/base.css").mimetype == "text/css"
    assert client.get("/static/js/gone.js").mimetype == "application/json"


@pytest.mark.parametrize(
    ("route", "body", "message"),
    [
        ("/traffic/violations", {"speed": "fast"}, "speed: must be a number."),
        ("/traffic/violations", {"speed": 900}, "speed: must be at most 500."),
        ("/traffic/violations", {"limit": 1.5}, "plate: is missing. limit: must be a whole number."),
        ("/traffic/violations", {"time": "soon", "plate": "A", "limit": 5}, "time: must be a date and time"),
        ("/traffic/violations/1/void", {"reason": " "}, "reason: must not be empty."),
        ("/traffic/violations/1/void", {"reason": "x" * 301}, "reason: is too long: the limit is 300 characters."),
        ("/sums", [], "body: must be a JSON object."),
        ("/recognize", {"stages": "some"}, "stages: must be true or false or must be 'input'."),
        ("/recognize", {"grid": 3}, "grid: must be text or must be a list."),
        ("/spreadsheet", {"cells": [{"row": -1}]}, "cells.0.row: must be at least 0."),
    ],
)
def test_a_bad_field_is_named_in_plain_words(client, route, body, message):
    assert message in client.post(route, json=body).json["error"]["message"]


def test_no_route_answers_in_the_words_of_a_validator(app, client):
    spec = client.get("/openapi.json").json
    names = {name for schema in spec["components"]["schemas"].values() for name in schema.get("properties", {})}
    messages = set()
    for path, operations in spec["paths"].items():
        for method, value in itertools.product(operations, ("x", -1.5, [[]])):
            fields = dict.fromkeys(names, value)
            for way in ("json", "data", "query_string") if isinstance(value, str) else ("json",):
                reply = client.open(re.sub(r"\{.*?\}", "1", path), method=method, **{way: fields})
                messages.add(reply.json["error"]["message"] if reply.status_code == 400 else "")
    assert len(messages) > 20
    assert [one for one in messages if re.search(r"should|required|Value error|instance|\[", one)] == []
