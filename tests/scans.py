"""Files of several pages, as scanners write them."""

import io

from PIL import TiffImagePlugin

THUMBNAIL = {254: 1}


def tiff(*frames):
    """Each frame is an image, or an image and its tags."""
    buffer = io.BytesIO()
    with TiffImagePlugin.AppendingTiffWriter(buffer) as writer:
        for frame in frames:
            image, tags = frame if isinstance(frame, tuple) else (frame, {})
            image.save(writer, "TIFF", tiffinfo=tags)
            writer.newFrame()
    return buffer.getvalue()
