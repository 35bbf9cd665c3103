"""Which of a photo's lines of text is the registration."""

import re
from dataclasses import dataclass

import numpy as np

from inkread.scenes.plate_setting import setting_of
from inkread.scenes.scene_text import Quad, SceneText, Word

# A line that is less like a plate than this is doubted, and the search goes on; below the second, it is no plate.
LIKELY, _POSSIBLE = 0.45, 0.03
# The long side at which the detector first sees a photo; it costs about 0.6 s a megapixel.
_DETECT_PX = (320, 1120)
_CLOSE_HEIGHT_PX = 64
_MOST_PIECES = 2
_MOST_LINES = 24
# Lines are read tallest first, until even a perfect plate would have less than this share of the best score.
_HOPELESS = 0.2
# How usual a registration of each length is.
_LENGTHS = {1: 0.01, 2: 0.06, 3: 0.2, 4: 0.5, 5: 0.8, 6: 1.0, 7: 1.0, 8: 0.7, 9: 0.4, 10: 0.2}
# Dates, times, prices, phone numbers and web addresses.
_NO_PLATE = re.compile(
    r"\d[:/]\d\d\b|\d{2}[-./]\d\d[-./]\d\d\d\d|\d{4}-\d\d-|\d{3}\W+\d{3}\W\d{4}|[$€£@]|www|\.com", re.I
)


@dataclass(frozen=True)
class Candidate:
    rows: tuple[Word, ...]
    """One line, or the two of a square plate."""
    setting: float = 1
    """From 0 to 1, by its place in the photo."""

    @property
    def text(self) -> str:
        return "".join(row.text for row in self.rows)

    @property
    def score(self) -> float:
        """Large, legible and shaped like a registration."""
        legible = float(np.concatenate([row.chances.max(axis=1) for row in self.rows]).mean()) if self.text else 0
        return float(np.mean([row.quad.height for row in self.rows])) * self.likeness * legible**2

    @property
    def likeness(self) -> float:
        """From 0 to 1, by the text, its shape and its setting."""
        text, printed = self.text, " ".join(row.printed for row in self.rows)
        if not text:
            return 0
        digits, small = sum(map(str.isdigit, text)), sum(map(str.islower, printed))
        mix = 0.25 if digits == 0 else 0.6 if digits == len(text) else 1
        # Plates use narrow lettering, and badges and slogans wide.
        pitch = sum(row.quad.width / row.quad.height for row in self.rows) / len(text)
        narrow = min(1, 0.7 / pitch) ** 2
        odd = 0.05 if _NO_PLATE.search(printed) else 0.3 if small > max(2, len(text) / 2) else 1
        return _LENGTHS.get(len(text), 0.01) * mix * narrow * odd * self.setting


