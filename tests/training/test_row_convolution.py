import pytest
import torch
from torch import nn

from inkread_training.row_convolution import RowConvolution


@pytest.mark.parametrize(
    ("height", "shape"),
    [
        (20, {"kernel_size": 3, "padding": 1}),
        (5, {"kernel_size": 3, "padding": 1}),
        (10, {"kernel_size": 3, "padding": 1, "stride": (2, 1)}),
        (8, {"kernel_size": 3, "padding": 1}),
        (5, {"kernel_size": (5, 1)}),
        (1, {"kernel_size": (1, 3), "padding": (0, 4), "dilation": (1, 4)}),
    ],
)
def test_it_gives_the_result_and_the_gradients_of_a_plain_convolution(height, shape):
    torch.manual_seed(0)
    ours, plain = RowConvolution(6, 4, bias=False, **shape), nn.Conv2d(6, 4, bias=False, **shape)
    plain.load_state_dict(ours.state_dict())
    planes = torch.randn(1, 6, height, 23, requires_grad=True)

    def outcome(layer):
        result = layer(planes)
        return result, *torch.autograd.grad(result.sin().sum(), [planes, layer.weight])

    torch.testing.assert_close(outcome(ours), outcome(plain), atol=1e-3, rtol=1e-3)
