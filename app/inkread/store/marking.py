"""Classes, their students and assignments, and the marked sheets."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    ColumnElement,
    Connection,
    Date,
    Float,
    ForeignKey,
    Integer,
    Row,
    Select,
    String,
    Table,
    Text,
    UniqueConstraint,
    delete,
    false,
    func,
    insert,
    select,
    update,
)

from inkread.errors import NotFound
from inkread.store.pictures import delete_pictures
from inkread.store.schema import is_id, metadata

Values = Mapping[str, Any]


def _flag(name: str) -> Column:
    return Column(name, Boolean, nullable=False, server_default=false())


classes = Table(
    "classes",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("name", Text, nullable=False),
    Column("created", Float, nullable=False),
)

students = Table(
    "students",
    metadata,
    Column("class_id", ForeignKey("classes.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("name", Text, nullable=False),
)

assignments = Table(
    "assignments",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("class_id", ForeignKey("classes.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("name", Text, nullable=False),
    # A list of {"expected", "sum"}, from revision 0008 with "points" and "unit"; empty for whole sums.
    Column("key", JSON, nullable=False),
    Column("created", Float, nullable=False),
    # Null in a row from before revision 0008, whose date is the day on which it was created.
    Column("date", Date),
    # How many each child hands in.
    Column("pages", Integer, nullable=False, server_default="1"),
)

# One row a page.
sheets = Table(
    "sheets",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("assignment_id", ForeignKey("assignments.id", ondelete="CASCADE"), nullable=False),
    # Of the file's content and the page, so that an upload can be repeated without doubling a sheet.
    Column("digest", String(64), nullable=False),
    Column("file", Text, nullable=False),
    Column("page", Integer),
    Column("picture_id", String(32), nullable=False),
    Column("width", Integer, nullable=False),
    Column("height", Integer, nullable=False),
    Column("model", Text, nullable=False),
    # The reader's probabilities, kept so that a corrected roster can be matched again.
    Column("written_id", JSON, nullable=False),
    Column("id_box", JSON),
    Column("student_id", Text),
    Column("candidates", JSON, nullable=False),
    Column("reason", String(32)),
    Column("confirmed", Boolean, nullable=False),
    Column("created", Float, nullable=False),
    # The lines before a key gave them their places; null or empty where the answers alone tell them.
    Column("ways", JSON(none_as_null=True)),
    # Of the whole file; null in a row from before revision 0007.
    Column("pages", Integer),
    # The first page of the child's work, whose row has the student and all the answers; null in that row itself.
    Column("part_of", String(32), index=True),
    Column("place", Integer, nullable=False, server_default="0"),
    # It has no head, so a number on its first line is an answer.
    _flag("later_page"),
    _flag("blank_after"),
    _flag("dismissed"),
    # The teacher has seen that no page or sum is missing.
    _flag("complete"),
    # The score and what it is out of.
    Column("hand_score", JSON(none_as_null=True)),
    UniqueConstraint("assignment_id", "digest"),
)

answers = Table(
    "answers",
    metadata,
    Column("sheet_id", ForeignKey("sheets.id", ondelete="CASCADE"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("text", Text, nullable=False),
    Column("expected", Text),
    Column("verdict", String(8), nullable=False),
    Column("confidence", Float, nullable=False),
    Column("box", JSON),
    Column("reason", String(32)),
    Column("reviewed", Boolean, nullable=False),
    # What the reader made of it, and the feedback that a correction left: a second correction amends the first.
    Column("read_as", Text, nullable=False),
    Column("feedback_id", Text),
    # Both are null in a row from before revision 0006.
    Column("evidence", JSON(none_as_null=True)),
    # Whether the teacher chose the verdict itself, rather than the text from which it follows.
    Column("overridden", Boolean),
    # It stays when `number` changes.
    Column("id", String(48), nullable=False, server_default="", index=True, unique=True),
    # The `place` of the page on which the box lies.
    Column("page", Integer, nullable=False, server_default="0"),
    # By the teacher. A removed line is kept, so that it can be brought back.
    _flag("added"),
    _flag("removed"),
)


def all_classes(connection: Connection) -> Sequence[Row]:
    return connection.execute(select(classes).order_by(classes.c.created)).all()


def get_class(connection: Connection, class_id: str) -> Row:
    return _by_id(connection, select(classes), classes, class_id, "class")


def lock_class(connection: Connection, class_id: str) -> None:
    """Whoever changes anything in a class holds the class's row, so changes to one class take turns."""
    _by_id(connection, select(classes).with_for_update(), classes, class_id, "class")


