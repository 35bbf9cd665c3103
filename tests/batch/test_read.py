"""`inkread read`: formats, folders, bad files, pages, and several processes."""

import csv
import io
import json
import socket
import subprocess
import sys

import pytest
from click.testing import CliRunner

from batch.command import read
from inkread.cli import main
from scans import THUMBNAIL, tiff
from scripts import drawing, saved


def test_one_file_prints_its_text_alone(pile):
    result = read("pile/b.JPG")
    assert (result.exit_code, result.stdout) == (0, "27\n5\n")


def test_one_bad_file_prints_the_reason(pile):
    result = read("pile/c.png")
    assert (result.exit_code, result.stderr) == (1, "Error: Please enter a valid image.\n")


def test_a_folder_is_read_in_order_past_a_bad_file(pile):
    result = read("./pile", "gone.png", "--format", "jsonl")
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(row["file"], row.get("text") or row["error"]["code"]) for row in rows] == [
        ("./pile/a.png", "4"),
        ("./pile/b.JPG", "27\n5"),
        ("./pile/c.png", "invalid_image"),
        ("./pile/more/d.png", "9"),
        ("gone.png", "invalid_request"),
    ]
    assert result.exit_code == 1


def test_a_file_name_stays_text_in_csv(pile):
    drawing("7").save("=1+1.png")
    (row,) = csv.DictReader(io.StringIO(read("=1+1.png", "--format", "csv").stdout))
    assert (row["file"], row["text"], row["certain"]) == ("'=1+1.png", "7", "true")


def test_an_unknown_model_is_one_error_and_not_one_for_each_file(pile):
    result = read("pile", "--model", "nope")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "model must be one of" in result.stderr


def test_two_processes_print_what_one_does(pile):
    assert read("pile", "--format", "jsonl", "--jobs", "2").stdout == read("pile", "--format", "jsonl").stdout


def test_reading_imports_neither_pytorch_nor_the_server(pile):
    command = [sys.executable, "-X", "importtime", "-m", "inkread", "read", "pile/a.png"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "onnxruntime" in imported
    assert not imported & {"torch", "flask", "sqlalchemy", "rich", "onnx", "pillow_heif", "skimage"}


def test_a_scheduler_that_does_not_answer_is_named(pile, monkeypatch):
    monkeypatch.setattr("inkread.jobs.batch.cluster._CONNECT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert f"No Dask scheduler answers at {address}" in read("pile", "--scheduler", address).stderr


def test_bench_prints_times_and_stages_for_given_files(pile):
    result = CliRunner().invoke(main, ["bench", "pile/a.png", "--no-peers"])
    assert result.exit_code == 0
    assert all(word in result.stdout for word in ("median ms", "95th ms", "inkread", "decode", "networks"))


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_each_page_of_a_pdf_or_tiff_in_a_folder_is_a_result(scans, jobs):
    result = read("scans", "--format", "jsonl", "--jobs", jobs)
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(row["file"], row.get("page"), row.get("text") or row["error"]["code"]) for row in rows] == [
        ("scans/a.pdf", 1, "27"),
        ("scans/a.pdf", 2, "54"),
        ("scans/b.tif", 1, "3"),
        ("scans/b.tif", 2, "empty_image"),
        ("scans/b.tif", 3, "8"),
        ("scans/late/c.jfif", None, "6"),
    ]
    assert "page" not in rows[-1]


def test_the_page_comes_after_the_other_fields(scans):
    assert read("scans/a.pdf").stdout == "scans/a.pdf\t27\t\tpage 1\nscans/a.pdf\t54\t\tpage 2\n"
    heading, first, _ = csv.reader(io.StringIO(read("scans/a.pdf", "--format", "csv").stdout))
    assert (heading, first[-1]) == (["file", "text", "confidence", "certain", "error", "page"], "1")


def test_a_tiff_with_a_thumbnail_is_one_picture(pile):
    (pile / "one.tif").write_bytes(tiff(drawing("3"), (drawing("3").reduce(4), THUMBNAIL)))
    assert read("one.tif").stdout == "3\n"


def test_read_and_mark_take_the_same_pages_and_pass_over_the_same_files(scans):
    for name in ("notes.txt", "late/film.mov"):
        (scans / name).write_text("no picture")
    for command in ("read", "mark"):
        result = CliRunner().invoke(main, [command, "scans", "--format", "jsonl"])
        assert [(row["file"][6:], row.get("page")) for row in map(json.loads, result.stdout.splitlines())] == [
            *(("a.pdf", page) for page in (1, 2)),
            *(("b.tif", page) for page in (1, 2, 3)),
            ("late/c.jfif", None),
        ]
        assert "Passed over 2 files" in result.stderr


def test_a_dash_is_standard_input(pile):
    assert read("-", input=saved(drawing("27"))).stdout == "27\n"
    assert read("-", input=b"").stderr == "Error: Please draw or upload an image.\n"
    for text in ("3", "8"):
        read("-", "pile/a.png", "--output", "out", input=saved(drawing(text)))
        assert (pile / "out").read_text() == f"-\t{text}\npile/a.png\t4\n"


def test_an_output_named_csv_stays_plain_text_and_says_what_to_add(pile):
    assert "add --format csv" in read("pile/a.png", "--output", "out.csv").stderr
    assert (pile / "out.csv").read_text() == "pile/a.png\t4\n"
    assert read("pile/a.png", "--output", "plain.csv", "--format", "text").stderr == ""


@pytest.mark.parametrize("group", [[], ["codes"]])
def test_no_line_of_the_help_is_cut_off(group):
    commands = CliRunner().invoke(main, [*group, "--help"], terminal_width=50).stdout.split("Commands:")[1]
    assert "export" in commands and "..." not in commands
