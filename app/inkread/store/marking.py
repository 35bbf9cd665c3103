"""Classes, their students and assignments, and the marked sheets."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    ColumnElement,
    Connection,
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
    insert,
    select,
    update,
)

from inkread.errors import NotFound
from inkread.store.pictures import delete_pictures
from inkread.store.schema import is_id, metadata

Values = Mapping[str, Any]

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
    # A list of {"expected", "sum"}; empty where the sheets hold whole sums.
    Column("key", JSON, nullable=False),
    Column("created", Float, nullable=False),
)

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
    # The lines before a key gave them their places; null where the key has no say in that.
    Column("ways", JSON(none_as_null=True)),
    # Of the whole file; null in a row from before revision 0007.
    Column("pages", Integer),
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


def set_key(connection: Connection, assignment_id: str, key: Sequence[Values]) -> None:
    connection.execute(update(assignments).where(assignments.c.id == assignment_id), {"key": key})


def sheets_of(connection: Connection, assignment_id: str) -> Sequence[Row]:
    """Oldest first, without their `ways`."""
    query = select(*(column for column in sheets.c if column is not sheets.c.ways))
    query = query.where(sheets.c.assignment_id == assignment_id)
    return connection.execute(query.order_by(sheets.c.created, sheets.c.id)).all()


def sheet_ways(connection: Connection, assignment_id: str) -> dict[str, Any]:
    query = select(sheets.c.id, sheets.c.ways).where(sheets.c.assignment_id == assignment_id)
    return {row.id: row.ways for row in connection.execute(query)}


def sheets_by_digest(connection: Connection, assignment_id: str) -> dict[str, str]:
    query = select(sheets.c.digest, sheets.c.id).where(sheets.c.assignment_id == assignment_id)
    return {row.digest: row.id for row in connection.execute(query)}


def written_ids(connection: Connection, class_id: str) -> dict[str, Any]:
    """Of every sheet of the class, by the sheet's id."""
    query = select(sheets.c.id, sheets.c.written_id).join(assignments).where(assignments.c.class_id == class_id)
    return {row.id: row.written_id for row in connection.execute(query)}


def sheet_owners(connection: Connection, class_id: str) -> Sequence[Row]:
    query = select(sheets.c.id, sheets.c.student_id, sheets.c.confirmed).join(assignments)
    return connection.execute(query.where(assignments.c.class_id == class_id)).all()


def get_sheet(connection: Connection, sheet_id: str) -> Row:
    return _by_id(connection, select(sheets), sheets, sheet_id, "sheet")


def add_sheet(connection: Connection, row: Values, given: Sequence[Values]) -> None:
    connection.execute(insert(sheets), row)
    if given:
        numbered = [{"sheet_id": row["id"], "number": at, **answer} for at, answer in enumerate(given, 1)]
        connection.execute(insert(answers), numbered)


def change_sheet(connection: Connection, sheet_id: str, change: Values) -> None:
    connection.execute(update(sheets).where(sheets.c.id == sheet_id), change)


def give_sheet(connection: Connection, sheet: Row, student_id: str) -> None:
    """The student's other sheets of that assignment lose the teacher's word."""
    rivals = (sheets.c.assignment_id == sheet.assignment_id) & (sheets.c.student_id == student_id)
    connection.execute(update(sheets).where(rivals), {"confirmed": False})
    change_sheet(connection, sheet.id, {"student_id": student_id, "confirmed": True, "reason": None})


def answers_of(connection: Connection, assignment_id: str) -> Sequence[Row]:
    query = select(answers).join(sheets).where(sheets.c.assignment_id == assignment_id)
    return connection.execute(query.order_by(answers.c.number)).all()


def get_answer(connection: Connection, sheet_id: str, number: int) -> Row:
    row = connection.execute(select(answers).where(_is_answer(sheet_id, number))).first() if number < 2**31 else None
    if row is None:
        raise NotFound("There is no such answer.")
    return row


def change_answer(connection: Connection, sheet_id: str, number: int, change: Values) -> None:
    connection.execute(update(answers).where(_is_answer(sheet_id, number)), change)


def delete_answer(connection: Connection, sheet_id: str, number: int) -> None:
    """Later answers move up."""
    get_answer(connection, sheet_id, number)
    connection.execute(delete(answers).where(_is_answer(sheet_id, number)))
    later = select(answers.c.number).where(answers.c.sheet_id == sheet_id, answers.c.number > number)
    for moved in connection.scalars(later.order_by("number")).all():
        connection.execute(update(answers).where(_is_answer(sheet_id, moved)).values(number=moved - 1))


def delete_class(connection: Connection, class_id: str) -> None:
    theirs = select(assignments.c.id).where(assignments.c.class_id == class_id)
    delete_pictures(connection, _sheet_ids(theirs))
    connection.execute(delete(classes).where(classes.c.id == class_id))


def delete_assignment(connection: Connection, assignment_id: str) -> None:
    delete_pictures(connection, _sheet_ids([assignment_id]))
    connection.execute(delete(assignments).where(assignments.c.id == assignment_id))


def delete_sheet(connection: Connection, sheet_id: str) -> None:
    delete_pictures(connection, [sheet_id])
    connection.execute(delete(sheets).where(sheets.c.id == sheet_id))


def _sheet_ids(assignment_ids: list[str] | Select) -> Select:
    return select(sheets.c.id).where(sheets.c.assignment_id.in_(assignment_ids))


def _is_answer(sheet_id: str, number: int) -> ColumnElement[bool]:
    return (answers.c.sheet_id == sheet_id) & (answers.c.number == number)


def _by_id(connection: Connection, query: Select, table: Table, record_id: str, called: str) -> Row:
    row = connection.execute(query.where(table.c.id == record_id)).first() if is_id(record_id) else None
    if row is None:
        raise NotFound(f"There is no such {called}.")
    return row
