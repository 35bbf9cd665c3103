"""The stored piles: their pages, what was read on them, and what a person has checked."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from inkread.errors import InkreadError, InvalidRequest, NotFound, TooLarge
from inkread.jobs.forms.copies import SecondCopy, Seen
from inkread.jobs.forms.form import FilledForm, OtherForm, form_reader
from inkread.jobs.forms.library import StoredTemplate, now, with_picture
from inkread.jobs.forms.rules import apply_rules
from inkread.jobs.forms.template import PICTURE_SIDE_PX, TICK, Template, open_picture
from inkread.jobs.forms.values import NO, YES, Value
from inkread.options import DEFAULT_THRESHOLD
from inkread.pictures.decode import Box, Picture, decode, shrink
from inkread.pictures.pages import page_numbers, page_source
from inkread.reader import Reader
from inkread.store import forms
from inkread.store.database import Connection, Database, Row
from inkread.store.pictures import StoredPicture, load_picture, save_picture
from inkread.store.schema import new_id

# A pile is sent to the page whole, so it has at most this many pages, and this many fields on them in all.
MAX_PILE_PAGES, MAX_PILE_VALUES = 2000, 100_000
_SET_ASIDE_SIDE_PX = 800
_UNREAD = Value("", 0.0, False, (0, 0, 1, 1))


@dataclass(frozen=True)
class Page:
    row: Row
    values: dict[str, Value]
    broken_rules: list[str]

    def to_dict(self) -> dict[str, Any]:
        """As `inkread form` gives it, with what only a stored page has."""
        row = self.row
        named = {"id": row.id, "file": row.file, "page": row.page, "has_picture": row.picture is not None}
        if row.error:
            return {**named, "error": {"code": row.error_code, "message": row.error}}
        fields = {name: {**value.to_dict(), "checked": value.checked} for name, value in self.values.items()}
        return {**named, "fields": fields, "broken_rules": self.broken_rules, "stale": row.is_stale}


@dataclass(frozen=True)
class Pile:
    id: str
    name: str
    form: StoredTemplate
    pages: list[Page]

    @property
    def title(self) -> str:
        return f"{self.form.template.name} {self.name}"


class Piles:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, template_id: str, name: str) -> str:
        with self._database.writing() as connection:
            forms.get_template(connection, template_id, lock=True)
            forms.add_pile(
                connection, row := {"id": new_id(), "template_id": template_id, "name": name, "added_at": now()}
            )
        return row["id"]

    def get(self, pile_id: str) -> Pile:
        with self._database.reading() as connection:
            pile, by_page = forms.get_pile(connection, pile_id), defaultdict(list)
            form = StoredTemplate.of(forms.get_template(connection, pile.template_id))
            for value in forms.values_of_pile(connection, pile_id):
                by_page[value.page_id].append(value)
            rows = forms.pages_of_pile(connection, pile_id)
        return Pile(pile.id, pile.name, form, [_page(row, by_page[row.id], form.template) for row in rows])

    def newest_page(self, pile_id: str) -> Row | None:
        with self._database.reading() as connection:
            return next(reversed(forms.pages_of_pile(connection, forms.get_pile(connection, pile_id).id)), None)

    def rename(self, pile_id: str, name: str) -> None:
        with self._database.writing() as connection:
            forms.rename_pile(connection, forms.get_pile(connection, pile_id).id, name)

    def delete(self, pile_id: str) -> None:
        with self._database.writing() as connection:
            _locked_template(connection, pile_id)
            forms.delete_pile(connection, pile_id)
        self._database.erase_deleted()

    def add_file(self, reader: Reader, pile_id: str, name: str, data: bytes) -> Iterator[Page]:
        """Each page is stored before the next is read. One that cannot be used is stored too, with the reason."""
        template = self._template_to_read(pile_id)
        name = re.sub(r"[\0-\x1f\ud800-\udfff]", "\ufffd", name)[:255]
        try:
            numbers = page_numbers(data)
        except InkreadError as error:
            yield self._store(pile_id, template, {"file": name}, None, error)
            return
        for number in numbers:
            picture: Picture | None = None
            outcome: FilledForm | InkreadError
            try:
                pixels = decode(page_source(data, number or 1), PICTURE_SIDE_PX).rgb
                picture = Picture(pixels, (pixels.shape[1], len(pixels)))
                outcome = form_reader(template).read(picture, reader, DEFAULT_THRESHOLD, with_crops=True)
            except InkreadError as error:
                if error.status >= 500:
                    raise
                outcome = error
            source = {"file": name, "page": number, "page_count": number and len(numbers)}
            yield self._store(pile_id, template, source, picture, outcome)

    def read_again(self, reader: Reader, page_id: str) -> Page:
        """With the template and the models as they are now. What was checked stays."""
        with self._database.reading() as connection:
            row = _form_page(connection, page_id)
            picture = open_picture(load_picture(connection, row.picture).data)
        template = self._template_to_read(row.pile_id)
        try:
            filled = form_reader(template).read(picture, reader, DEFAULT_THRESHOLD, with_crops=True)
            rows = _value_rows(filled)
        except OtherForm:  # It only just passed before it was stored.
            rows = [{"name": field.name, "text": "", "confidence": 0, "box": _UNREAD.box} for field in template.fields]
        with self._database.writing() as connection:
            current = _locked_template(connection, row.pile_id)
            _save_values(connection, _form_page(connection, page_id).id, rows, template, current)
            return _loaded(connection, page_id, current)

    def mark_stale(self, pile_id: str) -> None:
        with self._database.writing() as connection:
            forms.mark_stale(connection, [pile_id])

    def check(self, page_id: str, name: str, text: str | None) -> Page:
        """Confirms or corrects a value. None goes back to what was read."""
        with self._database.writing() as connection:
            template = _locked_template(connection, _form_page(connection, page_id).pile_id)
            field = next((field for field in template.fields if field.name == name), None)
            if field is None:
                raise NotFound(f"The form has no field {name!r}.")
            text = text and " ".join(text.split())
            if field.mode == TICK and text not in (YES, NO, None):
                raise InvalidRequest(f"{name} is a tick, which is yes or no.")
            forms.set_checked(connection, _form_page(connection, page_id).id, name, text)
            return _loaded(connection, page_id, template)

    def delete_page(self, page_id: str) -> None:
        with self._database.writing() as connection:
            _locked_template(connection, forms.get_page(connection, page_id).pile_id)
            forms.delete_page(connection, page_id)
        self._database.erase_deleted()

    def picture(self, page_id: str) -> StoredPicture:
        with self._database.reading() as connection:
            return load_picture(connection, forms.get_page(connection, page_id).picture or "")

    def crop(self, page_id: str, name: str) -> StoredPicture:
        with self._database.reading() as connection:
            return StoredPicture("image/jpeg", forms.get_crop(connection, page_id, name))

    def checked_lines(self, pile_id: str) -> list[tuple[bytes, str]]:
        """Each checked field that holds writing: a PNG of it as the reader is shown it, and its text."""
        with self._database.reading() as connection:
            rows = forms.checked_writing(connection, forms.get_pile(connection, pile_id).id)
        return [(bytes(row.writing), row.checked) for row in rows]

    def _template_to_read(self, pile_id: str) -> Template:
        with self._database.reading() as connection:
            template = with_picture(
                connection, forms.get_template(connection, forms.get_pile(connection, pile_id).template_id)
            )
        if not template.fields:
            raise InvalidRequest("The form has no fields yet. Add one before its pages.")
        form_reader(template)  # A picture without print is one mistake, not one for each page.
        return template

    def _store(
        self,
        pile_id: str,
        template: Template,
        source: dict[str, Any],
        picture: Picture | None,
        outcome: FilledForm | InkreadError,
    ) -> Page:
        page_id = new_id()
        with self._database.writing() as connection:
            current, earlier = _locked_template(connection, pile_id), forms.pages_of_pile(connection, pile_id)
            if len(earlier) >= (most := min(MAX_PILE_PAGES, MAX_PILE_VALUES // len(template.fields))):
                raise TooLarge(f"A pile of this form holds {most:,} pages. Start another for the rest.")
            if isinstance(outcome, FilledForm):
                outcome = _as_copy(outcome, earlier) or outcome
            position = earlier[-1].position + 1 if earlier else 0
            row = {"id": page_id, "pile_id": pile_id, "position": position, "is_stale": False, **source}
            if isinstance(outcome, InkreadError):
                shown = picture and save_picture(connection, page_id, shrink(picture.pixels, _SET_ASIDE_SIDE_PX))
                forms.add_page(connection, {**row, "picture": shown, "error_code": outcome.code, "error": str(outcome)})
            elif picture:
                pixels, outcome = _upright(picture.pixels, outcome)
                shown = save_picture(connection, page_id, pixels)
                forms.add_page(connection, {**row, "picture": shown, "fingerprint": str(outcome.fingerprint)})
                _save_values(connection, page_id, _value_rows(outcome), template, current)
            return _loaded(connection, page_id, current)


def _locked_template(connection: Connection, pile_id: str) -> Template:
    row = forms.get_template(connection, forms.get_pile(connection, pile_id).template_id, lock=True)
    forms.get_pile(connection, pile_id)  # It may have been deleted while we waited.
    return StoredTemplate.of(row).template


def _form_page(connection: Connection, page_id: str) -> Row:
    row = forms.get_page(connection, page_id)
    if row.error:
        raise InvalidRequest("This page was set aside, and has no fields.")
    return row


def _as_copy(filled: FilledForm, earlier: Sequence[Row]) -> SecondCopy | None:
    seen = Seen[str]()
    for row in earlier:
        if row.fingerprint:
            seen.add(row.fingerprint, f"{row.file}, page {row.page}" if row.page else row.file)
    first = seen.first_of(str(filled.fingerprint))
    return SecondCopy(first) if first else None


def _upright(pixels: np.ndarray, filled: FilledForm) -> tuple[np.ndarray, FilledForm]:
    def turned(box: Box, height: int) -> Box:
        return height - box[1] - box[3], box[0], box[3], box[2]

    for _ in range(filled.rotation // 90):
        values = {name: replace(value, box=turned(value.box, len(pixels))) for name, value in filled.values.items()}
        pixels, filled = np.rot90(pixels, -1), replace(filled, values=values)
    return np.ascontiguousarray(pixels), filled


def _value_rows(filled: FilledForm) -> list[dict[str, Any]]:
    return [
        {"name": name, "text": value.text, "confidence": value.confidence, "box": value.box}
        | {"crop": filled.crops[name], "writing": filled.writing.get(name)}
        for name, value in filled.values.items()
    ]


def _save_values(
    connection: Connection, page_id: str, rows: list[dict[str, Any]], read_by: Template, current: Template
) -> None:
    """The template may have been changed while the page was read."""
    unchanged = {field.name for field in set(read_by.fields) & set(current.fields)}
    kept = [row for row in rows if row["name"] in unchanged]
    forms.replace_values(connection, page_id, kept, is_stale=len(kept) < len(current.fields))


def _loaded(connection: Connection, page_id: str, template: Template) -> Page:
    return _page(forms.get_page(connection, page_id), forms.values_of_page(connection, page_id), template)


def _page(row: Row, stored: Sequence[Row], template: Template) -> Page:
    if row.error:
        return Page(row, {}, [])
    values = {field.name: _UNREAD for field in template.fields}
    for each in stored:
        if each.checked is not None:
            values[each.name] = Value(each.checked, 1.0, True, tuple(each.box), checked=True)
        else:
            confidence = 0.0 if row.is_stale else each.confidence
            values[each.name] = Value(each.text, confidence, confidence >= DEFAULT_THRESHOLD, tuple(each.box))
    return Page(row, *apply_rules(template.rules, values, DEFAULT_THRESHOLD))
