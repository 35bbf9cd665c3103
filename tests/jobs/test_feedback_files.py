import errno
import json
import random
import subprocess
import sys
from unittest.mock import Mock

import numpy as np
import pytest

from inkread.errors import StorageUnavailable
from inkread.jobs.feedback import Tally, open_feedback
from inkread.store import line_file
from inkread.store.line_file import LineFile

INK = np.eye(8, dtype=np.uint8) * 255
LONG = "a truth that outgrows its line"
WRITER = """
import sys, numpy
from inkread.jobs.feedback import open_feedback
store = open_feedback(sys.argv[1])
for number in range(15):
    store.set_truth(store.add(numpy.zeros((40, 40), "uint8"), answer="1", model="m").id, str(number))
    store.count("m", correct=True)
"""


def lines(data_dir):
    return [json.loads(line) for line in (data_dir / "feedback.jsonl").read_bytes().splitlines()]


def test_a_mistake_stays_one_line_when_its_truth_is_added(data_dir):
    store = open_feedback(data_dir)
    mistake = store.add(INK, answer="7", model="m")
    store.set_truth(mistake.id, "1")
    assert lines(data_dir) == [{**mistake.to_dict(), "truth": "1"}]


def test_a_torn_last_line_is_skipped_and_then_cut_off(data_dir):
    store = open_feedback(data_dir)
    first = store.add(INK, answer="7", model="m")
    with (data_dir / "feedback.jsonl").open("ab") as file:
        file.write(b'{"version": 1, "id": "ab')
    assert list(store.mistakes()) == [first]
    second = store.add(INK, answer="8", model="m")
    assert lines(data_dir) == [first.to_dict(), second.to_dict()]


def test_a_file_saved_by_an_editor_loses_nothing(data_dir):
    store = open_feedback(data_dir)
    first = store.add(INK, answer="7", model="m")
    path = data_dir / "feedback.jsonl"
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().rstrip())
    second = store.add(INK, answer="8", model="m")
    assert list(store.mistakes()) == [first, second]


def test_records_of_a_later_version_are_left_alone(data_dir):
    store = open_feedback(data_dir)
    mistake = store.add(INK, answer="7", model="m")
    later = {**mistake.to_dict(), "version": 2, "id": "later"}
    with (data_dir / "feedback.jsonl").open("a") as file:
        print(json.dumps(later), file=file)
    store.delete(mistake.id)
    assert list(store.mistakes()) == []
    assert lines(data_dir) == [later]


def test_damaged_counts_are_named_and_not_overwritten(data_dir):
    data_dir.mkdir()
    (data_dir / "feedback-counts.json").write_text("{oops")
    with pytest.raises(StorageUnavailable, match=r"feedback-counts\.json"):
        open_feedback(data_dir).count("m", correct=True)
    assert (data_dir / "feedback-counts.json").read_text() == "{oops"


def test_processes_that_write_at_once_lose_nothing(data_dir):
    writers = [subprocess.Popen([sys.executable, "-c", WRITER, data_dir]) for _ in range(3)]
    assert [writer.wait(120) for writer in writers] == [0, 0, 0]
    assert sorted(int(line["truth"]) for line in lines(data_dir)) == sorted([*range(15)] * 3)
    assert open_feedback(data_dir).tallies() == {"m": Tally(yes=45)}


@pytest.fixture
def filled(data_dir):
    store = open_feedback(data_dir)
    return store, [store.add(INK, answer=f"answer {number}", model="m") for number in range(8)]


def test_finding_listing_and_changing_a_record_read_no_other_and_replace_no_file(filled, data_dir, monkeypatch):
    _, saved = filled
    inode, parsed, parse = (data_dir / "feedback.jsonl").stat().st_ino, set(), LineFile._parse
    monkeypatch.setattr(LineFile, "_parse", lambda self, line: parsed.add(json.loads(line)["id"]) or parse(self, line))
    store = open_feedback(data_dir)
    assert [summary.id for summary in store.summaries()] == [mistake.id for mistake in saved]
    assert store.get(saved[3].id) == saved[3]
    store.set_truth(saved[3].id, "1")
    store.set_truth(saved[3].id, LONG)
    store.delete(saved[3].id)
    assert len(store.summaries()) == 7
    assert parsed == {saved[3].id}
    assert (data_dir / "feedback.jsonl").stat().st_ino == inode


