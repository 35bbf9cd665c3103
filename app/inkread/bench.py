"""Times inkread and each installed peer on the same files, from file to text, with the models loaded."""

import cProfile
import io
import os
import pstats
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkread.errors import EmptyImage
from inkread.reader import Reader

US = "inkread"
Read = Callable[[Path], object]

# The functions whose time is told apart, by file and name. None calls another.
_STAGES = {
    "decode": [("decode.py", "decode")],
    "ink": [("view.py", "view_of"), ("strokes.py", "page_of"), ("maps.py", "finder_input")],
    "layout": [("cores.py", "pieces_of_cores"), ("rows.py", "find_slope"), ("rows.py", "find_rows")],
    "normalise": [("strip.py", "cut_strip"), ("normalise.py", "normalise_glyph")],
    "networks": [("registry.py", "run")],
}
# Each reader goes round the files for at least this long, so that one hiccup of the machine cannot move its median.
_SHORTEST_TRIAL_MS = 3000


@dataclass(frozen=True)
class Work:
    name: str
    files: Sequence[Path]
    peers: Sequence[str]
    options: Mapping[str, Any] = field(default_factory=dict)
    """Keywords of `Reader.read`."""


@dataclass
class Timing:
    work: str
    milliseconds: dict[str, list[float]] = field(default_factory=dict)
    stages: dict[str, float] = field(default_factory=dict)
    """Each stage's share of our time."""
    note: str = ""


def standard_work(scratch: Path, data: Path | None, limit: int) -> list[Work]:
    """Pictures made here, and the test splits of cheques, photos and sheets where `data` has them."""
    digits = [_save(_writing(str(digit), (280, 280), 200), scratch / f"digit{digit}.png") for digit in range(10)]
    line = " ".join(["4172", "9058", "36"])
    large = _save(_photographed(_writing("\n".join([line] * 5), (4000, 3000), 300)), scratch / "large.jpg")
    work = [Work("One canvas digit", digits, ["RapidOCR reader", "ddddocr", "Tesseract"])]
    for name, title, peer, options in (
        ("cheques", "A cheque amount", "RapidOCR reader", {}),
        ("photos", "The photos set", "RapidOCR", {}),
        ("sheets", "The sheets set, in math", "RapidOCR", {"mode": "math"}),
    ):
        if data and (data / name / "labels.tsv").exists():
            rows = [row.split("\t") for row in (data / name / "labels.tsv").read_text("utf-8").splitlines()]
            files = [data / name / "images" / row[0] for row in rows if row[rows[0].index("split")] == "test"]
            work.append(Work(title, files[:limit], [peer, "Tesseract"], options))
    table = _save(_photographed(_table(25, 12)), scratch / "table.jpg")
    work.append(Work("A table of 300 cells", [table], ["RapidOCR"], {"grid": "auto"}))
    work.append(Work("A 12-megapixel JPEG", [large], ["Pillow decoding it"]))
    for count in (5, 50):
        page = _writing("\n".join([line * 2] * count), (1000, 1280), 20)
        work.append(Work(f"A page of {20 * count:,} characters", [_save(page, scratch / f"page{count}.png")], []))
    return work


class Bench:
    def __init__(self, threads: int, mode: str, with_peers: bool) -> None:
        cv2.setNumThreads(threads)
        self._threads, self._mode, self._with_peers = threads, mode, with_peers
        self._reader = Reader(threads=threads)

    def time(self, work: Work) -> Timing:
        readers: dict[str, Read] = {
            US: partial(self._read, work),
            **{name: read for name in work.peers if (read := self._peer(name))},
        }
        timing = Timing(work.name)
        for name, read in readers.items():
            read(work.files[0])
            times = timing.milliseconds[name] = []
            while sum(times) < _SHORTEST_TRIAL_MS:
                times += [_timed(read, file) for file in work.files]
        timing.stages = self._stages(work)
        return timing

    def _read(self, work: Work, file: Path) -> None:
        with suppress(EmptyImage):
            self._reader.read(file, **{"mode": self._mode, **work.options})

    def _stages(self, work: Work) -> dict[str, float]:
        with cProfile.Profile() as profile:
            for file in work.files:
                self._read(work, file)
        stats: Any = pstats.Stats(profile, stream=io.StringIO())
        spent = {(Path(file).name, name): row[3] for (file, _, name), row in stats.stats.items()}
        shares = {stage: sum(spent.get(key, 0) for key in keys) / stats.total_tt for stage, keys in _STAGES.items()}
        return {**shares, "other": 1 - sum(shares.values())}

    def _peer(self, name: str) -> Read | None:
        if name == "Pillow decoding it":
            return _decode_whole
        if not self._with_peers:
            return None
        if name.startswith("RapidOCR") and find_spec("rapidocr"):
            return _rapidocr(self._threads, detect=name == "RapidOCR")
        if name == "ddddocr" and find_spec("ddddocr"):
            return _ddddocr(self._threads)
        if name == "Tesseract" and shutil.which("tesseract"):
            limit = {**os.environ, "OMP_THREAD_LIMIT": str(self._threads)}
            return lambda file: subprocess.run(
                ["tesseract", file.resolve(), "-", "--psm", "6"], capture_output=True, env=limit, check=False
            )
        return None


