"""inkread bench"""

from pathlib import Path

import click
import numpy as np

from inkread import bench
from inkread.errors import InvalidRequest
from inkread.options import DEFAULT_MODE, MODES
from inkread.paths import sets_folder
from inkread.pictures.folders import PICTURE_SUFFIXES, list_files


@click.command()
@click.argument("paths", nargs=-1, type=click.Path(exists=True))
@click.option("--data", type=click.Path(path_type=Path), default=sets_folder, help="Holds cheques, photos and sheets.")
@click.option("--mode", type=click.Choice(MODES), default=DEFAULT_MODE, show_default=True)
@click.option("--threads", type=click.IntRange(1), default=1, show_default=True, help="For us and each peer alike.")
@click.option("--limit", type=click.IntRange(1), default=200, show_default=True, help="Most files of one set.")
@click.option("--peers/--no-peers", default=True, help="Also time RapidOCR, ddddocr and Tesseract where installed.")
def command(paths: tuple[str, ...], data: Path, mode: str, threads: int, limit: int, peers: bool) -> None:
    """Time us and each installed peer on PATHS, or on the standard work. A ratio is their median over ours."""
    files = [Path(file) for file in list_files(paths, PICTURE_SUFFIXES)]
    if paths and not files:
        raise InvalidRequest(f"There are no pictures in {', '.join(paths)}.")
    for timing in bench.run(files, data, threads=threads, mode=mode, limit=limit, with_peers=peers):
        click.secho(f"{timing.work:32}{'median ms':>10}{'95th ms':>10}{'mean ms':>10}{'ratio':>8}", bold=True)
        ours = timing.milliseconds[bench.US]
        for name, times in timing.milliseconds.items():
            median, slow = np.percentile(times, [50, 95])
            click.echo(f"  {name:30}{median:10.2f}{slow:10.2f}{np.mean(times):10.2f}{median / np.median(ours):8.2f}")
        if timing.stages:
            stages = ", ".join(f"{stage} {share * np.mean(ours):.2f}" for stage, share in timing.stages.items())
            click.echo(f"  our mean ms by stage: {stages}")
        click.echo(f"  {timing.note}\n" if timing.note else "")
