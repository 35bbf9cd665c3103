"""What the commands that take files and folders say about them."""

from collections.abc import Iterable
from pathlib import Path

import click

from inkread.pictures.folders import survey


def count_files(paths: Iterable[str], own: Iterable[Path | None]) -> int:
    """How many files will be taken. Says on stderr how many will not."""
    found = survey(paths, own)
    if found.example:
        name = click.format_filename(found.example)
        what = "1 file that is" if found.passed_over == 1 else f"{found.passed_over} files that are"
        which = f": {name}" if found.passed_over == 1 else f", such as {name}"
        click.echo(f"Passed over {what} not named like a picture or a PDF{which}", err=True)
    return found.taken
