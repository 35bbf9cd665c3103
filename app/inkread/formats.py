"""What a line may say, as a `pattern` or a list of `values`, and the search for the likeliest reading that says so.

The search knows nothing of pictures. It takes a row of places, each with the chances of what stands there.
"""

import heapq
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from string import ascii_uppercase, digits

from inkread.errors import InvalidRequest

MAX_PATTERN_LENGTH, MAX_ALTERNATIVES = 200, 20
MAX_VALUES, MAX_VALUES_LENGTH = 2000, 30_000

_SIGNS = "./-:"
# A symbol of a pattern, as the ways to write it. Each way is a row of the characters that may stand at each place.
_SYMBOLS: dict[str, list[list[str]]] = {
    "YYYY": [["12", digits, digits, digits]],
    "YY": [[digits, digits]],
    "DD": [[digits[1:]], ["0", digits[1:]], ["12", digits], ["3", "01"]],
    "MM": [[digits[1:]], ["0", digits[1:]], ["1", "012"]],
    "9": [[digits]],
    "A": [[ascii_uppercase]],
    "?": [[digits + ascii_uppercase]],
    **{sign: [[sign]] for sign in _SIGNS},
}
_TOKEN = re.compile("|".join(map(re.escape, _SYMBOLS)) + "|.", re.DOTALL)
_SYNTAX = "Use 9 for a digit, A for a letter, ? for either, + to repeat, DD, MM, YY, YYYY and . / - :"

# Where the format has no use for what the network saw, this share of its chance passes to a character of like shape.
# Only shapes that hands do not tell apart pass whole: any other exchange leaves the reading doubtful.
_SAME_SHAPE, _LIKE_SHAPE, _LIKE_STROKE = 1.0, 0.3, 0.15
_LOOK_ALIKES: dict[str, dict[str, float]] = {
    **{seen: {"0": _SAME_SHAPE} for seen in "Oo"},
    **{seen: {"1": _SAME_SHAPE, "I": _SAME_SHAPE, "/": _LIKE_STROKE} for seen in "Il"},
    **{seen: {meant: _LIKE_SHAPE} for seen, meant in zip("SsZzBGbgqD52867", "5522866990SZBGT", strict=True)},
    **{seen: {"1": _LIKE_SHAPE, "/": _LIKE_STROKE} for seen in "()"},
    "0": {"O": _SAME_SHAPE},
    "1": {"I": _SAME_SHAPE, "/": _LIKE_STROKE},
    "/": {"1": _LIKE_SHAPE, "I": _LIKE_SHAPE},
    "*": {"X": _SAME_SHAPE},
    "·": {".": _SAME_SHAPE},
}
# The odds that someone writes outside the format. At these odds, a reading that the network gives less than about
# an even chance by itself is not certain, however alone it is in fitting.
_ODDS_OF_MISFIT = 0.1
# Against the likeliest free reading, a fit below the first is not what was written, and below the second no rival.
_LEAST_FIT, _LEAST_RIVAL = 0.01, 1e-5
# Readings kept at each place. With this, the time grows with the length of the row alone.
_BEAM = 24

_State = frozenset[int]


@dataclass(frozen=True)
class Place:
    """Where a character may stand."""

    chances: Mapping[str, float]
    """That each character is written here: its presence times its chance among the classes."""
    empty: float
    """The chance that the reading is right without this place: nothing is there, or a label, a unit or the like."""


@dataclass(frozen=True)
class FittedChar:
    place: int
    text: str
    """As the list of values spells it. Otherwise a letter is a capital, and a point or comma is the one written."""
    chances: dict[str, float]
    """Of `text` and its rivals at this place, among the readings that fit."""
    space_before: bool


@dataclass(frozen=True)
class Fit:
    chars: tuple[FittedChar, ...]
    confidence: float
    """The chance that it is right, against the other readings that fit and the chance that the writing fits none."""

    @property
    def text(self) -> str:
        return "".join(" " * char.space_before + char.text for char in self.chars)


@dataclass
class _Path:
    weight: float
    state: _State
    places: tuple[int, ...]


