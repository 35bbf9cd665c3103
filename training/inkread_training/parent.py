"""Begins a run with the weights of an exported model, which may be smaller than the network that is trained."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import onnx
import torch
from torch import nn

from inkread.errors import InvalidRequest
from inkread.networks.registry import Network
from inkread_training.int8 import float_weights

# Batch norm makes a layer's scale free, and the optimiser's steps suit weights of this size.
_USUAL_WEIGHT = 0.06
# These layers are added to their input. One that the parent lacks begins too quiet to disturb it.
_RESIDUAL = ("details.", "neighbours.")
_NEW_GAIN = 0.05
_NEW_CLASS_BIAS = -6.0

Layer = nn.Conv2d | nn.Linear
Norm = nn.BatchNorm1d | nn.BatchNorm2d


def lineage(card: dict[str, Any], name: str) -> dict[str, Any]:
    """For a child's card: the parent's name, and the steps that it and its own parents had."""
    own = card.get("recipe", {}).get("steps_done", 0)
    return {"name": name, "steps": own + card.get("parent", {}).get("steps", 0)}


@torch.no_grad()
def inherit(network: nn.Module, parent: Network, examples: torch.Tensor, relatives: Sequence[Network] = ()) -> None:
    """Afterwards the network answers as its parent does, as far as their shapes agree.

    With `relatives`, it gets the mean of their weights and the parent's.

    An export has batch norm folded into its weights. It is unfolded again with the statistics of `examples`.
    """
    exported = _mean_layers(parent, relatives)
    layers = list(_layers(network))
    if not any(name in exported for name, _, _ in layers):
        raise InvalidRequest(f"{parent.path} has none of this recipe's layers.")
    hooks = []
    for name, layer, norm in layers:
        if name not in exported:
            if norm:
                norm.weight.fill_(_NEW_GAIN if name.startswith(_RESIDUAL) else 1)
                hooks.append(norm.register_forward_pre_hook(_unfolding(torch.zeros(0), torch.zeros(0))))
            continue
        weight, bias = exported[name]
        kept = _copy(weight, layer.weight)
        if norm:
            scale = layer.weight[:kept].flatten(1).square().mean(1).sqrt().clamp(min=1e-8) / _USUAL_WEIGHT
            layer.weight[:kept] /= scale.reshape(-1, *[1] * (weight.ndim - 1))
            hooks.append(norm.register_forward_pre_hook(_unfolding(scale, bias[:kept])))
        elif layer.bias is not None:
            layer.weight[kept:] *= _NEW_GAIN
            layer.bias[:kept], layer.bias[kept:] = bias[:kept], _NEW_CLASS_BIAS
    network.eval()(examples)
    for hook in hooks:
        hook.remove()


def _layers(network: nn.Module) -> Iterator[tuple[str, Layer, Norm | None]]:
    for (name, layer), (_, after) in pairwise([*network.named_modules(), ("", None)]):
        if isinstance(layer, Layer):
            yield name, layer, after if isinstance(after, Norm) else None


def _mean_layers(parent: Network, relatives: Sequence[Network]) -> dict[str, tuple[torch.Tensor, ...]]:
    own, *others = family = [_exported_layers(each) for each in (parent, *relatives)]
    for relative, layers in zip(relatives, others, strict=True):
        known, last = len(relative.classes), next(reversed(own))
        is_kin = parent.classes[:known] == relative.classes and layers.keys() == own.keys()
        if is_kin and layers[last][0].shape[1:] == own[last][0].shape[1:]:  # It has no say in classes that it lacks.
            layers[last] = tuple(
                torch.cat([its, all_[known:]]) for its, all_ in zip(layers[last], own[last], strict=True)
            )
        if not is_kin or _shapes(layers) != _shapes(own):
            raise InvalidRequest(f"{relative.path} cannot be averaged with this network: their layers differ.")
    return {
        name: tuple(torch.stack(values).mean(0) for values in zip(*(layers[name] for layers in family), strict=True))
        for name in own
    }


def _shapes(layers: dict[str, tuple[torch.Tensor, ...]]) -> dict[str, torch.Size]:
    return {name: weight.shape for name, (weight, _) in layers.items()}


def _exported_layers(parent: Network) -> dict[str, tuple[torch.Tensor, ...]]:
    """Weights and biases, by the layer's name in the network that was exported."""
    graph = onnx.load_from_string(parent.weights).graph
    values = float_weights(graph)
    layers: dict[str, tuple[torch.Tensor, ...]] = {}
    for node in graph.node:
        if node.op_type in ("Conv", "Gemm") and node.input[1] in values:
            name, weight = values[node.input[1]]
            bias = torch.tensor(values[node.input[2]][1]) if len(node.input) > 2 else torch.zeros(len(weight))
            layers[name.removesuffix(".weight")] = torch.tensor(weight), bias
    return layers


def _copy(weight: torch.Tensor, own: torch.Tensor) -> int:
    """Returns how many outputs are the parent's. They ignore the inputs that it did not have."""
    if weight.shape[2:] != own.shape[2:]:
        share = weight[0, 0].numel() / own[0, 0].numel()
        weight = share * nn.functional.interpolate(weight, own.shape[2:], mode="bilinear")
    outputs, inputs = min(len(weight), len(own)), min(weight.shape[1], own.shape[1])
    own[:outputs] = 0
    own[:outputs, :inputs] = weight[:outputs, :inputs]
    return outputs


def _unfolding(scale: torch.Tensor, bias: torch.Tensor) -> Any:
    """A hook that sets a batch norm so that its first outputs are `scale` times their input, plus `bias`."""

    def hook(norm: Any, inputs: tuple[torch.Tensor]) -> None:
        values, kept = inputs[0].transpose(0, 1).flatten(1), len(scale)
        norm.running_mean.copy_(values.mean(1))
        norm.running_var.copy_(values.var(1))
        norm.weight[:kept] = scale.to(values) * (norm.running_var[:kept] + norm.eps).sqrt()
        norm.bias[:kept] = scale.to(values) * norm.running_mean[:kept] + bias.to(values)

    return hook