def run(
    files: Sequence[Path], data: Path | None, *, threads: int, mode: str, limit: int, with_peers: bool
) -> Iterator[Timing]:
    bench = Bench(threads, mode, with_peers)
    if files:
        yield bench.time(Work("Your files", files[:limit], ["RapidOCR", "RapidOCR reader", "ddddocr", "Tesseract"]))
        return
    with tempfile.TemporaryDirectory() as scratch:
        for work in standard_work(Path(scratch), data, limit):
            timing = bench.time(work)
            if work.files[0].name == "large.jpg":
                timing.note = _peak_memory(work.files[0])
            yield timing
        yield _start_up(Path(scratch) / "digit7.png")


def _start_up(digit: Path) -> Timing:
    commands = {
        US: ["-m", "inkread", "read", str(digit)],
        "bare imports": ["-c", "import numpy, onnxruntime, PIL.Image"],
    }
    timing = Timing("One digit, from process start", {name: [] for name in commands})
    for _ in range(9):
        for name, arguments in commands.items():
            timing.milliseconds[name].append(_timed(_python, arguments))
    return timing


def _python(arguments: list[str]) -> str:
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout


def _peak_memory(file: Path) -> str:
    """Of a fresh process. Only Linux tells it without counting the parent's."""
    if sys.platform != "linux":
        return ""
    script = "import sys, inkread; inkread.Reader().read(sys.argv[1]); print(open('/proc/self/status').read())"
    kilobytes = _python(["-c", script, str(file)]).split("VmHWM:")[1].split()[0]
    return f"peak resident memory {int(kilobytes) / 1024:.0f} MB"


def _timed(action: Callable[[Any], object], argument: object) -> float:
    start = time.perf_counter()
    action(argument)
    return (time.perf_counter() - start) * 1000


def _decode_whole(file: Path) -> None:
    with Image.open(file) as image:
        image.load()


def _rapidocr(threads: int, detect: bool) -> Read:
    from rapidocr import RapidOCR

    engine = RapidOCR(params={"Global.log_level": "critical", "EngineConfig.onnxruntime.intra_op_num_threads": threads})
    return lambda file: engine(str(file), use_det=detect, use_cls=detect)


def _ddddocr(threads: int) -> Read:
    from unittest.mock import patch

    import ddddocr
    import onnxruntime

    options, session = onnxruntime.SessionOptions(), onnxruntime.InferenceSession
    options.intra_op_num_threads = threads
    # It has no setting for threads, so its session is made with ours.
    with patch("onnxruntime.InferenceSession", lambda path, providers: session(path, options, providers=providers)):
        engine = ddddocr.DdddOcr(show_ad=False)
    return lambda file: engine.classification(file.read_bytes())


def _writing(text: str, size: tuple[int, int], font_px: int) -> Image.Image:
    image = Image.new("RGB", size, "white")
    middle = size[0] / 2, size[1] / 2
    ImageDraw.Draw(image).multiline_text(middle, text, "black", ImageFont.load_default(font_px), "mm", font_px // 4)
    return image


def _table(rows: int, columns: int) -> Image.Image:
    image = Image.new("RGB", (130 * columns + 200, 64 * rows + 200), "white")
    draw, font, rng = ImageDraw.Draw(image), ImageFont.load_default(40), np.random.default_rng(0)
    for row, column in np.ndindex(rows, columns):
        x, y = 100 + 130 * column, 100 + 64 * row
        draw.rectangle((x, y, x + 130, y + 64), outline="black", width=2)
        draw.text((x + 65, y + 32), str(rng.integers(1000)), "black", font, "mm")
    return image.rotate(2, Image.Resampling.BICUBIC, fillcolor="white")


def _photographed(image: Image.Image) -> Image.Image:
    light = np.linspace(0.85, 0.6, image.width, dtype=np.float32)[:, None]
    grain = np.random.default_rng(0).integers(0, 10, (image.height, image.width, 1), np.uint8)
    return Image.fromarray((np.asarray(image) * light).astype(np.uint8) + grain)


def _save(image: Image.Image, path: Path) -> Path:
    image.save(path, quality=90)
    return path
