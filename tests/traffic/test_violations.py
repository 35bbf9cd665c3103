import csv
import io
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from PIL import Image

from inkread.jobs.traffic import filing, log
from inkread.store.database import Database
from inkread.store.traffic import violations
from inkread.web.uploads import from_data_url
from street import as_file, close_up, plate, round_sign, street

URL = "/traffic/violations"
FACTS = {
    "plate": "kxt-482",
    "limit": 50,
    "speed": 72,
    "unit": "km/h",
    "time": "2024-03-09T23:30-05:00",
    "place": "Elm St",
}


@pytest.fixture
def api(database_url, client):
    """On SQLite and on PostgreSQL."""
    return client


def file(client, **changes):
    return client.post(URL, json=FACTS | changes)


def found(client, query=""):
    return [violation["plate"] for violation in client.get(f"{URL}?{query}").json["violations"]]


def test_record_keeps_both_pictures_and_what_was_read_beside_what_was_confirmed(api):
    photos = {"plate_image": plate("KXT-432"), "sign_image": close_up(round_sign("50"))}
    reply = api.post(URL, data=FACTS | {name: (io.BytesIO(as_file(photo)), "a.png") for name, photo in photos.items()})
    record = api.get(f"{URL}/{reply.json['id']}").json
    assert reply.status_code == 201
    assert (record["plate"], record["read"]["plate"]["text"], record["read"]["sign"]["text"]) == (
        "KXT482",
        "KXT432",
        "50",
    )
    assert record["time"] == "2024-03-09T23:30:00-05:00"
    sizes = [Image.open(io.BytesIO(api.get(f"{URL}/1/pictures/{name}").data)).size for name in record["pictures"]]
    assert sizes == [photo.size for photo in photos.values()]


@pytest.mark.parametrize("speed", [50, 31.5])
def test_speed_within_the_limit_is_refused_with_the_reason(client, speed):
    reply = file(client, speed=speed)
    assert reply.status_code == 400
    assert f"{speed} km/h is within the limit of 50 km/h" in reply.json["error"]["message"]
    assert found(client) == []


def test_bad_fields_are_refused_by_name(client):
    bad = {
        "plate": ["--", "<b>", "A" * 13, 7],
        "limit": [4, 201, 10**30, "fast"],
        "speed": ["nan", "inf", 501, -1, []],
        "unit": ["knots", ""],
        "time": ["soon", "0001-01-01T00:00+14:00", "9999-12-31T23:59-12:00"],
        "place": [" ", "a\0b", "x" * 301],
        "request_id": ["a\0", "x" * 65],
        "plate_image": ["data:image/png;base64,AAAA"],
    }
    for field, value in ((field, value) for field, values in bad.items() for value in values):
        way = {"data": FACTS | {field: value}} if "\0" in str(value) else {"json": FACTS | {field: value}}
        reply = client.post(URL, **way)
        assert (reply.status_code, reply.json["error"]["message"].partition(":")[0]) == (400, field), value
    assert found(client) == []


def test_a_time_in_the_future_is_refused_but_a_clock_may_be_a_little_fast(client):
    for now in (datetime.now(UTC), datetime.now()):
        refused = file(client, time=(now + timedelta(minutes=30)).isoformat())
        assert refused.json["error"]["message"] == "time: must not be in the future."
        assert file(client, time=(now + timedelta(minutes=2)).isoformat()).status_code == 201


def test_every_time_on_a_notice_is_the_local_one(client, monkeypatch):
    for module in (filing, log):
        monkeypatch.setattr(module, "now", lambda: "2024-03-10T04:45:00+00:00")
    file(client)
    client.post(f"{URL}/1/void", json={"reason": "Wrong car"})
    shown = re.findall(r">([^<]+)</time>", client.get(f"{URL}/1/notice").text)
    assert shown == [f"2024-03-09 {time} (UTC-05:00)" for time in ("23:45", "23:45", "23:30")]


def test_retry_files_once_and_a_reused_id_with_other_details_is_a_conflict(api):
    replies = [file(api, request_id="a"), file(api, request_id="a"), file(api), file(api, request_id="a", speed=90)]
    assert [reply.status_code for reply in replies] == [201, 200, 200, 409]
    assert found(api) == ["KXT482"]


def test_taps_that_all_pass_the_first_check_still_file_once(database, reader, monkeypatch):
    gate = threading.Barrier(4)
    monkeypatch.setattr(filing, "now", lambda: str(gate.wait(20)))
    with ThreadPoolExecutor(4) as pool:
        results = list(
            pool.map(lambda _: filing.file_violation(database, reader, filing.Filing(**FACTS), {}), range(4))
        )
    assert sorted(is_new for _, is_new in results) == [False, False, False, True]
    assert len({violation.id for violation, _ in results}) == 1


def test_log_is_searched_by_plate_and_by_the_officers_own_date_and_paged(api):
    file(api)
    file(api, plate="BO 123", time="2024-03-10T00:10+09:00")
    assert found(api, "plate=b0-1") == found(api, "since=2024-03-10") == ["BO123"]
    assert found(api, "until=2024-03-09&plate=") == ["KXT482"]
    assert found(api, "plate=%25") == []
    assert found(api, f"before={api.get(f'{URL}?count=1').json['next']}") == ["KXT482"]


