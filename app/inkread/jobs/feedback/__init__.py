"""What users say of our answers: each mistake with its picture, and a count of Yes and No for each model."""

import functools
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from inkread.jobs.feedback.files import FeedbackFiles
from inkread.jobs.feedback.records import MAX_SIDE_PX, FeedbackStore, Mistake, Summary, Tally
from inkread.paths import data_folder

if TYPE_CHECKING:
    from inkread.store.database import Database

__all__ = ["MAX_SIDE_PX", "FeedbackStore", "Mistake", "Summary", "Tally", "open_feedback"]


def open_feedback(
    data_dir: str | os.PathLike[str] | None = None, database: "Callable[[], Database] | None" = None
) -> FeedbackStore:
    """Files in the data folder or, with INKREAD_DATABASE_URL, the database that replicas share.

    `database` gives the caller's own, and is called only when one is needed.
    """
    if not os.environ.get("INKREAD_DATABASE_URL"):
        return FeedbackFiles(data_folder(data_dir))
    # SQLAlchemy is slow to import, and the files do without it.
    from inkread.jobs.feedback.rows import FeedbackRows
    from inkread.store.database import Database

    return FeedbackRows(database or functools.cache(lambda: Database(data_dir)))
