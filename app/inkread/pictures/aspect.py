"""Pictures whose pixels are not square: a standard fax has 204 to the inch across, and 98 down."""

from typing import Any

from PIL import ExifTags

# A fine fax, at 204 x 196, is near enough to square. Beyond 4 to 1, the header is likelier wrong than the scanner odd.
_LEAST_STRETCH, _MOST_STRETCH = 1.2, 4.5
_SIDEWAYS = (5, 6, 7, 8)


def square_size(image: Any) -> tuple[int, int]:
    """The size of an open picture once its coarser side is stretched. Ask before it is loaded."""
    width, height = image.size
    across, down = _resolution(image)
    if not (across > 0 and down > 0 and _LEAST_STRETCH <= max(across / down, down / across) <= _MOST_STRETCH):
        return width, height
    return (width, round(height * across / down)) if across > down else (round(width * down / across), height)


def _resolution(image: Any) -> tuple[float, float]:
    """Of the formats that faxes are kept in. A camera's figures mean nothing, and a resized copy's are stale."""
    try:
        if image.format == "TIFF":
            tags = image.tag_v2
            across, down = float(tags[ExifTags.Base.XResolution]), float(tags[ExifTags.Base.YResolution])
            # Pillow gives a TIFF's size upright, but its resolution as it is stored.
            return (down, across) if tags.get(ExifTags.Base.Orientation) in _SIDEWAYS else (across, down)
        if image.format == "PNG":
            across, down = image.info.get("dpi") or image.info["aspect"]
            return across, down
    except (KeyError, TypeError, ValueError):
        pass
    return 1, 1
