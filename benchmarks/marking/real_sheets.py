"""python -m benchmarks.marking.real_sheets: the time to mark real sheets, beside RapidOCR's time to read them."""

import time
from collections.abc import Callable
from pathlib import Path

import click
import cv2
from rapidocr import RapidOCR

from inkread import Reader
from inkread.jobs.marking.sheets.marker import mark_file
from inkread.paths import sets_folder


@click.command()
@click.option("--data", type=click.Path(exists=True, path_type=Path), default=sets_folder(), show_default=True)
def main(data: Path) -> None:
    """Both take each photo in turn, from its file, on one thread."""
    cv2.setNumThreads(1)
    reader = Reader()
    peer = RapidOCR(params={"Global.log_level": "critical", "EngineConfig.onnxruntime.intra_op_num_threads": 1})
    jobs: list[Callable[[Path], object]] = [
        lambda photo: list(mark_file(reader, photo.read_bytes())),
        lambda photo: peer(str(photo)),
    ]
    photos = sorted((data / "sheets/images").iterdir())
    # The first round loads the models.
    times = [[seconds(job, photo) for job in jobs] for photo in [photos[0], *photos]][1:]
    ours, theirs = (sum(own) / len(photos) for own in zip(*times, strict=True))
    click.echo(f"A sheet takes {ours:.2f} s, and RapidOCR {theirs:.2f} s ({theirs / ours:.1f}x).")


def seconds(job: Callable[[Path], object], photo: Path) -> float:
    start = time.process_time()
    job(photo)
    return time.process_time() - start


if __name__ == "__main__":
    main()