def find_plates(scene: SceneText, rgb: np.ndarray) -> list[Candidate]:
    """The likeliest first. The detector misses text that is very large or small for it, so it sees several sizes."""
    side = int(np.clip(max(rgb.shape), *_DETECT_PX))
    found = _candidates(scene, rgb, scene.find(rgb, side))
    for piece in [one for one in found if 2 <= len(one.text) <= 4 and not _is_small_print(one, found)][:_MOST_PIECES]:
        found = _merged(found, _candidates(scene, rgb, lines_around(scene, rgb, piece.rows[0].quad, 2.5)))
    found = _merged(found, _candidates(scene, rgb, scene.find(rgb, max(160, side // 3))))
    if not found or found[0].likeness < LIKELY:
        found = _merged(found, _candidates(scene, rgb, scene.find(rgb, side * 3 // 2)))
        found = _merged(found, _whole_picture(scene, rgb))
    return [one for one in found if one.likeness >= _POSSIBLE and not _is_small_print(one, found)]


def lines_around(scene: SceneText, rgb: np.ndarray, quad: Quad, heights: float) -> list[Quad]:
    """What the detector finds at the size that suits it best, up to so many of the line's heights beyond its ends."""
    reach = heights * quad.height / quad.width
    area = quad.part(-reach, 1 + reach, -0.5, 1.5)
    return scene.find_near(rgb, area, round(min(640, _CLOSE_HEIGHT_PX * max(area.width, area.height) / quad.height)))


def _whole_picture(scene: SceneText, rgb: np.ndarray) -> list[Candidate]:
    """In a tight crop, the detector may not see the characters for their size."""
    height, width = rgb.shape[:2]
    if not 1.5 < width / height < 8:
        return []
    frame = Quad(np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32))
    word = scene.read(rgb, frame if width > 3 * height else frame.part(0, 1, 0.18, 0.85))
    return [Candidate((word,))] if len(word.text) >= 4 and word.confidence > 0.4 else []


def _merged(known: list[Candidate], more: list[Candidate]) -> list[Candidate]:
    def is_known(new: Candidate) -> bool:
        same = (old for old in known if _overlap(new, old) and old.rows[0].quad.width > 0.7 * new.rows[0].quad.width)
        return any(old.likeness >= min(LIKELY, new.likeness) for old in same)

    return sorted([*known, *(new for new in more if not is_known(new))], key=lambda one: -one.score)


def _is_small_print(line: Candidate, others: list[Candidate]) -> bool:
    """A state's name, a slogan or a dealer's frame stands just above or below much taller characters."""
    own = line.rows[0].quad
    for other in others:
        word = other.rows[0]
        if word.quad.height > 1.6 * own.height and other.likeness > 0.1 and word.confidence > 0.5:
            across, down = word.quad.locate(own.centre)
            if 0 < across < 1 and 0.3 < abs(down - 0.5) < 1:
                return True
    return False


def _candidates(scene: SceneText, rgb: np.ndarray, quads: list[Quad]) -> list[Candidate]:
    """The likeliest first. `quads` come tallest first."""
    words: list[Word] = []
    best = 0.0
    for quad in [quad for quad in quads if 0.3 < quad.width / quad.height < 12][:_MOST_LINES]:
        if quad.height < _HOPELESS * 2 * best:
            break
        words.append(scene.read(rgb, quad))
        best = max(best, _candidate(rgb, words[-1]).score)
    lines = _joined(scene, rgb, [word for word in words if word.text])
    stacked = [_candidate(rgb, upper, lower) for upper in lines for lower in lines if _is_stacked(upper, lower)]
    return sorted([*stacked, *(_candidate(rgb, line) for line in lines)], key=lambda found: -found.score)


def _candidate(rgb: np.ndarray, *rows: Word) -> Candidate:
    return Candidate(rows, min(setting_of(rgb, row) for row in rows))


def share_of_choice(ranked: list[Candidate]) -> float:
    """The chance that the first is the plate, against the others that are not just a piece of it."""
    best = ranked[0]
    rivals = [other for other in ranked[1:] if other.text not in best.text and not _overlap(best, other)]
    return float(1 / (1 + sum((other.score / best.score) ** 5 for other in rivals)))


def _overlap(one: Candidate, other: Candidate) -> bool:
    places = [row.quad.locate(rival.quad.centre) for row in one.rows for rival in other.rows]
    return any(((place > 0) & (place < 1)).all() for place in places)


def _joined(scene: SceneText, rgb: np.ndarray, words: list[Word]) -> list[Word]:
    """An emblem or a wide gap splits a registration. Its pieces become one line, which is read again."""
    lines: list[Word] = []
    for word in words:
        for index, line in enumerate(lines):
            if _is_beside(line, word):
                across = line.quad.locate(word.quad.corners)[:, 0]
                lines[index] = scene.read(rgb, line.quad.part(min(0, across.min()), max(1, across.max())))
                break
        else:
            lines.append(word)
    return [line for line in lines if line.text]


def _is_beside(line: Word, word: Word) -> bool:
    places = line.quad.locate(word.quad.corners)
    gap = max(places[:, 0].min() - 1, -places[:, 0].max()) * line.quad.width / line.quad.height
    level = abs(places[:, 1].mean() - 0.5) < 0.2
    # The detector's margin grows with a line's length, so a lone character comes out lower.
    alike = word.quad.height > (0.55 if len(word.text) == 1 else 0.68) * line.quad.height
    return bool(level and alike and gap < 1.2 and len(line.text + word.text) <= 9)


def _is_stacked(upper: Word, lower: Word) -> bool:
    across, down = upper.quad.locate(lower.quad.centre)
    alike = 0.8 < upper.quad.height / lower.quad.height < 1.25
    short = all(2 <= len(row.text) <= 5 for row in (upper, lower))
    return bool(alike and short and 0.15 < across < 0.85 and 1 < down < 1.9)