def add_class(connection: Connection, row: Values) -> None:
    connection.execute(insert(classes), row)


def rename_class(connection: Connection, class_id: str, name: str) -> None:
    connection.execute(update(classes).where(classes.c.id == class_id), {"name": name})


def students_of(connection: Connection, class_id: str) -> Sequence[Row]:
    return connection.execute(select(students).where(students.c.class_id == class_id).order_by("position")).all()


def replace_students(connection: Connection, class_id: str, rows: Sequence[Values]) -> None:
    connection.execute(delete(students).where(students.c.class_id == class_id))
    if rows:
        placed = [{"class_id": class_id, "position": at, **row} for at, row in enumerate(rows)]
        connection.execute(insert(students), placed)


def assignments_of(connection: Connection, class_id: str) -> Sequence[Row]:
    """Newest first."""
    query = select(assignments).where(assignments.c.class_id == class_id).order_by(assignments.c.created.desc())
    return connection.execute(query).all()


def get_assignment(connection: Connection, assignment_id: str) -> Row:
    return _by_id(connection, select(assignments), assignments, assignment_id, "assignment")


def lock_assignment(connection: Connection, assignment_id: str) -> Row:
    lock_class(connection, get_assignment(connection, assignment_id).class_id)
    return get_assignment(connection, assignment_id)


def add_assignment(connection: Connection, row: Values) -> None:
    connection.execute(insert(assignments), row)


def change_assignment(connection: Connection, assignment_id: str, change: Values) -> None:
    connection.execute(update(assignments).where(assignments.c.id == assignment_id), change)


def sheets_of(connection: Connection, assignment_id: str) -> Sequence[Row]:
    """Every page, oldest first, without its `ways`."""
    query = select(*(column for column in sheets.c if column is not sheets.c.ways))
    query = query.where(sheets.c.assignment_id == assignment_id)
    return connection.execute(query.order_by(sheets.c.created, sheets.c.id)).all()


def counted_sheet_ids(connection: Connection, assignment_id: str) -> Sequence[str]:
    """The first pages of the work that is not dismissed, oldest first."""
    query = select(sheets.c.id).where(sheets.c.assignment_id == assignment_id, sheets.c.part_of.is_(None))
    return connection.scalars(query.where(~sheets.c.dismissed).order_by(sheets.c.created, sheets.c.id)).all()


def page_before(connection: Connection, assignment_id: str, in_its_file: str | None) -> Row | None:
    """For a new page: the one before it in its file, which no other upload can come between; else the newest."""
    query = select(sheets).where(sheets.c.assignment_id == assignment_id)
    query = query.where(sheets.c.id == in_its_file) if in_its_file else query.order_by(sheets.c.created.desc())
    return connection.execute(query.limit(1)).first()


def count_pages(connection: Connection, assignment_id: str) -> int:
    return connection.execute(select(func.count()).where(sheets.c.assignment_id == assignment_id)).scalar_one()


def pages_of(connection: Connection, sheet_id: str) -> Sequence[Row]:
    return connection.execute(select(sheets).where(_is_page_of(sheet_id)).order_by(sheets.c.place)).all()


def sheet_by_digest(connection: Connection, assignment_id: str, digest: str) -> str | None:
    return connection.scalar(
        select(sheets.c.id).where(sheets.c.assignment_id == assignment_id, sheets.c.digest == digest)
    )


def written_ids(connection: Connection, class_id: str) -> dict[str, Any]:
    """Of every sheet of the class that has a head, by the sheet's id."""
    query = select(sheets.c.id, sheets.c.written_id).join(assignments).where(assignments.c.class_id == class_id)
    query = query.where(sheets.c.part_of.is_(None), ~sheets.c.later_page)
    return {row.id: row.written_id for row in connection.execute(query)}


