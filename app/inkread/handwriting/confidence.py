"""The doubt model: from a few plain features of a row to the chance that it was read exactly right."""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from inkread.handwriting.guess import UNACCOUNTED, RowGuess
from inkread.networks.registry import Network, softmax

FEATURES = ("chance", "nearest rival", "length", "finder's score", "contrast", "letters", "left out", "a bare 1")
# The networks' probabilities mean nothing beyond these odds.
_MOST_LOG_ODDS = 9.0


def judge(rows: Sequence[RowGuess], network: Network) -> None:
    """Gives each row that the finder found its fitted confidence.

    A character that was drawn by itself keeps the glyph network's probability, which has a fitted temperature.
    """
    rows = [row for row in rows if is_judged(row)]
    if rows:
        chances = softmax(network.run(np.array([features(row) for row in rows], np.float32)))[:, 1]
        for row, chance in zip(rows, chances.tolist(), strict=True):
            # What is at best an even chance stays so, whatever else speaks for it.
            row.fitted = chance if row.chance > UNACCOUNTED else min(chance, UNACCOUNTED)


def is_judged(row: RowGuess) -> bool:
    return row.chance > 0 and any(char.found is not None for char in row.read)


def features(row: RowGuess) -> list[float]:
    chars = row.read
    leads = (heapq.nlargest(2, [*char.chances.values(), 0]) for char in chars)
    return [
        _log_odds(row.chance),
        _log_odds(min(best / (best + rival) for best, rival in leads)),
        math.log(len(chars)),
        _log_odds(min(0.99, *(char.found for char in chars if char.found is not None))),
        math.log(min(char.contrast for char in chars)),
        sum(char.text.isalpha() for char in chars) / len(chars),
        float(bool(row.skipped)),
        float(row.text == "1"),  # A wall, a fold and a post look just like one.
    ]


def _log_odds(chance: float) -> float:
    return max(-_MOST_LOG_ODDS, min(_MOST_LOG_ODDS, math.log(max(chance, 1e-9) / max(1 - chance, 1e-9))))
