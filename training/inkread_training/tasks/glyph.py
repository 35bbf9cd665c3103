"""One character, or none, from a normalised 28 x 28 picture: the digit and the letter network."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import torch
from torch import nn

from inkread.handwriting.glyph.normalise import GLYPH_PX, as_input, normalise_glyph, rescale
from inkread_training.data import GlyphSet
from inkread_training.networks import glyph_network
from inkread_training.recipe import Recipe
from inkread_training.synthesis.lines import skew
from inkread_training.synthesis.pens import Glyph, GlyphBank, Hand, scribble, weighted_sets, wobble, write
from inkread_training.synthesis.signs import SHAPES, drawn_sign
from inkread_training.task import Batch, Task, fit_temperature, predict

NONE = ""
_SIZE_PX = 44
_NONE_SHARE = 0.08


def build(recipe: Recipe, data: Path) -> Task:
    settings = recipe.settings
    classes = [*settings["characters"], NONE]
    # Loaded on first use, so that a run can be exported where its data is not.
    sets = cache(partial(weighted_sets, data, settings["sets"]))
    bank = cache(lambda: GlyphBank(*sets()))

    def batch(rng: np.random.Generator) -> Batch:
        labels = rng.integers(len(classes) - 1, size=recipe.batch)
        labels[rng.random(recipe.batch) < _NONE_SHARE] = len(classes) - 1
        images = [_example(classes[label], bank(), settings, rng) for label in labels]
        return torch.from_numpy(as_input(images)), torch.from_numpy(labels)

    def loss(network: nn.Module, batch: Batch) -> torch.Tensor:
        return nn.functional.cross_entropy(network(batch[0]), batch[1], label_smoothing=0.02)

    def validate(network: nn.Module) -> dict[str, Any]:
        return {"data": list(sets()[1]), **_validate(network, sets()[0], classes)}

    card = {
        "kind": "glyph",
        "classes": classes,
        "input": {"shape": [None, 1, GLYPH_PX, GLYPH_PX], "values": "ink from 0 to 1, fitted to 20 px and centred"},
        "data": list(settings["sets"]),
    }
    return Task(glyph_network(len(classes), settings.get("width", 32)), card, batch, loss, validate)


def _example(label: str, bank: GlyphBank, settings: dict[str, Any], rng: np.random.Generator) -> np.ndarray:
    strength = settings.get("distortion", 1.0) * rng.uniform(0.3, 1.2)
    hand = Hand(
        pen=_SIZE_PX * float(np.exp(rng.uniform(np.log(0.04), np.log(0.17)))),
        slant=rng.normal(0, 0.17 * strength),
        stretch=float(np.exp(rng.normal(0, 0.16 * strength))),
        turn=rng.normal(0, 0.12 * strength),
    )
    glyph = bank.pick(label, rng) if label else _no_character(bank, settings, hand, rng)
    if label and isinstance(glyph, np.ndarray) and rng.random() < settings.get("plain_share", 0):
        # Its own pen and grain tell where it was written, and so whether a hooked stroke is a 1 or a 7.
        larger = rescale(glyph, 1.5 * _SIZE_PX / max(glyph.shape))
        return normalise_glyph(skew(larger, hand.slant / 2, hand.turn / 2, hand.stretch**0.5)[0])
    ink = write(glyph, hand, _SIZE_PX, _SIZE_PX * (1.3 if label else 2))
    if rng.random() < 0.5:
        ink = wobble(ink, 1.7 * strength, rng)
    return normalise_glyph(_worn(ink, rng))


def _no_character(bank: GlyphBank, settings: dict[str, Any], hand: Hand, rng: np.random.Generator) -> Glyph:
    kind = rng.random()
    if kind < 0.3:
        other = str(rng.choice(list(settings["others"])))
        return drawn_sign(other, rng) if other in SHAPES and not bank.has(other) else bank.pick(other, rng)
    if kind < 0.4 and bank.has(NONE):
        return bank.pick(NONE, rng)
    if kind < 0.6:
        return scribble(rng)
    if kind < 0.68:  # A blot, a shadow or a patch of some photo.
        cloud = cv2.resize(rng.random((rng.integers(3, 14),) * 2), (_SIZE_PX,) * 2, interpolation=cv2.INTER_CUBIC)
        return (cloud > rng.uniform(0, 0.4)).astype(np.uint8) * 255
    # Two characters must not pass for one.
    characters = rng.choice([each for each in settings["characters"] if not each.islower()], 2)
    pair = [write(bank.pick(each, rng), Hand(hand.pen), _SIZE_PX, _SIZE_PX) for each in characters]
    gap = max(int(rng.integers(-2, 14)), 6 if min(ink.shape[1] for ink in pair) < _SIZE_PX / 3 else -2)
    both = np.zeros((max(len(ink) for ink in pair), sum(ink.shape[1] for ink in pair) + gap), np.uint8)
    both[: len(pair[0]), : pair[0].shape[1]] = pair[0]
    right = both[: len(pair[1]), -pair[1].shape[1] :]
    np.maximum(right, pair[1], out=right)
    return both


def _worn(ink: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """What paper and a camera leave of the ink: blur, uneven pressure, grain, gaps and specks."""
    rows, columns = ink.shape
    if rng.random() < 0.25:
        ink = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.6, 1.8))
    if rng.random() < 0.25:
        grain = rng.uniform(rng.uniform(0.35, 0.8), 1, (rng.integers(3, 24),) * 2).astype(np.float32)
        ink = (ink * cv2.resize(grain, (columns, rows))).astype(np.uint8)
    elif rng.random() < 0.4:
        ink = cv2.convertScaleAbs(ink, alpha=rng.uniform(1, 2))
    if rng.random() < 0.08:
        row = rng.integers(rows)
        ink[row : row + 2] = 0
    if rng.random() < 0.05:
        cv2.circle(ink, (int(rng.integers(columns)), int(rng.integers(rows))), 1, int(rng.integers(80, 255)), -1)
    return ink


def _validate(network: nn.Module, sets: list[GlyphSet], classes: list[str]) -> dict[str, Any]:
    figures, logits, labels = {}, [], []
    for glyphs in sets:
        rows = np.flatnonzero(glyphs.held_out & np.isin(glyphs.labels, classes))
        if len(rows):
            logits.append(predict(network, as_input([normalise_glyph(glyphs.images[row]) for row in rows])))
            labels.append(np.array([classes.index(label) for label in glyphs.labels[rows]]))
            accuracy = float(np.mean(logits[-1].argmax(axis=1) == labels[-1]))
            figures[glyphs.name] = {"held_out": len(rows), "accuracy": round(accuracy, 4)}
    if not figures:
        return {"figures": {}}
    temperature = fit_temperature(np.concatenate(logits), np.concatenate(labels))
    return {"figures": figures, "calibration": {"temperature": temperature}}
