"""`inkread restore`."""

from pathlib import Path

import click

from inkread.cli._options import FOLDER, writing_to
from inkread.paths import data_folder


@click.command("restore")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--data-dir", type=FOLDER, help="The data folder to restore into.")
@click.option("--replace", is_flag=True, help="Set aside the data that are there now.")
def command(file: Path, data_dir: Path | None, replace: bool) -> None:
    """Put a backup's contents into the data folder.

    Stop the server first. FILE may also be a zip of an earlier release's data folder.
    """
    from inkread.jobs.backup.restore import restore

    folder = data_folder(data_dir)
    with writing_to(folder):
        aside = restore(file, folder, replace=replace)
    click.echo(f"Restored {file} into {folder}.")
    if aside:
        click.echo(f"What was there before is in {aside}. Delete that once you no longer need it.")
