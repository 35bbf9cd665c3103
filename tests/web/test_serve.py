"""`inkread serve` and the image's command, as real processes."""

import http.client
import json
import os
import re
import socket
import ssl
import subprocess
import sys

import pytest
import requests
import trustme
from click.testing import CliRunner

from inkread.cli import main
from inkread.web.access import Access
from inkread.web.invitation import invitation
from inkread.web.parsing import MAX_BODY_BYTES
from inkread.web.rate_limit import RateLimit
from servers import docker_instruction, image_command, inkread_serve
from web.handwriting import picture, saved

SEVEN = saved(picture("7"))


def assert_too_large_in_json(connect, link="?"):
    """Sent whole, sent in chunks, and only announced."""
    body = bytes(MAX_BODY_BYTES + 2**24)
    for sent in ({"body": body}, {"body": iter([body[: 2**20]] * 85)}, {"headers": {"Content-Length": str(10**10)}}):
        connection = connect()
        connection.request("POST", f"/recognize?{link.partition('?')[2]}", **sent)
        reply = connection.getresponse()
        assert (reply.status, json.load(reply)["error"]["code"]) == (413, "too_large")


def test_it_serves_refuses_a_huge_upload_at_once_and_stops_cleanly():
    with inkread_serve() as server:
        assert "token" not in server.log.read_text()
        assert requests.post(f"{server.url}/recognize", files={"image": SEVEN}).json()["text"] == "7"
        assert_too_large_in_json(lambda: http.client.HTTPConnection("127.0.0.1", server.port, timeout=30))
        server.process.terminate()
        assert server.process.wait(30) == 0


def test_https_needs_the_token_and_outlasts_silent_and_distrustful_clients(tmp_path):
    authority = trustme.CA()
    issued = authority.issue_cert("127.0.0.1")
    cert, key, trusted = (str(tmp_path / name) for name in ("cert.pem", "key.pem", "authority.pem"))
    issued.cert_chain_pems[0].write_to_path(cert)
    issued.private_key_pem.write_to_path(key)
    authority.cert_pem.write_to_path(trusted)
    trust = ssl.create_default_context(cafile=trusted)
    with (
        inkread_serve("--host", "0.0.0.0", "--cert", cert, "--key", key) as server,
        socket.create_connection(("127.0.0.1", server.port)),
    ):
        link = server.printed(r"https://127\.0\.0\.1:\d+/\?token=\S+")[0]
        recognize, phone = f"https://127.0.0.1:{server.port}/recognize", requests.Session()
        with pytest.raises(requests.exceptions.SSLError):
            requests.get(link)
        assert phone.post(recognize, data=SEVEN.ljust(10**7), verify=trusted).status_code == 401
        phone.get(link, verify=trusted)
        assert phone.post(recognize, data=SEVEN, verify=trusted).json()["text"] == "7"
        assert_too_large_in_json(lambda: http.client.HTTPSConnection("127.0.0.1", server.port, context=trust), link)
        assert "Traceback" not in server.log.read_text()


def test_the_link_for_a_phone_comes_with_its_qr_code(monkeypatch):
    import cv2
    import numpy as np

    monkeypatch.setattr(sys, "stdout", type("Terminal", (), {"encoding": "utf-8"}))
    printed = invitation(Access("the-token", False, RateLimit()), "192.0.2.7", 5000, secure=False)
    rows = [row for row in printed.splitlines() if row.startswith(("█", "▀"))]
    light = np.array([[char in half for char in row] for row in rows for half in ("█▀", "█▄")], np.uint8) * 255
    scanned = cv2.QRCodeDetector().detectAndDecode(
        np.pad(light.repeat(6, 0).repeat(6, 1)[:-6], 30, constant_values=255)
    )
    assert scanned[0] == "http://192.0.2.7:5000/?token=the-token"
    assert scanned[0] in printed


def test_mistakes_at_start_up_get_one_line(tmp_path):
    (junk := tmp_path / "junk.pem").write_text("junk")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for options, message in {
            ("--port", str(taken.getsockname()[1])): "Try another --host or --port",
            ("--cert", str(junk)): "go together",
            ("--cert", str(junk), "--key", str(junk)): "not a certificate",
        }.items():
            result = CliRunner().invoke(main, ["serve", *options])
            assert result.exit_code != 0 and message in result.output


@pytest.mark.parametrize("host", ["127.0.0.1", "127.0.0.2"], ids=["our address", "another of this computer"])
def test_with_no_port_given_a_taken_one_is_left_for_a_free_one(monkeypatch, host):
    monkeypatch.setattr("waitress.server.BaseWSGIServer.run", lambda server: server.close())
    monkeypatch.setattr("signal.signal", lambda *_: None)
    with socket.create_server((host, 0)) as taken:
        monkeypatch.setattr("inkread.cli.serve.DEFAULT_PORT", port := taken.getsockname()[1])
        said = re.match(
            rf"Port {port} is taken, so inkread uses (\d+).\n", output := CliRunner().invoke(main, "serve").output
        )
    assert said and f"inkread is at http://127.0.0.1:{said[1]}/" in output
    assert CliRunner().invoke(main, "serve").output.startswith(f"inkread is at http://127.0.0.1:{port}/")


def test_the_images_command_serves_with_a_token_and_passes_its_health_check():
    with image_command(workers=1) as server:
        token = server.printed(r"\?token=(\S+)")[1]
        assert requests.post(f"{server.url}/recognize", data=SEVEN).status_code == 401
        assert requests.post(f"{server.url}/recognize?token={token}", data=SEVEN).json()["text"] == "7"
        check = [sys.executable, *docker_instruction("HEALTHCHECK")[1:]]
        environment = {**os.environ, "PORT": str(server.port)}
        assert subprocess.run(check, env=environment).returncode == 0
    assert subprocess.run(check, env=environment, capture_output=True).returncode != 0
