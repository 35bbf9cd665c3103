"""The server: one blueprint per page, and HTTP only."""

import os
from collections.abc import Iterable
from importlib.metadata import version

from apiflask import APIFlask

from inkread.paths import data_folder, shipped
from inkread.web import access, errors, openapi, origins, overload, pages, parsing, security, static_types
from inkread.web.services import Services


def create_app(
    data_dir: str | os.PathLike[str] | None = None,
    *,
    remote: bool = False,
    public: bool = False,
    allow_origins: Iterable[str] = (),
) -> APIFlask:
    """The WSGI app. It serves this computer alone, unless `remote` lets in whoever has the access token.

    `public` opens the drawing page to everyone, and the pages of the sites in `allow_origins` may call /recognize.
    A damaged model raises BadModel here, not at the first request.
    """
    app = APIFlask(
        __name__,
        title="inkread",
        version=version("inkread"),
        docs_path=None,  # The viewers come from a CDN.
        static_folder=str(shipped("static")),
        static_url_path="/static",
        template_folder=str(shipped("templates")),
    )
    services = app.extensions["inkread"] = Services(data_folder(data_dir))
    services.reader.registry.load_all()
    app.logger.setLevel("INFO")
    origins.install(app, allow_origins)
    # Requests meet these in order: nobody takes a place in the queue before being let in.
    access.install(app, services.data_dir, remote=remote, public=public)
    for part in (parsing, overload, security, static_types, errors, openapi, pages):
        part.install(app)
    return app
