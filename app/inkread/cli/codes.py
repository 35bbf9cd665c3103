"""inkread codes"""

from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import BinaryIO

import click

from inkread.cli._progress import progress_bar
from inkread.errors import EmptyImage, InvalidImage, InvalidRequest, TooLarge
from inkread.jobs.codes import add_picture, as_digits, export_zip
from inkread.pictures.decode import read_file
from inkread.pictures.folders import PICTURE_SUFFIXES, list_files
from inkread.reader import Reader
from inkread.store.codes import find_codes
from inkread.store.database import Database

_MOST_FOUND = 10_000
_data_dir = click.option("--data-dir", type=click.Path(file_okay=False, path_type=Path), help="The data folder.")


@click.group()
def command() -> None:
    """Keep a library of your own code pictures."""


@command.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@_data_dir
def add(paths: tuple[Path, ...], data_dir: Path | None) -> None:
    """Read and store pictures, and those in folders. One bad file does not stop the rest."""
    files = list(map(Path, list_files(map(str, paths), PICTURE_SUFFIXES)))
    if not files:
        raise InvalidRequest(f"There are no pictures in {', '.join(map(str, paths))}.")
    reader, tally = Reader(data_dir), Counter[str]()
    with closing(Database(data_dir)) as database, progress_bar("Adding", len(files)) as show:
        for done, file in enumerate(files, 1):
            try:
                code, is_new = add_picture(database, reader, read_file(file), file.name)
                tally.update(["known"] if not is_new else ["added"] if code.number else ["added", "doubtful"])
            except (EmptyImage, InvalidImage, InvalidRequest, TooLarge) as error:
                tally["failed"] += 1
                click.echo(f"{click.format_filename(file)}: {error}", err=True)
            show(done, "")
    click.echo(
        f"{tally['added']} added ({tally['doubtful']} to check in the Codes tab), "
        f"{tally['known']} already there, {tally['failed']} failed."
    )
    if tally["failed"]:
        raise SystemExit(1)


@command.command()
@click.argument("number")
@_data_dir
def find(number: str, data_dir: Path | None) -> None:
    """Print the id and file name of each picture of NUMBER. The exit status is 1 if there is none."""
    with closing(Database(data_dir)) as database, database.reading() as connection:
        rows = find_codes(connection, as_digits(number, "NUMBER"), False, None, _MOST_FOUND)
    for row in rows:
        click.echo(f"{row.id}\t{row.name}")
    if not rows:
        raise SystemExit(1)


@command.command()
@click.option("--output", type=click.File("wb", atomic=True), required=True, help="The ZIP file to write.")
@_data_dir
def export(output: BinaryIO, data_dir: Path | None) -> None:
    """Write every picture, named by its number, and a table of them."""
    with closing(Database(data_dir)) as database:
        output.writelines(export_zip(database))
