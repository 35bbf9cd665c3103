"""What is wrong with the fields of a request, in plain words: `speed: must be a number.`"""

import re

from pydantic import ValidationError
from pydantic_core import ErrorDetails

_FIELDS_NAMED = 5
_NAME_LENGTH = 80
# Where a field takes several types, pydantic adds each type's name to the field's.
_TYPE_NAME = re.compile(r"str|int|float|bool|bytes|none|constrained-.*|.*\[.*")

# By pydantic's type of error, or else by its first word.
_WORDS = {
    "missing": "is missing",
    "extra_forbidden": "is not known here",
    "bool": "must be true or false",
    "int": "must be a whole number",
    "float": "must be a number",
    "finite_number": "must be a number",
    "greater_than": "must be more than {gt:,}",
    "greater_than_equal": "must be at least {ge:,}",
    "less_than": "must be less than {lt:,}",
    "less_than_equal": "must be at most {le:,}",
    "string": "must be text",
    "string_too_short": "is too short: it needs {min_length:,} characters",
    "string_too_long": "is too long: the limit is {max_length:,} characters",
    "string_pattern_mismatch": "is not in the expected form",
    "too_short": "is too short: it needs {min_length:,} entries",
    "too_long": "is too long: the limit is {max_length:,}",
    "literal": "must be {expected}",
    "enum": "must be {expected}",
    "date": "must be a date, such as 2025-03-09",
    "datetime": "must be a date and time, such as 2025-03-09T14:30",
    "list": "must be a list",
    "tuple": "must be a list",
    "dict": "must be a JSON object",
    "model": "must be a JSON object",
    "value": "{error}",
}


def in_plain_words(error: ValidationError) -> str:
    faults: dict[str, list[str]] = {}
    for fault in error.errors():
        field = ".".join(part for part in map(str, fault["loc"]) if not _TYPE_NAME.fullmatch(part))
        faults.setdefault(field[:_NAME_LENGTH] or "body", []).append(_words(fault))
    named = list(faults.items())[:_FIELDS_NAMED]
    return " ".join(f"{field}: {' or '.join(dict.fromkeys(words))}." for field, words in named)


def _words(fault: ErrorDetails) -> str:
    kind, bounds = fault["type"], fault.get("ctx", {})
    if bounds.get("min_length") == 1:
        return "must not be empty"
    if fault["msg"].endswith("Not a valid file."):  # APIFlask's words.
        return "must be a file"
    words = _WORDS.get(kind) or _WORDS.get(kind.partition("_")[0], "is not valid")
    whole = {
        name: int(value) if isinstance(value, float) and value.is_integer() else value for name, value in bounds.items()
    }
    return words.format(**whole).rstrip(".")
