"""Where the writing is, and how large: learnt from composed patches of pages, and from real lines."""

from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import torch
from torch import nn

from inkread.handwriting.detect.maps import BAR, CELL_PX, CORE, HEIGHT, INK, MAPS, TURNS, USUAL_HEIGHT_PX, finder_input
from inkread.scenes.patches import resized
from inkread_training.networks import FinderNetwork
from inkread_training.real_lines import COLUMN_SUMS, ColumnSum, Measured, load_column_sums, load_lines, measure, scaled
from inkread_training.recipe import Recipe
from inkread_training.synthesis.layouts import compose
from inkread_training.synthesis.paper import load_backgrounds
from inkread_training.synthesis.pens import GlyphBank, weighted_sets
from inkread_training.synthesis.sheet import HEIGHT_STEPS, TURN, Sheet
from inkread_training.synthesis.writers import Writer
from inkread_training.task import Batch, Task
from inkread_training.validation import (
    Case,
    form_cases,
    large_cases,
    mixed_cases,
    photographed_cases,
    reader_with,
    real_cases,
    ruled_cases,
    scores,
)

# Rows and columns of a batch's patches, and how often. The low ones are crops of one field.
_SHAPES = {(160, 160): 0.44, (112, 224): 0.24, (64, 160): 0.1, (48, 144): 0.09, (32, 112): 0.07, (48, 48): 0.06}
_WEIGHTS = torch.tensor([3.0, 1.0, 4.0, 0.5, 0.5])
_MOST_LINES = 2500
_TURN_WEIGHT, _UPSIDE_DOWN_SHARE = 0.08, 0.1

Example = tuple[np.ndarray, np.ndarray, list[bool]]
"""A grey picture, its maps, and which of them are known."""


def build(recipe: Recipe, data: Path) -> Task:
    settings = recipe.settings
    writer = cache(
        lambda held_out: Writer(
            GlyphBank(*weighted_sets(data, settings["sets"]), held_out), settings["kept_runs"], recipe.seed
        )
    )
    backgrounds = cache(lambda: load_backgrounds(data / "backgrounds"))

    @cache
    def real() -> list[list[Measured]]:
        sets = (
            [measure(line) for line in load_lines(data / name)[:_MOST_LINES] if not line.held_out]
            for name in settings["lines"]
        )
        return [kept for found in sets if (kept := list(filter(None, found)))]

    real_lines = cache(lambda: [line.as_line() for lines in real() for line in lines[:800]])
    sums = cache(lambda: [each for each in load_column_sums(data / COLUMN_SUMS) if not each.held_out])

    def example(shape: tuple[int, int], rng: np.random.Generator, held_out: bool) -> Example:
        chance = 1 if held_out else rng.random()
        if shape[0] < 70 and real() and chance < settings["real_share"]:
            lines = real()[rng.integers(len(real()))]
            return _real_line(lines[rng.integers(len(lines))], shape, rng)
        if shape[0] > 150 and sums() and chance < settings["real_share"] / 5:
            return _column_sum(sums()[rng.integers(len(sums()))], shape, rng)
        # A picture seldom fills its last block.
        size = shape[0] - int(rng.integers(14)), shape[1] - int(rng.integers(14))
        return *compose(size, writer(held_out), real_lines(), backgrounds(), rng), [True] * len(MAPS)

    def batch(rng: np.random.Generator, held_out: bool = False) -> Batch:
        shape = list(_SHAPES)[rng.choice(len(_SHAPES), p=list(_SHAPES.values()))]
        count = max(2, round(recipe.batch * (160 * 160 / (shape[0] * shape[1])) ** 0.7))
        return _stacked([example(shape, rng, held_out) for _ in range(count)], shape)

    @cache
    def cases() -> list[Case]:
        count = settings["validation_batches"]
        real = [case for name in settings["lines"] for case in real_cases(data / name, count)]
        kinds = (photographed_cases, form_cases, ruled_cases, mixed_cases, large_cases)
        return [*real, *(case for kind in kinds for case in kind(writer(True).bank, count))]

    def validate(network: nn.Module) -> dict[str, Any]:
        rng, shared, either = np.random.default_rng(0), torch.zeros(HEIGHT), torch.zeros(HEIGHT)
        turned_right = []
        for _ in range(settings["validation_batches"]):
            planes, maps, _ = batch(rng, held_out=True)
            with torch.inference_mode():
                logits = network(planes.to(next(network.parameters()).device)).cpu()
            level = (maps[..., TURN] % 2 == 0)[..., None]
            found, wanted = (logits[..., :HEIGHT] > 0) & level, (maps[..., :HEIGHT] > 0.5) & level
            guessed = nn.functional.pad(logits[..., len(MAPS) :], (1, 0)).argmax(-1)
            turned_right.append((guessed == maps[..., TURN])[maps[..., INK] > 0.5])
            shared += (found & wanted).sum((0, 1, 2))
            either += (found | wanted).sum((0, 1, 2))
        overlaps = (shared / either.clamp(min=1)).tolist()
        figures = {name: {"overlap": round(share, 3)} for name, share in zip(MAPS, overlaps, strict=False)}
        figures["turn"] = {"right": round(torch.cat(turned_right).float().mean().item(), 3)}
        return {"figures": figures | scores(reader_with("finder", network, card), cases())}

    card = {
        "kind": "finder",
        "classes": [*MAPS, *TURNS],
        "input": {"shape": [None, 2, None, None], "values": "local contrast and brightness; sides in multiples of 16"},
        "data": [*settings["sets"], *settings["lines"], COLUMN_SUMS, "backgrounds"],
    }
    return Task(FinderNetwork(len(MAPS), len(TURNS)), card, batch, _loss, validate)


