"""Held-out pictures, read as a user's would be: through the served pipeline, with a network that is in training."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from torch import nn

from inkread import EmptyImage, Reader
from inkread.networks.registry import Network, Registry
from inkread.paths import shipped
from inkread_training.real_lines import load_lines
from inkread_training.real_strips import LABELLINGS
from inkread_training.synthesis.drawings import pad_picture
from inkread_training.synthesis.pens import GlyphBank
from inkread_training.synthesis.strips import Labelling
from inkread_training.task import predict

_MODES = {
    **dict.fromkeys(("tal-sums", "workbook-sums"), "math"),
    **dict.fromkeys(("names", "more-names", "unipen-capitals"), "text"),
    "unipen-numbers": "auto",
}


@dataclass(frozen=True)
class Case:
    group: str
    picture: np.ndarray
    text: str
    mode: str
    labelling: Labelling = Labelling.EXACT

    def is_right(self, text: str) -> bool:
        """Spaces and a line's last point or comma are not scored."""

        def compared(text: str) -> list[str]:
            return [
                self.labelling.merged(line.replace(" ", "").replace("'", "")).rstrip(".,") for line in text.split("\n")
            ]

        return compared(text) == compared(self.text)


def real_cases(folder: Path, count: int, whole: bool = False) -> list[Case]:
    """Up to `count` of the lines that are held out. A set that is left out `whole` gives five times as many."""
    lines = [line for line in load_lines(folder) if whole or line.held_out]
    mode, labelling = _MODES.get(folder.name, "number"), LABELLINGS.get(folder.name, Labelling.EXACT)
    chosen = np.random.default_rng(0).permutation(len(lines))[: 5 * count if whole else count]
    return [Case(folder.name, lines[at].grey, lines[at].text, mode, labelling) for at in chosen]


def drawn_cases(bank: GlyphBank, count: int) -> list[Case]:
    rng = np.random.default_rng(0)
    return [Case("drawings", *pad_picture(bank, rng), "auto") for _ in range(count)]


def scores(reader: Reader, cases: Sequence[Case]) -> dict[str, dict[str, float]]:
    outcomes = defaultdict(list)
    for case in cases:
        try:
            text = reader.read(case.picture, case.mode).text
        except EmptyImage:
            text = ""
        outcomes[case.group].append(case.is_right(text))
    return {name: {"held_out": len(own), "exact": round(sum(own) / len(own), 4)} for name, own in outcomes.items()}


def reader_with(name: str, network: nn.Module, card: dict[str, Any]) -> Reader:
    """The shipped models, with this network in the place of the one of that name."""
    reader = Reader()
    reader.registry = _Replacing(Network(name, Path(name), {**card, "sha256": "training"}, _Session(network)))
    return reader


@dataclass(frozen=True)
class _Session:
    network: nn.Module

    def run(self, outputs: list[str], inputs: dict[str, np.ndarray]) -> list[np.ndarray]:
        return [predict(self.network, inputs["input"])]


class _Replacing(Registry):
    def __init__(self, network: Network) -> None:
        super().__init__(shipped("models"))
        self._network = network

    def get(self, name: str) -> Network:
        return self._network if name == self._network.name else super().get(name)
