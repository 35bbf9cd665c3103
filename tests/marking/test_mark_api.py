import io
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from PIL import Image
from sqlalchemy import func, select

from inkread.jobs.feedback import open_feedback
from inkread.jobs.marking import classbook, markbook
from inkread.jobs.marking.sheets import marker
from inkread.jobs.marking.sheets.straighten import straighten
from inkread.jobs.marking.students.matching import match
from inkread.pictures.pages import read_page
from inkread.store.database import SQLITE_FILE
from inkread.store.schema import metadata
from inkread.web import create_app
from inkread.web.overload import RequestQueue
from marking_api import Teacher, file
from marking_sheets import ROSTER, saved, sheet_file, sheet_image

KEY = "25\n42\n36\n8\n64"
ADA = ("0427", "25", "48", "", "8", "64")


def test_marks_survive_a_restart_and_go_with_their_class(database, client, data_dir):
    teacher = Teacher(client, key=KEY)
    bad, good, again = teacher.upload(b"no picture", sheet_file(*ADA), sheet_file(*ADA))
    assert (bad["error"]["code"], good["repeated"], again["repeated"]) == ("invalid_image", False, True)
    sheet = f"/marking/sheets/{good['id']}"
    assert client.patch(f"{sheet}/answers/3", json={}).json["verdict"] == "wrong"
    assert client.patch(f"{sheet}/answers/2", json={"verdict": "right"}).json["text"] == "48"

    teacher.client = client = create_app(data_dir).test_client()
    assert (teacher.owners(), teacher.verdicts()) == (["0427"], ["rrwrr"])
    assert [student["name"] for student in teacher.marks()["missing"]] == ["=Bo", "Cy"]
    assert "0427,Ada,4,5,0,marked" in client.get(f"{teacher.url}/marks.csv").text
    assert client.get(f"{sheet}/picture").mimetype == "image/jpeg"

    assert client.delete(teacher.class_url).status_code == 204
    assert client.get(f"{sheet}/picture").status_code == 404
    with database.reading() as connection:
        for name in ("classes", "students", "assignments", "sheets", "answers", "pictures"):
            assert connection.scalar(select(func.count()).select_from(metadata.tables[name])) == 0


def test_a_correction_is_saved_as_feedback_once(database_url, client, data_dir):
    answer = f"{Teacher(client, key=KEY).sheet(*ADA)}/answers/2"

    def saved_after(text):
        assert client.patch(answer, json={"text": text}).status_code == 200
        return [(mistake.answer, mistake.truth) for mistake in open_feedback(data_dir).mistakes()]

    assert saved_after("48") == []
    assert saved_after("43") == [("48", "43")]
    assert saved_after("42") == [("48", "42")]
    assert client.patch(answer, json={"text": "4+"}).status_code == 400
    assert saved_after("48") == []


def test_uploads_at_once_store_a_sheet_once(database_url, app, client):
    teacher, data = Teacher(client, key=KEY), sheet_file(*ADA)
    with ThreadPoolExecutor(3) as pool:
        posts = [
            pool.submit(app.test_client().post, f"{teacher.url}/sheets", data={"sheets": file(data)}) for _ in "abc"
        ]
    assert sorted(post.result().json["sheets"][0]["repeated"] for post in posts) == [False, True, True]


def test_a_digit_is_read_between_two_pages_of_a_scan(app, client, monkeypatch):
    queue = app.extensions["request_queue"] = RequestQueue(working=1)
    teacher, digits, waiting = Teacher(client, key="25"), [], []

    def mark_page_of(*arguments):
        waiting.append(len(queue) - 1)
        if not digits:
            digits.append(pool.submit(app.test_client().post, "/recognize", data=sheet_file("7")))
            while len(queue) < 2 and not digits[0].done():
                time.sleep(0.005)
        return marker.mark_page_of(*arguments)

    monkeypatch.setattr(markbook, "mark_page_of", mark_page_of)
    scan = saved(sheet_image("0427", "25"), "TIFF", [sheet_image("2583", "25")])
    with ThreadPoolExecutor() as pool:
        teacher.upload(scan)
    assert (digits[0].result().json["text"], waiting) == ("7", [0, 0])
    assert [(sheet["page"], sheet["pages"]) for sheet in teacher.marks()["sheets"]] == [(1, 2), (2, 2)]

    assert [page["repeated"] for page in teacher.upload(scan)] == [True, True]
    assert len(waiting) == 2, "A stored page was marked again."


