import io
import sys
import time
import zipfile

import pytest
import sqlalchemy as sa
from openpyxl import load_workbook

from forms_api import add, check, file, new_pile
from inkread.jobs.forms import learning, piles
from inkread.jobs.forms.template import load_template
from inkread.store import forms
from inkread.store.pictures import pictures
from inkread.web import create_app
from sample_forms import FIELDS, PILE, filled, template_file
from scripts import saved


def test_a_pile_is_read_corrected_kept_over_a_restart_and_deleted(database, tmp_path, data_dir):
    client = create_app(data_dir).test_client()
    template, pile = new_pile(client, tmp_path)
    picture = saved(filled(PILE[5]))
    page, copy, broken = add(client, pile, picture, picture, b"no picture")
    assert [copy["error"]["code"], broken["error"]["code"]] == ["second_copy", "invalid_image"]
    assert not page["fields"]["Total"]["certain"]
    assert client.get(f"/forms/pages/{page['id']}/crop?field=Cakes").mimetype == "image/jpeg"
    assert check(client, page, "Float returned", "maybe").status_code == 400
    corrected = check(client, page, "Cakes", "27.50").json
    assert (corrected["broken_rules"], corrected["fields"]["Total"]["certain"]) == ([], True)

    client = create_app(data_dir).test_client()
    book = load_workbook(io.BytesIO(client.get(f"{pile}/table.xlsx").data))
    assert (book.active["B2"].value, book.active["E2"].value, book["Set aside"].max_row) == ("05802", 27.5, 3)
    assert client.get(f"{pile}/table.csv").text.splitlines()[1].startswith("a.png,05802,OMAR,2026-06-14,27.50,")
    with zipfile.ZipFile(io.BytesIO(client.get(f"{pile}/lines.zip").data)) as folder:
        assert folder.read("lines/labels.tsv") == b"file\ttext\n00001.png\t27.50\n"
        assert folder.read("lines/00001.png").startswith(b"\x89PNG")
    assert check(client, page, "Cakes", None).json["fields"]["Cakes"]["text"] == "2750"

    assert client.delete(template).status_code == 204
    with database.reading() as connection:
        tables = (forms.templates, forms.piles, forms.pages, forms.values, pictures)
        assert [connection.scalar(sa.select(sa.func.count()).select_from(table)) for table in tables] == [0] * 5


def test_a_change_of_fields_keeps_what_was_checked(client, tmp_path):
    template, pile = new_pile(client, tmp_path)
    (page,) = add(client, pile, saved(filled(PILE[0])))
    check(client, page, "Cakes", "1.00")
    swapped = {"Cakes": "Plants", "Plants": "Cakes"}
    fields = [{**field, "name": swapped.get(field["name"], field["name"])} for field in FIELDS]
    client.patch(template, json={"fields": fields})
    (page,) = client.get(pile).json["pages"]
    assert (page["fields"]["Plants"]["text"], page["fields"]["Cakes"]["text"], page["stale"]) == (
        "1.00",
        "18.00",
        False,
    )

    fields[0] = {"name": "Stall", "box": [360, 190, 192, 70]}
    client.patch(template, json={"fields": fields})
    (page,) = client.get(pile).json["pages"]
    assert (page["stale"], page["fields"]["Stall"]["certain"]) == (True, False)
    page = client.post(f"/forms/pages/{page['id']}/reading").json
    assert (page["fields"]["Stall"]["text"], page["fields"]["Plants"]["text"], page["stale"]) == ("004", "1.00", False)


def test_a_template_downloads_as_the_file_that_the_command_takes(client, tmp_path):
    template, _ = new_pile(client, tmp_path)
    refused = client.patch(template, json={"fields": [{"name": "Age", "box": [0, 0, 9, 9], "pattern": "x"}]})
    assert (refused.status_code, "'Age'" in refused.json["error"]["message"]) == (400, True)
    (tmp_path / "downloaded.json").write_bytes(client.get(f"{template}/template.json").data)
    assert load_template(tmp_path / "downloaded.json").to_dict() == load_template(tmp_path / "template.json").to_dict()


def test_an_uploaded_template_cannot_name_a_file_on_the_server(client, tmp_path):
    path = template_file(tmp_path)
    named = path.read_text().replace("form.png", str(tmp_path / "form.png")).encode()
    assert (
        "Choose both files" in client.post("/forms/templates", data={"template": file(named)}).json["error"]["message"]
    )


def test_a_full_pile_says_so(client, tmp_path, monkeypatch):
    monkeypatch.setattr(piles, "MAX_PILE_PAGES", 1)
    _, pile = new_pile(client, tmp_path)
    add(client, pile, b"one")
    assert client.post(f"{pile}/pages", data={"pages": file(b"two")}).status_code == 413


@pytest.mark.parametrize("adopts", [True, False])
def test_a_pile_is_to_be_read_again_if_learning_changed_the_network(client, tmp_path, monkeypatch, adopts):
    script = """import sys, pathlib
_, _, lines, _, data = sys.argv
print((pathlib.Path(lines) / "labels.tsv").read_text().split()[-1])"""
    script += '\n(models := pathlib.Path(data, "models")).mkdir(); (models / "line.onnx").write_text("x")' * adopts
    monkeypatch.setattr(learning, "TRAIN", (sys.executable, "-c", script))
    _, pile = new_pile(client, tmp_path)
    assert "checked" in client.post(f"{pile}/learning").json["error"]["message"]
    (page,) = add(client, pile, saved(filled(("417", *[""] * 7))))
    check(client, page, "Stall", "477")
    assert client.post(f"{pile}/learning").status_code == 202
    while (status := client.get(f"{pile}/learning").json)["state"] == "running":
        time.sleep(0.02)
    assert (status, client.get(pile).json["pages"][0]["stale"]) == ({"state": "done", "message": "477"}, adopts)
