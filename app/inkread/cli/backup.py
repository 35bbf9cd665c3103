"""`inkread backup`."""

from pathlib import Path

import click

from inkread.cli._options import FOLDER, writing_to
from inkread.errors import Conflict, InvalidRequest
from inkread.paths import data_folder


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--data-dir", type=FOLDER, help="The data folder to back up.")
def command(file: Path, data_dir: Path | None) -> None:
    """Save all records, feedback and learned models in one zip.

    The server may go on running. An earlier backup of the same name is replaced.
    """
    from inkread.jobs.backup.make import is_backup, write_backup
    from inkread.store.files import replacing

    folder = data_folder(data_dir)
    with writing_to(file):
        if file.exists() and (not file.is_file() or (file.stat().st_size and not is_backup(file))):
            raise Conflict(f"{file} exists, and is no backup of inkread. Choose another name.")
        with replacing(file) as target:
            if not write_backup(folder, target, file.parent, without=[file]):
                raise InvalidRequest(f"There is nothing to back up in {folder}. Is --data-dir right?")
    click.echo(f"Saved {folder} in {file} ({file.stat().st_size / 1e6:,.1f} MB).")
