"""Which of the images in a TIFF are pages."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from PIL import ExifTags

from inkread.errors import InvalidImage

# In NewSubfileType, these bits mark a smaller copy of another image and a transparency mask.
_COPY_OR_MASK = 0b101
_OLD_STYLE_COPY = 2
# Far more than the pages that we take, each with a thumbnail and a mask.
_MAX_FRAMES = 2000


def count_tiff_pages(image: Any, at_most: int) -> int:
    return len(list(islice(_page_frames(image), at_most)))


def seek_page(image: Any, page: int) -> None:
    """Turn an open TIFF to a page, counted from 1."""
    frame = next(islice(_page_frames(image), page - 1, None))
    if frame is None:
        raise InvalidImage
    image.seek(frame)


def _page_frames(image: Any) -> Iterator[int | None]:
    """The frames that are no thumbnails; there is always one. Where the file breaks off, None is the last page."""
    found = False
    for frame in range(_MAX_FRAMES):
        try:
            image.seek(frame)
        except EOFError:
            break
        except Exception:  # Pillow raises nearly anything on a broken file.
            yield None
            return
        if _is_page(image.tag_v2):
            found = True
            yield frame
    if not found:
        yield 0


def _is_page(tags: Any) -> bool:
    kind = tags.get(ExifTags.Base.NewSubfileType)
    is_extra = isinstance(kind, int) and kind & _COPY_OR_MASK
    return not is_extra and tags.get(ExifTags.Base.SubfileType) != _OLD_STYLE_COPY
