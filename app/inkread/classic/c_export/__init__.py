"""A network as C99 with static buffers: fixed sources from this folder, and two generated headers."""

import textwrap
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import numpy as np

from inkread.classic.views import BITMAP_BOX_PX, THRESHOLD_TRIES
from inkread.errors import InvalidRequest
from inkread.handwriting.glyph.normalise import GLYPH_BOX_PX
from inkread.networks.layers import Layer, load_graph, read_layers
from inkread.networks.registry import Network

_SOURCES = ("inkread.h", "inkread_network.c", "inkread_frame.c", "example.c")
_BOXES_PX = {"glyph": GLYPH_BOX_PX, "bitmap": BITMAP_BOX_PX}
_FLOAT_BYTES = 4


@dataclass(frozen=True)
class Footprint:
    flash: int
    """Bytes of weights, scales and biases."""
    ram: int
    """Bytes of the network's static buffers."""


@dataclass(frozen=True)
class _Step:
    """A layer as the C code runs it: channels last, and a dense layer as a convolution as large as its input."""

    layer: Layer
    kernel: np.ndarray
    """Height x width x inputs x outputs."""
    side: int

    @property
    def out_side(self) -> int:
        return ((self.side + 2 * self.layer.padding - len(self.kernel)) // self.layer.stride + 1) // self.layer.pool

    @property
    def outputs(self) -> int:
        return self.out_side**2 * len(self.layer.biases)


def export_c(network: Network, output: Path, int8: bool = False) -> Footprint:
    view = network.card["input"].get("view", network.kind)
    if view not in _BOXES_PX:
        raise InvalidRequest(f"The model {network.name} cannot be written as C. Choose digit, lenet, mlp or softmax.")
    side = network.card["input"]["shape"][-1]
    steps = _steps(read_layers(load_graph(network), network.name), side)
    # Layers write into two buffers in turn; the input lies in the second.
    buffers = max(step.outputs for step in steps[::2]), max([side**2, *(step.outputs for step in steps[1::2])])
    widest = max(len(step.layer.biases) for step in steps)
    output.mkdir(parents=True, exist_ok=True)
    texts = {name: (files(__name__) / name).read_text(encoding="ascii") for name in _SOURCES}
    texts["inkread_model.h"] = _model_header(network, side, view, int8)
    texts["inkread_weights.h"] = _weights_header(steps, buffers, widest, int8)
    for name, text in texts.items():
        (output / name).write_text(text, encoding="ascii", newline="\n")
    weights, units = sum(step.kernel.size for step in steps), sum(len(step.layer.biases) for step in steps)
    flash = weights + 2 * _FLOAT_BYTES * units if int8 else _FLOAT_BYTES * (weights + units)
    return Footprint(flash, _FLOAT_BYTES * (sum(buffers) + widest))


def _steps(layers: list[Layer], side: int) -> list[_Step]:
    steps, channels = [], 1
    for layer in layers:
        kernel = layer.weights if layer.weights.ndim == 4 else layer.weights.reshape(-1, channels, side, side)
        steps.append(_Step(layer, kernel.transpose(2, 3, 1, 0), side))
        side, channels = steps[-1].out_side, len(kernel)
    return steps


def _model_header(network: Network, side: int, view: str, int8: bool) -> str:
    labels = ", ".join(map(_string, network.classes))
    settings = {
        "NAME": _string(network.label),
        "SIDE": side,
        "BOX": _BOXES_PX[view],
        "INK_PERCENT": round(100 * THRESHOLD_TRIES[0][0]) if view == "bitmap" else 0,
        "CLASSES": len(network.classes),
        "LABELS": f"{{{labels}}}",
        "TEMPERATURE": _float(np.float32(network.temperature)),
        "INT8": int(int8),
    }
    defines = "".join(f"#define INKREAD_{name} {value}\n" for name, value in settings.items())
    return f"/* Written by `inkread export`: what this model takes and gives. See inkread.h. */\n{defines}"


def _weights_header(steps: list[_Step], buffers: tuple[int, int], widest: int, int8: bool) -> str:
    parts = [
        "/* Written by `inkread export`. Only inkread_network.c includes it. */",
        f"#define BUFFER_A {buffers[0]}\n#define BUFFER_B {buffers[1]}\n#define WIDEST {widest}",
    ]
    rows = []
    for index, step in enumerate(steps):
        layer, kernel, scales = step.layer, step.kernel, "0"
        if int8:  # Each output channel has its own scale: folded batch norms make them differ widely.
            scale = np.maximum(np.abs(kernel).max(axis=(0, 1, 2)), 1e-12) / np.float32(127)
            kernel, scales = np.rint(kernel / scale).astype(np.int8), f"scales{index}"
            parts.append(_array("float", scales, scale))
        parts += [_array("weight_t", f"weights{index}", kernel), _array("float", f"biases{index}", layer.biases)]
        shape = (step.side, kernel.shape[2], step.out_side, kernel.shape[3], len(kernel))
        numbers = ", ".join(map(str, (*shape, layer.stride, layer.padding, layer.pool)))
        rows.append(f"    {{{numbers}, {layer.activation.upper()}, weights{index}, {scales}, biases{index}}},\n")
    parts.append(f"static const struct layer LAYERS[] = {{\n{''.join(rows)}}};\n")
    return "\n\n".join(parts)


def _array(kind: str, name: str, values: np.ndarray) -> str:
    texts = list(map(str if values.dtype == np.int8 else _float, values.ravel()))
    each = 20 if values.dtype == np.int8 else 7
    lines = ",\n".join(", ".join(texts[start : start + each]) for start in range(0, len(texts), each))
    return f"static const {kind} {name}[{values.size}] = {{\n{textwrap.indent(lines, '    ')}\n}};"


def _float(value: np.float32) -> str:
    # Nine digits bring every float32 back exactly. Rounded weights are how a reloaded network loses accuracy.
    return f"{value:.8e}f"


def _string(text: str) -> str:
    plain = (chr(byte) if bytes([byte]).isalnum() or byte == ord("-") else f"\\{byte:03o}" for byte in text.encode())
    return f'"{"".join(plain)}"'
