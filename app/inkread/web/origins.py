"""Letting the pages of chosen sites call /recognize, which stores nothing and reveals nothing that is stored."""

from collections.abc import Iterable
from urllib.parse import urlsplit

from flask import Flask, Response, current_app, request

from inkread.errors import InvalidRequest

_SHARED_ENDPOINT = "read.recognize"
_DEFAULT_PORTS = {"http": 80, "https": 443}
_PREFLIGHT_HEADERS = {
    "Access-Control-Allow-Methods": "POST",
    "Access-Control-Allow-Headers": "Authorization, Content-Type",
    # Chromium asks for this before a public site may call the visitor's own computer.
    "Access-Control-Allow-Private-Network": "true",
    "Access-Control-Max-Age": "600",
}


def install(app: Flask, sites: Iterable[str]) -> None:
    app.extensions["allowed_origins"] = frozenset(map(_origin_of, [sites] if isinstance(sites, str) else sites))
    app.after_request(_add_headers)


def is_allowed_site() -> bool:
    """Whether the request is for the shared route, and from a page that may call it."""
    allowed = current_app.extensions["allowed_origins"]
    return request.endpoint == _SHARED_ENDPOINT and request.headers.get("Origin") in allowed


def _origin_of(url: str) -> str:
    """As a browser spells it: no path, no default port, and the host in lower-case ASCII."""
    try:
        parts = urlsplit(url.strip())
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        is_site = parts.scheme in _DEFAULT_PORTS and host and "*" not in host and not parts.username
    except ValueError:
        is_site = False
    if not is_site:
        raise InvalidRequest(f"--allow-origin takes the address of one site, such as https://example.org, not {url!r}.")
    host = f"[{host}]" if ":" in host else host
    return f"{parts.scheme}://{host}" + ("" if port in (None, _DEFAULT_PORTS[parts.scheme]) else f":{port}")


def _add_headers(response: Response) -> Response:
    """On errors too, or the page could not show their message. Cookies are never allowed along."""
    if request.endpoint == _SHARED_ENDPOINT:
        response.vary.add("Origin")
    if is_allowed_site():
        response.headers["Access-Control-Allow-Origin"] = request.headers["Origin"]
        response.headers["Access-Control-Expose-Headers"] = "Retry-After"
        if request.method == "OPTIONS":
            response.headers.update(_PREFLIGHT_HEADERS)
    return response
