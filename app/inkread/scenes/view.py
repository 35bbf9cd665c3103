"""The part of a photo that the sign, plate and code modes look at, and the way back to the original."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from inkread.errors import InvalidRequest
from inkread.networks.registry import Network, Registry
from inkread.options import Options
from inkread.pictures.decode import Box, ImageSource, decode
from inkread.reading import Char, Line, Reading, Stage, as_confidence, enclosing

# A distant sign or plate needs the pixels, and only pieces of the photo are ever looked at in this size.
_WORK_PX = 4096


@dataclass(frozen=True)
class Mark:
    """A character that was read, with its box in the view."""

    text: str
    confidence: float
    box: Sequence[float]
    probabilities: Mapping[str, float]


@dataclass(frozen=True)
class View:
    rgb: np.ndarray
    options: Options
    size: tuple[int, int]
    scale: float
    origin: tuple[int, int]

    @classmethod
    def of(cls, source: ImageSource, options: Options) -> "View":
        picture = decode(source, _WORK_PX)
        rgb, left, top = picture.rgb, 0, 0
        if options.region:
            x, y, width, height = (min(value, max(picture.size)) for value in options.region)
            left, top = int(x / picture.scale), int(y / picture.scale)
            rgb = rgb[
                top : top + max(1, round(height / picture.scale)), left : left + max(1, round(width / picture.scale))
            ]
            if rgb.size == 0:
                raise InvalidRequest("region lies outside the picture, which is {} x {} pixels.".format(*picture.size))
        return cls(np.ascontiguousarray(rgb), options, picture.size, picture.scale, (left, top))

    def reading(self, marks: Sequence[Mark], confidence: float, model: str, inputs: Sequence[np.ndarray]) -> Reading:
        """One line of these characters, or none. `inputs` are the pictures that a network was shown."""
        confidence, threshold = as_confidence(confidence), self.options.threshold
        chars = tuple(
            Char(mark.text, chance, chance >= threshold, self._original(mark.box), mark.probabilities)
            for mark, chance in ((mark, as_confidence(mark.confidence)) for mark in marks)
        )
        text = "".join(char.text for char in chars)
        lines = (Line(text, confidence, enclosing(char.box for char in chars), chars),) if chars else ()
        stages = tuple(Stage("input", pixels) for pixels in inputs) if self.options.stages else ()
        return Reading(lines, confidence, confidence >= threshold, self.options.mode, model, *self.size, stages=stages)

    def _original(self, box: Sequence[float]) -> Box:
        start = np.clip((np.array(box[:2]) + self.origin) * self.scale, 0, np.array(self.size) - 1).astype(int)
        end = np.clip((np.add(box[:2], box[2:]) + self.origin) * self.scale, start + 1, self.size).astype(int)
        return int(start[0]), int(start[1]), int(end[0] - start[0]), int(end[1] - start[1])


def network_for(registry: Registry, options: Options) -> Network:
    """The model that was asked for, or the one named like the mode. Its kind must be the mode."""
    network = registry.get(options.model or options.mode)
    if network.kind != options.mode:
        raise InvalidRequest(f"model {network.name} cannot read the mode {options.mode}.")
    return network
