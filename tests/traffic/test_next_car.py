"""Nothing of one car ends up in another's record. The readings are made up, and the page's clock is ours."""

from datetime import datetime

import pytest
from PIL import Image
from playwright.sync_api import expect

from street import upload

PHOTO = upload(Image.new("RGB", (40, 30), "grey"))
URL = "/traffic/violations"


class Officer:
    def __init__(self, page):
        self.page, self.plate = page, ""
        page.clock.set_fixed_time(datetime(2024, 3, 9, 10, 0))
        reading = {"confidence": 1, "certain": True, "lines": []}
        page.route("**/recognize", lambda route: route.fulfill(json=reading | {"text": self.plate}))
        page.goto("/traffic")
        self.fill({"Limit": "50", "Place": "Elm St"})

    def fill(self, fields):
        for label, value in fields.items():
            self.page.get_by_label(label, exact=True).fill(value)

    def wait_until(self, minute):
        self.page.clock.set_fixed_time(datetime(2024, 3, 9, 10, minute))

    def photograph(self, plate):
        self.plate = plate
        self.page.set_input_files("#plate-file", PHOTO)
        expect(self.page.locator("#plate-value")).to_have_value(plate)

    def file(self, speed, says=None):
        self.fill({"Measured speed": speed})
        self.page.keyboard.press("Enter")
        if says:
            expect(self.page.locator("#filed")).to_contain_text(says)

    def hold(self, url):
        """The next such request waits in the list that this gives."""
        held = []
        self.page.route(f"**{url}", lambda route: held.append(route), times=1)
        return held


@pytest.fixture
def officer(phone):
    return Officer(phone)


def records(client):
    return [(one["plate"], one["speed"], one["time"][11:16]) for one in client.get(URL).json["violations"]][::-1]


def test_each_car_has_its_own_time_plate_and_photo(officer, phone, client):
    officer.photograph("AAA1")
    officer.file("fast", "Speed must be a number.")
    officer.wait_until(10)
    upload_under_way = officer.hold("/preview")
    officer.plate = "BBB2"
    phone.set_input_files("#plate-file", PHOTO)
    officer.file("70", "Wait until the photos are read")
    upload_under_way[0].continue_()
    expect(phone.locator("#plate-value")).to_have_value("BBB2")
    officer.wait_until(15)
    phone.get_by_role("button", name="Remove the photo of the plate").tap()
    expect(phone.locator("#plate-value")).to_have_value("")
    phone.get_by_role("button", name="Undo").tap()
    expect(phone.locator("#plate-value")).to_have_value("BBB2")
    officer.file("70", "Filed as no. 1")

    officer.fill({"Plate": "CCC3"})
    officer.file("40", "within the limit")
    officer.wait_until(30)
    officer.photograph("XXX9")
    phone.get_by_role("button", name="Remove the photo of the plate").tap()
    officer.wait_until(40)
    officer.fill({"Plate": "DDD4"})
    officer.file("80", "Filed as no. 2")
    assert records(client) == [("BBB2", 70, "10:10"), ("DDD4", 80, "10:40")]
    assert client.get(f"{URL}/2").json["pictures"] == []


def test_a_slow_or_lost_reply_spares_the_next_car_and_a_void_record_is_not_called_filed(officer, phone, client):
    officer.photograph("AAA1")
    slow = officer.hold(URL)
    officer.file("70")
    officer.wait_until(5)
    officer.fill({"Plate": "BBB2", "Measured speed": "70"})
    slow[0].continue_()
    expect(phone.locator("#filed")).to_contain_text("Filed as no. 1: AAA1")
    expect(phone.locator("#speed")).to_have_value("70")
    expect(phone.locator("#plate-preview")).to_be_hidden()

    lost = officer.hold(URL)
    phone.keyboard.press("Enter")
    officer.wait_until(9)
    officer.fill({"Plate": "CCC3"})
    lost[0].abort()
    expect(phone.locator("#filed")).to_contain_text("BBB2 at 70 km/h is not filed")
    phone.route(f"**{URL}", lambda route: (route.fetch(), route.abort()), times=1)
    officer.file("90")
    expect(phone.locator("#filed .bad")).to_have_count(2)
    client.post(f"{URL}/2/void", json={"reason": "Wrong car"})
    officer.file("90", "no. 2, which is void: Wrong car")
    officer.file("90", "Filed as no. 3")
    phone.get_by_role("button", name="Void 3").tap()
    officer.fill({"Reason": "Wrong after all"})
    phone.keyboard.press("Enter")
    expect(phone.locator("#filed")).not_to_contain_text("Filed as")
    phone.get_by_role("button", name="Try again").tap()
    expect(phone.locator("#filed")).to_contain_text("Filed as no. 4: BBB2")
    assert records(client) == [("AAA1", 70, "10:00"), *[("CCC3", 90, "10:09")] * 2, ("BBB2", 70, "10:05")]
