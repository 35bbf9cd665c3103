"""Which glyphs of a set have the most to teach. Most are so plain that a network learns nothing from them."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from inkread.handwriting.glyph.normalise import as_input, normalise_glyph
from inkread.networks.registry import Network, load_network
from inkread.paths import shipped

_HARD_SHARE = 0.15
# In logits. With less, a person could often not see the label in the glyph either.
_LEAST_LEAD = 1.0
_AT_ONCE = 128


def hardest(images: Sequence[np.ndarray], character: str) -> np.ndarray:
    """The indices of the pictures of this digit or letter that the shipped glyph network is least sure of."""
    judge = _judge("digit" if character.isdigit() else "letter")
    glyphs = as_input([normalise_glyph(image) for image in images])
    logits = np.concatenate([judge.run(glyphs[at : at + _AT_ONCE]) for at in range(0, len(glyphs), _AT_ONCE)])
    # Only its row can tell c from C, or O from 0, so neither counts as the other's rival.
    own = np.char.lower(judge.classes) == character.lower()
    rivals = ~own & (np.char.isdigit if character.isdigit() else np.char.isalpha)(judge.classes)
    lead = logits[:, own].max(axis=1) - logits[:, rivals].max(axis=1)
    ranked: np.ndarray = np.argsort(lead)[np.sum(lead < _LEAST_LEAD) :]
    return ranked[: round(_HARD_SHARE * len(images))]


@cache
def _judge(name: str) -> Network:
    return load_network(shipped("models") / f"{name}.onnx")
