"""The answer to "Was that right?"."""

import hashlib
import json
from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from apiflask import APIBlueprint
from flask import current_app
from pydantic import BaseModel, Field, StringConstraints, field_validator

from inkread.errors import EmptyImage, InvalidRequest, NotFound, StorageUnavailable
from inkread.handwriting.glyph.blobs import MAX_CHARACTERS
from inkread.jobs.feedback import MAX_SIDE_PX
from inkread.options import DEFAULT_MODE, MODES, Options, parse_region
from inkread.pictures.decode import Box, Picture, decode
from inkread.web.access import is_visitor, open_to_visitors
from inkread.web.services import feedback, reader
from inkread.web.uploads import from_data_url

blueprint = APIBlueprint("feedback", __name__)

VISITORS_CAP_BYTES = 100 * 2**20
# A full page, with a space or a line break after each character.
Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=2 * MAX_CHARACTERS)]


class Truth(BaseModel):
    truth: Text | None = Field(description="What was really written; empty for no character, null for unknown")


class FeedbackRequest(BaseModel):
    image: str = Field("", description="A data URL; a Yes that names its model needs none")
    answer: Text
    correct: bool
    truth: Text | None = None
    mode: str = Field(DEFAULT_MODE, json_schema_extra={"enum": list(MODES)})
    model: str | None = Field(None, max_length=200, description="From the reply; by default, the one that reads it now")
    region: str | None = Field(None, max_length=60, description="The part that was read, which alone is kept")
    once: bool = Field(
        False, description="Answer 200 with the first record if this picture and answer were sent so before"
    )

    @field_validator("mode", mode="before")
    @classmethod
    def _default_for_none(cls, mode: object) -> object:
        return mode or DEFAULT_MODE


class Receipt(BaseModel):
    """A No gives the whole saved record, and a Yes only `model`."""

    model: str
    version: int | None = None
    id: str | None = None
    time: str | None = None
    mode: str | None = None
    answer: str | None = None
    truth: str | None = None
    image: str | None = None


@blueprint.post("/feedback")
@blueprint.input(FeedbackRequest, arg_name="given")
@blueprint.output(Receipt, 201)
@blueprint.doc(responses={200: "Saved before"})
@open_to_visitors
def give(given: FeedbackRequest) -> Any:
    """Say whether an answer was right.

    A No is saved with its picture; a Yes is only counted.
    """
    Options(given.mode)
    store = feedback()
    # A visitor could fill the counts with invented names.
    model = None if is_visitor() else given.model
    if given.correct:
        model = model or _model_that_reads(_pixels(given), given.mode)
        store.count(model, correct=True)
        return _created({"model": model})
    _keep_to_the_cap()
    pixels = _pixels(given)
    mistake_id = _id_of(pixels, given.answer) if given.once else None
    if mistake_id:
        with suppress(NotFound):
            known = store.get(mistake_id) if given.truth is None else store.set_truth(mistake_id, given.truth)
            return current_app.make_response((known.to_dict(), 200))
    model = model or _model_that_reads(pixels, given.mode)
    store.count(model, correct=False)
    mistake = store.add(
        pixels, answer=given.answer, model=model, mode=given.mode, truth=given.truth, mistake_id=mistake_id
    )
    current_app.logger.info("Feedback: %s", json.dumps(mistake.to_dict(image=False)))
    return _created(mistake.to_dict())


@blueprint.patch("/feedback/<mistake_id>")
@blueprint.input(Truth, arg_name="given")
@blueprint.output(Receipt)
@open_to_visitors
def add_truth(mistake_id: str, given: Truth) -> dict[str, Any]:
    """Add the true value to a saved No."""
    _keep_to_the_cap()
    mistake = feedback().set_truth(mistake_id, given.truth)
    current_app.logger.info("Feedback: %s", json.dumps(mistake.to_dict(image=False)))
    return mistake.to_dict()


def _id_of(pixels: np.ndarray, answer: str) -> str:
    """A visitor's differs, so that none can find or relabel the owner's record by sending its picture."""
    return hashlib.sha256(json.dumps([pixels.shape, answer, is_visitor()]).encode() + pixels.tobytes()).hexdigest()[:32]


def _keep_to_the_cap() -> None:
    if is_visitor() and feedback().size() >= VISITORS_CAP_BYTES:
        raise StorageUnavailable("Thank you, but this server has no room for more feedback.")


def _created(body: dict[str, Any]) -> Any:
    return current_app.make_response((body, 201))


def _pixels(given: FeedbackRequest) -> np.ndarray:
    region = parse_region(given.region)
    picture = decode(from_data_url(given.image), MAX_SIDE_PX * (2 if region else 1))
    return _crop(picture, region) if region else picture.pixels


def _crop(picture: Picture, region: Box) -> np.ndarray:
    x, y, width, height = (round(min(value, max(picture.size)) / picture.scale) for value in region)
    part = picture.pixels[y : y + max(1, height), x : x + max(1, width)]
    if not part.size:
        raise InvalidRequest("region must lie inside the picture.")
    return np.ascontiguousarray(part)


def _model_that_reads(pixels: np.ndarray, mode: str) -> str:
    try:
        return reader().read(pixels, mode).model
    except EmptyImage:
        return "unknown"
