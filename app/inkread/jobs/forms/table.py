"""A pile's results as the rows of a spreadsheet: one for each form, with numbers and dates as such."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from inkread.jobs.forms.template import Field, Template
from inkread.jobs.forms.values import date_of, number_of
from inkread.spreadsheet import Typed, xlsx_file

Result = Mapping[str, Any]
"""`file`, perhaps `page`, and either `fields` and `broken_rules`, or `error`."""

# This many fixed digits are an ID or a code, which nobody adds up.
_CODE = re.compile(r"9{5,}(,9{5,})*")
_MOST_DIGITS = 15


def headings(template: Template) -> list[str]:
    names = [field.name for field in template.fields]

    def free(heading: str) -> str:
        return free(f"{heading} (inkread)") if heading in names else heading

    return [free("file"), *names, *map(free, ("page", "to check", "problem"))]


def row_of(template: Template, result: Result) -> list[object]:
    if "error" in result:
        return [result["file"], *[None] * len(template.fields), result.get("page"), None, result["error"]["message"]]
    values = [result["fields"][field.name] for field in template.fields]
    cells = [
        Typed(value["text"], value["certain"], _typed(field, value["text"]))
        for field, value in zip(template.fields, values, strict=True)
    ]
    doubtful = ", ".join(name for name, value in result["fields"].items() if not value["certain"])
    broken = "; ".join(f"Does not hold: {rule}" for rule in result["broken_rules"])
    return [result["file"], *cells, result.get("page"), doubtful or None, broken or None]


def workbook(template: Template, results: Iterable[Result]) -> bytes:
    forms: list[Sequence[object]] = [headings(template)]
    aside: list[Sequence[object]] = [("file", "page", "reason")]
    for result in results:
        if "error" in result:
            aside.append((result["file"], result.get("page"), result["error"]["message"]))
        else:
            forms.append(row_of(template, result))
    return xlsx_file([(template.name, forms), *[("Set aside", aside)] * (len(aside) > 1)], headed=True)


def _typed(field: Field, text: str) -> Any:
    """A leading zero marks a code, which stays text, except in a count such as 03 and an amount such as 05.50."""
    if day := date_of(text, field.pattern):
        return day
    is_code = _CODE.fullmatch(field.pattern or "") or re.fullmatch(r"0\d{2,}", text) or len(text) > _MOST_DIGITS
    number = number_of(text) if field.mode == "number" and not is_code else None
    return text if number is None else number
