"""The Forms tab in Chromium."""

from openpyxl import load_workbook
from playwright.sync_api import expect

from sample_forms import FOLDER

# For a whole pile on a busy machine.
READING_MS = 120_000


def stored(client):
    (template,) = client.get("/forms/templates").json["templates"]
    return {field["name"]: field for field in template["fields"]}, template["rules"]


def test_the_sample_goes_from_its_doubts_to_a_workbook_by_keyboard(page, axe):
    page.goto("/forms")
    page.get_by_role("button", name="Try a sample pile").click()
    expect(page.locator("#progress-note")).to_have_text("6 forms read.", timeout=READING_MS)
    axe(page)
    corrections = {"Date of sample.pdf, page 4": "30/06/26", "Cakes of sample.pdf, page 6": "27.50"}
    while page.locator("#review").is_visible():
        label = page.locator("#cards .value:focus").get_attribute("aria-label")
        page.keyboard.type(corrections.pop(label, ""))
        page.keyboard.press("Enter")
        expect(page.locator(f'#cards .value[aria-label="{label}"]:focus')).to_have_count(0)
    assert corrections == {}
    expect(page.locator("#results-title")).to_have_text("6 forms, no doubts left")

    page.get_by_role("button", name="sample.pdf, page 1").click()
    page.locator("#page").get_by_label("Seller").fill("=ADA")
    axe(page)
    page.get_by_role("button", name="Close").click()
    expect(page.locator("#table").get_by_label("Seller of sample.pdf, page 1")).to_have_value("=ADA")
    page.locator("#table").get_by_label("Stall of sample.pdf, page 2").fill("00001")
    with page.expect_download() as downloaded:
        page.get_by_role("button", name="Download xlsx").click()
    with downloaded.value.path().open("rb") as file:
        rows = list(load_workbook(file).active.values)
    assert (rows[1][2], rows[2][1], rows[4][3].day, rows[6][4]) == ("=ADA", "00001", 30, 27.5)
    assert [row[-1] is not None for row in rows[1:]] == [False, False, True, False, False, False]


def test_fields_and_rules_are_edited_by_keyboard_and_finger_and_survive_a_reload(phone, client, axe):
    page = phone
    page.goto("/forms")
    page.locator("#form-file").set_input_files(FOLDER / "form.png")
    expect(page.locator("#fields-title")).to_have_text("8 fields", timeout=READING_MS)
    proposed, _ = stored(client)
    axe(page)

    page.get_by_role("button", name="Box of Stall").press("ArrowRight")
    page.keyboard.press("Shift+ArrowDown")
    page.get_by_role("button", name="Remove Seller").tap()
    page.get_by_text("Add a rule").tap()
    for name in ("Cakes", "Plants"):
        page.locator("#rule-terms").get_by_label(name).check()
    page.get_by_role("button", name="Add rule").tap()
    page.get_by_role("button", name="Box of Cakes").tap()
    page.get_by_label("Field name").fill("Cakes + buns")
    page.get_by_label("Kind").select_option("amount")

    page.get_by_role("button", name="Draw a field").tap()
    sheet, touch = page.locator("#sheet").bounding_box(), page.context.new_cdp_session(page)
    for kind, share in (("touchStart", 0.6), ("touchMove", 0.7), ("touchMove", 0.9), ("touchEnd", None)):
        points = [{"x": sheet["x"] + share * sheet["width"], "y": sheet["y"] + share * 60}] if share else []
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(page.get_by_label("Field name")).to_be_focused()
    page.keyboard.type("Day")
    page.get_by_label("Kind").select_option("list")
    page.reload()
    page.get_by_role("button", name="Save and add pages").tap()
    expect(page.get_by_role("alert")).to_contain_text("'Day'")
    page.get_by_role("button", name="Box of Day").tap()
    page.get_by_label("Choices").fill("Sat\nSun")
    page.get_by_role("button", name="Save and add pages").tap()
    expect(page.get_by_role("button", name="Add photos or a PDF")).to_be_visible()

    fields, rules = stored(client)
    x, y, width, height = proposed["Stall"]["box"]
    assert (fields["Stall"]["box"], "Seller" in fields) == ([x + 4, y, width, height + 4], False)
    assert (fields["Cakes + buns"]["pattern"], rules) == ("9+.99", ["Total = Cakes + buns + Plants"])
    assert (fields["Day"]["values"], round(fields["Day"]["box"][2], -1)) == (["Sat", "Sun"], 480)


def test_a_field_that_is_drawn_from_the_edge_of_another_leaves_that_one_in_place(page, client):
    page.goto("/forms")
    page.locator("#form-file").set_input_files(FOLDER / "form.png")
    expect(page.locator("#fields-title")).to_have_text("8 fields", timeout=READING_MS)
    proposed, _ = stored(client)
    stall = page.get_by_role("button", name="Box of Stall")
    stall.click()
    box = stall.bounding_box()
    page.mouse.move(box["x"] + 1, box["y"] + box["height"] - 1)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + 1.5 * box["height"], steps=3)
    page.mouse.up()
    expect(page.locator("#fields-title")).to_have_text("9 fields")
    page.get_by_role("button", name="Save and add pages").click()
    expect(page.get_by_role("button", name="Add photos or a PDF")).to_be_visible()
    assert stored(client)[0]["Stall"]["box"] == proposed["Stall"]["box"]
