"""Feedback as rows in the database, where every replica sees it."""

from collections.abc import Callable, Iterator

from inkread.jobs.feedback.records import VERSION, FeedbackStore, Mistake, Summary, Tally, no_such_mistake
from inkread.store import feedback as table
from inkread.store.database import Database, Row

# Each row holds a picture.
_ROWS_AT_ONCE = 32


class FeedbackRows(FeedbackStore):
    def __init__(self, database: Callable[[], Database]) -> None:
        self._database = database

    def summaries(self) -> list[Summary]:
        with self._database().reading() as connection:
            return [Summary(*row) for row in table.summaries(connection, VERSION)]

    def mistakes(self) -> Iterator[Mistake]:
        after = 0
        while True:
            with self._database().reading() as connection:
                rows = table.mistakes_after(connection, VERSION, after, _ROWS_AT_ONCE)
            if not rows:
                return
            yield from (Mistake(*row[1:]) for row in rows)
            after = rows[-1].number

    def get(self, mistake_id: str) -> Mistake:
        with self._database().reading() as connection:
            return _found(table.get_mistake(connection, VERSION, mistake_id))

    def set_truth(self, mistake_id: str, truth: str | None) -> Mistake:
        with self._database().writing() as connection:
            return _found(table.set_truth(connection, VERSION, mistake_id, truth))

    def delete(self, mistake_id: str) -> None:
        with self._database().writing() as connection:
            if not table.delete_mistake(connection, VERSION, mistake_id):
                raise no_such_mistake()
        self._database().erase_deleted()

    def count(self, model: str, *, correct: bool) -> None:
        with self._database().writing() as connection:
            table.add_count(connection, model, correct=correct)

    def tallies(self) -> dict[str, Tally]:
        with self._database().reading() as connection:
            return {row.model: Tally(row.yes, row.no) for row in table.all_counts(connection)}

    def size(self) -> int:
        with self._database().reading() as connection:
            return table.total_bytes(connection)

    def _append(self, mistake: Mistake) -> None:
        with self._database().writing() as connection:
            table.add_mistake(connection, mistake.to_dict())


def _found(row: Row | None) -> Mistake:
    if row is None:
        raise no_such_mistake()
    return Mistake(*row)