def test_a_roster_is_matched_while_others_can_write(client, data_dir, monkeypatch):
    teacher, locked = Teacher(client, key="25"), []
    teacher.sheet("0427", "25")

    def match_noting_the_lock(*arguments):
        with closing(sqlite3.connect(data_dir / SQLITE_FILE, timeout=0)) as other:
            try:
                other.execute("BEGIN IMMEDIATE")
                locked.append(False)
            except sqlite3.OperationalError:
                locked.append(True)
        return match(*arguments)

    monkeypatch.setattr(classbook, "match", match_noting_the_lock)
    client.put(f"{teacher.class_url}/roster", data={"roster": file(b"ID,Name\n427,Di")})
    assert (locked, teacher.owners()) == ([False], ["427"])


def test_two_sheets_for_one_student_wait_for_the_teacher(database_url, client):
    teacher = Teacher(client, key="25")
    first, second = teacher.sheet("0427", "25"), teacher.sheet("0427", "26")
    assert teacher.owners() == ["duplicate", "duplicate"]
    client.put(f"{first}/student", json={"id": "427"})
    assert teacher.owners() == ["0427", "duplicate"]
    client.put(f"{second}/student", json={"id": "0427"})
    assert teacher.owners() == ["duplicate", "0427"]
    assert client.put(f"{first}/student", json={"id": "9"}).status_code == 400
    client.delete(second)
    assert teacher.owners() == ["0427"]


def test_a_corrected_roster_or_key_reaches_the_marked_sheets(database_url, client):
    teacher = Teacher(client, b"ID,Name\n9,Di", key=KEY)
    teacher.sheet(*ADA)
    assert (teacher.owners(), teacher.verdicts()) == (["not_on_roster"], ["rwcrr"])
    client.put(f"{teacher.class_url}/roster", data={"roster": file(ROSTER)})
    client.put(f"{teacher.url}/key", json={"key": KEY.replace("42", "6*8")})
    assert (teacher.owners(), teacher.verdicts()) == (["0427"], ["rrcrr"])


def test_a_line_that_is_no_sum_can_be_removed(database_url, client):
    teacher = Teacher(client, roster=None)
    sheet = teacher.sheet("0427", "20+24=", "25+7=32", "6+3=8")
    assert (teacher.owners(), teacher.verdicts()) == (["0427"], ["crw"])
    client.delete(f"{sheet}/answers/1")
    assert client.patch(f"{sheet}/answers/2", json={"text": "6+2=8"}).json["expected"] == "8"
    assert teacher.verdicts() == ["rr"]


def test_a_stored_picture_has_no_metadata_and_goes_with_its_assignment(client):
    teacher, photo, exif = Teacher(client, key=KEY), io.BytesIO(), Image.Exif()
    exif[271] = "SecretPhone"
    sheet_image(*ADA).save(photo, "JPEG", exif=exif)
    picture = f"/marking/sheets/{teacher.upload(photo.getvalue())[0]['id']}/picture"
    assert b"SecretPhone" in photo.getvalue() and b"SecretPhone" not in client.get(picture).data
    client.delete(teacher.url)
    assert client.get(picture).status_code == 404


def test_a_worksheet_comes_with_its_key_and_a_box_for_each_digit_of_the_ids(client):
    teacher = Teacher(client, b"ID,Name\n123456,Di", worksheet={"operations": "*", "low": 7, "high": 7, "count": 2})
    assert client.get(f"{teacher.url}/key.txt").text == "7 * 7 = 49\n" * 2
    assert straighten(read_page(client.get(f"{teacher.url}/worksheet.pdf").data)).id_digits == 6


def test_the_quick_check_gives_one_verdict(client):
    replies = [
        client.post("/marking/quick", data={"image": file(sheet_file("42")), "expected": e}) for e in ("6*7", "57")
    ]
    assert [reply.json["verdict"] for reply in replies] == ["right", "wrong"]


@pytest.mark.parametrize(
    ("path", "body", "message"),
    [
        ("/marking/classes", {"data": {"name": " \0"}}, "name"),
        ("/marking/classes", {"data": {"name": "A", "roster": file(b"417")}}, "lists no names"),
        ("/marking/classes/nobody/assignments", {"json": {"name": "A"}}, "no such class"),
        ("/marking/classes/nobody/assignments", {"json": {"name": "A", "key": "1\nx"}}, "Line 2"),
        ("/marking/assignments/none/sheets", {"data": {}}, "sheets"),
    ],
)
def test_a_bad_request_names_its_cause(client, path, body, message):
    reply = client.post(path, **body)
    assert reply.status_code in (400, 404)
    assert message in reply.json["error"]["message"]
