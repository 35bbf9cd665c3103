"""What the tests of the Read tab do on it."""

from playwright.sync_api import expect


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def recognize(page, answer):
    button(page, "Recognize").click()
    expect(page.locator("#answer")).to_have_text(answer)


def upload(page, data, name="photo.png"):
    with page.expect_file_chooser() as chooser:
        button(page, "Upload").click()
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def answer_with(page, reading):
    """Every reading from now on is this one, so that its doubts do not depend on the weights."""
    page.route("**/recognize", lambda route: route.fulfill(json=reading))


def downloaded(page, name):
    with page.expect_download() as download:
        button(page, name).click()
    return download.value


def copied(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    button(page, "Copy").click()
    expect(button(page, "Copied")).to_be_visible()
    return page.evaluate("navigator.clipboard.readText()")
