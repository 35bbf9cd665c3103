from pathlib import Path

import pytest

from inkread.store import files
from inkread.store.files import replacing, write_whole


def test_a_write_that_fails_leaves_the_old_content_and_no_draft(tmp_path):
    write_whole(tmp_path / "a", b"old")
    with pytest.raises(KeyError), replacing(tmp_path / "a") as file:
        file.write(b"half of the ne")
        raise KeyError
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("a", b"old")]


def test_a_private_file_stays_private(tmp_path):
    (tmp_path / "a").touch(0o600)
    write_whole(tmp_path / "a", b"new")
    assert ((tmp_path / "a").stat().st_mode & 0o777, (tmp_path / "a").read_bytes()) == (0o600, b"new")


@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (3, b"old")])
def test_a_file_that_windows_finds_open_is_tried_again_for_a_while(tmp_path, monkeypatch, refusals, content):
    (tmp_path / "a").write_bytes(b"old")
    left, replace = list(range(refusals)), Path.replace

    def refusing(source, target):
        if left:
            raise PermissionError(left.pop())
        return replace(source, target)

    monkeypatch.setattr(files, "_RETRY_WAITS_SECONDS", (0, 0))
    monkeypatch.setattr(Path, "replace", refusing)
    try:
        write_whole(tmp_path / "a", b"new")
    except PermissionError:
        assert content == b"old"
    assert (tmp_path / "a").read_bytes() == content
