"""inkread read"""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import BinaryIO

import click

from inkread.cli._progress import progress_bar
from inkread.errors import InvalidRequest, StorageUnavailable
from inkread.jobs.batch import run as batch
from inkread.jobs.batch.results import CSV_HEADER, as_record, resume
from inkread.options import DEFAULT_MODE, DEFAULT_THRESHOLD, MODES, Options, parse_grid, parse_region
from inkread.pictures.folders import PICTURE_SUFFIXES, list_files
from inkread.reader import Reader


@click.command()
@click.argument("paths", nargs=-1, required=True)
@click.option("--mode", type=click.Choice(MODES), default=DEFAULT_MODE, show_default=True)
@click.option("--model", help="A model by name, in place of the mode's own.")
@click.option("--format", type=click.Choice(["text", "jsonl", "csv"]), default="text", show_default=True)
@click.option("--threshold", type=float, default=DEFAULT_THRESHOLD, show_default=True, help="Certain from here up.")
@click.option("--grid", help="Read ROWSxCOLUMNS equal cells, such as 6x9.")
@click.option("--region", help="Read only X,Y,WIDTH,HEIGHT.")
@click.option("--digits-only", is_flag=True, help="The plate holds no letters.")
@click.option("--pattern", help="The plate's pattern of letters and digits.")
@click.option("--jobs", type=click.IntRange(1, 256), default=1, show_default=True, help="Processes that read.")
@click.option("--scheduler", metavar="ADDRESS", help="Read on the Dask cluster of this scheduler.")
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="Write here; resumes if cut short.")
@click.option("--data-dir", type=click.Path(file_okay=False, path_type=Path), help="Where your own models are.")
def command(
    paths: tuple[str, ...],
    mode: str,
    model: str | None,
    format: str,
    threshold: float,
    grid: str | None,
    region: str | None,
    digits_only: bool,
    pattern: str | None,
    jobs: int,
    scheduler: str | None,
    output: Path | None,
    data_dir: Path | None,
) -> None:
    """Read pictures, and folders of them. A bad file does not stop the rest; the exit status is then 1."""
    options = Options(mode, model, threshold, parse_grid(grid), parse_region(region), False, digits_only, pattern)
    job = batch.Job(options, data_dir)
    if model and not scheduler:
        Reader(data_dir).registry.get(model)  # An unknown name is one mistake, not one for each file.
    total = sum(1 for _ in list_files(paths, PICTURE_SUFFIXES))
    if total == 0:
        raise InvalidRequest(f"There are no pictures in {', '.join(paths)}.")
    files = list_files(paths, PICTURE_SUFFIXES)
    try:
        done, failed = 0, 0
        if output and output.is_file():
            done, failed = resume(output, format, files, next(list_files(paths, PICTURE_SUFFIXES)))
        if scheduler:
            results = batch.read_on_cluster(files, job, scheduler)
        else:
            results = batch.read_in_processes(files, job, jobs) if jobs > 1 else batch.read_here(files, job)
        if format == "text" and not output and len(paths) == 1 and not Path(paths[0]).is_dir():
            return _print_alone(next(results))
        with output.open("ab") if output else nullcontext(sys.stdout.buffer) as sink:
            if format == "csv" and not (output and output.stat().st_size):
                sink.write(CSV_HEADER.encode())
            failed += _write(results, sink, format, done, total)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise StorageUnavailable(f"Cannot write to {output or 'the output'}: {error.strerror}.") from error
    sys.exit(1 if failed else 0)


def _print_alone(result: batch.Result) -> None:
    if "error" in result:
        raise click.ClickException(result["error"]["message"])
    click.echo(result["text"])
    if not result["certain"]:
        click.echo(f"Doubtful: the confidence is {result['confidence']:.0%}.", err=True)


def _write(results: Iterator[batch.Result], sink: BinaryIO, format: str, done: int, total: int) -> int:
    failed = 0
    # Results that scroll past on the terminal are their own progress.
    with nullcontext(None) if sink.isatty() or total == 1 else progress_bar("Reading", total) as show:
        for count, result in enumerate(results, done + 1):
            sink.write(as_record(result, format).encode(errors="surrogateescape"))
            sink.flush()
            failed += "error" in result
            if show:
                show(count, f"{failed} failed" if failed else "")
    return failed
