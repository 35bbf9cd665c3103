"""Running the app on a port: waitress for HTTP, and cheroot for HTTPS, which waitress lacks."""

import errno
import json
import logging
import os
import socket
import ssl
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import waitress
from flask import Flask
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask

from inkread.errors import InvalidRequest
from inkread.web.errors import request_too_large
from inkread.web.overload import BODY_IN_MEMORY_BYTES, SERVER_THREADS, share_freed_memory
from inkread.web.parsing import CUT_OFF_BYTES

# select() takes 512 sockets on Windows.
MAX_CONNECTIONS = 500
IDLE_SECONDS = 30
# Neighbours of a taken port are tried before any other, so that a restart is likely to keep the address.
_NEARBY_PORTS = 10


@dataclass(frozen=True)
class Listening:
    port: int
    run: Callable[[], None]
    """Serves until KeyboardInterrupt."""


def listen(app: Flask, host: str, port: int, certificate: tuple[Path, Path] | None = None) -> Listening:
    share_freed_memory()
    try:
        return _https(app, host, port, *certificate) if certificate else _http(app, host, port)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InvalidRequest(f"Cannot listen on {host} port {port}: {reason}. Try another --host or --port.") from error


def free_port(host: str, wanted: int) -> int:
    """`wanted`, or one of the next few, or else 0, which stands for any."""
    return next((port for port in range(wanted, min(wanted + _NEARBY_PORTS, 2**16)) if _is_free(host, port)), 0)


def _is_free(host: str, port: int) -> bool:
    """On every address too: macOS lets us in beside AirPlay, which then answers whoever asks for localhost."""
    for address in (host, ""):
        try:
            with socket.socket(_family(address)) as probe:
                # As in the server itself, the connections of an earlier run do not count.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name == "posix")
                probe.bind((address, port))
        except (OSError, TypeError, UnicodeError) as error:  # Any fault but these two is for `listen` to name.
            if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
                return False
    return True


def _family(host: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in host else socket.AF_INET


class _JsonErrorTask(ErrorTask):
    """Waitress answers in plain text for what never reaches the app."""

    def execute(self) -> None:
        fault = self.request.error
        error = request_too_large() if fault.code == 413 else InvalidRequest(f"{fault.reason}: {fault.body}")
        body = json.dumps(error.to_dict()).encode()
        self.status = f"{fault.code} {fault.reason}"
        self.response_headers.append(("Content-Type", "application/json"))
        self.set_close_on_finish()
        self.content_length = len(body)
        self.write(body)


class _Channel(HTTPChannel):
    error_task_class = _JsonErrorTask


def _http(app: Flask, host: str, port: int) -> Listening:
    listener = socket.create_server((host, port), family=_family(host), dualstack_ipv6=host == "::")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(
        app,
        sockets=[listener],
        ident="inkread",
        threads=SERVER_THREADS,
        connection_limit=MAX_CONNECTIONS,
        channel_timeout=IDLE_SECONDS,
        asyncore_use_poll=True,
        recv_bytes=2**18,
        inbuf_overflow=BODY_IN_MEMORY_BYTES,
        outbuf_overflow=BODY_IN_MEMORY_BYTES,
        max_request_body_size=CUT_OFF_BYTES,
        clear_untrusted_proxy_headers=False,  # INKREAD_PROXIES decides whether the app reads them.
    )
    server.channel_class = _Channel
    return Listening(listener.getsockname()[1], server.run)


def _https(app: Flask, host: str, port: int, cert: Path, key: Path) -> Listening:
    from cheroot.server import HTTPConnection
    from cheroot.ssl.builtin import BuiltinSSLAdapter
    from cheroot.wsgi import Server

    class LateHandshake(BuiltinSSLAdapter):
        """Cheroot shakes hands in the one thread that accepts, where a silent client would hold up everyone."""

        def wrap(self, sock: socket.socket) -> tuple[ssl.SSLSocket, dict[str, Any]]:
            wrapped = self.context.wrap_socket(sock, server_side=True, do_handshake_on_connect=False)
            return wrapped, {"wsgi.url_scheme": "https"}

    class Connection(HTTPConnection):
        def communicate(self) -> bool:
            try:
                self.socket.do_handshake()
            except OSError:  # Every browser hangs up once on a home-made certificate.
                return False
            return bool(super().communicate())

    server = Server((host, port), app, SERVER_THREADS, "inkread", request_queue_size=MAX_CONNECTIONS)
    server.ConnectionClass = Connection
    server.max_request_header_size = 2**18
    try:
        server.ssl_adapter = LateHandshake(str(cert), str(key))
    except (OSError, ValueError) as error:
        raise InvalidRequest(f"{cert} and {key} are not a certificate and its key in PEM form: {error}") from error
    server.prepare()

    def run() -> None:
        try:
            server.serve()
        finally:
            server.stop()

    return Listening(server.bind_addr[1], run)
