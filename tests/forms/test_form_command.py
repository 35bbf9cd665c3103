import csv
import json
import shutil

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from inkread.cli import main
from inkread.jobs.forms.form import FormReader
from sample_forms import PILE, filled, template_file


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    template_file(tmp_path)
    (tmp_path / "pile").mkdir()
    filled(PILE[2]).save("pile/a.jpg")
    return lambda *more: CliRunner().invoke(main, ["form", "template.json", "pile", *more])


def test_each_page_is_a_line_of_json_and_a_bad_one_stops_no_other(form, tmp_path):
    (tmp_path / "pile/0.jpg").write_text("no picture")
    done = form("--format", "jsonl", "--jobs", "2")
    bad, good = map(json.loads, done.stdout.splitlines())
    assert (done.exit_code, bad["error"]["code"]) == (1, "invalid_image")
    assert set(good) == {"file", "fields", "broken_rules"}
    assert tuple(value["text"] for value in good["fields"].values()) == PILE[2]
    assert set(good["fields"]["Total"]) == {"text", "confidence", "certain", "box"}
    assert (good["broken_rules"], good["fields"]["Total"]["certain"]) == (["Total = Cakes + Plants + Books"], False)


def test_a_second_run_reads_only_what_is_new_and_knows_a_copy_of_the_old(form, tmp_path, monkeypatch):
    assert form("--output", "out.csv").exit_code == 0
    shutil.copy("pile/a.jpg", "pile/b.jpg")
    pages, read = [], FormReader.read
    monkeypatch.setattr(FormReader, "read", lambda self, page, *rest: pages.append(page) or read(self, page, *rest))
    form("--output", "out.csv")
    first, second = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert (first["Stall"], second["problem"], len(pages)) == ("03965", "This is a second copy of pile/a.jpg.", 1)


def test_a_workbook_that_was_edited_is_left_alone(form):
    form("--output", "out.xlsx")
    book = load_workbook("out.xlsx")
    assert book.active["E2"].value == 54.2
    book.active["E2"] = 55.2
    book.save("out.xlsx")
    assert "was edited" in form("--output", "out.xlsx").output
    assert load_workbook("out.xlsx").active["E2"].value == 55.2
