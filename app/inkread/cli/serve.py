"""`inkread serve`."""

import signal
from contextlib import suppress
from pathlib import Path

import click

DEFAULT_PORT = 5000
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="Beyond loopback, callers need the access token.")
@click.option(
    "--port", type=click.IntRange(0, 65535), help=f"0 takes any free port.  [default: {DEFAULT_PORT}, or the next free]"
)
@click.option("--data-dir", type=click.Path(path_type=Path), help="Where feedback and records are kept.")
@click.option("--public", is_flag=True, help="Open the drawing page to everyone, rate-limited.")
@click.option("--allow-origin", "origins", metavar="URL", multiple=True, help="Let this site's pages call /recognize.")
@click.option("--cert", type=_FILE, help="Serve HTTPS with this PEM certificate.")
@click.option("--key", type=_FILE, help="The certificate's private key.")
def command(
    host: str,
    port: int | None,
    data_dir: Path | None,
    public: bool,
    origins: tuple[str, ...],
    cert: Path | None,
    key: Path | None,
) -> None:
    """Serve the page and the HTTP API."""
    if bool(cert) != bool(key):
        raise click.UsageError("--cert and --key go together.")
    from inkread.web import create_app
    from inkread.web.access import is_loopback
    from inkread.web.invitation import invitation
    from inkread.web.server import free_port, listen

    host = host.strip("[]")
    app = create_app(data_dir, remote=not is_loopback(host), public=public, allow_origins=origins)
    server = listen(
        app, host, free_port(host, DEFAULT_PORT) if port is None else port, (cert, key) if cert and key else None
    )
    if port is None and server.port != DEFAULT_PORT:
        click.echo(f"Port {DEFAULT_PORT} is taken, so inkread uses {server.port}.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        click.echo(invitation(app.extensions["access"], host, server.port, secure=bool(cert)))
        server.run()
