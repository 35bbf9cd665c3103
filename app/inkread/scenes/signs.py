"""Mode `sign`: shapes and text suggest where a sign is, our network judges each place, and its wording is read."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from inkread.networks.registry import Network, Registry, softmax
from inkread.options import Options
from inkread.pictures.decode import ImageSource
from inkread.reading import Reading
from inkread.scenes import scene_text
from inkread.scenes.patches import SIGN_PX, resized, sign_input, window
from inkread.scenes.scene_text import SceneText
from inkread.scenes.sign_shapes import Spot, has_red_ring, sign_spots
from inkread.scenes.sign_wording import number_in, read_wording
from inkread.scenes.view import Mark, View, network_for

# Up to this size a picture has no room for a street.
_CLOSE_CROP_PX = 100
# Such a crop gets RapidOCR's opinion if it is large enough for that, and the network is less sure than this.
_LEGIBLE_PX, _SETTLED = 48, 0.98
_ZOOMS = (1, 0.88, 1.13)
_DETECT_PX = (640, 1120)
_MOST_SIGNS = 5
_MOST_WORDS = 30
# Around a number: the window's side, and how far its middle lies above, in heights of the text. Round, then US.
_AROUND_NUMBER = ((1.8, 0), (2.3, 0), (2.9, 0), (2.2, 0.38), (2.7, 0.45), (3.3, 0.55))
# A street holds far more things than the network has seen, so its word alone is never quite enough there.
_UNCONFIRMED = 0.85
# Limits above the network's highest. RapidOCR alone reads them, so they are never more than _UNCONFIRMED.
_HIGH_LIMITS = ["140", "150", "160"]


@dataclass(frozen=True)
class SignReading(Reading):
    unit: str | None = None
    """`mph` or `km/h`, where the sign's words tell."""

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | ({"unit": self.unit} if self.unit else {})


@dataclass(frozen=True)
class _Sign:
    spot: Spot
    chances: np.ndarray
    """Of each class; the first is no limit."""
    unit: str | None = None

    @property
    def value(self) -> int:
        return int(self.chances[1:].argmax()) + 1

    @property
    def is_limit(self) -> float:
        return 1 - float(self.chances[0])

    @property
    def confidence(self) -> float:
        return float(self.chances[self.value])


def read(source: ImageSource, registry: Registry, options: Options) -> Reading:
    network, view = network_for(registry, options), View.of(source, options)
    height, width = view.rgb.shape[:2]
    whole = Spot(width / 2, height / 2, width, height)
    if max(height, width) <= _CLOSE_CROP_PX:
        return _answer(view, network, [_close_crop(network, registry, view.rgb, whole)])
    scene = scene_text.scene_text(registry) if scene_text.installed() else None
    spots = [*([whole] if 0.5 < width / height < 2 else []), *sign_spots(view.rgb)]
    signs = _examine(network, scene, view.rgb, spots, whole)
    if scene and not any(sign.confidence > _UNCONFIRMED for sign in signs):
        around_numbers = _number_spots(scene, view.rgb, _classes(network))
        signs = _distinct(signs + _examine(network, scene, view.rgb, around_numbers, whole, by_text=True))
    return _answer(view, network, signs)


def _close_crop(network: Network, registry: Registry, rgb: np.ndarray, whole: Spot) -> _Sign:
    (sign,) = _judge(network, rgb, [whole], _ZOOMS)
    if sign.is_limit <= 0.5 or whole.height < _LEGIBLE_PX or not scene_text.installed():
        return sign
    # The network takes a limit that is too high for it for another of three digits.
    if sign.confidence < _SETTLED or len(network.classes[sign.value]) == 3:
        return _with_wording(sign, scene_text.scene_text(registry), rgb, _classes(network), close=True)
    if has_red_ring(rgb):
        return sign
    return replace(sign, unit=read_wording(scene_text.scene_text(registry), rgb, whole).unit)


def _judge(network: Network, rgb: np.ndarray, spots: list[Spot], zooms: tuple[float, ...] = (1,)) -> list[_Sign]:
    if not spots:
        return []
    patches = np.stack([sign_input(_cut(rgb, spot.scaled(zoom))) for spot in spots for zoom in zooms])
    logits = network.run(patches) / network.card.get("calibration", {}).get("temperature", 1)
    chances = softmax(logits).reshape(len(spots), len(zooms), -1).mean(axis=1)
    return [_Sign(spot, np.pad(row, (0, len(_HIGH_LIMITS)))) for spot, row in zip(spots, chances, strict=True)]


def _classes(network: Network) -> list[str]:
    return [*network.classes, *_HIGH_LIMITS]


