"""The user's digit or line model in the data folder, and the ones that it replaced.

Each is a whole ONNX file with its card, so it needs nothing from the release that made it.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from inkread.errors import BadModel, Conflict, StorageUnavailable
from inkread.handwriting.glyph.personal import PERSONAL
from inkread.networks.registry import Network, load_network, read_card
from inkread.paths import shipped
from inkread.store.models import install, uninstall

_MOST_KEPT = 10


class Versions:
    def __init__(self, data_dir: Path, name: str = "digit") -> None:
        self.folder = data_dir / "learning"
        self._own, self._shipped = data_dir / "models" / f"{name}.onnx", shipped("models") / f"{name}.onnx"
        self._earlier = self.folder / ("history" if name == "digit" else f"{name}-history")

    def served(self) -> Network:
        return load_network(self._own if self._own.exists() else self._shipped)

    def base(self) -> Network:
        """What learning starts from: a digit model that the user trained themselves, or else the shipped one."""
        for path in [self._own, *reversed(self._history())]:
            if path.exists() and not _is_personal(path):
                return load_network(path)
        return load_network(self._shipped)

    def stamp(self) -> int | None:
        """Changes whenever the user's model does."""
        return self._own.stat().st_mtime_ns if self._own.exists() else None

    def can_roll_back(self) -> bool:
        return self._own.exists() and _is_personal(self._own)

    @contextmanager
    def changing(self, wait_s: float = 0.5) -> Iterator[None]:
        """Hold this around `adopt` and `roll_back`. One holder at a time, across processes."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with FileLock(self.folder / "lock", timeout=wait_s, thread_local=False):
                yield
        except Timeout as error:
            raise Conflict("Learning is under way. Wait until it has finished.") from error
        except OSError as error:
            raise StorageUnavailable(f"Cannot write to {self.folder.parent}: {error.strerror}.") from error

    def adopt(self, weights: bytes, card: dict[str, Any]) -> None:
        history = self._history()
        if self._own.exists():
            replaced, number = load_network(self._own), int(history[-1].stem) + 1 if history else 1
            install(self._earlier / f"{number:06}.onnx", replaced.weights, replaced.card)
        install(self._own, weights, card)
        for path in filter(_is_personal, history[: 1 - _MOST_KEPT]):
            uninstall(path)

    def roll_back(self) -> Network:
        """Undo the last adoption, and return the model that is served again."""
        if not self.can_roll_back():
            raise Conflict("There is nothing to roll back: no model has been learned from feedback.")
        for path in reversed(self._history()):
            try:
                earlier = load_network(path)
            except BadModel as error:
                logging.getLogger(__name__).warning("%s Going further back.", error)
                continue
            install(self._own, earlier.weights, earlier.card)
            uninstall(path)
            break
        else:
            uninstall(self._own)
        return self.served()

    def _history(self) -> list[Path]:
        return sorted(self._earlier.glob(f"{'[0-9]' * 6}.onnx"))


def _is_personal(path: Path) -> bool:
    """By its card alone, so that a model whose weights are damaged can still be rolled back."""
    try:
        return PERSONAL in read_card(path)
    except BadModel:
        return False
