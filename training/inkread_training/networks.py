"""The handwriting networks. Plain convolutions only: they are quick on a CPU and simple to write as C."""

from collections import OrderedDict
from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import nn

from inkread_training.row_convolution import RowConvolution


def conv(
    inputs: int, outputs: int, size: int = 3, stride: int | tuple[int, int] = 1, layer: type[nn.Conv2d] = nn.Conv2d
) -> list[nn.Module]:
    return [layer(inputs, outputs, size, stride, size // 2, bias=False), nn.BatchNorm2d(outputs), nn.ReLU(True)]


def glyph_network(classes: int, width: int = 32, features: int = 128) -> nn.Sequential:
    """N x 1 x 28 x 28 to N x classes."""
    body = nn.Sequential(
        *conv(1, width, 5, stride=2),
        *conv(width, width),
        *conv(width, width),
        nn.MaxPool2d(2),
        *conv(width, 2 * width),
        *conv(2 * width, 2 * width),
        *conv(2 * width, 3 * width, stride=2),
        nn.MaxPool2d(2),
        nn.Flatten(),
        nn.Linear(3 * width * 4, features, bias=False),
        nn.BatchNorm1d(features),
        nn.ReLU(),
    )
    return nn.Sequential(OrderedDict(body=body, head=nn.Linear(features, classes)))


class LineNetwork(nn.Module):
    """N x 1 x height x width to N x width/4 x classes, for CTC. A frame sees about four characters to each side.

    The defaults are the first release's network.
    """

    def __init__(
        self, classes: int, reaches: Sequence[int] = (1, 2, 4, 6), context: int = 128, blocks: int = 0, height: int = 32
    ) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            *conv(1, 24, 5, stride=2),
            *conv(24, 32, layer=RowConvolution),
            nn.MaxPool2d(2),
            *conv(32, 64, layer=RowConvolution),
            *conv(64, 64, layer=RowConvolution),
            *conv(64, 96, stride=(2, 1), layer=RowConvolution),
            RowConvolution(96, context, (height // 8, 1), bias=False),
            nn.BatchNorm2d(context),
            nn.ReLU(True),
        )
        self.details = nn.ModuleList(nn.Sequential(*conv(96, 96, layer=RowConvolution)) for _ in range(blocks))
        self.neighbours = nn.ModuleList(
            nn.Sequential(
                RowConvolution(context, context, (1, 3), padding=(0, reach), dilation=(1, reach), bias=False),
                nn.BatchNorm2d(context),
                nn.ReLU(),
            )
            for reach in reaches
        )
        self.classify = nn.Conv2d(context, classes, 1)

    def forward(self, strips: torch.Tensor) -> torch.Tensor:
        planes = self.shapes[:-3](strips)
        for layer in self.details:
            planes = planes + layer(planes)
        frames = self.shapes[-3:](planes)
        for layer in self.neighbours:
            frames = frames + layer(frames)
        logits: torch.Tensor = self.classify(frames)
        return logits.squeeze(2).transpose(1, 2)


class FinderNetwork(nn.Module):
    """A U-Net: N x 2 x height x width to N x height/2 x width/2 x maps. A cell sees about 100 px to each side."""

    def __init__(self, maps: int, turns: int = 0) -> None:
        super().__init__()
        widths = (16, 24, 40, 64)
        self.down = nn.ModuleList([nn.Sequential(*conv(2, widths[0], 5, stride=2))])
        self.down += [nn.Sequential(*conv(less, more, stride=2), *conv(more, more)) for less, more in pairwise(widths)]
        self.far = nn.Sequential(nn.Conv2d(64, 64, 3, padding=2, dilation=2, bias=False), nn.BatchNorm2d(64), nn.ReLU())
        self.narrow = nn.ModuleList(nn.Conv2d(more, less, 1, bias=False) for less, more in pairwise(widths))
        self.up = nn.ModuleList(nn.Sequential(*conv(width, width)) for width in widths[:-1])
        self.maps = nn.Conv2d(widths[0], maps, 1)
        # Which way is up shows in whole characters, so it is judged at an eighth of the size.
        self.turns = nn.Sequential(*conv(80, 48), *conv(48, 48), nn.Conv2d(48, turns, 1)) if turns else None

    def forward(self, planes: torch.Tensor) -> torch.Tensor:
        levels = []
        for layer in self.down:
            planes = layer(planes)
            levels.append(planes)
        planes = planes + self.far(planes)
        for at in reversed(range(len(self.up))):
            planes = self.up[at](levels[at] + nn.functional.interpolate(self.narrow[at](planes), scale_factor=2.0))
            levels.append(planes)
        logits: torch.Tensor = self.maps(planes)
        if self.turns:
            turns = self.turns(torch.cat([levels[2], levels[4]], 1))
            logits = torch.cat([logits, nn.functional.interpolate(turns, scale_factor=4.0)], 1)
        return logits.permute(0, 2, 3, 1)
