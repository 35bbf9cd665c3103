"""A whole row of numbers, sums or letters, written or printed: learnt with CTC from composed rows and real lines."""

import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import nn

from inkread.handwriting.alphabet import CLOSING_MARKS, JUNK, LINE_CLASSES, UNIT
from inkread.handwriting.glyph import as_input
from inkread.handwriting.strip import FRAME_PX, GREY_INPUT, STRIP_PX
from inkread.networks.ctc import decode_frames
from inkread.networks.registry import load_network, softmax
from inkread.paths import shipped
from inkread_training.cheques import free_digits
from inkread_training.networks import LineNetwork
from inkread_training.real_strips import Placed, load_placed
from inkread_training.recipe import Recipe, load_recipe
from inkread_training.synthesis.fields import pick
from inkread_training.synthesis.paper import load_backgrounds
from inkread_training.synthesis.pens import GlyphBank, weighted_sets
from inkread_training.synthesis.strips import Example, composed_strip
from inkread_training.synthesis.writers import Writer
from inkread_training.task import Batch, Task, predict

# Lines are packed end to end into rows of one width, so that no time goes on padding.
_ROW_PX = 768
_BETWEEN_PX = 8
_NEIGHBOURS_KEPT = 300
_TEMPERATURES = [tenths / 10 for tenths in range(6, 16)]
# Where a set's labels leave these out, the network may write them or not.
_UNLABELLED = [LINE_CLASSES.index(mark) for mark in CLOSING_MARKS + UNIT + JUNK]


