import gzip
import struct
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
from click.testing import CliRunner

from inkread import Reader
from inkread.classic.views import block_counts
from inkread.cli import main
from inkread.jobs.learning.styles import load_styles
from inkread_training.export import export_run
from inkread_training.recipe import load_recipe
from inkread_training.reproduce.knn import Neighbourhood, count_right, neighbourhoods
from inkread_training.reproduce.lab import Lab
from inkread_training.styles import fit_styles
from inkread_training.train import train
from scripts import drawing

SHARED = Path(__file__).parents[3] / "shared/data"


@pytest.fixture(scope="module")
def sets(tmp_path_factory):
    """Small stand-ins for the three data sets, from invented digits."""
    folder = tmp_path_factory.mktemp("sets")
    glyphs, labels = load_styles().invent(420, np.random.default_rng(3))
    glyphs, labels = glyphs[labels != ""][:400], labels[labels != ""][:400]
    for name in ("mnist", "optdigits", "chars74k"):
        (folder / name).mkdir()
    for half, stem, rows in ((1, "train", slice(300)), (2, "t10k", slice(300, None))):
        for part, array in (("images-idx3", glyphs[rows]), ("labels-idx1", labels[rows].astype(np.uint8))):
            header = struct.pack(f">HBB{array.ndim}I", 0, 8, array.ndim, *array.shape)
            (folder / "mnist" / f"{stem}-{part}-ubyte.gz").write_bytes(gzip.compress(header + array.tobytes()))
        counts = np.column_stack([[block_counts(ink).ravel() for ink in glyphs[rows]], labels[rows].astype(int)])
        np.savetxt(folder / "optdigits" / f"half{half}.csv", counts, "%d", ",")
    split = np.repeat(["train", "test"], [100, 20])
    np.savez(folder / "chars74k/data.npz", x=glyphs[:120], y=labels[:120], split=split, writer=split)
    return folder


def test_reproduce_prints_and_plots_every_table_beside_the_published_figures(sets, tmp_path):
    result = CliRunner().invoke(main, ["reproduce", "--data", str(sets), "--output", str(tmp_path), "--quick"])
    assert result.exit_code == 0, result.output
    names = ["best", "components", "knn", "lenet", "mnist", "sigmoid", "splits"]
    assert sorted(path.stem for path in tmp_path.glob("*.md")) == names
    assert all(cv2.imread(str(tmp_path / f"{name}.png")).std() > 5 for name in names)
    assert all(published in result.output for published in ("2755", "1114", "93.13", "59.11", "66.33", "88.00"))
    ours = next(line for line in result.output.splitlines() if "w=3, ours" in line)
    assert all(80 <= int(cell) <= 100 for cell in ours.split("|")[2:-1])


def test_reproduce_names_a_missing_or_broken_set(tmp_path):
    arguments = ["reproduce", "--data", str(tmp_path), "--output", str(tmp_path)]
    assert "There is no" in CliRunner().invoke(main, arguments).output
    (tmp_path / "optdigits").mkdir()
    (tmp_path / "optdigits/half1.csv").write_text("1,2,3\n")
    assert "must hold 64 counts and a label" in CliRunner().invoke(main, arguments).output


def test_a_majority_that_differs_from_the_nearest_is_weighed_against_it():
    near = Neighbourhood(np.array([1, 7, 7, 7, 1]), 1 / np.array([1, 2, 2.1, 2.2, 9]))
    assert [near.vote(k, w) for k, w in ((1, 3), (4, 1), (4, 2), (4, 3))] == [1, 1, 1, 7]


@pytest.mark.skipif(not (SHARED / "optdigits").exists(), reason="needs optdigits in ../shared/data")
def test_nearest_neighbour_gives_the_published_count(tmp_path):
    known, test = map(Lab(SHARED, tmp_path).optdigits, (1, 2))
    assert count_right(neighbourhoods(known, test), test, k=1, w=3) == 2755


def test_knn_learns_prototypes_on_the_one_loop_and_is_served_from_its_export(sets, tmp_path):
    recipe = load_recipe("knn")
    recipe = replace(recipe, name="own", steps=60, settings={**recipe.settings, "pool": 600, "hidden": 3})
    train(recipe, sets / "mnist", tmp_path / "run")
    export_run(tmp_path / "run", tmp_path / "models")
    assert [Reader(tmp_path).read(drawing(digit), model="own").text for digit in "036"] == list("036")


def test_styles_keep_only_what_many_pictures_share(tmp_path):
    pictures = np.random.default_rng(0).random((75, 784), np.float32) * 0.2
    pictures[:, :100] += 0.8
    fit_styles(pictures, np.repeat(["1", "2"], [70, 5])).save(tmp_path / "styles.npz")
    glyphs, labels = load_styles(tmp_path / "styles.npz").invent(20, np.random.default_rng(0))
    assert set(labels) == {"1"}
    assert glyphs.reshape(20, -1)[:, :100].mean() > 200 > 30 > glyphs.reshape(20, -1)[:, 100:].mean()
