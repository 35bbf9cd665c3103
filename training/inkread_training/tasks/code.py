"""A generated, distorted digit code, read by CTC. It can start from the shipped model to learn an owner's codes."""

import re
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import cv2
import numpy as np
import onnx
import torch
from onnx.numpy_helper import to_array
from torch import nn

from inkread.errors import InkreadError, InvalidRequest
from inkread.networks.ctc import likeliest, symbols_of
from inkread.networks.registry import softmax
from inkread.paths import shipped
from inkread.pictures.decode import decode
from inkread.scenes.patches import CODE_SIZE_PX, code_ink
from inkread_training.networks import conv
from inkread_training.recipe import Recipe
from inkread_training.synthesis.code_pictures import CODE_FONTS, captchas, distorted, random_code
from inkread_training.synthesis.pools import Pool, pool
from inkread_training.synthesis.typefaces import find_fonts
from inkread_training.task import Batch, Task, predict

CLASSES = ["", *"0123456789"]
_LABELLED_NAME = re.compile(r"([0-9]{1,10})([-_ ].*)?\.(png|jpe?g|gif|bmp|webp)", re.IGNORECASE)
_MOST_HELD_OUT = 2000
_FEWEST_OWN = 20


class CodeNetwork(nn.Module):
    """N x 1 x 40 x 112 to N x 28 x classes."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            *conv(1, 24, 5, stride=2),
            *conv(24, 48, stride=2),
            *conv(48, 48),
            *conv(48, 64, stride=(2, 1)),
            *conv(64, 64),
            *_along(64, 128, (5, 1), 0),
        )
        self.neighbours = nn.ModuleList(nn.Sequential(*_along(128, 128, (1, 3), reach)) for reach in (1, 2))
        self.classify = nn.Conv2d(128, len(CLASSES), 1)

    def forward(self, ink: torch.Tensor) -> torch.Tensor:
        frames = self.shapes(ink)
        for layer in self.neighbours:
            frames = frames + layer(frames)
        return torch.transpose(self.classify(frames)[:, :, 0], 1, 2)


def build(recipe: Recipe, data: Path) -> Task:
    settings = recipe.settings
    shares = settings["shares"]
    pools = cache(lambda: {name: _pool(name, settings, data, Random(recipe.seed)) for name in shares})

    def batch(rng: np.random.Generator) -> Batch:
        pictures, codes = [], []
        for name, count in zip(shares, rng.multinomial(recipe.batch, list(shares.values())), strict=True):
            inks, labels = pools()[name]
            for row in rng.integers(_held_out(labels), len(labels), count):
                pictures.append(_jittered(inks[row], rng))
                codes.append(labels[row])
        targets = torch.tensor([_target(char, rng) for code in codes for char in code], dtype=torch.long)
        return torch.from_numpy(_as_input(np.stack(pictures))), targets, torch.tensor([len(code) for code in codes])

    def loss(network: nn.Module, batch: Batch) -> torch.Tensor:
        frames = network(batch[0]).log_softmax(2).transpose(0, 1)
        lengths = torch.full_like(batch[2], len(frames))
        return nn.functional.ctc_loss(frames, batch[1], lengths, batch[2], reduction="sum") / batch[2].sum().clamp(
            min=1
        )

    card = {
        "kind": "code",
        "classes": CLASSES,
        "input": {"shape": [None, 1, *CODE_SIZE_PX[::-1]], "values": "distance from the ground's colour, 0 to 1"},
        "calibration": {"temperature": settings.get("temperature", 1.0)},
        "data": list(shares),
    }
    network = _shipped_network() if settings.get("from_shipped") else CodeNetwork()
    return Task(network, card, batch, loss, lambda trained: _validate(trained, pools()))


def _target(char: str, rng: np.random.Generator) -> int:
    """A letter is another digit each time. The network learns to give each a tenth, so such a code is never certain."""
    return CLASSES.index(char) if char.isdigit() else int(rng.integers(1, len(CLASSES)))


def _along(inputs: int, outputs: int, size: tuple[int, int], reach: int) -> list[nn.Module]:
    layer = nn.Conv2d(inputs, outputs, size, padding=(0, reach), dilation=(1, max(1, reach)), bias=False)
    return [layer, nn.BatchNorm2d(outputs), nn.ReLU()]


def _shipped_network() -> CodeNetwork:
    """The export folded each batch norm into its convolution, so the layers here have a bias and no norm."""
    graph = onnx.load(shipped("models") / "code.onnx").graph
    weights = {tensor.name: torch.tensor(to_array(tensor)) for tensor in graph.initializer}
    network = CodeNetwork()
    for block in (network.shapes, *network.neighbours):
        assert isinstance(block, nn.Sequential)
        for index in range(1, len(block), 3):
            block[index] = nn.Identity()
    layers = [layer for layer in network.modules() if isinstance(layer, nn.Conv2d)]
    for layer, node in zip(layers, (node for node in graph.node if node.op_type == "Conv"), strict=True):
        layer.weight, layer.bias = nn.Parameter(weights[node.input[1]]), nn.Parameter(weights[node.input[2]])
    return network


def _pool(name: str, settings: dict[str, Any], data: Path, rng: Random) -> Pool:
    if name == "folder":
        return _own_pictures(data)
    count = settings["counts"][name]

    def make() -> Pool:
        if name == "captcha":
            codes = [random_code(rng) for _ in range(count)]
            return captchas(codes), np.array(codes)
        codes, fonts = [random_code(rng) if rng.random() > 0.08 else "" for _ in range(count)], find_fonts(CODE_FONTS)
        return np.stack([code_ink(distorted(code, rng, fonts)) for code in codes]), np.array(codes)

    return pool(settings.get("cache"), f"code-{name}-{count}-with-letters", make)


def _own_pictures(folder: Path) -> Pool:
    named = [(path, match[1]) for path in sorted(folder.rglob("*")) if (match := _LABELLED_NAME.fullmatch(path.name))]
    if len(named) < _FEWEST_OWN:
        raise InvalidRequest(f"{folder} needs at least {_FEWEST_OWN} pictures named like 04821.png or 04821_a.png.")
    Random(0).shuffle(named)
    inks = []
    for path, _ in named:
        try:
            inks.append(code_ink(decode(path).rgb))
        except InkreadError as error:
            raise InvalidRequest(f"{path}: {error}") from error
    return np.stack(inks), np.array([code for _, code in named])


def _held_out(labels: np.ndarray) -> int:
    """So many at the start of a pool are never trained on."""
    return min(_MOST_HELD_OUT, len(labels) // 10)


def _jittered(ink: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    matrix = np.eye(2, 3) + rng.normal(0, 1, (2, 3)) * ((0.025, 0.05, 0), (0.01, 0.05, 0))
    middle = np.array(CODE_SIZE_PX) / 2
    matrix[:, 2] = middle - matrix[:, :2] @ middle + rng.uniform(-2, 2, 2)
    return cv2.warpAffine(ink, matrix, CODE_SIZE_PX, flags=cv2.INTER_CUBIC) if rng.random() < 0.75 else ink


def _as_input(inks: np.ndarray) -> np.ndarray:
    return inks[:, None].astype(np.float32) / 255


def _validate(network: nn.Module, pools: dict[str, Pool]) -> dict[str, Any]:
    figures = {}
    for name, (inks, labels) in pools.items():
        rows = [row for row in range(_held_out(labels)) if not any(map(str.isalpha, labels[row]))]
        symbols = (likeliest(symbols_of(frames))[0] for frames in softmax(predict(network, _as_input(inks[rows]))))
        texts = ["".join(CLASSES[symbol.index] for symbol in row) for row in symbols]
        figures[name] = {"held_out": len(rows), "accuracy": round(float(np.mean(labels[rows] == texts)), 4)}
    return {"figures": figures}
