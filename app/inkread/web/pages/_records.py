"""What the routes of the traffic log and of the code library share."""

import io
from collections.abc import Iterator
from itertools import chain
from typing import Any, TypeVar

from flask import Response, request, send_file
from pydantic import BaseModel, Field, model_validator

from inkread.store.pictures import StoredPicture

Model = TypeVar("Model", bound=BaseModel)

# More than any heading that an export writes before its first query.
_HEAD_START_BYTES = 4096


class Query(BaseModel):
    @model_validator(mode="before")
    @classmethod
    def _empty_is_absent(cls, given: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in given.items() if value != ""}


class Paging(Query):
    before: int | None = Field(None, ge=1, lt=2**31, description="`next` of the page before")
    count: int = Field(50, ge=1, le=500)


def sent_fields(model: type[Model]) -> Model:
    """From the query and, overriding it, the JSON or the form. An empty value is no value."""
    body = request.get_json() if request.is_json else request.form if "form" in request.mimetype else {}
    sources = (request.args, body if isinstance(body, dict) else {})
    given = [(name, source.get(name)) for source in sources for name in model.model_fields]
    return model.model_validate({name: value for name, value in given if value not in (None, "")})


def form_body(model: type[BaseModel], *pictures: str) -> dict[str, Any]:
    """The OpenAPI description of these fields and pictures, as a form with files or as JSON with data URLs."""
    fields = model.model_json_schema()
    ways = {"multipart/form-data": {"format": "binary"}, "application/json": {"description": "A data URL"}}
    content = {
        kind: {
            "schema": {
                **fields,
                "properties": fields["properties"] | {name: {"type": "string", **way} for name in pictures},
            }
        }
        for kind, way in ways.items()
    }
    return {"requestBody": {"required": True, "content": content}}


def file_reply(*media_types: str) -> dict[int, Any]:
    return {200: {"description": "The file", "content": {media_type: {} for media_type in media_types}}}


def picture_response(picture: StoredPicture) -> Response:
    return Response(picture.data, mimetype=picture.media_type)


def download(chunks: Iterator[bytes], media_type: str, name: str) -> Response:
    """The file is begun before the reply, which can then still be an error if the database is down."""
    start = b""
    while len(start) < _HEAD_START_BYTES and (chunk := next(chunks, None)) is not None:
        start += chunk
    # Flask knows how to spell any name in the header.
    disposition = send_file(io.BytesIO(), media_type, True, name).headers["Content-Disposition"]
    return Response(chain([start], chunks), mimetype=media_type, headers={"Content-Disposition": disposition})
