"""The Read tab in Chromium, with the real models."""

import base64
import itertools
import json
import re
import time

import numpy as np
import pytest
from playwright.sync_api import expect

from inkread.jobs.feedback import open_feedback
from inkread.pictures.decode import decode
from inkread.web.uploads import from_data_url
from web.handwriting import draw, picture, saved, strokes
from web.read_tab import button, copied, downloaded, recognize, upload

SEND_FILE = """([kind, encoded]) => {
  const files = new DataTransfer();
  files.items.add(new File([Uint8Array.from(atob(encoded), (c) => c.charCodeAt(0))], "sent.png"));
  const options = { bubbles: true, cancelable: true, dataTransfer: files, clipboardData: files };
  document.querySelector("#pad").dispatchEvent(new (kind === "drop" ? DragEvent : ClipboardEvent)(kind, options));
}"""


@pytest.fixture
def page(page):
    page.goto("/")
    return page


def ink_box(page):
    """Left, top, right and bottom of what is on the pad, in CSS pixels; None if it is blank."""
    shown = decode(from_data_url(page.locator("#pad").evaluate("(pad) => pad.toDataURL()"))).grey
    rows, columns = np.nonzero(shown != shown[0, 0])
    scale = page.locator("#pad").bounding_box()["width"] / shown.shape[1]
    return [edge * scale for edge in (columns.min(), rows.min(), columns.max(), rows.max())] if rows.size else None


def test_a_drawing_is_read_explained_confirmed_and_cleared(page, axe, data_dir):
    draw(page, "3")
    recognize(page, "3")
    expect(page.locator(".bars li > :first-child")).to_have_text([*"0123456789"])
    expect(page.locator(".bars .best > :first-child")).to_have_text("3")
    expect(page.locator("#inputs img").first).to_be_visible()
    axe(page)
    button(page, "Yes").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert [(tally.yes, tally.no) for tally in open_feedback(data_dir).tallies().values()] == [(1, 0)]
    button(page, "Clear").click()
    expect(page.locator("#answer")).to_be_empty()
    assert ink_box(page) is None


def test_no_is_saved_at_once_and_the_truth_can_follow(page, data_dir):
    draw(page, "7")
    recognize(page, "7")
    with page.expect_console_message() as printed:
        button(page, "No").click()
    (mistake,) = open_feedback(data_dir).mistakes()
    assert json.loads(printed.value.text) == mistake.to_dict()
    assert (mistake.answer, mistake.truth) == ("7", None)
    page.keyboard.type("1\n")
    expect(page.get_by_text("The correction is saved")).to_be_visible()
    assert open_feedback(data_dir).get(mistake.id).truth == "1"


def test_the_question_does_not_block_more_drawing_and_undo_and_resize_keep_the_rest(page):
    draw(page, "7")
    recognize(page, "7")
    draw(page, "3", left=0.44)
    recognize(page, "73")
    button(page, "Undo").click()
    page.set_viewport_size({"width": 400, "height": 800})
    recognize(page, "7")


def test_a_finger_draws_where_it_touches_without_scrolling(phone, axe):
    phone.emulate_media(color_scheme="dark")
    phone.set_viewport_size({"width": 360, "height": 500})
    phone.goto("/")
    pad, screen = phone.locator("#pad").bounding_box(), phone.context.new_cdp_session(phone)
    (stroke,) = strokes("7", pad["x"] + 200, pad["y"] + 40, 100)
    for index, (x, y) in enumerate(reversed(stroke)):
        kind = "touchMove" if index else "touchStart"
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert phone.evaluate("scrollY") == 0
    assert ink_box(phone) == pytest.approx([197, 37, 261, 143], abs=4)
    recognize(phone, "7")
    axe(phone)
    with phone.expect_file_chooser() as chooser:
        button(phone, "Take a photo").click()
    assert chooser.value.element.get_attribute("capture") == "environment"


def test_a_picture_comes_by_button_twice_by_drop_and_by_paste(page, tmp_path):
    picture("4").save(tmp_path / "four.tiff")
    for _ in range(2):
        button(page, "Clear").click()
        page.locator("#file").set_input_files(tmp_path / "four.tiff")
        recognize(page, "4")
        assert ink_box(page)
    for kind, digit in (("drop", "2"), ("paste", "3")):
        page.evaluate(SEND_FILE, [kind, base64.b64encode(saved(picture(digit))).decode()])
        recognize(page, digit)


def test_errors_say_exactly_what_is_wrong_and_close_in_three_ways(page, axe):
    dialog = page.get_by_role("alertdialog")
    for close in (lambda: page.mouse.click(5, 5), button(page, "Close").click, lambda: page.keyboard.press("Escape")):
        button(page, "Recognize").click()
        expect(page.get_by_text("Please draw or upload an image.", exact=True)).to_be_visible()
        close()
        expect(dialog).to_have_count(0)
        expect(button(page, "Recognize")).to_be_focused()
    draw(page, "7")
    upload(page, b"%PDF-1.7", "scan.png")
    expect(page.get_by_text("Please enter a valid image.", exact=True)).to_be_visible()
    axe(page)
    page.keyboard.press("Escape")
    page.route("**/recognize", lambda route: route.abort(), times=1)
    button(page, "Recognize").click()
    expect(dialog).to_contain_text("The server cannot be reached")
    page.keyboard.press("Escape")
    recognize(page, "7")


