"""One row as people meet it: a number in a comb, after a label or between walls. FIELDS names every kind of row."""

from collections.abc import Callable

import numpy as np

from inkread.handwriting.detect.maps import LEVEL
from inkread_training.synthesis import schoolwork, texts
from inkread_training.synthesis.field import Field
from inkread_training.synthesis.lines import HEIGHT_PX
from inkread_training.synthesis.sheet import Run
from inkread_training.synthesis.writers import Press, foreign, mirrored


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
    "aside": _plain("aside", 0),
    "code": _plain("code", 0.2),
    "among letters": _plain("among letters", 0.2),
    "asked": _plain("asked", 0.2),
    "other sign": _plain("other sign", 0),
    "signed": _plain("signed", 0),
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
    "worksheet": schoolwork.worksheet,
    "missing number": schoolwork.missing_number,
    "working": schoolwork.working,
    "homework": schoolwork.homework,
    "spread out": schoolwork.spread_out,
    "one apart": _one_apart,
    "nothing": _nothing,
    "out of scope": _out_of_scope,
    "display": _display,
}


def pick(shares: dict[str, float], rng: np.random.Generator) -> str:
    limits = np.cumsum(list(shares.values()))
    return list(shares)[int(limits.searchsorted(rng.random() * limits[-1]))]
