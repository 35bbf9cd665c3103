"""--allow-origin: another site's page may call /recognize, and nothing else."""

import re
import threading

import pytest
import requests
from playwright.sync_api import expect
from werkzeug import Response
from werkzeug.serving import make_server

from inkread import InvalidRequest
from inkread.web import create_app
from servers import BEARER, ROOT, TOKEN, inkread_serve
from web.handwriting import picture, saved

SITE = "https://shop.example"
FROM_SITE = {"Origin": SITE, "Sec-Fetch-Site": "cross-site"}
ALLOWS = "Access-Control-Allow-Origin"
SEVEN = saved(picture("7"))


@pytest.fixture
def app(data_dir):
    return create_app(data_dir, allow_origins=["HTTPS://Shop.example:443/orders/"])


def test_the_page_in_the_manual_reads_from_its_own_site(browser):
    html = re.search(r"```html\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)[1]
    served = Response(mimetype="text/html")
    site = make_server("127.0.0.1", 0, served, threaded=True)
    threading.Thread(target=site.serve_forever, args=(0.02,), daemon=True).start()
    try:
        with inkread_serve("--allow-origin", f"http://localhost:{site.port}") as server, browser.new_page() as page:
            served.set_data(html.replace("http://localhost:5000", server.url))
            page.goto(f"http://localhost:{site.port}")
            for content, shown in ((SEVEN, "7"), (b"no picture", "Please enter a valid image.")):
                page.set_input_files("input", {"name": "a.png", "mimeType": "image/png", "buffer": content})
                expect(page.locator("output")).to_have_text(shown)
            assert requests.get(f"{server.url}/marking/classes").status_code == 200
            stored = f"fetch('{server.url}/marking/classes').then(() => 'read', () => 'blocked')"
            assert page.evaluate(stored) == "blocked"
            page.goto(f"http://127.0.0.1:{site.port}")  # Another origin.
            page.set_input_files("input", {"name": "a.png", "mimeType": "image/png", "buffer": SEVEN})
            expect(page.locator("output")).to_contain_text("cannot be reached")
    finally:
        site.shutdown()


def test_no_other_route_is_shared(app, client):
    assert client.post("/recognize", data=SEVEN, headers=FROM_SITE).headers[ALLOWS] == SITE
    for rule in app.url_map.iter_rules():
        path = re.sub(r"<any\(['\"]?(\w+)[^>]*>|<[^>]+>", lambda found: found[1] or "1", rule.rule)
        if path != "/recognize":
            assert ALLOWS not in client.options(path, headers=FROM_SITE).headers
            for method in rule.methods - {"GET", "HEAD", "OPTIONS"}:
                assert client.open(path, method=method, headers=FROM_SITE).status_code == 403


@pytest.mark.parametrize("origin", ["http://shop.example", "https://shop.example:8443", f"{SITE}.test", "null"])
def test_no_other_site_is_let_in(client, origin):
    reply = client.post("/recognize", data=SEVEN, headers=FROM_SITE | {"Origin": origin})
    assert (reply.status_code, reply.headers.get(ALLOWS)) == (403, None)


def test_a_server_with_a_token_still_wants_it_except_for_the_preflight(data_dir, monkeypatch):
    monkeypatch.setenv("INKREAD_TOKEN", TOKEN)
    client = create_app(data_dir, allow_origins=[SITE]).test_client()
    preflight = client.options("/recognize", headers=FROM_SITE)
    assert (preflight.status_code, "Authorization" in preflight.headers["Access-Control-Allow-Headers"]) == (200, True)
    refused = client.post("/recognize", data=SEVEN, headers=FROM_SITE)
    assert (refused.status_code, refused.headers[ALLOWS]) == (401, SITE)
    assert client.post("/recognize", data=SEVEN, headers=FROM_SITE | BEARER).json["text"] == "7"


@pytest.mark.parametrize("url", ["*", "shop.example", "https://*.example", "file:///page.html", "http://a:b", ""])
def test_what_is_not_one_site_is_refused_at_start_up(data_dir, url):
    with pytest.raises(InvalidRequest, match="address of one site"):
        create_app(data_dir, allow_origins=[url])