def test_everything_works_by_keyboard(page):
    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    press("F6")
    expect(button(page, "Recognize")).to_be_focused()
    press("Shift+Tab")
    expect(page.locator("#pad")).to_be_focused()
    press("Shift+ArrowLeft", *["ArrowRight"] * 7, *["ArrowDown", "ArrowDown", "ArrowDown", "ArrowLeft"] * 4)
    press("F6", "Enter")
    expect(page.get_by_role("status", name="Answer")).to_have_text("7")
    for name in ("Clear", "Upload", "Undo", "Yes"):
        press("Tab")
        expect(button(page, name)).to_be_focused()
    press("Space")
    expect(page.get_by_text("Thank you.")).to_be_visible()
    expect(button(page, "Recognize")).to_be_focused()
    press("Tab", "Space")
    expect(page.locator("#answer")).to_be_empty()


def test_a_sheet_gets_boxes_type_stages_exports_and_a_region(page, axe):
    upload(page, saved(picture("42  7\n30")))
    recognize(page, "42 7\n30")
    expect(page.locator("#overlay rect")).to_have_count(5)
    expect(page.locator("#in-place text")).to_have_text([*"42730"])
    pad, box = (page.locator(selector).first.bounding_box() for selector in ("#pad", "#overlay rect"))
    scale = pad["width"] / 640
    assert (box["x"] - pad["x"], box["y"] - pad["y"]) == pytest.approx((47 * scale, 47 * scale), abs=10)
    assert copied(page) == "42 7\n30"
    for name, content in (("Download text", "42 7\n30\n"), ("Download CSV", "42,7\n30\n")):
        assert downloaded(page, name).path().read_text("utf-8-sig") == content
    page.get_by_label("Show stages").check()
    expect(page.locator("#stages figcaption")).to_have_text(
        ["Grey", "Smoothed", "Thresholded", "Labelled components", "Writing found"]
    )
    axe(page)
    page.mouse.move(pad["x"] + 5, pad["y"] + 200 * scale)
    page.mouse.down()
    page.mouse.move(pad["x"] + 300 * scale, pad["y"] + pad["height"] + 20)
    page.mouse.up()
    expect(page.locator("#answer")).to_have_text("30")
    page.keyboard.press("Escape")
    expect(page.locator("#answer")).to_have_text("42 7\n30")


def test_a_sum_is_read_live_and_downloaded_as_text_not_as_a_formula(page):
    page.get_by_label("Math").check()
    page.get_by_label("Read as I write").check()
    draw(page, "-7+4", left=0.1, height=0.3)
    expect(page.locator("#answer")).to_have_text("-7+4")
    expect(page.locator("#value")).to_have_text("-3")
    assert downloaded(page, "Download CSV").path().read_text("utf-8-sig") == "'-7+4\n"


def test_the_tap_after_a_quick_stroke_is_not_lost(phone):
    phone.goto("/")
    pad, target = (phone.locator(selector).bounding_box() for selector in ("#pad", "#recognize"))
    screen, clock = phone.context.new_cdp_session(phone), itertools.count(time.time(), 0.008)

    def touch(kind, *points):
        touches = [{"x": x, "y": y} for x, y in points]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches, "timestamp": next(clock)})

    for step in range(8):
        touch("touchMove" if step else "touchStart", (pad["x"] + 180 - 3 * step, pad["y"] + 30 + 26 * step))
    touch("touchEnd")
    touch("touchStart", (target["x"] + 30, target["y"] + 20))
    touch("touchEnd")
    expect(phone.locator("#answer")).not_to_be_empty()


@pytest.mark.parametrize("size", [(844, 390), (667, 330)])
def test_on_a_phone_held_sideways_pad_buttons_and_answer_fit_together(phone, axe, size):
    phone.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    phone.goto("/")
    draw(phone, "7")
    recognize(phone, "7")
    for selector in ("#modes", "#pad", "#recognize", "#undo", "#result", "#no"):
        expect(phone.locator(selector)).to_be_in_viewport(ratio=0.99)
    assert phone.evaluate("scrollY") == 0
    axe(phone)


def test_undo_brings_back_a_cleared_drawing_or_picture_with_its_answer(page):
    draw(page, "7")
    recognize(page, "7")
    drawn = ink_box(page)
    upload(page, saved(picture("42")))
    recognize(page, "42")
    button(page, "Clear").click()
    button(page, "Undo").click()
    expect(page.locator("#answer")).to_have_text("42")
    expect(page.locator("#overlay rect")).to_have_count(2)
    page.keyboard.press("Control+z")
    expect(page.locator("#answer")).to_have_text("7")
    assert ink_box(page) == drawn
    draw(page, "3", left=0.44)
    recognize(page, "73")


def test_the_page_opens_in_auto_and_says_what_it_chose(page):
    expect(page.get_by_label("Auto")).to_be_checked()
    draw(page, "2+2", left=0.15, height=0.3)
    recognize(page, "2+2")
    expect(page.locator("#value")).to_have_text("4")
    expect(page.locator("#verdict")).to_contain_text("Read as Math")


def test_one_tap_loads_and_reads_each_example(page):
    for name, answer, value in (("A digit", "3", ""), ("A sum", "24+5=", "29"), ("A form field", "408527", "")):
        button(page, name).click()
        expect(page.locator("#answer")).to_have_text(re.compile(f"^{' ?'.join(map(re.escape, answer))}$"))
        expect(page.locator("#value")).to_have_text(value)
