"""Lays stacked fractions out on one line, so that the line network can read them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from inkread.handwriting.blobs import Blob, bounds, usual_height
from inkread.handwriting.layout import BODY, Row, find_rows
from inkread.handwriting.strip import Piece, pieces_of

_DEEPEST = 4


@dataclass(frozen=True)
class Fraction:
    above: list["Part"]
    bar: Blob
    below: list["Part"]


Part = Piece | Fraction


def find_sums(blobs: Sequence[Blob], slope: float) -> list[tuple[list[Part], float]]:
    """Each row's parts from left to right, with the height of its characters."""
    return _rows(blobs, slope, usual_height(blobs), _DEEPEST)


def count_fractions(blobs: Sequence[Blob]) -> int:
    height = usual_height(blobs)
    return sum(bool(_split(bar, blobs, height)) for bar in _bars(blobs, height))


def flatten(parts: Sequence[Part]) -> list[Piece]:
    pieces: list[Piece] = []
    follows_fraction = False
    for part in parts:
        if isinstance(part, Fraction):
            for first, *rest in (flatten(part.above), flatten(part.below)):
                pieces += [replace(first, apart=True), *rest]
        else:
            pieces.append(replace(part, apart=True) if follows_fraction else part)
        follows_fraction = isinstance(part, Fraction)
    return pieces


def blobs_of(parts: Sequence[Part]) -> list[Blob]:
    return [
        blob
        for part in parts
        for blob in (
            [*blobs_of(part.above), part.bar, *blobs_of(part.below)] if isinstance(part, Fraction) else part.blobs
        )
    ]


def _rows(blobs: Sequence[Blob], slope: float, height: float, depth: int) -> list[tuple[list[Part], float]]:
    rest = list(blobs)
    fractions: dict[int, Fraction] = {}
    for bar in _bars(blobs, height) if depth else []:
        if bar in rest and (halves := _split(bar, rest, height)):
            above, below = ([part for row, _ in _rows(half, 0, height, depth - 1) for part in row] for half in halves)
            fractions[bar.label] = Fraction(above, bar, below)
            taken = {blob.label for blob in (*halves[0], *halves[1], bar)}
            # In its own row, the fraction stands as one character that is centred on its bar.
            stand_in = replace(bar, top=round(bar.y - height / 2), bottom=round(bar.y + height / 2) + 1, pen=0)
            rest = [blob for blob in rest if blob.label not in taken] + [stand_in]
    return [(_parts(row, fractions), row.height) for row in find_rows(rest, slope)]


def _parts(row: Row, fractions: dict[int, Fraction]) -> list[Part]:
    parts: list[Part] = []
    for piece in pieces_of(row):
        plain: list[Blob] = []
        for blob in sorted(piece.blobs, key=lambda blob: blob.x):
            if blob.label in fractions:
                parts += [Piece(plain, piece.middle)] * bool(plain) + [fractions[blob.label]]
                plain = []
            else:
                plain.append(blob)
        parts += [Piece(plain, piece.middle)] * bool(plain)
    return parts


def _bars(blobs: Sequence[Blob], height: float) -> list[Blob]:
    """Level single strokes, the longest first."""
    bars = [
        blob
        for blob in blobs
        if blob.width > max(0.5 * height, 2.8 * blob.height) and blob.area < 1.45 * blob.pen * blob.width
    ]
    return sorted(bars, key=lambda blob: -blob.width)


def _split(bar: Blob, blobs: Sequence[Blob], height: float) -> tuple[list[Blob], list[Blob]] | None:
    """What stands above and below the bar, if it is a fraction's and not a minus between two rows."""
    slack = 0.15 * height
    level = [blob for blob in blobs if blob is not bar and abs(blob.y - bar.y) < 6 * height + bar.width]
    within = [blob for blob in level if bar.left - slack < blob.x < bar.right + slack and blob.width < 1.3 * bar.width]
    # The longer the bar, the surer it is one, and the further off people write.
    reach = min(1.6 * height, 0.45 * height + 0.2 * bar.width)
    above = _stack([blob for blob in within if blob.y < bar.y], bar, reach, height)
    below = _stack([blob for blob in within if blob.y > bar.y], bar, reach, height)
    for half in (above, below):
        if not any(blob.height >= BODY * height for blob in half):
            return None
        outside = [blob for blob in level if blob not in within and not blob.top < bar.y < blob.bottom]
        # People overshoot a long bar. But a row that goes on beyond a short one merely passes a minus.
        while beside := _beside(half, outside, height, (0.5 if bar.width < 2 * height else 0.9) * height):
            if bar.width < 2 * height:
                return None
            half += beside
            outside = [blob for blob in outside if blob not in beside]
    return above, below


def _beside(half: list[Blob], others: list[Blob], height: float, gap: float) -> list[Blob]:
    left, top, right, bottom = bounds(half)
    return [
        blob
        for blob in others
        if max(left - blob.right, blob.left - right) < gap and top < blob.y < bottom and blob.size > BODY * height
    ]


def _stack(blobs: list[Blob], bar: Blob, reach: float, height: float) -> list[Blob]:
    """The row nearest to the bar on one side, and whatever is stacked on it beyond further bars."""

    def span(blob: Blob) -> tuple[float, float]:
        near, far = sorted((abs(blob.top - bar.y), abs(blob.bottom - bar.y)))
        return near - bar.height / 2, far - bar.height / 2

    taken: list[Blob] = []
    for blob in sorted(blobs, key=span):
        near, far = span(blob)
        if near > reach:
            break
        taken.append(blob)
        is_bar = bool(_bars([blob], height)) and any(
            other.height >= BODY * height and blob.left < other.x < blob.right for other in taken[:-1]
        )
        reach = max(reach, far + (1.1 if is_bar else 0.1) * height)
        # A bar just beyond a character makes that character part of a fraction within this one.
        beyond = (span(other)[0] for other in _bars(blobs, height) if other.left < blob.x < other.right)
        reach = max([reach, *(distance for distance in beyond if distance < far + 0.8 * height)])
    return taken
