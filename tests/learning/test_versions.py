"""Adopting and rolling back. Any small model will do as the content."""

import json

import pytest
from click.testing import CliRunner

from inkread import Reader
from inkread.cli import main
from inkread.errors import Conflict
from inkread.handwriting.glyph.personal import PERSONAL
from inkread.jobs.learning.status import status
from inkread.store.models import install


@pytest.fixture
def small():
    return Reader().registry.get("softmax")


def adopt(versions, network, number):
    versions.adopt(network.weights, {**network.card, PERSONAL: {"number": number}})


def test_rolling_back_steps_through_the_earlier_models_to_the_shipped_one(versions, small):
    shipped = versions.served().label
    for number in range(3):
        adopt(versions, small, number)
    assert versions.base().label == shipped
    assert [versions.roll_back().card[PERSONAL]["number"] for _ in range(2)] == [1, 0]
    assert versions.roll_back().label == shipped
    with pytest.raises(Conflict, match="nothing to roll back"):
        versions.roll_back()


def test_a_model_that_the_user_trained_is_the_base_and_outlives_the_ten_that_are_kept(versions, small, data_dir):
    install(data_dir / "models/digit.onnx", small.weights, {**small.card, "title": "Mine"})
    assert not versions.can_roll_back()
    for number in range(14):
        adopt(versions, small, number)
    assert versions.base().card["title"] == "Mine"
    assert [versions.roll_back().card[PERSONAL]["number"] for _ in range(10)] == list(range(12, 2, -1))
    assert versions.roll_back().card["title"] == "Mine"


def test_a_learned_model_whose_file_is_damaged_can_be_rolled_back(versions, small, data_dir):
    adopt(versions, small, 0)
    (data_dir / "models/digit.onnx").write_bytes(b"torn")
    assert "Rolled back" in CliRunner().invoke(main, ["train", "--rollback"]).output
    assert list((data_dir / "models").iterdir()) == []


def test_a_damaged_earlier_model_does_not_block_the_way_back(versions, small):
    shipped = versions.served().label
    for number in range(2):
        adopt(versions, small, number)
    next(versions.folder.glob("history/*.onnx")).write_bytes(b"torn")
    assert versions.roll_back().label == shipped


def test_nothing_else_changes_the_model_while_it_is_being_changed(versions, client):
    with versions.changing():
        assert [client.post(f"/learn/{action}").status_code for action in ("start", "rollback")] == [409, 409]
        assert "under way" in CliRunner().invoke(main, ["train", "--feedback"]).output


def test_a_run_whose_process_died_is_reported_as_interrupted(versions):
    with versions.changing():
        (versions.folder / "status.json").write_text(json.dumps({"version": 1, "state": "running"}))
        assert status(versions)["state"] == "running"
    assert "interrupted" in status(versions)["message"]
