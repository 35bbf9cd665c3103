"""What users say of our answers: each mistake with its picture, and a count of Yes and No for each model."""

import dataclasses
import functools
import os
import uuid
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import numpy as np

from inkread.errors import NotFound
from inkread.options import DEFAULT_MODE
from inkread.paths import data_folder
from inkread.pictures.decode import data_url, shrink

if TYPE_CHECKING:
    from inkread.store.database import Database

VERSION = 1
MAX_SIDE_PX = 2048
# A larger picture is a photo, which takes ten times the room as a PNG.
_LOSSLESS_PIXELS = 1024 * 1024


@dataclass(frozen=True)
class Mistake:
    version: int
    id: str
    time: str
    """UTC, in ISO 8601."""
    model: str
    mode: str
    answer: str
    truth: str | None
    image: str
    """A data URL made from the pixels, so without metadata."""

    def to_dict(self, *, image: bool = True) -> dict[str, Any]:
        return {name: value for name, value in dataclasses.asdict(self).items() if image or name != "image"}


@dataclass(frozen=True)
class Tally:
    yes: int = 0
    no: int = 0


class FeedbackStore(ABC):
    """Threads and processes can share one. A change is on disk when its method returns."""

    def add(
        self, pixels: np.ndarray, *, answer: str, model: str, mode: str = DEFAULT_MODE, truth: str | None = None
    ) -> Mistake:
        pixels = shrink(pixels, MAX_SIDE_PX)
        image = data_url(pixels, "PNG" if pixels.shape[0] * pixels.shape[1] <= _LOSSLESS_PIXELS else "JPEG")
        time = datetime.now(UTC).isoformat(timespec="milliseconds")
        mistake = Mistake(VERSION, uuid.uuid4().hex, time, model, mode, answer, truth, image)
        self._append(mistake)
        return mistake

    @abstractmethod
    def mistakes(self) -> Iterator[Mistake]:
        """Oldest first, and never all in memory."""

    @abstractmethod
    def get(self, mistake_id: str) -> Mistake: ...

    @abstractmethod
    def set_truth(self, mistake_id: str, truth: str | None) -> Mistake: ...

    @abstractmethod
    def delete(self, mistake_id: str) -> None: ...

    @abstractmethod
    def count(self, model: str, *, correct: bool) -> None:
        """Count a Yes or a No. Counts outlive the mistakes, so deleting those does not flatter a model."""

    @abstractmethod
    def tallies(self) -> dict[str, Tally]: ...

    @abstractmethod
    def size(self) -> int:
        """Bytes that the mistakes take."""

    @abstractmethod
    def _append(self, mistake: Mistake) -> None: ...


def open_feedback(
    data_dir: str | os.PathLike[str] | None = None, database: "Callable[[], Database] | None" = None
) -> FeedbackStore:
    """Files in the data folder or, with INKREAD_DATABASE_URL, the database that replicas share.

    `database` gives the caller's own, and is called only when one is needed.
    """
    if os.environ.get("INKREAD_DATABASE_URL"):
        from inkread.jobs.feedback_rows import FeedbackRows
        from inkread.store.database import Database

        return FeedbackRows(database or functools.cache(lambda: Database(data_dir)))
    from inkread.jobs.feedback_files import FeedbackFiles

    return FeedbackFiles(data_folder(data_dir))


def no_such_mistake() -> NotFound:
    return NotFound("There is no such feedback record.")