def test_voided_record_stays_as_filed_but_no_longer_counts(api):
    first, second = file(api, request_id="a").json, file(api, speed="80,5").json
    assert api.get("/traffic/offenders").json["offenders"] == [{"plate": "KXT482", "offences": 2, "last": "2024-03-09"}]
    reasons = (" ", "Wrong car", "Wrong car", "Other")
    assert [api.post(f"{URL}/1/void", json={"reason": why}).status_code for why in reasons] == [400, 200, 200, 409]
    voided = api.get(f"{URL}/1").json
    assert voided == first | {"void_reason": "Wrong car", "voided_at": voided["voided_at"]}
    assert second["speed"] == 80.5
    assert api.get("/traffic/offenders").json["offenders"] == []
    assert "Wrong car" in api.get(f"{URL}/1/notice").text
    assert [file(api, request_id=name).status_code for name in "ab"] == [200, 201]


def test_record_cannot_be_edited_or_deleted(client):
    file(client)
    assert {client.open(f"{URL}/1", method=method, json={}).status_code for method in ("PUT", "PATCH", "DELETE")} == {
        405
    }
    assert {client.get(f"{URL}/{path}").status_code for path in ("2", "2/notice", "1/pictures/plate")} == {404}


def test_place_stays_text_in_the_csv_and_on_the_notice(client, monkeypatch):
    monkeypatch.setattr(log, "_EXPORT_ROWS", 1)
    file(client, place='=1+1,"<script>" Straße')
    file(client, plate="ZZ9")
    rows = list(csv.DictReader(io.StringIO(client.get(f"{URL}.csv").data.decode("utf-8-sig"))))
    assert [(row["plate"], row["place"]) for row in rows] == [("ZZ9", "Elm St"), ("KXT482", '\'=1+1,"<script>" Straße')]
    assert "KXT" not in client.get(f"{URL}.csv?plate=ZZ").text
    assert "&lt;script&gt;" in client.get(f"{URL}/1/notice").text


def test_corrected_filing_after_a_void_is_filed_under_the_same_request_id(api):
    for number, speed in enumerate((72, 81, 90), 1):
        replies = [file(api, request_id="a", speed=speed) for _ in range(2)]
        assert [(reply.status_code, reply.json["id"]) for reply in replies] == [(201, number), (200, number)]
        assert file(api, request_id="a", speed=200).status_code == 409
        api.post(f"{URL}/{number}/void", json={"reason": "Mistyped"})
    late_retry = file(api, request_id="a", speed=72)
    assert (late_retry.status_code, late_retry.json["id"]) == (200, 1)


def test_another_photo_alone_is_a_correction(client):
    for shade in ("white", "grey"):
        photo = io.BytesIO(as_file(Image.new("RGB", (20, 20), shade)))
        reply = client.post(URL, data=FACTS | {"request_id": "a", "sign_image": (photo, "a.png")})
        assert reply.status_code == 201
        client.post(f"{URL}/{reply.json['id']}/void", json={"reason": "Wrong photo"})


def test_record_that_the_first_release_voided_can_be_corrected(api, database):
    file(api, request_id="a")
    api.post(f"{URL}/1/void", json={"reason": "Mistyped"})
    with database.writing() as connection:
        connection.execute(violations.update().values(fingerprint=None))
    assert [file(api, request_id="a", speed=speed).status_code for speed in (72, 81)] == [200, 201]


@pytest.mark.parametrize("limit", [140, 160])
def test_motorway_limits_can_be_filed(client, limit):
    assert file(client, limit=limit, speed=190).json["limit"] == limit


def test_repeat_offender_is_found_across_o_and_zero(api):
    assert [file(api, plate=spelling).json["offences"] for spelling in ("KO482", "K0482", "KD482")] == [1, 2, 1]
    assert api.get("/traffic/offenders").json["offenders"] == [{"plate": "KO482", "offences": 2, "last": "2024-03-09"}]


def test_notice_has_close_ups_of_plate_and_sign_even_of_a_record_without_boxes(client, data_dir, reader):
    photo = as_file(street((plate("KXT482"), (230, 330), 70), (round_sign("50"), (480, 60), 90)))
    read = client.post(
        URL, data=FACTS | {f"{name}_image": (io.BytesIO(photo), "a.png") for name in ("plate", "sign")}
    ).json["read"]

    def close_ups():
        found = re.findall(r'src="(data:[^"]+)" alt="The (\w+), close up"', client.get(f"{URL}/1/notice").text)
        return {name: Image.open(io.BytesIO(from_data_url(url))) for url, name in found}

    near = close_ups()
    assert {name: reader.read(image, name).text for name, image in near.items()} == {"plate": "KXT482", "sign": "50"}
    assert max(image.width for image in near.values()) < 200
    for seen in read.values():
        del seen["box"]
    with Database(data_dir).writing() as connection:
        connection.execute(violations.update().values(read=read))
    assert list(close_ups()) == ["plate", "sign"]
