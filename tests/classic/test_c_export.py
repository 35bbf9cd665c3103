"""The exported C is compiled with gcc, and must answer as ONNX Runtime does."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from inkread import Reader
from inkread.classic.read import as_picture, view_of
from inkread.classic.views import views_of
from inkread.cli import main
from inkread.handwriting.glyph.normalise import as_input
from inkread.jobs.learning.styles import load_styles
from inkread.networks.registry import softmax
from scripts import drawing

MNIST = Path(__file__).parents[3] / "shared/data/mnist"
STRICT = "-O3 -Wall -Wextra -pedantic -Werror"


def export(folder, *options):
    return CliRunner().invoke(main, ["export", "--format", "c", "--output", str(folder), *options])


def built(folder, *options, flags=STRICT):
    assert export(folder, *options).exit_code == 0
    subprocess.run(f"gcc -std=c99 {flags} *.c -lm", shell=True, cwd=folder, check=True)
    return folder / "a.out"


def both_answers(program, model, inks):
    """Labels and chances from C, then from ONNX Runtime."""
    network = Reader().registry.get(model)
    frames = np.array([as_picture(views_of(ink, view_of(network))[0]) for ink in inks])
    lines = subprocess.check_output([program, "-"], input=frames.tobytes()).decode().splitlines()
    labels, chances = np.array([line.split("\t") for line in lines]).T
    logits = np.concatenate([network.run(as_input(part)) for part in np.array_split(frames, 50)])
    wanted = softmax(logits / network.temperature)
    return labels, chances.astype(float), np.array(network.classes)[wanted.argmax(axis=1)], wanted.max(axis=1)


@pytest.fixture(scope="module")
def inks():
    return load_styles().invent(200, np.random.default_rng(7))[0]


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """Built with the documented command alone, and with the sanitisers watching its buffers."""
    folder = tmp_path_factory.mktemp("c")
    return built(folder, "--data-dir", str(folder), flags="-fsanitize=address,undefined -fno-sanitize-recover=all")


@pytest.mark.parametrize("model", ["digit", "lenet", "mlp"])
def test_c_gives_the_labels_and_chances_of_onnx_runtime(tmp_path, inks, model):
    labels, chances, wanted, wanted_chances = both_answers(built(tmp_path, "--model", model), model, inks)
    assert labels.tolist() == wanted.tolist()
    assert chances == pytest.approx(wanted_chances, abs=1e-4)


@pytest.mark.parametrize("model", ["digit", "lenet"])
def test_int8_answers_nearly_alike_and_frames_a_picture_itself(tmp_path, inks, model):
    program = built(tmp_path, "--model", model, "--int8")
    labels, chances, wanted, wanted_chances = both_answers(program, model, inks)
    assert np.mean(labels == wanted) >= 0.98
    assert 0 < np.abs(chances - wanted_chances).mean() < 0.01
    drawing("3", height=200, pen=8).convert("L").save(tmp_path / "three.pgm")
    assert subprocess.check_output([program, tmp_path / "three.pgm"]).startswith(b"3\t")


def test_the_library_needs_no_heap_and_only_expf_from_outside(plain, tmp_path):
    subprocess.run(["gcc", "-std=c99", "-c", *plain.parent.glob("inkread*.c")], cwd=tmp_path, check=True)
    symbols = subprocess.check_output(["nm", "-u", "-j", *tmp_path.glob("*.o")], text=True).split()
    assert {name for name in symbols if not name.startswith(("_", "/"))} == {"expf", "memset"}


@pytest.mark.parametrize("style", [{"height": 12}, {"height": 200, "pen": 5, "ground": "black", "colour": "white"}])
def test_the_example_reads_pictures_of_either_polarity(plain, tmp_path, style):
    read = ""
    for digit in "0123456789":
        drawing(digit, **style).convert("L").save(tmp_path / "digit.pgm")
        read += subprocess.check_output([plain, tmp_path / "digit.pgm"], text=True).partition("\t")[0]
    assert read == "0123456789"


def test_the_example_reads_its_own_drawing(plain):
    assert subprocess.check_output([plain]).startswith(b"7\t0.9")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG", "not a binary PGM"),
        (b"P5 99999999999999 2 255\n", "640 x 480 at most"),
        (b"P5 4 4 255\nab", "cut short"),
        (b"P5\n# blank\n2 2\n255\n\xff\xff\xff\xff", "no ink"),
    ],
)
def test_the_example_names_what_is_wrong_with_a_picture(plain, tmp_path, content, cause):
    (tmp_path / "bad.pgm").write_bytes(content)
    result = subprocess.run([plain, tmp_path / "bad.pgm"], capture_output=True, text=True, check=False)
    assert (result.returncode, cause in result.stderr) == (1, True)


def test_a_model_that_is_no_plain_network_or_a_folder_that_cannot_be_made_is_refused(tmp_path):
    (tmp_path / "file").touch()
    assert "cannot be written as C" in export(tmp_path / "out", "--model", "knn").output
    assert "Cannot write to" in export(tmp_path / "file" / "out").output
    assert not (tmp_path / "out").exists()


@pytest.mark.stress
@pytest.mark.skipif(not MNIST.exists(), reason="needs MNIST in ../shared/data")
def test_on_mnist_c_agrees_to_99_99_percent_and_int8_loses_at_most_a_tenth_of_a_point(tmp_path):
    from inkread_training.data import load_glyphs

    mnist = load_glyphs(MNIST, "test")
    labels, _, wanted, _ = both_answers(built(tmp_path), "digit", mnist.images)
    small = both_answers(built(tmp_path, "--int8"), "digit", mnist.images)[0]
    assert np.sum(labels != wanted) <= 1
    assert np.sum(wanted == mnist.labels) - np.sum(small == mnist.labels) <= 10
