"""inkread train"""

import json
import sys
from dataclasses import replace
from pathlib import Path

import click

from inkread.cli._options import FOLDER, data_dir_option, data_sets_option
from inkread.cli._progress import progress_bar
from inkread.errors import needs_extra
from inkread.paths import data_folder


@click.command()
@click.argument("recipe_name", metavar="[RECIPE]", default="digit")
@data_sets_option("A folder of the recipe's sets, or one set: IDX files or a folder per class.")
@click.option(
    "--run", type=FOLDER, help="Folder for the checkpoint; a run found there is resumed.  [default: runs/RECIPE]"
)
@click.option("--steps", type=click.IntRange(1), help="Train for this many steps, not the recipe's.")
@click.option("--seed", type=click.IntRange(0, 2**31), help="Use this seed, not the recipe's.")
@click.option("--start-from", type=click.Path(path_type=Path), help="Begin with this run's or .onnx model's weights.")
@click.option("--minutes", type=click.FloatRange(0, min_open=True), help="Save and stop after this long.")
@click.option("--threads", type=click.IntRange(1), default=1, show_default=True, help="Threads for PyTorch.")
@click.option("--workers", type=click.IntRange(0), default=0, help="Extra processes that make batches (Linux).")
@click.option("--feedback", is_flag=True, help="Fine-tune the digit model on your corrections. Needs no PyTorch.")
@click.option("--lines", type=FOLDER, help="Adapt the line model to the pictures of this folder, with a labels.tsv.")
@click.option("--rollback", is_flag=True, help="Go back to the model from before the last --feedback or --lines.")
@data_dir_option
def command(
    recipe_name: str,
    data: Path,
    run: Path | None,
    steps: int | None,
    seed: int | None,
    start_from: Path | None,
    minutes: float | None,
    threads: int,
    workers: int,
    feedback: bool,
    lines: Path | None,
    rollback: bool,
    data_dir: Path | None,
) -> None:
    """Train a network from a recipe: a shipped one by name (default: digit), or a .toml file."""
    if feedback and rollback:
        raise click.UsageError("Choose --feedback or --rollback, not both.")
    names_a_run = recipe_name != "digit" or run or start_from or minutes or seed is not None
    if lines and not rollback:
        if feedback or names_a_run:
            raise click.UsageError("--lines works on the shipped line model, without --feedback, a recipe or a run.")
        _learn_lines(lines, data_folder(data_dir), steps, threads)
        return
    if feedback or rollback:
        if names_a_run or steps:
            raise click.UsageError("--feedback and --rollback work on the served digit model, without a recipe or run.")
        if rollback:
            _roll_back(data_folder(data_dir), ("line",) if lines else ("digit", "line"))
        else:
            _learn(data_folder(data_dir))
        return
    if workers and sys.platform != "linux":
        raise click.UsageError("--workers needs Linux. Leave it out, and the batches are made in this process.")
    with needs_extra("train"):
        from inkread_training.recipe import load_recipe
        from inkread_training.train import train, use_threads

        recipe = load_recipe(recipe_name)
        recipe = replace(recipe, steps=steps or recipe.steps, seed=recipe.seed if seed is None else seed)
        run = run or Path("runs") / recipe.name
        use_threads(threads)
        with progress_bar(f"Training {recipe.name}", recipe.steps, log=True) as show:
            card = train(
                recipe,
                data,
                run,
                start_from=start_from,
                workers=workers,
                minutes=minutes,
                progress=lambda done, loss: show(done, f"loss {loss:.4f}"),
            )
    click.echo(json.dumps(card["figures"], indent=1))
    click.echo(f"Saved in {run}. To serve it: inkread export --run {run} --output DIR")


def _learn(data_dir: Path) -> None:
    from inkread.jobs.feedback import open_feedback
    from inkread.jobs.learning.lesson import learn_from_feedback
    from inkread.jobs.learning.status import forget
    from inkread.jobs.learning.versions import Versions

    versions = Versions(data_dir)
    with versions.changing(), progress_bar("Learning", 100) as show:
        forget(versions)
        outcome = learn_from_feedback(open_feedback(data_dir), versions, lambda done, step: show(int(100 * done), step))
    for title, check in (("Your digits, held out", outcome.corrections), ("General check", outcome.general)):
        before, after = check.before, check.after
        click.echo(
            f"{title}: {before.right} of {before.total} right before, {after.right} after; "
            f"confidence in the truth {before.confidence:.1%} before, {after.confidence:.1%} after."
        )
    if outcome.unusable:
        click.echo(f"Left out: {outcome.unusable} whose picture does not split into its label's characters.")
    click.echo(outcome.verdict + " To undo: inkread train --rollback" * outcome.adopted)


def _learn_lines(folder: Path, data_dir: Path, steps: int | None, threads: int) -> None:
    with needs_extra("train"):
        from inkread_training.own_lines import adapt
        from inkread_training.train import use_threads

        use_threads(threads)
        with progress_bar("Learning", 100) as show:
            outcome = adapt(folder, data_dir, steps, lambda done: show(int(100 * done), ""))
    for reason in outcome.unused:
        click.echo(f"Left out {reason}", err=True)
    for title, check in (("Your pictures, held out", outcome.own), ("Ordinary writing", outcome.ordinary)):
        click.echo(f"{title}: {check.before} of {check.total} right before, {check.after} after.")
    click.echo(outcome.verdict + " To undo: inkread train --rollback" * outcome.adopted)


def _roll_back(data_dir: Path, names: tuple[str, ...]) -> None:
    """Of these models, the one that was learned last."""
    from inkread.jobs.learning.status import forget
    from inkread.jobs.learning.versions import Versions

    learned = [name for name in names if Versions(data_dir, name).can_roll_back()]
    name = max(learned, key=lambda name: Versions(data_dir, name).stamp() or 0, default=names[0])
    versions = Versions(data_dir, name)
    with versions.changing():
        click.echo(f"Rolled back. The {name} model is now {versions.roll_back().label}.")
        if name == "digit":
            forget(versions)
