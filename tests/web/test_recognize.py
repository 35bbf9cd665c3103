import io
import json

import numpy as np
import pillow_heif
import pytest
from PIL import Image

from inkread.pictures.decode import MAX_FILE_BYTES, decode
from inkread.web.pages._recognize import Reading
from inkread.web.uploads import from_data_url
from web.handwriting import as_url, picture, saved

SEVEN = picture("7", (200, 200), 70, 50)
PNG = saved(SEVEN)
GREY = np.asarray(SEVEN.convert("L"))
INVALID = {"code": "invalid_image", "message": "Please enter a valid image."}
EMPTY = {"code": "empty_image", "message": "Please draw or upload an image."}


def form(data, name="seven.png", **fields):
    return {"data": {"image": (io.BytesIO(data), name), **fields}}


def raw_json(text):
    return {"data": text, "content_type": "application/json"}


WAYS_IN = {
    "multipart": lambda: form(PNG),
    "wrong extension": lambda: form(PNG, "seven.pdf"),
    "data URL in a form": lambda: {"data": {"image": as_url(PNG)}, "content_type": "multipart/form-data"},
    "data URL in a plain form": lambda: {"data": {"image": as_url(PNG), "mode": "number"}},
    "raw": lambda: {"data": PNG, "content_type": "image/png"},
    "raw as curl sends it": lambda: {"data": PNG, "content_type": "application/x-www-form-urlencoded"},
    "data URL": lambda: {"json": {"image": as_url(PNG)}},
    "JSON as curl sends it": lambda: {
        "data": json.dumps({"image": as_url(PNG)}),
        "content_type": "application/x-www-form-urlencoded",
    },
    "bare base64": lambda: {"json": {"image": as_url(PNG).partition(",")[2].rstrip("=")}},
    "byte-order mark": lambda: raw_json(json.dumps({"image": as_url(PNG)}).encode("utf-8-sig")),
    "pixels": lambda: {"json": {"pixels": GREY.tolist()}},
    "pixels light on dark": lambda: {"json": {"pixels": (255 - GREY).tolist()}},
}


@pytest.mark.parametrize("way", WAYS_IN)
def test_every_way_in_gives_the_answer_and_stores_nothing(client, data_dir, way):
    reply = client.post("/recognize", **WAYS_IN[way]()).json
    assert (reply["text"], reply["mode"], reply["width"], reply["height"]) == ("7", "number", 200, 200)
    assert Reading.model_validate(reply).model_dump(exclude_unset=True) == reply
    assert not data_dir.exists()


def test_options_come_from_the_query_the_form_or_the_json(client):
    options = {"mode": "digit", "threshold": "1"}
    for request in (
        {"data": PNG, "query_string": options},
        form(PNG, **options, grid="", model=""),
        {"json": {"image": as_url(PNG), **options, "grid": None}, "query_string": {"mode": "text"}},
    ):
        reply = client.post("/recognize", **request).json
        assert (reply["text"], reply["mode"], reply["certain"]) == ("7", "digit", False)


def test_stages_gives_all_steps_or_the_inputs_alone(client):
    def names(stages):
        reply = client.post("/recognize", **form(PNG, stages=stages)).json
        return {stage["name"] for stage in reply.get("stages", [])}

    assert names("1") == {"grey", "smoothed", "thresholded", "components", "finder", "input"}
    assert names("input") == {"input"}
    assert names("false") == set()


def test_grid_and_region_reach_the_reader(client):
    sheet = saved(picture("7    3", (600, 200)))
    cells = client.post("/recognize", **form(sheet, grid="1x3")).json["cells"]
    assert [cell["text"] for cell in cells] == ["7", "", "3"]
    assert client.post("/recognize", **form(sheet, region="300,0,300,200")).json["text"] == "3"


def test_what_is_no_picture_is_invalid(client):
    for request in (
        form(b"%PDF-1.7"),
        form(b""),
        form(PNG[:200]),
        {"data": "some text"},
        {"json": {"image": "data:image/png;base64,é"}},
        {"json": {"image": "http://127.0.0.1/seven.png"}},
    ):
        reply = client.post("/recognize", **request)
        assert (reply.status_code, reply.json["error"]) == (400, INVALID)


def test_no_picture_and_no_ink_are_empty(client):
    for request in (
        {},
        raw_json(""),
        {"json": {}},
        {"json": {"image": ""}},
        {"json": {"pixels": []}},
        {"json": {"pixels": [[0] * 28] * 28}},
        {"data": {"mode": "digit"}},
        form(b"", ""),
        form(saved(picture(""))),
    ):
        reply = client.post("/recognize", **request)
        assert (reply.status_code, reply.json["error"]) == (400, EMPTY)


def test_a_bad_option_is_named(client):
    for name, values in {
        "mode": ["cursive", 3, ["digit"]],
        "threshold": ["high", 2, "nan", 10**400, True],
        "grid": ["6", "0x9", "9" * 5000, [1], {}],
        "region": ["1,2", "0,0,-1,5", [10**30] * 4],
        "model": ["../digit", "x" * 5000],
        "stages": ["perhaps"],
        "image": [7],
        "pixels": [[[1, 2], [3]], [1, 2], [[[1]]], [[256]], [[-1]], [[0.5]], [[True]], [["1"]], [[10**400]], "x"],
    }.items():
        for value in values:
            body = {name: value} if name == "pixels" else {"image": as_url(PNG), name: value}
            error = client.post("/recognize", json=body).json["error"]
            assert error["code"] == "invalid_request" and name in error["message"], (name, value)
            assert len(error["message"]) < 400


def test_hostile_json_is_refused(client):
    for text, status in {
        "[" * 50_000: 400,
        '{"pixels": ' + "[" * 5000 + "]" * 5000 + "}": 400,
        '{"threshold": NaN}': 400,
        '{"threshold": ' + "9" * 100_000 + "}": 400,
        '{"mode": "\\ud800"}': 400,
        '{"model": "a\\u0000"}': 400,
        "[1]": 400,
        '{"pixels": [' + "[]," * 300_000 + "[]]}": 413,
    }.items():
        assert client.post("/recognize", **raw_json(text)).status_code == status, text[:30]


@pytest.mark.parametrize("size", [MAX_FILE_BYTES + 1, MAX_FILE_BYTES * 2])
def test_a_file_past_the_limit_is_refused_with_the_limit(client, size):
    reply = client.post("/recognize", data=PNG.ljust(size))
    assert (reply.status_code, reply.json["error"]["code"]) == (413, "too_large")
    assert "50 MB" in reply.json["error"]["message"]


def test_preview_shows_what_browsers_cannot(client):
    heic = io.BytesIO()
    pillow_heif.from_pillow(SEVEN).save(heic)
    for data in (heic.getvalue(), saved(SEVEN, "TIFF")):
        shown = decode(from_data_url(client.post("/preview", data=data).json["image"]))
        assert np.abs(shown.grey - GREY.astype(int)).mean() < 3


def test_preview_is_upright_and_small_and_gives_the_original_size(client):
    exif = Image.Exif()
    exif[0x0112] = 6
    reply = client.post("/preview", data=saved(Image.new("L", (4000, 2000)), "JPEG", exif=exif)).json
    assert (reply["width"], reply["height"]) == (2000, 4000)
    assert decode(from_data_url(reply["image"])).size == (500, 1000)
