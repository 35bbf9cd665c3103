"""What holds wherever feedback is kept."""

import numpy as np
import pytest

from inkread.errors import NotFound
from inkread.jobs.feedback import MAX_SIDE_PX, Tally, open_feedback
from inkread.pictures.decode import decode
from inkread.web.uploads import from_data_url

INK = np.eye(8, dtype=np.uint8) * 255


@pytest.fixture
def stores(database_url, tmp_path, monkeypatch):
    """One in files, and two replicas that share only a database."""
    replicas = [open_feedback(tmp_path / name) for name in "ab"]
    for replica in replicas:
        replica.size()
    monkeypatch.delenv("INKREAD_DATABASE_URL")
    return [(open_feedback(tmp_path / "c"), open_feedback(tmp_path / "c")), replicas]


def test_what_one_saves_another_can_list_label_and_delete(stores):
    for writer, other in stores:
        saved = [writer.add(INK, answer=f"{number} é", model="m") for number in range(35)]
        assert list(other.mistakes()) == saved
        assert other.set_truth(saved[1].id, "9").truth == "9"
        assert writer.get(saved[1].id).truth == "9"
        assert [summary.truth for summary in writer.summaries()] == [None, "9", *[None] * 33]
        before = writer.size()
        other.delete(saved[0].id)
        assert 0 < writer.size() < before
        assert [mistake.id for mistake in writer.mistakes()] == [mistake.id for mistake in saved[1:]]
        for gone in (saved[0].id, "", "m", "\0"):
            for attempt in (writer.get, writer.delete, lambda name, writer=writer: writer.set_truth(name, "1")):
                with pytest.raises(NotFound):
                    attempt(gone)


def test_yes_and_no_are_counted_for_each_model(stores):
    for writer, other in stores:
        for model, correct in (("a", True), ("a", True), ("a", False), ("b", False)):
            writer.count(model, correct=correct)
        assert other.tallies() == {"a": Tally(2, 1), "b": Tally(0, 1)}
        assert list(other.mistakes()) == []


def test_a_drawing_is_kept_exactly_and_a_photo_smaller(data_dir):
    store = open_feedback(data_dir)
    drawing, photo = (store.add(ink, answer="", model="m") for ink in (INK, np.zeros((3000, 4000), np.uint8)))
    assert (decode(from_data_url(drawing.image)).pixels == INK).all()
    assert photo.image.startswith("data:image/jpeg")
    assert max(decode(from_data_url(photo.image)).size) <= MAX_SIDE_PX
