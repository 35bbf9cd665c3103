"""On the Read tab, a slip costs nothing. The readings are made up, so that they do not depend on the weights."""

from playwright.sync_api import expect

from inkread.jobs.feedback import open_feedback
from web.handwriting import draw, picture, saved
from web.read_tab import answer_with, button, copied, reading_of, recognize, table_of, upload

# What Firefox 135 and Safari 16 lack.
OLD_BROWSER = "delete HTMLElement.prototype.showPopover; delete HTMLElement.prototype.hidePopover;"


def show(page, reading, name="photo.png"):
    answer_with(page, reading)
    upload(page, saved(picture("42")), name)
    expect(page.locator("#pad")).to_have_attribute("aria-label", f"Picture: {name}")
    recognize(page, reading["text"])


def mend(page, place, text):
    page.locator("#answer [role=button]").nth(place).click()
    page.keyboard.type(f"{text}\n")


def visit_another_tab(page):
    for name in ("Compare", "Read"):
        page.get_by_role("link", name=name).click()
    page.wait_for_url("**/")


def test_any_character_is_mended_and_undo_takes_back_corrections_before_the_picture(page):
    page.add_init_script(OLD_BROWSER)
    page.goto("/")
    answer = page.locator("#answer")
    show(page, reading_of("30", {}), "first.png")
    show(page, reading_of("772=48", {}, "math", certain=True), "second.png")
    mend(page, 1, "^")
    mend(page, 5, "9")
    expect(page.locator("#value")).to_have_text("True")
    visit_another_tab(page)
    expect(answer).to_have_text("7^2=49")
    expect(page.locator("#pad")).to_have_attribute("aria-label", "Picture: second.png")
    with page.expect_request("**/recognize"):
        recognize(page, "7^2=49")
    expect(page.locator("#recognize")).not_to_have_attribute("aria-busy", "true")
    button(page, "Undo").click()
    expect(answer).to_have_text("7^2=48")

    show(page, reading_of("47", {}), "third.png")
    mend(page, 0, "1")
    for text in ("47", "7^2=48"):
        page.keyboard.press("Control+z")
        expect(answer).to_have_text(text)
    button(page, "Redo").click()
    expect(answer).to_have_text("47")
    button(page, "Clear").click()
    visit_another_tab(page)
    draw(page, "7")
    recognize(page, "47")


def test_an_answer_is_dimmed_while_the_drawing_differs_and_a_mistake_is_saved_once(page, data_dir):
    store = open_feedback(data_dir)
    page.goto("/")
    answer_with(page, reading_of("1", {}))
    draw(page, "7")
    for _ in range(2):
        recognize(page, "1")
        button(page, "No").dblclick()
        expect(page.locator("#truth")).to_be_focused()
    page.keyboard.type("7\n")
    expect(page.get_by_text("The correction is saved")).to_be_visible()
    assert [one.truth for one in store.mistakes()] == ["7"]
    assert store.tallies()["m"].no == 1

    draw(page, "-", left=0.6)
    expect(page.locator("#said")).to_have_css("opacity", "0.4")
    visit_another_tab(page)
    expect(page.locator("#verdict")).to_contain_text("The writing has changed")
    button(page, "Undo").click()
    expect(page.locator("#said")).to_have_css("opacity", "1")
    expect(page.locator("#answer")).to_have_text("7")
    button(page, "Undo").click()
    expect(page.get_by_text("The saved correction is taken back")).to_be_visible()
    assert [one.truth for one in store.mistakes()] == [None]


def test_a_swipe_on_a_photo_scrolls_and_a_part_is_chosen_only_on_request(phone, axe):
    phone.set_viewport_size({"width": 320, "height": 568})
    phone.goto("/")
    show(phone, reading_of("4208" * 10, {}))
    axe(phone)
    screen, regions = phone.context.new_cdp_session(phone), phone.locator("#overlay .region")

    def swipe():
        phone.evaluate("scrollTo(0, 0)")
        pad = phone.locator("#pad").bounding_box()
        for step in range(10):
            point = {"x": pad["x"] + 100 + 5 * step, "y": pad["y"] + 180 - 15 * step}
            screen.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]}
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    button(phone, "Choose a part").tap()
    swipe()
    expect(regions).to_have_count(1)
    button(phone, "Read all of it").tap()
    expect(phone.locator("#result")).not_to_contain_class("stale")
    swipe()
    phone.wait_for_function("() => scrollY > 50")
    expect(regions).to_have_count(0)
    expect(phone.locator("#answer")).to_have_text("4208" * 10)


def test_a_table_takes_ditto_marks_and_plain_text_only_and_offers_the_one_left_out(page):
    page.goto("/")
    first = table_of(
        [["1", '"'], ["3", "4"]], skipped=[{"box": [9, 9, 9, 9]}, {"box": [300, 200, 340, 100], "kind": "table"}]
    )
    show(page, first)
    cells = page.locator("#cells [role=textbox]")
    expect(cells.first).to_have_attribute("contenteditable", "true")
    cells.nth(2).click()
    page.keyboard.insert_text("”")
    cells.nth(3).click()
    page.keyboard.press("Control+b")
    cells.nth(3).evaluate(
        """(cell) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/html", "<b>7</b><br>8");
          clipboardData.setData("text/plain", "7\\n8");
          cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
        }"""
    )
    assert cells.nth(3).inner_html() == "7 8"
    page.keyboard.press("Control+z")
    expect(cells).to_have_text(["1", '"', '"', "4"])
    assert copied(page) == '1\t""""\n""""\t4'

    expect(page.locator("#verdict")).to_contain_text("Another table was left out.")
    answer_with(page, table_of([["5", "6"]]))
    page.evaluate(
        "() => { const send = fetch; window.fetch = (url, call) => ((window.sent = call.body), send(url, call)); }"
    )
    button(page, "Read the other table").click()
    expect(cells).to_have_text(["5", "6"])
    assert page.evaluate("sent.get('region')") == "294,194,346,112"
    answer_with(page, first)
    page.mouse.move(0, 0)
    button(page, "Read all of it").click()
    expect(cells).to_have_text(["1", '"', '"', "4"])
