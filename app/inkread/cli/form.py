"""inkread form"""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from functools import partial
from itertools import chain
from pathlib import Path

import click

from inkread.cli._batch import FORMATS, Tally, batch_options, count_pictures, read_with, say
from inkread.cli._options import writing_to
from inkread.jobs.batch.inputs import Inputs
from inkread.jobs.batch.output import Batch, ResultsFile, sole_writer
from inkread.jobs.batch.results import Record, as_record
from inkread.jobs.batch.run import Result
from inkread.jobs.forms.batch import Copies, FormJob, write_table
from inkread.jobs.forms.form import form_reader
from inkread.jobs.forms.table import headings, row_of, workbook
from inkread.jobs.forms.template import Template, load_template
from inkread.options import DEFAULT_THRESHOLD, Options
from inkread.spreadsheet import csv_file, csv_row


@click.command()
@click.argument("template_file", metavar="TEMPLATE", type=click.Path(dir_okay=False, path_type=Path))
@click.argument("paths", nargs=-1, required=True)
@click.option("--format", type=click.Choice(FORMATS), help="Default: text, or what the name of --output ends in.")
@click.option("--threshold", type=float, default=DEFAULT_THRESHOLD, show_default=True, help="Certain from here up.")
@batch_options
def command(
    template_file: Path,
    paths: tuple[str, ...],
    format: str | None,
    threshold: float,
    jobs: int,
    scheduler: str | None,
    output: Path | None,
    data_dir: Path | None,
) -> None:
    """Read a pile of copies of one form into one table.

    TEMPLATE names the fields; the Forms tab makes one. A page that is set aside does not stop the rest; the exit status
    is then 1.
    """
    ending = output.suffix[1:].lower() if output else ""
    format = format or (ending if ending in FORMATS else "text")
    is_file = output and (output.is_file() or not output.exists())
    if format == "xlsx" and not is_file:
        raise click.UsageError("--format xlsx needs an ordinary file as --output.")
    template = load_template(template_file)
    job, tally = FormJob(Options(threshold=threshold), data_dir, template=template), Tally()
    total = count_pictures(paths, [output, template_file])
    form_reader(template)  # A picture without print is one mistake, not one for each page.
    copies = Copies(read_with(job, jobs, scheduler))

    def count(record: Record) -> None:
        copies.note(record)
        tally.add(record)

    batch = Batch(Inputs(paths), job, copies.read, say, count)
    is_quiet = not output and (total == 1 or sys.stdout.isatty())
    with writing_to(output or Path("the output")), nullcontext() if is_quiet else tally.shown(total):
        if output and is_file:
            _update(output.resolve() if output.is_symlink() else output, format, batch, template)
        else:
            with output.open("ab") if output else nullcontext(sys.stdout.buffer) as sink:
                for line in _lines(template, format, _counted(batch)):
                    sink.write(line)
                    sink.flush()
    sys.exit(1 if tally.failed else 0)


def _update(output: Path, format: str, batch: Batch, template: Template) -> None:
    with sole_writer(output):
        if format == "jsonl":
            ResultsFile(output, format, batch).update()
        else:
            write_table(output, batch, partial(_whole_file, template, format))


def _whole_file(template: Template, format: str, results: Iterable[Result]) -> bytes:
    if format == "xlsx":
        return workbook(template, results)
    if format == "csv":
        return csv_file(chain([headings(template)], (row_of(template, result) for result in results)))
    return b"".join(_lines(template, format, results))


def _counted(batch: Batch) -> Iterator[Result]:
    for result in batch.read(batch.inputs.tasks(batch.inputs.files())):
        batch.count(as_record(result, "jsonl"))
        yield result


def _lines(template: Template, format: str, results: Iterable[Result]) -> Iterator[bytes]:
    if format == "csv":
        yield csv_row(headings(template)).encode()
    for result in results:
        if format == "jsonl":
            line = json.dumps({key: value for key, value in result.items() if key != "fingerprint"}) + "\n"
        else:
            line = csv_row(row_of(template, result)) if format == "csv" else _as_text(result)
        yield line.encode(errors="surrogateescape")


def _as_text(result: Result) -> str:
    parts = [result["file"], *[f"page {result.get('page')}"] * ("page" in result)]
    if "error" in result:
        parts.append(f"error: {result['error']['message']}")
    else:
        fields = result["fields"].items()
        parts += [f"{name}={value['text']}{'' if value['certain'] else ' (doubtful)'}" for name, value in fields]
        parts += [f"does not hold: {rule}" for rule in result["broken_rules"]]
    return "\t".join(part if part.isprintable() else repr(part) for part in parts) + "\n"
