"""One row as people meet it: a number in a comb, after a label or between walls; a printed sum with its answer."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from inkread.handwriting.detect.maps import LEVEL, UPRIGHT
from inkread_training.synthesis import texts
from inkread_training.synthesis.lines import HEIGHT_PX, WrittenLine, narrowed
from inkread_training.synthesis.overprints import rubbed_out
from inkread_training.synthesis.sheet import OTHER, Run, Sheet, shaky
from inkread_training.synthesis.writers import Press, Writer, foreign, mirrored


class Field:
    """Writes along a row from left to right. Lengths that it takes are in heights of the row's characters."""

    def __init__(self, sheet: Sheet, writer: Writer, x: float, y: float, height: float, rng: np.random.Generator):
        self.sheet, self.writer, self.rng = sheet, writer, rng
        self.x, self.y, self.height = x, y, height
        self.ink = rng.uniform(0.7, 1)
        self.pencil = self.ink * (rng.uniform(0.55, 0.9) if rng.random() < 0.55 else 1)
        self.rule_pen = height * float(np.exp(rng.uniform(np.log(0.025), np.log(0.11))))
        self.rule = rng.uniform(0.35, 1)

    def write(self, line: WrittenLine, size: float = 1, strength: float | None = None, lower: float = 0) -> Run:
        run = self.sheet.write(line, self.x, self.y + lower * self.height, size * self.height, strength or self.ink)
        self.x = run.right
        return run

    def rub_out(self, answer: Run, pencil: float) -> None:
        """Now and then, an earlier try shows under it."""
        if self.rng.random() < 0.2:
            rubbed_out(self.sheet, self.writer.hand("count", self.rng), answer, pencil, self.rng)

    def space(self, least: float, most: float) -> None:
        self.x += self.height * self.rng.uniform(least, most)

    def wall(self, x: float, up: float, down: float, pen: float = 1) -> None:
        lean = self.rng.normal(0, 0.012) * self.height
        ends = [(x + lean, self.y - up * self.height), (x - lean, self.y + down * self.height)]
        self.sheet.stroke(ends, pen * self.rule_pen, self.rule, UPRIGHT)

    def underline(self, left: float, right: float, below: float, is_dotted: bool = False) -> None:
        y, kind = self.y + below * self.height, self.rng.uniform(0.55 * is_dotted, 1)
        if kind < 0.55:
            path = shaky((left, y), (right, y), 0.004 if kind < 0.45 else 0.012, self.rng)
            self.sheet.stroke(path, self.rule_pen, self.rule, LEVEL)
            return
        step = max(3, self.height * self.rng.uniform(0.12, 0.4))
        dash, tilt = step * (0.05 if kind < 0.88 else 0.55), self.rng.normal(0, 0.012)
        for x in np.arange(max(left, 0), min(right, self.sheet.shape[1]), step):
            level = y + tilt * (x - (left + right) / 2)
            self.sheet.stroke([(x, level), (x + dash, level)], min(1.4 * self.rule_pen, step / 2.2), self.rule)

    def ring(self, left: float, right: float, radius: float, by_hand: bool) -> None:
        rng = self.rng
        turn = np.linspace(0, 2 * np.pi * (rng.uniform(0.93, 1.12) if by_hand else 1), 28) + rng.uniform(0, 7)
        reach = 1 + by_hand * (0.05 * np.sin(2 * turn + rng.uniform(0, 7)) + rng.normal(0, 0.012) * (turn - turn[0]))
        x, y = (left + right + (right - left) * reach * np.cos(turn)) / 2, radius * self.height * reach * np.sin(turn)
        self.sheet.stroke(np.column_stack([x, self.y + y]), self.rule_pen, self.rule, OTHER)


def _plain(kind: str, printed_share: float) -> Callable[[Field], None]:
    def write(field: Field) -> None:
        run = field.write(field.writer.either(kind, printed_share, field.rng))
        if kind == "short":
            field.rub_out(run, field.ink)
        while kind in ("short", "digit") and field.rng.random() < 0.45:
            field.space(0.6, 1.5)
            field.write(field.writer.hand(kind, field.rng), field.rng.uniform(0.85, 1.15))

    return write


