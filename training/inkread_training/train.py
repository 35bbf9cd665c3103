"""The one training loop: seeded, resumable, on a GPU where there is one."""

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
from inkread.store.files import replacing
from inkread_training.muon import Muon
from inkread_training.recipe import Recipe
from inkread_training.task import Batch, Task, build_task

CHECKPOINT = "checkpoint.pt"
CHECKPOINT_VERSION = 1
_EARLIER = "release-0.1"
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

    `start_from` is another run whose weights begin this one, as far as their shapes fit. After `minutes` it saves and
    stops, to be resumed.
    """
    task = build_task(recipe, data)
    device = torch.device("cuda" if torch.cuda.is_available() else "mps" if torch.mps.is_available() else "cpu")
    network = task.network.to(device, memory_format=torch.channels_last)  # type: ignore[call-overload]
    optimisers = _optimisers(network, recipe)
    done = 0
    if (run / CHECKPOINT).exists() and recipe.task == "line" and takes_ink_alone(earlier := load_checkpoint(run)):
        # Its data are no longer made, so it cannot go on. It is kept, and a new run begins with its weights.
        (run / _EARLIER).mkdir(exist_ok=True)
        shutil.copy(run / CHECKPOINT, run / _EARLIER)
        _borrow_weights(network, earlier["weights"])
    elif (run / CHECKPOINT).exists():
        done = _resume(load_checkpoint(run), recipe, network, optimisers, run)
    elif start_from:
        _borrow_weights(network, load_checkpoint(start_from)["weights"])
    example = task.batch(np.random.default_rng(recipe.seed))[0][:_EXAMPLES]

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
    stepping = _InBfloat16(network) if recipe.bfloat16 and _has_bfloat16(device) else network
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
            save(task.card)
            saved = time.monotonic()
    save(task.card)
    card = {**task.card, **task.validate(network.eval())}
    save(card)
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


def takes_ink_alone(checkpoint: dict[str, Any]) -> bool:
    """Whether it holds a line network of release 0.1, which has fewer classes and layers."""
    return checkpoint["card"]["kind"] == "line" and "cut" not in checkpoint["card"]["input"]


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


def _has_bfloat16(device: torch.device) -> bool:
    """In hardware: emulated, it is slower than float32."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return device.type == "cpu" and torch.cpu._is_avx512_bf16_supported()


def _optimisers(network: nn.Module, recipe: Recipe) -> list[torch.optim.Optimizer]:
    weights = list(network.parameters())
    if recipe.optimiser == "sgd":
        return [torch.optim.SGD(weights, recipe.rate, weight_decay=recipe.weight_decay)]
    if recipe.optimiser == "adamw":
        return [torch.optim.AdamW(weights, recipe.rate, weight_decay=recipe.weight_decay)]
    # Muon suits hidden layers; the first, the last and the biases do better with AdamW.
    hidden = [weight for weight in weights if weight.ndim > 1][1:-1]
    rest = [weight for weight in weights if not any(weight is other for other in hidden)]
    return [Muon(hidden, recipe.rate, recipe.weight_decay), torch.optim.AdamW(rest, recipe.rate, weight_decay=0)]


def _share_of_rate(recipe: Recipe, step: int) -> float:
    if recipe.schedule == "constant":
        return 1.0
    return min(1.0, (step + 1) / (_WARM_UP * recipe.steps), (1 - step / recipe.steps) / (1 - _HOLD))


def _resume(
    checkpoint: dict[str, Any], recipe: Recipe, network: nn.Module, optimisers: list[torch.optim.Optimizer], run: Path
) -> int:
    changed = [key for key, value in asdict(recipe).items() if key != "steps" and checkpoint["recipe"][key] != value]
    if changed:
        raise InvalidRequest(f"{run} was trained with another {', '.join(changed)}. Choose a new --run folder.")
    network.load_state_dict(checkpoint["weights"])
    for optimiser, state in zip(optimisers, checkpoint["optimisers"], strict=True):
        optimiser.load_state_dict(state)
    return int(checkpoint["step"])


def _borrow_weights(network: nn.Module, weights: dict[str, torch.Tensor]) -> None:
    own = network.state_dict()
    fitting = {name: value for name, value in weights.items() if name in own and own[name].shape == value.shape}
    network.load_state_dict(fitting, strict=False)
