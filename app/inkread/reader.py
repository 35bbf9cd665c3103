"""The way in: any picture to a Reading."""

import os
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from inkread.errors import EmptyImage
from inkread.formats import parse_values
from inkread.networks.registry import Registry
from inkread.options import DEFAULT_MODE, DEFAULT_THRESHOLD, Options, parse_grid, parse_region
from inkread.paths import data_folder, shipped
from inkread.pictures.decode import ImageSource, decode, read_file
from inkread.pictures.pages import each_page
from inkread.reading import Reading

Engine = Callable[[ImageSource, Registry, Options], Reading]

# The module whose `read` serves a mode. Each is imported on first use, which keeps start-up short.
_ENGINES = {"sign": "scenes.signs", "plate": "scenes.plates", "code": "scenes.codes"}


class Reader:
    """Reads pictures. Make one and keep it: it loads each model once, and threads can share it."""

    def __init__(self, data_dir: str | os.PathLike[str] | None = None, *, threads: int = 1) -> None:
        """Models in `data_dir`/models stand beside the shipped ones, and replace those of the same name."""
        self.registry = Registry(data_folder(data_dir) / "models", shipped("models"), threads=threads)

    def read(
        self,
        source: ImageSource,
        mode: str = DEFAULT_MODE,
        *,
        model: str | None = None,
        threshold: float = DEFAULT_THRESHOLD,
        grid: str | Sequence[int] | None = None,
        region: str | Sequence[int] | None = None,
        stages: bool = False,
        digits_only: bool = False,
        pattern: str | None = None,
        values: str | Sequence[str | int] | None = None,
    ) -> Reading:
        """Read a path, a file's bytes, a Pillow image or an array. Raises an InkreadError that names the cause."""
        options = Options(
            mode,
            model or None,
            threshold,
            parse_grid(grid),
            parse_region(region),
            stages,
            digits_only,
            pattern or None,
            parse_values(values),
        )
        if isinstance(source, str | os.PathLike):
            source = read_file(Path(source))
        engine: Engine = import_module(f"inkread.{self._engine_for(options)}").read
        return engine(source, self.registry, options)

    def read_pages(self, source: ImageSource, mode: str = DEFAULT_MODE, **options: Any) -> Iterator[Reading]:
        """Read each page of a PDF or TIFF in turn, with the options of `read`. Any other picture is one page.

        A blank page gives a Reading without text, so the nth Reading is always that of the nth page.
        """
        for page in each_page(source):
            try:
                yield self.read(page, mode, **options)
            except EmptyImage:
                yield Reading((), 0.0, False, mode, "", *decode(page).size)

    def _engine_for(self, options: Options) -> str:
        if options.mode in _ENGINES:
            return _ENGINES[options.mode]
        is_classic = options.model and self.registry.get(options.model).kind == "classic"
        return "classic.read" if is_classic else "handwriting.read"
