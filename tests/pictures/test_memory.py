"""Pictures are let in by what they take when decoded."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from PIL import Image

from inkread.pictures.decode import decode, open_image
from inkread.pictures.memory import DECODING, DECODING_BUDGET_BYTES, MemoryBudget, decoding_bytes
from inkread.pictures.pages import read_page
from scans import tiff
from scripts import drawing, saved

PHOTO = Image.new("RGB", (4000, 3000), "white")
MB = 1_000_000


@pytest.mark.parametrize(
    "large",
    [
        lambda: decode(saved(PHOTO.reduce(2), "WEBP", method=0), 1000),
        lambda: decode(saved(PHOTO, "JPEG", progressive=True), 1000),
        lambda: read_page(saved(PHOTO, "PDF")),
        lambda: read_page(tiff(drawing("7"), PHOTO.convert("1")), 2),
    ],
    ids=["WebP", "progressive JPEG", "PDF", "TIFF"],
)
def test_a_large_picture_waits_for_memory_and_a_drawing_or_plain_jpeg_does_not(large):
    # Made first: Pillow keeps the options of a save on the image, so two threads must not save the same one.
    slight_files = saved(drawing("7")), saved(PHOTO, "JPEG")
    with ThreadPoolExecutor() as pool:
        with DECODING.taking(DECODING_BUDGET_BYTES):
            waiting = pool.submit(large)
            for slight in slight_files:
                pool.submit(decode, slight, 1000).result(60)
            assert not wait([waiting], 0.4).done
        waiting.result(60)


def test_two_webp_photos_of_48_megapixels_do_not_fit_together():
    sixteenth = open_image(saved(PHOTO.reduce(2), "WEBP", method=0))
    assert 2 * 16 * decoding_bytes(sixteenth) > DECODING_BUDGET_BYTES


def test_work_that_fits_together_runs_together():
    budget, both_in = MemoryBudget(200 * MB), threading.Barrier(2)

    def work(_):
        with budget.taking(100 * MB):
            return both_in.wait(60)

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(work, range(2))) == [0, 1]


def test_work_beyond_the_budget_runs_and_gives_its_share_back_when_it_fails():
    budget = MemoryBudget(100 * MB)
    for _ in range(2):
        with pytest.raises(MemoryError), budget.taking(900 * MB):
            raise MemoryError
