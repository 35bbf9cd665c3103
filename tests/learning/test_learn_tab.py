import numpy as np
import pytest
from playwright.sync_api import expect

from learning.hands import teach, written
from scripts import drawing, saved
from web.handwriting import as_url, draw

LEARNING_MS = 120_000


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_a_mistake_is_labelled_corrected_and_deleted_and_its_text_stays_text(phone, store, axe):
    answer = "<img src=x>"
    mistake = store.add(np.array(drawing("7")), answer=answer, model="digit-1234")
    for correct in (True, True, True, False):
        store.count("digit-1234", correct=correct)
    phone.goto("/learn")
    expect(phone.locator(".record strong")).to_have_text(answer)
    expect(phone.locator("#rate-rows td")).to_have_text(["digit-1234", "3", "1", "75.0%"])
    for truth in ("1", "7"):
        phone.get_by_label("True value").fill(truth)
        button(phone, "Save").click()
        expect(button(phone, "Saved")).to_be_visible()
        assert store.get(mistake.id).truth == truth
    expect(phone.locator("#labelled")).to_have_text("1 labelled picture")
    expect(phone.locator(".record img")).to_have_js_property("naturalWidth", drawing("7").width)
    axe(phone)

    button(phone, "Delete").click()
    button(phone.get_by_role("alertdialog"), "Delete").click()
    expect(phone.locator("#nothing")).to_be_visible()
    expect(phone.locator("#nothing")).to_contain_text("No mistakes are saved")
    assert list(store.mistakes()) == []


@pytest.mark.usefixtures("short_lessons")
def test_teaching_asks_for_what_is_missing_and_the_learned_model_is_served_until_rolled_back(page, client, store, axe):
    def read():
        return client.post("/recognize", data=saved(written("3", 10))).json["text"]

    teach(store, seeds=range(4))
    teach(store, "01345689", seeds=[4])
    page.goto("/learn")
    expect(page.locator("#labelled")).to_have_text("48 labelled pictures")
    button(page, "Teach it my handwriting").click()
    for digit in "27":
        expect(page.locator("#prompt")).to_have_text(f"Write the digit {digit} (5 of 5)")
        draw(page, digit)
        button(page, "Next").click()
    expect(page.locator("#taught small")).to_have_text(["×5"] * 10)
    assert [(one.answer, one.truth) for one in store.mistakes()][-2:] == [("2", "2"), ("7", "7")]

    assert read() != "3"
    button(page, "Learn now").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    assert page.locator("#outcome .notice").inner_text(timeout=LEARNING_MS).startswith("Adopted")
    expect(page.locator("#outcome tbody th")).to_have_text(["Your digits, held out", "General check"])
    assert read() == "3"
    axe(page)

    stale = client.post("/learn/rollback?model=digit-00000000")
    assert (stale.status_code, read()) == (409, "3")
    button(page, "Roll back").dblclick()
    assert read() == "3"
    button(page.get_by_role("alertdialog"), "Roll back").click()
    expect(page.get_by_text("Rolled back.")).to_be_visible()
    expect(button(page, "Roll back")).to_be_hidden()
    assert read() != "3"


def test_learning_from_nothing_says_what_is_needed(page):
    page.goto("/learn")
    button(page, "Learn now").click()
    expect(page.locator("#outcome")).to_contain_text("Learning needs at least 3")
    expect(button(page, "Learn now")).to_be_focused()


def test_a_full_report_and_a_long_message_fit_a_phone(phone, client, axe):
    check = {when: {"right": 10_000, "total": 10_000, "confidence": 0.99} for when in ("before", "after")}
    outcome = {"adopted": True, "verdict": "Adopted.", "corrections": check, "general": check, "unusable": 2}
    status = client.get("/learn/status").json
    phone.route("**/learn/status", lambda route: route.fulfill(json=status))
    for said, part in (
        ({"outcome": outcome}, "Left out: 2"),
        ({"outcome": None, "message": "/folder" * 20}, "/folder"),
    ):
        status |= said
        phone.goto("/learn")
        expect(phone.locator("#outcome")).to_contain_text(part)
        axe(phone)


def test_a_message_goes_when_the_labels_change_and_does_not_come_back(page):
    page.goto("/learn")
    button(page, "Learn now").click()
    expect(page.locator("#outcome")).to_contain_text("and has 0")
    button(page, "Teach it my handwriting").click()
    draw(page, "0")
    button(page, "Next").click()
    expect(page.locator("#outcome")).to_be_empty()
    page.reload()
    expect(page.locator("#served")).to_contain_text("In use")
    expect(page.locator("#outcome")).to_be_empty()


def test_the_listing_is_paged_from_the_newest_and_tells_its_kinds_apart(client, store):
    teach(store, "1", seeds=[0])
    for answer, truth in (("a", None), ("b", "7"), ("c", None)):
        store.add(np.array(drawing("7")), answer=answer, model="digit", truth=truth)
    queries = {"": ["c", "b", "a"], "offset=1&limit=1": ["b"], "kind=unlabelled": ["c", "a"], "kind=taught": [""]}
    for query, answers in queries.items():
        assert [record["answer"] for record in client.get(f"/feedback?{query}").json["records"]] == answers
    assert len(client.get("/feedback.jsonl").text.splitlines()) == 4


@pytest.mark.parametrize(
    ("image", "digit", "code"),
    [
        (saved(drawing("7")), "77", "invalid_request"),
        (saved(drawing("7", colour="white")), "7", "empty_image"),
        (b"no picture", "7", "invalid_image"),
    ],
    ids=["two digits", "blank", "no picture"],
)
def test_a_bad_taught_digit_is_refused_and_not_saved(client, store, image, digit, code):
    reply = client.post("/learn/digits", json={"image": as_url(image), "digit": digit})
    assert (reply.status_code, reply.json["error"]["code"]) == (400, code)
    assert list(store.mistakes()) == []
