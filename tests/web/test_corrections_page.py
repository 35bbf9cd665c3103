"""Doubts and corrections on the Read tab, in Chromium."""

import pytest
from playwright.sync_api import expect

from inkread.jobs.feedback import open_feedback
from web.handwriting import draw, picture, saved
from web.read_tab import answer_with, button, copied, downloaded, reading_of, recognize, upload


@pytest.fixture
def page(page):
    page.goto("/")
    return page


def test_after_no_the_truth_is_what_is_shown_worked_out_copied_and_downloaded(page):
    draw(page, "7")
    recognize(page, "7")
    button(page, "No").click()
    page.locator("#truth").fill("24+5=")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_have_text("24+5=")
    expect(page.locator("#value")).to_have_text("29")
    expect(page.locator("#verdict")).to_have_text("Corrected by you.")
    assert copied(page) == "24+5="
    for name, extension in (("Download text", "txt"), ("Download CSV", "csv")):
        file = downloaded(page, name)
        assert file.suggested_filename == f"inkread-corrected.{extension}"
        assert file.path().read_text("utf-8-sig") == "24+5=\n"


def test_an_answer_is_corrected_even_where_nothing_can_be_saved(page):
    page.route("**/feedback", lambda route: route.fulfill(status=507, json={"error": {"message": "Disk full."}}))
    draw(page, "7")
    recognize(page, "7")
    button(page, "No").click()
    button(page, "Close").click()
    expect(page.locator("dialog.error")).to_have_count(0)
    page.keyboard.type("<b>1\n")
    expect(page.get_by_role("alertdialog")).to_contain_text("Disk full.")
    expect(page.locator("#answer")).to_have_text("<b>1")


def test_doubtful_characters_are_mended_where_they_stand_and_saved_only_on_request(page, axe, data_dir):
    answer_with(page, reading_of("2+7=4", {2: {"7": 0.6, "1": 0.3}, 4: {"4": 0.7}}, "math"))
    upload(page, saved(picture("2+7")))
    recognize(page, "2+7=4")
    expect(page.locator("#value")).to_have_text("False")
    expect(page.locator("#overlay .doubtful")).to_have_count(2)
    page.locator("#answer .doubtful").first.click()
    axe(page)
    page.get_by_role("dialog", name="Mend a character").get_by_role("button", name="1").click()
    expect(page.locator("#verdict")).to_have_text("Corrected by you. 1 character to check.")
    for keys, answer in ((["Enter", "8", "Escape"], "2+1=4"), (["Enter", "3", "Enter"], "2+1=3")):
        for key in keys:
            page.keyboard.press(key)
        expect(page.locator("#answer")).to_have_text(answer)
    expect(page.locator("#value")).to_have_text("True")
    with page.expect_response("**/recognize"):
        page.get_by_label("Show stages").check()
    expect(page.locator("#recognize")).not_to_have_attribute("aria-busy", "true")
    assert copied(page) == "2+1=3"
    assert list(open_feedback(data_dir).mistakes()) == []
    button(page, "Save").click()
    expect(page.get_by_text("The correction is saved")).to_be_visible()
    assert [(one.answer, one.truth) for one in open_feedback(data_dir).mistakes()] == [("2+7=4", "2+1=3")]


def test_what_was_typed_for_a_character_counts_without_enter(page):
    answer_with(page, reading_of("47", {1: {"7": 0.6}}))
    upload(page, saved(picture("47")))
    recognize(page, "47")
    page.locator("#answer .doubtful").click()
    page.keyboard.type("2")
    assert copied(page) == "42"


def test_the_message_under_a_doubtful_answer_gives_the_real_reason(page):
    distant = {0: {"7": 0.6, "1": 0.004}}
    reasons = {
        "It could be “1”": reading_of("7", {0: {"7": 0.6, "2": 0.1, "1": 0.3}}),
        "It is hard to make out. Try a closer, sharper photo": reading_of("7", distant),
        "very small. Move closer": reading_of("7", distant, height=9),
        "one of 3 may be wrong": reading_of("742", {}),
        "left out. If it belongs, drag around it": reading_of("7", distant, skipped=[{"box": [300, 60, 90, 40]}]),
    }
    upload(page, saved(picture("7")))
    for reason, reading in reasons.items():
        answer_with(page, reading)
        recognize(page, reading["text"])
        expect(page.locator("#verdict")).to_contain_text(reason)
        expect(page.locator("#answer .doubtful")).to_have_text("7")
    expect(page.locator("#overlay .skipped")).to_be_visible()
