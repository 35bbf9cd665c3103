"""A ruled table's rows and columns, from the finder's maps of level and upright rules."""

from dataclasses import dataclass, replace
from itertools import pairwise

import cv2
import numpy as np

from inkread.handwriting.detect.maps import BAR, INK, LEVEL, UPRIGHT, Detection
from inkread.handwriting.layout.tables.cells import Table
from inkread.handwriting.layout.tables.flattening import Flattening, fit_flattening
from inkread.handwriting.view import around

# Lengths are in heights of a character.
_SHORTEST_STROKE, _SHORTEST_RULE, _LONGEST_BREAK = 0.9, 1.1, 0.9
_NARROWEST_CELL = 0.6
_SHORTFALL = 1.5  # The finder may lose this much of a rule's end, above all where it slopes.
_FAINTEST = 0.015
# A rule must run along this share of the table: a merged heading or a total interrupts it.
_LEAST_COVER = 0.4


@dataclass(frozen=True)
class Rule:
    place: float
    start: float
    end: float
    darkness: float

    def meets(self, other: "Rule", slack: float) -> bool:
        return (
            self.start - slack < other.place < self.end + slack and other.start - slack < self.place < other.end + slack
        )


def find_ruled(
    grey: np.ndarray, detection: Detection, characters: np.ndarray, plain: np.ndarray, height: float
) -> Table | None:
    """`characters` has a row of left, top, right and bottom for each, and `plain` for those that keep to their cells.

    None where the rules are only the paper's own.
    """
    scale = np.array(detection.cell)
    size = height / scale[1]
    level = _strokes(detection.maps[..., [LEVEL, BAR]].max(axis=-1), size)
    upright = _strokes(detection.maps[..., UPRIGHT].T, size)
    flattening = fit_flattening(level, upright, scale)
    small = cv2.resize(
        cv2.erode(grey, np.ones((round(scale[0] / 2) | 1,) * 2, np.uint8)),
        level.shape[::-1],
        interpolation=cv2.INTER_AREA,
    )
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8))
    # Writing that lies along a faint line must not make a rule of it.
    darkness = (paper - small) / np.maximum(paper, 40) * (detection.maps[..., INK] < 0)
    y, x = level.nonzero()
    u, v = flattening.flat((x + 0.5) * scale[0], (y + 0.5) * scale[1])
    across = _rules(u, v, darkness[y, x], scale[0], height)
    x, y = upright.nonzero()
    u, v = flattening.flat((x + 0.5) * scale[0], (y + 0.5) * scale[1])
    down = _rules(v, u, darkness[y, x], scale[0], height)
    left, top, right, bottom = plain.T
    us, vs = flattening.flat((left + right) / 2, (top + bottom) / 2)
    across = _between_writing(across, vs, us, 0.25 * (bottom - top))
    down = _between_writing(down, us, vs, 0.25 * (right - left))
    us, vs = flattening.flat(characters[:, ::2].mean(axis=1), characters[:, 1::2].mean(axis=1))
    return _table(across, down, us, vs, height, flattening)


def _strokes(logits: np.ndarray, size: float) -> np.ndarray:
    """Those that run along the rows of `logits`."""
    mask = (np.ascontiguousarray(logits) > -0.4).view(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(
        cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((1, 5), np.uint8))
    )
    is_long = stats[:, 2] > _SHORTEST_STROKE * size
    is_long[0] = False
    return np.asarray(is_long[labels].view(np.uint8))


def _rules(along: np.ndarray, place: np.ndarray, darkness: np.ndarray, step: float, height: float) -> list[Rule]:
    """From the flattened points of the strokes. A rule may be broken, doubled, or drawn by hand."""
    along, place, darkness = (values[darkness > _FAINTEST] for values in (along, place, darkness))
    if len(along) == 0:
        return []
    columns, rows = (((values - values.min()) / step).astype(int) for values in (along, place))
    canvas = np.zeros((rows.max() + 1, columns.max() + 1), np.uint8)
    canvas[rows, columns] = 1
    kernel = np.ones((max(1, round(0.15 * height / step)), max(1, round(_LONGEST_BREAK * height / step))), np.uint8)
    count, labels = cv2.connectedComponents(cv2.dilate(canvas, kernel))
    owners = labels[rows, columns]
    order = owners.argsort()
    parts = []
    for own in np.split(order, np.bincount(owners, minlength=count).cumsum()[1:-1]):
        for each in _apart(own, place, step, height):
            parts.append(
                Rule(
                    float(np.median(place[each])),
                    along[each].min(),
                    along[each].max(),
                    float(np.quantile(darkness[each], 0.8)),
                )
            )
    return _joined(
        [part for part in parts if part.end - part.start > _SHORTEST_RULE * height],
        height,
    )


def _apart(points: np.ndarray, place: np.ndarray, step: float, height: float) -> list[np.ndarray]:
    """A stray stroke can tie two rules together."""
    if len(points) == 0 or np.ptp(place[points]) < height:
        return [points] if len(points) else []
    bins = ((place[points] - place[points].min()) / step).astype(int)
    counts = np.convolve(np.bincount(bins), [1, 1, 1], "same")
    is_full = counts > 0.3 * counts.max()
    peak = np.cumsum(np.diff(is_full, prepend=False) & is_full) * is_full
    return [points[peak[bins] == number] for number in range(1, peak.max() + 1) if (peak[bins] == number).any()]


