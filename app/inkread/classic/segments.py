"""The classic way to split writing: connected pieces, grouped into characters by where they lie.

scikit-image takes longer to import than a reading takes, so each function imports what it uses.
"""

from dataclasses import dataclass

import numpy as np

from inkread.classic.layout import BODY, Row, find_rows, find_slope
from inkread.errors import EmptyImage, InvalidRequest
from inkread.handwriting.glyph.blobs import MAX_CHARACTERS, Blob, bounds, too_many_characters
from inkread.handwriting.glyph.ink import FAINTEST
from inkread.handwriting.glyph.strokes import Page
from inkread.handwriting.view import View
from inkread.pictures.decode import Box, Picture

# Cut off one pixel from its middle, this Gaussian is the usual 3 x 3 kernel with the weights 1, 2, 1.
_SIGMA_PX = (2 * np.log(2)) ** -0.5
# Shares of the largest component's area below which a component is a speck.
_SPECK = 0.01
# Shares of a row's height.
_TOUCHING, _WORD_GAP = 0.12, 0.7


@dataclass(frozen=True)
class Piece:
    blobs: list[Blob]
    sign: str = ""
    """A point or a minus, known by its size and place. Empty for a character that a network must read."""
    after_gap: bool = False


def otsu_components(picture: Picture, region: Box | None = None) -> Page:
    """Grey, a 3 x 3 Gaussian, Otsu's threshold and connected components, as Pandi Selvi and Meyyappan do."""
    from skimage.filters import gaussian, threshold_otsu

    grey = picture.grey
    to_original = np.diag([picture.size[0] / grey.shape[1], picture.size[1] / grey.shape[0], 1])
    if region:
        if region[0] >= picture.size[0] or region[1] >= picture.size[1]:
            raise InvalidRequest(f"region must begin inside the picture, which is {picture.size[0]}x{picture.size[1]}.")
        left, top, width, height = (int(min(value, max(picture.size)) / picture.scale) for value in region)
        grey = np.ascontiguousarray(grey[top : top + height + 1, left : left + width + 1])
        to_original[:2, 2] = to_original[0, 0] * left, to_original[1, 1] * top
    if grey.size < 5 or np.ptp(grey) < FAINTEST:
        raise EmptyImage
    blurred = gaussian(grey, _SIGMA_PX, mode="mirror", truncate=1, preserve_range=True)
    # The results are sixteenths, so many lie on a half. This rounds them all up, whatever the floating-point error.
    smoothed = (blurred + 0.51).astype(np.uint8)
    is_ink = smoothed <= threshold_otsu(smoothed)
    if is_ink.mean() > 0.5:  # The ink is the light side.
        is_ink = ~is_ink
    if not is_ink.any() or abs(smoothed[is_ink].mean() - smoothed[~is_ink].mean()) < FAINTEST:
        raise EmptyImage
    mask = is_ink * np.uint8(255)
    labels, blobs = _components(is_ink)
    return Page(View(grey, False, to_original, picture.size), smoothed, mask, labels, blobs)


def split_characters(blobs: list[Blob]) -> list[list[Piece]]:
    """Rows from top to bottom, each from left to right."""
    rows = [pieces for row in find_rows(blobs, find_slope(blobs)) if (pieces := _pieces(row))]
    if sum(map(len, rows)) > MAX_CHARACTERS:
        raise too_many_characters()
    return rows


def _components(is_ink: np.ndarray) -> tuple[np.ndarray, list[Blob]]:
    from skimage.measure import label, regionprops

    labels = label(is_ink, connectivity=2).astype(np.int32, copy=False)
    areas = np.bincount(labels[is_ink])
    kept = areas >= _SPECK * areas.max()
    if kept.sum() > 3 * MAX_CHARACTERS:
        raise too_many_characters()
    blobs = []
    for component in regionprops(labels * kept[labels]):
        (top, left, bottom, right), area = component.bbox, int(areas[component.label])
        # A character's strokes are about as long as its box is wide and high.
        pen = max(1.0, area / (right - left + bottom - top))
        blobs.append(Blob(component.label, left, top, right, bottom, area, pen))
    return labels, blobs


def _pieces(row: Row) -> list[Piece]:
    height = row.height
    groups: list[list[Blob]] = []
    for blob in sorted(row.blobs, key=lambda blob: blob.left):
        if groups and _belongs(blob, groups[-1], height):
            groups[-1].append(blob)
        else:
            groups.append([blob])
    pieces: list[Piece] = []
    end = None
    for group in groups:
        left, top, right, bottom = bounds(group)
        sign = ""
        if bottom - top < BODY * height:
            below_middle = ((top + bottom) / 2 - row.middle(np.array([(left + right) / 2]))[0]) / height
            flat = right - left > 1.8 * (bottom - top) and abs(below_middle) < 0.3
            sign = "-" if flat else "." if below_middle > 0.2 and pieces else ""
            if not sign:
                continue
        pieces.append(Piece(group, sign, end is not None and left - end > _WORD_GAP * height))
        end = right
    return pieces


def _belongs(blob: Blob, group: list[Blob], height: float) -> bool:
    """A second stroke lies over the first; the loose top of a 5 begins right beside it."""
    left, top, right, bottom = bounds(group)
    shared = min(right, blob.right) - max(left, blob.left)
    if blob.height < BODY * height:
        is_high = blob.y < top + 0.3 * height
        return shared > 0.7 * blob.width or (is_high and shared > -_TOUCHING * height)
    return shared > 0.5 * min(blob.width, right - left) or (bottom - top < BODY * height and shared > 0)
