"""The shipped models on real lines that they were not trained on."""

import json
from pathlib import Path

import pytest

from inkread import EmptyImage
from inkread.paths import shipped
from inkread_training.validation import real_cases

SHARED = Path(__file__).parents[3] / "shared/data"


def test_the_doubt_model_was_fitted_for_the_networks_beside_it(reader):
    card = json.loads((shipped("models") / "doubt.json").read_text())
    assert card["fitted_for"] == [reader.registry.get(name).label for name in ("finder", "line", "words")]


@pytest.mark.parametrize(
    ("name", "least_right", "least_certain"),
    [("workbook-answers", 0.9, 0.75), ("more-names", 0.8, 0.55), ("cheques", 0.8, 0.55)],
)
def test_accuracy_and_calibration_hold_on_real_lines(reader, name, least_right, least_certain):
    if not (SHARED / name).exists():
        pytest.skip(f"needs {name} in ../shared/data")
    cases, outcomes = real_cases(SHARED / name, 200), []
    for case in cases:
        try:
            reading = reader.read(case.picture, case.mode)
        except EmptyImage:
            continue
        outcomes.append((case.is_right(reading.text), reading.certain, reading.confidence))
    right, certain, expected = (sum(column) / len(cases) for column in zip(*outcomes, strict=True))
    assert right >= least_right
    assert certain >= least_certain
    # A few labels in a hundred are wrong.
    assert sum(is_certain and not is_right for is_right, is_certain, _ in outcomes) <= 0.04 * len(cases)
    assert expected == pytest.approx(right, abs=0.08)
