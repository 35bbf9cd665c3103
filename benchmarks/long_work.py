"""What long work costs short work, and what large pictures cost in memory, on a server of its own."""

import io
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psutil
import pypdfium2
import requests
from PIL import Image, ImageDraw

SAMPLE = Path(__file__).parent.parent / "static/sample-class/sheets.pdf"
PAGES = 40
STUDENTS = 500
PAUSE_SECONDS = 0.1


@contextmanager
def server() -> Iterator[tuple[str, psutil.Process]]:
    with tempfile.TemporaryDirectory() as folder, tempfile.NamedTemporaryFile("r") as log:
        command = [sys.executable, "-m", "inkread", "serve", "--port", "0", "--data-dir", folder]
        with subprocess.Popen(command, stdout=log, stderr=log) as process:
            try:
                while not (found := re.search(r"inkread is at \S+:(\d+)/", Path(log.name).read_text())):
                    assert process.poll() is None, Path(log.name).read_text()
                    time.sleep(PAUSE_SECONDS)
                yield f"http://127.0.0.1:{found[1]}", psutil.Process(process.pid)
            finally:
                process.terminate()


def send(method: str, url: str, **body: object) -> dict:
    reply = requests.request(method, url, timeout=600, **body)
    reply.raise_for_status()
    return reply.json()


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def meanwhile(long: Sequence[Callable[[], object]], probe: Callable[[], float]) -> tuple[float, list[float]]:
    """How long all the long work took, side by side, and what the probe gave during it."""
    with ThreadPoolExecutor() as pool:
        jobs, found = [pool.submit(timed, work) for work in long], []
        while not found or not all(job.done() for job in jobs):
            found.append(probe())
            time.sleep(PAUSE_SECONDS / 10)
    return max(job.result() for job in jobs), found


def seven(size: tuple[int, int], format: str, **options: object) -> bytes:
    image, file, unit = Image.new("RGB", size, "white"), io.BytesIO(), size[1] // 10
    ImageDraw.Draw(image).line([(3 * unit, 2 * unit), (7 * unit, 2 * unit), (4 * unit, 8 * unit)], "black", unit // 2)
    image.save(file, format, **options)
    return file.getvalue()


def scan() -> bytes:
    pdf, file = pypdfium2.PdfDocument.new(), io.BytesIO()
    pdf.import_pages(pypdfium2.PdfDocument(SAMPLE), [1 + page % 6 for page in range(PAGES)])
    pdf.save(file)
    return file.getvalue()


def waits(seconds: Sequence[float]) -> str:
    return f"at most {max(seconds):.2f} s"


def marking(url: str) -> None:
    digit, pdf = seven((280, 280), "PNG"), scan()
    year = f"{url}/marking/classes/{send('POST', f'{url}/marking/classes', data={'name': 'A'})['id']}"
    made = [send("POST", f"{year}/assignments", json={"name": name})["id"] for name in "AB"]
    uploads = [
        lambda one=one: send("POST", f"{url}/marking/assignments/{one}/sheets", files={"sheets": pdf}) for one in made
    ]
    send("POST", f"{url}/recognize", data=digit)
    took, found = meanwhile(uploads, lambda: timed(lambda: send("POST", f"{url}/recognize", data=digit)))
    print(f"Two PDFs of {PAGES} pages at once: {took:.1f} s, {took / PAGES:.2f} s a page. A digit: {waits(found)}")
    print(f"One of them again: {timed(uploads[0]):.2f} s")
    marked = f"{url}/marking/assignments/{made[0]}/marked.pdf"
    print(f"Its sheets to hand back: {timed(lambda: requests.get(marked, timeout=600).raise_for_status()):.1f} s")

    names = (str(1000 + number).translate(str.maketrans("0123456789", "abdeilmnor")) for number in range(STUDENTS))
    roster = "".join(f"{number},{name} {name[::-1]}\n" for number, name in enumerate(names, 1000))
    took, found = meanwhile(
        [lambda: send("PUT", f"{year}/roster", files={"roster": roster})],
        lambda: timed(lambda: send("POST", f"{url}/marking/classes", data={"name": "B"})),
    )
    print(f"A roster of {STUDENTS} for {2 * PAGES} sheets: {took:.1f} s. Another write: {waits(found)}")


def memory(name: str, photo: bytes) -> None:
    for count in (1, 2, 8):
        with server() as (url, process):
            uploads = [lambda: send("POST", f"{url}/recognize", data=photo)] * count
            _, found = meanwhile(uploads, lambda: process.memory_info().rss)
        print(f"{count} x {name} of 48 megapixels: at most {max(found) / 1e6:.0f} MB resident")


def main() -> None:
    with server() as (url, _):
        marking(url)
    memory("WebP", seven((8000, 6000), "WEBP", method=0))
    memory("progressive JPEG", seven((8000, 6000), "JPEG", progressive=True, subsampling=0))


if __name__ == "__main__":
    main()
