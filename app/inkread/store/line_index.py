"""Where each record of a LineFile lies. It is kept in SQLite, so that processes share it and a restart keeps it."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

VERSION = 1
_SCHEMA = f"""
BEGIN;
CREATE TABLE places (start INTEGER PRIMARY KEY, id TEXT NOT NULL, time TEXT NOT NULL, summary TEXT NOT NULL);
CREATE INDEX ix_places_id ON places (id);
CREATE TABLE state (stamp TEXT NOT NULL, blank INTEGER NOT NULL);
INSERT INTO state VALUES ('', 0);
CREATE TABLE pending (file TEXT NOT NULL, start INTEGER NOT NULL, data BLOB NOT NULL);
PRAGMA user_version = {VERSION};
COMMIT;
"""


class Place(NamedTuple):
    start: int
    id: str
    time: str
    summary: object


class Patch(NamedTuple):
    file: str
    """Tells the file for which it is meant from any other."""
    start: int
    data: bytes


class LineIndex:
    """Its user holds the file's lock. One that is damaged or of another version starts again empty."""

    def __init__(self, path: Path | None) -> None:
        """Without a path it is kept in memory."""
        try:
            self._open(path)
        except sqlite3.DatabaseError:
            if path is None:
                raise
            path.unlink(missing_ok=True)
            self._open(path)

    def close(self) -> None:
        self._sql.close()

    def stamp(self) -> str:
        """That of the file when the index last agreed with it."""
        return str(self._sql.execute("SELECT stamp FROM state").fetchone()[0])

    def blank_bytes(self) -> int:
        return int(self._sql.execute("SELECT blank FROM state").fetchone()[0])

    def starts_of(self, record_id: str) -> list[int]:
        query = "SELECT start FROM places WHERE id = ? ORDER BY start"
        return [start for (start,) in self._sql.execute(query, [json.dumps(record_id)])]

    def places(self) -> list[tuple[int, str]]:
        """Each start and id, oldest first."""
        rows = self._sql.execute("SELECT start, id FROM places ORDER BY time, start")
        return [(start, json.loads(record_id)) for start, record_id in rows]

    def summaries(self) -> list[Any]:
        rows = self._sql.execute("SELECT summary FROM places ORDER BY time, start")
        return list(json.loads(f"[{','.join(summary for (summary,) in rows)}]"))

    def pending(self) -> Patch | None:
        row = self._sql.execute("SELECT file, start, data FROM pending").fetchone()
        return row and Patch(*row)

    def begin(self, patch: Patch) -> None:
        """Keep a patch until the next `change` or `fill`, so that it can be finished after a crash."""
        with self._transaction():
            self._sql.execute("INSERT INTO pending VALUES (?, ?, ?)", patch)

    def change(self, stamp: str, *, gone: int | None = None, new: Place | None = None, blanked: int = 0) -> None:
        with self._transaction():
            self._sql.execute("DELETE FROM places WHERE start = ?", [gone])
            self._add([new] if new else [], stamp, self.blank_bytes() + blanked)

    def fill(self, stamp: str, places: Iterable[Place], blank_bytes: int) -> None:
        with self._transaction():
            self._sql.execute("DELETE FROM places")
            self._add(places, stamp, blank_bytes)

    def _add(self, places: Iterable[Place], stamp: str, blank_bytes: int) -> None:
        # As JSON, because an edited file can hold what SQLite cannot bind, such as half a surrogate pair.
        rows = ((start, *map(json.dumps, rest)) for start, *rest in places)
        self._sql.executemany("INSERT INTO places VALUES (?, ?, ?, ?)", rows)
        self._sql.execute("UPDATE state SET stamp = ?, blank = ?", [stamp, blank_bytes])
        self._sql.execute("DELETE FROM pending")

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        with self._sql:
            self._sql.execute("BEGIN IMMEDIATE")
            yield

    def _open(self, path: Path | None) -> None:
        self._sql = sqlite3.connect(path or ":memory:", isolation_level=None)
        try:
            # What is deleted from the file must not live on here.
            self._sql.execute("PRAGMA secure_delete = ON")
            self._sql.execute("PRAGMA synchronous = EXTRA")
            (version,) = self._sql.execute("PRAGMA user_version").fetchone()
            if version == 0:
                self._sql.executescript(_SCHEMA)
            elif version != VERSION:
                raise sqlite3.DatabaseError(f"The index has version {version}.")
        except sqlite3.Error:
            self.close()
            raise
