"""inkread read"""

import sys
from contextlib import nullcontext
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import click

from inkread.cli._batch import FORMATS, Tally, batch_options, count_pictures, read_with, say
from inkread.cli._options import writing_to
from inkread.formats import parse_values
from inkread.jobs.batch.inputs import Inputs
from inkread.jobs.batch.output import Batch, ResultsFile, sole_writer
from inkread.jobs.batch.results import as_record, header
from inkread.jobs.batch.run import Job, Result
from inkread.jobs.batch.workbook import write_workbook
from inkread.options import DEFAULT_MODE, DEFAULT_THRESHOLD, MODES, Options, parse_grid, parse_region
from inkread.reader import Reader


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
@batch_options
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
    if model and not scheduler:
        Reader(data_dir).registry.get(model)  # An unknown name is one mistake, not one for each file.
    total = count_pictures(paths, [output])
    job, tally = Job(options, data_dir), Tally()
    batch = Batch(Inputs(paths), job, read_with(job, jobs, scheduler), say, tally.add)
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


def _format_for(output: Path | None) -> str:
    extension = output.suffix[1:].lower() if output else ""
    if extension in ("csv", "jsonl"):
        say(f"{output} gets plain text. For {extension.upper()}, add --format {extension}.")
    return "xlsx" if extension == "xlsx" else "text"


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
        say(f"Doubtful: the confidence is {result['confidence']:.0%}.")
