"""A whole row of numbers, sums or block letters, learnt with CTC from synthetic lines and real cheque amounts."""

import math
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import torch
from torch import nn

from inkread.handwriting.alphabet import CHOICES, CLOSING_MARKS, JUNK, LINE_CLASSES, allowed
from inkread.handwriting.blobs import threshold
from inkread.handwriting.glyph import as_input, crop_to_ink, rescale
from inkread.handwriting.ink import extract_ink, square
from inkread.handwriting.strip import FRAME_PX, STRIP_PX, fit_strip
from inkread.networks.ctc import decode_frames
from inkread.networks.registry import softmax
from inkread_training.cheques import Amount, free_digits, load_amounts
from inkread_training.networks import LineNetwork
from inkread_training.recipe import Recipe
from inkread_training.synthesis import texts
from inkread_training.synthesis.lines import narrowed, skew, write_line
from inkread_training.synthesis.pens import GlyphBank, weighted_sets, wobble
from inkread_training.synthesis.photos import photograph, with_clutter
from inkread_training.task import Batch, Task, predict

MODES = ("number", "math", "text")
# Lines are packed end to end into rows of one width, so that no time goes on padding.
_ROW_PX = 768
_BETWEEN_PX = 12
_NARROW_SHARE, _TOUCHING_SHARE = 0.08, 0.16
_TEMPERATURES = [tenths / 10 for tenths in range(6, 16)]
_SPELLING = str.maketrans("×·÷:", "**//")
_UPSIDE_DOWN = str.maketrans("2345769", "?????96")
# The cheques' labels leave these out, so there the network may write them or not.
_UNLABELLED = [LINE_CLASSES.index(mark) for mark in CLOSING_MARKS]
_FORBIDDEN = torch.tensor([[0.0 if ok else -1e4 for ok in allowed(mode, LINE_CLASSES)] for mode in MODES])


@dataclass(frozen=True)
class Example:
    strip: np.ndarray
    text: str
    mode: str
    centres: np.ndarray | None
    """The x of each character in the strip; None for a real line."""


def build(recipe: Recipe, data: Path) -> Task:
    settings = recipe.settings
    sets = cache(partial(weighted_sets, data, settings["sets"]))
    amounts = cache(partial(load_amounts, data / "cheques"))
    real = cache(lambda held_out: [amount for amount in amounts() if amount.held_out == held_out])

    @cache
    def bank(held_out: bool) -> GlyphBank:
        glyphs, weights = sets()
        weights = {**weights, "cheques": settings["sets"].get("cheques", 0)}
        return GlyphBank([*glyphs, free_digits(amounts())], weights, held_out)

    def example(rng: np.random.Generator) -> Example:
        if real(False) and rng.random() < settings["real_share"]:
            return _varied(real(False)[rng.integers(len(real(False)))], rng)
        return synthesise(MODES[rng.choice(3, p=settings["mode_shares"])], bank(False), rng)

    def batch(rng: np.random.Generator) -> Batch:
        rows = np.zeros((recipe.batch, STRIP_PX, _ROW_PX), np.uint8)
        filled = np.zeros(recipe.batch, int)
        examples: list[Example] = []
        starts, misfits = [], 0
        while misfits < 2 or not examples:
            line = example(rng)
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
        groups = {mode: [synthesise(mode, bank(True), rng, junk=False) for _ in range(count)] for mode in MODES}
        groups["cheques"] = [Example(fit_strip(amount.ink)[0], amount.text, "number", None) for amount in real(True)]
        return {"data": [*sets()[1], *["cheques"] * bool(amounts())], **_validate(network, groups)}

    card = {
        "kind": "line",
        "classes": LINE_CLASSES,
        "input": {"shape": [None, 1, STRIP_PX, None], "values": "ink from 0 to 1; one frame of output for 4 columns"},
        "data": list(settings["sets"]),
    }
    return Task(LineNetwork(len(LINE_CLASSES)), card, batch, _loss, validate)