def _labelled(field: Field) -> None:
    rng, kind = field.rng, field.rng.random()
    if kind < 0.6:
        size = rng.uniform(0.4, 1)
        label = Press(rng)(texts.one_of("$€££#", rng)) if kind < 0.14 else field.writer.either("label", 1, rng)
        field.write(label, size, lower=(1 - size) / 2 + rng.uniform(-0.1, 0.2))
    elif kind < 0.75:
        field.write(field.writer.hand("label" if kind < 0.72 else "cursive", rng))
    start = field.x + 0.2 * field.height
    field.space(0.1 if kind < 0.14 else 0.35, 1.4)
    content = str(rng.choice(["number", "short", "short", "parted", "words"]))
    field.write(field.writer.hand(content, rng), strength=field.pencil if rng.random() < 0.5 else None)
    if not 0.6 < kind < 0.75 and rng.random() < 0.85:
        field.underline(start, field.x + field.height * rng.uniform(0.1, 2.5), rng.uniform(0.35, 0.85))


def _dotted(field: Field) -> None:
    """Written on a dotted line, whose dots are no decimal points."""
    rng = field.rng
    line = field.writer.hand(str(rng.choice(["number", "short", "comb"])), rng)
    field.write(line, strength=field.pencil if rng.random() < 0.5 else None)
    field.underline(
        field.height * rng.uniform(0, 1), field.x + field.height * rng.uniform(0.3, 2), rng.uniform(0.35, 0.7), True
    )


def _comb(field: Field) -> None:
    rng = field.rng
    field.space(0.5, 0.6)
    run = field.write(field.writer.hand("comb", rng), strength=field.pencil if rng.random() < 0.4 else None)
    pitch, first = np.polyfit(np.arange(len(run.centres)), run.centres, 1)
    count = len(run.centres) + int(rng.choice([0, 0, 0, 1, 2]))
    edges = first + pitch * (np.arange(count + 1) - 0.5 + rng.normal(0, 0.05))
    half, kind = rng.uniform(0.5, 1), rng.random()
    up, down = half + rng.normal(0, 0.06), half + rng.normal(0, 0.06)
    top, bottom = field.y - up * field.height, field.y + down * field.height
    if kind < 0.25 and pitch > 1.2 * field.height:
        for x in edges[:-1]:
            field.sheet.box(x + 0.07 * pitch, top, x + 0.93 * pitch, bottom, field.rule_pen, field.rule)
    else:
        is_ticks = kind > 0.68
        for y in (bottom,) if is_ticks else (top, bottom):
            field.sheet.stroke([(edges[0], y), (edges[-1], y)], field.rule_pen, field.rule, LEVEL)
        up = rng.uniform(-0.35, 0.15) if is_ticks else up
        for x in edges:
            field.wall(x, up, down)
    field.x = edges[-1]


def _cells(field: Field) -> None:
    """Between the walls of a table or a register, some of them heavy or double."""
    rng = field.rng
    start, up, down = field.x, rng.uniform(0.55, 1.3), rng.uniform(0.45, 1.2)
    count = int(rng.choice([1, 1, 2, 3]))
    for at in range(count + 1):
        if 0 < at < count or rng.random() < 0.7:
            field.wall(field.x, 2, 2, rng.choice([1, 1, 1, 3.5]))
            if rng.random() < 0.2:
                field.space(0.12, 0.3)
                field.wall(field.x, 2, 2)
        if at < count:
            field.space(-0.05, 0.7)
            kind = pick({"short": 14, "digit": 5, "tick": 3}, rng)
            line = field.writer.either(kind, 0.15 * (kind != "tick"), rng)
            field.write(line, strength=field.pencil if rng.random() < 0.4 else None, lower=rng.normal(0, 0.06))
            field.space(-0.05, 0.7)
    for y in (field.y - up * field.height, field.y + down * field.height):
        if rng.random() < 0.7:
            ends = [(start - field.height, y), (field.x + field.height, y)]
            field.sheet.stroke(ends, field.rule_pen, field.rule * rng.uniform(0.4, 1), LEVEL)


