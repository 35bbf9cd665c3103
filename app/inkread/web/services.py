"""What a route works with: the app's Reader, data folder, database and feedback store."""

import threading
from pathlib import Path
from typing import TYPE_CHECKING

from flask import current_app

from inkread.jobs.feedback import FeedbackStore, open_feedback
from inkread.reader import Reader

if TYPE_CHECKING:
    from inkread.store.database import Database


class Services:
    def __init__(self, data_dir: Path) -> None:
        self.data_dir = data_dir
        self.reader = Reader(data_dir)
        self._database: Database | None = None
        self._lock = threading.Lock()
        self.feedback = open_feedback(data_dir, lambda: self.database)

    @property
    def database(self) -> "Database":
        """Opened on first use, so that recognition goes on where nothing can be written."""
        from inkread.store.database import Database

        with self._lock:
            if self._database is None:
                self._database = Database(self.data_dir)
            return self._database


def services() -> Services:
    found: Services = current_app.extensions["inkread"]
    return found


def reader() -> Reader:
    return services().reader


def data_dir() -> Path:
    return services().data_dir


def database() -> "Database":
    return services().database


def feedback() -> FeedbackStore:
    return services().feedback
