"""The Traffic tab: filing violations, the log and the notice."""

from datetime import date

from apiflask import APIBlueprint
from flask import Response, make_response, render_template, request
from pydantic import BaseModel, Field

from inkread.errors import EmptyImage, InvalidImage
from inkread.jobs.traffic import log
from inkread.jobs.traffic.evidence import close_ups, kept_picture
from inkread.jobs.traffic.filing import MAX_LIMIT, Filing, Sentence, bare_plate, file_violation
from inkread.jobs.traffic.log import Offender, Violation
from inkread.store.traffic import Search
from inkread.web.pages import Tab
from inkread.web.pages._csv import csv_download
from inkread.web.pages._records import Paging, Query, file_reply, form_body, picture_response, sent_fields
from inkread.web.services import database, reader
from inkread.web.uploads import uploaded_image

blueprint = APIBlueprint("traffic", __name__)
TAB = Tab("Traffic", "traffic.page", order=40)

_MOST_OFFENDERS = 100


class LogFilter(Query):
    plate: str = Field("", max_length=40, description="Any part of a plate; O and 0 find each other, as do I and 1")
    since: date | None = Field(None, description="The first day, where the violation took place")
    until: date | None = Field(None, description="The last day")

    @property
    def search(self) -> Search:
        return Search(bare_plate(self.plate), self.since, self.until)


class LogQuery(LogFilter, Paging):
    pass


class LogPage(BaseModel):
    violations: list[Violation]
    next: int | None


class Offenders(BaseModel):
    offenders: list[Offender]


class Voiding(BaseModel):
    reason: Sentence


@blueprint.get("/traffic")
@blueprint.doc(hide=True)
def page() -> str:
    return render_template("traffic.html", max_limit=MAX_LIMIT)


@blueprint.get("/traffic/violations/<int:violation_id>/notice")
@blueprint.doc(hide=True)
def notice(violation_id: int) -> str:
    violation = log.get_violation(database(), violation_id)
    return render_template(
        "traffic_notice.html", violation=violation, close_ups=close_ups(database(), reader(), violation)
    )


@blueprint.post("/traffic/violations")
@blueprint.output(Violation, 201)
@blueprint.doc(responses={200: "Filed before"}, extensions=form_body(Filing, "plate_image", "sign_image"))
def file() -> Response:
    """File a violation.

    Sent again, with the same `request_id` or the same content, it answers 200 with the first record.
    """
    filing = sent_fields(Filing)
    photos = {name: photo for name in ("plate", "sign") if (photo := _photo(f"{name}_image"))}
    violation, is_new = file_violation(database(), reader(), filing, photos)
    return make_response(violation.model_dump(), 201 if is_new else 200)


@blueprint.get("/traffic/violations")
@blueprint.input(LogQuery, location="query", arg_name="query")
@blueprint.output(LogPage)
def search(query: LogQuery) -> LogPage:
    """Search the log, the last filed first."""
    found = log.find_violations(database(), query.search, query.before, query.count + 1)
    shown = found[: query.count]
    return LogPage(violations=shown, next=shown[-1].id if len(found) > query.count else None)


@blueprint.get("/traffic/violations.csv")
@blueprint.input(LogFilter, location="query", arg_name="query")
@blueprint.doc(responses=file_reply("text/csv"))
def export(query: LogFilter) -> Response:
    """Export the log, or what a search finds in it."""
    return csv_download(log.export_rows(database(), query.search), "violations.csv")


@blueprint.get("/traffic/offenders")
@blueprint.input(LogFilter, location="query", arg_name="query")
@blueprint.output(Offenders)
def offenders(query: LogFilter) -> Offenders:
    """List the plates with more than one violation that is not void, the worst first."""
    return Offenders(offenders=log.repeat_offenders(database(), query.search, _MOST_OFFENDERS))


@blueprint.get("/traffic/violations/<int:violation_id>")
@blueprint.output(Violation)
def record(violation_id: int) -> Violation:
    """Get one violation."""
    return log.get_violation(database(), violation_id)


@blueprint.get("/traffic/violations/<int:violation_id>/pictures/<name>")
@blueprint.doc(responses=file_reply("image/jpeg"))
def picture(violation_id: int, name: str) -> Response:
    """Get the picture named `plate` or `sign`."""
    return picture_response(kept_picture(database(), violation_id, name))


@blueprint.post("/traffic/violations/<int:violation_id>/void")
@blueprint.input(Voiding, arg_name="voiding")
@blueprint.output(Violation)
def void(violation_id: int, voiding: Voiding) -> Violation:
    """Void a violation. It stays in the log, with the reason."""
    return log.void_violation(database(), violation_id, voiding.reason)


def _photo(field: str) -> bytes | None:
    try:
        return uploaded_image(field) if request.is_json or request.mimetype == "multipart/form-data" else None
    except EmptyImage:
        return None
    except InvalidImage as error:
        raise InvalidImage(f"{field}: {error}") from error
