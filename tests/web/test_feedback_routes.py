import json

import pytest
from PIL import Image

from inkread.jobs.feedback import Tally, open_feedback
from inkread.pictures.decode import decode
from inkread.web.uploads import from_data_url
from web.handwriting import as_url, picture, saved

SEVEN = as_url(saved(picture("7")))
NO = {"image": SEVEN, "answer": "7", "correct": False}


def saved_records(data_dir):
    return [json.loads(line) for line in (data_dir / "feedback.jsonl").read_text().splitlines()]


def test_a_no_is_saved_returned_and_logged_without_its_image(client, data_dir, caplog):
    reply = client.post("/feedback", json=NO)
    assert reply.status_code == 201
    assert saved_records(data_dir) == [reply.json]
    assert list(reply.json) == ["version", "id", "time", "model", "mode", "answer", "truth", "image"]
    assert reply.json["model"] == client.post("/recognize", json={"image": SEVEN}).json["model"]
    assert reply.json["id"] in caplog.text and "base64" not in caplog.text


def test_a_yes_is_only_counted(client, data_dir):
    assert client.post("/feedback", json={**NO, "correct": True, "model": "m"}).status_code == 201
    assert not (data_dir / "feedback.jsonl").exists()
    assert open_feedback(data_dir).tallies() == {"m": Tally(yes=1)}


def test_the_truth_can_be_added_afterwards(client, data_dir):
    record = client.post("/feedback", json=NO).json
    assert client.patch(f"/feedback/{record['id']}", json={"truth": " 1 "}).json == {**record, "truth": "1"}
    assert saved_records(data_dir) == [{**record, "truth": "1"}]
    assert client.patch("/feedback/unknown", json={"truth": "1"}).status_code == 404


def test_the_saved_picture_has_no_position(client):
    exif = Image.Exif()
    exif[0x010F] = "a phone's maker"
    exif.get_ifd(0x8825).update({1: "N", 2: (48.0, 8.0, 1.0)})
    photo = as_url(saved(picture("7"), "JPEG", exif=exif))
    kept = from_data_url(client.post("/feedback", json={**NO, "image": photo}).json["image"])
    assert b"maker" not in kept and b"exif" not in kept.lower()


def test_only_the_region_that_was_read_is_kept(client):
    record = client.post("/feedback", json={**NO, "region": "40,40,120,150"}).json
    assert decode(from_data_url(record["image"])).size == (120, 150)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"image": "data:image/png;base64,AAAA"}, "valid image"),
        ({"image": ""}, "draw or upload"),
        ({"correct": "perhaps"}, "correct"),
        ({"answer": None}, "answer"),
        ({"truth": "1" * 20_000}, "truth"),
        ({"mode": "cursive"}, "mode"),
        ({"region": "9000,0,5,5"}, "region"),
    ],
)
def test_bad_feedback_is_refused_and_leaves_no_trace(client, data_dir, change, named):
    reply = client.post("/feedback", json={**NO, **change})
    assert reply.status_code == 400 and named in reply.json["error"]["message"]
    assert not data_dir.exists()


def test_a_mistake_sent_once_is_found_again_and_takes_the_later_truth(database_url, client):
    no = {"image": as_url(saved(picture("7"))), "answer": "1", "correct": False, "model": "m", "once": True}
    replies = [client.post("/feedback", json=no | more) for more in ({}, {"truth": "7"}, {}, {"answer": "2"})]
    assert [(reply.status_code, reply.json["truth"]) for reply in replies] == [
        (201, None),
        (200, "7"),
        (200, "7"),
        (201, None),
    ]
    listing = client.get("/feedback").json
    assert (listing["total"], listing["rates"][0]["no"]) == (2, 2)