@dataclass
class Format:
    """An automaton over digits, capitals and `_SIGNS`. Make one with `parse_format`."""

    steps: list[list[tuple[str, int]]] = field(default_factory=lambda: [[]])
    """For each node, the characters that lead on and where to. Node 0 is the start."""
    ends: set[int] = field(default_factory=set)
    spellings: dict[str, str] = field(default_factory=dict)
    """Each of the values, under its `plain` form."""

    def accepts(self, text: str) -> bool:
        state = frozenset([0])
        for character in plain(text):
            state = self._moves(state).get(character, frozenset())
        return not self.ends.isdisjoint(state)

    def fit(self, places: Sequence[Place]) -> Fit | None:
        """The likeliest reading that fits, by a beam search; None where the writing says something else."""
        paths, free = {"": _Path(1.0, frozenset([0]), ())}, 1.0
        moves = lru_cache(maxsize=None)(self._moves)
        for at, place in enumerate(places):
            seen = {label: chance for label, chance in place.chances.items() if chance > _LEAST_RIVAL}
            free *= max([place.empty, *seen.values()])
            ahead: dict[str, _Path] = {}
            for text, path in paths.items():
                _add(ahead, text, _Path(path.weight * place.empty, path.state, path.places))
                allowed = moves(path.state)
                for character, chance in _as_allowed(seen, allowed).items():
                    _add(ahead, text + character, _Path(path.weight * chance, allowed[character], (*path.places, at)))
            best = heapq.nlargest(_BEAM, ahead.items(), key=lambda item: item[1].weight)
            paths = {text: path for text, path in best if path.weight > free * _LEAST_RIVAL}
            if not paths:
                return None
        fits = {text: path for text, path in paths.items() if not self.ends.isdisjoint(path.state)}
        if not fits or max(path.weight for path in fits.values()) < free * _LEAST_FIT:
            return None
        return self._best_of(fits, places)

    def _moves(self, state: _State) -> dict[str, _State]:
        targets = defaultdict(set)
        for node in state:
            for characters, target in self.steps[node]:
                for character in characters:
                    targets[character].add(target)
        return {character: frozenset(nodes) for character, nodes in targets.items()}

    def _best_of(self, fits: dict[str, _Path], places: Sequence[Place]) -> Fit:
        text, best = max(fits.items(), key=lambda item: item[1].weight)
        total = sum(path.weight for path in fits.values())
        rivals: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for other, path in fits.items():
            for at, character in zip(path.places, other, strict=True):
                rivals[at][character] += path.weight / total
        chars = []
        for at, character, spelt in zip(best.places, text, _pieces(self.spellings.get(text, text)), strict=True):
            seen, shown = places[at].chances, spelt.strip()
            if shown == "." and not self.spellings and seen.get(",", 0) > seen.get(".", 0):
                shown = ","
            own = rivals[at].pop(character)
            chances = {shown: own, **{other: min(chance, own) for other, chance in rivals[at].items()}}
            chars.append(FittedChar(at, shown, chances, spelt.startswith(" ")))
        return Fit(tuple(chars), best.weight / (total + _ODDS_OF_MISFIT * max(0.0, 1 - total)))

    def add_step(self, sources: Iterable[int], characters: str) -> int:
        self.steps.append([])
        for source in sources:
            self.steps[source].append((characters, len(self.steps) - 1))
        return len(self.steps) - 1


def parse_values(values: str | Sequence[str | int] | None) -> tuple[str, ...] | None:
    """From a list, or from one text with commas."""
    if values is None or values == "":
        return None
    listed = values.split(",") if isinstance(values, str) else values
    if not isinstance(listed, list | tuple | set | range) or not all(type(each) in (str, int) for each in listed):
        raise InvalidRequest("values must be a list of texts, or one text with commas, such as YES,NO.")
    found = tuple(dict.fromkeys(filter(None, (" ".join(str(each).split()) for each in listed))))
    if not found:
        raise InvalidRequest("values lists nothing. Give the allowed readings, such as YES,NO.")
    return found


@lru_cache(maxsize=16)
def parse_format(pattern: str | None, values: tuple[str, ...] | None, mode: str) -> Format | None:
    """None where neither is given. Raises InvalidRequest with the reason."""
    by_pattern = _of_pattern(pattern) if pattern else None
    found = _of_values(values) if values else by_pattern
    if by_pattern and (misfit := next((value for value in values or () if not by_pattern.accepts(value)), None)):
        raise InvalidRequest(f"values lists {misfit!r}, which does not fit the pattern {pattern}.")
    if found and mode == "number" and any(step.isalpha() for steps in found.steps for step, _ in steps):
        raise InvalidRequest(f"{'values' if values else 'pattern'} asks for a letter, which needs the mode text.")
    return found


