"""Muon (Jordan et al., 2024): momentum whose update to each weight matrix is made orthogonal.

PyTorch's own takes no convolution kernels and always computes in bfloat16, which most CPUs only emulate.
"""

from collections.abc import Iterable
from typing import Any

import torch

_MOMENTUM = 0.9
# The paper's quintic: a few steps of it push every singular value close to 1.
_A, _B, _C = 3.4445, -4.7750, 2.0315


class Muon(torch.optim.Optimizer):
    def __init__(
        self, weights: Iterable[torch.Tensor], rate: float, weight_decay: float, precision: torch.dtype
    ) -> None:
        super().__init__(weights, {"lr": rate, "weight_decay": weight_decay})
        self._precision = precision

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        for group in self.param_groups:
            for weight in group["params"]:
                if weight.grad is None:
                    continue
                velocity = self.state[weight].setdefault("velocity", torch.zeros_like(weight))
                velocity.mul_(_MOMENTUM).add_(weight.grad)
                ahead = weight.grad.add(velocity, alpha=_MOMENTUM).to(self._precision)
                update = _orthogonal(ahead.reshape(len(weight), -1))
                # Scaled to the size of an AdamW update, so that one rate serves both.
                size = 0.2 * max(update.shape) ** 0.5
                weight.mul_(1 - group["lr"] * group["weight_decay"])
                weight.add_(update.reshape(weight.shape), alpha=-group["lr"] * size)


def _orthogonal(matrix: torch.Tensor) -> torch.Tensor:
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-7)
    for _ in range(4):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=_B, alpha=_C), matrix, beta=_A)
    return matrix
