from pathlib import Path

from playwright.sync_api import expect

from street import close_up, plate, round_sign, upload, us_sign


def fill(page, fields):
    for label, value in fields.items():
        page.get_by_label(label, exact=True).fill(value)


def test_officer_files_prints_exports_and_voids_on_a_phone(phone, axe):
    phone.goto("/traffic")
    phone.set_input_files("#sign-file", upload(close_up(round_sign("50"))))
    phone.set_input_files("#plate-file", upload(plate("KXT-432")))
    expect(phone.locator("#sign-value")).to_have_value("50")
    expect(phone.locator("#plate-value")).to_have_value("KXT432")
    fill(phone, {"Plate": "KXT482", "Measured speed": "48", "Place": "<b>Elm</b> St"})
    phone.locator("#file").tap()
    expect(phone.locator("#filed")).to_contain_text("within the limit of 50 km/h")

    fill(phone, {"Measured speed": "71"})
    phone.locator("#file").dblclick()
    entry = phone.locator("#log li")
    expect(entry).to_have_count(1)
    expect(entry).to_contain_text("<b>Elm</b> St")
    expect(entry).to_contain_text("plate read as KXT432")
    expect(phone.locator("#plate-value")).to_have_value("")
    expect(phone.locator("#sign-value")).to_have_value("50")

    fill(phone, {"Plate": "kxt 482", "Measured speed": "66"})
    phone.locator("#file").tap()
    expect(phone.locator("#offenders")).to_have_text("KXT482 × 2")
    axe(phone)
    with phone.expect_download() as download:
        phone.get_by_role("link", name="Export CSV").tap()
    assert Path(download.value.path()).read_text().count("KXT482") == 2

    phone.get_by_role("button", name="Void 2").tap()
    fill(phone, {"Reason": "Wrong car"})
    phone.get_by_role("button", name="Void violation").tap()
    expect(entry.first).to_contain_text("Voided: Wrong car")
    expect(phone.locator("#repeats")).to_be_hidden()
    fill(phone, {"Search by plate": "ZZ"})
    expect(phone.locator("#log-empty")).to_be_visible()

    phone.goto("/traffic/violations/1/notice")
    expect(phone.get_by_role("row", name="Over the limit by")).to_contain_text("21 km/h")
    assert phone.evaluate("[...document.querySelectorAll('figure img')].map((image) => image.naturalWidth)") == [
        400,
        64,
    ]
    axe(phone)


def test_doubtful_plate_needs_a_tick_and_a_lost_reply_is_filed_once(phone, client):
    phone.goto("/traffic")
    phone.get_by_text("Format of the registration").tap()
    fill(phone, {"Pattern": "AA999999", "Limit": "30", "Measured speed": "44", "Place": "Elm St"})
    phone.set_input_files("#plate-file", upload(plate("KXT482")))
    expect(phone.locator("#plate-status")).to_contain_text("Please check it")
    expect(phone.get_by_alt_text("The plate, close up")).to_be_visible()
    phone.locator("#file").tap()
    expect(phone.get_by_label("I have checked the plate")).to_be_focused()
    phone.get_by_label("I have checked the plate").check()

    phone.route("**/traffic/violations", lambda route: (route.fetch(), route.abort()), times=1)
    phone.locator("#file").tap()
    expect(phone.locator("#filed")).to_contain_text("cannot be reached")
    phone.locator("#file").tap(position={"x": 15, "y": 15})  # So soon, the same spot would make a double tap.
    expect(phone.locator("#filed")).to_contain_text("Filed as no. 1")
    assert len(client.get("/traffic/violations").json["violations"]) == 1


def test_us_board_sets_mph_and_the_unit_is_remembered(page):
    page.goto("/traffic")
    page.set_input_files("#sign-file", upload(close_up(us_sign("35"), 200)))
    expect(page.locator("#unit")).to_have_value("mph")
    page.reload()
    expect(page.locator("#unit")).to_have_value("mph")
    page.locator("#unit").select_option("km/h")
    page.reload()
    fill(page, {"Limit": "160", "Plate": "AB1", "Measured speed": "190", "Place": "E11"})
    page.locator("#file").click()
    expect(page.locator("#log li")).to_contain_text("190 km/h, limit 160")


def test_doubtful_plate_shows_which_character_to_check_and_its_runner_up_is_one_tap(phone, client, axe):
    photo = upload(plate("KXT482"))
    reading = client.post("/recognize?mode=plate&threshold=1", data=photo["buffer"]).json
    reading["lines"][0]["chars"][3]["probabilities"] |= {"4": 0.6, "L": 0.3}
    phone.route("**/recognize", lambda route: route.fulfill(json=reading))
    phone.goto("/traffic")
    phone.set_input_files("#plate-file", photo)
    expect(phone.locator("#plate-status mark")).to_have_text("4")
    expect(phone.locator(".rivals button")).to_have_text(["KXTL82", "KXT4B2"])
    axe(phone)
    phone.get_by_role("button", name="KXTL82").tap()
    expect(phone.locator("#plate-value")).to_have_value("KXTL82")
    expect(phone.get_by_label("I have checked the plate")).to_be_hidden()