def build(recipe: Recipe, data: Path) -> Task:
    settings = load_recipe("line").settings | recipe.settings
    backgrounds = cache(lambda: load_backgrounds(data / "backgrounds"))

    @cache
    def bank(held_out: bool) -> GlyphBank:
        glyphs, weights = weighted_sets(data, settings["sets"])
        weights = {**weights, "cheques": settings["sets"].get("cheques", 0)}
        return GlyphBank([*glyphs, free_digits(data / "cheques")], weights, held_out)

    @cache
    def placed() -> dict[str, list[Placed]]:
        finder = load_network(shipped("models") / "finder.onnx")
        return {name: lines for name in settings["lines"] if (lines := load_placed(data / name, finder))}

    real = cache(lambda name, held_out: [line for line in placed()[name] if line.held_out == held_out])
    neighbours = cache(lambda: Writer(bank(False), _NEIGHBOURS_KEPT, recipe.seed))
    shares = cache(
        lambda: {**settings["fields"], **{name: settings["lines"][name] for name in placed() if real(name, False)}}
    )

    def example(kind: str, rng: np.random.Generator, held_out: bool = False) -> Example:
        if kind in placed():
            lines: list[Placed] = real(kind, False)
            return lines[rng.integers(len(lines))].varied(backgrounds(), rng)
        return composed_strip(kind, Writer(bank(held_out)), neighbours(), backgrounds(), rng)

    def batch(rng: np.random.Generator) -> Batch:
        rows = np.zeros((recipe.batch, STRIP_PX, _ROW_PX), np.uint8)
        filled = np.zeros(recipe.batch, int)
        examples: list[Example] = []
        starts, misfits = [], 0
        while misfits < 2 or not examples:
            line = example(pick(shares(), rng), rng)
            width = line.strip.shape[1]
            room = np.flatnonzero(filled + width <= _ROW_PX)
            if len(room) == 0:
                misfits += 1
                continue
            row = room[0]
            rows[row, :, filled[row] : filled[row] + width] = line.strip
            examples.append(line)
            starts.append((row * _ROW_PX + filled[row]) // FRAME_PX)
            filled[row] += width + _BETWEEN_PX
        return torch.from_numpy(as_input(rows)), *_targets(examples, starts)

    def validate(network: nn.Module) -> dict[str, Any]:
        rng, count = np.random.default_rng(0), settings["validation_lines"]
        groups = {
            kind: [example(kind, rng, True) for _ in range(count)] for kind in ("number", "comb", "worksheet", "words")
        }
        groups |= {name: [line.as_served() for line in real(name, True)] for name in placed()}
        return {"data": [*bank(False).weights, *placed()], **_validate(network, groups, list(placed()))}

    card = {
        "kind": "line",
        "classes": LINE_CLASSES,
        "input": {
            "shape": [None, 1, STRIP_PX, None],
            "values": "darkness from 0 to 1; one frame of output for 4 columns",
            "cut": GREY_INPUT,
        },
        "data": list(settings["sets"]),
    }
    return Task(LineNetwork(len(LINE_CLASSES), settings["reaches"]), card, batch, _loss, validate)


def _targets(examples: list[Example], starts: list[int]) -> Batch:
    lengths = np.array([line.strip.shape[1] // FRAME_PX for line in examples])
    frames = np.array(starts) + np.minimum(np.arange(lengths.max())[:, None], lengths - 1)
    anchors = [
        (int(min(max(x / FRAME_PX - 0.5, 0), lengths[index] - 2)), index, LINE_CLASSES.index(character))
        for index, line in enumerate(examples)
        for x, character in line.anchors
    ]
    return (
        torch.from_numpy(frames),
        torch.from_numpy(lengths),
        torch.tensor([LINE_CLASSES.index(character) for line in examples for character in line.text], dtype=torch.long),
        torch.tensor([len(line.text) for line in examples]),
        torch.tensor([line.unlabelled for line in examples]),
        torch.tensor(anchors, dtype=torch.long).reshape(-1, 3),
    )


def _loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    rows, frames, lengths, labels, label_lengths, unlabelled, anchors = batch
    logits = network(rows).flatten(0, 1)[frames]
    if unlabelled.any():
        loose = logits[:, unlabelled]
        blank = loose[..., [0, *_UNLABELLED]].logsumexp(-1, keepdim=True)
        loose = torch.cat([blank, loose[..., 1:]], -1).index_fill(-1, torch.tensor(_UNLABELLED).to(labels), -1e4)
        logits = logits.clone()
        logits[:, unlabelled] = loose
    chances = logits.log_softmax(-1)
    # Apple's GPUs have no CTC, and it is a small part of the work anywhere.
    total = nn.functional.ctc_loss(
        chances.cpu(), labels.cpu(), lengths.cpu(), label_lengths.cpu(), reduction="sum", zero_infinity=True
    ).to(rows.device)
    # CTC alone may answer anywhere near a character. Asking for it at the middle gives true boxes, and a quick start.
    frame, line, label = anchors.T
    total = total - 0.3 * torch.maximum(chances[frame, line, label], chances[frame + 1, line, label]).sum()
    return total / label_lengths.sum().clamp(min=1)


def _outcome(line: Example, logits: np.ndarray) -> tuple[bool, float]:
    """Whether the line is read exactly, and with what confidence."""
    symbols, complete = decode_frames(softmax(logits))
    kept = [symbol for symbol in symbols if not line.unlabelled or symbol.index not in _UNLABELLED]
    text = "".join(LINE_CLASSES[symbol.index] for symbol in kept)
    return text == line.text, complete * math.prod(symbol.confidence for symbol in kept)


def _validate(network: nn.Module, groups: dict[str, list[Example]], real: list[str]) -> dict[str, Any]:
    """The temperature is that under which a line's confidence best foretells whether it is right: a real
    line's, where there are any.
    """
    read = {
        name: [(line, predict(network, as_input([line.strip]))[0]) for line in lines]
        for name, lines in groups.items()
        if lines
    }

    def surprise(temperature: float) -> float:
        outcomes = (
            _outcome(line, logits / temperature) for name in real or read for line, logits in read.get(name, [])
        )
        return -sum(math.log(max(chance if right else 1 - chance, 1e-4)) for right, chance in outcomes)

    figures = {
        name: {"held_out": len(lines), "exact": round(sum(_outcome(*line)[0] for line in lines) / len(lines), 4)}
        for name, lines in read.items()
    }
    return {"figures": figures, "calibration": {"temperature": min(_TEMPERATURES, key=surprise)}}
