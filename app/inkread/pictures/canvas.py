"""A PNG as a browser's canvas saves it. OpenCV decodes one in under half of Pillow's time, which counts for a digit."""

import struct
import zlib

import cv2
import numpy as np

_START = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"
_HEADER = struct.Struct(">IIBB")
_CHUNK = struct.Struct(">I4s")
_LARGEST_PX = 1400  # A larger one may have to wait for its share of the memory for decoding.
_GREY, _RGB, _RGBA = 0, 2, 6
# Any other may turn the picture, stretch it or make a colour transparent.
_PLAIN_CHUNKS = (b"IHDR", b"sRGB", b"sBIT", b"IDAT", b"IEND")
_MOST_CHUNKS = 200


def canvas_pixels(data: bytes) -> np.ndarray | None:
    """Grey, RGB or RGBA. None for any other file, a large one or a damaged one: those are for Pillow."""
    if not data.startswith(_START) or len(data) < len(_START) + _HEADER.size:
        return None
    width, height, depth, colour = _HEADER.unpack_from(data, len(_START))
    if max(width, height) > _LARGEST_PX or depth != 8 or colour not in (_GREY, _RGB, _RGBA):
        return None
    if not _has_plain_chunks(data):
        return None
    pixels = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)
    if pixels is None or colour == _GREY:
        return pixels
    return cv2.cvtColor(pixels, cv2.COLOR_BGR2RGB if colour == _RGB else cv2.COLOR_BGRA2RGBA)


def _has_plain_chunks(data: bytes) -> bool:
    """And whole ones, since OpenCV would print its complaint about any other."""
    start, whole = len(_START) - _CHUNK.size, memoryview(data)
    for _ in range(_MOST_CHUNKS):
        if start + _CHUNK.size > len(data):
            break
        length, name = _CHUNK.unpack_from(data, start)
        end = start + _CHUNK.size + length
        if name not in _PLAIN_CHUNKS or zlib.crc32(whole[start + 4 : end]).to_bytes(4) != data[end : end + 4]:
            break
        if name == b"IEND":
            return True
        start = end + 4
    return False
