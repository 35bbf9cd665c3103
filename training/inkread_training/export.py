"""A trained network as ONNX with its card, written only if ONNX Runtime answers as PyTorch does."""

import hashlib
import json
import logging
import warnings
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import onnx
import onnxruntime
import torch
from torch import nn

from inkread.errors import BadModel, InvalidRequest
from inkread.handwriting.detect.maps import MAPS
from inkread.handwriting.recognise.strip import TALL_CUT
from inkread.networks.registry import CARD_VERSION, load_network, softmax
from inkread_training.int8 import quantised
from inkread_training.networks import FinderNetwork, LineNetwork
from inkread_training.parent import inherit
from inkread_training.recipe import Recipe
from inkread_training.task import build_task
from inkread_training.train import load_checkpoint

# Folding batch norm reorders float32 sums, which moves a logit by about 1e-5.
LOGIT_TOLERANCE = 2e-3
# The share of a frame's probability that 8 bits may give to other classes, on average.
_INT8_TOLERANCE = 0.02


def export_run(
    run: Path, output: Path, name: str | None = None, *, int8: bool = False, average_with: Sequence[Path] = ()
) -> Path:
    """With `average_with`, the weights are the mean of the run's and those models', and are validated anew."""
    checkpoint = load_checkpoint(run)
    if int8 and checkpoint["card"]["kind"] != "line":
        raise InvalidRequest(f"As ONNX, only a line network can be exported in 8 bits, and {run} holds none.")
    recipe = Recipe(**checkpoint["recipe"])
    network = _network_of(checkpoint, recipe)
    network.load_state_dict(checkpoint["weights"])
    card = {**checkpoint["card"], "recipe": {**checkpoint["recipe"], "steps_done": checkpoint["step"]}}
    if relatives := [load_network(path) for path in average_with]:
        with TemporaryDirectory() as scratch:
            own = load_network(export_network(network, checkpoint["example"], card, Path(scratch) / "run.onnx"))
        inherit(network, own, checkpoint["example"], relatives)
        card |= build_task(recipe, Path(checkpoint["data"])).validate(network)
        card["averaged_with"] = [each.label for each in relatives]
    return export_network(network, checkpoint["example"], card, output / f"{name or recipe.name}.onnx", int8=int8)


def _network_of(checkpoint: dict[str, Any], recipe: Recipe) -> nn.Module:
    """As it was trained, which for a run of an earlier release is not what its task builds today."""
    card, weights = checkpoint["card"], checkpoint["weights"]
    if card["kind"] == "finder":
        return FinderNetwork(len(MAPS), len(card["classes"]) - len(MAPS))
    if card["kind"] == "line" and card["input"].get("cut") != TALL_CUT:
        layers = sum(name.startswith("neighbours.") and name.endswith(".0.weight") for name in weights)
        return LineNetwork(len(card["classes"]), recipe.settings.get("reaches", (1, 2, 4, 6, 1, 3)[:layers]))
    return build_task(recipe, Path(checkpoint["data"])).network


def export_network(
    network: nn.Module,
    example: torch.Tensor,
    card: dict[str, Any],
    path: Path,
    *,
    int8: bool = False,
    int8_tolerance: float = _INT8_TOLERANCE,
) -> Path:
    weights = _as_onnx(network.eval(), example, card["input"]["shape"])
    check_agreement(network, weights, example)
    if int8:
        weights, card = _in_8_bits(weights, example.contiguous().numpy(), int8_tolerance), {**card, "int8": True}
    card = {"version": CARD_VERSION, **card, "sha256": hashlib.sha256(weights).hexdigest()}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(weights)
    path.with_suffix(".json").write_text(json.dumps(card, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    return path


def check_agreement(network: nn.Module, weights: bytes, example: torch.Tensor) -> None:
    for batch in (example, example[:1]):
        with torch.inference_mode():
            wanted = network(batch).numpy()
        got = _logits(weights, batch.contiguous().numpy())
        if not np.allclose(got, wanted, rtol=1e-4, atol=LOGIT_TOLERANCE):
            raise BadModel(f"The export's answers differ from PyTorch's by up to {np.abs(got - wanted).max():.3g}.")


def _in_8_bits(weights: bytes, example: np.ndarray, tolerance: float) -> bytes:
    small = quantised(weights, example)
    before, after = (softmax(_logits(each, example)) for each in (weights, small))
    if (moved := float(np.abs(after - before).sum(axis=-1).mean() / 2)) > tolerance:
        raise BadModel(f"In 8 bits, the network's probabilities move by {moved:.1%}. Export it without --int8.")
    return small


def _logits(weights: bytes, batch: np.ndarray) -> np.ndarray:
    session = onnxruntime.InferenceSession(weights, providers=["CPUExecutionProvider"])
    return np.asarray(session.run(["logits"], {"input": batch})[0])


class _WithFeatures(nn.Module):
    """Also gives the last layer's input, on which that layer can be refitted without PyTorch."""

    def __init__(self, body: nn.Module, head: nn.Module) -> None:
        super().__init__()
        self.body, self.head = body, head

    def forward(self, images: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        features = self.body(images)
        return self.head(features), features


def _as_onnx(network: nn.Module, example: torch.Tensor, shape: list[int | None]) -> bytes:
    parts = dict(network.named_children())
    split = isinstance(network, nn.Sequential) and list(parts) == ["body", "head"]
    free_axes = {axis: torch.export.Dim.DYNAMIC for axis, length in enumerate(shape) if length is None}
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        program = torch.onnx.export(
            _WithFeatures(parts["body"], parts["head"]).eval() if split else network,
            (example[:2].contiguous(),),
            input_names=["input"],
            output_names=["logits", "features"] if split else ["logits"],
            dynamic_shapes=(free_axes,),
            opset_version=18,
            verbose=False,
        )
    assert program is not None
    model: onnx.ModelProto = program.model_proto
    graph = model.graph
    # The exporter notes a stack trace, with the trainer's file paths, on every node.
    for item in (graph, *graph.node, *graph.value_info, *graph.input, *graph.output, *graph.initializer):
        item.ClearField("metadata_props")
    model.ir_version = 10  # The newest that our oldest ONNX Runtime loads.
    return bytes(model.SerializeToString())
