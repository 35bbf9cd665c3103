"""Pages of a printed workbook with a child's answers, in the layouts that such books have."""

from collections.abc import Callable, Iterator

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkread_training.synthesis.fonts import font_files

from .camera import photograph
from .compose import PAGE_PX, WRONG_SHARE
from .hands import Hands

_FAMILIES = ("carlito-r", "caladea-r", "dejavusans.", "liberationsans-r", "liberationserif-r", "opensans-r", "andika-r")
_TITLES = ("Worksheet {}", "Lesson {}", "Practice page {}", "Unit {} review")
_LEFT, _TOP, _WIDTH = 90, 330, 1080
_AS_READ = str.maketrans({"×": "*", "÷": "/", "−": "-", "²": "^2", "³": "^3", " ": None})


class Page:
    """Print goes on `paper`, and handwriting into `ink`."""

    def __init__(self, hands: Hands, rng: np.random.Generator) -> None:
        self.rng, self.size = rng, int(rng.integers(30, 44))
        self.hand = hands.pick(rng, self.size * rng.uniform(0.85, 1.25))
        self.paper, self.ink = Image.new("RGB", PAGE_PX[::-1], "white"), np.zeros(PAGE_PX, np.float32)
        self.draw, self._font = ImageDraw.Draw(self.paper), rng.choice(font_files(_FAMILIES))
        self.sums: list[tuple[str, bool]] = []
        """Each as it should be read, and whether it is right."""
        self.type("Name ______________      Date ________", _LEFT, 110, 0.8)
        self.type(str(rng.choice(_TITLES)).format(rng.integers(1, 25)), _LEFT, 190, 1.2)

    def type(self, text: str, x: float, middle: float, scale: float = 1, anchor: str = "l") -> float:
        """Returns where the print ends."""
        font = ImageFont.truetype(self._font, round(self.size * scale))
        self.draw.text((x, middle + 0.35 * font.size), text, (25, 25, 25), font, anchor + "s")
        return x + font.getlength(text) * {"l": 1, "m": 0.5, "r": 0}[anchor]

    def rule(self, *points: float) -> None:
        self.draw.line(points, (25, 25, 25), 2)

    def write(self, text: str, x: float, middle: float, scale: float = 1, strength: float = 1) -> float:
        layer, height = np.zeros((240, PAGE_PX[1]), np.float32), self.hand.height
        self.hand.height *= scale
        end = self.hand.write(layer, text, x, 120)
        self.hand.height = height
        window = self.ink[round(middle) - 120 : round(middle) + 120]
        np.maximum(window, strength * layer[: len(window)], out=window)
        return end

    def places(self, columns: int, rows: int, pitch: float) -> Iterator[tuple[int, float, float]]:
        for at in range(columns * rows):
            yield at, _LEFT + at % columns * _WIDTH / columns, _TOP + at // columns * pitch

    def question(self, signs: str = "+−×÷", most: int = 30) -> tuple[str, int]:
        sign = str(self.rng.choice(list(signs)))
        one, other = map(int, self.rng.integers(2, 10 if sign in "×÷" else most, 2))
        first, value = {"+": (one, one + other), "−": (one + other, one), "×": (one, one * other)}.get(
            sign, (one * other, one)
        )
        return f"{first} {sign} {other}", value

    def answer(self, question: str, value: int, below: str = "") -> str:
        given = value + int(self.rng.choice([-1, 1, 2, 10])) * (self.rng.random() < WRONG_SHARE)
        self.sums.append((f"{question}={given}{below}".translate(_AS_READ), given == value))
        return str(given)

    def inline(self, x: float, y: float, asked: tuple[str, int] | None = None) -> float:
        question, value = asked or self.question()
        end = self.type(f"{question} =", x, y) + self.size * self.rng.uniform(0.3, 0.8)
        self.write(self.answer(question, value), end, y - self.size * self.rng.uniform(0, 0.15))
        return end

    def photo(self) -> bytes:
        return photograph(np.asarray(self.paper), self.ink, 3, self.rng)


def lettered(page: Page) -> None:
    style, gap = str(page.rng.choice(["{a}.", "{a}.", "{a})", "({a})", "Q{n}."])), page.rng.uniform(0.3, 0.9)
    for at, x, y in page.places(2, 6, 130):
        end = page.inline(page.type(style.format(a=chr(97 + at), n=at + 1), x, y) + gap * page.size, y)
        page.rule(end - 8, y + 0.65 * page.size, end + 2.6 * page.size, y + 0.65 * page.size)


def own_equals(page: Page) -> None:
    for at, x, y in page.places(2, 6, 130):
        question, value = page.question()
        end = page.type(question, page.type(f"{at + 1}.", x, y) + page.size, y)
        end = page.write("=", end + page.size * page.rng.uniform(0.2, 1.5), y + page.rng.normal(0, 4))
        page.write(page.answer(question, value), end + page.size * page.rng.uniform(0, 0.6), y)


