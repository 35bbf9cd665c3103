"""Limits on what a request may hold, checked before a route sees it."""

import io
import re
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

import pydantic_core
from flask import Flask, Request, Response, current_app, has_request_context, request
from flask.json.provider import DefaultJSONProvider
from werkzeug.exceptions import HTTPException
from werkzeug.routing import IntegerConverter, Map
from werkzeug.wsgi import get_input_stream

from inkread.errors import InvalidRequest, TooLarge
from inkread.pictures.decode import MAX_FILE_BYTES

# The largest file as a data URL, which is a third longer, and room for the other fields.
MAX_BODY_BYTES = MAX_FILE_BYTES * 4 // 3 + 2**20
# Up to here an oversized upload is heard out and then refused, which every client understands; beyond, it is cut off.
CUT_OFF_BYTES = 2 * MAX_BODY_BYTES
# Parsed JSON is up to twenty times its text, so values are counted first.
MAX_JSON_VALUES = 5_000_000
MAX_JSON_STRUCTURES = 200_000
# The largest reply of /recognize: 20,000 cells, and 5,000 characters that each name a probability for every letter.
MAX_REPLY_STRUCTURES = 1_500_000

_View = TypeVar("_View", bound=Callable[..., Any])
_ESCAPED_NUL = re.compile(rb"(?<!\\)(?:\\\\)*\\u0000")


class _StrictJson(DefaultJSONProvider):
    """Unlike the standard parser, refuses deep nesting, NaN and lone surrogates."""

    sort_keys = False

    def loads(self, s: str | bytes, **_: Any) -> Any:
        text = (s.encode() if isinstance(s, str) else s).removeprefix(b"\xef\xbb\xbf")
        view = current_app.view_functions.get(request.endpoint or "") if has_request_context() else None
        most = MAX_REPLY_STRUCTURES if hasattr(view, "takes_large_json") else MAX_JSON_STRUCTURES
        if text.count(b",") > MAX_JSON_VALUES or sum(map(text.count, b'[{"')) > most:
            raise TooLarge(
                f"The JSON is too large: the limit is {MAX_JSON_VALUES:,} numbers and {most:,} brackets and quotes."
            )
        if b"\\u0000" in text and _ESCAPED_NUL.search(text):
            raise _nul_refused()
        try:
            return pydantic_core.from_json(text, allow_inf_nan=False)
        except ValueError as error:
            raise InvalidRequest(f"The body must be valid JSON: {error}.") from error


class _InMemoryRequest(Request):
    """Only a few requests are parsed at once, so their files need no temporary copy on a disk that may be full."""

    def _get_file_stream(self, *_: Any, **__: Any) -> IO[bytes]:
        return io.BytesIO()


class _RowId(IntegerConverter):
    """A number too large for the database names no record."""

    regex = r"[0-9]{1,10}"

    def __init__(self, url_map: Map) -> None:
        super().__init__(url_map, max=2**31 - 1)


def install(app: Flask) -> None:
    app.config.update(MAX_CONTENT_LENGTH=MAX_BODY_BYTES, MAX_FORM_MEMORY_SIZE=MAX_BODY_BYTES)
    app.request_class = _InMemoryRequest
    app.json = _StrictJson(app)
    app.url_map.converters["int"] = _RowId
    app.before_request(_refuse_nul_in_address)
    app.after_request(_hear_out_oversized_body)


def takes_large_json(view: _View) -> _View:
    """Let this route be sent a whole reply of /recognize."""
    view.takes_large_json = True  # type: ignore[attr-defined]
    return view


def _hear_out_oversized_body(response: Response) -> Response:
    """A client that is cut off in mid-upload sees a broken connection, not our reason."""
    length = request.content_length
    if length > MAX_BODY_BYTES if length is not None else response.status_code == TooLarge.status:
        with suppress(HTTPException):
            rest = get_input_stream(request.environ, max_content_length=CUT_OFF_BYTES)
            while rest.read(2**16):
                pass
    return response


def _refuse_nul_in_address() -> None:
    if "\0" in request.path or b"%00" in request.query_string:
        raise _nul_refused()


def _nul_refused() -> InvalidRequest:
    return InvalidRequest("Text must not hold a NUL character.")
