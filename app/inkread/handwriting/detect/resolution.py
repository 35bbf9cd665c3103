"""A large picture is decoded small, and again larger only if its writing is small."""

import math

from inkread.handwriting.detect.drawn import with_every_stroke
from inkread.handwriting.detect.maps import USUAL_HEIGHT_PX, Detection
from inkread.handwriting.detect.scale import find, look
from inkread.handwriting.detect.stacks import find_stacks, finer_height, stroke_boxes, with_stacks
from inkread.handwriting.glyph.blobs import MOST_DRAWN_STROKES, usual_height
from inkread.handwriting.glyph.strokes import WORK_PX, Page
from inkread.handwriting.view import View, view_of
from inkread.networks.registry import Network
from inkread.pictures.decode import Box, ImageSource, Picture, decode

# The longest side of a page, and of a strip. OpenCV warps nothing longer than 32,767 px.
_LARGEST_PX, _LONGEST_PX = 4096, 24_000
# Below the first, a character has fewer pixels than the line network can use; below the second, than the finder can.
_SMALLEST_READ_PX, _SMALLEST_FOUND_PX = 17, 9
# Beyond this, a picture is a strip, and is given as many pixels as a page.
_LONGEST_PAGE = 3


def decoded(source: ImageSource, region: Box | None) -> Picture:
    picture = decode(source, WORK_PX)
    length = max(picture.size) / min(picture.size)
    if region and picture.scale > 1:
        share = max(region[2:]) / max(picture.size)
        return decode(source, min(_LARGEST_PX, max(WORK_PX, round(WORK_PX / min(share, 1)))))
    if length > _LONGEST_PAGE and picture.scale > 1:
        return decode(source, min(_LONGEST_PX, round(WORK_PX * math.sqrt(length))))
    return picture


def at_scale_of_writing(
    source: ImageSource, picture: Picture, view: View, finder: Network, region: Box | None, drawing: Page | None
) -> tuple[View, Detection]:
    is_scan = drawing is not None and len(drawing.blobs) > MOST_DRAWN_STROKES
    # The strokes of a clean scan tell the scale by themselves.
    detection = find(view.grey, finder, USUAL_HEIGHT_PX / usual_height(drawing.blobs) if drawing and is_scan else None)
    if drawing and not is_scan:
        view, detection = with_every_stroke(view, detection, drawing.blobs)
    if not detection.pieces or (height := detection.height) >= _SMALLEST_READ_PX or picture.scale < 1.4:
        return view, detection
    is_found = height >= _SMALLEST_FOUND_PX
    wanted = max(picture.pixels.shape) * (2 if is_found else 4)
    longest = _LONGEST_PX if max(picture.size) > _LONGEST_PAGE * min(picture.size) else _LARGEST_PX
    larger = view_of(decode(source, min(longest, wanted + 8)), region)
    across, down = larger.grey.shape[1] / view.grey.shape[1], len(larger.grey) / len(view.grey)
    if is_found and not region:
        return larger, detection.enlarged(across, down)
    return larger, find(larger.grey, finder, min(1, _SMALLEST_READ_PX / height / down))


def at_scale_of_stacks(
    source: ImageSource, picture: Picture, view: View, detection: Detection, finder: Network, region: Box | None
) -> tuple[View, Detection]:
    """Where the finder has taken whole fractions or column sums for characters, it looks again at their digits."""
    stacks = find_stacks(boxes := stroke_boxes(view.grey))
    if height := finer_height(detection, boxes, stacks):
        if height < USUAL_HEIGHT_PX and view.to_original[1, 1] > 1.4:
            larger = view_of(decode(source, min(_LARGEST_PX, 2 * max(picture.pixels.shape) + 8)), region)
            view, height = larger, height * len(larger.grey) / len(view.grey)
            stacks = find_stacks(stroke_boxes(view.grey))
        detection = look(view.grey, finder, min(1.0, USUAL_HEIGHT_PX / height))
    return view, with_stacks(detection, stacks)
