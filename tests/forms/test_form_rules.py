"""Templates, rules and the kinds of value, without any reading."""

import datetime
import io
import json

import pytest
from openpyxl import load_workbook

from inkread import InvalidRequest
from inkread.jobs.forms.rules import apply_rules, parse_rule
from inkread.jobs.forms.table import headings, row_of, workbook
from inkread.jobs.forms.template import load_template, parse_template
from inkread.jobs.forms.values import Value
from inkread.spreadsheet import DOUBTFUL_COLOUR, SEMICOLONS, csv_file
from sample_forms import template_file

BOX = [0, 0, 50, 20]


def after(rule, **read):
    values = {name: Value(text, chance, chance >= 0.9, (0, 0, 1, 1)) for name, (text, chance) in read.items()}
    values, broken = apply_rules([parse_rule(rule, values)], values, 0.9)
    assert [value.text for value in values.values()] == [text for text, _ in read.values()]
    return [name for name, value in values.items() if not value.certain], broken


def test_a_sum_that_holds_clears_a_doubt():
    assert after("t = a + b + c", t=("3.30", 0.99), a=("1,10", 0.4), b=("2.2", 0.99), c=("", 0.99)) == ([], [])


def test_a_sum_clears_nothing_where_one_misreading_would_hold_too():
    assert after("t = a", t=("17", 0.6), a=("17", 0.6)) == (["t", "a"], [])
    assert after("a <= t", t=("70", 0.99), a=("17", 0.6)) == (["a"], [])
    assert after("t = a + b", t=("3", 0.99), a=("1", 0), b=("2", 0.99)) == (["a"], [])


def test_a_rule_that_fails_sends_its_fields_to_review_and_no_others():
    read = {"t": ("4", 0.99), "a": ("1", 0.99), "b": ("2", 0.99), "other": ("9", 0.99)}
    assert after("t = a + b", **read) == (["t", "a", "b"], ["t = a + b"])


def test_a_rule_takes_names_with_spaces_and_signs_and_numbers():
    rule = parse_rule("Net - tax = Net+10 - 2.5 + Net", ["Net", "Net - tax", "Net+10"])
    assert rule.holds({"Net - tax": "8.5", "Net+10": "10", "Net": "1"})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fields": [{"name": "Age", "box": [990, 0, 50, 20]}]}, "'Age'.*inside the picture"),
        ({"fields": [{"name": "Age", "box": [0, 0, "5", 20]}]}, "'Age'.*box must be"),
        ({"fields": [{"name": "Age", "box": BOX, "mode": "digits"}]}, "'Age'.*mode must be"),
        ({"fields": [{"name": "Age", "box": BOX, "pattern": "[0-9]"}]}, "'Age'.*pattern cannot hold"),
        ({"fields": [{"name": "Age", "box": BOX, "patern": "99"}]}, "'Age'.*'patern'"),
        ({"fields": [{"name": "Age", "box": BOX}] * 2}, "'Age'.*another field"),
        ({"fields": [{"box": BOX}]}, "Field 1.*needs a name"),
        ({"name": "Stall\x00"}, "name holds U.0000"),
        ({"fields": [{"name": str(at), "box": BOX} for at in range(301)]}, "up to 300"),
        ({"fields": [], "rules": []}, "no fields"),
        ({"rules": ["Total = Cakes + Jam"]}, "'Jam'"),
        ({"rules": ["Total = Seller"]}, "'Seller', which is no field of numbers"),
        ({"rules": ["Total + Cakes"]}, "needs one of"),
        ({"picture": "gone.png"}, "picture.*gone.png"),
        ({"version": 2}, '"version": 1'),
    ],
)
def test_a_faulty_template_is_refused_with_what_is_at_fault(tmp_path, changes, message):
    path = template_file(tmp_path)
    path.write_text(json.dumps(json.loads(path.read_text()) | changes), "utf-8-sig")
    with pytest.raises(InvalidRequest, match=message):
        load_template(path)


def test_the_table_types_numbers_and_dates_and_keeps_text_as_text():
    cells = {
        "id": ({"pattern": "99999"}, "00417", "00417"),
        "count": ({"pattern": "9+"}, "03", 3),
        "amount": ({"pattern": "9+.99"}, "12,50", 12.5),
        "day": ({"pattern": "MM/DD/YY"}, "6/12/26", datetime.datetime(2026, 6, 12)),
        "no day": ({"pattern": "DD/MM/YY"}, "31/06/26", "31/06/26"),
        "=file": ({"mode": "text"}, "=1+1", "=1+1"),
        "file": ({"mode": "text"}, "12", "12"),
    }
    fields = [{"name": name, "box": BOX, **kind} for name, (kind, _, _) in cells.items()]
    template = parse_template({"name": "T", "fields": fields}, b"", (100, 100))
    read = {name: {"text": text, "certain": name != "amount"} for name, (_, text, _) in cells.items()}
    result = {"file": "a.jpg", "fields": read, "broken_rules": []}
    book = load_workbook(io.BytesIO(workbook(template, [result, {"file": "b.jpg", "error": {"message": "Torn."}}])))
    head, row = book["T"].rows
    assert [cell.value for cell in row] == ["a.jpg", *(value for *_, value in cells.values()), None, "amount", None]
    assert [top.value for top, cell in zip(head, row, strict=True) if cell.fill.fgColor.rgb == DOUBTFUL_COLOUR] == [
        "amount"
    ]
    assert [cell.number_format for cell in row[2:4]] == ["00", "0.00"]
    assert "f" not in {cell.data_type for cell in (*head, *row)}
    assert list(book["Set aside"].values)[1] == ("b.jpg", None, "Torn.")
    assert len(set(headings(template))) == len(head)
    line = csv_file([row_of(template, result)], SEMICOLONS).decode("utf-8-sig")
    assert line.strip() == "a.jpg;00417;03;12,50;2026-06-12;31/06/26;'=1+1;12;;amount;"


def test_a_name_may_hold_a_joined_emoji(tmp_path):
    name = "Cooks \U0001f469\u200d\U0001f373"
    assert load_template(template_file(tmp_path, name=name)).name == name
