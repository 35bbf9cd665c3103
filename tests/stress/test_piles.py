"""A pile of forms with real learning, and on a real cluster."""

import json
import time

import numpy as np
import pytest
from click.testing import CliRunner

from forms_api import add, check, new_pile
from inkread.cli import main
from sample_forms import PILE, filled, template_file
from scripts import saved

pytestmark = pytest.mark.stress
AMOUNTS = ("Cakes", "Plants", "Books", "Total")


def amounts_in_an_odd_hand(client, pile, seed):
    """This writer's 4 is shaped like an M."""
    rng = np.random.default_rng(seed)
    amounts = ["{}{}.{}{}".format(*rng.permutation([4, *rng.choice([2, 3, 5, 6, 8], 3)])) for _ in AMOUNTS]
    written = filled(("", "", "", *(amount.replace("4", "M") for amount in amounts), "no"), seed)
    (page,) = add(client, pile, saved(written))
    return page, amounts


def test_learning_from_checked_fields_mends_the_unchecked_ones(client, tmp_path):
    _, pile = new_pile(client, tmp_path)
    (unchecked, wanted), *others = (amounts_in_an_odd_hand(client, pile, seed) for seed in range(8))
    assert [unchecked["fields"][name]["text"] for name in AMOUNTS] != wanted
    for page, amounts in others:
        for name, amount in zip(AMOUNTS, amounts, strict=True):
            check(client, page, name, amount)
    assert client.post(f"{pile}/learning").status_code == 202
    while (status := client.get(f"{pile}/learning").json)["state"] == "running":
        time.sleep(1)
    assert "now in use" in status["message"]
    again = client.post(f"/forms/pages/{unchecked['id']}/reading").json
    assert [again["fields"][name]["text"] for name in AMOUNTS] == wanted


def test_a_cluster_gives_what_one_process_gives(tmp_path):
    from distributed import LocalCluster

    (tmp_path / "pile").mkdir()
    for at, texts in enumerate(PILE[:3]):
        filled(texts, at).save(tmp_path / f"pile/{at}.jpg")
    command = ["form", str(template_file(tmp_path)), str(tmp_path / "pile"), "--format", "jsonl"]
    alone = CliRunner().invoke(main, command).stdout
    with LocalCluster(n_workers=1, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0") as cluster:
        assert CliRunner().invoke(main, [*command, "--scheduler", cluster.scheduler_address]).stdout == alone
    assert [json.loads(line)["fields"]["Stall"]["text"] for line in alone.splitlines()] == [row[0] for row in PILE[:3]]
