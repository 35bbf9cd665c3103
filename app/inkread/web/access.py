"""Who gets in. A route is closed to strangers unless it says otherwise."""

import hashlib
import hmac
import ipaddress
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, urlencode

from flask import Flask, Response, after_this_request, current_app, g, make_response, redirect, request
from werkzeug.exceptions import Forbidden, TooManyRequests
from werkzeug.middleware.proxy_fix import ProxyFix

from inkread.errors import InvalidRequest
from inkread.web.access_token import access_token
from inkread.web.errors import error_response, wants_page
from inkread.web.origins import is_allowed_site
from inkread.web.rate_limit import RateLimit

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
COOKIE_SECONDS = 365 * 24 * 3600

_View = TypeVar("_View", bound=Callable[..., Any])
_HOST = re.compile(r"(?:\[(?P<bracketed>[^]]+)]|(?P<plain>[^:]+))(?::\d+)?")


@dataclass(frozen=True)
class Access:
    token: str | None
    """None where only this computer is served."""
    public: bool
    visitors: RateLimit

    @property
    def cookie(self) -> str:
        """Browsers share cookies among a host's ports, so each server names its own."""
        return f"inkread-{hashlib.sha256(str(self.token).encode()).hexdigest()[:6]}"

    def accepts(self, offered: str | None) -> bool:
        return hmac.compare_digest((offered or "").encode(errors="replace"), str(self.token).encode())


def install(app: Flask, data_dir: Path, *, remote: bool, public: bool) -> None:
    proxies = os.environ.get("INKREAD_PROXIES") or "0"
    if not re.fullmatch("[0-9]", proxies):
        raise InvalidRequest("INKREAD_PROXIES must be the number of reverse proxies in front of the server, such as 1.")
    if hops := int(proxies):
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=hops, x_proto=1)  # type: ignore[method-assign]
    # Through a proxy, strangers arrive from this computer.
    needs_token = remote or public or hops or os.environ.get("INKREAD_TOKEN")
    app.extensions["access"] = Access(access_token(data_dir) if needs_token else None, public, RateLimit())
    app.before_request(_check)
    app.jinja_env.globals["may_open"] = _may_open


def open_to_visitors(view: _View) -> _View:
    """Let everyone use this route on a public server."""
    view.open_to_visitors = True  # type: ignore[attr-defined]
    return view


def is_visitor() -> bool:
    """Whether the caller is anyone but the owner."""
    return not g.get("owner", False)


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return f".{host.lower().removesuffix('.')}".endswith(".localhost")
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def _check() -> Response | None:
    access: Access = current_app.extensions["access"]
    if request.endpoint == "health.health":
        return None
    if request.method not in SAFE_METHODS and not is_allowed_site():
        _refuse_cross_site()
    if access.token is None:
        _refuse_other_computers()
        g.owner = True
        return None
    if request.method == "OPTIONS" and is_allowed_site():
        return None  # A browser asks first, and never with the token.
    if linked := access.accepts(request.args.get("token", "").strip()):
        after_this_request(_remember)
        if wants_page():
            # The cookie takes over, which keeps the token out of the address bar.
            return make_response(redirect(_address_without_token(), 303))
    bearer = request.authorization.token if request.authorization else None
    g.owner = linked or access.accepts(bearer) or access.accepts(request.cookies.get(access.cookie))
    if not _may_open(request.endpoint):
        response = error_response(401, "unauthorized", "This needs the access token from the server's start-up link.")
        response.headers["WWW-Authenticate"] = "Bearer"
        return response
    if is_visitor() and request.method not in SAFE_METHODS and (wait := access.visitors.take(request.remote_addr)):
        raise TooManyRequests("Too many requests. Wait a moment, then try again.", retry_after=wait)
    return None


def _may_open(endpoint: str | None) -> bool:
    # Styles and scripts are the same for everyone, and the page that asks for the token needs them.
    if not is_visitor() or endpoint == "static":
        return True
    view = current_app.view_functions.get(endpoint or "")
    return bool(current_app.extensions["access"].public and hasattr(view, "open_to_visitors"))


def _refuse_other_computers() -> None:
    """A foreign Host is another site whose name has been pointed at this computer."""
    host = _HOST.fullmatch(request.headers.get("Host", "localhost"))
    if not (host and is_loopback(host["bracketed"] or host["plain"]) and is_loopback(request.remote_addr or "")):
        raise Forbidden("This server answers only on localhost. To let other devices in, start it with --host.")


def _refuse_cross_site() -> None:
    """Browsers say where a request began: by Sec-Fetch-Site on secure origins, else by Origin. Scripts send neither."""
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    if site:
        ours = site in ("same-origin", "none")
    else:
        ours = origin is None or origin.lower().partition("://")[2] == request.headers.get("Host", "").lower()
    if not ours:
        raise Forbidden("Requests from another site's page are refused.")


def _remember(response: Response) -> Response:
    access: Access = current_app.extensions["access"]
    response.set_cookie(
        access.cookie, str(access.token), COOKIE_SECONDS, secure=request.is_secure, httponly=True, samesite="Lax"
    )
    return response


def _address_without_token() -> str:
    query = urlencode([(name, value) for name, value in request.args.items(multi=True) if name != "token"])
    path = "/" + quote(request.root_path + request.path).lstrip("/")
    return f"{path}?{query}" if query else path