@pytest.mark.parametrize("seed", range(3))
def test_after_any_changes_the_file_is_one_plain_line_for_each_record(data_dir, seed):
    store, chance, expected = open_feedback(data_dir), random.Random(seed), {}
    for _ in range(40):
        action = chance.choice(["add", "label", "delete"]) if expected else "add"
        if action == "add":
            mistake = store.add(INK, answer="7", model="m")
            expected[mistake.id] = mistake.to_dict()
        elif action == "label":
            record = chance.choice(list(expected.values()))
            record["truth"] = chance.choice([None, "1", "é\n2", LONG])
            store.set_truth(record["id"], record["truth"])
        else:
            store.delete(expected.pop(chance.choice(list(expected)))["id"])
        assert sorted(lines(data_dir), key=str) == sorted(expected.values(), key=str)
        assert [mistake.to_dict() for mistake in store.mistakes()] == list(expected.values())
        assert store.size() == sum(
            map(len, map(bytes.lstrip, (data_dir / "feedback.jsonl").read_bytes().splitlines(True)))
        )


def test_a_deleted_record_leaves_no_trace_and_its_room_is_given_back(filled, data_dir):
    store, saved = filled
    before = store.size()
    store.set_truth(saved[1].id, "secret")
    store.delete(saved[1].id)
    assert not any(word in file.read_bytes() for file in data_dir.iterdir() for word in (b"secret", b"answer 1"))
    for mistake in saved[2:6]:
        store.delete(mistake.id)
    assert (data_dir / "feedback.jsonl").stat().st_size == before * 3 / 8
    assert list(store.mistakes()) == [saved[0], *saved[6:]]


def test_what_another_tool_does_to_the_file_is_noticed(filled, data_dir):
    store, saved = filled
    path = data_dir / "feedback.jsonl"
    path.write_bytes(b"\xef\xbb\xbf" + b"\r\n".join(path.read_bytes().splitlines()[5:]))
    assert list(store.mistakes()) == saved[5:]
    for mistake, truth in zip(saved[5:], ("1", "2", LONG), strict=True):
        store.set_truth(mistake.id, truth)
    assert [line["truth"] for line in lines(data_dir)] == ["1", "2", LONG]
    path.unlink()
    assert store.summaries() == []


def test_a_damaged_index_is_made_again(filled, data_dir):
    store, saved = filled
    (data_dir / "feedback-index.sqlite3").write_bytes(b"not a database" * 100)
    assert store.set_truth(saved[2].id, "1").answer == "answer 2"


def test_feedback_is_listed_where_nothing_can_be_written(filled, data_dir, monkeypatch):
    store, saved = filled
    monkeypatch.setattr(LineFile, "locked", Mock(side_effect=OSError(errno.EROFS, "Read-only file system")))
    assert list(store.mistakes()) == saved
    with pytest.raises(StorageUnavailable, match="Read-only"):
        store.delete(saved[0].id)


@pytest.mark.parametrize("truth", ["123456", LONG])
def test_a_change_that_a_crash_cut_short_is_finished(filled, data_dir, monkeypatch, truth):
    store, saved = filled
    apply = LineFile._apply

    def crash(self, patch):
        apply(self, patch._replace(data=patch.data[:60]))
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(LineFile, "_apply", crash)
        store.set_truth(saved[2].id, truth)
    assert [mistake.truth for mistake in store.mistakes()] == [None, None, truth, *[None] * 5]
    assert len(lines(data_dir)) == 8


def test_a_crash_before_a_moved_record_is_whole_leaves_the_old_one(filled, monkeypatch):
    store, saved = filled

    def crash(file):
        file.truncate(file.tell() - 20)
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(line_file, "sync", crash)
        store.set_truth(saved[2].id, LONG)
    assert list(store.mistakes()) == saved
