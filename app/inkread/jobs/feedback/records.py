"""A feedback record, and what every place that keeps them offers."""

import base64
import dataclasses
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np

from inkread.errors import NotFound
from inkread.options import DEFAULT_MODE
from inkread.pictures.decode import data_url, shrink

VERSION = 1
MAX_SIDE_PX = 2048
# A larger picture is a photo, which takes ten times the room as a PNG.
_LOSSLESS_PIXELS = 1024 * 1024


@dataclass(frozen=True)
class Summary:
    """A mistake without its picture."""

    version: int
    id: str
    time: str
    """UTC, in ISO 8601."""
    model: str
    mode: str
    answer: str
    truth: str | None


@dataclass(frozen=True)
class Mistake(Summary):
    image: str
    """A data URL made from the pixels, so without metadata."""

    def to_dict(self, *, image: bool = True) -> dict[str, Any]:
        return {name: value for name, value in dataclasses.asdict(self).items() if image or name != "image"}

    @property
    def picture_type(self) -> str:
        return "jpeg" if self.image.startswith("data:image/jpeg") else "png"

    def picture_bytes(self) -> bytes:
        try:
            return base64.b64decode(self.image.partition(",")[2])
        except ValueError:
            return b""


@dataclass(frozen=True)
class Tally:
    yes: int = 0
    no: int = 0


class FeedbackStore(ABC):
    """Threads and processes can share one. A change is on disk when its method returns."""

    def add(
        self,
        pixels: np.ndarray,
        *,
        answer: str,
        model: str,
        mode: str = DEFAULT_MODE,
        truth: str | None = None,
        mistake_id: str | None = None,
    ) -> Mistake:
        pixels = shrink(pixels, MAX_SIDE_PX)
        image = data_url(pixels, "PNG" if pixels.shape[0] * pixels.shape[1] <= _LOSSLESS_PIXELS else "JPEG")
        time = datetime.now(UTC).isoformat(timespec="milliseconds")
        mistake = Mistake(VERSION, mistake_id or uuid.uuid4().hex, time, model, mode, answer, truth, image)
        self._append(mistake)
        return mistake

    @abstractmethod
    def summaries(self) -> list[Summary]:
        """Oldest first. No picture is read."""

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


def no_such_mistake() -> NotFound:
    return NotFound("There is no such feedback record.")
