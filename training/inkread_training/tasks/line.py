"""A whole row of numbers, sums or letters, written or printed: learnt with CTC from composed rows and real lines."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from torch import nn

from inkread.handwriting.recognise.alphabet import LINE_CLASSES
from inkread.handwriting.recognise.strip import STRIP_PX, TALL_CUT
from inkread.networks.registry import load_network
from inkread.paths import shipped
from inkread_training.cut_digits import free_digits
from inkread_training.line_batches import line_loss, packed
from inkread_training.networks import LineNetwork
from inkread_training.real_lines import load_lines
from inkread_training.real_strips import Placed, load_placed
from inkread_training.recipe import Recipe, load_recipe
from inkread_training.synthesis.fields import pick
from inkread_training.synthesis.paper import load_backgrounds
from inkread_training.synthesis.pens import GlyphBank, weighted_sets
from inkread_training.synthesis.strips import Example, composed_strip
from inkread_training.synthesis.writers import Writer
from inkread_training.task import Batch, Task
from inkread_training.validation import drawn_cases, reader_with, real_cases, scores

_NEIGHBOURS_KEPT = 300


def build(recipe: Recipe, data: Path) -> Task:
    settings = load_recipe("line").settings | recipe.settings
    backgrounds = cache(lambda: load_backgrounds(data / "backgrounds"))
    left_out = settings.get("left_out", [])
    line_sets = [name for name in settings["lines"] if name not in left_out]

    @cache
    def bank(held_out: bool) -> GlyphBank:
        glyphs, weights = weighted_sets(data, settings["sets"])
        # Someone whose lines are held out must not be learnt from through their single characters.
        spared = list({line.writer for name in line_sets for line in load_lines(data / name) if line.held_out} - {""})
        glyphs = [replace(each, held_out=each.held_out | np.isin(each.writers, spared)) for each in glyphs]
        cut = {name: weight for name, weight in settings["cut_digits"].items() if name not in left_out}
        glyphs += [free_digits(data / name) for name in cut]
        return GlyphBank(glyphs, weights | cut, held_out, 0 if held_out else settings["hard_share"])

    @cache
    def real() -> dict[str, list[Placed]]:
        finder = load_network(shipped("models") / "finder.onnx")
        found = {name: [line for line in load_placed(data / name, finder) if not line.held_out] for name in line_sets}
        return {name: lines for name, lines in found.items() if lines}

    neighbours = cache(lambda: Writer(bank(False), _NEIGHBOURS_KEPT, recipe.seed))
    shares = cache(lambda: settings["fields"] | {name: settings["lines"][name] for name in real()})

    def example(rng: np.random.Generator) -> Example:
        if (kind := pick(shares(), rng)) in real():
            lines: list[Placed] = real()[kind]
            return lines[rng.integers(len(lines))].varied(backgrounds(), rng)
        return composed_strip(kind, Writer(bank(False)), neighbours(), backgrounds(), rng)

    def batch(rng: np.random.Generator) -> Batch:
        return packed(lambda: example(rng), recipe.batch)

    @cache
    def cases() -> list[Any]:
        count = settings["validation_lines"]
        found = [real_cases(data / name, count, name in left_out) for name in settings["lines"]]
        return [case for own in (*found, drawn_cases(bank(True), count)) for case in own]

    def validate(network: nn.Module) -> dict[str, Any]:
        used = dict.fromkeys([*(name for name in bank(False).weights if name not in settings["lines"]), *real()])
        return {"data": list(used), "figures": scores(reader_with("line", network, card), cases())}

    card = {
        "kind": "line",
        "classes": LINE_CLASSES,
        "input": {
            "shape": [None, 1, STRIP_PX, None],
            "values": "darkness from 0 to 1; one frame of output for 4 columns",
            "cut": TALL_CUT,
        },
        "data": list(settings["sets"]),
    }
    network = LineNetwork(len(LINE_CLASSES), settings["reaches"], settings["context"], settings["blocks"], STRIP_PX)
    return Task(network, card, batch, line_loss, validate)
