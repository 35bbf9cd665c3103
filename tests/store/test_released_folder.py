"""released/ is what release 1cd9e6c wrote, one of everything, and what it then replied. Never write it anew.

released-0007/ has the marks that release ae05030 wrote, likewise.
The networks are tiny and untrained. A reply that is not JSON is kept as its SHA-256.
"""

import hashlib
import io
import json
import shutil
from pathlib import Path

import pytest

RELEASED = Path(__file__).parent / "released"
RELEASED_0007 = RELEASED.with_name("released-0007")


@pytest.fixture
def release():
    return RELEASED


@pytest.fixture
def data_dir(release, tmp_path):
    return shutil.copytree(release / "data", tmp_path / "data")


def without_additions(now, then):
    """A reply may have gained fields."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: without_additions(now[name], then[name]) for name in now if name in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(without_additions, now, then))
    return now


@pytest.mark.parametrize("release", [RELEASED, RELEASED_0007], ids=["1cd9e6c", "ae05030"])
def test_every_record_and_picture_reads_as_it_did(client, release):
    for url, then in json.loads((release / "replies.json").read_text()).items():
        reply = client.get(url)
        now = reply.json if reply.is_json else hashlib.sha256(reply.data).hexdigest()
        assert without_additions(now, then) == then, url


def test_the_learned_model_rolls_back_to_the_one_before(client, data_dir):
    assert client.post("/learn/rollback").json["learned"] is not None
    assert client.post("/learn/rollback").json["learned"] is None
    assert list((data_dir / "learning/history").iterdir()) == []


def test_old_sheets_are_matched_again_under_a_new_roster(client):
    year = client.get("/marking/classes").json["classes"][0]
    roster = (io.BytesIO(b"ID,Name\n0427,Ada\n7777,Di\n3965,Cy"), "roster.csv")
    client.put(f"/marking/classes/{year['id']}/roster", data={"roster": roster})
    sheets = client.get(f"/marking/assignments/{year['assignments'][1]['id']}").json["sheets"]
    assert [sheet["student"]["name"] for sheet in sheets] == ["Ada", "Di", "Cy"]


def test_a_corrected_key_gives_no_cross_to_an_old_row_without_evidence(client):
    url = f"/marking/assignments/{client.get('/marking/classes').json['classes'][0]['assignments'][1]['id']}"
    sheets = client.put(f"{url}/key", json={"key": "90\n48\n36"}).json["sheets"]
    # The teacher had overridden the last sheet's first answer, and corrected the first sheet's last.
    assert ["".join(answer["verdict"][0] for answer in sheet["answers"]) for sheet in sheets] == ["crw", "ccw", "rcr"]


@pytest.mark.parametrize("release", [RELEASED_0007], ids=["ae05030"])
def test_old_sheets_take_a_longer_key_and_keep_the_teachers_word(client, release):
    sums, answers = client.get("/marking/classes").json["classes"][0]["assignments"]

    def verdicts(assignment, key):
        sheets = client.put(f"/marking/assignments/{assignment['id']}/key", json={"key": key}).json["sheets"]
        return ["".join(answer["verdict"][0] for answer in sheet["answers"]) for sheet in sheets]

    assert verdicts(answers, "25\n42\n1/2\n7")[::2] == ["rrrc", "wrwc"]
    assert verdicts(sums, "32\n9") == ["rw", "rr"]


def test_the_checkpoint_fits_the_network_of_its_recipe(tmp_path):
    pytest.importorskip("torch", reason="the train extra is not installed")
    from inkread_training.recipe import Recipe
    from inkread_training.task import build_task
    from inkread_training.train import load_checkpoint

    checkpoint = load_checkpoint(RELEASED / "run")
    network = build_task(Recipe(**checkpoint["recipe"]), tmp_path).network
    assert network.load_state_dict(checkpoint["weights"], strict=False) == ([], [])
