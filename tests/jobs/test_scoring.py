import pytest
from click.testing import CliRunner

from inkread.cli import main
from scripts import drawing


@pytest.fixture
def folder(tmp_path):
    for name, text in {"a.png": "42", "b.png": "3.5\n7", "c.png": "8"}.items():
        drawing(text).save(tmp_path / name)
    return tmp_path


def evaluate(folder, labels, *options, encoding="utf-8"):
    (folder / "labels.tsv").write_text(labels, encoding)
    return CliRunner().invoke(main, ["evaluate", str(folder), *options])


@pytest.mark.parametrize(
    ("labels", "encoding"),
    [
        ("file\ttext\na.png\t42\nb.png\t3.5 | 7\nc.png\t9\n", "utf-8"),
        ('My test\r\n\r\nText\tFile\r\n42\ta.png\r\n"3.5\n7"\tb.png\r\n9\tc.png\r\n\t\r\n', "utf-16"),
        ("file;text;split\na.png;42;test\nb.png;3.5|7;\nc.png;9;test\nc.png;1;train\n", "utf-8-sig"),
    ],
)
def test_a_folder_with_labels_is_scored_and_its_misses_are_listed(folder, labels, encoding):
    miss, summary = evaluate(folder, labels, encoding=encoding).stdout.splitlines()
    assert miss == "c.png\twanted '9'\tgot '8' as certain"
    assert summary.startswith("3 pictures: 66.67% exact, 12.50% errors per character")


def test_spaces_are_counted_apart_from_the_score(folder):
    assert "spaces" not in evaluate(folder, "file\ttext\na.png\t42\nb.png\t3.5 | 7.\nc.png\t9 9\n").stdout
    summary = evaluate(folder, "file\ttext\na.png\t4 2\n").stdout
    assert "100.00% exact" in summary
    assert "1 had other spaces than the label" in summary


def test_characters_that_the_labels_leave_out_can_be_ignored(folder):
    assert "100.00% exact" in evaluate(folder, "file\ttext\nb.png\t35|7\n", "--ignore", ".").stdout


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ("a.png\t42\n", "header row"),
        ("file\ttext\nx.png\t1\n", "Row 2"),
        ("file\ttext\tsplit\na.png\t42\ttset\n", "tset"),
    ],
)
def test_bad_labels_are_named(folder, labels, cause):
    result = evaluate(folder, labels)
    assert (result.exit_code, cause in result.stderr) == (1, True)
