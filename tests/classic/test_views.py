import cv2
import numpy as np
import pytest

from inkread.classic.segments import otsu_components
from inkread.classic.views import VIEW_SIDES, Framing, block_counts, histogram_threshold, views_of
from inkread.pictures.decode import decode
from scripts import ink_of


def in_corner(ink, corner):
    return np.pad(ink, ((10, 300), (10, 300)) if corner == "top left" else ((300, 10), (300, 10)))


def middle_of(picture):
    moments = cv2.moments(picture)
    return np.array([moments["m10"], moments["m01"]]) / moments["m00"] / (len(picture) - 1)


@pytest.mark.parametrize("view", VIEW_SIDES)
def test_place_on_the_pad_makes_no_difference(view):
    first, second = (views_of(in_corner(ink_of("3"), corner), view) for corner in ("top left", "bottom right"))
    assert first.shape[1:] == (1, VIEW_SIDES[view], VIEW_SIDES[view])
    assert np.array_equal(first, second)
    assert middle_of(first[0, 0]) == pytest.approx((0.5, 0.5), abs=0.06)


@pytest.mark.parametrize("view", VIEW_SIDES)
def test_no_ink_and_one_pixel_give_a_frame(view):
    assert not views_of(np.zeros((9, 9), np.uint8), view).any()
    assert views_of(np.full((1, 1), 255, np.uint8), view, Framing(crop=False, centre=False)).max() <= 1


def test_without_cropping_a_small_digit_stays_small_and_without_centring_it_stays_aside():
    ink = in_corner(ink_of("3"), "top left")
    small, aside = (views_of(ink, "glyph", framing)[0, 0] for framing in (Framing(crop=False), Framing(centre=False)))
    assert small.any(axis=1).sum() <= 5
    assert middle_of(small) == pytest.approx((0.5, 0.5), abs=0.04)
    assert aside.any(axis=1).sum() == 20
    assert (middle_of(aside) < 0.4).all()


def test_block_counts_count_the_pixels_of_each_block():
    counts = block_counts(np.full((50, 50), 255, np.uint8))
    assert counts.sum() == 30 * 30
    assert (counts[1:-1, 1:-1] == 16).all()


def test_histogram_rule_takes_its_share_of_a_heavy_blot_but_does_not_flood_a_thin_stroke():
    blot = (np.arange(1024).reshape(32, 32) // 4).astype(np.uint8)
    assert (histogram_threshold(blot, 0.18) > 0).mean() == pytest.approx(0.18, abs=0.01)
    stroke = np.random.default_rng(0).integers(0, 30, (32, 32), np.uint8)
    stroke[:, 15] = 220
    assert np.array_equal(histogram_threshold(stroke, 0.18) > 0, stroke == 220)


def test_the_vote_sees_three_thresholds_and_can_be_switched_off():
    tries = views_of(ink_of("8"), "bitmap")
    assert len({one.sum() for one in tries}) == 3
    assert np.array_equal(views_of(ink_of("8"), "bitmap", Framing(vote=False)), tries[:1])


def test_the_component_pipeline_smooths_with_the_3_x_3_gaussian():
    grey = np.random.default_rng(0).integers(0, 256, (40, 50), np.uint8)
    smoothed = otsu_components(decode(grey)).smoothed
    assert np.array_equal(smoothed, cv2.GaussianBlur(grey, (3, 3), 0))
