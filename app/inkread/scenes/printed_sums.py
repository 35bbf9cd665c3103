"""A sum as RapidOCR's pretrained reader sees it. It is good on print beside pencil, and errs unlike our own."""

import re
import unicodedata

import numpy as np

from inkread.networks.registry import Registry
from inkread.pictures.decode import Box
from inkread.scenes.scene_text import Quad, installed, scene_text

__all__ = ["installed", "read_sum"]

_SPELLING = str.maketrans("×xX·÷:−–—一二RlI|oO", "****//----=r11100", " _□")


def read_sum(registry: Registry, rgb: np.ndarray, box: Box) -> tuple[str, float]:
    """In the spelling of the mode math, with the chance of its least sure character."""
    x, y, width, height = box
    left, top, right, bottom = x - 0.2 * height, y - 0.15 * height, x + width + 0.7 * height, y + 1.15 * height
    quad = Quad(np.array([(left, top), (right, top), (right, bottom), (left, bottom)], np.float32))
    word = scene_text(registry).read(rgb, quad)
    text = re.sub(r"\.{3,}", "r", unicodedata.normalize("NFKC", word.printed).translate(_SPELLING))
    text = re.sub(r"\[(.*?)\]", r"\1", text)
    return text, float(word.chances.max(axis=1).min(initial=1))
