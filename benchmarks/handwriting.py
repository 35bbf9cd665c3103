"""Accuracy on pictures that no labelled set has, composed from real glyphs.

    python benchmarks/handwriting.py decimals|mouse|conditions|nothing [--split train]

With `--split train` the glyphs are those held out of training, on which thresholds may be chosen.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from inkread import EmptyImage, Reader, TooLarge
from inkread.handwriting.glyph.normalise import rescale
from inkread.paths import sets_folder
from inkread.pictures.decode import encode
from inkread_training.data import GlyphSet, load_glyphs
from inkread_training.synthesis import texts
from inkread_training.synthesis.lines import write_line
from inkread_training.synthesis.pages import CONDITIONS, lay_out, photograph_page
from inkread_training.synthesis.pens import GlyphBank, Hand, scribble, write
from inkread_training.synthesis.photos import cloud

Case = tuple[str, np.ndarray, str]
"""The kind of picture, its pixels, and what it says."""

_WEIGHTS = {"mnist": 3.0, "swiss": 3.0, "pendigits": 2.0, "unipen": 2.0}
_CANVAS_PX = 400


def _glyphs(folder: Path, split: str) -> GlyphSet:
    glyphs = load_glyphs(folder, split)
    return replace(glyphs, held_out=np.ones(len(glyphs.labels), bool)) if split == "test" else glyphs


def _bank(data: Path, split: str) -> GlyphBank:
    return GlyphBank([_glyphs(data / name, split) for name in _WEIGHTS], _WEIGHTS, held_out=True)


def _page(lines: list[str], bank: GlyphBank, rng: np.random.Generator) -> np.ndarray:
    scale = rng.uniform(1, 2)
    return lay_out([rescale(write_line(line, bank, rng).ink, scale) for line in lines], rng)


def decimals(data: Path, split: str, count: int, rng: np.random.Generator) -> Iterator[Case]:
    bank = _bank(data, split)
    for _ in range(count):
        whole, part = (texts.whole_number(int(rng.integers(1, longest)), rng) for longest in (4, 3))
        decimal = whole + texts.one_of(".,", rng) + part
        text = str(rng.choice([decimal, "-" + whole, "-" + decimal]))
        yield "decimals and negatives", photograph_page(_page([text], bank, rng), "plain", rng), text


def mouse(data: Path, split: str, count: int, rng: np.random.Generator) -> Iterator[Case]:
    """Recorded strokes, replayed anywhere on a canvas as a mouse gives them: in few, shaky, whole-pixel steps."""
    for name in ("pendigits", "chars74k", "crohme")[: 3 if split == "test" else 2]:
        glyphs = _glyphs(data / name, split)
        assert glyphs.strokes
        for row in rng.permutation(np.flatnonzero(glyphs.held_out & np.char.isdigit(glyphs.labels)))[:count]:
            points = np.concatenate(glyphs.strokes[row])
            size = rng.uniform(0.3, 0.85) * _CANVAS_PX
            scale, start = size / np.ptp(points, axis=0).max(), rng.uniform(10, _CANVAS_PX - size - 10, 2)
            paths = []
            for stroke in glyphs.strokes[row]:
                kept = np.vstack([stroke[:: max(1, len(stroke) // 25)], stroke[-1:]])
                paths.append(
                    ((kept - points.min(axis=0)) * scale + start + rng.normal(0, 1, kept.shape)).astype(np.int32)
                )
            canvas = np.full((_CANVAS_PX, _CANVAS_PX), 255, np.uint8)
            cv2.polylines(canvas, paths, False, 0, int(rng.integers(6, 16)), cv2.LINE_AA)
            yield name, canvas, str(glyphs.labels[row])


def conditions(data: Path, split: str, count: int, rng: np.random.Generator) -> Iterator[Case]:
    bank = _bank(data, split)
    for _ in range(count // 10):
        lines = [texts.whole_number(int(rng.integers(3, 7)), rng) for _ in range(3)]
        ink = _page(lines, bank, rng)
        for condition in CONDITIONS:
            yield condition, photograph_page(ink, condition, rng), "\n".join(lines)


def nothing(data: Path, split: str, count: int, rng: np.random.Generator) -> Iterator[Case]:
    for index in range(count // 4):
        yield (
            "blank sheet",
            photograph_page(np.zeros((600, 800), np.uint8), CONDITIONS[index % len(CONDITIONS)], rng),
            "",
        )
        yield "scribble", 255 - np.pad(write(scribble(rng), Hand(rng.uniform(3, 12)), 220, 300), 40), ""
        rough = np.sum([cloud((480, 640), 2.0**octave, rng) * 1.5**octave for octave in range(1, 8)], axis=0)
        yield "texture", cv2.normalize(rough, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U), ""


def main() -> None:
    suites = {suite.__name__: suite for suite in (decimals, mouse, conditions, nothing)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suite", choices=suites)
    parser.add_argument("--data", type=Path, default=sets_folder())
    parser.add_argument("--split", choices=("test", "train"), default="test")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--misses", type=Path, help="a folder in which to save each wrongly read picture")
    args = parser.parse_args()
    reader, outcomes = Reader(), defaultdict(list)
    for index, (kind, pixels, truth) in enumerate(
        suites[args.suite](args.data, args.split, args.count, np.random.default_rng(0))
    ):
        try:
            reading = reader.read(pixels)
            text, certain = reading.text.replace(" ", ""), reading.certain
        except (EmptyImage, TooLarge):
            text, certain = "", False
        for key in (kind, "all"):
            outcomes[key].append((text == truth, certain, certain and text != truth))
        if args.misses and text != truth:
            args.misses.mkdir(parents=True, exist_ok=True)
            (
                args.misses / f"{kind}_{index}_{truth}_as_{text[:40]}.png".translate(str.maketrans("\n/", "+_"))
            ).write_bytes(encode(pixels))
    for kind in sorted(outcomes, key=lambda kind: kind == "all"):
        exact, certain, false = np.sum(outcomes[kind], axis=0)
        total = len(outcomes[kind])
        print(f"{kind:24} n={total} exact={exact / total:.2%} certain={certain / total:.1%} certain-and-wrong={false}")


if __name__ == "__main__":
    main()
