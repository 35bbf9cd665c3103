"""From a line network's frames to characters, each with its place and the chance that it is right."""

import math
from dataclasses import dataclass

import numpy as np

BLANK = 0


@dataclass(frozen=True)
class Symbol:
    index: int
    frame: float
    """Where it is, to a fraction of a frame."""
    chances: np.ndarray
    """Of each class, given that something is written here; the blank has 0."""
    presence: float
    """The chance that something is written here."""
    length: int = 1
    """In frames."""

    @property
    def confidence(self) -> float:
        return float(self.chances[self.index]) * self.presence


def decode_frames(probabilities: np.ndarray) -> tuple[list[Symbol], float]:
    """Frames x classes, the blank first, to the likeliest symbols and the chance that none was missed between them."""
    symbols = possible_symbols(probabilities)
    complete = math.prod(1 - symbol.presence for symbol in symbols if symbol.presence < 0.5)
    return [symbol for symbol in symbols if symbol.presence >= 0.5], complete


def possible_symbols(probabilities: np.ndarray) -> list[Symbol]:
    """One for each run of frames that are not surely blank, however faint.

    Judging the run as a whole keeps a character whose evidence is spread over two frames, which the best single path
    would drop.
    """
    written = (1 - probabilities[:, BLANK]).tolist()
    likeliest = probabilities[:, 1:].argmax(axis=1).tolist()
    runs: list[list[int]] = []
    for frame in (frame for frame, chance in enumerate(written) if chance > 0.02):
        run = runs[-1] if runs and runs[-1][-1] == frame - 1 else None
        if run is None or _starts_anew(frame, run, written, likeliest):
            runs.append([frame])
        else:
            run.append(frame)
    symbols = []
    for run in runs:
        presence = 1 - math.prod(1 - written[frame] for frame in run)
        chances = probabilities[run[0] : run[-1] + 1].sum(axis=0)
        chances[BLANK] = 0
        chances /= chances.sum()
        place = sum(frame * written[frame] for frame in run) / sum(written[frame] for frame in run)
        symbols.append(
            Symbol(int(chances.argmax()), place, chances, presence, sum(written[frame] > 0.5 for frame in run))
        )
    return symbols


def _starts_anew(frame: int, run: list[int], written: list[float], likeliest: list[int]) -> bool:
    """After a valley of blank, or where one sure character follows another at once."""
    peak = max(run, key=lambda earlier: written[earlier])
    if written[frame - 1] < min(0.5, written[peak], written[frame]):
        return True
    return likeliest[frame] != likeliest[peak] and min(written[frame], written[peak]) > 0.5
