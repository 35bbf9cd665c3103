"""inkread train --lines."""

from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from inkread import Reader
from inkread.cli import main
from inkread_training import own_lines
from inkread_training.own_lines import Adaptation, Check
from inkread_training.recipe import load_recipe
from scripts import drawing, strokes_of


def train(*arguments):
    return CliRunner().invoke(main, ["train", *map(str, arguments)], catch_exceptions=False)


def in_an_odd_hand(text):
    """Its writer makes a 5 as others make an E."""
    return drawing(strokes_of(text.replace("5", "E")), height=30, pen=2.5)


@pytest.fixture
def folder(tmp_path):
    rng, rows = np.random.default_rng(0), ["file\ttext"]
    for at in range(22):
        text = f"{rng.integers(1, 10)}5.{rng.integers(10)}"
        in_an_odd_hand(text).save(tmp_path / f"{at}.png")
        rows.append(f"{at}.png\t{text.replace('.', '')}")
    (tmp_path / "labels.tsv").write_text("\n".join([*rows, "0.png\t12 | 34"]))
    return tmp_path


def test_a_hand_is_learnt_from_labels_without_points_and_can_be_rolled_back(folder, data_dir, monkeypatch):
    recipe = load_recipe("own-lines")
    quick = replace(recipe, batch=1, rate=0.0004, settings=recipe.settings | {"validation_lines": 8})
    monkeypatch.setattr(own_lines, "load_recipe", lambda name: quick)
    monkeypatch.setattr(own_lines, "_MOST_FORGOTTEN", 0.25)  # Two of so few.
    picture, reader = in_an_odd_hand("75.3"), Reader(data_dir)
    before = reader.read(picture)
    result = train("--lines", folder, "--steps", 40)
    assert "Your pictures, held out: " in result.stdout, result.stderr
    assert "Left out 0.png: Its label has several lines." in result.stderr
    assert before.text != reader.read(picture).text == "75.3"
    assert "The line model is now line-" in train("--rollback").stdout
    assert reader.read(picture) == before


@pytest.mark.parametrize(
    ("own", "ordinary", "adopted"),
    [((14, 19), (130, 128), True), ((14, 14), (130, 135), False), ((14, 19), (130, 120), False)],
)
def test_a_model_is_adopted_only_if_it_is_better_and_has_not_forgotten(own, ordinary, adopted):
    assert Adaptation(Check(20, *own), Check(150, *ordinary)).adopted == adopted


def test_too_few_pictures_are_refused_with_what_was_wrong(folder, data_dir):
    (folder / "1.png").write_text("no picture")
    (folder / "labels.tsv").write_text("file\ttext\n0.png\t15\n1.png\t25\n")
    result = train("--lines", folder)
    assert result.exit_code != 0
    assert "Learning needs 20 pictures" in result.stderr
    assert "1.png: Please enter a valid image." in result.stderr
    assert not (data_dir / "models").exists()
