"""Held-out pictures, read as a user's would be: through the served pipeline, with a network that is in training."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from torch import nn

from inkread import EmptyImage, Reader
from inkread.handwriting.glyph.normalise import rescale
from inkread.networks.registry import Network, Registry
from inkread.paths import shipped
from inkread_training.real_lines import load_lines
from inkread_training.real_strips import LABELLINGS
from inkread_training.synthesis import texts
from inkread_training.synthesis.drawings import pad_picture
from inkread_training.synthesis.field import Field
from inkread_training.synthesis.fields import FIELDS
from inkread_training.synthesis.lines import write_line
from inkread_training.synthesis.pages import CONDITIONS, lay_out, photograph_page
from inkread_training.synthesis.pens import GlyphBank, Hand, write
from inkread_training.synthesis.photos import cloud
from inkread_training.synthesis.sheet import Sheet
from inkread_training.synthesis.strips import Labelling
from inkread_training.synthesis.writers import Writer
from inkread_training.task import predict

_MODES = {
    **dict.fromkeys(("tal-sums", "workbook-sums"), "math"),
    **dict.fromkeys(("names", "more-names", "unipen-capitals"), "text"),
    "unipen-numbers": "auto",
}
_ON_FORMS = ("comb", "cells", "comb", "dotted", "comb", "ringed")


@dataclass(frozen=True)
class Case:
    group: str
    picture: np.ndarray
    text: str
    mode: str
    labelling: Labelling = Labelling.EXACT

    def is_read_by(self, reader: Reader) -> bool:
        try:
            return self.is_right(reader.read(self.picture, self.mode).text)
        except EmptyImage:
            return False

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


def photographed_cases(bank: GlyphBank, count: int) -> list[Case]:
    """One to three numbers on a page, under each condition in turn."""
    rng, cases = np.random.default_rng(1), []
    for at in range(count):
        lines = [texts.short_number(rng) + texts.whole_number(int(rng.integers(4)), rng) for _ in range(at % 3 + 1)]
        size = rng.uniform(1, 2)
        ink = lay_out([rescale(write_line(line, bank, rng).ink, size) for line in lines], rng)
        picture = photograph_page(ink, CONDITIONS[at % len(CONDITIONS)], rng)
        cases.append(Case("photographed", picture, "\n".join(lines), "number"))
    return cases


def word_cases(bank: GlyphBank, count: int) -> list[Case]:
    """Capitals on plain paper: words, and invented ones that no spelling foretells."""
    rng, cases = np.random.default_rng(9), []
    for _ in range(count):
        text = texts.word(rng, int(rng.integers(2, 8)), 0)
        picture = photograph_page(lay_out([rescale(write_line(text, bank, rng).ink, 1.4)], rng), "plain", rng)
        cases.append(Case("words", picture, text, "text", Labelling.NO_CASE))
    return cases


def form_cases(bank: GlyphBank, count: int) -> list[Case]:
    """A whole number in a comb, between walls, on a dotted line or in a ring."""
    rng, writer = np.random.default_rng(4), Writer(bank)
    cases: list[Case] = []
    while len(cases) < count:
        height = rng.uniform(24, 48)
        sheet = Sheet(round(5 * height), round(24 * height), with_maps=False)
        field = Field(sheet, writer, 2 * height, 2.5 * height, height, rng)
        FIELDS[_ON_FORMS[len(cases) % len(_ON_FORMS)]](field)
        if (text := "".join(run.text for run in sheet.runs)).isdigit():
            ink = np.ascontiguousarray(sheet.cover[:, : round(field.x + 2 * height)])
            cases.append(Case("forms", photograph_page(ink, "plain", rng), text, "number"))
    return cases


def ruled_cases(bank: GlyphBank, count: int) -> list[Case]:
    """Four digits far apart among upright rules. At least one is a 1, which can pass for another rule."""
    rng, cases = np.random.default_rng(7), []
    for _ in range(count):
        text, height = "".join(rng.permutation([*texts.whole_number(3, rng), "1"])), rng.uniform(35, 70)
        sheet = Sheet(round(height * rng.uniform(3, 6)), round(13 * height), with_maps=False)
        hand = Hand(height * rng.uniform(0.03, 0.07))
        for at, digit in enumerate(text):
            ink = write(bank.pick(digit, rng), hand, height, height)
            sheet.paste(ink, height * (1 + 2.8 * at + rng.uniform(0, 0.8)), 1.2 * height, height, 1)
        rules = sheet.cover[:, :: round(height * rng.uniform(0.45, 0.9))]
        np.maximum(rules, int(rng.integers(80, 200)), out=rules)
        cases.append(Case("ruled", photograph_page(sheet.cover, "plain", rng), text, "number"))
    return cases


def mixed_cases(bank: GlyphBank, count: int) -> list[Case]:
    """A whole number with a stacked fraction close after it, photographed or drawn."""
    rng, cases = np.random.default_rng(8), []
    for at in range(count):
        height, (whole, above, below) = rng.uniform(35, 60), rng.integers(1, 10, 3).astype(str)
        sheet, hand = Sheet(round(5 * height), round(5 * height), False), Hand(height * rng.uniform(0.04, 0.08))
        ink, y = write(bank.pick(whole, rng), hand, height * rng.uniform(1, 1.3), height), 2.5 * height
        x = sheet.paste(ink, height, y, height, 1).right + height * rng.uniform(0.1, 0.4)
        length = height * rng.uniform(0.8, 1.3)
        sheet.bar(x, x + length, y, hand.pen, 1, rng)
        for digit, side in ((above, -1), (below, 1)):
            ink = write(bank.pick(digit, rng), hand, 0.9 * height, 0.8 * height)
            sheet.paste(ink, x + (length - ink.shape[1]) / 2, y + side * height * rng.uniform(0.62, 0.85), height, 1)
        picture = photograph_page(sheet.cover, "plain", rng) if at % 2 else 255 - sheet.cover
        cases.append(Case("mixed numbers", picture, f"{whole} {above}/{below}", "math"))
    return cases


def large_cases(bank: GlyphBank, count: int) -> list[Case]:
    """One digit that fills a photo, in any pen from a hairline to a marker."""
    rng, cases = np.random.default_rng(3), []
    for at in range(count):
        digit, height = "01234567891"[at % 11], rng.uniform(80, 350)
        pen = max(1.5, height * float(np.exp(rng.uniform(np.log(0.006), np.log(0.12)))))
        ink = np.pad(
            write(bank.pick(digit, rng), Hand(pen), height, 1.3 * height), int(height * rng.uniform(0.05, 0.7))
        )
        cases.append(Case("large", photograph_page(ink, CONDITIONS[at % 7], rng), digit, "number"))
    return cases


def nothing_cases(count: int) -> list[Case]:
    """A rough texture, or bare paper with a soft fold or a border: no reading of these is right."""
    rng, cases = np.random.default_rng(2), []
    for at in range(count):
        picture = photograph_page(np.zeros((240, 300), np.uint8), "plain", rng)[..., 0].astype(np.float32)
        x, top, bottom = rng.integers((30, 0, 150), (270, 70, 240))
        if at % 3 == 0:
            rough = sum(
                cloud(picture.shape, 2.0**octave, rng) * rng.uniform(1, 1.7) ** octave for octave in range(1, 8)
            )
            picture = cv2.normalize(rough, None, 30, 255, cv2.NORM_MINMAX)
        elif at % 3 == 1:
            picture[top:bottom] -= rng.uniform(12, 40) * np.exp(-(((np.arange(300) - x) / rng.uniform(4, 14)) ** 2))
        else:
            picture[top // 8 : -1 - top // 8, -int(rng.integers(4, 9)) : -1] = rng.uniform(10, 90)
        cases.append(Case("nothing", picture.astype(np.uint8)[:, :: rng.choice([1, -1])].copy(), "", "number"))
    return cases


def scores(reader: Reader, cases: Sequence[Case]) -> dict[str, dict[str, float]]:
    outcomes = defaultdict(list)
    for case in cases:
        outcomes[case.group].append(case.is_read_by(reader))
    return {name: {"held_out": len(own), "exact": round(sum(own) / len(own), 4)} for name, own in outcomes.items()}


def reader_with(name: str, network: nn.Module, card: dict[str, Any]) -> Reader:
    """The shipped models, with this network in the place of the one of that name."""
    return reader_serving(Network(name, Path(name), {**card, "sha256": "training"}, _Session(network)))


def reader_serving(network: Network) -> Reader:
    reader = Reader()
    reader.registry = _Replacing(network)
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