def _joined(parts: list[Rule], height: float) -> list[Rule]:
    """Longest first, so that a rule keeps the place of its main part."""
    rules: list[Rule] = []
    for part in sorted(parts, key=lambda part: part.start - part.end):
        for at, rule in enumerate(rules):
            gap = max(part.start - rule.end, rule.start - part.end)
            if abs(part.place - rule.place) < 0.4 * height and gap < 2 * height:
                rules[at] = Rule(rule.place, min(rule.start, part.start), max(rule.end, part.end), rule.darkness)
                break
        else:
            rules.append(part)
    return rules


def _between_writing(rules: list[Rule], places: np.ndarray, alongs: np.ndarray, reach: np.ndarray) -> list[Rule]:
    """People write across the lines of their paper, but between those of a table, which are then the darker."""

    def crossed(some: list[Rule]) -> float:
        hit = np.zeros(len(places), bool)
        for rule in some:
            hit |= (np.abs(places - rule.place) < reach) & (rule.start < alongs) & (alongs < rule.end)
        return float(hit.mean())

    darkest = np.quantile([rule.darkness for rule in rules] or [0], 0.95)
    faint = [rule for rule in rules if rule.darkness < 0.35 * darkest]
    # The finder loses a faint line where writing crosses it, so the paper's lines come in many short pieces.
    longest = max((rule.end - rule.start for rule in rules), default=0)
    is_broken = sum(rule.end - rule.start < longest / 2 for rule in faint) > max(8, len(rules) / 2)
    if crossed(rules) < 0.25 and crossed(faint) < 0.06 and not is_broken:
        return rules
    drawn = [rule for rule in rules if rule.darkness > 0.45 * darkest]
    return drawn if crossed(drawn) < 0.2 else []


def _table(
    across: list[Rule], down: list[Rule], us: np.ndarray, vs: np.ndarray, height: float, flattening: Flattening
) -> Table | None:
    """Of the groups of rules that meet, that which holds the most writing."""
    tables: list[tuple[float, Table]] = []
    for rows, columns in _groups(across, down, 0.5 * height):
        for _ in range(2):
            rows, columns = _long(rows, columns, height), _long(columns, rows, height)
        if not rows or not columns:
            continue
        row_edges, column_edges = _edges(rows, columns, vs, us, height), _edges(columns, rows, us, vs, height)
        inside = (row_edges[0] < vs) & (vs < row_edges[-1]) & (column_edges[0] < us) & (us < column_edges[-1])
        cells = (len(row_edges) - 1) * (len(column_edges) - 1)
        if cells > 1:
            table = Table(np.array(row_edges), np.array(column_edges), flattening)
            tables.append(((inside.sum() + 0.5) * min(cells, 9), table))
    if not tables:
        return None
    best = max(tables, key=lambda each: each[0])[1]
    outlines = [around(list(table.bounds().values())) for weight, table in tables if table is not best and weight > 10]
    spare = 0.4 * height * np.array([-1, -1, 1, 1])  # So that its border is within a picture that is cut there.
    return replace(best, others=tuple(tuple((outline + spare).tolist()) for outline in outlines))


def _groups(across: list[Rule], down: list[Rule], slack: float) -> list[tuple[list[Rule], list[Rule]]]:
    groups: list[tuple[list[Rule], set[Rule]]] = []
    for rule in across:
        rows, columns = [rule], {other for other in down if rule.meets(other, slack)}
        for group in [group for group in groups if group[1] & columns]:
            groups.remove(group)
            rows, columns = rows + group[0], columns | group[1]
        groups.append((rows, columns))
    return [(rows, list(columns)) for rows, columns in groups if columns]


def _long(rules: list[Rule], others: list[Rule], height: float) -> list[Rule]:
    """Those that run along most of the table, whose extent is what most of them span."""
    if not rules or not others:
        return []
    weights = np.array([rule.end - rule.start for rule in rules])
    start, end = (
        np.quantile([getattr(rule, side) for rule in rules], 0.5, weights=weights, method="inverted_cdf")
        for side in ("start", "end")
    )
    low, high = (
        np.quantile([getattr(rule, side) for rule in others], share) for side, share in (("start", 0.2), ("end", 0.8))
    )
    return [
        rule
        for rule in rules
        if min(rule.end, end) - max(rule.start, start) > _LEAST_COVER * (end - start)
        and low - _SHORTFALL * height < rule.place < high + _SHORTFALL * height
    ]


def _edges(rules: list[Rule], others: list[Rule], places: np.ndarray, alongs: np.ndarray, height: float) -> list[float]:
    """A table without a border ends where the other rules do, if there is writing or room for a cell up to there."""
    edges: list[float] = []
    for place in sorted(rule.place for rule in rules):
        if not edges or place - edges[-1] > _NARROWEST_CELL * height:
            edges.append(place)
    if len(edges) > 3:  # A narrow, empty band is the gap between two blocks.
        narrow = 0.55 * np.median(np.diff(edges))
        edges[1:] = [
            end
            for start, end in pairwise(edges)
            if end - start > narrow or ((start < places) & (places < end)).sum() > 1
        ]
    low, high = (float(np.median([getattr(rule, side) for rule in others])) for side in ("start", "end"))
    first, last = (float(np.median([getattr(rule, side) for rule in rules])) for side in ("start", "end"))
    near = places[(first < alongs) & (alongs < last)]
    whole = np.median(np.diff(edges)) if len(edges) > 2 else np.inf
    for outer, end, way in ((edges[0], low, -1), (edges[-1], high, 1)):
        reach, beyond = way * (end - outer), way * (near - outer)
        beyond = beyond[(beyond > 0) & (beyond < reach + height / 2)]
        if reach > _NARROWEST_CELL * height and (0.8 < reach / whole < 1.15 or len(beyond)):
            edges.append(outer + way * (beyond.max(initial=reach) + 0.3 * height))
    return sorted(edges)
