"""Downloading a backup. Restoring one is for the command alone, since the server must not be running."""

from contextlib import ExitStack
from datetime import date
from tempfile import TemporaryFile

from apiflask import APIBlueprint
from flask import Response, send_file

from inkread.jobs.backup.make import write_backup
from inkread.web.overload import give_way
from inkread.web.pages._records import file_reply
from inkread.web.services import data_dir

blueprint = APIBlueprint("backup", __name__)


@blueprint.get("/backup")
@blueprint.doc(responses=file_reply("application/zip"))
def backup() -> Response:
    """All records, feedback and learned models, as the zip that `inkread restore` opens."""
    give_way()
    with ExitStack() as stack:
        file = stack.enter_context(TemporaryFile())
        write_backup(data_dir(), file)
        size = file.tell()
        file.seek(0)
        stack.pop_all()  # The reply closes it.
    response = send_file(file, "application/zip", True, f"inkread-backup-{date.today()}.zip", conditional=False)
    response.content_length = size
    response.headers["Cache-Control"] = "no-store"
    return response
