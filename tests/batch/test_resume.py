"""`inkread read --output`, run again: the file ends up as a fresh run would write it, or is left alone."""

import pytest

from batch.command import read
from inkread import Reader
from inkread.jobs.batch.output import sole_writer
from inkread.store.models import install
from scans import tiff
from scripts import drawing


@pytest.fixture
def readings(monkeypatch):
    """Gains an item for each page that is read."""
    calls, original = [], Reader.read
    monkeypatch.setattr(Reader, "read", lambda *given, **options: (calls.append(1), original(*given, **options))[1])
    return calls


@pytest.mark.parametrize("format", ["text", "jsonl", "csv"])
def test_an_output_cut_anywhere_resumes_to_the_same_file(pile, scans, format):
    output, arguments = pile / "out", ("scans/b.tif", "pile", "--format", format, "--output", "out")
    read(*arguments)
    whole = output.read_bytes()
    for length in (0, 5, *range(14, len(whole), len(whole) // 9), len(whole)):
        output.write_bytes(whole[:length])
        assert read(*arguments).exit_code == 1  # The bad file counts, in whichever run it was met.
        assert output.read_bytes() == whole


@pytest.mark.parametrize("format", ["text", "jsonl", "csv"])
@pytest.mark.parametrize("content", ["my thesis", "my thesis\n", "other.png\t5\n", '{"file": "other.png"}\n'])
def test_another_file_is_never_overwritten(pile, format, content):
    (pile / "out").write_text(content)
    result = read("pile", "--format", format, "--output", "out")
    assert "something other than this job's results" in result.stderr
    assert (pile / "out").read_text() == content


def test_only_what_is_missing_is_read(pile, readings):
    read("pile/a.png", "--output", "out")
    read("pile/a.png", "pile/more", "--output", "out")
    assert ((pile / "out").read_text(), len(readings)) == ("pile/a.png\t4\npile/more/d.png\t9\n", 2)


@pytest.mark.parametrize("format", ["text", "jsonl", "csv"])
def test_replaced_mended_and_added_files_are_read_and_no_others(pile, readings, format):
    (pile / "pile/b.tif").write_bytes(tiff(drawing("3"), drawing("4"), drawing("5")))
    arguments = ("pile", "--format", format, "--output")
    read(*arguments, "out")
    for name, text in {"a.png": "8", "c.png": "2", "0.png": "7", "z.png": "6"}.items():
        drawing(text).save(pile / "pile" / name)
    (pile / "pile/b.tif").write_bytes(tiff(drawing("3"), drawing("9")))
    readings.clear()
    assert (read(*arguments, "out").exit_code, len(readings)) == (0, 6)
    assert (read(*arguments, "out").exit_code, len(readings)) == (0, 6)
    read(*arguments, "fresh")
    assert (pile / "out").read_bytes() == (pile / "fresh").read_bytes()


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (["--mode", "math"], "--mode number"),
        (["--threshold", "0.5"], "--threshold 0.9"),
        (["--grid", "2x1"], "no --grid"),
        (["--format", "csv"], "--format text"),
    ],
)
def test_other_options_are_refused_with_the_reason(pile, other, reason):
    read("pile/a.png", "--output", "out")
    result = read("pile/a.png", "--output", "out", *other)
    assert result.exit_code == 1 and f"read with {reason}." in result.stderr
    assert (pile / "out").read_text() == "pile/a.png\t4\n"


def test_after_the_output_is_deleted_any_options_will_do(pile):
    read("pile/a.png", "--output", "out")
    (pile / "out").unlink()
    assert read("pile/a.png", "--output", "out", "--mode", "digit").exit_code == 0


def test_a_result_whose_file_is_gone_is_named_and_kept(pile):
    read("pile", "--output", "out")
    before = (pile / "out").read_text()
    (pile / "pile/a.png").unlink()
    assert "such as one for pile/a.png" in read("pile", "--output", "out").stderr
    assert (pile / "out").read_text() == before


def test_another_model_reads_everything_again(pile, readings, data_dir):
    read("pile/a.png", "--output", "out")
    other = Reader().registry.get("softmax")
    install(data_dir / "models/mlp.onnx", other.weights, other.card)
    assert "models have changed" in read("pile/a.png", "--output", "out").stderr
    assert len(readings) == 2


def test_results_of_unknown_origin_are_set_aside_and_read_again(pile):
    (pile / "out").write_text("pile/a.png\t5\n")
    assert "earlier results are in out.old" in read("pile/a.png", "--output", "out").stderr
    assert [(pile / name).read_text() for name in ("out", "out.old")] == ["pile/a.png\t4\n", "pile/a.png\t5\n"]


def test_a_second_run_into_a_file_that_is_being_written_is_refused(pile):
    with sole_writer(pile / "out"):
        result = read("pile/a.png", "--output", "out")
    assert result.exit_code == 1 and "Another run is writing out" in result.stderr
    assert read("pile/a.png", "--output", "out").exit_code == 0


def test_a_picture_named_as_the_output_is_neither_overwritten_nor_quoted(pile):
    before = (pile / "pile/b.JPG").read_bytes()
    assert "this job's results. Move it" in read("pile/a.png", "--output", "pile/b.JPG").stderr
    assert (pile / "pile/b.JPG").read_bytes() == before