def _tight_row(field: Field) -> None:
    """In a row no higher than the writing. A form's reader rubs the rules out, and leaves scraps of the next rows."""
    rng, sheet, left = field.rng, field.sheet, field.x
    rules = [field.y + side * field.height * rng.uniform(0.35, 0.65) for side in (-1, 1)]
    is_rubbed_out = rng.random() < 0.5
    for side, y in zip((-1, 1), rules, strict=True):
        if rng.random() < 0.7:
            x, middle = left + field.height * rng.normal(0, 0.7), y + side * field.height * rng.uniform(0.42, 0.65)
            sheet.write(field.writer.hand("short", rng), x, middle, field.height, field.ink)
            sheet.runs.pop()
    if is_rubbed_out:
        spare = field.height * rng.uniform(0, 0.2)
        sheet.cover[: round(rules[0] - spare)] = sheet.cover[round(rules[1] + spare) :] = 0
    field.write(field.writer.hand("count", rng))
    for y in rules:
        if is_rubbed_out:
            sheet.cover[round(y - field.rule_pen / 2) : round(y + field.rule_pen / 2) + 1] //= int(rng.integers(1, 4))
        else:
            sheet.stroke([(0, y), (field.x + 2 * field.height, y)], field.rule_pen, field.rule * rng.uniform(0.5, 1))


def _ringed(field: Field) -> None:
    rng, left = field.rng, field.x
    line = field.writer.hand("digit" if rng.random() < 0.45 else "short", rng)
    if rng.random() < 0.5:  # With the pen that wrote it.
        field.rule, field.rule_pen = field.ink, field.height * rng.uniform(0.05, 0.12)
    margin = rng.uniform(0.25, 0.8) + 0.08 * line.ink.shape[1] / HEIGHT_PX
    field.space(margin, margin)
    field.write(line)
    field.space(margin, margin)
    if (kind := rng.random()) < 0.6:
        field.ring(left, field.x, rng.uniform(0.75, 1.4), rng.random() < 0.6)
    elif kind < 0.8:  # Underlined instead, once or twice.
        spare, y = margin * field.height * rng.uniform(0.4, 1), field.y + field.height * rng.uniform(0.52, 0.75)
        for below in field.height * rng.uniform(0.15, 0.25) * np.arange(rng.integers(1, 3)):
            field.sheet.bar(left + spare, field.x - spare, y + below, field.rule_pen, field.rule, rng)
    else:
        half = field.height * rng.uniform(0.6, 1.1)
        field.sheet.box(left, field.y - half, field.x, field.y + half, field.rule_pen, field.rule)


def _corrected(field: Field) -> None:
    for kind in field.rng.permutation([field.rng.choice(["struck"] * 5 + ["scribble"] + ["initials"] * 4), "count"]):
        field.write(field.writer.hand(str(kind), field.rng))
        field.space(0.1, 1.2)


def _answer(field: Field, kind: str, frame: str) -> None:
    """In pencil and larger than the print, if it is there at all."""
    rng, left = field.rng, field.x
    size = float(np.exp(rng.normal(0.27, 0.23))) if frame != "ring" else rng.uniform(0.8, 1.2)
    lower, pencil = rng.normal(0, 0.18), field.pencil
    if frame in ("", "line") and rng.random() < 0.14:  # A young child's: far larger, and standing on the print's foot.
        size = rng.uniform(1.6, 2.8)
        lower -= (size - 1) / 2 * rng.uniform(0, 0.8)
    if rng.random() < 0.12:  # A hard pencil.
        pencil = field.ink * rng.uniform(0.32, 0.55)
    margin = {"box": (0.1, 0.7), "ring": (0.3, 0.7)}.get(frame, (0, 0.5))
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
        field.underline(left, field.x + field.height * rng.uniform(0, 0.6), rng.uniform(0.5, 0.9))


def _worksheet(field: Field) -> None:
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


def _homework(field: Field) -> None:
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


def _spread_out(field: Field) -> None:
    """A sum whose every number and sign stands by itself."""
    rng = field.rng
    parts = [str(rng.choice(["digit", "digit", "short"])), "sign"] * 3
    first, widest = int(rng.random() < 0.25), rng.uniform(0.7, 2)
    for kind in parts[first : first + rng.integers(2, 6)]:
        field.write(field.writer.hand(kind, rng), rng.uniform(0.9, 1.15))
        field.space(0.4 * widest, widest)


