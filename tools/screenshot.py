"""Takes the pictures docs/screenshot.png and docs/forms.png. It needs the dev extra, and Chromium on the PATH."""

import shutil
import tempfile
import threading
from pathlib import Path

from playwright.sync_api import sync_playwright
from werkzeug.serving import make_server

from inkread.web import create_app

PICTURE = Path(__file__).parent.parent / "docs/screenshot.png"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = make_server("127.0.0.1", 0, create_app(Path(folder)), threaded=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1040, "height": 596})
        page.goto(f"http://127.0.0.1:{server.port}/")
        page.get_by_role("button", name="A sum").click()
        page.locator("#value > *").wait_for()
        page.screenshot(path=PICTURE)
        page.set_viewport_size({"width": 1040, "height": 800})
        page.goto(f"http://127.0.0.1:{server.port}/forms")
        page.get_by_role("button", name="Try a sample pile").click()
        page.get_by_text("6 forms read.").wait_for(timeout=120_000)
        page.locator("#review-fields").get_by_role("button", name="Cakes").click()
        page.wait_for_load_state("networkidle")
        page.locator("#review").evaluate("(review) => review.scrollIntoView()")
        page.screenshot(path=PICTURE.with_name("forms.png"))
        server.shutdown()


if __name__ == "__main__":
    main()
