"""Which letter comes next in a word or a name, in any language of the Latin alphabet. It learns from text alone."""

import re
import unicodedata
import zlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from faker import Faker
from faker.config import AVAILABLE_LOCALES
from torch import nn

from inkread.handwriting.recognise.words import CLASSES, encoded
from inkread_training.networks import conv
from inkread_training.real_lines import load_lines
from inkread_training.recipe import Recipe
from inkread_training.synthesis.fields import pick
from inkread_training.synthesis.texts import dictionary
from inkread_training.task import Batch, Task

_LETTERS_SEEN, _WIDTH = 6, 256
_HELD_OUT_EVERY = 30
_DEPRECATED = {"fr_QC"}


class WordsNetwork(nn.Module):
    """N x letters x 1 x length to N x length x the next letter."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            nn.ZeroPad2d((_LETTERS_SEEN - 1, 0, 0, 0)),
            nn.Conv2d(len(CLASSES), _WIDTH, (1, _LETTERS_SEEN), bias=False),
            nn.BatchNorm2d(_WIDTH),
            nn.ReLU(),
            *conv(_WIDTH, _WIDTH, 1),
            nn.Conv2d(_WIDTH, len(CLASSES), 1),
        )

    def forward(self, letters: torch.Tensor) -> torch.Tensor:
        logits: torch.Tensor = self.layers(letters)
        return logits.squeeze(2).transpose(1, 2)


def build(recipe: Recipe, data: Path) -> Task:
    settings = recipe.settings

    @cache
    def lists() -> dict[str, tuple[list[str], list[str]]]:
        """Of each source that is there: the words to learn, and those that are held out."""
        found = {"dictionary": _split(dictionary()), **_of_the_world(settings["drawn_for_each_country"])}
        for name in settings["lines"]:
            lines = load_lines(data / name)
            found[name] = (
                _words(line.text for line in lines if not line.held_out),
                _words(line.text for line in lines if line.held_out),
            )
        return {name: parts for name, parts in found.items() if all(parts)}

    def batch(rng: np.random.Generator) -> Batch:
        shares = {name: (settings["lists"] | settings["lines"])[name] for name in lists()}
        sources = (lists()[pick(shares, rng)][0] for _ in range(recipe.batch))
        return _as_batch([words[rng.integers(len(words))] for words in sources])

    def validate(network: nn.Module) -> dict[str, Any]:
        with torch.inference_mode():
            figures = {
                name: {"held_out": len(words), "loss": round(_loss(network, _as_batch(words)).item(), 3)}
                for name, (_, words) in lists().items()
            }
        return {"data": list(lists()), "figures": figures}

    card = {
        "kind": "words",
        "classes": CLASSES,
        "input": {"shape": [None, len(CLASSES), 1, None], "values": "1 for the letter before each place, else 0"},
        "data": [*settings["lists"], *settings["lines"]],
    }
    return Task(WordsNetwork(), card, batch, _loss, validate)


def _of_the_world(count: int) -> dict[str, tuple[list[str], list[str]]]:
    """From Faker's lists for each country."""
    names, words = [], []
    for locale in sorted(set(AVAILABLE_LOCALES) - _DEPRECATED):
        (source := Faker(locale, use_weighting=False)).seed_instance(0)
        names += sorted({draw() for draw in (source.first_name, source.last_name) for _ in range(count)})
        words += source.words(count)
    return {"world-names": _split(names), "world-words": _split(sorted(set(words)))}


def _words(texts: Iterable[str]) -> list[str]:
    """In capitals without accents, as the line network reads them."""
    plain = (re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.upper())) for text in texts)
    return [word for text in plain for word in re.findall(r"\b[A-Z]{2,20}\b", text)]


def _split(texts: Iterable[str]) -> tuple[list[str], list[str]]:
    parts: tuple[list[str], list[str]] = [], []
    for word in _words(texts):
        parts[zlib.crc32(word.encode()) % _HELD_OUT_EVERY == 0].append(word)
    return parts


def _as_batch(words: list[str]) -> Batch:
    return tuple(map(torch.from_numpy, encoded(words)))


def _loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    logits = network(batch[0].to(next(network.parameters()).device))
    return nn.functional.cross_entropy(logits.transpose(1, 2), batch[1].to(logits.device), ignore_index=-1)
