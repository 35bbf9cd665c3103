"""The one training loop: seeded, resumable, on a GPU where there is one."""

import json
import shutil
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import torch
from torch import nn

from inkread.errors import InvalidRequest
from inkread.networks.registry import load_network
from inkread.store.files import replacing
from inkread_training.muon import Muon
from inkread_training.parent import inherit, lineage
from inkread_training.recipe import Recipe
from inkread_training.task import Batch, Task, build_task

CHECKPOINT = "checkpoint.pt"
CHECKPOINT_VERSION = 1
VALIDATION_LOG = "validation.jsonl"
SAVE_EVERY_S = 30
_WARM_UP, _HOLD = 0.03, 0.3  # Shares of the run; the rate then falls in a straight line.
_EXAMPLES = 64

Progress = Callable[[int, float], None]
"""Told the steps done and the recent loss."""


def train(
    recipe: Recipe,
    data: Path,
    run: Path,
    *,
    start_from: Path | None = None,
    workers: int = 0,
    minutes: float | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Train into the folder `run`, going on from its checkpoint if it has one, and return the model's card.

    `start_from` is another run, or an exported model, whose weights begin this one as far as their shapes fit. After
    `minutes` it saves and stops, to be resumed.
    """
    task = build_task(recipe, data)
    device = torch.device("cuda" if torch.cuda.is_available() else "mps" if torch.mps.is_available() else "cpu")
    network = task.network.to(device, memory_format=torch.channels_last)  # type: ignore[call-overload]
    optimisers = optimisers_for(network, recipe)
    example = task.batch(np.random.default_rng(recipe.seed))[0][:_EXAMPLES]
    done, parent = 0, None
    earlier = load_checkpoint(run) if (run / CHECKPOINT).exists() else None
    if earlier and (release := _outdated_release(earlier, task)):
        # Its data are no longer made, so it cannot go on. It is kept, and a new run begins with its weights.
        (run / release).mkdir(exist_ok=True)
        shutil.copy(run / CHECKPOINT, run / release)
        earlier, start_from = None, run / release
    if earlier:
        done, parent = _resume(earlier, recipe, network, optimisers, run), earlier["card"].get("parent")
    elif start_from:
        parent = _begin_with(start_from, network, example.to(device))
    own_card = {**task.card, "parent": parent} if parent else task.card

    def validated() -> dict[str, Any]:
        card = {**own_card, **task.validate(network.eval())}
        network.train()
        with (run / VALIDATION_LOG).open("a", encoding="utf-8") as log:
            print(json.dumps({"step": done, "loss": recent, "figures": card.get("figures", {})}), file=log)
        return card

    def save(card: dict[str, Any]) -> None:
        state = {
            "version": CHECKPOINT_VERSION,
            "recipe": asdict(recipe),
            "data": str(data.resolve()),
            "step": done,
            "weights": network.state_dict(),
            "optimisers": [optimiser.state_dict() for optimiser in optimisers],
            "card": card,
            "example": example,
        }
        run.mkdir(parents=True, exist_ok=True)
        with replacing(run / CHECKPOINT) as file:
            torch.save(state, file)

    network.train()
    stepping = in_precision_of(recipe, network)
    started = saved = time.monotonic()
    recent = None
    batches = _Batches(task, recipe.seed, range(done, recipe.steps))
    # Workers share the task's pictures by forking, which is not every Python's default.
    forking = "fork" if workers else None
    for batch in torch.utils.data.DataLoader(batches, None, num_workers=workers, multiprocessing_context=forking):
        torch.manual_seed(recipe.seed * 1_000_003 + done)  # For dropout.
        loss = task.loss(stepping, tuple(part.to(device) for part in batch))
        network.zero_grad()
        loss.backward()
        for optimiser in optimisers:
            for group in optimiser.param_groups:
                group["lr"] = recipe.rate * _share_of_rate(recipe, done)
            optimiser.step()
        done += 1
        recent = loss.item() if recent is None else 0.98 * recent + 0.02 * loss.item()
        if progress:
            progress(done, recent)
        if minutes and time.monotonic() - started > minutes * 60:
            break
        if time.monotonic() - saved > SAVE_EVERY_S:
            save(own_card)
            saved = time.monotonic()
        if recipe.validate_every and done % recipe.validate_every == 0 and done < recipe.steps:
            save(own_card)
            validated()
    save(own_card)
    save(card := validated())
    return card


def use_threads(count: int) -> None:
    torch.set_num_threads(count)
    torch.set_flush_denormal(True)  # Late in a run, vanishing gradients otherwise slow a CPU severalfold.
    cv2.setNumThreads(1)


def load_checkpoint(run: Path) -> dict[str, Any]:
    try:
        checkpoint: dict[str, Any] = torch.load(run / CHECKPOINT, map_location="cpu", weights_only=True)
    except FileNotFoundError as error:
        raise InvalidRequest(f"There is no checkpoint in {run}. Run `inkread train` first.") from error
    except Exception as error:
        raise InvalidRequest(f"The checkpoint {run / CHECKPOINT} is damaged: {error}") from error
    return checkpoint


def _outdated_release(checkpoint: dict[str, Any], task: Task) -> str | None:
    """The folder in which to keep a run whose network has since gained inputs or outputs."""
    card = checkpoint["card"]
    if card["kind"] != task.card["kind"] or card["kind"] not in ("line", "finder"):
        return None
    if card["classes"] == task.card["classes"]:
        return None
    return "release-0.1" if card["kind"] == "line" and "cut" not in card["input"] else "release-0.2"


class _Batches(torch.utils.data.Dataset[Batch]):
    def __init__(self, task: Task, seed: int, steps: range) -> None:
        self.task, self.seed, self.steps = task, seed, steps

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, index: int) -> Batch:
        return self.task.batch(np.random.default_rng([self.seed, self.steps[index] + 1]))


class _InBfloat16(nn.Module):
    """Runs the network in bfloat16, and leaves its weights and the loss in float32."""

    def __init__(self, network: nn.Module) -> None:
        super().__init__()
        self.network = network

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        with torch.autocast(inputs.device.type, torch.bfloat16):
            logits: torch.Tensor = self.network(inputs)
        return logits.float()


def in_precision_of(recipe: Recipe, network: nn.Module) -> nn.Module:
    return _InBfloat16(network) if _uses_bfloat16(recipe, network) else network


def _uses_bfloat16(recipe: Recipe, network: nn.Module) -> bool:
    """Only where the hardware has it: emulated, it is slower than float32."""
    device = next(network.parameters()).device
    if not recipe.bfloat16:
        return False
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return device.type == "cpu" and torch.cpu._is_avx512_bf16_supported()


def optimisers_for(network: nn.Module, recipe: Recipe) -> list[torch.optim.Optimizer]:
    weights = list(network.parameters())
    if recipe.optimiser == "sgd":
        return [torch.optim.SGD(weights, recipe.rate, weight_decay=recipe.weight_decay)]
    if recipe.optimiser == "adamw":
        return [torch.optim.AdamW(weights, recipe.rate, weight_decay=recipe.weight_decay)]
    # Muon suits hidden layers; the first, the last and the biases do better with AdamW.
    hidden = [weight for weight in weights if weight.ndim > 1][1:-1]
    rest = [weight for weight in weights if not any(weight is other for other in hidden)]
    precision = torch.bfloat16 if _uses_bfloat16(recipe, network) else torch.float32
    muon = Muon(hidden, recipe.rate, recipe.weight_decay, precision)
    return [muon, torch.optim.AdamW(rest, recipe.rate, weight_decay=0)]


def _share_of_rate(recipe: Recipe, step: int) -> float:
    if recipe.schedule == "constant":
        return 1.0
    return min(1.0, (step + 1) / (_WARM_UP * recipe.steps), (1 - step / recipe.steps) / (1 - _HOLD))


def _resume(
    checkpoint: dict[str, Any], recipe: Recipe, network: nn.Module, optimisers: list[torch.optim.Optimizer], run: Path
) -> int:
    free = ("steps", "validate_every")
    changed = [key for key, value in asdict(recipe).items() if key not in free and checkpoint["recipe"][key] != value]
    if changed:
        raise InvalidRequest(f"{run} was trained with another {', '.join(changed)}. Choose a new --run folder.")
    network.load_state_dict(checkpoint["weights"])
    for optimiser, state in zip(optimisers, checkpoint["optimisers"], strict=True):
        optimiser.load_state_dict(state)
    return int(checkpoint["step"])


def _begin_with(source: Path, network: nn.Module, example: torch.Tensor) -> dict[str, Any]:
    """Takes the weights of a run or an exported model, and returns what the card says of it."""
    if source.suffix == ".onnx":
        parent = load_network(source)
        inherit(network, parent, example)
        return lineage(parent.card, parent.label)
    checkpoint, own = load_checkpoint(source), network.state_dict()
    weights = checkpoint["weights"].items()
    fitting = {name: value for name, value in weights if name in own and own[name].shape == value.shape}
    network.load_state_dict(fitting, strict=False)
    return lineage({**checkpoint["card"], "recipe": {"steps_done": checkpoint["step"]}}, checkpoint["recipe"]["name"])
