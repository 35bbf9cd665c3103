"""The stored templates."""

import base64
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from inkread.jobs.forms.proposal import propose_fields
from inkread.jobs.forms.sheet import Sheet
from inkread.jobs.forms.template import Field, Template, open_picture, parse_template
from inkread.pictures.decode import Picture
from inkread.reader import Reader
from inkread.store import forms
from inkread.store.database import Connection, Database, Row
from inkread.store.pictures import StoredPicture, load_picture, save_picture
from inkread.store.schema import new_id


@dataclass(frozen=True)
class StoredTemplate:
    id: str
    template: Template
    """Without its picture, unless that was asked for."""
    size: tuple[int, int]
    piles: Sequence[Row] = ()

    @classmethod
    def of(cls, row: Row, picture: bytes = b"", piles: Sequence[Row] = ()) -> "StoredTemplate":
        size = row.width, row.height
        own = [pile for pile in piles if pile.template_id == row.id]
        return cls(row.id, parse_template(json.loads(row.definition), picture, size), size, own)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def with_picture(connection: Connection, row: Row) -> Template:
    return StoredTemplate.of(row, load_picture(connection, row.picture).data).template


class Library:
    def __init__(self, database: Database) -> None:
        self._database = database

    def propose(self, reader: Reader, name: str, data: bytes, quarter_turns: int = 0) -> str:
        """A new template from a picture of the form, turned level, with the fields that it shows."""
        pixels = np.ascontiguousarray(np.rot90(open_picture(data).rgb, -quarter_turns))
        sheet = Sheet.of(Picture(pixels, (pixels.shape[1], len(pixels))))
        fields = [field.to_dict() for field in propose_fields(sheet, reader)]
        size = sheet.pixels.shape[1], len(sheet.pixels)
        return self._add(parse_template({"name": name, "fields": fields}, b"", size), sheet.pixels)

    def add(self, template: Template) -> str:
        """From a template's file. A large picture is stored smaller, and the boxes with it."""
        picture = open_picture(template.picture)
        height, width = picture.pixels.shape[:2]

        def smaller(field: Field) -> Field:
            x, y, across, down = (int(each / picture.scale) for each in field.box)
            across, down = max(4, across), max(4, down)
            return replace(field, box=(min(x, width - across), min(y, height - down), across, down))

        return self._add(replace(template, fields=tuple(map(smaller, template.fields))), picture.rgb)

    def all(self) -> list[StoredTemplate]:
        with self._database.reading() as connection:
            piles = forms.all_piles(connection)
            return [StoredTemplate.of(row, piles=piles) for row in forms.all_templates(connection)]

    def get(self, template_id: str) -> StoredTemplate:
        with self._database.reading() as connection:
            return StoredTemplate.of(forms.get_template(connection, template_id), piles=forms.all_piles(connection))

    def picture(self, template_id: str) -> StoredPicture:
        with self._database.reading() as connection:
            return load_picture(connection, forms.get_template(connection, template_id).picture)

    def as_file(self, template_id: str) -> bytes:
        """What `inkread form` takes, with the picture inside it."""
        stored, picture = self.get(template_id), self.picture(template_id)
        url = f"data:{picture.media_type};base64,{base64.b64encode(picture.data).decode()}"
        return json.dumps({**stored.template.to_dict(), "picture": url}, indent=1).encode()

    def change(self, template_id: str, given: Mapping[str, Any]) -> None:
        """The piles keep what was checked. Their pages become stale if a field is new or is to be read otherwise."""
        with self._database.writing() as connection:
            stored = StoredTemplate.of(
                forms.get_template(connection, template_id, lock=True), piles=forms.all_piles(connection)
            )
            changed = parse_template({**stored.template.to_dict(), **given}, b"", stored.size)
            successors = _successors(stored.template.fields, changed.fields)
            forms.set_definition(connection, template_id, json.dumps(changed.to_dict()))
            forms.rename_values(connection, template_id, {old.name: new.name for old, new in successors.items()})
            if sum(replace(old, name=new.name) == new for old, new in successors.items()) < len(changed.fields):
                forms.mark_stale(connection, [pile.id for pile in stored.piles])

    def delete(self, template_id: str) -> None:
        with self._database.writing() as connection:
            forms.delete_template(connection, forms.get_template(connection, template_id, lock=True).id)
        self._database.erase_deleted()

    def _add(self, template: Template, pixels: np.ndarray) -> str:
        template_id, (height, width) = new_id(), pixels.shape[:2]
        row = {"id": template_id, "definition": json.dumps(template.to_dict()), "width": width, "height": height}
        with self._database.writing() as connection:
            forms.add_template(
                connection, {**row, "picture": save_picture(connection, template_id, pixels), "added_at": now()}
            )
        return template_id


def _successors(before: Sequence[Field], after: Sequence[Field]) -> dict[Field, Field]:
    """A field is still the same one if it keeps its box, or else its name, or else most of its place."""

    def overlaps(old: Field, new: Field) -> bool:
        (x, y, width, height), (left, top, across, down) = old.box, new.box
        shared = max(0, min(x + width, left + across) - max(x, left)) * max(
            0, min(y + height, top + down) - max(y, top)
        )
        return shared > 0.5 * max(width * height, across * down)

    found: dict[Field, Field] = {}
    free = list(after)
    for is_same in (
        lambda old, new: (old.name, old.box) == (new.name, new.box),
        lambda old, new: old.box == new.box,
        lambda old, new: old.name == new.name,
        overlaps,
    ):
        for old in before:
            if old not in found and (new := next((new for new in free if is_same(old, new)), None)):
                found[old] = new
                free.remove(new)
    return found
