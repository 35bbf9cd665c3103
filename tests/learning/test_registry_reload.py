"""A model that is replaced or removed while a Reader lives."""

import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from inkread import InvalidRequest, Reader
from inkread.cli import main
from inkread.errors import BadModel
from inkread.store.models import install, uninstall


@pytest.fixture
def registry(data_dir):
    return Reader(data_dir).registry


def test_an_unchanged_model_is_loaded_once(registry):
    assert registry.get("mlp") is registry.get("mlp")


def test_an_installed_replaced_and_removed_model_applies_at_once(registry, data_dir):
    shipped, own = registry.get("mlp"), data_dir / "models/mlp.onnx"
    for other in map(registry.get, ("softmax", "components")):
        install(own, other.weights, other.card)
        assert registry.get("mlp").weights == other.weights
    uninstall(own)
    assert registry.get("mlp").label == shipped.label
    assert list(own.parent.iterdir()) == []


def test_a_removed_model_with_no_shipped_twin_is_unknown_again(registry, data_dir):
    install(data_dir / "models/own.onnx", registry.get("mlp").weights, registry.get("mlp").card)
    registry.get("own")
    uninstall(data_dir / "models/own.onnx")
    with pytest.raises(InvalidRequest, match="model must be one of"):
        registry.get("own")


def test_a_half_copied_model_leaves_the_loaded_one_serving_until_its_card_arrives(registry, data_dir):
    shipped, other = registry.get("mlp"), registry.get("softmax")
    (data_dir / "models").mkdir(parents=True)
    shutil.copy(other.path, data_dir / "models/mlp.onnx")
    assert registry.get("mlp") is shipped
    with pytest.raises(BadModel):
        Reader(data_dir).registry.get("mlp")
    shutil.copy(other.path.with_suffix(".json"), data_dir / "models/mlp.json")
    assert registry.get("mlp").weights == other.weights


@pytest.mark.parametrize("renames", [0, 1, 2])
def test_a_crash_at_any_step_of_an_install_leaves_a_whole_model(registry, data_dir, monkeypatch, renames):
    old, new, own = registry.get("mlp"), registry.get("softmax"), data_dir / "models/own.onnx"
    install(own, old.weights, old.card)
    allowed, rename = list(range(renames)), Path.replace
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", lambda path, target: (allowed.pop(), rename(path, target)))
        with pytest.raises(IndexError):
            install(own, new.weights, new.card)
    assert Reader(data_dir).registry.get("own").weights == (new if renames == 2 else old).weights
    uninstall(own)
    assert "own" not in registry.names()


def test_export_installs_a_model_where_it_is_served_from(registry, data_dir, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert CliRunner().invoke(main, ["export", "--model", "mlp"]).exit_code == 2
    assert CliRunner().invoke(main, ["export", "--model", "mlp", "--install"]).exit_code == 0
    assert registry.get("mlp").path == data_dir / "models/mlp.onnx"
