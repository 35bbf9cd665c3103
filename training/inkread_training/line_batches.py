"""Strips packed into a batch for the line network, and its CTC loss on them."""

from collections.abc import Callable

import numpy as np
import torch
from torch import nn

from inkread.handwriting.glyph.normalise import as_input
from inkread.handwriting.recognise.alphabet import LINE_CLASSES
from inkread.handwriting.recognise.strip import FRAME_PX, STRIP_PX
from inkread_training.synthesis.strips import Example, Labelling
from inkread_training.task import Batch

# Lines are packed end to end into one row, so that no time goes on padding. Its width is no power of two, at which
# the rows of a picture would push each other out of the cache.
_UNIT_PX = 748
_BETWEEN_PX = 8
# A line whose loss is far above this is most likely mislabelled or unreadable, so it counts ever less.
_HOPELESS_LOSS = 8.0
# CTC alone may answer anywhere near a character. Asking for it at the middle gives true boxes, and a quick start.
_MIDDLE_WEIGHT = 0.15
# Labelling x class x the class that it counts as.
_MERGES = torch.tensor(
    [[[kind.merged(own) == other for other in LINE_CLASSES] for own in LINE_CLASSES] for kind in Labelling]
).float()


def packed(draw: Callable[[], Example], count: int) -> Batch:
    """One row of `count` times 748 px, filled with what `draw` gives."""
    row = np.zeros((STRIP_PX, count * _UNIT_PX), np.uint8)
    examples: list[Example] = []
    starts, filled = [], 0
    while True:
        line = draw()
        end = filled + line.strip.shape[1]
        if end <= row.shape[1]:
            row[:, filled:end] = line.strip
            examples.append(line)
            starts.append(filled // FRAME_PX)
            filled = end + _BETWEEN_PX
        elif examples:
            return torch.from_numpy(as_input(row[None])), *_targets(examples, starts)


def _targets(examples: list[Example], starts: list[int]) -> Batch:
    lengths = np.array([line.strip.shape[1] // FRAME_PX for line in examples])
    frames = np.array(starts)[:, None] + np.minimum(np.arange(lengths.max()), lengths[:, None] - 1)
    anchors = [
        (index, int(min(max(x / FRAME_PX - 0.5, 0), lengths[index] - 2)), LINE_CLASSES.index(character))
        for index, line in enumerate(examples)
        for x, character in line.anchors
    ]
    return (
        torch.from_numpy(frames),
        torch.from_numpy(lengths),
        torch.tensor([LINE_CLASSES.index(character) for line in examples for character in line.text], dtype=torch.long),
        torch.tensor([len(line.text) for line in examples]),
        torch.tensor([int(line.labelling) for line in examples]),
        torch.tensor(anchors, dtype=torch.long).reshape(-1, 3),
    )


def line_loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    rows, frames, lengths, labels, label_lengths, labellings, anchors = batch
    merged = network(rows).flatten(0, 1).softmax(-1)[frames] @ _MERGES.to(rows.device)[labellings]
    chances = (merged + 1e-12).log().log_softmax(-1)
    # Apple's GPUs have no CTC, and it is a small part of the work anywhere.
    losses = nn.functional.ctc_loss(
        chances.transpose(0, 1).cpu(), labels.cpu(), lengths.cpu(), label_lengths.cpu(), 0, "none", zero_infinity=True
    ).to(rows.device)
    line, frame, label = anchors.T
    at_middle = torch.maximum(chances[line, frame, label], chances[line, frame + 1, label])
    losses = losses.index_add(0, line, -_MIDDLE_WEIGHT * at_middle)
    return (_HOPELESS_LOSS * (losses / _HOPELESS_LOSS).log1p()).sum() / label_lengths.sum().clamp(min=1)
