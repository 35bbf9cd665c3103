"""Rows of schoolwork: a printed sum with a pencilled answer, or a whole sum by hand."""

from dataclasses import replace

import numpy as np

from inkread_training.synthesis import texts
from inkread_training.synthesis.field import Field
from inkread_training.synthesis.lines import HEIGHT_PX, narrowed
from inkread_training.synthesis.sheet import shaky
from inkread_training.synthesis.writers import Press


def _answer(field: Field, kind: str, frame: str, large_share: float = 0.14) -> None:
    """In pencil and larger than the print, if it is there at all."""
    rng, left = field.rng, field.x
    size = float(np.exp(rng.normal(0.27, 0.23))) if frame != "ring" else rng.uniform(0.8, 1.2)
    lower, pencil = rng.normal(0, 0.18), field.pencil
    # A young child's is far larger, and stands on the print's foot.
    if frame in ("", "line") and rng.random() < large_share:
        size = rng.uniform(1.6, 2.8)
        lower -= (size - 1) / 2 * rng.uniform(0, 0.8)
    if rng.random() < 0.16:  # A hard pencil.
        pencil = field.ink * rng.uniform(0.24, 0.55)
    below = rng.uniform(0.5, 0.9)
    if frame == "line" and rng.random() < 0.45:  # It stands on the line, where a straight 1 looks like a comb's wall.
        lower = below - size / 2 + rng.uniform(-0.15, 0.05)
        kind = str(rng.choice(["one", "eleven", kind, kind, kind])) if kind in ("short", "digit") else kind
    margin = {"box": (0.1, 0.7), "ring": (0.3, 0.7), "line": (0, 1.1)}.get(frame, (0, 0.5))
    field.space(*((-0.45, 0.05) if not frame and rng.random() < 0.55 else margin))  # Children write up to the sign.
    if rng.random() < 0.12:
        field.space(1.0, 1.4)
    else:
        if kind == "short" and rng.random() < 0.05:
            field.write(field.writer.hand("struck", rng), size, pencil)
            field.space(0.2, 0.7)
        line = field.writer.hand(kind, rng)
        line = narrowed(line, rng.uniform(0.6, 0.85)) if rng.random() < 0.35 else line
        field.rub_out(field.write(line, size, pencil, lower), pencil)
    field.space(*margin)
    if frame == "box":
        half = field.height * max(0.7, size * rng.uniform(0.5, 0.9))
        field.sheet.box(left, field.y - half, field.x, field.y + half, field.rule_pen, field.rule)
    elif frame == "ring":
        field.ring(left, field.x, rng.uniform(0.75, 1.25), False)
    elif frame == "line":
        field.underline(left, field.x + field.height * rng.uniform(0, 0.6), below)


def worksheet(field: Field) -> None:
    rng, press = field.rng, Press(field.rng)
    gap = " " * (rng.random() < 0.6)
    if (numbering := rng.random()) < 0.2:
        field.write(press(texts.question_number(rng)), rng.uniform(0.5, 1))
        field.space(0.3, 1.3)
    elif numbering < 0.32:
        left, number = field.x, press(str(rng.integers(1, 21)))
        radius = rng.uniform(0.5, 0.8)
        size = radius * rng.uniform(0.75, 1.15)
        field.x += field.height * (radius - size / 2 * number.ink.shape[1] / HEIGHT_PX)
        run = field.write(number, size)
        field.x = left + 2 * radius * field.height
        field.ring(left, field.x, radius, False)
        # It is spelt as a number in brackets, which is how marking knows it for the question's.
        centres = np.array([left + 0.05 * field.height, *run.centres, field.x - 0.05 * field.height])
        field.sheet.runs.pop()
        field.sheet.add_row(
            replace(run, text=f"({run.text})", centres=centres, left=left, right=field.x, height=field.height)
        )
        field.space(0.15, 0.9)
    parts, kind = [*texts.question(rng), "=", ""], "short"
    frame, where = str(rng.choice(["", "", "", "", "box", "box", "line", "line", "brackets"])), rng.random()
    at = len(parts) - 1
    if where < 0.22:
        parts[-1] = texts.short_number(rng)
        at, frame = (
            (int(rng.choice([0, 2])), frame or "box")
            if where < 0.11
            else (at - 1, str(rng.choice(["ring", "ring", "box"])))
        )
        kind = "short" if where < 0.11 else "relation"
    elif where < 0.3:
        parts, at, kind = [texts.short_number(rng), "÷", str(rng.integers(2, 10)), "=", ""], 4, "remainder"
        if where < 0.26:
            field.write(press(gap.join(parts)))
            field.space(0.1, 0.5)
            _answer(field, "digit", frame.replace("brackets", "line"))
            parts, at, kind = [str(rng.choice(["r", "R", "…", "……"])), ""], 1, "digit"
            field.space(0.1, 0.5)
    opening, closing = ("(", ")") if frame == "brackets" else ("", "")
    if rng.random() < 0.25:  # Some presses leave room after a decimal point.
        parts = [part.replace(".", ". ") for part in parts]
    if before := gap.join([*parts[:at], opening]).strip():
        field.write(press(before))
        field.space(0.1, 0.45)
    _answer(field, kind, frame)
    if after := gap.join([closing, *parts[at + 1 :]]).strip():
        field.space(0.05, 0.5)
        field.write(press(after))


