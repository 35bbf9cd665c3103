"""static/js/actions.js, on a list whose rows each have a Remove button."""

import pytest
from playwright.sync_api import expect

from web.read_tab import button

LIST = """async () => {
  const { actionButton, Refusal } = await import("/static/js/actions.js");
  const { el } = await import("/static/js/dom.js");
  const list = el("div", { id: "list", class: "stack" });
  window.gate = Promise.resolve();
  const row = (name) => {
    const remove = async () => {
      await gate;
      made.remove();
      return { message: `Removed ${name}.`, undo: () => list.prepend(made) };
    };
    const refuse = () => { throw new Refusal("Type a name first."); };
    const made = el("div", { class: "row" },
      actionButton(`Remove ${name}`, {}, remove, { near: list }),
      actionButton(`Erase ${name}`, {}, () => made.remove(), { ask: () => [`Erase ${name}?`, "Erase"] }),
      actionButton(`Fail ${name}`, {}, refuse));
    return made;
  };
  list.append(...["1", "2", "3"].map(row));
  document.querySelector("main").replaceChildren(list);
}"""


@pytest.fixture
def rows(page):
    page.goto("/compare")
    page.evaluate(LIST)
    return page.locator("#list .row")


def test_a_double_click_acts_once_and_can_be_undone(page, rows):
    button(page, "Remove 1").dblclick(delay=30)
    expect(page.get_by_role("status")).to_have_text("Removed 1.")
    expect(rows).to_have_count(2)
    button(page, "Undo").click()
    expect(rows).to_have_count(3)


def test_slow_work_shows_and_a_click_as_it_ends_spares_the_next_row(page, rows):
    page.evaluate("() => { gate = new Promise((resolve) => (window.open_gate = resolve)); }")
    button(page, "Remove 1").click()
    expect(button(page, "Remove 1")).to_have_attribute("aria-busy", "true")
    page.wait_for_timeout(600)
    page.evaluate("open_gate()")
    page.mouse.down()
    page.mouse.up()
    expect(rows).to_have_count(2)
    page.mouse.move(0, 0)
    button(page, "Remove 2").click()
    expect(rows).to_have_count(1)


def test_asking_first_and_refusing_beside_the_button(page, rows):
    button(page, "Erase 1").click()
    button(page, "Cancel").click()
    expect(rows).to_have_count(3)
    button(page, "Erase 1").click()
    button(page, "Erase").click()
    expect(rows).to_have_count(2)
    button(page, "Fail 2").click()
    expect(page.locator(".row:first-child + .outcome [role=alert]")).to_have_text("Type a name first.")
