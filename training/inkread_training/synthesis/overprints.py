"""What lies over or under the writing: a teacher's tick, an office's stamp, a try that was rubbed out."""

import cv2
import numpy as np

from inkread_training.synthesis import texts
from inkread_training.synthesis.lines import HEIGHT_PX, WrittenLine
from inkread_training.synthesis.sheet import Run, Sheet, shaky
from inkread_training.synthesis.writers import Press


def teachers_mark(sheet: Sheet, x: float, y: float, height: float, rng: np.random.Generator) -> None:
    """A tick, or part of a ring around many answers: far larger than the writing."""
    if rng.random() < 0.3:
        x, lean = x - height * rng.uniform(0, 4), height * rng.normal(0, 1.2)
        path = shaky((x - lean, y - 4 * height), (x + lean, y + 4 * height), 0.05, rng)
        sheet.stroke(path, height * rng.uniform(0.04, 0.09), rng.uniform(0.3, 0.7))
        return
    reach, rise = height * rng.uniform(1.2, 3.5), rng.uniform(0.5, 1.2)
    dip = (x + 0.3 * height, y + height * rng.uniform(0.5, 0.9))
    arms = shaky((x - 0.2 * height, y), dip, 0.04, rng), shaky(dip, (x + reach, dip[1] - rise * reach), 0.03, rng)
    sheet.stroke(np.vstack(arms), height * rng.uniform(0.04, 0.1), rng.uniform(0.3, 0.8))


def rubbed_out(sheet: Sheet, line: WrittenLine, answer: Run, pencil: float, rng: np.random.Generator) -> None:
    """An earlier try, which the `answer` partly covers."""
    trace, height = Sheet(*sheet.shape, with_maps=False), answer.height
    x, y = answer.left + height * rng.normal(0.15, 0.4), answer.middle + height * rng.normal(0, 0.12)
    trace.write(line, x, y, height, pencil * rng.uniform(0.08, 0.28))
    sheet.cover = np.maximum(sheet.cover, cv2.GaussianBlur(trace.cover, (0, 0), 0.2 + height * rng.uniform(0, 0.04)))


def stamp(sheet: Sheet, x: float, y: float, height: float, rng: np.random.Generator, ink: float = 0.9) -> None:
    """A word in a ring or a frame, paler than the writing's `ink`, somewhere about this point."""
    word = Press(rng)(texts.word(rng, int(rng.integers(4, 9)), 0)).ink
    radius = round(max(word.shape) * rng.uniform(0.55, 0.85))
    face, centre = np.zeros((2 * radius + 8,) * 2, np.uint8), np.array([radius + 4] * 2)
    top, left = centre - np.array(word.shape) // 2
    face[top : top + len(word), left : left + word.shape[1]] = word
    is_round, pen = rng.random() < 0.65, int(rng.integers(2, 6))
    for inset in (0, int(rng.integers(7, 20)))[: rng.integers(1, 3)]:
        if is_round:
            cv2.circle(face, centre.tolist(), radius - inset, 255, pen, cv2.LINE_AA)
        else:
            reach = np.array([radius, min(radius, 1.4 * HEIGHT_PX)], int) - inset // 2
            cv2.rectangle(face, (centre - reach).tolist(), (centre + reach).tolist(), 255, pen)
    scale = height * rng.uniform(0.4, 0.95) / HEIGHT_PX
    warp = cv2.getRotationMatrix2D(centre.tolist(), rng.normal(0, 22), scale)
    warp[:, 2] += np.array([x, y + rng.uniform(-0.7, 0.7) * radius * scale]) - centre
    pressed = cv2.warpAffine(cv2.GaussianBlur(face, (0, 0), 0.35 / min(scale, 1)), warp, sheet.shape[::-1])
    strength = rng.uniform(0.25, 0.62) * ink
    sheet.cover = np.maximum(sheet.cover, cv2.convertScaleAbs(pressed, alpha=strength))


def dust(sheet: Sheet, height: float, rng: np.random.Generator) -> None:
    """Specks all over, each finer than any point that a pen makes."""
    count = round(sheet.cover.size / height**2 * rng.uniform(0.1, 0.8))
    places = tuple(rng.integers(side, size=count) for side in sheet.shape)
    sheet.cover[places] = np.maximum(sheet.cover[places], min(255, 9 * height) * rng.uniform(0.4, 1, count))


def stray_touch(sheet: Sheet, run: Run, strength: float, rng: np.random.Generator) -> None:
    """The pen comes down before it begins a digit, higher than a decimal point would stand."""
    x, y = rng.choice(run.centres) - run.height * rng.uniform(0.35, 0.6), run.height * rng.uniform(0.2, 0.55)
    start = np.array([x, run.y(x) - y])
    sheet.stroke(start + run.height * rng.normal(0, 0.02, (2, 2)), run.height * rng.uniform(0.05, 0.1), strength)
