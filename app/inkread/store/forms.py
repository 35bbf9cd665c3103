"""Form templates, their piles, the pages of those, and each page's values."""

from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from inkread.errors import NotFound
from inkread.store.pictures import delete_pictures
from inkread.store.schema import is_id, metadata

templates = sa.Table(
    "form_templates",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    # The template's JSON, with its version and without its picture.
    sa.Column("definition", sa.Text, nullable=False),
    sa.Column("picture", sa.String(32), nullable=False),
    sa.Column("width", sa.Integer, nullable=False),
    sa.Column("height", sa.Integer, nullable=False),
    sa.Column("added_at", sa.String(32), nullable=False),
)
piles = sa.Table(
    "form_piles",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("template_id", sa.ForeignKey("form_templates.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("added_at", sa.String(32), nullable=False),
)
pages = sa.Table(
    "form_pages",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("pile_id", sa.ForeignKey("form_piles.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("position", sa.Integer, nullable=False),
    sa.Column("file", sa.Text, nullable=False),
    sa.Column("page", sa.Integer),
    sa.Column("page_count", sa.Integer),
    sa.Column("picture", sa.String(32)),
    sa.Column("fingerprint", sa.Text),
    # Why it was set aside, if it was.
    sa.Column("error_code", sa.String(32)),
    sa.Column("error", sa.Text),
    # Whether the fields or the reader have changed since it was read.
    sa.Column("is_stale", sa.Boolean, nullable=False),
)
values = sa.Table(
    "form_values",
    metadata,
    sa.Column("page_id", sa.ForeignKey("form_pages.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("text", sa.Text, nullable=False),
    sa.Column("confidence", sa.Double, nullable=False),
    sa.Column("box", sa.JSON, nullable=False),
    # What a person confirmed or typed. The reading stays beside it.
    sa.Column("checked", sa.Text),
    sa.Column("crop", sa.LargeBinary),
    sa.Column("writing", sa.LargeBinary),
)
_READINGS = [values.c[name] for name in ("page_id", "name", "text", "confidence", "box", "checked")]


def add_template(connection: sa.Connection, row: Mapping[str, Any]) -> None:
    connection.execute(sa.insert(templates), row)


def all_templates(connection: sa.Connection) -> list[sa.Row]:
    return list(connection.execute(sa.select(templates).order_by(templates.c.added_at.desc())))


def get_template(connection: sa.Connection, template_id: str, *, lock: bool = False) -> sa.Row:
    """Whatever changes a template, or its piles' pages, takes this lock first."""
    query = sa.select(templates).where(templates.c.id == template_id)
    return _one(connection, query.with_for_update() if lock else query, template_id, "form")


def set_definition(connection: sa.Connection, template_id: str, definition: str) -> None:
    connection.execute(sa.update(templates).where(templates.c.id == template_id).values(definition=definition))


def rename_values(connection: sa.Connection, template_id: str, names: Mapping[str, str]) -> None:
    """`names` has the new name of each field that stays. The values of the others are deleted."""
    own = values.c.page_id.in_(_pages_of(piles.c.template_id == template_id))
    connection.execute(sa.delete(values).where(own, values.c.name.not_in(names)))
    changed = {old: new for old, new in names.items() if old != new}
    # By way of names that no field can have, since two may be swapped.
    for old, new in [
        *((old, f"\n{new}") for old, new in changed.items()),
        *((f"\n{new}", new) for new in changed.values()),
    ]:
        connection.execute(sa.update(values).where(own, values.c.name == old).values(name=new))


def delete_template(connection: sa.Connection, template_id: str) -> None:
    delete_pictures(connection, _pages_of(piles.c.template_id == template_id))
    delete_pictures(connection, [template_id])
    connection.execute(sa.delete(templates).where(templates.c.id == template_id))


def add_pile(connection: sa.Connection, row: Mapping[str, Any]) -> None:
    connection.execute(sa.insert(piles), row)


def all_piles(connection: sa.Connection) -> list[sa.Row]:
    """Each with its count of `forms`, which leaves out what was set aside."""
    count = sa.select(sa.func.count()).where(pages.c.pile_id == piles.c.id, pages.c.error.is_(None))
    return list(connection.execute(sa.select(piles, count.scalar_subquery().label("forms")).order_by(piles.c.added_at)))


def get_pile(connection: sa.Connection, pile_id: str) -> sa.Row:
    return _one(connection, sa.select(piles).where(piles.c.id == pile_id), pile_id, "pile")


def rename_pile(connection: sa.Connection, pile_id: str, name: str) -> None:
    connection.execute(sa.update(piles).where(piles.c.id == pile_id).values(name=name))


def delete_pile(connection: sa.Connection, pile_id: str) -> None:
    delete_pictures(connection, _pages_of(piles.c.id == pile_id))
    connection.execute(sa.delete(piles).where(piles.c.id == pile_id))


def add_page(connection: sa.Connection, row: Mapping[str, Any]) -> None:
    connection.execute(sa.insert(pages), row)


def pages_of_pile(connection: sa.Connection, pile_id: str) -> list[sa.Row]:
    return list(connection.execute(sa.select(pages).where(pages.c.pile_id == pile_id).order_by(pages.c.position)))


def get_page(connection: sa.Connection, page_id: str) -> sa.Row:
    return _one(connection, sa.select(pages).where(pages.c.id == page_id), page_id, "page")


def mark_stale(connection: sa.Connection, pile_ids: Sequence[str]) -> None:
    connection.execute(
        sa.update(pages).where(pages.c.pile_id.in_(pile_ids), pages.c.error.is_(None)).values(is_stale=True)
    )


def delete_page(connection: sa.Connection, page_id: str) -> None:
    delete_pictures(connection, [page_id])
    connection.execute(sa.delete(pages).where(pages.c.id == page_id))


def replace_values(connection: sa.Connection, page_id: str, rows: Sequence[Mapping[str, Any]], is_stale: bool) -> None:
    """What was checked stays checked."""
    checked = {row.name: row.checked for row in values_of_page(connection, page_id)}
    connection.execute(
        sa.delete(values).where(values.c.page_id == page_id, values.c.name.in_([row["name"] for row in rows]))
    )
    if rows:
        connection.execute(
            sa.insert(values), [{**row, "page_id": page_id, "checked": checked.get(row["name"])} for row in rows]
        )
    connection.execute(sa.update(pages).where(pages.c.id == page_id).values(is_stale=is_stale))


def values_of_page(connection: sa.Connection, page_id: str) -> list[sa.Row]:
    return list(connection.execute(sa.select(*_READINGS).where(values.c.page_id == page_id)))


def values_of_pile(connection: sa.Connection, pile_id: str) -> list[sa.Row]:
    return list(connection.execute(sa.select(*_READINGS).join(pages).where(pages.c.pile_id == pile_id)))


def set_checked(connection: sa.Connection, page_id: str, name: str, text: str | None) -> None:
    change = sa.update(values).where(values.c.page_id == page_id, values.c.name == name).values(checked=text)
    if not connection.execute(change).rowcount:  # A field that was added after the page was read.
        row = {"page_id": page_id, "name": name, "text": "", "confidence": 0, "box": [0, 0, 1, 1], "checked": text}
        connection.execute(sa.insert(values), row)


def get_crop(connection: sa.Connection, page_id: str, name: str) -> bytes:
    query = sa.select(values.c.crop).where(
        values.c.page_id == page_id, values.c.name == name, values.c.crop.is_not(None)
    )
    return bytes(_one(connection, query, page_id, "field on this page").crop)


def checked_writing(connection: sa.Connection, pile_id: str) -> list[sa.Row]:
    query = sa.select(values.c.checked, values.c.writing).join(pages).order_by(pages.c.position, values.c.name)
    return list(
        connection.execute(
            query.where(pages.c.pile_id == pile_id, values.c.checked != "", values.c.writing.is_not(None))
        )
    )


def _pages_of(which_piles: sa.ColumnElement[bool]) -> sa.Select:
    return sa.select(pages.c.id).join(piles).where(which_piles)


def _one(connection: sa.Connection, query: sa.Select, given_id: str, what: str) -> sa.Row:
    row = connection.execute(query).first() if is_id(given_id) else None
    if row is None:
        raise NotFound(f"There is no such {what}.")
    return row
