"""An exported line network in 8 bits, which runs faster and takes a quarter of the room; and its weights back again."""

import logging
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import onnx
from onnxruntime import quantization


class _Examples(quantization.CalibrationDataReader):
    def __init__(self, example: np.ndarray) -> None:
        self._inputs = iter([{"input": example}])

    def get_next(self) -> dict[str, np.ndarray] | None:
        return next(self._inputs, None)


def quantised(weights: bytes, example: np.ndarray) -> bytes:
    """`example` is a batch, which shows the range of each layer's values."""
    model = onnx.load_from_string(weights)
    last = [node.name for node in model.graph.node if node.op_type == "Conv"][-1]
    logging.disable(logging.WARNING)  # It advises a pre-processing that the exporter has already done.
    try:
        with TemporaryDirectory() as scratch:
            quantization.quantize_static(
                model,
                path := Path(scratch) / "model.onnx",
                _Examples(example),
                op_types_to_quantize=["Conv", "Relu", "MaxPool", "Add"],
                nodes_to_exclude=[last],  # The confidence needs finer logits than 256 steps give.
                activation_type=quantization.QuantType.QUInt8,
                per_channel=True,
                reduce_range=True,  # With all 8 bits of the weights, sums overflow on a CPU without VNNI.
            )
            return path.read_bytes()
    finally:
        logging.disable(logging.NOTSET)


def float_weights(graph: onnx.GraphProto) -> dict[str, tuple[str, np.ndarray]]:
    """By the name under which the layers take them: the name that they were trained under, and their values."""
    stored = {each.name: onnx.numpy_helper.to_array(each) for each in graph.initializer}
    found = {name: (name, values) for name, values in stored.items()}
    for node in graph.node:
        if node.op_type == "DequantizeLinear" and node.input[0] in stored:
            steps, scale = stored[node.input[0]], stored[node.input[1]]  # A weight's zero point is 0.
            values = steps.astype(np.float32) * scale.reshape(-1, *[1] * (steps.ndim - 1))
            found[node.output[0]] = node.input[0].removesuffix("_quantized"), values
    return found
