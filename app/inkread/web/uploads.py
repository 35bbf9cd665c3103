"""The ways in which a picture arrives. Each gives the file's bytes, to be decoded by content."""

import base64
import re
from collections.abc import Mapping
from typing import Any

from flask import request
from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import RequestEntityTooLarge

from inkread.errors import EmptyImage, InvalidImage, InvalidRequest
from inkread.pictures.decode import MAX_FILE_BYTES

_SNIFFED_BYTES = 64


def uploaded_image(field: str = "image") -> bytes:
    """The multipart file `field`, a data URL in the field or JSON key of that name, or else the raw body."""
    if request.mimetype == "multipart/form-data" and field in request.files:
        return file_bytes(request.files[field])
    fields = sent_fields()
    if fields is None:
        return _not_empty(request.get_data(), EmptyImage)
    value = fields.get(field)
    if not isinstance(value, str | None):
        raise InvalidRequest(f"{field} must be a data URL, such as data:image/png;base64,...")
    return from_data_url(value or "")


def sent_fields() -> Mapping[str, Any] | None:
    """The form or the JSON object, or None for a raw body. Curl labels anything as a form, so the content decides."""
    if request.mimetype == "multipart/form-data":
        return request.form
    start = request.get_data()[:_SNIFFED_BYTES]
    if start.lstrip().startswith(b"{") or (start and request.is_json):
        body = request.get_json(force=True)
        if not isinstance(body, dict):
            raise InvalidRequest("The JSON body must be an object.")
        return body
    if request.mimetype == "application/x-www-form-urlencoded" and re.match(rb"[a-z_]+=", start):
        if request.get_data().count(b"&") >= (request.max_form_parts or 0):
            raise RequestEntityTooLarge
        return request.form
    return None


def file_bytes(file: FileStorage) -> bytes:
    """Reads one byte past the size limit, so that decoding refuses the file."""
    return _not_empty(file.read(MAX_FILE_BYTES + 1), InvalidImage if file.filename else EmptyImage)


def from_data_url(url: str) -> bytes:
    """Also takes bare base64, with or without line breaks and padding."""
    payload = url.partition(",")[2] if url.lstrip().startswith("data:") else url
    if not payload.strip():
        raise EmptyImage
    try:
        return _not_empty(base64.urlsafe_b64decode(payload + "=="), InvalidImage)
    except ValueError as error:
        raise InvalidImage from error


def _not_empty(data: bytes, error: type[EmptyImage | InvalidImage]) -> bytes:
    if not data:
        raise error
    return data
