"""How likely a row is to be right: a logistic regression, fitted on held-out pictures as they are served."""

import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import nn

from inkread import EmptyImage
from inkread.handwriting.confidence import FEATURES, features, is_judged
from inkread.handwriting.read import guess
from inkread.networks.registry import Registry
from inkread.options import DEFAULT_THRESHOLD, Options
from inkread.paths import shipped
from inkread_training.recipe import Recipe
from inkread_training.synthesis.pens import GlyphBank, weighted_sets
from inkread_training.task import Batch, Task
from inkread_training.validation import (
    Case,
    drawn_cases,
    form_cases,
    large_cases,
    nothing_cases,
    photographed_cases,
    real_cases,
    word_cases,
)

# How strongly the weights are held at their start, which is the line network's own probability.
_PULL = 0.002
# Of the held-out characters from which pictures are composed, about this share plainly show another than their label.
_WRONG_GLYPHS = 0.0025


class DoubtNetwork(nn.Module):
    """Rows x FEATURES to the logits of wrong and right."""

    def __init__(self) -> None:
        super().__init__()
        self.odds = nn.Linear(len(FEATURES), 1)
        nn.init.eye_(self.odds.weight)
        nn.init.zeros_(self.odds.bias)

    def forward(self, rows: torch.Tensor) -> torch.Tensor:
        return nn.functional.pad(self.odds(rows), (1, 0))


def build(recipe: Recipe, data: Path) -> Task:
    settings, registry = recipe.settings, Registry(shipped("models"))

    @cache
    def cases() -> list[Case]:
        bank, count = GlyphBank(*weighted_sets(data, settings["sets"]), held_out=True), settings["pictures"]
        real = [case for name in settings["wrong_labels"] for case in real_cases(data / name, count)]
        kinds = (drawn_cases, photographed_cases, form_cases, word_cases)
        composed = [case for kind in kinds for case in kind(bank, count)]
        return [*real, *composed, *large_cases(bank, count // 3), *nothing_cases(count // 3)]

    outcomes = cache(lambda: _outcomes(cases(), registry, settings["wrong_labels"]))

    def validate(network: nn.Module) -> dict[str, Any]:
        with torch.inference_mode():
            is_certain = (_chances(network, outcomes()) >= DEFAULT_THRESHOLD).numpy()
        is_right, groups = outcomes()[3].numpy() > 0, np.array([case.group for case in cases()])
        counted = {"held_out": groups == groups, "right": is_right, "certain": is_certain}
        counted["certain_and_wrong"] = is_certain & ~is_right
        figures = {
            str(group): {name: int(own[groups == group].sum()) for name, own in counted.items()}
            for group in dict.fromkeys(groups)
        }
        return {"figures": figures, "fitted_for": [registry.get(name).label for name in ("finder", "line", "words")]}

    card = {
        "kind": "doubt",
        "classes": ["wrong", "right"],
        "input": {"shape": [None, len(FEATURES)], "values": list(FEATURES)},
        "data": [*settings["wrong_labels"], *settings["sets"]],
    }
    return Task(DoubtNetwork(), card, lambda _: outcomes(), _loss, validate)


def _outcomes(cases: list[Case], registry: Registry, wrong_labels: dict[str, float]) -> Batch:
    """Each row's features and picture; each picture's chance apart from those rows, outcome and label's chance."""
    rows: list[list[float]] = []
    owners, others, is_right = [], [], []
    for at, case in enumerate(cases):
        try:
            page = guess(case.picture, registry, Options(case.mode))
        except EmptyImage:
            others.append(0.0)
            is_right.append(False)
            continue
        judged = [row for row in page.rows if is_judged(row)]
        rows += map(features, judged)
        owners += [at] * len(judged)
        rest = math.prod(row.chance for row in page.rows if not is_judged(row))
        others.append(page.trust * rest if page.text else 0.0)
        is_right.append(bool(page.text) and case.is_right(page.text))
    labelled_right = [
        1 - wrong_labels.get(case.group, _WRONG_GLYPHS * max(1, sum(map(str.isalnum, case.text)))) for case in cases
    ]
    return (
        torch.tensor(rows, dtype=torch.float32),
        torch.tensor(owners),
        *(torch.tensor(values, dtype=torch.float32) for values in (others, is_right, labelled_right)),
    )


def _chances(network: nn.Module, batch: Batch) -> torch.Tensor:
    """A picture is right if all its rows are."""
    rows, owners, others, *_ = batch
    return others * torch.zeros_like(others).index_add(0, owners, network(rows).log_softmax(-1)[:, 1]).exp()


def _loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    *_, is_right, labelled_right = batch
    surprise = nn.functional.binary_cross_entropy((_chances(network, batch) * labelled_right).clamp(min=1e-3), is_right)
    weights = next(network.parameters())
    return surprise + _PULL * (weights - torch.eye(*weights.shape).to(weights)).square().sum()
