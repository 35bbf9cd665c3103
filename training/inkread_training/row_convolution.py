"""A convolution that trains about twice as fast on a CPU, where the batch is one long, low picture.

PyTorch's own is slow to find the weights' gradient with AVX2. Here all is matrix products. Down the picture they follow
Toom and Cook: five rows of output take 7 products, not 15.
"""

from functools import cache
from typing import Any

import torch
from torch import nn

_POINTS = (0, 1, -1, 2, -2, 0.5)  # And infinity. Small ones keep rounding errors small.
_TILE = len(_POINTS) - 1


class RowConvolution(nn.Conv2d):
    """It has no bias, and keeps the width. In use, and on other hardware, it is PyTorch's own."""

    def forward(self, planes: torch.Tensor) -> torch.Tensor:
        if not self.training or len(planes) > 1 or not planes.is_cpu or torch.is_autocast_enabled("cpu"):
            return super().forward(planes)
        height = planes.shape[2]
        rows, kernel = planes.permute(0, 2, 3, 1).squeeze(0), self.weight.permute(2, 3, 1, 0)
        if self.kernel_size[0] == height and not self.padding[0]:
            sums = _Along.apply(rows, kernel, self.dilation[1])
            result = sums.sum(0, keepdim=True) if height > 1 else sums
        elif self.kernel_size[0] == 3 and self.stride[1] == 1 and height % _TILE == 0:
            spread, spread_kernel, gather = _toom_cook(height)
            sums = _Along.apply(_mixed(spread, rows), _mixed(spread_kernel, kernel), self.dilation[1])
            result = _mixed(gather[:: self.stride[0]], sums)
        else:
            return super().forward(planes)
        return result.unsqueeze(0).permute(0, 3, 1, 2)


def _mixed(shares: torch.Tensor, rows: torch.Tensor) -> torch.Tensor:
    return (shares @ rows.flatten(1)).view(-1, *rows.shape[1:])


@cache
def _toom_cook(height: int) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
    """The matrices that mix the picture's rows, the kernel's rows, and their products."""

    def powers(count: int) -> torch.Tensor:
        finite = torch.tensor(_POINTS, dtype=torch.float64)[:, None] ** torch.arange(count)
        return torch.cat([finite, torch.eye(count)[-1:]])

    tiles, size = height // _TILE, _TILE + 2
    windows = torch.eye(height + 2, dtype=torch.float64)[:, 1:-1].unfold(0, size, _TILE).mT
    spread = (powers(size).inverse().T @ windows).flatten(0, 1)
    gather = torch.block_diag(*[powers(_TILE).T] * tiles)
    return spread.float(), powers(3).repeat(tiles, 1).float(), gather.float()


class _Along(torch.autograd.Function):
    """Convolves each row (rows x width x inputs) with its own kernel (rows x taps x inputs x outputs)."""

    @staticmethod
    def forward(context: Any, rows: torch.Tensor, kernels: torch.Tensor, reach: int) -> torch.Tensor:
        rows, kernels = rows.contiguous(), kernels.contiguous()
        context.save_for_backward(rows, kernels)
        context.reach = reach
        return _along(rows, kernels, reach)

    @staticmethod
    def backward(context: Any, gradient: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor, None]:
        (rows, kernels), gradient, reach = context.saved_tensors, gradient.contiguous(), context.reach
        of_kernels = [rows[:, source].mT @ gradient[:, target] for source, target in _shifts(kernels, reach)]
        return _along(gradient, kernels.flip(1).mT, reach), torch.stack(of_kernels, 1), None


def _shifts(kernels: torch.Tensor, reach: int) -> list[tuple[slice, slice]]:
    """For each tap, the columns that it reads and those that it adds to."""
    first, rest, whole = slice(-reach), slice(reach, None), slice(None)
    return [(whole, whole)] if kernels.shape[1] == 1 else [(first, rest), (whole, whole), (rest, first)]


def _along(rows: torch.Tensor, kernels: torch.Tensor, reach: int) -> torch.Tensor:
    sums = rows.new_empty(*rows.shape[:2], kernels.shape[-1])
    shifts, middle = _shifts(kernels, reach), kernels.shape[1] // 2
    for row, kernel, total in zip(rows, kernels, sums, strict=True):  # One at a time, it stays in the cache.
        torch.mm(row, kernel[middle], out=total)
        for tap, (source, target) in enumerate(shifts):
            if tap != middle:
                total[target].addmm_(row[source], kernel[tap])
    return sums
