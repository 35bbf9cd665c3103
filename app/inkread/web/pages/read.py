"""The drawing page, and recognition."""

import dataclasses

from apiflask import APIBlueprint
from flask import Response, jsonify, render_template
from pydantic import BaseModel, Field

from inkread.pictures.decode import MAX_FILE_BYTES, data_url, decode
from inkread.web.access import open_to_visitors
from inkread.web.pages import Tab
from inkread.web.pages._recognize import Reading, ReadOptions, request_body, sent_options, sent_picture
from inkread.web.services import reader

blueprint = APIBlueprint("read", __name__)
TAB = Tab("Read", "read.page", order=10)

PREVIEW_SIDE_PX = 1600


class Preview(BaseModel):
    image: str = Field(description="A data URL of the upright picture, made smaller")
    width: int = Field(description="Of the upright original")
    height: int


@blueprint.get("/")
@blueprint.doc(hide=True)
@open_to_visitors
def page() -> str:
    return render_template("read.html", max_file_bytes=MAX_FILE_BYTES)


@blueprint.post("/recognize")
@blueprint.output(Reading)
@blueprint.doc(extensions=request_body(ReadOptions.model_json_schema()["properties"]))
@open_to_visitors
def recognize() -> Response:
    """Read a picture.

    Options can also be sent in the query. Nothing is stored.
    """
    options = sent_options()
    reading = reader().read(
        sent_picture(),
        options.mode,
        model=options.model,
        threshold=options.threshold,
        grid=options.grid,
        region=options.region,
        stages=bool(options.stages),
        digits_only=options.digits_only,
        pattern=options.pattern,
        values=options.values,
    )
    if options.stages == "input":
        reading = dataclasses.replace(reading, stages=tuple(one for one in reading.stages if one.name == "input"))
    return jsonify(reading.to_dict())


@blueprint.post("/preview")
@blueprint.output(Preview)
@blueprint.doc(extensions=request_body({}))
@open_to_visitors
def preview() -> Preview:
    """Check a picture, and give it back in a form that every browser shows."""
    picture = decode(sent_picture(), PREVIEW_SIDE_PX)
    return Preview(image=data_url(picture.pixels, "JPEG"), width=picture.size[0], height=picture.size[1])