def _real_line(line: Measured, shape: tuple[int, int], rng: np.random.Generator) -> Example:
    rows, columns = line.grey.shape
    down = min(rng.uniform(max(8, shape[0] - 15), shape[0]) / rows, 1.5)
    size = max(4, round(columns * down * rng.uniform(0.85, 1.15))), round(rows * down)
    sheet = Sheet(*size[::-1])
    assert sheet.maps is not None
    sheet.add_row(scaled(line.run, size[0] / columns, down))
    sheet.maps[INK] = cv2.compare(resized(line.ink, size), 60, cv2.CMP_GT)
    grey = resized(line.grey, size)
    if rng.random() < _UPSIDE_DOWN_SHARE:
        grey, sheet = np.ascontiguousarray(grey[::-1, ::-1]), sheet.turned(2)
    assert sheet.maps is not None
    return grey, sheet.maps, [index in (CORE, INK, BAR, HEIGHT) for index in range(len(MAPS))]


def _column_sum(written: ColumnSum, shape: tuple[int, int], rng: np.random.Generator) -> Example:
    down = shape[0] * rng.uniform(0.55, 1) / len(written.grey)
    across = down * rng.uniform(0.8, 1.2)
    grey = resized(written.grey, (round(written.grey.shape[1] * across), round(len(written.grey) * down)))
    sheet = Sheet(*grey.shape)
    assert sheet.maps is not None
    for run in written.rows:
        sheet.add_row(scaled(run, across, down))
    return grey, sheet.maps, [index in (CORE, HEIGHT) for index in range(len(MAPS))]


def _stacked(examples: list[Example], shape: tuple[int, int]) -> Batch:
    planes = np.zeros((len(examples), 2, *shape), np.float32)
    maps = np.zeros((len(examples), len(MAPS) + 1, *shape), np.uint8)
    for at, (grey, own, _) in enumerate(examples):
        grey, own = grey[: shape[0], : shape[1]], own[:, : shape[0], : shape[1]]
        seen = finder_input(grey)
        planes[at, :, : seen.shape[1], : seen.shape[2]] = seen
        maps[at, :, : own.shape[1], : own.shape[2]] = own
    flat = maps.reshape(-1, shape[1])
    cells = len(examples), len(MAPS) + 1, shape[0] // CELL_PX, shape[1] // CELL_PX
    most = cv2.dilate(flat, np.ones((CELL_PX, CELL_PX), np.uint8), anchor=(0, 0))[::CELL_PX, ::CELL_PX].reshape(cells)
    targets = most * np.float32(1 / 255)
    targets[:, CORE] = (
        cv2.resize(maps[:, CORE].reshape(-1, shape[1]), None, fx=0.5, fy=0.5).reshape(-1, *cells[2:]) / 255
    )
    targets[:, HEIGHT] *= 255 / HEIGHT_STEPS
    targets[:, TURN] = most[:, TURN]
    known = torch.tensor([each for _, _, each in examples])
    return torch.from_numpy(planes), torch.from_numpy(targets).permute(0, 2, 3, 1).contiguous(), known


def _loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    planes, maps, known = batch
    found = network(planes.contiguous(memory_format=torch.channels_last))
    wrong = nn.functional.binary_cross_entropy_with_logits(found[..., :HEIGHT], maps[..., :HEIGHT], reduction="none")
    turns = maps[..., TURN].long()
    # Sideways, a row has no core.
    wrong = torch.cat([wrong[..., :1] * (turns % 2 == 0)[..., None], wrong[..., 1:]], -1)
    # Every character counts alike, though a large one covers more cells.
    heights = maps[..., HEIGHT]
    has_height = heights > 0
    usual = ((heights.sum((1, 2)) + 3) / (has_height.sum((1, 2)) + 1)).exp()
    weights = known[:, :HEIGHT] * _WEIGHTS.to(planes.device) * (USUAL_HEIGHT_PX / usual).clamp(max=1)[:, None]
    size = (found[..., HEIGHT][has_height] - (heights[has_height] - np.log(USUAL_HEIGHT_PX))).abs()
    share = (-heights[has_height] / 2).exp()
    legible = (maps[..., INK] > 0.5) & (heights > np.log(6)) & (heights < np.log(70))
    odds = nn.functional.pad(found[..., len(MAPS) :][legible], (1, 0))
    misturned = nn.functional.cross_entropy(odds, turns[legible], reduction="none")
    evenly = (-1.5 * heights[legible]).exp()
    return (
        (wrong.mean((1, 2)) * weights).sum(1).mean()
        + 0.5 * (size * share).sum() / (share.sum() + 1)
        + _TURN_WEIGHT * (misturned * evenly).sum() / (evenly.sum() + 0.1)
    )
