"""POST /sums and POST /spreadsheet."""

import io

import pytest
from openpyxl import load_workbook

from web.handwriting import picture, saved

SUMS = {
    "24+5=": "29",
    "2 + 2": "4",
    "24^2=": "576",
    "7^2=49": True,
    "9^9^9^9": None,
    "0,1+0.2=?": "0.3",
    "-7+4": "-3",
    "6×7": "42",
    "(1+1)/3": "2/3 ≈ 0.666667",
    "1,250+1": "1251 or 2.25",
    "5/0=": "undefined",
    "24+5=29": True,
    "24+5=28": False,
    "2+2=4=8/2": True,
    "1,000+1=1001": True,
    "3<5": True,
    "3>5": False,
    "17/5=3r2": True,
    "17/5=2r7": False,
    "1/0=0r1": False,
    "42": None,
    "-3=": None,
    "2+": None,
    "": None,
    "HELLO": None,
    "9**9**9": None,
    "(" * 500: None,
}


def test_each_line_gets_its_value_or_its_truth(client):
    lines = client.post("/sums", json={"text": "\n".join(SUMS)}).json["lines"]
    assert dict(zip(SUMS, (line["value"] or line["true"] for line in lines), strict=True)) == SUMS


def test_the_reply_of_recognize_becomes_a_spreadsheet_as_it_is(client):
    reply = client.post("/recognize?grid=2x2", data=saved(picture("42"))).json
    reply["cells"][3]["text"] = "=1+1"
    sheet = load_workbook(io.BytesIO(client.post("/spreadsheet", json=reply).data)).active
    assert list(sheet.values) == [(42, None), (None, "=1+1")]
    assert sheet["B2"].data_type == "s"
    assert client.post("/spreadsheet?format=csv", json=reply).data.decode("utf-8-sig") == "42,\r\n,'=1+1\r\n"


@pytest.mark.parametrize(
    ("cells", "status", "cause"),
    [
        ([], 400, "cells"),
        ([{"row": -1, "column": 0, "text": ""}], 400, "row"),
        ([{"row": 10**9, "column": 10**9, "text": ""}], 413, "20,000 cells"),
    ],
)
def test_a_table_that_cannot_be_written_is_refused_with_the_cause(client, cells, status, cause):
    reply = client.post("/spreadsheet", json={"cells": cells})
    assert reply.status_code == status
    assert cause in reply.json["error"]["message"]


@pytest.mark.parametrize(
    ("languages", "query", "row"),
    [
        ("", "", "Zoë,12.5"),
        ("*", "", "Zoë,12.5"),
        ("en-US,de;q=0.5", "", "Zoë,12.5"),
        ("es-MX", "", "Zoë,12.5"),
        ("de-DE,de;q=0.9,en;q=0.8", "", "Zoë;12,5"),
        ("fr-XX", "", "Zoë;12,5"),
        ("de-CH", "", "Zoë;12.5"),
        ("de", "&separator=comma", "Zoë,12.5"),
        ("en", "&separator=semicolon", "Zoë;12,5"),
    ],
)
def test_csv_is_written_for_the_excel_of_the_browsers_language(client, languages, query, row):
    cells = [{"row": 0, "column": column, "text": text} for column, text in enumerate(["Zoë", "12.5"])]
    reply = client.post(
        f"/spreadsheet?format=csv{query}", json={"cells": cells}, headers={"Accept-Language": languages}
    )
    assert reply.data.decode() == f"\ufeff{row}\r\n"


def test_the_largest_reply_of_recognize_becomes_a_spreadsheet(client):
    reply = client.post("/recognize?grid=1x1&mode=text", data=saved(picture("7"))).json
    reply["lines"] *= 5000
    reply["cells"] = [reply["cells"][0] | {"row": at // 100, "column": at % 100} for at in range(20_000)]
    assert len(client.post("/spreadsheet?format=csv", json=reply).data.splitlines()) == 200
    assert client.post("/sums", json=reply | {"text": "1+1"}).status_code == 413
