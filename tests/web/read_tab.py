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


def reading_of(text, doubts, mode="number", height=100, **more):
    """`doubts` gives the probabilities of some characters, by their place."""
    chars = []
    for place, char in enumerate(text):
        chances = doubts.get(place, {char: 0.95})
        sure = {"confidence": chances[char], "certain": chances[char] >= 0.9, "probabilities": chances}
        chars.append({"text": char, "box": [60 + 80 * place, 60, 60, height], **sure})
    whole = {"text": text, "confidence": 0.5, "certain": False, "mode": mode, "model": "m", "rotation": 0}
    return {**whole, "width": 640, "height": 480, "lines": [{"text": text, "chars": chars}], **more}


def table_of(rows, **more):
    cell = {"confidence": 0.99, "certain": True, "box": [0, 0, 9, 9]}
    cells = [cell | {"row": y, "column": x, "text": text} for y, row in enumerate(rows) for x, text in enumerate(row)]
    return reading_of(" ".join(cell["text"] for cell in cells), {}, cells=cells, **more)
