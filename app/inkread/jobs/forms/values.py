"""What one field of one form says, and the number or date that it stands for."""

import datetime
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from inkread.pictures.decode import Box

YES, NO = "yes", "no"
_DATE_PARTS = {"YYYY": r"(?P<year>\d{4})", "YY": r"(?P<year>\d\d)", "DD": r"(?P<day>\d\d?)", "MM": r"(?P<month>\d\d?)"}
# A year of two digits is the latest such year that lies at most this far ahead.
_YEARS_AHEAD = 20


@dataclass(frozen=True)
class Value:
    text: str
    confidence: float
    certain: bool
    box: Box
    """Of the field and its writing, in the upright page."""
    checked: bool = False
    """Whether a person gave or confirmed it."""

    def to_dict(self) -> dict[str, Any]:
        return {"text": self.text, "confidence": self.confidence, "certain": self.certain, "box": list(self.box)}


def number_of(text: str) -> Decimal | None:
    """A lone point or comma is the decimal mark, except a comma before exactly three digits."""
    text = text.replace(" ", "")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text, re.ASCII):
        text = text.replace(",", "")
    elif re.fullmatch(r"-?[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})", text, re.ASCII):
        text = text.replace(".", "")
    return Decimal(text.replace(",", ".")) if re.fullmatch(r"-?(\d+|\d*[.,]\d+)", text, re.ASCII) else None


def date_orders(pattern: str | None) -> list[str]:
    """Those of a pattern's alternatives that hold a day, a month and a year, once each."""
    alternatives = "".join((pattern or "").upper().split()).split(",")
    return [
        each
        for each in alternatives
        if sorted(part[0] for part in re.findall("YYYY|YY|DD|MM|[^./:-]", each)) == ["D", "M", "Y"]
    ]


def date_of(text: str, pattern: str | None) -> datetime.date | None:
    """None also for a day that the month does not have."""
    for order in date_orders(pattern):
        shape = re.sub("YYYY|YY|DD|MM|.", lambda part: _DATE_PARTS.get(part[0], "[.,/:-]"), order)
        if found := re.fullmatch(shape, text.replace(" ", ""), re.ASCII):
            year, latest = int(found["year"]), datetime.date.today().year + _YEARS_AHEAD
            year = year if len(found["year"]) == 4 else latest - (latest - year) % 100
            try:
                return datetime.date(year, int(found["month"]), int(found["day"]))
            except ValueError:
                continue
    return None
