"""Every model's reading of one digit, side by side."""

import numpy as np
from apiflask import APIBlueprint
from flask import render_template
from pydantic import BaseModel, Field

from inkread.classic.compare import Opinion, compare
from inkread.classic.views import FULL_BLOCK, Framing
from inkread.pictures.decode import data_url
from inkread.web.pages import Tab
from inkread.web.pages._recognize import request_body, sent_picture
from inkread.web.services import reader

blueprint = APIBlueprint("compare", __name__)
TAB = Tab("Compare", "compare.page", order=60)


class Switches(BaseModel):
    crop: bool = Field(True, description="Crop to the ink, or else scale the whole picture")
    centre: bool = Field(True, description="Centre on the centre of mass, or else leave the ink where it lies")
    vote: bool = Field(True, description="Let the LeNet vote over three thresholds")


class NearPrototype(BaseModel):
    label: str
    distance: float
    image: str


class ModelAnswer(BaseModel):
    name: str
    title: str
    text: str
    probabilities: dict[str, float]
    milliseconds: float
    size: int = Field(description="Of the model's file, in bytes")
    accuracy: float | None = Field(description="The mean over held-out MNIST, Swiss and tablet digits")
    side: int = Field(description="Of its square input, in pixels")
    inputs: list[str] = Field(description="Data URLs of what it saw")
    counts: list[list[int]] | None = Field(description="The 8 x 8 block counts, for a model that takes them")
    neighbours: list[NearPrototype] = Field(description="For k-NN, nearest first")


class Comparison(BaseModel):
    models: list[ModelAnswer]


@blueprint.get("/compare")
@blueprint.doc(hide=True)
def page() -> str:
    return render_template("compare.html")


@blueprint.post("/compare")
@blueprint.input(Switches, location="query", arg_name="switches")
@blueprint.output(Comparison)
@blueprint.doc(extensions=request_body({}))
def answers(switches: Switches) -> Comparison:
    """Read one digit with every model.

    Nothing is stored.
    """
    opinions = compare(sent_picture(), reader().registry, Framing(switches.crop, switches.centre, switches.vote))
    return Comparison(models=[_answer(opinion) for opinion in opinions])


def _answer(opinion: Opinion) -> ModelAnswer:
    return ModelAnswer(
        name=opinion.network.name,
        title=opinion.title,
        text=opinion.text,
        probabilities={label: round(chance, 4) for label, chance in opinion.chances.items()},
        milliseconds=round(opinion.milliseconds, 3),
        size=len(opinion.network.weights),
        accuracy=opinion.accuracy,
        side=len(opinion.inputs[0]),
        inputs=[data_url(pixels) for pixels in opinion.inputs],
        counts=None if opinion.counts is None else opinion.counts.tolist(),
        neighbours=[
            NearPrototype(
                label=near.label,
                distance=round(near.distance, 1),
                image=data_url((near.counts * 255 // FULL_BLOCK).astype(np.uint8)),
            )
            for near in opinion.neighbours
        ],
    )
