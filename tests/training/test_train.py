"""The loop, the exporter and the evaluation, on a tiny set that the test makes."""

import gzip
import json
import multiprocessing
import struct
import sys
from dataclasses import replace

import numpy as np
import onnx
import pytest
import torch
from click.testing import CliRunner
from PIL import Image

from inkread import InvalidRequest, Reader
from inkread.cli import main
from inkread.errors import BadModel
from inkread.handwriting.recognise.alphabet import LINE_CLASSES
from inkread.handwriting.recognise.words import encoded
from inkread.networks.registry import load_network
from inkread.paths import shipped
from inkread.pictures.decode import encode
from inkread_training.data import load_glyphs
from inkread_training.export import check_agreement, export_network, export_run
from inkread_training.int8 import float_weights
from inkread_training.networks import LineNetwork
from inkread_training.parent import inherit
from inkread_training.real_lines import load_lines
from inkread_training.recipe import Recipe, load_recipe
from inkread_training.task import build_task
from inkread_training.train import load_checkpoint, train
from scripts import drawing, ink_of

RECIPE = """
task = "glyph"
steps = 70
batch = 24
rate = 0.01
[settings]
characters = "047"
others = "X"
width = 8
sets = {}
"""


def write_idx(path, array):
    path.write_bytes(gzip.compress(struct.pack(f">HBB{array.ndim}I", 0, 8, array.ndim, *array.shape) + array.tobytes()))


@pytest.fixture(scope="module")
def idx_set(tmp_path_factory):
    folder, labels = tmp_path_factory.mktemp("idx"), np.array([0, 4, 7] * 12, np.uint8)
    inks = {digit: Image.fromarray(ink_of(str(digit), margin=0.2)).resize((28, 28)) for digit in (0, 4, 7)}
    for stem in ("train", "t10k"):
        write_idx(folder / f"{stem}-images-idx3-ubyte.gz", np.array([inks[label] for label in labels]))
        write_idx(folder / f"{stem}-labels-idx1-ubyte.gz", labels)
    return folder


@pytest.fixture(scope="module")
def smoke(tmp_path_factory, idx_set):
    """A folder with a recipe, its run, and the exported model under models/."""
    folder = tmp_path_factory.mktemp("smoke")
    (folder / "smoke.toml").write_text(RECIPE)
    for arguments in (
        ["train", folder / "smoke.toml", "--data", idx_set, "--run", folder / "run"],
        ["export", "--run", folder / "run", "--output", folder / "models"],
    ):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == 0, result.output
    return folder


def test_a_trained_and_exported_model_is_served_by_its_name(smoke):
    readings = [Reader(smoke).read(drawing(digit), "digit", model="smoke") for digit in "047"]
    assert [reading.text for reading in readings] == list("047")
    assert readings[0].model.startswith("smoke-")


def test_the_card_tells_what_the_model_is_and_nothing_of_this_machine(smoke):
    card = json.loads((smoke / "models/smoke.json").read_text())
    assert card.keys() >= {"version", "classes", "input", "data", "recipe", "figures", "sha256"}
    assert (card["classes"], card["recipe"]["steps_done"]) == (["0", "4", "7", ""], 70)
    assert b".py" not in (smoke / "models/smoke.onnx").read_bytes()


def test_an_export_that_answers_otherwise_fails(smoke, idx_set):
    checkpoint = load_checkpoint(smoke / "run")
    network = build_task(Recipe(**checkpoint["recipe"]), idx_set).network.eval()
    network.load_state_dict(checkpoint["weights"])
    weights = (smoke / "models/smoke.onnx").read_bytes()
    check_agreement(network, weights, checkpoint["example"])
    network.head.bias.data[0] += 0.1
    with pytest.raises(BadModel, match="differ from PyTorch's"):
        check_agreement(network, weights, checkpoint["example"])


@pytest.mark.skipif(sys.platform != "linux", reason="--workers needs Linux")
def test_a_worker_makes_the_same_batches_also_where_python_does_not_fork_by_default(smoke, idx_set, tmp_path):
    recipe, default = replace(load_recipe(str(smoke / "smoke.toml")), steps=2), multiprocessing.get_start_method()
    train(recipe, idx_set, tmp_path / "alone")
    multiprocessing.set_start_method("forkserver", force=True)
    try:
        train(recipe, idx_set, tmp_path / "helped", workers=1)
    finally:
        multiprocessing.set_start_method(default, force=True)
    torch.testing.assert_close(*(load_checkpoint(tmp_path / run)["weights"] for run in ("alone", "helped")))


def test_a_resumed_run_ends_with_the_weights_of_an_unbroken_one(smoke, idx_set, tmp_path):
    recipe = replace(load_recipe(str(smoke / "smoke.toml")), steps=4)
    train(recipe, idx_set, tmp_path / "whole")
    train(recipe, idx_set, tmp_path / "broken", minutes=1e-9)
    assert load_checkpoint(tmp_path / "broken")["step"] == 1
    train(recipe, idx_set, tmp_path / "broken")
    whole, broken = (load_checkpoint(tmp_path / name)["weights"] for name in ("whole", "broken"))
    assert all(torch.equal(whole[name], broken[name]) for name in whole)


