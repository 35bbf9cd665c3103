import csv
import re

from playwright.sync_api import expect

from inkread.jobs.feedback import open_feedback
from marking_api import Teacher
from marking_sheets import ROSTER, pdf_texts, sheet_file


def file(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def start_assignment(page):
    page.goto("/mark")
    page.get_by_label("Class name").fill("Year <b>3")
    page.locator("#new-class").get_by_label("roster file").set_input_files(file("roster.csv", ROSTER))
    page.get_by_role("button", name="Add class").click()
    expect(page.get_by_role("heading", name="Year <b>3")).to_be_visible()
    page.get_by_role("button", name="New assignment").click()


def test_from_roster_to_exported_marks(page, axe, data_dir):
    start_assignment(page)
    page.get_by_label("Key: one answer").fill("25 (2)")
    expect(page.locator("#new-key-understood")).to_contain_text("Line 1 of the key (25 (2)) can be read in two ways")
    page.get_by_label("Key: one answer").fill("Monday\n1: 20+5\n2: 42\n3: 36\n4: 8 cm\n5: 64")
    expect(page.locator("#new-key-understood li")).to_have_text(["1) 20+5 = 25", "2) 42", "3) 36", "4) 8 cm", "5) 64"])
    expect(page.locator("#new-key-understood")).to_contain_text("Line 1 was passed over as a title")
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
    expect(phone.locator("#review .primary")).to_have_text("Assign")
    phone.get_by_role("button", name="Dismiss page").dblclick()
    expect(phone.locator("#dismissed li")).to_have_count(1)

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
    expect(page.locator("#students-understood li")).to_have_text(["Ada", "Zoë <b>"])
    page.get_by_role("button", name="Add class").click()
    page.get_by_role("button", name="Edit students").click()
    expect(page.get_by_label("with or without an ID")).to_have_value("Ada\nZoë <b>")
    page.get_by_label("with or without an ID").fill("0427 Ada\n2583 Bo")
    expect(page.locator("#roster-understood")).to_contain_text("No longer listed: Zoë <b>.")
    page.get_by_label("Name of the class").fill("Larks")
    page.get_by_role("button", name="Save class").click()
    expect(page.get_by_role("heading", name="Larks")).to_be_visible()
    expect(page.locator(".names li")).to_have_text(["0427 Ada", "2583 Bo"])

    page.get_by_role("button", name="New assignment").click()
    page.get_by_label("Key: one answer").fill("25\n8")
    page.get_by_role("button", name="Create").click()
    expect(page.get_by_role("button", name="Add sheets")).to_be_visible()
    page.locator("#sheet-files").set_input_files([file("ada.png", sheet_file("0427", "25", "5+3"))])
    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_role("alert")).to_contain_text("5+3 is not a number")
    for typed, button in (("9", "Mark wrong"), ("8", "Mark right")):
        page.get_by_label("Question 2").fill(typed)
        expect(page.get_by_role("button", name=button)).to_be_visible()
    page.get_by_role("button", name="Wrong instead").click()
    expect(page.locator("#table tbody")).to_contain_text("1 / 2")


def opened(page, teacher):
    page.goto(f"/mark#{teacher.marks()['id']}")
    expect(page.get_by_role("button", name="Add sheets")).to_be_visible()


def test_a_double_click_crosses_one_answer_and_undo_takes_it_back(page, client):
    teacher = Teacher(client, key="25\n42\n36\n58\n64\n53")
    teacher.sheet("0427", "25", "", "36", "58", "", "53")
    opened(page, teacher)
    page.get_by_role("button", name="Mark wrong").dblclick(delay=100)
    expect(page.get_by_role("heading", name="Question 5")).to_be_visible()
    expect(page.locator("#table")).to_contain_text("1 to check")
    assert teacher.verdicts() == ["rwrrcr"]
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("heading", name="Question 2")).to_be_visible()
    assert teacher.verdicts() == ["rcrrcr"]


def test_a_missed_sum_is_tapped_in_a_page_is_added_and_the_gradebook_opens_the_sheet(phone, client, axe):
    teacher = Teacher(client)
    teacher.sheet("0427", "25+7=32", "6+3=8", "8+4=12")
    teacher.sheet("2583", "25+7=32", "", "8+4=12")
    opened(phone, teacher)
    expect(phone.get_by_text("Not final")).to_be_visible()
    phone.get_by_role("button", name="Open the sheet").click()
    phone.locator("#sheet-view .paper").click(position={"x": 55, "y": 100})
    phone.get_by_label("The missed sum").fill("6+3=9")
    axe(phone)
    phone.get_by_role("button", name="Add", exact=True).click()
    expect(phone.get_by_label("Answer 2 as written")).to_have_value("6+3=9")
    phone.locator("#sheet-view input[type=file]").set_input_files(file("back.png", sheet_file("2583", "5+2=8")))
    expect(phone.get_by_role("heading", name="=Bo: 3 of 4")).to_be_visible()

    # Another tab removes the first line, and this one still changes the answer that it shows.
    client.delete(teacher.answers(1)[0])
    phone.get_by_role("button", name="Mark 3 wrong").click()
    expect(phone.get_by_role("heading", name="=Bo: 1 of 3")).to_be_visible()
    assert teacher.verdicts()[1] == "rww"
    phone.get_by_label("Score by hand").fill("2.5")
    phone.get_by_role("button", name="Set score").click()
    expect(phone.get_by_role("heading", name="=Bo: 2.5 of 3, by hand")).to_be_visible()
    phone.keyboard.press("Escape")

    phone.get_by_role("link", name="Year 3").click()
    expect(phone.locator("#grades tbody tr")).to_have_text(["Ada2 / 32 / 3", "=Bo2.5 / 32.5 / 3", "Cy–missing"])
    axe(phone)
    phone.get_by_role("button", name="Ada").click()
    phone.get_by_role("link", name="Open Monday").click()
    expect(phone.get_by_role("heading", name="Ada: 2 of 3")).to_be_visible()


def test_an_upload_shows_under_its_own_assignment_and_goes_on_after_a_reload(page, client):
    teacher, other, held = Teacher(client, key="25"), Teacher(client, key="25\n42"), []
    opened(page, teacher)
    page.route("**/sheets", lambda route: held.append(route), times=1)
    files = [file(f"{student}.png", sheet_file(student, "25")) for student in ("0427", "2583")]
    page.locator("#sheet-files").set_input_files(files)
    expect(page.locator("#upload-status")).to_have_text("Marking 0427.png (file 1 of 2)…")
    opened(page, other)
    expect(page.locator("#upload-status")).to_be_empty()
    opened(page, teacher)
    expect(page.locator("#progress")).to_be_visible()
    page.reload()
    expect(page.get_by_text("2 sheets marked.")).to_be_visible()
    assert (teacher.owners(), other.owners()) == (["0427", "2583"], [])
    page.get_by_role("link", name="All classes").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download a backup").click()
    assert download.value.path().read_bytes().startswith(b"PK")
