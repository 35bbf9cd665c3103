"""Reviewing the saved mistakes, teaching one's handwriting, and learning from both."""

from collections import Counter
from collections.abc import Callable
from string import digits
from typing import Any, Literal

from apiflask import APIBlueprint
from flask import Response, render_template, url_for
from pydantic import BaseModel, Field

from inkread.errors import Conflict
from inkread.handwriting.glyph.personal import PERSONAL
from inkread.handwriting.glyph.strokes import WORK_PX
from inkread.jobs.feedback import Summary
from inkread.jobs.feedback.export import as_jsonl
from inkread.jobs.learning import status
from inkread.jobs.learning.samples import TAUGHT, can_teach
from inkread.jobs.learning.versions import Versions
from inkread.pictures.decode import decode
from inkread.web.pages import Tab
from inkread.web.pages._records import download
from inkread.web.services import data_dir, feedback, reader
from inkread.web.uploads import from_data_url

blueprint = APIBlueprint("learn", __name__)
TAB = Tab("Learn", "learn.page", order=70)

_KINDS: dict[str, Callable[[Summary], bool]] = {
    "mistakes": lambda mistake: mistake.model != TAUGHT,
    "unlabelled": lambda mistake: mistake.truth is None,
    "taught": lambda mistake: mistake.model == TAUGHT,
}


class Selection(BaseModel):
    kind: Literal["mistakes", "unlabelled", "taught"] = "mistakes"
    offset: int = Field(0, ge=0, le=1_000_000, description="Records to skip, from the newest")
    limit: int = Field(24, ge=1, le=200)


class SavedRecord(BaseModel):
    id: str
    time: str
    model: str
    mode: str
    answer: str
    truth: str | None
    picture: str = Field(description="The address of its picture")


class YesRate(BaseModel):
    model: str
    yes: int
    no: int


class SavedFeedback(BaseModel):
    records: list[SavedRecord] = Field(description="Newest first")
    total: int = Field(description="Of this kind")
    labelled: int = Field(description="Records of any kind that learning would try to use")
    taught: dict[str, int] = Field(description="How many of each digit have been taught")
    rates: list[YesRate]


class TaughtDigit(BaseModel):
    image: str = Field(description="A data URL")
    digit: Literal["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"]


class RollingBack(BaseModel):
    model: str | None = Field(None, description="As in the status. If another is served by now, the answer is 409")


class LearningScore(BaseModel):
    right: int
    total: int
    confidence: float = Field(description="The mean chance given to the true label")


class LearningCheck(BaseModel):
    before: LearningScore
    after: LearningScore


class LearningOutcome(BaseModel):
    adopted: bool
    verdict: str
    corrections: LearningCheck = Field(description="On your digits, each held out from the model that read it")
    general: LearningCheck = Field(description="On invented digits in other people's styles")
    unusable: int = Field(description="Labelled records that do not split into their label's characters")


class Learning(BaseModel):
    state: Literal["idle", "running", "done", "failed"]
    progress: float | None = None
    step: str | None = None
    outcome: LearningOutcome | None = None
    message: str | None = None
    outdated: bool = Field(description="Whether the labels or the model have changed since that outcome or message")
    model: str = Field(description="The digit model that is served")
    learned: str | None = Field(description="When it was learned from feedback, if it was; it can then be rolled back")


@blueprint.get("/learn")
@blueprint.doc(hide=True)
def page() -> str:
    return render_template("learn.html")


@blueprint.get("/feedback")
@blueprint.input(Selection, location="query", arg_name="selection")
@blueprint.output(SavedFeedback)
def saved(selection: Selection) -> SavedFeedback:
    """List the saved feedback, with each model's Yes rate."""
    everything = feedback().summaries()
    wanted = [mistake for mistake in reversed(everything) if _KINDS[selection.kind](mistake)]
    taught = Counter(mistake.truth for mistake in everything if mistake.model == TAUGHT)
    return SavedFeedback(
        records=[_record(mistake) for mistake in wanted[selection.offset : selection.offset + selection.limit]],
        total=len(wanted),
        labelled=sum(map(can_teach, everything)),
        taught={digit: taught[digit] for digit in digits},
        rates=[YesRate(model=name, yes=count.yes, no=count.no) for name, count in sorted(feedback().tallies().items())],
    )


@blueprint.get("/feedback.jsonl")
@blueprint.doc(hide=True)
def download_feedback() -> Response:
    return download(map(str.encode, as_jsonl(feedback().mistakes())), "application/jsonl", "feedback.jsonl")


@blueprint.get("/feedback/<mistake_id>/picture")
@blueprint.doc(hide=True)
def picture(mistake_id: str) -> Response:
    mistake = feedback().get(mistake_id)
    return Response(mistake.picture_bytes(), mimetype=f"image/{mistake.picture_type}")


@blueprint.delete("/feedback/<mistake_id>")
@blueprint.output({}, 204)
def delete(mistake_id: str) -> str:
    """Delete a saved mistake or taught digit, with its picture."""
    feedback().delete(mistake_id)
    return ""


@blueprint.post("/learn/digits")
@blueprint.input(TaughtDigit, arg_name="given")
@blueprint.output(SavedRecord, 201)
def teach(given: TaughtDigit) -> SavedRecord:
    """Save one digit in your handwriting, to learn from."""
    pixels = decode(from_data_url(given.image), WORK_PX).pixels
    answer = reader().read(pixels, "digit").text
    return _record(feedback().add(pixels, answer=answer, model=TAUGHT, mode="digit", truth=given.digit))


@blueprint.get("/learn/status")
@blueprint.output(Learning)
def progress() -> dict[str, Any]:
    """Tell how learning goes, and which digit model is served."""
    return _learning()


@blueprint.post("/learn/start")
@blueprint.output(Learning, 202)
def start() -> dict[str, Any]:
    """Start learning from the labelled feedback."""
    status.start(feedback(), Versions(data_dir()))
    return _learning()


@blueprint.post("/learn/rollback")
@blueprint.input(RollingBack, location="query", arg_name="query")
@blueprint.output(Learning)
def roll_back(query: RollingBack) -> dict[str, Any]:
    """Go back to the digit model from before the last one learned."""
    versions = Versions(data_dir())
    with versions.changing():
        if query.model and query.model != reader().registry.get("digit").label:
            raise Conflict("That model is no longer the one in use, so nothing was rolled back.")
        versions.roll_back()
        status.forget(versions)
    return _learning()


def _learning() -> dict[str, Any]:
    versions = Versions(data_dir())
    state = status.status(versions)
    state["outdated"] = status.is_outdated(state, feedback(), versions)
    served = reader().registry.get("digit")
    return {**state, "model": served.label, "learned": served.card.get(PERSONAL, {}).get("time")}


def _record(mistake: Summary) -> SavedRecord:
    address = url_for(".picture", mistake_id=mistake.id)
    return SavedRecord.model_validate({**vars(mistake), "picture": address})