def ruled_boxes(page: Page) -> None:
    is_lettered, inset = page.rng.random() < 0.5, page.rng.uniform(10, 30)
    columns = 2 if is_lettered or page.size > 36 else 3
    for at, x, y in page.places(columns, 12 // columns, 140):
        page.draw.rectangle((x, y - 70, x + _WIDTH / columns, y + 70), outline=(25, 25, 25), width=2)
        page.inline(page.type(f"{chr(97 + at)}.  " * is_lettered, x + inset, y), y, page.question(most=15))


def missing_numbers(page: Page) -> None:
    """The child writes the first number into a box."""
    for _, x, y in page.places(2, 6, 130):
        missing, other = map(int, page.rng.integers(2, 40, 2))
        given, side = missing + (page.rng.random() < WRONG_SHARE), 0.8 * page.hand.height
        end = page.write(str(given), x + 0.4 * side, y) + 0.3 * side
        page.draw.rectangle((x, y - side, end, y + side), outline=(25, 25, 25), width=2)
        page.type(f"+ {other} = {missing + other}", end + 0.4 * page.size, y)
        page.sums.append((f"{given}+{other}={missing + other}", given == missing))


def column_sums(page: Page) -> None:
    style, size, indent = str(page.rng.choice(["{}.", "{})"])), page.size, page.rng.uniform(3.4, 5)
    for at, x, y in page.places(4, 3, 330):
        question, value = page.question("+−", int(page.rng.choice([50, 400])))
        first, sign, second = question.split()
        right, bar = x + indent * size, y + 1.9 * size
        page.type(style.format(at + 1), x, y, 0.8)
        page.type(first, right, y, anchor="r")
        page.type(second, right, y + 1.2 * size, anchor="r")
        page.type(sign, right - 2.6 * size, y + 1.2 * size)
        page.rule(right - 2.7 * size, bar, right + 4, bar)
        answer = page.answer(question, value)
        start = right - 0.75 * page.hand.height * len(answer)
        if page.rng.random() < 0.4:  # A try that was rubbed out.
            page.write(str(value + 9), start + 6, bar + 0.9 * page.hand.height, strength=page.rng.uniform(0.08, 0.2))
        page.write(answer, start, bar + 0.8 * page.hand.height, strength=0.8)


def worked_examples(page: Page) -> None:
    count, label = page.rng.integers(1, 4), str(page.rng.choice(["", "", "Example: "]))
    for at, x, y in page.places(2, 7, 120):
        if at < count:
            page.type("{}{} = {}".format(label, *page.question()), x, y)
        else:
            page.inline(x, y)


def fractions(page: Page) -> None:
    scale = page.rng.uniform(0.65, 0.9)
    size = page.size * scale
    for _, x, y in page.places(2, 5, 190):
        below, sign = int(page.rng.choice([5, 7, 8, 9, 10, 12])), str(page.rng.choice(list("+−")))
        other, one = sorted(page.rng.choice(np.arange(1, below), 2, replace=False).tolist())
        for above, after in ((one, sign), (other, "=")):
            page.type(str(above), x + 0.6 * size, y - 0.6 * size, scale, "m")
            page.type(str(below), x + 0.6 * size, y + 0.6 * size, scale, "m")
            page.rule(x, y, x + 1.2 * size, y)
            x = page.type(after, x + 1.6 * size, y) + 0.4 * size
        value = one + other if sign == "+" else one - other
        answer, reach = page.answer(f"{one}/{below}{sign}{other}/{below}", value, f"/{below}"), page.hand.height
        ends = [
            page.write(text, x + 12, y + side * 0.62 * reach, 0.85) for text, side in ((answer, -1), (str(below), 1))
        ]
        cv2.line(page.ink, (round(x + 4), round(y)), (round(max(ends) + 4), round(y + page.rng.normal(0, 2))), 1.0, 2)


def working(page: Page) -> None:
    """A partial result under two of the numbers, or a step of the child's own above or below."""
    for _, x, y in page.places(2, 5, 220):
        (first, part), more = page.question("+×", 20), int(page.rng.integers(2, 20))
        page.inline(x, y, (f"{first} + {more}", part + more))
        text = str(page.rng.choice([f"{part}", f"{part}", f"{part}+{more}", f"{part}+{more}={part + more}"]))
        away = page.rng.choice([-1, 1]) * page.size * page.rng.uniform(1.05, 1.5)
        if page.rng.random() < 0.7:
            page.write(text, x + page.size * page.rng.uniform(0.2, 1.2), y + away, 0.75)


def powers(page: Page) -> None:
    for _, x, y in page.places(2, 5, 130):
        base, power = int(page.rng.integers(2, 10)), int(page.rng.integers(2, 4))
        page.inline(x, y, (f"{base}{'²³'[power - 2]}", base**power))


LAYOUTS: tuple[Callable[[Page], None], ...] = (
    lettered, own_equals, ruled_boxes, column_sums, worked_examples, fractions, working, powers, missing_numbers,
)  # fmt: skip
