"""The Camera tab, with Chromium's fake camera playing a file."""

import itertools
import time

import pytest
from playwright.sync_api import expect

from web.handwriting import picture, saved
from web.read_tab import copied, reading_of

COUNT_FLIGHTS = """
  const send = window.fetch;
  let flying = 0;
  Object.assign(window, { mostInFlight: 0, sent: 0 });
  window.fetch = (...request) => {
    window.sent++;
    window.mostInFlight = Math.max(window.mostInFlight, ++flying);
    return send(...request).finally(() => flying--);
  };
"""
# A name for our own loopback server that the browser does not count as secure.
PLAIN_HOST = "inkread.test"


@pytest.fixture(scope="module")
def camera(launch_chromium, tmp_path_factory):
    film = tmp_path_factory.mktemp("camera") / "sheet.mjpeg"
    film.write_bytes(b"".join(saved(picture("42", left=60 + shake), "JPEG") for shake in (0, 2, 1)))
    with launch_chromium(
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-video-capture={film}",
        "--no-proxy-server",
        f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1",
    ) as browser:
        yield browser


@pytest.fixture
def page(new_page, camera):
    page = new_page(camera, permissions=["camera"])
    page.add_init_script(COUNT_FLIGHTS)
    page.goto("/camera")
    return page


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_it_keeps_reading_one_frame_at_a_time_and_pauses_and_resets(app, page, axe):
    recognize = app.view_functions["read.recognize"]
    app.view_functions["read.recognize"] = lambda: time.sleep(0.25) or recognize()
    for name in ("Start", "Pause", "Start", "Pause", "Start"):
        press(page, name)
    expect(page.locator("#answer")).to_have_text("42")
    expect(page.locator("#overlay text")).to_have_text(["4", "2"])
    x, y = map(float, page.locator("#overlay text").first.get_attribute("transform")[10:].split(")")[0].split())
    assert (x, y) == pytest.approx((92, 110), abs=15)
    page.get_by_label("Grid").check()
    page.get_by_label("Rows").fill("2")
    page.get_by_label("Columns").fill("2")
    expect(page.locator("#cells td")).to_have_text(["42", "", "", ""])
    press(page, "Pause")
    expect(page.locator("#cells td")).to_have_count(4)
    axe(page)
    sent = page.evaluate("sent")
    page.wait_for_timeout(600)
    assert page.evaluate("[sent, mostInFlight]") == [sent, 1]
    expect(page.locator("#answer")).to_have_text("42")
    press(page, "Start")
    page.locator("#cells td").last.click()
    page.keyboard.type("7")
    expect(page.get_by_role("button", name="Start")).to_be_enabled()
    assert copied(page) == "42\t\n\t7"
    page.get_by_label("Table", exact=True).check()
    expect(page.get_by_role("alert")).to_contain_text("No table is in view")
    track = page.evaluate_handle("document.querySelector('video').srcObject.getTracks()[0]")
    press(page, "Reset")
    expect(page.locator("#answer")).to_be_empty()
    expect(page.locator("#overlay > *")).to_have_count(0)
    assert track.evaluate("(track) => track.readyState") == "ended"


def test_pause_reads_the_frozen_frame_and_its_corrections_outlast_another_tab_and_reset(page):
    answer = page.locator("#answer")
    texts = {False: "11", True: "22"}
    is_paused = "document.querySelector('#viewfinder canvas') !== null"
    page.route("**/recognize", lambda route: route.fulfill(json=reading_of(texts[page.evaluate(is_paused)], {})))
    press(page, "Start")
    expect(answer).to_have_text("11")
    press(page, "Pause")
    expect(answer).to_have_text("22")
    answer.get_by_role("button").last.click()
    page.keyboard.type("3\n")
    for name in ("Read", "Camera"):
        page.get_by_role("link", name=name).click()
    expect(answer).to_have_text("23")
    press(page, "Reset")
    expect(answer).to_be_empty()
    press(page, "Undo")
    expect(answer).to_have_text("23")
    expect(page.get_by_role("img", name="The paused picture")).to_be_visible()


def test_a_stray_frame_and_a_trembling_hand_change_nothing_but_new_writing_does(page, client):
    frames = [picture("42"), picture("42", left=62), picture("47"), picture("42", top=61), *[picture("30")] * 3]
    readings = [client.post("/recognize", data=saved(frame)).json for frame in frames]
    shown = page.evaluate(
        """async (readings) => {
          const steady = new (await import("/static/js/camera/steady.js")).Steady();
          return [...readings, null, null, null].map((reading) => {
            steady.add(reading);
            return [steady.reading?.text, steady.prints.map((print) => print.box)];
          });
        }""",
        readings,
    )
    assert shown[0] == shown[1] == shown[2] == shown[3]
    assert [text for text, _ in itertools.groupby(text for text, _ in shown)] == ["42", "30", None]


def test_a_table_is_voted_on_cell_by_cell_and_a_split_vote_is_doubtful(page):
    def frame(*texts):
        cell = {"row": 0, "confidence": 0.99, "certain": True, "box": [0, 0, 9, 9]}
        return {"text": "?", "lines": [], "cells": [cell | {"column": n, "text": text} for n, text in enumerate(texts)]}

    voted = page.evaluate(
        """async (frames) => {
          const steady = new (await import("/static/js/camera/steady.js")).Steady();
          for (const frame of frames) steady.add(frame);
          return steady.reading.cells.map((cell) => [cell.text, cell.certain]);
        }""",
        [frame("7", "2", "3"), frame("1", "9", "8"), frame("1", "2", "5")],
    )
    assert voted == [["1", True], ["2", True], ["3", False]]


def test_a_refused_a_missing_and_an_insecure_camera_each_say_what_to_do(new_page, camera, live_server, app):
    refused = new_page(camera, permissions=[], viewport={"width": 320, "height": 568})
    missing = new_page(permissions=["camera"])
    missing.add_init_script(
        "navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', 'NotFoundError'))"
    )
    insecure = new_page(camera, base_url=live_server.replace("127.0.0.1", PLAIN_HOST))
    serve = app.wsgi_app
    app.wsgi_app = lambda environ, respond: serve({**environ, "HTTP_HOST": "localhost"}, respond)
    for page, advice in ((refused, "Allow it"), (missing, "Connect one"), (insecure, "--cert and --key")):
        page.goto("/camera")
        press(page, "Start")
        expect(page.get_by_role("alert")).to_contain_text(advice)
        expect(page.get_by_role("alert")).to_be_in_viewport(ratio=1)
        expect(page.get_by_role("button", name="Start")).to_be_enabled()
