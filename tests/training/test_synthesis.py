"""Composed strips show what their labels say."""

import numpy as np
import pytest

from inkread_training.data import GlyphSet
from inkread_training.synthesis.hard_glyphs import hardest
from inkread_training.synthesis.pens import GlyphBank, Hand, write
from scripts import ink_of, strokes_of


@pytest.mark.parametrize("pen", [1.3, 2.2, 3.2, 5])
def test_a_stroke_is_as_broad_as_its_pen_and_a_touch_leaves_a_dot(pen):
    stroke = write([np.array([(0, 0), (0, 1.0)])], Hand(pen), 36, 36)
    assert stroke[18].sum() / 255 == pytest.approx(pen, abs=0.7)
    assert write([np.zeros((1, 2))], Hand(pen), 0, 0).max() > 150


def fours():
    """Plain ones; then some whose top closes as a 9's does; then a 0 that is labelled 4."""
    plain = [ink_of("4", pen=3 + at % 4) for at in range(20)]
    closed = [ink_of([[(0.5, 0.1), (0.2, 0), (0, 0.5), (0.6, 0.55)], [(0.52, 0), (0.46, 1)]], pen=4)] * 3
    return [*plain, *closed, ink_of(strokes_of("0"))]


def test_the_hardest_glyphs_are_the_unusual_ones_but_not_the_mislabelled():
    chosen = set(hardest(fours(), "4").tolist())
    assert chosen >= {20, 21, 22}
    assert 23 not in chosen


def test_a_bank_draws_hard_glyphs_more_often_when_asked():
    images = fours() * 13
    glyphs = GlyphSet("own", images, np.full(len(images), "4"), np.zeros(len(images), bool), np.full(len(images), ""))

    def share_of_closed(hard_share):
        bank, rng = GlyphBank([glyphs], {"own": 1}, hard_share=hard_share), np.random.default_rng(0)
        return np.mean([bank.pick("4", rng) is images[20] for _ in range(300)])

    assert share_of_closed(0.5) > 2 * share_of_closed(0)