def missing_number(field: Field) -> None:
    """A young child's, far larger than the print around it."""
    rng, press = field.rng, Press(field.rng)
    first, second, result = (str(rng.integers(1, rng.choice([10, 30, 100]))) for _ in range(3))
    gap, sign = " " * (rng.random() < 0.6), texts.one_of("++---×÷", rng)
    if has_start := rng.random() < 0.65:
        field.write(press(first + gap + sign))
        field.space(0.3, 1.5)
    _answer(field, "short" if rng.random() < 0.5 else "digit", str(rng.choice(["", "line", "line"])), 0.7)
    field.space(0.1, 1.5)
    field.write(press(gap.join([sign, second, "=", result][2 * has_start :])))


def working(field: Field) -> None:
    """A printed sum in which the child has cancelled zeros, or marked the first step and noted its result."""
    rng, sheet, height = field.rng, field.sheet, field.height
    pen, zeros = height * rng.uniform(0.06, 0.13), int(rng.integers(1, 4)) * (rng.random() < 0.25)
    if zeros:
        parts = [f"{rng.integers(1, 1000)}{'0' * zeros}", "÷", f"{rng.integers(1, 30)}{'0' * zeros}"]
    else:
        parts = [
            part
            for _ in range(3)
            for part in (texts.one_of("+++--××÷", rng), str(rng.integers(1, 10 ** rng.integers(1, 4))))
        ][1:]
    run = field.write(Press(rng)((" " * (rng.random() < 0.7)).join([*parts, "="])))
    ends = np.cumsum([0, *map(len, parts)])
    if zeros:
        for x in run.centres[(ends[[1, 3], None] - 1 - np.arange(zeros)).ravel()]:
            lean, reach = height * rng.normal(0.15, 0.12), height * rng.uniform(0.55, 0.95)
            sheet.stroke(shaky((x - lean, field.y - reach), (x + lean, field.y + reach), 0.03, rng), pen, field.pencil)
    else:
        first, side = int(rng.choice([0, 0, 2])), int(rng.choice([1, 1, -1]))
        left, right = run.centres[[ends[first], ends[first + 3] - 1]] + height * rng.normal((-0.2, 0.2), 0.2)
        y, along = field.y + side * height * rng.uniform(0.4, 0.75), np.linspace(-1, 1, 15)
        bow = side * height * rng.uniform(0.2, 0.6) * (1 - abs(along) ** rng.uniform(1, 5)) * (rng.random() < 0.5)
        path = np.column_stack([np.linspace(left, right, len(along)), y + bow + along * height * rng.normal(0, 0.08)])
        if rng.random() < 0.8:
            sheet.stroke(path, pen, field.pencil)
        size, line = height * rng.uniform(0.75, 1.3), field.writer.hand("count", rng)
        x, side = (left + right - line.width_at(size)) / 2, side if rng.random() < 0.7 else -side
        sheet.write(line, x, field.y + side * (height * rng.uniform(0.45, 0.9) + size / 2), size, field.pencil)
        sheet.runs.pop()
    field.space(0.1, 0.45)
    _answer(field, "short", str(rng.choice(["", "", "line"])))


def homework(field: Field) -> None:
    rng = field.rng
    if rng.random() < 0.2:
        field.write(field.writer.hand("numbering", rng))
        field.space(0.4, 1.2)
    kinds = [["question", "short"]] * 5 + [
        ["question", "remainder"],
        ["sum", "relation", "short"],
        ["operator", "short"],
    ]
    for kind in kinds[rng.integers(len(kinds))]:
        field.write(field.writer.hand(kind, rng))
        field.space(0.1, 0.9 if kind != "operator" else 1.4)


def spread_out(field: Field) -> None:
    """A sum whose every number and sign stands by itself."""
    rng = field.rng
    parts = [str(rng.choice(["digit", "digit", "short"])), "sign"] * 3
    first, widest = int(rng.random() < 0.25), rng.uniform(0.7, 2)
    for kind in parts[first : first + rng.integers(2, 6)]:
        field.write(field.writer.hand(kind, rng), rng.uniform(0.9, 1.15))
        field.space(0.4 * widest, widest)