def _examine(
    network: Network, scene: SceneText | None, rgb: np.ndarray, spots: list[Spot], whole: Spot, by_text: bool = False
) -> list[_Sign]:
    """A close look at the most promising places. Around a number, even one that the network dislikes gets it."""
    promising = [sign for sign in _distinct(_judge(network, rgb, spots)) if by_text or sign.is_limit > 0.2]
    signs = _judge(network, rgb, [sign.spot for sign in promising[:_MOST_SIGNS]], _ZOOMS)
    return [_with_wording(sign, scene, rgb, _classes(network), sign.spot.height > 0.7 * whole.height) for sign in signs]


def _with_wording(sign: _Sign, scene: SceneText | None, rgb: np.ndarray, classes: list[str], close: bool) -> _Sign:
    wording = read_wording(scene, rgb, sign.spot) if scene else None
    is_limit, values = sign.is_limit, sign.chances[1:] + 1e-9
    values = values / values.sum()
    number = number_in(wording.number) if wording and wording.number else None
    if wording and wording.number and number in _HIGH_LIMITS and has_red_ring(_cut(rgb, sign.spot)):
        is_limit, values = _UNCONFIRMED * wording.number.confidence, np.array(classes[1:]) == number
    elif wording and wording.number and number and number in classes:
        sure = min(0.999, wording.number.confidence)
        likelihood = np.full(len(values), (1 - sure) / 5)
        likelihood[classes.index(number) - 1] = max(sure, (1 - sure) / 5)
        values = (values + 0.002) * likelihood
        is_limit = max(is_limit, 0.99) if wording.verdict else is_limit
    elif wording and wording.verdict:
        is_limit = max(is_limit, _UNCONFIRMED)
    elif not close:
        # Where the network cannot name the value either, or names one that few roads have, it seldom sees a sign.
        is_limit *= _UNCONFIRMED * float(values.max()) * (0.5 if int(classes[sign.value]) % 5 else 1)
    if wording and wording.verdict is False:
        is_limit *= 0.1
    chances = np.concatenate([[1 - is_limit], is_limit * values / values.sum()])
    return _Sign(sign.spot, chances, wording.unit if wording else None)


def _number_spots(scene: SceneText, rgb: np.ndarray, classes: list[str]) -> list[Spot]:
    quads = scene.find(rgb, int(np.clip(2 * max(rgb.shape), *_DETECT_PX)))
    short = [quad for quad in quads if quad.width < 3 * quad.height][:_MOST_WORDS]
    return [
        Spot(quad.centre[0], quad.centre[1] - rise * quad.height, side * quad.height, side * quad.height)
        for quad in short
        if number_in(scene.read(rgb, quad)) in classes[1:]
        for side, rise in _AROUND_NUMBER
    ]


def _distinct(signs: list[_Sign]) -> list[_Sign]:
    """The best view of each place, the best first."""
    kept: list[_Sign] = []
    for sign in sorted(signs, key=lambda sign: -sign.confidence):
        if not any(sign.spot.is_near(other.spot, 0.3) and _alike_in_size(sign, other) for other in kept):
            kept.append(sign)
    return kept


def _alike_in_size(one: _Sign, other: _Sign) -> bool:
    return 0.45 < one.spot.height / other.spot.height < 2.2


def _answer(view: View, network: Network, signs: list[_Sign]) -> Reading:
    limits = [sign for sign in signs if sign.is_limit > 0.5]
    if not limits:
        return view.reading([], 1 - max((sign.is_limit for sign in signs), default=0.05), network.label, [])
    # The nearest sign is the one meant, unless another of much the same size says otherwise.
    weights = np.array([(sign.spot.height * sign.confidence**2) ** 4 for sign in limits])
    best = limits[int(weights.argmax())]
    share = float(weights[[sign.value == best.value for sign in limits]].sum() / weights.sum())
    shown = resized(_cut(view.rgb, best.spot), (SIGN_PX, SIGN_PX))
    reading = view.reading(_marks(best, _classes(network)), best.confidence * share, network.label, [shown])
    return SignReading(**vars(reading), unit=best.unit)


def _marks(sign: _Sign, classes: list[str]) -> list[Mark]:
    """A digit's chances are those of all the limits that have it in that place. Together the boxes cover the sign."""
    text, spot, marks = classes[sign.value], sign.spot.scaled(0.8), []
    for place, digit in enumerate(text):
        chances = dict.fromkeys("0123456789", 0.0)
        for limit, chance in zip(classes, sign.chances.tolist(), strict=True):
            if len(limit) == len(text):
                chances[limit[place]] += chance
        box = (
            spot.x + (place / len(text) - 0.5) * spot.width,
            spot.y - spot.height / 2,
            spot.width / len(text),
            spot.height,
        )
        marks.append(Mark(digit, chances[digit], box, chances))
    return marks


def _cut(rgb: np.ndarray, spot: Spot) -> np.ndarray:
    return window(rgb, (spot.x, spot.y), (spot.width, spot.height))
