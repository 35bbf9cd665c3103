"""inkread feedback"""

import codecs
import json
from collections.abc import Iterator
from pathlib import Path

import click

from inkread.cli._options import FOLDER, data_dir_option, writing_to
from inkread.jobs.feedback import FeedbackStore, open_feedback
from inkread.jobs.feedback.export import as_csv, as_jsonl, write_folder
from inkread.jobs.feedback.files import MISTAKES_FILE
from inkread.paths import data_folder
from inkread.store.files import replacing


@click.command()
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "jsonl", "csv"]),
    default="text",
    show_default=True,
    help="jsonl holds the pictures too.",
)
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="Write the list to this file.")
@click.option("--export", "folder", type=FOLDER, help="Write the pictures and a feedback.csv into this folder.")
@data_dir_option
def command(form: str, output: Path | None, folder: Path | None, data_dir: Path | None) -> None:
    """List or export the saved mistakes, with each model's Yes rate."""
    if output and output.resolve() == (data_folder(data_dir) / MISTAKES_FILE).resolve():
        raise click.UsageError(f"{output} is the saved feedback itself. Choose another --output.")
    store = open_feedback(data_dir)
    if folder:
        with writing_to(folder):
            click.echo(f"Wrote {write_folder(store.mistakes(), folder)} pictures and feedback.csv to {folder}.")
        if not output:
            return
    lines = (
        as_jsonl(store.mistakes())
        if form == "jsonl"
        else as_csv(store.summaries())
        if form == "csv"
        else _as_text(store)
    )
    if output is None:
        for line in lines:
            click.echo(line, nl=False)
        return
    with writing_to(output), replacing(output) as file:
        file.writelines(codecs.iterencode(lines, "utf-8-sig" if form == "csv" else "utf-8"))


def _as_text(store: FeedbackStore) -> Iterator[str]:
    count = 0
    for mistake in store.summaries():
        count += 1
        truth = "not labelled" if mistake.truth is None else f"truth {json.dumps(mistake.truth)}"
        source = f"{mistake.id}  {mistake.time[:16]}  {_printable(mistake.model)}  {mistake.mode}"
        yield f"{source}  answer {json.dumps(mistake.answer)}  {truth}\n"
    yield f"{count} saved.\n" if count else "No mistakes are saved.\n"
    for model, tally in sorted(store.tallies().items()):
        total = tally.yes + tally.no
        yield f"{_printable(model)}: {tally.yes} Yes of {total} ({tally.yes / max(1, total):.0%})\n"


def _printable(text: str) -> str:
    """Visitors write these, and a control character must not reach the terminal."""
    return json.dumps(text)[1:-1]
