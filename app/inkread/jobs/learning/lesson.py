"""Learn the user's digits, check the result twice, and adopt it only if it passes both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np

from inkread.errors import InvalidRequest
from inkread.handwriting.glyph.normalise import as_input
from inkread.handwriting.glyph.personal import PERSONAL
from inkread.jobs.feedback import FeedbackStore
from inkread.jobs.learning.refit import Refitter
from inkread.jobs.learning.samples import Sample, gather
from inkread.jobs.learning.styles import Styles, load_styles
from inkread.jobs.learning.versions import Versions
from inkread.networks.registry import Network, softmax

PERSONAL_VERSION = 1
FEWEST_PICTURES = 3
_FOLDS = 5
_GENERAL_DIGITS = 10_000
# The doubt about the true labels must change by this share to count as better or worse.
_CLEAR_CHANGE = 0.1

Progress = Callable[[float, str], None]
"""Told the share done, and the step's name."""


@dataclass(frozen=True)
class Score:
    right: int
    total: int
    confidence: float
    """The mean chance given to the true label."""


@dataclass(frozen=True)
class Check:
    before: Score
    after: Score


@dataclass(frozen=True)
class Outcome:
    adopted: bool
    verdict: str
    corrections: Check
    """On the user's digits, each read by a model that was not trained on it."""
    general: Check
    """On invented digits in other people's styles. `before` is the model that has learned nobody's hand."""
    unusable: int = 0
    """Labelled records whose picture does not split into the label's characters."""


def learn_from_feedback(store: FeedbackStore, versions: Versions, progress: Progress) -> Outcome:
    """The caller holds `versions.changing()`."""
    samples, unusable = gather(store, lambda share: progress(0.1 * share, "Reading your digits"))
    return learn(samples, versions, lambda share, step: progress(0.1 + 0.9 * share, step), unusable)


def learn(samples: Sequence[Sample], versions: Versions, progress: Progress, unusable: int = 0) -> Outcome:
    pictures = len({sample.record for sample in samples})
    if pictures < FEWEST_PICTURES:
        raise InvalidRequest(
            f"Learning needs at least {FEWEST_PICTURES} different labelled pictures of digits, and has {pictures}. "
            "Label some mistakes, or teach it your handwriting, on the Learn tab."
        )
    base, styles = versions.base(), load_styles()
    progress(0, "Inventing other people's digits")
    refitter = Refitter(base, samples, styles)
    glyphs, truth = np.array([sample.glyph for sample in samples]), _numbers(base, [one.label for one in samples])

    folds, chances = _folds(samples), np.zeros((len(samples), len(base.classes)))
    for fold in np.unique(folds):
        progress((fold + 2) / (_FOLDS + 4), "Testing on digits held out")
        chances[folds == fold] = refitter.chances(refitter.fit(folds != fold), glyphs[folds == fold])
    before, after = _marks_before(versions.served(), samples), _marks(chances, truth)

    progress((_FOLDS + 2) / (_FOLDS + 4), "Learning from all your digits")
    layers = refitter.fit(np.ones(len(samples), bool))
    progress((_FOLDS + 3) / (_FOLDS + 4), "Checking on other people's digits")
    general = _general_check(base, styles, lambda invented: refitter.chances(layers, invented))
    corrections = Check(_score(before), _score(after))
    adopted, verdict = _verdict(corrections, general)
    if adopted:
        versions.adopt(refitter.as_onnx(layers), _card(base, samples, after))
    progress(1, "Done")
    return Outcome(adopted, verdict, corrections, general, unusable)


def _folds(samples: Sequence[Sample]) -> np.ndarray:
    """Pictures are dealt out in the order of their labels, so that each digit is spread over the folds."""
    records = dict.fromkeys(sample.record for sample in sorted(samples, key=lambda sample: sample.label))
    fold_of = {record: index % _FOLDS for index, record in enumerate(records)}
    return np.array([fold_of[sample.record] for sample in samples])


def _numbers(network: Network, labels: Sequence[str]) -> np.ndarray:
    classes = network.classes
    if not set(labels) <= set(classes):
        raise InvalidRequest(f"The model {network.path} does not have the classes 0 to 9 and none, so it cannot learn.")
    return np.array([classes.index(label) for label in labels])


def _marks(chances: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """For each digit: whether it was read right, and the chance given to its true label."""
    return np.column_stack([chances.argmax(axis=1) == truth, chances[np.arange(len(truth)), truth].round(5)])


def _read(network: Network, glyphs: np.ndarray, labels: Sequence[str]) -> np.ndarray:
    logits = np.concatenate([network.run(as_input(glyphs[at : at + 128])) for at in range(0, len(glyphs), 128)])
    return _marks(softmax(logits / network.temperature), _numbers(network, labels))


def _marks_before(served: Network, samples: Sequence[Sample]) -> np.ndarray:
    """The served model would be flattered by digits that it learned, so for those its held-out marks stand."""
    marks = _read(served, np.array([sample.glyph for sample in samples]), [sample.label for sample in samples])
    held_out = served.card.get(PERSONAL, {}).get("held_out", {})
    return np.array([held_out.get(sample.key, mark) for sample, mark in zip(samples, marks, strict=True)], float)


def _general_check(base: Network, styles: Styles, chances_after: Callable[[np.ndarray], np.ndarray]) -> Check:
    glyphs, labels = styles.invent(_GENERAL_DIGITS, np.random.default_rng(1))  # Rehearsal uses another seed.
    after = _marks(chances_after(glyphs), _numbers(base, labels.tolist()))
    return Check(_score(_read(base, glyphs, labels.tolist())), _score(after))


def _score(marks: np.ndarray) -> Score:
    return Score(int(marks[:, 0].sum()), len(marks), round(float(marks[:, 1].mean()), 5))


def _verdict(corrections: Check, general: Check) -> tuple[bool, str]:
    before, after = corrections.before, corrections.after
    surer = 1 - after.confidence < (1 - _CLEAR_CHANGE) * (1 - before.confidence)
    # Invented digits are easier than real ones: harm shows in the doubt about them before it shows in the count.
    less_sure = 1 - general.after.confidence > (1 + _CLEAR_CHANGE) * (1 - general.before.confidence)
    if after.right < before.right or (after.right == before.right and not surer):
        return False, "Not adopted: the new model is no better on your digits. More samples of the hard ones may help."
    if general.after.right < general.before.right or less_sure:
        return False, "Not adopted: the new model is worse on other people's digits. Check your labels for mistakes."
    how = "reads more of your digits right" if after.right > before.right else "is surer of your digits"
    return True, f"Adopted: the new model {how}, and is no worse on other people's."


def _card(base: Network, samples: Sequence[Sample], held_out: np.ndarray) -> dict[str, Any]:
    personal = {
        "version": PERSONAL_VERSION,
        "base": base.label,
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "held_out": {sample.key: mark for sample, mark in zip(samples, held_out.tolist(), strict=True)},
    }
    # The base's figures were not measured on this model.
    return {**base.card, "figures": {}, "title": "Your own digit network", PERSONAL: personal}
