import pytest

from inkread.web.pages import Tab

TABS = 8


@pytest.mark.parametrize("size", [(320, 568), (480, 800), (568, 320), (720, 900)])
def test_eight_tabs_fit_with_read_first(app, phone, size):
    tabs = app.jinja_env.globals["tabs"]
    tabs += [Tab("Another", "codes.page", 99)] * (TABS - len(tabs))
    phone.set_viewport_size({"width": size[0], "height": size[1]})
    phone.goto("/")
    links = phone.locator("nav a")
    assert links.first.text_content() == "Read"
    boxes = links.evaluate_all("(all) => all.map((link) => link.getBoundingClientRect())")
    assert all(
        box["right"] <= size[0] and box["bottom"] < 100 and min(box["width"], box["height"]) >= 24 for box in boxes
    )
    assert links.evaluate_all("(all) => all.every((link) => link.scrollWidth <= link.clientWidth)")
