"""Takes the README's picture, docs/screenshot.png. It needs the dev extra, and Chromium on the PATH."""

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
        server.shutdown()


if __name__ == "__main__":
    main()
