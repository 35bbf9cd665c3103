"""`inkread read`: formats, folders, bad files, resuming, and several processes."""

import csv
import io
import json
import socket
import subprocess
import sys

import pytest
from click.testing import CliRunner

from inkread.cli import main
from scripts import drawing


@pytest.fixture
def pile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pile/more").mkdir(parents=True)
    for name, text in {"a.png": "4", "b.JPG": "27\n5", "more/d.png": "9"}.items():
        drawing(text).save(tmp_path / "pile" / name)
    (tmp_path / "pile/c.png").write_text("no picture")
    (tmp_path / "pile/notes.txt").write_text("passed over")
    (tmp_path / "pile/._a.png").write_text("passed over")
    return tmp_path


def read(*arguments):
    return CliRunner().invoke(main, ["read", *arguments])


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


@pytest.mark.parametrize("format", ["text", "jsonl", "csv"])
def test_an_output_cut_anywhere_resumes_to_the_same_file(pile, format):
    output, arguments = pile / "out", ("pile", "--format", format, "--output", "out")
    read(*arguments)
    whole = output.read_bytes()
    for length in (0, 5, *range(14, len(whole), len(whole) // 9), len(whole)):
        output.write_bytes(whole[:length])
        assert read(*arguments).exit_code == 1  # The bad file counts, in whichever run it was met.
        assert output.read_bytes() == whole


def test_resuming_reads_only_what_is_missing(pile):
    read("pile/a.png", "--output", "out")
    drawing("8").save("pile/a.png")
    read("pile/a.png", "pile/more", "--output", "out")
    assert (pile / "out").read_text() == "pile/a.png\t4\npile/more/d.png\t9\n"


@pytest.mark.parametrize("format", ["text", "jsonl", "csv"])
@pytest.mark.parametrize("content", ["my thesis", "my thesis\n", "other.png\t5\n", '{"file": "other.png"}\n'])
def test_another_file_is_never_overwritten(pile, format, content):
    (pile / "out").write_text(content)
    result = read("pile", "--format", format, "--output", "out")
    assert "something other than this job's results" in result.stderr
    assert (pile / "out").read_text() == content


def test_two_processes_print_what_one_does(pile):
    assert read("pile", "--format", "jsonl", "--jobs", "2").stdout == read("pile", "--format", "jsonl").stdout


def test_reading_imports_neither_pytorch_nor_the_server(pile):
    command = [sys.executable, "-X", "importtime", "-m", "inkread", "read", "pile/a.png"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "onnxruntime" in imported
    assert not imported & {"torch", "flask", "sqlalchemy", "rich", "onnx", "pillow_heif", "skimage"}


def test_a_scheduler_that_does_not_answer_is_named(pile, monkeypatch):
    monkeypatch.setattr("inkread.jobs.batch.run._CONNECT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert f"No Dask scheduler answers at {address}" in read("pile", "--scheduler", address).stderr


def test_bench_prints_times_and_stages_for_given_files(pile):
    result = CliRunner().invoke(main, ["bench", "pile/a.png", "--no-peers"])
    assert result.exit_code == 0
    assert all(word in result.stdout for word in ("median ms", "95th ms", "inkread", "decode", "networks"))
