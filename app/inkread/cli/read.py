"""inkread read"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import click

from inkread.cli._options import writing_to
from inkread.cli._paths import count_files
from inkread.cli._progress import progress_bar
from inkread.errors import InvalidRequest
from inkread.formats import parse_values
from inkread.jobs.batch.cluster import read_on_cluster
from inkread.jobs.batch.inputs import STANDARD_INPUT, Inputs
from inkread.jobs.batch.output import Batch, ResultsFile, sole_writer
from inkread.jobs.batch.results import Record, as_record, header
from inkread.jobs.batch.run import Job, Read, Result, read_here, read_in_processes
from inkread.jobs.batch.workbook import write_workbook
from inkread.options import DEFAULT_MODE, DEFAULT_THRESHOLD, MODES, Options, parse_grid, parse_region
from inkread.reader import Reader

FORMATS = ("text", "jsonl", "csv", "xlsx")
_say = partial(click.echo, err=True)


@click.command()
@click.argument("paths", nargs=-1, required=True)
@click.option("--mode", type=click.Choice(MODES), default=DEFAULT_MODE, show_default=True)
@click.option("--model", help="A model by name, in place of the mode's own.")
@click.option("--format", type=click.Choice(FORMATS), help="Default: text, or xlsx for an --output of that name.")
@click.option("--threshold", type=float, default=DEFAULT_THRESHOLD, show_default=True, help="Certain from here up.")
@click.option("--grid", help="Read ROWSxCOLUMNS equal cells, such as 6x9; or auto, to find a table's own.")
@click.option("--region", help="Read only X,Y,WIDTH,HEIGHT.")
@click.option("--digits-only", is_flag=True, help="The plate holds no letters.")
@click.option("--pattern", help="What each line or plate looks like, such as DD/MM/YY, 9+.99 or AA-999.")
@click.option("--values", metavar="A,B,C", help="The readings that a line may have.")
@click.option("--jobs", type=click.IntRange(1, 256), default=1, show_default=True, help="Processes that read.")
@click.option("--scheduler", metavar="ADDRESS", help="Read on the Dask cluster of this scheduler.")
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="Write here; resumes if cut short.")
@click.option("--data-dir", type=click.Path(file_okay=False, path_type=Path), help="Where your own models are.")
def command(
    paths: tuple[str, ...],
    mode: str,
    model: str | None,
    format: str | None,
    threshold: float,
    grid: str | None,
    region: str | None,
    digits_only: bool,
    pattern: str | None,
    values: str | None,
    jobs: int,
    scheduler: str | None,
    output: Path | None,
    data_dir: Path | None,
) -> None:
    """Read pictures, PDFs and folders of them.

    The path - is standard input. A bad file does not stop the rest; the exit status is then 1.
    """
    options = Options(
        mode,
        model,
        threshold,
        parse_grid(grid),
        parse_region(region),
        False,
        digits_only,
        pattern,
        parse_values(values),
    )
    format = format or _format_for(output)
    if format == "xlsx" and not output:
        raise click.UsageError("--format xlsx needs --output.")
    if STANDARD_INPUT in paths and sys.stdin.isatty():
        raise click.UsageError("- reads a picture from standard input, as in: inkread read - < photo.jpg")
    if model and not scheduler:
        Reader(data_dir).registry.get(model)  # An unknown name is one mistake, not one for each file.
    total = count_files(paths, [output])
    if total == 0:
        raise InvalidRequest(f"There are no pictures in {', '.join(paths)}.")
    job, tally = Job(options, data_dir), _Tally()
    batch = Batch(Inputs(paths), job, _read_with(job, jobs, scheduler), _say, tally.add)
    # Results that scroll past on the terminal are their own progress.
    is_quiet = not output and (total == 1 or sys.stdout.isatty())
    with writing_to(output or Path("the output")), nullcontext() if is_quiet else tally.shown(total):
        if output and (output.is_file() or not output.exists()):
            _update(output.resolve() if output.is_symlink() else output, format, batch)
        elif format == "xlsx":
            raise click.UsageError("--format xlsx needs an ordinary file as --output.")
        else:
            alone = format == "text" and not output and len(paths) == 1 and not Path(paths[0]).is_dir()
            with output.open("ab") if output else nullcontext(sys.stdout.buffer) as sink:
                _stream(sink, format, batch, alone)
    sys.exit(1 if tally.failed else 0)


class _Tally:
    def __init__(self) -> None:
        self.files = self.failed = 0
        self._show: Callable[[int, str], None] = lambda done, note: None

    def add(self, record: Record) -> None:
        self.files += record.page in (None, 1)
        self.failed += record.is_error
        notes = [record.page and f"page {record.page}", self.failed and f"{self.failed} failed"]
        self._show(self.files, ", ".join(note for note in notes if note))

    @contextmanager
    def shown(self, total: int) -> Iterator[None]:
        with progress_bar("Reading", total) as self._show:
            yield


def _format_for(output: Path | None) -> str:
    extension = output.suffix[1:].lower() if output else ""
    if extension in ("csv", "jsonl"):
        _say(f"{output} gets plain text. For {extension.upper()}, add --format {extension}.")
    return "xlsx" if extension == "xlsx" else "text"


def _read_with(job: Job, processes: int, scheduler: str | None) -> Read:
    if scheduler:
        return partial(read_on_cluster, job=job, scheduler=scheduler, say=_say)
    return partial(read_in_processes, job=job, processes=processes) if processes > 1 else partial(read_here, job=job)


def _update(output: Path, format: str, batch: Batch) -> None:
    with sole_writer(output):
        if format == "xlsx":
            write_workbook(output, batch)
        else:
            ResultsFile(output, format, batch).update()


def _stream(sink: BinaryIO, format: str, batch: Batch, alone: bool) -> None:
    results = batch.read(batch.inputs.tasks(batch.inputs.files()))
    first = list(islice(results, 1))
    if alone and "page" not in first[0]:
        _print_alone(first[0])
        return
    sink.write(header(format))
    for result in chain(first, results):
        record = as_record(result, format)
        sink.write(record.data)
        sink.flush()
        batch.count(record)


def _print_alone(result: Result) -> None:
    if "error" in result:
        raise click.ClickException(result["error"]["message"])
    click.echo(result["text"])
    if not result["certain"]:
        _say(f"Doubtful: the confidence is {result['confidence']:.0%}.")
