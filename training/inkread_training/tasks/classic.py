"""The classic systems as they are served: taught on many people's characters, written again with every pen."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import nn

from inkread.classic.views import VIEW_SIDES, views_of
from inkread_training.classic_networks import classic_loss, classic_network
from inkread_training.data import GlyphSet
from inkread_training.recipe import Recipe
from inkread_training.synthesis.pens import GlyphBank, Hand, weighted_sets, write
from inkread_training.task import Batch, Task, fit_temperature, predict

BLANK = ""
_SIZE_PX = 44
_VALIDATED_PER_SET = 2000


def build(recipe: Recipe, data: Path) -> Task:
    settings = recipe.settings
    design, view = settings["network"], settings["view"]
    classes = [*settings["characters"], *([BLANK] if settings.get("blank") else [])]
    sets = cache(partial(weighted_sets, data, settings["sets"]))
    bank = cache(lambda: GlyphBank(*sets()))
    shares = np.array([settings.get("digit_weight", 1) if label.isdigit() else 1 for label in classes])

    def fresh(count: int, rng: np.random.Generator) -> Batch:
        labels = rng.choice(len(classes), count, p=shares / shares.sum())
        inputs = [_example(classes[label], bank(), view, settings.get("distortion", 1.0), rng) for label in labels]
        return torch.from_numpy(np.stack(inputs)), torch.from_numpy(labels)

    # Writing an example takes far longer than a small network takes to learn from it, so they reuse a pool.
    pool = cache(lambda: fresh(min(settings["pool"], recipe.steps * recipe.batch), np.random.default_rng(recipe.seed)))

    def batch(rng: np.random.Generator) -> Batch:
        if "pool" not in settings:
            return fresh(recipe.batch, rng)
        rows = torch.from_numpy(rng.integers(len(pool()[1]), size=recipe.batch))
        return tuple(part[rows] for part in pool())

    def validate(network: nn.Module) -> dict[str, Any]:
        return {"data": list(sets()[1]), **_validate(network, sets()[0], classes, view)}

    side = VIEW_SIDES[view]
    card = {
        "kind": "classic",
        "title": settings["title"],
        "classes": classes,
        "input": {"shape": [None, 1, side, side], "view": view, "values": "ink from 0 to 1, cropped and centred"},
        "data": list(settings["sets"]),
    }
    network = classic_network(design, len(classes), settings.get("hidden", 0))
    return Task(network, card, batch, lambda network, batch: classic_loss(network, design, *batch), validate)


def _example(label: str, bank: GlyphBank, view: str, distortion: float, rng: np.random.Generator) -> np.ndarray:
    if label == BLANK:  # Clean paper, or its grain.
        ink = (rng.random((_SIZE_PX, _SIZE_PX)) < rng.choice([0, 0.003, 0.02, 0.2])).astype(np.uint8) * 255
    else:
        slant, stretch, turn = rng.normal(0, (0.15, 0.14, 0.09)) * distortion
        hand = Hand(_SIZE_PX * float(np.exp(rng.uniform(np.log(0.04), np.log(0.15)))), slant, np.exp(stretch), turn)
        ink = write(bank.pick(label, rng), hand, _SIZE_PX, 1.3 * _SIZE_PX)
    tries = views_of(ink, view)
    return np.asarray(tries[rng.integers(len(tries))])


def _validate(network: nn.Module, sets: list[GlyphSet], classes: list[str], view: str) -> dict[str, Any]:
    figures, logits, labels = {}, [], []
    for glyphs in sets:
        rows = np.flatnonzero(glyphs.held_out & np.isin(glyphs.labels, classes))[:_VALIDATED_PER_SET]
        if len(rows):
            logits.append(predict(network, np.stack([views_of(glyphs.images[row], view)[0] for row in rows])))
            labels.append(np.array([classes.index(label) for label in glyphs.labels[rows]]))
            # A set of digits is read as the digit mode reads it: among the digits alone.
            right = np.where(np.isin(classes, glyphs.labels), logits[-1], -np.inf).argmax(axis=1) == labels[-1]
            figures[glyphs.name] = {"held_out": len(rows), "accuracy": round(float(right.mean()), 4)}
    if not figures:
        return {"figures": {}}
    return {"figures": figures, "calibration": {"temperature": fit_temperature(*map(np.concatenate, (logits, labels)))}}
