"""Column sums and stacked fractions, for the finder: by hand, and tightly printed with a child's answer."""

import numpy as np

from inkread.handwriting.detect.maps import BAR, LEVEL, UPRIGHT
from inkread_training.synthesis import texts
from inkread_training.synthesis.lines import WrittenLine
from inkread_training.synthesis.overprints import rubbed_out
from inkread_training.synthesis.patch import Patch
from inkread_training.synthesis.pens import Hand, write
from inkread_training.synthesis.signs import drawn_sign
from inkread_training.synthesis.writers import Press


def column_sums(patch: Patch) -> None:
    rng, height, sheet = patch.rng, patch.height, patch.sheet
    right = height * rng.uniform(3.5, 6)
    while right < sheet.shape[1] + 2 * height:
        press = Press(rng) if rng.random() < 0.4 else None
        step, pitch = height * rng.uniform(0.75, 1.4), height * rng.uniform(1.2, 2.3)
        y, count, strength = height * rng.uniform(0.6, 2.5), int(rng.integers(1, 4)), rng.uniform(0.6, 1)
        left = right - (count + 1) * step
        for row in range(3):
            is_print = press is not None and row < 2
            for place in range(
                count + (row == 2 and rng.random() < 0.4) - (row == 1 and count > 1 and rng.random() < 0.3)
            ):
                line = press(str(rng.integers(10))) if press and is_print else patch.writer.hand("digit", rng)
                x = right - (place + 0.5) * step
                sheet.write(line, x - line.width_at(height) / 2, y, height, strength)
                if row < 2 and rng.random() < (0.35, 0.1)[row]:
                    carry = write(
                        patch.writer.bank.pick(texts.one_of("1111112345", rng), rng),
                        Hand(max(1, height / 14)),
                        height * rng.uniform(0.35, 0.6),
                        height,
                    )
                    is_above = row == 0 and rng.random() < 0.7
                    at = (
                        (x - step * rng.uniform(0, 1.2), y - height * rng.uniform(0.8, 1.15))
                        if is_above
                        else (x - 0.7 * step, y - 0.4 * height)
                    )
                    sheet.paste(carry, *at, height, strength, is_row=False)
            if row == 1:
                sign = press(texts.one_of("+-×", rng)) if press else patch.writer.hand("operator", rng)
                sheet.write(sign, left - height * rng.uniform(0, 1.5), y, height, strength)
                y += height * rng.uniform(0.1, 0.5)
                sheet.bar(
                    left - height * rng.uniform(0, 0.8),
                    right + height * rng.uniform(0, 0.6),
                    y + pitch * rng.uniform(0.35, 0.45),
                    height * rng.uniform(0.04, 0.11),
                    strength,
                    rng,
                )
            y += pitch
        right += (count + 1) * step + height * rng.uniform(2, 8)


def fractions(patch: Patch) -> None:
    rng, height, sheet = patch.rng, patch.height, patch.sheet
    x, y = height * rng.uniform(0, 1.5), height * rng.uniform(1.5, 3)
    printed_share, strength = float(rng.random() < 0.25), rng.uniform(0.6, 1)
    pen = height * float(np.exp(rng.uniform(np.log(0.025), np.log(0.11))))
    while y < sheet.shape[0]:
        start, lowest = x, y
        for kind in (str(rng.choice(["digit", "one"])), "operator")[: rng.choice([0, 0, 0, 1, 2, 2])]:
            x = sheet.write(patch.writer.either(kind, printed_share, rng), x, y, height, strength).right
            x += height * rng.uniform(0.2, 0.9)
        for _ in range(rng.integers(1, 4)):
            halves = [_half(patch, printed_share) for _ in range(2)]
            size = height * rng.uniform(0.75, 1)
            widths = [line.width_at(size) for line in halves]
            length = max(*widths, 0.6 * height) + height * rng.uniform(0.1, 1.2)
            for line, width, side in zip(halves, widths, (-1, 1), strict=True):
                lowest = y + side * size * rng.uniform(0.55, 1.1)
                sheet.write(line, x + (length - width) * rng.uniform(0.25, 0.75), lowest, size, strength)
            sheet.bar(x, x + length, y, pen * rng.uniform(0.8, 1.2), strength, rng)
            x += length + height * rng.uniform(0.2, 0.9)
            for kind in ("operator", str(rng.choice(["digit", "one"])), "relation")[: rng.choice([1, 1, 2, 3])]:
                x = sheet.write(patch.writer.either(kind, printed_share, rng), x, y, height, strength).right
                x += height * rng.uniform(0.2, 0.9)
        if rng.random() < 0.45:  # All of it over one long bar.
            y = lowest + height * rng.uniform(0.8, 1.4)
            sheet.bar(start - 0.2 * height, x, y, pen * rng.uniform(0.8, 1.2), strength, rng)
            y += height * rng.uniform(0.7, 1.4)
            sheet.write(patch.writer.hand("digit", rng), (start + min(x, sheet.shape[1])) / 2, y, height, strength)
        x, y = height * rng.uniform(0, 1.5), y + height * rng.uniform(3.4, 7)


def _half(patch: Patch, printed_share: float) -> WrittenLine:
    kind = str(patch.rng.choice(["digit", "digit", "digit", "one", "short", "sum", "loose sum"]))
    return patch.writer.either(kind, printed_share, patch.rng)


