"""The media types of our static files.

Python asks the system for them, and Windows may call a script text/plain, which a browser then refuses to run.
"""

from pathlib import PurePosixPath

from flask import Flask, Response, request

TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
}


def install(app: Flask) -> None:
    app.after_request(_set_type)


def _set_type(response: Response) -> Response:
    # Not mimetypes.add_type: that is undone whenever a library calls mimetypes.init, as openpyxl does.
    if (
        request.endpoint == "static"
        and response.status_code < 400
        and (kind := TYPES.get(PurePosixPath(request.path).suffix))
    ):
        response.mimetype = kind
    return response
