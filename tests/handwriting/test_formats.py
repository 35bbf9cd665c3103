"""`pattern` and `values`: the search by itself, and through the reader, the command and the API."""

import io
import json

import pytest
from click.testing import CliRunner

from inkread import InvalidRequest
from inkread.cli import main
from inkread.formats import Place, parse_format, parse_values
from scripts import drawing, saved


def row(*places):
    """Each is a text of sure characters, or the chances at one place."""
    chances = [each for part in places for each in ([{c: 0.999} for c in part] if isinstance(part, str) else [part])]
    return [Place(each, 1 - sum(each.values())) for each in chances]


def fit(places, pattern=None, values=None, mode="text"):
    return parse_format(pattern, parse_values(values), mode).fit(places)


@pytest.mark.parametrize(
    ("pattern", "fitting", "others"),
    [
        ("DD/MM/YY", ["1/2/26", "31/12/00", "09/09/99"], ["32/1/26", "0/1/26", "1/13/26", "1/1/2026", "1-1-26"]),
        ("9+.99", ["0.50", "1234,56"], [".50", "1.5", "150"]),
        ("aa-9?, YYYY", ["AB-1C", "ab-12", "1999"], ["A1-11", "9999"]),
        ("99:99", ["12:30"], ["12.30"]),
    ],
)
def test_a_pattern_accepts_what_it_describes(pattern, fitting, others):
    accepts = parse_format(pattern, None, "text").accepts
    assert [text for text in fitting + others if accepts(text)] == fitting


def test_the_format_settles_a_character_that_the_network_wavers_on():
    found = fit(row("17/10", {"1": 0.45, "/": 0.55}, "26"), "DD/MM/YY")
    assert (found.text, found.confidence > 0.9) == ("17/10/26", True)


def test_a_slash_that_is_plainly_a_one_is_mended_but_doubted():
    found = fit(row("17/10126"), "DD/MM/YY")
    assert (found.text, found.confidence < 0.9) == ("17/10/26", True)


def test_a_faint_point_is_taken_and_a_missing_one_is_not_made_up():
    assert fit(row("12", {",": 0.2}, "50"), "9+.99").text == "12,50"
    assert fit(row("1250"), "9+.99") is None


def test_the_only_value_near_the_writing_is_not_certain_for_that():
    assert fit(row("12", {"7": 0.8, "1": 0.2}), values="121,500").confidence < 0.9
    assert fit(row("127"), values="121,500") is None


def test_two_readings_that_fit_share_the_confidence():
    assert fit(row({"7": 0.6, "1": 0.4}), "9").confidence == pytest.approx(0.6)


def test_a_value_is_spelt_as_it_was_listed():
    assert fit(row("SAOJ0AO"), values=["São João", "Rio"]).text == "São João"
    assert fit(row("ONEIL"), values=["O'Neil"]).text == "O'Neil"


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"pattern": r"\d+"}, "cannot hold"),
        ({"pattern": "+9"}, "repeats nothing"),
        ({"pattern": "9++"}, "repeats nothing"),
        ({"pattern": "99,"}, "empty alternative"),
        ({"pattern": "9+" * 101}, "200 characters"),
        ({"pattern": 99}, "must be a text"),
        ({"pattern": "A9"}, "mode text"),
        ({"pattern": "99", "mode": "math"}, "modes number, text and plate"),
        ({"values": " , "}, "lists nothing"),
        ({"values": [None]}, "list of texts"),
        ({"values": "да", "mode": "text"}, "Latin letters"),
        ({"values": list(range(2001))}, "2,000"),
        ({"values": "1,22", "pattern": "9"}, "'22', which does not fit"),
    ],
)
def test_a_bad_format_is_refused_with_the_reason(reader, options, reason):
    with pytest.raises(InvalidRequest, match=reason):
        reader.read(drawing("1"), **options)


def test_a_pattern_with_very_many_ways_to_match_still_ends():
    assert len(fit(row(*[{"1": 0.95, "7": 0.05}] * 300), "9+" * 100).text) == 300


def test_the_reader_mends_a_date(reader):
    assert reader.read(drawing("17/10126"), pattern="DD/MM/YY").text == "17/10/26"


@pytest.mark.parametrize("writing", ["4", "48 26"])
def test_writing_is_certain_only_where_it_fits(reader, writing):
    fitting, other = (reader.read(drawing(writing), pattern=pattern) for pattern in ("9,9999", "999"))
    assert (fitting.text, fitting.certain) == (writing.replace(" ", ""), True)
    assert (other.text, other.certain) == (writing, False)


def test_a_pattern_tells_letters_from_digits_and_keeps_its_signs(reader):
    assert reader.read(drawing("B0-2O4"), "text", pattern="AA-999").text == "BO-204"


def test_each_cell_must_fit_by_itself(reader):
    cells = reader.read(drawing("24\n735"), grid="2x1", pattern="99").cells
    assert [(cell.text, cell.certain) for cell in cells] == [("24", True), ("735", False)]


def test_the_command_and_the_api_take_values(client, tmp_path):
    picture = saved(drawing("HELLO"))
    (tmp_path / "a.png").write_bytes(picture)
    arguments = ["read", str(tmp_path / "a.png"), "--mode", "text", "--values", "Hello,Bye", "--format", "jsonl"]
    assert json.loads(CliRunner().invoke(main, arguments).stdout)["text"] == "Hello"
    sent = {"image": (io.BytesIO(picture), "a.png"), "mode": "text", "values": "Hello,Bye"}
    assert client.post("/recognize", data=sent).json["text"] == "Hello"
