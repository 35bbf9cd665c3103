"""`inkread form`: the time for a page beside RapidOCR's for the same photo, and whether memory stays flat.

python benchmarks/forms.py [TEMPLATE PHOTO...] [--pages 1000]

Without a template it takes the sample pile. Times are CPU time on one thread, from the file to the answer.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cv2
import psutil
from PIL import Image
from rapidocr import RapidOCR

from inkread import Reader
from inkread.jobs.forms.batch import FormJob
from inkread.jobs.forms.template import load_template
from inkread.options import Options
from inkread.paths import shipped
from inkread.pictures.pages import count_pages, read_page

SAMPLE = shipped("static") / "sample-forms"


def sample_photos(folder: Path) -> list[Path]:
    data = (SAMPLE / "pile.pdf").read_bytes()
    for page in range(1, count_pages(data) + 1):
        Image.fromarray(read_page(data, page)).save(folder / f"{page}.jpg")
    return sorted(folder.glob("*.jpg"))


def median_seconds(read: Callable[[Path], object], photos: list[Path]) -> float:
    read(photos[0])  # Loads the models.
    times = []
    for photo in photos:
        start = time.process_time()
        read(photo)
        times.append(time.process_time() - start)
    return statistics.median(times)


def compare(template: Path, photos: list[Path]) -> None:
    cv2.setNumThreads(1)
    ours = median_seconds(partial(FormJob(Options(), template=load_template(template)).read, reader=Reader()), photos)
    peer = RapidOCR(params={"Global.log_level": "critical", "EngineConfig.onnxruntime.intra_op_num_threads": 1})
    theirs = median_seconds(lambda photo: peer(str(photo)), photos)
    print(f"A page takes {ours:.2f} s, and RapidOCR {theirs:.2f} s ({theirs / ours:.1f}x).")


def watch_memory(template: Path, photos: list[Path], folder: Path, count: int) -> None:
    """Each page is cropped in its own way, so that none is taken for a copy."""
    folder.mkdir()
    for index in range(count):
        with Image.open(photos[index % len(photos)]) as photo:
            left, top = (7 * step for step in divmod(index // len(photos), 14))
            photo.crop((left, top, *photo.size)).save(folder / f"{index:05}.jpg")
    command = [sys.executable, "-m", "inkread", "form", template, folder, "--format", "jsonl"]
    resident = []
    with subprocess.Popen(command, stdout=subprocess.PIPE) as job:
        process = psutil.Process(job.pid)
        resident += [process.memory_info().rss / 2**20 for _ in job.stdout or ()]
    if len(resident) != count:
        sys.exit(f"inkread form gave {len(resident)} of {count} results")
    early, late = (statistics.median(resident[count * tenth // 10 :][: count // 10]) for tenth in (1, 8))
    print(f"Over {count:,} pages: resident {early:.0f} MB in the second tenth, and {late:.0f} MB in the ninth.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("template", type=Path, nargs="?", default=SAMPLE / "template.json")
    parser.add_argument("photos", type=Path, nargs="*")
    parser.add_argument("--pages", type=int, default=1000, help="For the memory; 0 leaves it out")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        photos = given.photos or sample_photos(Path(scratch))
        compare(given.template, photos)
        if given.pages:
            watch_memory(given.template, photos, Path(scratch) / "pile", given.pages)


if __name__ == "__main__":
    main()
