"""One digit, read by the digit network and by every classic system."""

import time
from dataclasses import dataclass

import numpy as np

from inkread.classic.read import as_picture, chances_of, page_for, view_of
from inkread.classic.views import FULL_BLOCK, USUAL, Framing, views_of
from inkread.handwriting.glyph.blobs import bounds
from inkread.handwriting.glyph.classify import main_strokes
from inkread.handwriting.glyph.strokes import WORK_PX, Page
from inkread.networks.registry import Network, Registry
from inkread.pictures.decode import ImageSource, decode

# Every compared model's card has a figure for these sets, on the same held-out digits.
_COMMON_SETS = ("mnist", "swiss", "pendigits")
# Ours first, then from the simplest up. Any others follow.
_ORDER = ("digit", "softmax", "mlp", "knn", "sigmoid", "components", "lenet")


@dataclass(frozen=True)
class Neighbour:
    label: str
    distance: float
    """Euclidean, in counts."""
    counts: np.ndarray


@dataclass(frozen=True)
class Opinion:
    network: Network
    chances: dict[str, float]
    milliseconds: float
    """From the character's ink to the chances."""
    inputs: list[np.ndarray]
    """uint8 pictures: one, or one for each threshold that votes."""
    counts: np.ndarray | None
    neighbours: list[Neighbour]

    @property
    def text(self) -> str:
        return max(self.chances, key=self.chances.__getitem__)

    @property
    def title(self) -> str:
        return str(self.network.card.get("title", "inkread's digit network"))

    @property
    def accuracy(self) -> float | None:
        """The mean of its card's figures for held-out MNIST, Swiss and tablet digits."""
        figures = self.network.card.get("figures", {})
        found = [figures[name]["accuracy"] for name in _COMMON_SETS if name in figures]
        return float(np.mean(found)) if len(found) == len(_COMMON_SETS) else None


def compare(source: ImageSource, registry: Registry, framing: Framing = USUAL) -> list[Opinion]:
    names = registry.names()
    ordered = [name for name in dict.fromkeys([*_ORDER, *names]) if name in names]
    networks = [
        network for network in map(registry.get, ordered) if network.kind == "classic" or network.name == "digit"
    ]
    picture = decode(source, WORK_PX)
    inks: dict[bool, np.ndarray] = {}
    opinions = []
    for network in networks:
        finds_its_own = view_of(network) == "component"
        if finds_its_own not in inks:
            inks[finds_its_own] = _digit_ink(page_for(network, picture), framing)
        opinions.append(_opinion(network, inks[finds_its_own], framing))
    return opinions


def _digit_ink(page: Page, framing: Framing) -> np.ndarray:
    strokes = main_strokes(page.blobs)
    if framing.crop and framing.centre:
        return page.cut(strokes, margin=2)
    left, top, right, bottom = bounds(strokes)
    height, width = page.labels.shape
    return np.pad(page.cut(strokes), ((top, height - bottom), (left, width - right)))


def _opinion(network: Network, ink: np.ndarray, framing: Framing) -> Opinion:
    views_of(ink, view_of(network), framing)  # The first use imports scikit-image, which is not to be timed.
    started = time.perf_counter()
    tries = views_of(ink, view_of(network), framing)
    chances = chances_of(network, tries, "digit")
    milliseconds = 1000 * (time.perf_counter() - started)
    counts = np.rint(tries[0, 0] * FULL_BLOCK).astype(int) if view_of(network) == "counts" else None
    has_neighbours = counts is not None and len(network.session.get_outputs()) > 1
    neighbours = _neighbours(network, tries) if has_neighbours else []
    return Opinion(network, chances, milliseconds, [as_picture(one) for one in tries], counts, neighbours)


def _neighbours(network: Network, counts: np.ndarray) -> list[Neighbour]:
    """The k-NN's `features` hold a row for each: its counts, its squared distance and its class, one-hot."""
    size = counts[0].size
    return [
        Neighbour(
            network.classes[int(row[size + 1 :].argmax())],
            FULL_BLOCK * float(np.sqrt(max(row[size], 0))),
            np.rint(row[:size] * FULL_BLOCK).astype(int).reshape(counts.shape[2:]),
        )
        for row in network.run(counts, "features")[0]
    ]
