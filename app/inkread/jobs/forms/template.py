"""A template: the picture of a form, its named fields and the rules between them."""

import base64
import json
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inkread.errors import InkreadError, InvalidRequest
from inkread.formats import parse_format, parse_values
from inkread.jobs.forms.rules import Rule, parse_rule
from inkread.pictures.decode import Box, Picture, decode, read_file
from inkread.pictures.pages import page_source

VERSION = 1
TICK = "tick"
MODES = ("number", "text", TICK)
MAX_FIELDS, MAX_RULES, MAX_NAME_LENGTH, MAX_RULE_LENGTH = 300, 100, 80, 4000
# A 12-megapixel photo is halved, and a scan at 200 dots an inch is kept whole.
PICTURE_SIDE_PX = 2800
_SMALLEST_BOX_PX = 4
_FIELD_KEYS = ("name", "box", "mode", "pattern", "values")


@dataclass(frozen=True)
class Field:
    name: str
    box: Box
    mode: str = "number"
    pattern: str | None = None
    values: tuple[str, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        given = {"pattern": self.pattern, "values": self.values and list(self.values)}
        return {"name": self.name, "box": list(self.box), "mode": self.mode} | {k: v for k, v in given.items() if v}


@dataclass(frozen=True)
class Template:
    name: str
    picture: bytes
    """A picture's file, or a PDF whose first page is the form."""
    fields: tuple[Field, ...]
    rules: tuple[Rule, ...]

    def to_dict(self) -> dict[str, Any]:
        """As in its file, but for `picture`."""
        fields, rules = [field.to_dict() for field in self.fields], [rule.text for rule in self.rules]
        return {"version": VERSION, "name": self.name, "fields": fields, "rules": rules}


def open_picture(data: bytes) -> Picture:
    return decode(page_source(data), PICTURE_SIDE_PX)


def load_template(path: Path) -> Template:
    return template_of_file(read_file(path), str(path), path.parent)


def template_of_file(data: bytes, name: str, folder: Path | None = None, picture: bytes | None = None) -> Template:
    """Unless the `picture` is given, it is a data URL in the file, or a path from the file's `folder`."""
    try:
        stored = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InvalidRequest(f"{name} is no template: it is not JSON ({error}).") from error
    if not isinstance(stored, dict) or stored.get("version") != VERSION:
        raise InvalidRequest(f'{name} is no template that this release knows: it needs "version": {VERSION}.')
    with _naming("The template's picture"):
        picture = picture or _picture_of(stored.get("picture"), folder)
        size = open_picture(picture).size
    template = parse_template({"name": Path(name).stem, **stored}, picture, size)
    if not template.fields:
        raise InvalidRequest("The template has no fields.")
    return template


def parse_template(stored: Mapping[str, Any], picture: bytes, size: tuple[int, int]) -> Template:
    """`size` is the picture's width and height. Raises InvalidRequest, which names the field or rule at fault."""
    listed, rules = stored.get("fields"), stored.get("rules") or []
    if not isinstance(listed, list) or len(listed) > MAX_FIELDS:
        raise InvalidRequest(f"A template's fields must be a list of up to {MAX_FIELDS}.")
    fields: dict[str, Field] = {}
    for number, entry in enumerate(listed, 1):
        name = entry.get("name") if isinstance(entry, dict) else None
        with _naming(f"The field {name[:MAX_NAME_LENGTH]!r}" if isinstance(name, str) and name else f"Field {number}"):
            field = _field(entry, size)
            if fields.setdefault(field.name, field) is not field:
                raise InvalidRequest("another field has this name.")
    is_list = isinstance(rules, list) and len(rules) <= MAX_RULES
    if not is_list or not all(isinstance(rule, str) and len(rule) <= MAX_RULE_LENGTH for rule in rules):
        raise InvalidRequest(f'A template\'s rules must be a list of up to {MAX_RULES} texts like "total = a + b".')
    numbers = [name for name, field in fields.items() if field.mode == "number"]
    with _naming("The template"):
        title = _name(stored.get("name"))
    return Template(title, picture, tuple(fields.values()), tuple(parse_rule(rule, numbers) for rule in rules))


def _picture_of(given: object, folder: Path | None) -> bytes:
    if not isinstance(given, str) or not given or "\0" in given:
        raise InvalidRequest("give the path of the form's picture, from the template's folder.")
    if given.startswith("data:"):
        try:
            return base64.b64decode(given.partition(",")[2], validate=True)
        except ValueError as error:
            raise InvalidRequest("its data URL is damaged.") from error
    if folder is None:
        raise InvalidRequest(f"it is in another file, {given}. Choose both files together.")
    return read_file(folder / given)


def _field(entry: object, size: tuple[int, int]) -> Field:
    if not isinstance(entry, dict):
        raise InvalidRequest("it must be an object with a name and a box.")
    if unknown := [key for key in entry if key not in _FIELD_KEYS]:
        raise InvalidRequest(f"{unknown[0]!r} is not one of {', '.join(_FIELD_KEYS)}.")
    mode, pattern, values = entry.get("mode") or "number", entry.get("pattern"), parse_values(entry.get("values"))
    if mode not in MODES:
        raise InvalidRequest(f"mode must be one of {', '.join(MODES)}.")
    if not isinstance(pattern, str | None):
        raise InvalidRequest('pattern must be a text, such as "9999".')
    if mode == TICK and (pattern or values):
        raise InvalidRequest("a tick takes no pattern or values.")
    parse_format(pattern, values, mode)
    return Field(_name(entry.get("name")), _box(entry.get("box"), size), mode, pattern or None, values)


def _name(name: object) -> str:
    if not isinstance(name, str) or not 0 < len(name.strip()) <= MAX_NAME_LENGTH:
        raise InvalidRequest(f"it needs a name of 1 to {MAX_NAME_LENGTH} characters.")
    name = " ".join(name.split())
    # The joiners are part of emoji, and of Persian and Indian words.
    if unseen := [char for char in name if not char.isprintable() and char not in "\u200c\u200d"]:
        raise InvalidRequest(f"its name holds U+{ord(unseen[0]):04X}, which cannot be shown.")
    return name


def _box(box: object, size: tuple[int, int]) -> Box:
    is_numbers = isinstance(box, list) and all(type(each) in (int, float) and abs(each) < 1e9 for each in box)
    if not isinstance(box, list) or not is_numbers or len(box) != 4:
        raise InvalidRequest("box must be [x, y, width, height] in pixels.")
    x, y, width, height = (math.floor(each + 0.5) for each in box)
    if min(width, height) < _SMALLEST_BOX_PX:
        raise InvalidRequest(f"its box must be at least {_SMALLEST_BOX_PX} pixels wide and high.")
    if min(x, y) < 0 or x + width > size[0] or y + height > size[1]:
        raise InvalidRequest(f"its box must lie inside the picture, which is {size[0]}x{size[1]}.")
    return x, y, width, height


@contextmanager
def _naming(what: str) -> Iterator[None]:
    try:
        yield
    except InkreadError as error:
        raise InvalidRequest(f"{what}: {error}") from error
