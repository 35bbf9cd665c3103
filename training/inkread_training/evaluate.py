"""How a served model does on a set of isolated characters, from picture to answer. Needs no PyTorch."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from inkread import EmptyImage, Reader
from inkread.errors import InvalidRequest
from inkread.handwriting.recognise.alphabet import CHARACTERS
from inkread.jobs.scoring import Outcome
from inkread.options import AUTO, DEFAULT_THRESHOLD
from inkread_training.data import GlyphSet

_MISSES_SHOWN = 40


@dataclass(frozen=True)
class Evaluation:
    images: list[np.ndarray]
    truths: np.ndarray
    answers: np.ndarray
    confidences: np.ndarray

    def per_class(self) -> dict[str, tuple[int, int]]:
        """Right and total."""
        return {
            str(label): (int(np.sum(self.answers[self.truths == label] == label)), int(np.sum(self.truths == label)))
            for label in np.unique(self.truths)
        }

    def outcomes(self) -> list[Outcome]:
        rows = zip(self.truths.tolist(), self.answers.tolist(), self.confidences.tolist(), strict=True)
        return [Outcome("", truth, answer, chance >= DEFAULT_THRESHOLD) for truth, answer, chance in rows]

    def draw_confusion(self, path: Path) -> None:
        rows, columns = np.unique(self.truths), np.union1d(self.truths, self.answers)
        counts = np.array([[np.sum(self.answers[self.truths == row] == column) for column in columns] for row in rows])
        side = 3 + 0.3 * len(columns)
        figure = Figure((side, side), layout="constrained")
        axes = figure.subplots()
        axes.imshow(np.log1p(counts), cmap="Blues")
        axes.set_xticks(range(len(columns)), [label or "none" for label in columns])
        axes.set_yticks(range(len(rows)), rows)
        axes.set(xlabel="Read as", ylabel="Written")
        for row, column in np.argwhere(counts):
            colour = "white" if counts[row, column] > counts.max() ** 0.6 else "black"
            axes.text(column, row, str(counts[row, column]), ha="center", va="center", color=colour, fontsize=8)
        figure.savefig(path)

    def draw_misses(self, path: Path) -> None:
        """The worst are those of which the model was surest."""
        wrong = np.flatnonzero(self.answers != self.truths)
        worst = wrong[np.argsort(-self.confidences[wrong])][:_MISSES_SHOWN]
        figure = Figure((10, 7), layout="constrained")
        figure.suptitle(f"The surest {len(worst)} of {len(wrong)} misses")
        for place, index in enumerate(worst, 1):
            axes = figure.add_subplot(5, _MISSES_SHOWN // 5, place)
            axes.imshow(self.images[index], cmap="gray_r")
            answer = self.answers[index] or "none"
            axes.set_title(f"{self.truths[index]} as {answer}, {self.confidences[index]:.0%}", fontsize=9)
            axes.set_axis_off()
        figure.savefig(path)


def rows_to_read(glyphs: GlyphSet, mode: str, limit: int | None) -> np.ndarray:
    rows = np.flatnonzero(np.isin(glyphs.labels, list(CHARACTERS["text" if mode == AUTO else mode])))
    if len(rows) == 0:
        raise InvalidRequest(f"{glyphs.name} holds no character of the mode {mode}.")
    return np.sort(np.random.default_rng(0).permutation(rows)[:limit])


def evaluate(
    glyphs: GlyphSet, rows: np.ndarray, mode: str, model: str | None, progress: Callable[[int], None]
) -> Evaluation:
    reader, answers, confidences = Reader(), [], []
    images = [glyphs.images[row] for row in rows]
    for done, image in enumerate(images, 1):
        try:
            reading = reader.read(255 - np.pad(image, max(image.shape) // 4), mode, model=model)
            answers.append(reading.text)
            confidences.append(reading.confidence)
        except EmptyImage:
            answers.append("")
            confidences.append(0.0)
        progress(done)
    return Evaluation(images, glyphs.labels[rows], np.array(answers), np.array(confidences))
