"""A mark that is no character of ours does not pass for a digit, or for another sign."""

import pytest

from scripts import drawing


@pytest.mark.parametrize("mode", ["auto", "digit", "number", "text"])
@pytest.mark.parametrize("mark", "?!")
def test_a_lone_question_or_exclamation_mark_is_never_certain(reader, mark, mode):
    assert not reader.read(drawing(mark, height=200, pen=10), mode).certain
