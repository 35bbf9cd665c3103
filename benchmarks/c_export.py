"""The exported C against ONNX Runtime on MNIST's test set: labels, accuracy, flash, RAM and time.

python benchmarks/c_export.py [--data DIR] [--limit N]
"""

import argparse
import resource
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from inkread.classic.c_export import export_c
from inkread.classic.read import as_picture, view_of
from inkread.classic.views import views_of
from inkread.handwriting.glyph.normalise import as_input
from inkread.networks.registry import Network, Registry
from inkread.paths import sets_folder, shipped
from inkread_training.data import load_glyphs

GCC = ["gcc", "-std=c99", "-O3"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=sets_folder())
    parser.add_argument("--limit", type=int)
    parser.add_argument("--models", nargs="+", default=["digit", "lenet"])
    arguments = parser.parse_args()
    mnist = load_glyphs(arguments.data / "mnist", "test")
    truth = mnist.labels[: arguments.limit]
    print("| Model | Weights | Same label as ONNX Runtime | Right | Flash | RAM | Time per character |")
    print("|---|---|---:|---:|---:|---:|---:|")
    for network in map(Registry(shipped("models")).get, arguments.models):
        frames = np.array([as_picture(views_of(ink, view_of(network))[0]) for ink in mnist.images[: len(truth)]])
        logits = np.concatenate([network.run(as_input(part)) for part in np.array_split(frames, 100) if len(part)])
        wanted = np.array(network.classes)[logits.argmax(axis=1)]
        for int8 in (False, True):
            labels, flash, ram, seconds = run_in_c(network, frames, int8)
            print(
                f"| {network.name} | {'int8' if int8 else 'float'} | {np.sum(labels == wanted):,} of {len(truth):,} "
                f"| {np.mean(labels == truth):.2%} | {flash / 1000:,.0f} kB | {ram / 1000:.0f} kB "
                f"| {1000 * seconds / len(truth):.2f} ms |",
                flush=True,
            )


def run_in_c(network: Network, frames: np.ndarray, int8: bool) -> tuple[np.ndarray, int, int, float]:
    """The labels; the library's flash and RAM as `size` reports them, without the example; and CPU seconds."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        export_c(network, folder, int8)
        subprocess.run([*GCC, "-fno-pie", "-c", "inkread_network.c", "inkread_frame.c"], cwd=folder, check=True)
        objects = sorted(folder.glob("*.o"))
        subprocess.run([*GCC, "-no-pie", "example.c", *objects, "-lm", "-o", "example"], cwd=folder, check=True)
        text, data, zeroed = map(int, subprocess.check_output(["size", "-t", *objects]).splitlines()[-1].split()[:3])
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        lines = subprocess.check_output([folder / "example", "-"], input=frames.tobytes()).decode().splitlines()
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    return np.array([line.partition("\t")[0] for line in lines]), text + data, data + zeroed, seconds


if __name__ == "__main__":
    main()
