"""Measures mode `code` on fresh captchas, and the library's look-up at two sizes. Needs the `train` extra."""

import os
import random
import statistics
import string
import tempfile
import time

import numpy as np
from captcha.image import ImageCaptcha
from sqlalchemy import insert

from inkread import Reader
from inkread.store.codes import codes
from inkread.store.database import Database
from inkread.store.pictures import pictures
from inkread.web import create_app

FRESH_CODES = 1000
LIBRARY_SIZES = (1000, 100_000)
LOOK_UPS = 500


def measure_reading(rng: random.Random, data_dir: str) -> None:
    reader, generator = Reader(data_dir), ImageCaptcha()
    truths = ["".join(rng.choices("0123456789", k=rng.randint(4, 6))) for _ in range(FRESH_CODES)]
    files = [generator.generate(truth).read() for truth in truths]
    started = time.process_time()
    readings = [reader.read(file, "code") for file in files]
    milliseconds = (time.process_time() - started) * 1000 / FRESH_CODES
    right = np.array([reading.text == truth for reading, truth in zip(readings, truths, strict=True)])
    certain = np.array([reading.certain for reading in readings])
    print(f"exact {right.mean():.1%}, certain {certain.mean():.1%}, right when certain {right[certain].mean():.1%}")
    print(f"{milliseconds:.1f} ms of CPU a picture")


def measure_letters(rng: random.Random, data_dir: str) -> None:
    reader, generator = Reader(data_dir), ImageCaptcha()
    for letters in (1, 2):
        certain = 0
        for _ in range(FRESH_CODES):
            chars = rng.choices(string.digits, k=5 - letters) + rng.choices(string.ascii_uppercase, k=letters)
            certain += reader.read(generator.generate("".join(rng.sample(chars, 5))).read(), "code").certain
        print(f"{letters} of 5 characters a capital: certain {certain / FRESH_CODES:.1%}")


def measure_look_up(rng: random.Random, data_dir: str) -> None:
    client, database, size = create_app(data_dir).test_client(), Database(data_dir), 0
    png = ImageCaptcha().generate("000000").read()
    entry = {"confirmed": False, "read": "", "confidence": 1, "model": "", "name": "", "added_at": ""}
    for wanted in LIBRARY_SIZES:
        for start in range(size, wanted, 1000):
            keys = {f"{number:06}": f"{rng.getrandbits(128):032x}" for number in range(start, start + 1000)}
            with database.writing() as connection:
                files = [{"id": key, "owner": key, "media_type": "image/png", "data": png} for key in keys.values()]
                connection.execute(insert(pictures), files)
                rows = [entry | {"number": number, "digest": key, "picture": key} for number, key in keys.items()]
                connection.execute(insert(codes), rows)
        size, seconds = wanted, []
        for _ in range(LOOK_UPS):
            started = time.perf_counter()
            (found,) = client.get(f"/codes/library?number={rng.randrange(size):06}").get_json()["codes"]
            client.get(f"/codes/library/{found['id']}/picture")
            seconds.append(time.perf_counter() - started)
        print(f"{size:,} pictures: median {statistics.median(seconds) * 1000:.2f} ms to find and fetch one")


if __name__ == "__main__":
    os.environ.pop("INKREAD_DATABASE_URL", None)  # Never fill a real library.
    with tempfile.TemporaryDirectory() as scratch:
        measure_reading(random.Random(), scratch)
        measure_letters(random.Random(), scratch)
        measure_look_up(random.Random(0), scratch)
