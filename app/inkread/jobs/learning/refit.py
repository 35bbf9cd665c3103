"""Fine-tunes the digit network's dense layers in NumPy, on the user's digits mixed with invented ones."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import onnx
import onnxruntime
from onnx import numpy_helper

from inkread.errors import InvalidRequest
from inkread.handwriting.glyph.normalise import GLYPH_PX, as_input, normalise_glyph
from inkread.jobs.learning.samples import Sample
from inkread.jobs.learning.styles import Styles
from inkread.networks.layers import load_graph, read_layers
from inkread.networks.registry import Network, softmax

Weights = list[np.ndarray]
"""Of the hidden dense layer and the last one: a matrix and its biases each."""

_MOMENTUM, _MEMORY = 0.9, 0.99  # Adam's.


@dataclass(frozen=True)
class Method:
    steps: int = 400
    rate: float = 1e-3
    own_batch: int = 32
    rehearsal_batch: int = 160
    copies: int = 4000
    """Redrawn copies of the user's digits, in all."""
    warp: float = 0.1
    rehearsed: int = 16_000
    label_share: float = 0.3
    """Of an invented digit's target that is its label. The rest is what the network said of it before."""
    kept: float = 2 / 3
    """Of the change to the weights. The last third adds little for the writer, and most of the loss for others."""


class Refitter:
    """Runs the convolutions once over everything, so that each of several fits takes a second or two."""

    def __init__(self, base: Network, samples: Sequence[Sample], styles: Styles, method: Method | None = None) -> None:
        self.method = method = method or Method()
        self._base = base
        model = load_graph(base)
        layers = read_layers(model, base.name)[-2:]
        if [(layer.weights.ndim, layer.activation, len(layer.names)) for layer in layers] != [
            (2, "relu", 3),
            (2, "none", 3),
        ]:
            raise InvalidRequest(f"The model {base.path} does not end in two dense layers, so it cannot learn.")
        self._names = [name for layer in layers for name in layer.names[1:]]
        self._start = [array for layer in layers for array in (layer.weights, layer.biases)]
        self._tap = layers[0].names[0]
        self._session = _session_giving(model, self._tap)

        rng, classes = np.random.default_rng(0), np.array(base.classes)
        self._source = np.arange(max(method.copies, len(samples))) % len(samples)
        copies = [samples[index] for index in self._source.tolist()]
        self._own = self._features([_redrawn(sample.glyph, method.warp, rng) for sample in copies])
        self._own_targets = (np.array([sample.label for sample in copies])[:, None] == classes) * 1.0
        glyphs, labels = styles.invent(method.rehearsed, rng)
        glyphs[::2] = [_redrawn(glyph, method.warp, rng) for glyph in glyphs[::2]]
        self._others = self._features(glyphs)
        said = softmax(self._forward(self._start, self._others)[1])
        self._other_targets = said + method.label_share * ((labels[:, None] == classes) - said)

    def fit(self, chosen: np.ndarray) -> Weights:
        """Learn the samples that `chosen` marks."""
        method, rng = self.method, np.random.default_rng(0)
        rows = np.flatnonzero(chosen[self._source])
        weights = [array.copy() for array in self._start]
        means, squares = ([np.zeros_like(array) for array in weights] for _ in range(2))
        for step in range(1, method.steps + 1):
            own = rng.choice(rows, method.own_batch)
            others = rng.integers(len(self._others), size=method.rehearsal_batch)
            features = np.concatenate([self._own[own], self._others[others]])
            targets = np.concatenate([self._own_targets[own], self._other_targets[others]])
            hidden, logits = self._forward(weights, features)
            error = (softmax(logits) - targets).astype(np.float32)
            back = (error @ weights[2]) * (hidden > 0)
            gradients = back.T @ features, back.sum(axis=0), error.T @ hidden, error.sum(axis=0)
            rate = method.rate * (1 - step / (method.steps + 1)) * (1 - _MEMORY**step) ** 0.5 / (1 - _MOMENTUM**step)
            for array, gradient, mean, square in zip(weights, gradients, means, squares, strict=True):
                mean += (1 - _MOMENTUM) * (gradient - mean)
                square += (1 - _MEMORY) * (gradient * gradient - square)
                array -= rate * mean / (np.sqrt(square) + 1e-4)
        return [start + method.kept * (array - start) for start, array in zip(self._start, weights, strict=True)]

    def chances(self, weights: Weights, glyphs: np.ndarray) -> np.ndarray:
        return softmax(self._forward(weights, self._features(glyphs))[1])

    def as_onnx(self, weights: Weights) -> bytes:
        model = load_graph(self._base)
        refitted = dict(zip(self._names, weights, strict=True))
        for tensor in model.graph.initializer:
            if tensor.name in refitted:
                tensor.CopyFrom(numpy_helper.from_array(refitted[tensor.name], tensor.name))
        return bytes(model.SerializeToString())

    def _features(self, glyphs: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        batches = (as_input(list(glyphs[at : at + 128])) for at in range(0, len(glyphs), 128))
        return np.concatenate([self._session.run([self._tap], {"input": batch})[0] for batch in batches])

    def _forward(self, weights: Weights, features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        hidden = np.maximum(features @ weights[0].T + weights[1], 0)
        return hidden, (hidden @ weights[2].T + weights[3]) / self._base.temperature


def _session_giving(model: onnx.ModelProto, value: str) -> onnxruntime.InferenceSession:
    model.graph.output.append(onnx.ValueInfoProto(name=value))
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # The other cores go on serving.
    return onnxruntime.InferenceSession(model.SerializeToString(), options, providers=["CPUExecutionProvider"])


def _redrawn(glyph: np.ndarray, warp: float, rng: np.random.Generator) -> np.ndarray:
    """As the same hand might write it another time: slanted, stretched and bent a little, perhaps with a wider pen."""
    side = 2 * GLYPH_PX
    corners = np.array([[(-1, -1), (0, -1), (1, -1)], [(-1, 0), (0, 0), (1, 0)], [(-1, 1), (0, 1), (1, 1)]])
    moves = corners @ rng.normal(0, warp, (2, 2)) + rng.normal(0, 0.5 * warp, corners.shape)
    field = cv2.resize((moves * GLYPH_PX / 3).astype(np.float32), (side, side), interpolation=cv2.INTER_LINEAR)
    places = np.arange(side, dtype=np.float32) / 2 - 0.25
    ink = cv2.remap(glyph, field[..., 0] + places, field[..., 1] + places[:, None], cv2.INTER_LINEAR)
    return normalise_glyph(cv2.convertScaleAbs(cv2.subtract(ink, rng.uniform(0, 60)), alpha=rng.uniform(1, 1.8)))
