"""inkread evaluate"""

import random
from pathlib import Path

import click

from inkread.cli._options import FOLDER
from inkread.cli._progress import progress_bar
from inkread.errors import InvalidRequest, needs_extra
from inkread.options import DEFAULT_MODE, MODES
from inkread.paths import sets_folder


@click.command()
@click.argument("data", type=FOLDER, default=lambda: sets_folder() / "mnist")
@click.option("--mode", type=click.Choice(MODES), help="[default: number, or digit for isolated characters]")
@click.option("--model", help="A model by name, in place of the mode's own.")
@click.option("--split", type=click.Choice(["test", "train"]), default="test", show_default=True)
@click.option("--limit", type=click.IntRange(1), help="Read only a sample of this size.")
@click.option("--ignore", default="", metavar="CHARACTERS", help="Do not score these, where the labels leave them out.")
@click.option("--output", type=FOLDER, default="runs/evaluation", show_default=True, help="Folder for the drawings.")
def command(
    data: Path, mode: str | None, model: str | None, split: str, limit: int | None, ignore: str, output: Path
) -> None:
    """Measure the accuracy on labelled pictures.

    DATA holds pictures and a labels.tsv with the columns file and text, or a lines.npz: each miss is listed. Or it
    holds isolated characters, as IDX files, a data.npz or a folder per class: the confusion matrix and the worst
    misses are drawn.
    """
    from inkread.jobs.scoring import holds_labelled

    if holds_labelled(data):
        _whole_pictures(data, mode or DEFAULT_MODE, model, split, limit, ignore)
    else:
        _characters(data, mode or "digit", model, split, limit, output)


def _whole_pictures(data: Path, mode: str, model: str | None, split: str, limit: int | None, ignore: str) -> None:
    from inkread.jobs.scoring import load_labelled, read_labelled, summary
    from inkread.reader import Reader

    cases, reader, outcomes = load_labelled(data, split), Reader(), []
    if limit and limit < len(cases):
        cases = random.Random(0).sample(cases, limit)
    with progress_bar("Evaluating", len(cases)) as show:
        for case in cases:
            outcomes.append(read_labelled(reader, case, mode, model, ignore))
            show(len(outcomes), "")
    for outcome in outcomes:
        if outcome.error or outcome.text != outcome.truth:
            got = outcome.error or f"got {outcome.text!r}" + " as certain" * outcome.certain
            click.echo(f"{outcome.name}\twanted {outcome.truth!r}\t{got}")
    click.echo(summary(outcomes))


def _characters(data: Path, mode: str, model: str | None, split: str, limit: int | None, output: Path) -> None:
    if mode not in ("auto", "digit", "number", "text"):
        raise InvalidRequest(
            f"{data} has no labels.tsv. Isolated characters need the mode auto, digit, number or text."
        )
    with needs_extra("train"):
        from inkread_training.data import load_glyphs
        from inkread_training.evaluate import evaluate, rows_to_read
    from inkread.jobs.scoring import summary

    glyphs = load_glyphs(data, split)
    rows = rows_to_read(glyphs, mode, limit)
    with progress_bar("Evaluating", len(rows)) as show:
        result = evaluate(glyphs, rows, mode, model, lambda done: show(done, ""))
    counts = result.per_class()
    counts["all"] = sum(right for right, _ in counts.values()), len(rows)
    for label, (right, total) in counts.items():
        click.echo(f"{label:>3}  {right:>6} of {total:<6} {right / total:7.2%}")
    click.echo(summary(result.outcomes()))
    output.mkdir(parents=True, exist_ok=True)
    result.draw_confusion(output / "confusion.png")
    result.draw_misses(output / "misses.png")
    click.echo(f"Drew {output / 'confusion.png'} and {output / 'misses.png'}.")
