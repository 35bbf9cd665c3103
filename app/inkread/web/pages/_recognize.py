"""What POST /recognize takes and gives."""

from typing import Annotated, Any, Literal

import numpy as np
from flask import request
from pydantic import BaseModel, Field, field_validator

from inkread.errors import EmptyImage, InvalidRequest
from inkread.options import DEFAULT_MODE, DEFAULT_THRESHOLD, MODES
from inkread.web.uploads import sent_fields, uploaded_image

Box = Annotated[list[int], Field(min_length=4, max_length=4, description="x, y, width, height in the upright original")]
Chance = Annotated[float, Field(ge=0, le=1)]


class ReadOptions(BaseModel):
    """The Reader checks the values; here they only get their types."""

    mode: str = Field(DEFAULT_MODE, json_schema_extra={"enum": list(MODES)})
    model: str | None = Field(None, max_length=200, description="A model's name, in place of the mode's own")
    threshold: Chance = Field(DEFAULT_THRESHOLD, description="The confidence from which an answer is certain")
    grid: str | list[int] | None = Field(
        None, max_length=20, description="Rows x columns, or auto to find a table", examples=["6x9", "auto"]
    )
    region: str | list[int] | None = Field(None, max_length=60, description="x,y,width,height: read only this part")
    stages: bool | Literal["input"] = Field(False, description="Add each step's picture, or the networks' inputs alone")
    digits_only: bool = Field(False, description="For plates")
    pattern: str | None = Field(
        None, max_length=200, description="What each line or plate looks like", examples=["9+.99"]
    )
    values: str | list[str | int] | None = Field(
        None, description="The allowed readings: a list, or one text with commas"
    )

    @field_validator("threshold", mode="before")
    @classmethod
    def _not_a_switch(cls, threshold: object) -> object:
        if isinstance(threshold, bool):
            raise ValueError("must be a number from 0 to 1")
        return threshold


class Char(BaseModel):
    text: str
    confidence: Chance
    certain: bool
    box: Box
    probabilities: dict[str, Chance]


class Line(BaseModel):
    text: str
    confidence: Chance
    box: Box
    chars: list[Char]


class Cell(BaseModel):
    row: int
    column: int
    text: str
    confidence: Chance
    certain: bool
    box: Box


class Skipped(BaseModel):
    box: Box
    kind: str = Field("writing", description="`table` for another table than the one that was read; else left out")


class Stage(BaseModel):
    name: str
    image: str = Field(description="A data URL")


class Reading(BaseModel):
    text: str
    confidence: Chance
    certain: bool
    mode: str = Field(description="For auto, the one that was chosen")
    model: str
    width: int
    height: int
    rotation: int = Field(description="Degrees clockwise by which the sheet was turned to read it")
    lines: list[Line]
    skipped: list[Skipped] = Field(description="Each piece of writing that was left out")
    unit: str | None = Field(None, description="In the mode sign, where its words tell: mph or km/h")
    cells: list[Cell] = Field([], description="With grid")
    stages: list[Stage] = Field([], description="With stages")


def request_body(options: dict[str, Any]) -> dict[str, Any]:
    """The OpenAPI description of a picture's ways in, with these fields beside it."""
    file = {"type": "string", "format": "binary"}
    rows = {"type": "array", "items": {"type": "array", "items": {"type": "integer", "minimum": 0, "maximum": 255}}}
    as_json = {"image": {"type": "string", "description": "A data URL"}, "pixels": rows}
    content = {
        "multipart/form-data": {"type": "object", "required": ["image"], "properties": {"image": file, **options}},
        "application/json": {"type": "object", "properties": {**as_json, **options}},
        "application/octet-stream": file,
    }
    return {"requestBody": {"required": True, "content": {kind: {"schema": shape} for kind, shape in content.items()}}}


def sent_options() -> ReadOptions:
    """From the query and, overriding it, the form or the JSON. An empty value is no value."""
    body = sent_fields() or {}
    given = [(name, source.get(name)) for source in (request.args, body) for name in ReadOptions.model_fields]
    return ReadOptions.model_validate({name: value for name, value in given if value not in (None, "")})


def sent_picture() -> bytes | np.ndarray:
    body = sent_fields() or {}
    if body.get("pixels") is None:
        return uploaded_image()
    if body.get("image"):
        raise InvalidRequest("Send image or pixels, not both.")
    return _pixel_array(body["pixels"])


def _pixel_array(rows: Any) -> np.ndarray:
    refusal = InvalidRequest("pixels must be a rectangular 2-D array of integers from 0 to 255.")
    if not isinstance(rows, list) or any(not isinstance(row, list) or len(row) != len(rows[0]) for row in rows):
        raise refusal
    if not rows or not rows[0]:
        raise EmptyImage
    if any(set(map(type, row)) - {int, float} for row in rows):
        raise refusal
    try:
        values = np.array(rows, np.float64)
    except OverflowError as error:
        raise refusal from error
    if values.min() < 0 or values.max() > 255 or (values != (pixels := values.astype(np.uint8))).any():
        raise refusal
    return pixels
