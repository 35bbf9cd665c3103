"""Mode `code`: a generated, distorted row of digits that fills its picture."""

import math

import numpy as np

from inkread.errors import EmptyImage
from inkread.networks.ctc import likeliest, symbols_of
from inkread.networks.registry import Registry, softmax
from inkread.options import Options
from inkread.pictures.decode import ImageSource
from inkread.reading import Reading
from inkread.scenes.patches import code_ink, without_margin
from inkread.scenes.view import Mark, View, network_for

_FAINTEST_INK = 60
# The network has seen no shorter code, so fewer digits than this are likelier clutter that looks like some.
_FEWEST_DIGITS = 3


def read(source: ImageSource, registry: Registry, options: Options) -> Reading:
    network, view = network_for(registry, options), View.of(source, options)
    left, top, width, height = without_margin(view.rgb)
    ink = code_ink(view.rgb[top : top + height, left : left + width])
    if ink.max() < _FAINTEST_INK:
        raise EmptyImage
    frames = softmax(network.run(ink[None, None].astype(np.float32) / 255)[0] / network.temperature)
    symbols, complete = likeliest(symbols_of(frames))
    classes, pitch = network.classes, width / max(4, len(symbols) + 1)
    marks = [
        Mark(
            classes[symbol.index],
            symbol.confidence,
            (left + (symbol.frame + 0.5) / len(frames) * width - pitch / 2, top, pitch, height),
            dict(zip(classes[1:], (symbol.chances[1:] * symbol.presence).tolist(), strict=True)),
        )
        for symbol in symbols
    ]
    confidence = complete * math.prod(mark.confidence for mark in marks)
    return view.reading(marks, confidence / 2 if 0 < len(marks) < _FEWEST_DIGITS else confidence, network.label, [ink])
