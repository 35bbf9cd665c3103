"""From the finder's maps to pieces of writing."""

from dataclasses import replace

import cv2
import numpy as np

from inkread.handwriting.detect.maps import BAR, CELL_PX, CORE, HEIGHT, LEVEL, UPRIGHT, USUAL_HEIGHT_PX
from inkread.handwriting.detect.pieces import Piece, level_piece, usual_height

SURE = 0.75
LONE_STROKE = 0.7
"""How sure a piece is that has no core."""


def pieces_of_cores(maps: np.ndarray, cell: tuple[float, float]) -> list[Piece]:
    core = maps[..., CORE]
    count, labels, stats, _ = cv2.connectedComponentsWithStats((core > -0.6).view(np.uint8), connectivity=4)
    if count == 1:
        return []
    y, x = labels.nonzero()
    owner = labels[y, x] - 1
    chance = 1 / (1 + np.exp(-core[y, x]))
    weight = np.bincount(owner, chance)
    heights = np.exp(np.bincount(owner, chance * maps[y, x, HEIGHT]) / weight) * USUAL_HEIGHT_PX / CELL_PX
    sure = np.bincount(owner, chance**5) / np.bincount(owner, chance**4)
    lefts, widths, areas = stats[1:, 0], stats[1:, 2], stats[1:, 4]
    # A stroke that fills the picture is taken for core along its whole length.
    heights = np.where(stats[1:, 3] > 1.5 * widths, np.maximum(heights, stats[1:, 3]), heights)
    # The centre line has a point for about every second character.
    points = np.maximum(1, np.rint(widths / (1.5 * heights))).astype(int)
    starts = points.cumsum() - points
    point = starts[owner] + (x - lefts[owner]) * points[owner] // widths[owner]
    total = np.bincount(point, chance)
    xs, ys = (
        (np.bincount(point, chance * along) / total + 0.5) * side for along, side in zip((x, y), cell, strict=True)
    )
    kept = np.flatnonzero((sure > 0.55) & (areas > 0.04 * heights**2))
    columns = (values[kept].tolist() for values in (lefts, widths, starts, points, heights, sure))
    return [
        Piece(left * cell[0], (left + width) * cell[0], xs[at : at + count], ys[at : at + count], height * cell[1], own)
        for left, width, at, count, height, own in zip(*columns, strict=True)
    ]


def lone_strokes(maps: np.ndarray, cell: tuple[float, float], inked: np.ndarray, pieces: list[Piece]) -> list[Piece]:
    """Strokes of a character's size in line with a piece, or the largest if none is sure. A 1 has hardly any core."""
    if (
        len(pieces) == 1
        and pieces[0].sure > SURE
        and pieces[0].width + 2 * pieces[0].height > maps.shape[1] * cell[0]
        and 2 * pieces[0].height > len(maps) * cell[1]
    ):
        return []  # A crop that its one piece fills.
    sure = [piece for piece in pieces if piece.sure > SURE]
    usual = usual_height(sure) if sure else 0
    # A wall meets other rules, or runs on. An upright stroke that does neither may be a 1.
    ruled = boxes_of(np.maximum(maps[..., UPRIGHT], maps[..., LEVEL]) > 0) if sure else inked[:0]
    boxes = np.vstack([inked, ruled[ruled[:, 3] > 3 * ruled[:, 2]]])
    left, top, width, height = (boxes * (cell * 2)).T
    x, y = left + width / 2, top + height / 2
    is_ink = np.arange(len(boxes)) < len(inked)
    is_cut_off = (boxes[:, 1] == 0) | (boxes[:, 1] + boxes[:, 3] == len(maps))
    is_tall = (0.65 * usual < height) & (height < 1.9 * usual) & (width < 1.5 * height) & (is_ink | ~is_cut_off)
    is_largest = (height > max(4 * cell[1], 0.6 * height.max(initial=0))) & (width < 1.5 * height)
    at = np.flatnonzero(is_tall if sure else is_largest)
    left, width, x, y, height = (each[at] for each in (left, width, x, y, height))
    kept = np.full(len(at), not sure)
    if pieces and len(at):
        starts, uppers, ends, lowers, sizes, sures = np.array(
            [(*each.bounds, each.height, each.sure) for each in pieces]
        ).T[..., None]
        gaps = np.maximum(starts - x, x - ends)
        kept |= ((sures > SURE) & (np.abs(y - (uppers + lowers) / 2) < 0.45 * usual) & (gaps < 3 * usual)).any(axis=0)
        is_within = (
            (gaps < sizes / 4) & (uppers - 0.4 * sizes < y) & (y < lowers + 0.4 * sizes) & (height < 2.5 * sizes)
        )
        kept &= ~is_within.any(axis=0)
    kept &= maps[(y / cell[1]).astype(int), (x / cell[0]).astype(int), BAR] < 0
    found = np.column_stack([left, left + width, y, height])[kept]
    return [replace(level_piece(*each), sure=LONE_STROKE) for each in found.tolist()]


def boxes_of(mask: np.ndarray) -> np.ndarray:
    return np.asarray(cv2.connectedComponentsWithStats(mask.view(np.uint8))[2][1:, :4])