def synthesise(mode: str, bank: GlyphBank, rng: np.random.Generator, junk: bool = True) -> Example:
    text = {"number": texts.numbers, "math": texts.arithmetic, "text": texts.words}[mode](rng)
    odd, turn = rng.random() if junk else 1, 0
    if odd < 0.05:
        text = texts.with_junk(text, rng)
    elif odd < 0.09 and mode != "text":
        # A sheet that lies the wrong way round must read badly, or we could not tell which way is right.
        turn = int(rng.choice([1, 2, 2, 3]))
        text = "".join(texts.one_of("0123456789" if turn == 2 else "2345679", rng) for _ in range(rng.integers(3, 7)))
    touching = mode == "number" and rng.random() < _TOUCHING_SHARE
    line = write_line(text, bank, rng, turn, touching)
    if not (turn or touching) and rng.random() < _NARROW_SHARE:
        line = narrowed(line, rng.uniform(0.55, 0.85))
    label = text.replace(" ", "").translate(_SPELLING)
    if turn:
        label = label.translate(_UPSIDE_DOWN) if turn == 2 else JUNK * len(label)
    # Text has no punctuation, so there it is passed over.
    kept = [index for index, character in enumerate(label) if mode != "text" or character not in ".,-/"]
    label = "".join(label[index] if label[index] in CHOICES[mode] else JUNK for index in kept)
    ink, margin = with_clutter(line.ink, rng), 0
    if rng.random() < 0.4:
        margin = 10
        ink = _as_found(photograph(np.pad(ink, margin), rng))
    left, top, width, height = cv2.boundingRect(cv2.compare(ink, int(ink.max()) // 4, cv2.CMP_GT))
    ink = np.pad(ink[top : top + height, left : left + width], 1)
    shrunk = rng.uniform(0.33, 0.7) if rng.random() < 0.15 else 1
    strip, scale, start = fit_strip(rescale(ink, shrunk))
    return Example(strip, label, mode, start + (line.centres[kept] + margin - left + 1) * scale * shrunk)


def _as_found(photo: np.ndarray) -> np.ndarray:
    ink = extract_ink(photo)
    return cv2.bitwise_and(ink.strength, cv2.dilate(threshold(ink.strength, ink.noise, photo=True), square(5)))


def _varied(amount: Amount, rng: np.random.Generator) -> Example:
    ink = skew(amount.ink, rng.normal(0, 0.2), rng.normal(0, 0.03), float(np.exp(rng.normal(0, 0.18))))[0]
    ink = wobble(ink, rng.uniform(0.5, 2.4), rng)
    if rng.random() < 0.5:
        ink = cv2.subtract(ink, int(rng.uniform(0, 0.3) * ink.max()))
    if rng.random() < 0.2:
        ink = cv2.dilate(ink, square(2))
    ink = with_clutter(ink, rng) if rng.random() < 0.3 else ink
    return Example(
        fit_strip(np.pad(crop_to_ink(ink), [rng.integers(0, 4, 2).tolist(), [1, 1]]))[0], amount.text, "number", None
    )


def _targets(examples: list[Example], starts: list[int]) -> Batch:
    lengths = np.array([line.strip.shape[1] // FRAME_PX for line in examples])
    frames = np.array(starts) + np.minimum(np.arange(lengths.max())[:, None], lengths - 1)
    labels = [[LINE_CLASSES.index(character) for character in line.text] for line in examples]
    anchors = [
        (int(np.clip(x / FRAME_PX - 0.5, 0, lengths[index] - 2)), index, label)
        for index, line in enumerate(examples)
        if line.centres is not None
        for x, label in zip(line.centres, labels[index], strict=True)
    ]
    return (
        torch.from_numpy(frames),
        torch.from_numpy(lengths),
        torch.tensor([label for line in labels for label in line], dtype=torch.long),
        torch.tensor([len(line) for line in labels]),
        torch.tensor([MODES.index(line.mode) for line in examples]),
        torch.tensor([line.centres is None for line in examples]),
        torch.tensor(anchors, dtype=torch.long).reshape(-1, 3),
    )


def _loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    rows, frames, lengths, labels, label_lengths, modes, is_real, anchors = batch
    logits = network(rows).flatten(0, 1)[frames] + _FORBIDDEN.to(rows.device)[modes]
    if is_real.any():
        real = logits[:, is_real]
        blank = real[..., [0, *_UNLABELLED]].logsumexp(-1, keepdim=True)
        real = torch.cat([blank, real[..., 1:]], -1).index_fill(-1, torch.tensor(_UNLABELLED).to(labels), -1e4)
        logits = logits.clone()
        logits[:, is_real] = real
    chances = logits.log_softmax(-1)
    # Apple's GPUs have no CTC, and it is a small part of the work anywhere.
    total = nn.functional.ctc_loss(
        chances.cpu(), labels.cpu(), lengths.cpu(), label_lengths.cpu(), reduction="sum", zero_infinity=True
    ).to(rows.device)
    # CTC alone may answer anywhere near a character. Asking for it at the middle gives true boxes, and a quick start.
    frame, line, label = anchors.T
    total = total - 0.3 * torch.maximum(chances[frame, line, label], chances[frame + 1, line, label]).sum()
    return total / label_lengths.sum().clamp(min=1)


def _logits(network: nn.Module, line: Example) -> np.ndarray:
    return np.asarray(predict(network, as_input([line.strip]))[0] + _FORBIDDEN[MODES.index(line.mode)].numpy())


def _outcome(line: Example, logits: np.ndarray) -> tuple[bool, float]:
    """Whether the line is read exactly, and with what confidence."""
    symbols, complete = decode_frames(softmax(logits))
    kept = [symbol for symbol in symbols if line.centres is not None or symbol.index not in _UNLABELLED]
    text = "".join(LINE_CLASSES[symbol.index] for symbol in kept)
    return text == line.text, complete * math.prod(symbol.confidence for symbol in kept)


def _validate(network: nn.Module, groups: dict[str, list[Example]]) -> dict[str, Any]:
    """The temperature is that under which a line's confidence best foretells whether it is right."""
    read = {name: [(line, _logits(network, line)) for line in lines] for name, lines in groups.items() if lines}

    def surprise(temperature: float) -> float:
        outcomes = (_outcome(line, logits / temperature) for lines in read.values() for line, logits in lines)
        return -sum(math.log(max(chance if right else 1 - chance, 1e-4)) for right, chance in outcomes)

    figures = {
        name: {"held_out": len(lines), "exact": round(sum(_outcome(*line)[0] for line in lines) / len(lines), 4)}
        for name, lines in read.items()
    }
    return {"figures": figures, "calibration": {"temperature": min(_TEMPERATURES, key=surprise)}}
