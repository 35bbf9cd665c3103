"""A plain network's layers as arrays, read from its ONNX file: what the C export and refitting work on."""

from dataclasses import dataclass, replace

import numpy as np
import onnx
from onnx import helper, numpy_helper

from inkread.errors import InvalidRequest
from inkread.networks.registry import Network


@dataclass(frozen=True)
class Layer:
    weights: np.ndarray
    """Outputs x inputs x height x width for a convolution, outputs x inputs for a dense layer."""
    biases: np.ndarray
    names: tuple[str, ...]
    """In the graph: of its input, its weights and its biases."""
    stride: int = 1
    padding: int = 0
    activation: str = "none"
    pool: int = 1
    """The side of the squares whose maximum follows."""


def load_graph(network: Network) -> onnx.ModelProto:
    return onnx.load_model_from_string(network.weights)


def read_layers(model: onnx.ModelProto, name: str) -> list[Layer]:
    """Raises InvalidRequest unless the network is one chain of convolutions, square pools and dense layers."""
    arrays = {tensor.name: numpy_helper.to_array(tensor) for tensor in model.graph.initializer}
    layers: list[Layer] = []
    flowing = "input"
    for node in model.graph.node:
        settings = {item.name: helper.get_attribute_value(item) for item in node.attribute}
        strides, pads = set(settings.get("strides", [1])), set(settings.get("pads", [0]))
        plain = (
            node.input[:1] == [flowing]
            and all(other in arrays for other in node.input[1:])
            and len(strides) == len(pads) == settings.get("group", 1) == 1
            and set(settings.get("dilations", [1])) == {1}
        )
        match node.op_type:
            case "Conv" | "Gemm" if plain and settings.get("transB", node.op_type == "Conv"):
                weights = arrays[node.input[1]]
                biases = arrays[node.input[2]] if len(node.input) > 2 else np.zeros(len(weights), np.float32)
                layers.append(Layer(weights, biases, tuple(node.input), min(strides), min(pads)))
            case "Relu" | "Sigmoid" if plain and layers and layers[-1].activation == "none":
                layers[-1] = replace(layers[-1], activation=node.op_type.lower())
            case "MaxPool" if plain and layers and set(settings["kernel_shape"]) == strides and pads == {0}:
                layers[-1] = replace(layers[-1], pool=layers[-1].pool * min(strides))
            case "Reshape" | "Flatten" if plain:
                pass
            case _:
                raise InvalidRequest(f"The model {name} is not a plain chain of layers: it has a {node.op_type} step.")
        flowing = node.output[0]
    return layers
