"""python -m benchmarks.large_class: the review and the marked PDF of one assignment of 300 photographed sheets.

The sheets are copies of a dozen composed photos of 20 whole sums, with no key, so the class settles the questions.
Times are the server's own on the processor, and memory is its peak.
"""

import json
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median
from unittest.mock import patch

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkread import Reader
from inkread.jobs.marking import markbook
from inkread.jobs.marking.classbook import Classbook
from inkread.jobs.marking.printing.worksheet import make_questions
from inkread.jobs.marking.sheets.marker import mark_page_of
from inkread.store.database import Database
from inkread.web import create_app

from .marking.camera import photograph, ruled_paper

SHEETS, PHOTOS, SUMS = 300, 12, 20
PAGE_PX = (1754, 1240)
PITCH_PX = 150
WRONG_SHARE = 0.2
ACCEPTED = 9
TARGETS = {"Accepting one answer, s": 0.2, "Marked PDF, s": 15, "Peak memory, MB": 400}


def photo(rng: np.random.Generator) -> bytes:
    ink = Image.new("L", PAGE_PX[::-1])
    for at, question in enumerate(make_questions("+-", 11, 60, SUMS, seed=1)):
        text = f"{question.sum} = {int(question.expected) + (rng.random() < WRONG_SHARE)}"
        place = (100 + 600 * (2 * at // SUMS), PITCH_PX * (1 + at % (SUMS // 2)))
        ImageDraw.Draw(ink).text(place, text, 255, ImageFont.load_default(64))
    return photograph(ruled_paper(PAGE_PX, PITCH_PX, 80, rng), np.asarray(ink, np.float32) / 255, 3, rng)


def store(folder: str) -> str:
    reader, rng, database = Reader(folder), np.random.default_rng(0), Database(folder)
    classes = Classbook(database)
    assignment = classes.add_assignment(classes.add_class("Year 3", ()), "Sums", ())
    photos = [photo(rng) for _ in range(PHOTOS)]
    marked = [mark_page_of(reader, data, None, ()) for data in photos]
    for at in range(SHEETS):
        with patch.object(markbook, "mark_page_of", return_value=marked[at % PHOTOS]):
            list(markbook.Markbook(database).add_file(reader, assignment, f"{at}.jpg", photos[0] + bytes(at)))
    return assignment


def seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def serve(folder: str, assignment: str) -> dict[str, float]:
    client, url = create_app(folder).test_client(), f"/marking/assignments/{assignment}"
    sheets = json.loads(client.get(url).data)["sheets"]
    answers = [sheet["answers"][0]["id"] for sheet in sheets[:: SHEETS // ACCEPTED]]
    del sheets

    def accept(answer: str) -> None:
        assert client.patch(f"/marking/answers/{answer}", json={"verdict": "right"}).status_code == 200

    def download() -> None:
        found["Marked PDF, MB"] = sum(map(len, client.get(f"{url}/marked.pdf").response)) / 1e6

    found = {"Accepting one answer, s": median(seconds(lambda one=one: accept(one)) for one in answers)}
    found["All marks anew, s"] = median(seconds(lambda: client.get(url)) for _ in range(3))
    found["Marked PDF, s"] = seconds(download)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return found | {"Peak memory, MB": peak / (1e6 if sys.platform == "darwin" else 1e3)}


def main() -> None:
    """Exits with 1 if a target is missed. Each step has its own process, so the reader's memory is not counted."""
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, pool:
        found = pool.submit(serve, folder, pool.submit(store, folder).result()).result()
    for name, figure in found.items():
        print(f"{name}: {figure:.2f}" + (f" (target {TARGETS[name]})" if name in TARGETS else ""))
    sys.exit(any(found[name] > target for name, target in TARGETS.items()))


if __name__ == "__main__":
    main()
