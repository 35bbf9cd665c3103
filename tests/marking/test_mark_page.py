import csv
import re

from playwright.sync_api import expect

from inkread.jobs.feedback import open_feedback
from marking_sheets import ROSTER, pdf_texts, sheet_file


def file(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def start_assignment(page):
    page.goto("/mark")
    page.get_by_label("Class name").fill("Year <b>3")
    page.get_by_label("roster file").set_input_files(file("roster.csv", ROSTER))
    page.get_by_role("button", name="Add class").click()
    expect(page.get_by_role("heading", name="Year <b>3")).to_be_visible()
    page.get_by_role("button", name="New assignment").click()


def test_from_roster_to_exported_marks(page, axe, data_dir):
    start_assignment(page)
    page.get_by_label("Key: one answer").fill("20+5\n42\n36\n8\n64")
    page.get_by_role("button", name="Create").click()
    expect(page.get_by_role("button", name="Add sheets")).to_be_visible()
    page.locator("#sheet-files").set_input_files(
        [
            file("ada.png", sheet_file("0427", "25", "48", "", "8", "64")),
            file("notes.txt", b"no picture"),
            file("bo.png", sheet_file("7777", "25", "42", "36", "5+3", "64")),
        ]
    )
    expect(page.get_by_text("2 sheets marked.")).to_be_visible()
    expect(page.get_by_text("notes.txt: Please enter a valid image.")).to_be_visible()
    axe(page)

    for left, label, typed in ((3, "Whose sheet", "bo"), (2, "Question 3", ""), (1, "Question 4", "8")):
        expect(page.locator("#review-count")).to_have_text(f"{left} left")
        expect(page.get_by_label(label)).to_be_focused()
        page.keyboard.type(typed)
        page.keyboard.press("Enter")
    expect(page.get_by_text("All checked")).to_be_visible()
    expect(page.locator("#review")).to_be_hidden()
    assert [(mistake.answer, mistake.truth) for mistake in open_feedback(data_dir).mistakes()] == [("5+3", "8")]
    expect(page.locator("#missing li")).to_have_text(["3965 Cy"])
    expect(page.locator("#missed li").first).to_contain_text("1 of 2 wrong")

    page.reload()
    page.get_by_role("button", name="Ada").click()
    expect(page.locator("#sheet-view path.wrong")).to_have_count(2)
    page.get_by_role("button", name="Mark 2 right").click()
    expect(page.get_by_role("heading", name="Ada: 4 of 5")).to_be_visible()
    axe(page)
    page.keyboard.press("Escape")

    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    rows = list(csv.reader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert [row[:3] for row in rows[1:]] == [["0427", "Ada", "4"], ["2583", "'=Bo", "5"], ["3965", "Cy", ""]]


def test_a_worksheet_is_made_printed_and_deleted_on_a_phone(phone, axe):
    start_assignment(phone)
    phone.get_by_role("radio", name="Worksheet").check()
    axe(phone)
    phone.get_by_role("button", name="Create").click()
    with phone.expect_download() as download:
        phone.get_by_role("link", name="Worksheet PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    phone.get_by_role("button", name="Delete assignment").click()
    phone.get_by_role("button", name="Delete", exact=True).click()
    expect(phone.get_by_role("heading", name="New class")).to_be_visible()
    expect(phone.locator(".assignments a")).to_have_count(0)


def test_the_sample_class_from_its_cover_to_the_sheets_to_hand_back(phone, axe):
    phone.goto("/mark")
    phone.get_by_role("button", name="Try a sample class").click()
    expect(phone.get_by_role("status").filter(has_text=re.compile(r"sheets.pdf, page \d of 7"))).to_be_visible()
    expect(phone.get_by_text("7 sheets marked.")).to_be_visible(timeout=60_000)
    expect(phone.get_by_role("heading", name="No sheet matched yet")).to_be_visible()
    phone.get_by_role("button", name="Dismiss page").click()

    expect(phone.get_by_role("img", name="The head of the sheet")).to_be_visible()
    missing = phone.get_by_role("group", name="Students without a sheet").get_by_role("button")
    assert sorted(missing.all_inner_texts()) == ["Mona", "Omar"]
    axe(phone)
    missing.filter(has_text="Mona").click()

    expect(phone.get_by_role("button", name="Mark 3 wrong")).to_be_visible()
    phone.get_by_label("Question 7, Leo").fill("56")
    axe(phone)
    phone.get_by_role("button", name="Mark 1 right, 2 wrong").click()
    expect(phone.get_by_text("All checked")).to_be_visible()
    expect(phone.locator("#missing")).to_have_text("Nothing handed inOmar")
    with phone.expect_download() as download:
        phone.get_by_role("link", name="Marked sheets PDF").click()
    scores = {"Ada": 8, "Ben": 5, "Emma": 7, "Hana": 6, "Leo": 7, "Mona": 7}
    pages = pdf_texts(download.value.path().read_bytes())
    assert pages == [f"{name} Monday's sums {score} / 8" for name, score in scores.items()]


def test_names_are_typed_and_edited_and_the_button_says_what_accepting_does(page):
    page.goto("/mark")
    page.get_by_label("Class name").fill("Owls")
    page.get_by_label("Students, one a line").fill("Ada\nZoë <b>")
    page.get_by_role("button", name="Add class").click()
    page.get_by_role("button", name="Edit students").click()
    expect(page.get_by_label("with or without an ID")).to_have_value("Ada\nZoë <b>")
    page.get_by_label("with or without an ID").fill("0427 Ada\n2583 Bo")
    page.get_by_role("button", name="Save students").click()
    expect(page.locator(".names li")).to_have_text(["0427 Ada", "2583 Bo"])

    page.get_by_role("button", name="New assignment").click()
    page.get_by_label("Key: one answer").fill("25\n8")
    page.get_by_role("button", name="Create").click()
    expect(page.get_by_role("button", name="Add sheets")).to_be_visible()
    page.locator("#sheet-files").set_input_files([file("ada.png", sheet_file("0427", "25", "5+3"))])
    page.get_by_role("button", name="Accept").click()
    expect(page.locator("#review-error")).to_contain_text("5+3 is not a number")
    for typed, button in (("9", "Mark wrong"), ("8", "Mark right")):
        page.get_by_label("Question 2").fill(typed)
        expect(page.get_by_role("button", name=button)).to_be_visible()
    page.get_by_role("button", name="Wrong instead").click()
    expect(page.locator("#table tbody")).to_contain_text("1 / 2")