def plain(text: str) -> str:
    """As the search spells it: in capitals, without accents or spaces, and with a point for a comma."""
    return "".join(map(_plain_character, text))


def _plain_character(character: str) -> str:
    base = unicodedata.normalize("NFKD", character)[0].upper().replace(",", ".")
    return base if len(base) == 1 and base in digits + ascii_uppercase + _SIGNS else character * character.isalnum()


def _of_pattern(pattern: str) -> Format:
    alternatives = "".join(pattern.split()).upper().split(",")
    if len(pattern) > MAX_PATTERN_LENGTH or len(alternatives) > MAX_ALTERNATIVES:
        raise InvalidRequest(f"pattern may have {MAX_PATTERN_LENGTH} characters and {MAX_ALTERNATIVES} alternatives.")
    found = Format()
    for alternative in alternatives:
        if not alternative:
            raise InvalidRequest("pattern has an empty alternative. A comma parts two patterns, as in 99,9999.")
        last, before = [0], ""
        for token in _TOKEN.findall(alternative):
            if token == "+" and before in ("9", "A", "?", *_SIGNS):
                found.steps[last[0]].append((_SYMBOLS[before][0][0], last[0]))
            elif token == "+":
                raise InvalidRequest("pattern has a + that repeats nothing. It follows 9, A or ?, as in 9+.99.")
            elif token not in _SYMBOLS:
                raise InvalidRequest(f"pattern cannot hold {token!r}. {_SYNTAX}")
            else:
                last = [_chain(found, last, way) for way in _SYMBOLS[token]]
            before = token
        found.ends.update(last)
    return found


def _chain(found: Format, sources: list[int], way: list[str]) -> int:
    for characters in way:
        sources = [found.add_step(sources, characters)]
    return sources[0]


def _of_values(values: tuple[str, ...]) -> Format:
    if len(values) > MAX_VALUES or sum(map(len, values)) > MAX_VALUES_LENGTH:
        raise InvalidRequest(f"values may list {MAX_VALUES:,} readings, of {MAX_VALUES_LENGTH:,} characters in all.")
    found = Format()
    nodes: dict[tuple[int, str], int] = {}
    for value in values:
        key = plain(value)
        if not re.fullmatch(r"[0-9A-Z./:-]+", key):
            raise InvalidRequest(f"values lists {value!r}, but only digits and Latin letters can be read.")
        if found.spellings.setdefault(key, value) != value:
            raise InvalidRequest(f"values lists {found.spellings[key]!r} and {value!r}, which read alike.")
        node = 0
        for character in key:
            if (node, character) not in nodes:
                nodes[node, character] = found.add_step([node], character)
            node = nodes[node, character]
        found.ends.add(node)
    return found


def _pieces(value: str) -> list[str]:
    """One for each character that is read, with the space before it and the unread signs beside it: `O'`, ` N`."""
    pieces, waiting = [], ""
    for character in value:
        if _plain_character(character):
            pieces.append(waiting + character)
            waiting = ""
        elif character == " " or waiting or not pieces:
            waiting += character
        else:
            pieces[-1] += character
    pieces[-1] += waiting
    return pieces


def _as_allowed(seen: Mapping[str, float], allowed: Mapping[str, _State]) -> dict[str, float]:
    chances: dict[str, float] = defaultdict(float)
    for label, chance in seen.items():
        if (own := "." if label == "," else label.upper()) in allowed:
            chances[own] += chance
        if own not in allowed or label == "l":
            for other, share in _LOOK_ALIKES.get(label, {}).items():
                if other in allowed:
                    chances[other] += chance * share
    return chances


def _add(paths: dict[str, _Path], text: str, path: _Path) -> None:
    """Two ways to the same text are one reading, which keeps the places of the likelier."""
    if other := paths.get(text):
        path = _Path(path.weight + other.weight, path.state, max(path, other, key=lambda way: way.weight).places)
    paths[text] = path
