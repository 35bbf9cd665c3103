"""inkread evaluate"""

from pathlib import Path

import click

from inkread.cli._progress import progress_bar
from inkread.errors import needs_extra
from inkread.paths import sets_folder

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("data", type=_FOLDER, default=lambda: sets_folder() / "mnist")
@click.option("--mode", type=click.Choice(["digit", "number", "text"]), default="digit", show_default=True)
@click.option("--model", help="A model by name, in place of the mode's own.")
@click.option("--split", type=click.Choice(["test", "train"]), default="test", show_default=True)
@click.option("--limit", type=click.IntRange(1), help="Read only a sample of this size.")
@click.option("--output", type=_FOLDER, default="runs/evaluation", show_default=True, help="Folder for the drawings.")
def command(data: Path, mode: str, model: str | None, split: str, limit: int | None, output: Path) -> None:
    """Print the accuracy per character on DATA, and draw the confusion matrix and the worst misses.

    DATA holds IDX files, a data.npz or a folder per class.
    """
    with needs_extra("train"):
        from inkread_training.data import load_glyphs
        from inkread_training.evaluate import evaluate, rows_to_read

    glyphs = load_glyphs(data, split)
    rows = rows_to_read(glyphs, mode, limit)
    with progress_bar("Evaluating", len(rows)) as show:
        result = evaluate(glyphs, rows, mode, model, lambda done: show(done, ""))
    counts = result.per_class()
    counts["all"] = sum(right for right, _ in counts.values()), len(rows)
    for label, (right, total) in counts.items():
        click.echo(f"{label:>3}  {right:>6} of {total:<6} {right / total:7.2%}")
    output.mkdir(parents=True, exist_ok=True)
    result.draw_confusion(output / "confusion.png")
    result.draw_misses(output / "misses.png")
    click.echo(f"Drew {output / 'confusion.png'} and {output / 'misses.png'}.")