def mixed_numbers(patch: Patch) -> None:
    """Small fractions in one pen, most of them close after a whole number, or after a minus that looks like a bar."""
    rng, height, sheet = patch.rng, patch.height, patch.sheet
    hand, strength = Hand(max(0.8, height * rng.uniform(0.035, 0.1)), rng.normal(0.04, 0.08)), rng.uniform(0.6, 1)

    def digit(size: float) -> np.ndarray:
        return write(patch.writer.bank.pick(texts.one_of("1123456789", rng), rng), hand, size, 0.9 * size)

    for y in np.arange(min(sheet.shape[0] / 2, height * rng.uniform(1.5, 3)), sheet.shape[0], 4.2 * height):
        x = height * rng.uniform(0.1, 1.5)
        for _ in range(rng.integers(1, 4)):
            if (before := rng.random()) > 0.72:
                length = height * rng.uniform(0.4, 0.8)
                minus = write(drawn_sign("-", rng), hand, 0.2 * height, length)
                x = sheet.paste(minus, x, y + height * rng.normal(0, 0.07), height, strength).right
                x += height * rng.uniform(0.2, 0.7)
            elif before < 0.55:
                size = height * rng.uniform(0.95, 1.5)
                x = sheet.paste(digit(size), x, y + height * rng.normal(0, 0.12), size, strength).right
                x += height * rng.uniform(0.03, 0.5)
            size, length = height * rng.uniform(0.7, 1), height * rng.uniform(0.7, 1.4)
            for side in (-1, 1):
                ink = digit(size)
                left = x + (length - ink.shape[1]) * rng.uniform(0.2, 0.8)
                sheet.paste(ink, left, y + side * size * rng.uniform(0.6, 0.98), size, strength)
            sheet.bar(x, x + length, y, hand.pen, strength, rng)
            x += length + height * rng.uniform(0.3, 0.9)
            if rng.random() < 0.6:
                x = sheet.write(patch.writer.hand("sign", rng), x, y, height, strength).right
            x += height * rng.uniform(0.3, 1.2)


def printed_columns(patch: Patch) -> None:
    rng, height, sheet, press = patch.rng, patch.height, patch.sheet, Press(patch.rng)
    pitch, sign_at, pen = height * rng.uniform(1.3, 2.5), rng.uniform(0.2, 2.2), height * rng.uniform(0.05, 0.26)
    across, down, most = height * rng.uniform(6, 12), height * rng.uniform(7, 12), 10 ** int(rng.integers(1, 4))
    is_numbered, is_boxed, pencil = rng.random() < 0.5, rng.random() < 0.45, rng.uniform(0.4, 1)
    for top in np.arange(height * rng.uniform(0, 3), sheet.shape[0], down):
        for right in np.arange(height * rng.uniform(3, 7), sheet.shape[1] + 2 * height, across):
            left = right
            for y in (top, top + pitch):
                line = press(str(rng.integers(1, most)))
                left = min(left, sheet.write(line, right - line.width_at(height), y, height).left)
            sign = press(texts.one_of("++--×", rng))
            left = sheet.write(sign, left - sign.width_at(height) - sign_at * height, top + pitch, height).left
            if is_numbered:
                number = press(texts.question_number(rng))
                sheet.write(number, left - number.width_at(height), top, height * rng.uniform(0.7, 1))
            y, size = top + pitch + height * rng.uniform(0.7, 1.3), height * rng.uniform(1, 2)
            answer = patch.writer.hand("short", rng)
            start, middle = right - answer.width_at(size) * rng.uniform(0.8, 1.1), y + size * rng.uniform(0.6, 0.85)
            run = sheet.write(answer, start, middle, size, pencil)
            if rng.random() < 0.2:
                rubbed_out(sheet, patch.writer.hand("count", rng), run, pencil, rng)
            if is_boxed:  # The top of the box is the sum's bar.
                left, end = min(left, start) - size * rng.uniform(0.1, 0.6), run.right + size * rng.uniform(0.05, 0.4)
                bottom = middle + size * rng.uniform(0.6, 0.85)
                sheet.stroke([(left, bottom), (end, bottom)], pen, 1, LEVEL)
                for x in (left, end):
                    sheet.stroke([(x, y), (x, bottom)], pen, 1, UPRIGHT)
            sheet.stroke([(left, y), (end if is_boxed else right + 0.2 * height, y)], pen, 1, BAR)


def printed_fractions(patch: Patch) -> None:
    rng, height, sheet, press = patch.rng, patch.height, patch.sheet, Press(patch.rng)
    reach, over, gap = rng.uniform(0.62, 0.95), rng.uniform(0.1, 1.1), height * rng.uniform(0.2, 0.8)
    pen, pencil, down = height * rng.uniform(0.05, 0.11), rng.uniform(0.5, 1), height * rng.uniform(4.5, 9)

    def stack(halves: list[WrittenLine], x: float, y: float, size: float, strength: float) -> float:
        length = max(line.width_at(size) for line in halves) + over * size
        for line, side in zip(halves, (-1, 1), strict=True):
            sheet.write(line, x + (length - line.width_at(size)) / 2, y + side * reach * size, size, strength)
        sheet.stroke([(x, y), (x + length, y)], pen, strength, BAR)
        return x + length + gap

    for y in np.arange(height * rng.uniform(1, 4), sheet.shape[0], down):
        x = height * rng.uniform(0, 3)
        while x < sheet.shape[1]:
            for sign in (texts.one_of("++--×÷", rng), "="):
                if rng.random() < 0.2:  # A whole number, or a mixed one.
                    x = sheet.write(press(str(rng.integers(1, 10))), x, y, height).right + gap / 2
                x = stack([press(str(rng.integers(1, most))) for most in (10, 17)], x, y, height, 1)
                x = sheet.write(press(sign), x, y, height).right + gap
            halves = [patch.writer.hand(str(rng.choice(["digit", "digit", "one", "short"])), rng) for _ in range(2)]
            x = stack(halves, x, y, height * rng.uniform(1, 1.8), pencil) + height * rng.uniform(2, 8)