def sheet_owners(connection: Connection, class_id: str) -> Sequence[Row]:
    query = select(sheets.c.id, sheets.c.student_id, sheets.c.confirmed, sheets.c.later_page).join(assignments)
    return connection.execute(query.where(assignments.c.class_id == class_id, sheets.c.part_of.is_(None))).all()


def get_sheet(connection: Connection, sheet_id: str) -> Row:
    return _by_id(connection, select(sheets), sheets, sheet_id, "sheet")


def add_sheet(connection: Connection, row: Values, given: Sequence[Values]) -> None:
    connection.execute(insert(sheets), row)
    replace_answers(connection, row["id"], given)


def change_sheet(connection: Connection, sheet_id: str, change: Values) -> None:
    connection.execute(update(sheets).where(sheets.c.id == sheet_id), change)


def give_sheet(connection: Connection, sheet: Row, student_id: str) -> None:
    """The student's other sheets of that assignment lose the teacher's word."""
    rivals = (sheets.c.assignment_id == sheet.assignment_id) & (sheets.c.student_id == student_id)
    connection.execute(update(sheets).where(rivals), {"confirmed": False})
    change_sheet(connection, sheet.id, {"student_id": student_id, "confirmed": True, "reason": None})


def answers_of(connection: Connection, assignment_id: str, only: Sequence[str] | None = None) -> Sequence[Values]:
    """Those of all its sheets, or `only` of some."""
    query = select(answers).join(sheets).where(sheets.c.assignment_id == assignment_id, ~answers.c.removed)
    query = query if only is None else query.where(sheets.c.id.in_(only))
    return _as_dicts(connection, query.order_by(answers.c.number))


def answers_on(connection: Connection, sheet_id: str, removed: bool = False) -> Sequence[Values]:
    """With the `removed` lines, or without."""
    query = select(answers).where(answers.c.sheet_id == sheet_id).order_by(answers.c.number)
    return _as_dicts(connection, query if removed else query.where(~answers.c.removed))


def get_answer(connection: Connection, answer_id: str) -> Values:
    query = select(answers).where(answers.c.id == answer_id)
    rows = _as_dicts(connection, query) if re.fullmatch("[0-9a-f]{32,48}", answer_id) else []
    if not rows:
        raise NotFound("There is no such answer.")
    return rows[0]


def change_answer(connection: Connection, answer_id: str, change: Values) -> None:
    connection.execute(update(answers).where(answers.c.id == answer_id), change)


def replace_answers(connection: Connection, sheet_id: str, rows: Sequence[Values]) -> None:
    connection.execute(delete(answers).where(answers.c.sheet_id == sheet_id))
    if rows:
        numbered = [{**row, "sheet_id": sheet_id, "number": at} for at, row in enumerate(rows, 1)]
        connection.execute(insert(answers), numbered)


def delete_class(connection: Connection, class_id: str) -> None:
    theirs = select(assignments.c.id).where(assignments.c.class_id == class_id)
    delete_pictures(connection, _sheet_ids(theirs))
    connection.execute(delete(classes).where(classes.c.id == class_id))


def delete_assignment(connection: Connection, assignment_id: str) -> None:
    delete_pictures(connection, _sheet_ids([assignment_id]))
    connection.execute(delete(assignments).where(assignments.c.id == assignment_id))


def delete_sheet(connection: Connection, sheet_id: str) -> None:
    """With its later pages."""
    delete_pictures(connection, select(sheets.c.id).where(_is_page_of(sheet_id)))
    connection.execute(delete(sheets).where(_is_page_of(sheet_id)))


def _sheet_ids(assignment_ids: list[str] | Select) -> Select:
    return select(sheets.c.id).where(sheets.c.assignment_id.in_(assignment_ids))


def _as_dicts(connection: Connection, query: Select) -> list[Values]:
    rows = connection.execute(query)
    names = tuple(rows.keys())
    return [dict(zip(names, row, strict=True)) for row in rows]


def _is_page_of(sheet_id: str) -> ColumnElement[bool]:
    return (sheets.c.id == sheet_id) | (sheets.c.part_of == sheet_id)


def _by_id(connection: Connection, query: Select, table: Table, record_id: str, called: str) -> Row:
    row = connection.execute(query.where(table.c.id == record_id)).first() if is_id(record_id) else None
    if row is None:
        raise NotFound(f"There is no such {called}.")
    return row
