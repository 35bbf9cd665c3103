"""Who gets in. The rules are tried on every route, whoever added it."""

import re
import stat

import pytest

from inkread.errors import InvalidRequest
from inkread.web import create_app
from inkread.web.pages import feedback
from inkread.web.rate_limit import BURST
from servers import BEARER, TOKEN
from web.handwriting import as_url, picture, saved

ALWAYS_OPEN = {("GET", "/health"), ("GET", "/static/1")}
OPEN_TO_VISITORS = {
    ("GET", "/"),
    ("POST", "/recognize"),
    ("POST", "/preview"),
    ("POST", "/feedback"),
    ("POST", "/sums"),
    ("POST", "/spreadsheet"),
}
NO = {"image": as_url(saved(picture("7"))), "answer": "7", "correct": False}
PAGE = {"Accept": "text/html"}


@pytest.fixture
def with_token(monkeypatch):
    monkeypatch.setenv("INKREAD_TOKEN", TOKEN)


def routes(app):
    return {
        (method, re.sub(r"<any\(['\"]?(\w+)[^>]*>|<[^>]+>", lambda found: found[1] or "1", rule.rule))
        for rule in app.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }


def let_in(app, **request):
    client = app.test_client()
    replies = {(method, path): client.open(path, method=method, **request) for method, path in routes(app)}
    return {route for route, reply in replies.items() if reply.status_code not in (401, 403)}


@pytest.mark.parametrize("host", ["localhost:5000", "127.0.0.1:5000", "[::1]:5000", "inkread.localhost"])
def test_on_loopback_a_script_needs_no_token(client, host):
    assert client.post("/feedback", json=NO, headers={"Host": host}).status_code == 201


def test_a_foreign_host_name_gets_only_health(app):
    for host in ("other.example", "localhost.other.example", "127.0.0.1.example:5000", "notlocalhost"):
        assert let_in(app, headers={"Host": host}) == {("GET", "/health")}


def test_an_app_without_a_token_refuses_other_computers_however_it_is_bound(app):
    assert let_in(app, environ_base={"REMOTE_ADDR": "192.0.2.7"}) == {("GET", "/health")}


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:8000"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_no_route_takes_a_write_from_another_site(app, headers):
    assert {method for method, _ in let_in(app, headers=headers)} == {"GET"}


def test_our_own_page_can_write(client):
    for headers in ({"Origin": "http://localhost"}, {"Sec-Fetch-Site": "same-origin"}):
        assert client.post("/feedback", json=NO, headers=headers).status_code == 201


def test_beyond_loopback_every_route_needs_the_token(data_dir, with_token):
    app = create_app(data_dir, remote=True)
    assert let_in(app) == ALWAYS_OPEN
    assert let_in(app, headers={"Authorization": "Bearer wröng"}, query_string={"token": "é"}) == ALWAYS_OPEN
    assert let_in(app, headers={**BEARER, "Host": "inkread.example"}) == routes(app)


def test_the_link_becomes_a_cookie_and_leaves_the_address(data_dir, with_token):
    client = create_app(data_dir, remote=True).test_client()
    assert 'name="token"' in client.get("/camera", headers=PAGE).text
    reply = client.get(f"/camera?token={TOKEN}&a=b", headers=PAGE)
    assert (reply.status_code, reply.location) == (303, "/camera?a=b")
    assert "HttpOnly" in reply.headers["Set-Cookie"] and "SameSite=Lax" in reply.headers["Set-Cookie"]
    assert client.get("/camera").status_code == 200
    assert client.post("/feedback", json=NO, headers={"Origin": "http://other.example"}).status_code == 403


def test_the_token_is_private_and_outlives_a_restart(data_dir, tmp_path):
    first, again, other = (create_app(folder, remote=True) for folder in (data_dir, data_dir, tmp_path / "other"))
    assert first.extensions["access"].token == again.extensions["access"].token != other.extensions["access"].token
    assert stat.S_IMODE((data_dir / "access-token").stat().st_mode) == 0o600


def test_a_guessable_token_is_refused(data_dir, monkeypatch):
    monkeypatch.setenv("INKREAD_TOKEN", "1234")
    with pytest.raises(InvalidRequest, match="INKREAD_TOKEN"):
        create_app(data_dir)


def test_public_opens_only_drawing_recognition_and_feedback(data_dir):
    app = create_app(data_dir, public=True)
    assert let_in(app) == ALWAYS_OPEN | OPEN_TO_VISITORS | {("PATCH", "/feedback/1")}
    assert "Camera" not in app.test_client().get("/").text


def test_visitors_are_rate_limited_each_by_themselves_and_the_owner_is_not(data_dir, with_token, monkeypatch):
    monkeypatch.setenv("INKREAD_PROXIES", "1")
    client = create_app(data_dir, public=True).test_client()

    def flood(headers):
        return [client.post("/recognize", headers=headers) for _ in range(2 * BURST)]

    refused = flood({"X-Forwarded-For": "192.0.2.1"})[-BURST:]
    assert any(reply.status_code == 429 and int(reply.headers["Retry-After"]) > 0 for reply in refused)
    assert client.post("/recognize", headers={"X-Forwarded-For": "192.0.2.2"}).status_code == 400
    assert {reply.status_code for reply in flood({**BEARER, "X-Forwarded-For": "192.0.2.1"})} == {400}


def test_without_a_proxy_a_visitor_cannot_choose_an_address(data_dir):
    client = create_app(data_dir, public=True).test_client()
    replies = [client.post("/recognize", headers={"X-Forwarded-For": f"192.0.2.{n}"}) for n in range(2 * BURST)]
    assert 429 in {reply.status_code for reply in replies}


def test_visitors_cannot_fill_the_disk(data_dir, with_token, monkeypatch):
    monkeypatch.setattr(feedback, "VISITORS_CAP_BYTES", 100)
    client = create_app(data_dir, public=True).test_client()
    record = client.post("/feedback", json={**NO, "model": "invented"}).json
    assert record["model"] != "invented"
    assert client.post("/feedback", json=NO).status_code == 507
    assert client.patch(f"/feedback/{record['id']}", json={"truth": "1" * 9000}).status_code == 507
    assert client.post("/feedback", json=NO, headers=BEARER).status_code == 201


def test_every_reply_carries_a_strict_policy(app, client):
    for method, path in routes(app) | {("GET", "/nowhere")}:
        reply = client.open(path, method=method)
        policy = reply.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy
        assert reply.headers["X-Content-Type-Options"] == "nosniff"
        assert reply.status_code < 500, path