def test_a_run_is_not_resumed_with_another_recipe(smoke, idx_set):
    with pytest.raises(InvalidRequest, match="another rate"):
        train(replace(load_recipe(str(smoke / "smoke.toml")), rate=0.5), idx_set, smoke / "run")


def assert_has_learnt(recipe, data, run):
    """On one and the same batch, since the loss of batches so small varies more than it falls."""
    task = build_task(recipe, data)
    batch = task.batch(np.random.default_rng(0))
    before = task.loss(task.network, batch).item()
    task.network.load_state_dict(load_checkpoint(run)["weights"])
    assert task.loss(task.network, batch).item() < before


def test_the_line_network_learns_from_synthetic_lines(idx_set, tmp_path):
    recipe = load_recipe("line")
    recipe = replace(recipe, steps=12, batch=1, settings={**recipe.settings, "validation_lines": 2})
    card = train(recipe, idx_set, tmp_path)
    assert_has_learnt(recipe, idx_set, tmp_path)
    assert card["figures"].keys() == {"drawings"}
    assert json.loads((tmp_path / "validation.jsonl").read_text())["figures"] == card["figures"]


def test_a_line_network_in_8_bits_answers_alike_and_can_begin_a_run(tmp_path):
    torch.manual_seed(0)
    classes, example = list("_0123"), torch.rand(2, 1, 32, 64)
    network, child = (LineNetwork(len(classes), (1,), 16).eval() for _ in range(2))
    torch.nn.init.normal_(network.classify.weight, std=5)
    card = {"kind": "line", "classes": classes, "input": {"shape": [None, 1, 32, None]}}
    small = load_network(export_network(network, example, card, tmp_path / "line.onnx", int8=True))
    inherit(child, small, example)
    wanted = network(example).detach().numpy()
    assert len(small.weights) < 2 * sum(weight.numel() for weight in network.parameters())
    for got in (small.run(example.numpy()), child(example).detach().numpy()):
        assert got == pytest.approx(wanted, abs=0.05 * float(np.abs(wanted).max()))


def test_only_a_line_network_is_exported_in_8_bits(smoke, tmp_path):
    with pytest.raises(InvalidRequest, match="only a line network"):
        export_run(smoke / "run", tmp_path, int8=True)


@pytest.mark.parametrize("name", ["digit"])
def test_a_run_begins_where_a_shipped_model_stands(name, idx_set):
    parent, task = load_network(shipped("models") / f"{name}.onnx"), build_task(load_recipe(name), idx_set)
    channels, rows, columns = (side or 64 for side in parent.card["input"]["shape"][1:])
    example = torch.rand(4, channels, rows, columns, generator=torch.Generator().manual_seed(0))
    inherit(task.network, parent, example)
    assert task.network(example).detach().numpy() == pytest.approx(parent.run(example.numpy()), abs=0.01)


def test_a_card_names_its_parent_and_counts_its_steps(smoke, idx_set, tmp_path):
    recipe = replace(load_recipe(str(smoke / "smoke.toml")), steps=2)
    parent = load_network(smoke / "models/smoke.onnx")
    train(recipe, idx_set, tmp_path / "child", start_from=parent.path, minutes=1e-9)
    assert train(recipe, idx_set, tmp_path / "child")["parent"] == {"name": parent.label, "steps": 70}
    assert train(recipe, idx_set, tmp_path / "next", start_from=tmp_path / "child")["parent"]["steps"] == 72


def test_a_run_is_exported_as_the_mean_of_itself_and_its_parent(smoke, idx_set, tmp_path):
    parent, run = smoke / "models/smoke.onnx", tmp_path / "child"
    train(replace(load_recipe(str(smoke / "smoke.toml")), steps=3), idx_set, run, start_from=parent)

    def exported(*options):
        return CliRunner().invoke(main, ["export", "--output", str(tmp_path), *map(str, options)])

    assert exported("--run", run, "--average-with", parent).exit_code == 0
    mean = load_network(tmp_path / "smoke.onnx")
    assert (mean.card["averaged_with"], mean.card["recipe"]["steps_done"]) == ([load_network(parent).label], 3)
    one, other = (load_checkpoint(each)["weights"]["head.weight"].numpy() for each in (smoke / "run", run))
    assert one != pytest.approx(other, abs=1e-4)
    stored = float_weights(onnx.load_from_string(mean.weights).graph)
    assert stored["head.weight"][1] == pytest.approx((one + other) / 2, abs=1e-6)
    stranger = shipped("models") / "digit.onnx"
    assert "digit.onnx cannot be averaged" in exported("--run", run, "--average-with", stranger).output
    assert "needs a --run" in exported("--model", "letter-of-mine", "--average-with", parent).output