def _one_apart(field: Field) -> None:
    """A straight 1 beside other writing, where a wall might stand."""
    rng = field.rng
    for kind in rng.permutation(["one", str(rng.choice(["short", "digit", "question"]))]):
        field.write(field.writer.hand(str(kind), rng), rng.uniform(0.9, 1.3) if kind == "one" else 1)
        field.space(0.2, 1.6)


def _nothing(field: Field) -> None:
    """What the finder may take for writing: a rule, a wall, a binder's hole, a comb's end, or bare paper."""
    rng, kind, left = field.rng, field.rng.random(), field.x
    field.space(0.4, 3)
    x = rng.uniform(left, field.x)
    if kind < 0.25:
        field.wall(x, 2, 2, rng.choice([1, 1, 3.5]))
    elif kind < 0.4:
        field.sheet.box(
            left,
            field.y - 0.7 * field.height,
            field.x + field.height,
            field.y + 0.7 * field.height,
            field.rule_pen,
            field.rule,
        )
    elif kind < 0.55:
        field.sheet.stroke(
            [(x, field.y), (x + rng.uniform(0, 0.5) * field.height, field.y)],
            field.height * rng.uniform(0.45, 0.9),
            field.ink,
        )
    elif kind < 0.68:  # The end of a comb.
        x = (left + field.x) / 2
        left, field.x = x - 0.1 * field.height, x + 0.1 * field.height
        field.wall(x, 0.5, 0.5)
        ends = [(x - reach * field.height, field.y + field.height / 2) for reach in (0, 3)]
        field.sheet.stroke(ends, field.rule_pen, field.rule, LEVEL)
    elif kind < 0.8:
        angle = rng.uniform(0, np.pi)
        reach = 4 * field.height * np.array([np.cos(angle), np.sin(angle)])
        field.sheet.stroke(np.add((x, field.y), [-reach, reach]), field.rule_pen, field.rule)
    field.sheet.runs.append(Run("", np.zeros(0), left, field.x, field.y, field.height, 0))


def _out_of_scope(field: Field) -> None:
    rng = field.rng
    if rng.random() < 0.3:
        field.write(field.writer.either("short", 0.8, rng))
        field.space(0.1, 0.4)
    for _ in range(rng.integers(1, 3)):
        kind = rng.random()
        field.write(foreign(rng) if kind < 0.45 else mirrored(rng) if kind < 0.6 else field.writer.hand("cursive", rng))
        field.space(0.3, 0.9)
    if rng.random() < 0.45:
        field.write(field.writer.either("short", 0.4, rng))


def _display(field: Field) -> None:
    field.write(Press(field.rng, "segments")(texts.short_number(field.rng).replace(",", ".")))


FIELDS: dict[str, Callable[[Field], None]] = {
    "digits": _plain("digit", 0.05),
    "short": _plain("short", 0.08),
    "number": _plain("number", 0.06),
    "parted": _plain("parted", 0.1),
    "middle dot": _plain("middle dot", 0.08),
    "unit": _plain("unit", 0.15),
    "raised": _plain("raised", 0.25),
    "named date": _plain("named date", 0.08),
    "pad": _plain("pad", 0),
    "tick": _plain("tick", 0),
    "words": _plain("words", 0.2),
    "sum": _plain("sum", 0.08),
    "bracketed": _plain("bracketed", 0),
    "loose sum": _plain("loose sum", 0),
    "turned": _plain("turned", 0),
    "labelled": _labelled,
    "dotted": _dotted,
    "comb": _comb,
    "cells": _cells,
    "tight row": _tight_row,
    "ringed": _ringed,
    "corrected": _corrected,
    "worksheet": _worksheet,
    "homework": _homework,
    "spread out": _spread_out,
    "one apart": _one_apart,
    "nothing": _nothing,
    "out of scope": _out_of_scope,
    "display": _display,
}


def pick(shares: dict[str, float], rng: np.random.Generator) -> str:
    limits = np.cumsum(list(shares.values()))
    return list(shares)[int(limits.searchsorted(rng.random() * limits[-1]))]
