"""What the commands that train and export have in common."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from inkread.errors import StorageUnavailable
from inkread.paths import sets_folder

FOLDER = click.Path(file_okay=False, path_type=Path)

data_dir_option = click.option("--data-dir", type=FOLDER, help="Where feedback and your own models are kept.")


def data_sets_option(help: str) -> Callable[[Any], Any]:
    return click.option("--data", type=FOLDER, default=sets_folder, help=f"{help}  [default: {sets_folder()}]")


@contextmanager
def writing_to(place: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise StorageUnavailable(f"Cannot write to {place}: {error.strerror or error}.") from error