def test_a_class_that_an_ancestor_lacks_keeps_its_weights_in_their_mean(tmp_path):
    example = torch.rand(2, 1, 32, 64, generator=torch.Generator().manual_seed(0))
    newer, older, mean = (LineNetwork(count, (1,), 8) for count in (4, 3, 4))
    exports = []
    for network in (newer, older):
        classes = LINE_CLASSES[: len(network.classify.bias)]
        card = {"kind": "line", "classes": classes, "input": {"shape": [None, 1, 32, None]}}
        exports.append(load_network(export_network(network, example, card, tmp_path / f"{len(classes)}.onnx")))
    inherit(mean, exports[0], example, exports[1:])
    own, other, got = (network.classify.bias.detach().numpy() for network in (newer, older, mean))
    assert got == pytest.approx([*(own[:3] + other) / 2, own[3]])


def test_the_words_network_learns_without_any_set(tmp_path):
    recipe = load_recipe("words")
    recipe = replace(recipe, steps=25, settings=recipe.settings | {"drawn_for_each_country": 5})
    card = train(recipe, tmp_path, tmp_path / "run")
    assert "more-names" not in card["data"]
    assert card["figures"]["world-names"]["loss"] < np.log(27) - 0.3
    network = load_network(export_run(tmp_path / "run", tmp_path))
    assert network.run(encoded(["ANNA", "JO", "ELISABETH"])[0]).shape == (3, 10, 27)


def test_real_lines_are_held_out_by_writer(tmp_path):
    file = np.frombuffer(encode(ink_of("7")), np.uint8)
    writers = [f"clerk {number}" for number in range(60)] * 3
    packed = {"jpeg": np.tile(file, 180), "ends": len(file) * np.arange(1, 181), "writer": writers}
    np.savez(tmp_path / "lines.npz", **packed, text=["7"] * 180, split=["train"] * 180)
    held, learnt = ({line.writer for line in load_lines(tmp_path) if line.held_out == way} for way in (True, False))
    assert held
    assert not held & learnt


def test_the_finder_learns_from_composed_pages(idx_set, tmp_path):
    recipe = load_recipe("finder")
    recipe = replace(recipe, steps=8, batch=1, settings={**recipe.settings, "validation_batches": 1})
    card = train(recipe, idx_set, tmp_path)
    assert_has_learnt(recipe, idx_set, tmp_path)
    assert "core" in card["figures"]


def test_a_line_run_of_the_first_release_is_exported_served_and_kept(idx_set, tmp_path):
    classes = LINE_CLASSES[: LINE_CLASSES.index("?") + 1]
    network = LineNetwork(len(classes))
    network.classify.bias.data[classes.index("7")] = 30
    old = {"name": "line", "task": "line", "steps": 9, "batch": 1, "rate": 0.003, "settings": {"real_share": 0.16}}
    card = {"kind": "line", "classes": classes, "input": {"shape": [None, 1, 32, None]}}
    state = {"version": 1, "recipe": old, "data": str(idx_set), "step": 9, "weights": network.state_dict()}
    torch.save(
        {**state, "optimisers": [], "card": card, "example": torch.rand(2, 1, 32, 64)}, tmp_path / "checkpoint.pt"
    )
    stored = (tmp_path / "checkpoint.pt").read_bytes()
    export_run(tmp_path, tmp_path / "models")
    assert Reader(tmp_path).read(drawing("2058")).text == "7"
    train(Recipe(**old | {"steps": 1, "settings": {"validation_lines": 1}}), idx_set, tmp_path)
    assert (tmp_path / "release-0.1" / "checkpoint.pt").read_bytes() == stored


def test_a_folder_per_class_is_read_as_ink(tmp_path):
    for name, ground in (("4", "white"), ("7", "navy"), ("none", "white")):
        (tmp_path / name).mkdir()
        drawing(name.replace("none", "+"), ground=ground, colour="orange").save(tmp_path / name / "a.jpg")
        (tmp_path / name / "Thumbs.db").write_text("passed over")
    glyphs = load_glyphs(tmp_path)
    assert glyphs.labels.tolist() == ["4", "7", ""]
    assert all(np.median(image) < 30 < 150 < image.max() for image in glyphs.images)


def test_bad_data_is_named(tmp_path):
    result = CliRunner().invoke(main, ["train", "--data", str(tmp_path), "--run", str(tmp_path / "run")])
    assert "holds no IDX files, no folder per class" in result.stderr
    assert 'curl --fail --create-dirs -o "data/mnist/' in result.stderr
    for part in ("images", "labels"):
        (tmp_path / f"train-{part}-idx").write_text("text")
    with pytest.raises(InvalidRequest, match="train-images-idx: it does not begin as an IDX file"):
        load_glyphs(tmp_path)


def test_evaluate_prints_each_digit_and_draws_two_pictures(idx_set, tmp_path):
    result = CliRunner().invoke(main, ["evaluate", str(idx_set), "--output", str(tmp_path)])
    assert [line.split() for line in result.stdout.splitlines()[:4]] == [
        *([digit, "12", "of", "12", "100.00%"] for digit in "047"),
        ["all", "36", "of", "36", "100.00%"],
    ]
    assert all(Image.open(tmp_path / name).width > 300 for name in ("confusion.png", "misses.png"))
