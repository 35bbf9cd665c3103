"""Settles look-alike characters from the rest of their row. It knows spelling and syntax, never arithmetic."""

from functools import cache
from itertools import product

import numpy as np

from inkread.handwriting.guess import Guess
from inkread.handwriting.recognise.alphabet import CHARACTERS, JUNK, LETTER, SIGN, STRUCK, UNIT

# How well a digit, a capital or a small letter (columns) follows each of them (rows): in a word, and after a space.
_WITHIN_WORD = np.array([[1, 0.7, 0.55], [0.55, 1, 0.45], [0.45, 0.08, 1]])
_AFTER_SPACE = np.array([[1, 0.6, 0.6], [0.4, 1, 0.4], [0.4, 0.5, 1]])

_NUMBER_KINDS = ("0123456789", ".,-" + SIGN + UNIT + STRUCK + JUNK, "/:", LETTER)
# Those kinds are states too, and the last is a word's second or later letter. A letter alone is more likely a digit.
_WITHIN_NUMBER = np.array(
    [[1, 1, 1, 0.1, 0], [1, 1, 0.05, 0.3, 0], [1, 0.1, 0.1, 0.05, 0], [0.1, 0.3, 0.2, 0, 1], [0.1, 1, 1, 0, 1]]
)
_BETWEEN_NUMBERS = np.array(
    [[1, 1, 0.1, 0.3, 0], [1, 1, 0.05, 0.3, 0], [0.3, 0.1, 0.1, 0.1, 0], [0.2, 0.2, 0.1, 0.2, 0], [1, 1, 0.5, 1, 0]]
)
# Who asks for a number more likely wrote a 1 than a slash.
_SLASH_IN_NUMBER = 0.2
_NUMBER_ENDS = np.array([1, 1, 0.1, 0.2, 1])

_SUM_KINDS = ("0123456789", ".,", "-", "+*/r^", "=<>", "(", ")", LETTER)
_DIGIT, _POINT, _MINUS, _SIGN, _EQUALS, _OPEN, _CLOSE, _WORD = range(len(_SUM_KINDS))
_DEEPEST = 4
# People do write broken sums and leave blanks, so bad syntax is unlikely, not impossible.
_SLIP = 0.05
_BEYOND_CONTEXT = 0.995


def settle(chars: list[Guess], mode: str, is_auto: bool = False) -> None:
    if all(max(char.chances.values()) >= _BEYOND_CONTEXT for char in chars):
        return
    if mode == "number":
        _settle_number(chars, 1 if is_auto else _SLASH_IN_NUMBER)
    else:
        (_settle_sum if mode == "math" else _settle_case)(chars)


def _settle_number(chars: list[Guess], slash: float) -> None:
    """0 or o, 1 or l or /: letters come in words, and a slash stands between digits."""
    kinds = {label: kind for kind, labels in enumerate(_NUMBER_KINDS) for label in labels}
    leads_to = np.eye(5)[:4] + np.outer(np.eye(4)[3], np.eye(5)[4])
    within, between = (step[None] * leads_to[:, None] for step in (_WITHIN_NUMBER, _BETWEEN_NUMBERS))
    within[2, 0] *= slash
    _settle(chars, kinds, [between if char.space_before else within for char in chars], np.eye(5)[1], _NUMBER_ENDS)


def _settle_case(chars: list[Guess]) -> None:
    """0 or O, 1 or l or I, capital or small."""
    if len(chars) < 2:
        return
    kinds = {label: 0 if label.isdigit() else 1 if label.isupper() else 2 for label in CHARACTERS["text"]}
    follows = [np.ones((3, 3)), *(_AFTER_SPACE if char.space_before else _WITHIN_WORD for char in chars[1:])]
    _settle(chars, kinds, [np.einsum("ab,kb->kab", step, np.eye(3)) for step in follows], np.ones(3), np.ones(3))


def _settle_sum(chars: list[Guess]) -> None:
    """1 or ( or ) or /, and 4 or +: brackets come in pairs, and a sign stands between numbers."""
    kinds = {label: kind for kind, labels in enumerate(_SUM_KINDS) for label in labels}
    steps, start, end = _sum_syntax()
    _settle(chars, kinds, [steps] * len(chars), start, end)


@cache
def _sum_syntax() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A state is the depth of brackets and the kind of the last character."""
    count = len(_SUM_KINDS)
    steps = np.zeros((count, _DEEPEST, count, _DEEPEST, count))
    for kind, depth, last in product(range(count), range(_DEEPEST), range(count)):
        after_number = last in (_DIGIT, _CLOSE)
        weight = {
            _DIGIT: 1 if last != _CLOSE else 0.1,
            _POINT: 1 if last == _DIGIT else 0.1 if last != _POINT else _SLIP,
            _MINUS: 1 if after_number or last in (_EQUALS, _OPEN) else 0.1,
            _SIGN: 1 if after_number else _SLIP,
            _EQUALS: 1 if after_number and depth == 0 else _SLIP,
            _OPEN: 0.2 if after_number else 1 if last != _POINT else _SLIP,
            _CLOSE: 1 if after_number and depth > 0 else 0.2 if last in (_DIGIT, _OPEN) else _SLIP,
            _WORD: 0.05,
        }[kind]
        if last == _WORD:
            weight = 1 if kind == _WORD else 0.2
        deeper = min(max(depth + (kind == _OPEN) - (kind == _CLOSE), 0), _DEEPEST - 1)
        steps[kind, depth, last, deeper, kind] = weight
    start, end = np.zeros((_DEEPEST, count)), np.full((_DEEPEST, count), _SLIP / 4)
    start[0, _EQUALS] = 1
    end[0, [_DIGIT, _CLOSE, _EQUALS]] = 1
    end[0, [_WORD, _POINT]] = 0.3
    return steps.reshape(count, start.size, start.size), start.ravel(), end.ravel()


def _settle(
    chars: list[Guess], kinds: dict[str, int], steps: list[np.ndarray], start: np.ndarray, end: np.ndarray
) -> None:
    """The forward-backward algorithm. Each character has a step: kind x state before x state after."""
    kind_of = list(kinds.values())
    chances = np.array([[char.chances[label] for label in kinds] for char in chars])
    evidence = chances @ np.eye(len(steps[0]))[kind_of] + 1e-9
    forward = [start]
    for step, seen in zip(steps, evidence, strict=True):
        ahead = seen @ (forward[-1] @ step)
        forward.append(ahead / ahead.sum())
    backward = end
    for index in reversed(range(len(chars))):
        by_kind = steps[index] @ backward
        settled = chances[index] * (by_kind @ forward[index])[kind_of]
        settled *= chances[index].sum() / max(settled.sum(), 1e-300)
        chars[index].chances.update(zip(kinds, settled.tolist(), strict=True))
        backward = evidence[index] @ by_kind
        backward /= backward.sum()
