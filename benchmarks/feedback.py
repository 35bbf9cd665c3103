"""Times the feedback routes on a feedback.jsonl of 10,000 photos. It needs 4 GB in the temporary folder."""

import json
import statistics
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from werkzeug.test import TestResponse

from inkread.jobs.feedback import open_feedback
from inkread.web import create_app

RECORDS = 10_000
TRIES = 20


def fill(folder: Path) -> list[str]:
    """Written as another tool would, so that there is no index yet. Gives the ids."""
    photo = np.random.default_rng(0).normal(180, 2.5, (1200, 1600)).astype(np.uint8)
    record = open_feedback(folder / "first").add(photo, answer="1234", model="m").to_dict()
    ids = [f"{number:032x}" for number in range(RECORDS)]
    with (folder / "feedback.jsonl").open("w") as file:
        file.writelines(json.dumps(record | {"id": mistake_id}) + "\n" for mistake_id in ids)
    return ids


def report(name: str, request: Callable[[str], TestResponse], ids: Iterable[str]) -> None:
    times = []
    for mistake_id in ids:
        started = time.perf_counter()
        reply = request(mistake_id)
        times.append(time.perf_counter() - started)
        assert reply.status_code < 300, reply.text
    print(f"{name:32}{statistics.median(times) * 1000:8.0f} ms")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ids = fill(Path(folder))[:: RECORDS // TRIES]
        print(f"{RECORDS} records, {Path(folder, 'feedback.jsonl').stat().st_size / 1e9:.1f} GB; medians of {TRIES}")
        client = create_app(Path(folder)).test_client()
        client.application.logger.disabled = True
        report("Making the index, once", lambda _: client.get("/feedback"), ids[:1])
        report("List", lambda _: client.get("/feedback"), ids)
        report("Find a picture", lambda one: client.get(f"/feedback/{one}/picture"), ids)
        report("Correct", lambda one: client.patch(f"/feedback/{one}", json={"truth": "1284"}), ids)
        report("Correct, with a long text", lambda one: client.patch(f"/feedback/{one}", json={"truth": "1" * 99}), ids)
        report("Delete", lambda one: client.delete(f"/feedback/{one}"), ids)


if __name__ == "__main__":
    main()
