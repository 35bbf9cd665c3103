"""Does learning help the people whom the digit network reads worst, and what does it cost everybody else?

python benchmarks/five_writers.py [--data DIR] [--mode number|digit] [--seed N]

Each writer teaches five of each digit through the feedback store, as on the Learn tab, and is then tested on the
rest of their digits, from picture to text. A model that is not adopted counts as no change. Every model is thrown away.
"""

import argparse
import time
from dataclasses import dataclass
from pathlib import Path
from string import digits
from tempfile import TemporaryDirectory

import numpy as np

from inkread import EmptyImage, Reader
from inkread.jobs.feedback.files import FeedbackFiles
from inkread.jobs.learning.lesson import learn_from_feedback
from inkread.jobs.learning.samples import TAUGHT
from inkread.jobs.learning.versions import Versions
from inkread.paths import sets_folder
from inkread_training.data import load_glyphs

WRITERS, SAMPLES_EACH = 5, 5


@dataclass(frozen=True)
class Digits:
    name: str
    images: np.ndarray
    labels: np.ndarray

    def wrong(self, reader: Reader, mode: str) -> np.ndarray:
        return np.array([answer(reader, on_paper(ink), mode) for ink in self.images]) != self.labels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=sets_folder())
    parser.add_argument("--mode", choices=["number", "digit"], default="number")
    parser.add_argument("--seed", type=int, default=0, help="0 teaches each digit's first five; another, any five.")
    arguments = parser.parse_args()
    [mnist], mode = writers_of(arguments.data / "mnist"), arguments.mode
    writers = [*writers_of(arguments.data / "swiss"), *writers_of(arguments.data / "pendigits")]
    with TemporaryDirectory() as empty:
        shipped = Reader(empty)
        missed = {writer.name: writer.wrong(shipped, mode) for writer in writers}
        print(f"{shipped.registry.get('digit').label}: MNIST {1 - mnist.wrong(shipped, mode).mean():.2%}\n")
    print("| Writer | Tested on | Errors before | Errors after | Adopted | MNIST after | CPU seconds to learn |")
    print("|---|---:|---:|---:|---|---:|---:|")
    pooled = np.zeros(3, int)
    for writer in sorted(writers, key=lambda writer: -missed[writer.name].mean())[:WRITERS]:
        taught = chosen(writer, arguments.seed)
        with TemporaryDirectory() as data_dir:
            started = time.process_time()
            adopted = learn(writer, taught, Path(data_dir))
            seconds, reader = time.process_time() - started, Reader(data_dir)
            counts = np.sum(~taught), missed[writer.name][~taught].sum(), writer.wrong(reader, mode)[~taught].sum()
            pooled += counts
            print(
                f"| {writer.name} | {' | '.join(map(str, counts))} | {'yes' if adopted else 'no'} "
                f"| {1 - mnist.wrong(reader, mode).mean():.2%} | {seconds:.0f} |",
                flush=True,
            )
    print(f"| **Pooled** | {' | '.join(f'**{count}**' for count in pooled)} | | | |")


def writers_of(folder: Path) -> list[Digits]:
    test = load_glyphs(folder, "test")
    images, own = np.array(test.images), {name: test.writers == name for name in np.unique(test.writers)}
    return [Digits(f"{folder.name} {name}", images[rows], test.labels[rows]) for name, rows in own.items()]


def on_paper(ink: np.ndarray) -> np.ndarray:
    return 255 - np.pad(ink, max(ink.shape) // 4)


def answer(reader: Reader, picture: np.ndarray, mode: str) -> str:
    try:
        return reader.read(picture, mode).text
    except EmptyImage:
        return ""


def chosen(writer: Digits, seed: int) -> np.ndarray:
    order = np.random.default_rng(seed).permutation(len(writer.labels)) if seed else np.arange(len(writer.labels))
    rows = np.concatenate([order[writer.labels[order] == digit][:SAMPLES_EACH] for digit in digits])
    return np.isin(np.arange(len(writer.labels)), rows)


def learn(writer: Digits, taught: np.ndarray, data_dir: Path) -> bool:
    store, versions = FeedbackFiles(data_dir), Versions(data_dir)
    for ink, label in zip(writer.images[taught], writer.labels[taught], strict=True):
        store.add(on_paper(ink), answer="", model=TAUGHT, mode="digit", truth=str(label))
    with versions.changing():
        return learn_from_feedback(store, versions, lambda share, step: None).adopted


if __name__ == "__main__":
    main()
