"""From a line network's frames to characters, each with its place and the chance that it is right."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

BLANK = 0
_WIDEST_FRAMES = 4.5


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


def symbols_of(probabilities: np.ndarray, wide: Collection[int] = (), kinds: np.ndarray | None = None) -> list[Symbol]:
    """Frames x classes, the blank first, to every symbol that may be there, however faint.

    The classes that are `wide` cover several frames, and may answer twice. Classes that have the same number in
    `kinds` are one character where they follow each other at once.
    """
    symbols: list[Symbol] = []
    for symbol in _peaks(probabilities, kinds):
        symbols[-1:] = _as_pair(symbols[-1], symbol, wide) if symbols and wide else [*symbols[-1:], symbol]
    return symbols


def likeliest(symbols: list[Symbol]) -> tuple[list[Symbol], float]:
    """Those that are probably there, and the chance that none of the others is."""
    complete = math.prod(1 - symbol.presence for symbol in symbols if symbol.presence < 0.5)
    return [symbol for symbol in symbols if symbol.presence >= 0.5], complete


def _as_pair(first: Symbol, second: Symbol, wide: Collection[int]) -> list[Symbol]:
    both, neither = first.presence * second.presence, (1 - first.presence) * (1 - second.presence)
    apart = second.frame - first.frame
    if apart < 2 and both > 0.25 and first.index in wide and second.index in wide:
        # Two peaks this close are one character, so average their probabilities.
        chances = (first.chances + second.chances) / 2
        return [replace(first, index=int(chances.argmax()), chances=chances, presence=1 - neither)]
    if apart < _WIDEST_FRAMES and 1 - both - neither > max(both, neither) and first.chances @ second.chances >= 0.3:
        # Two weak peaks of one class: one character is likelier than two, or than none.
        shares = sorted((1 - neither, both / (1 - neither)), reverse=first.presence >= second.presence)
        return [replace(first, presence=shares[0]), replace(second, presence=shares[1])]
    return [first, second]


def _peaks(probabilities: np.ndarray, kinds: np.ndarray | None) -> list[Symbol]:
    """One for each run of frames that are not surely blank.

    Judging the run as a whole keeps a character whose evidence is spread over two frames, which the best single path
    would drop.
    """
    written = (1 - probabilities[:, BLANK]).tolist()
    classes = probabilities[:, 1:].argmax(axis=1) + 1
    best = (classes if kinds is None else kinds[classes]).tolist()
    runs: list[list[int]] = []
    for frame in (frame for frame, chance in enumerate(written) if chance > 0.02):
        run = runs[-1] if runs and runs[-1][-1] == frame - 1 else None
        if run is None or _starts_anew(frame, run, written, best):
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


def _starts_anew(frame: int, run: list[int], written: list[float], best: list[int]) -> bool:
    """After a valley of blank, or where one sure character follows another at once."""
    peak = max(run, key=lambda earlier: written[earlier])
    if written[frame - 1] < min(0.5, written[peak], written[frame]):
        return True
    return best[frame] != best[peak] and min(written[frame], written[peak]) > 0.5
