import io
from datetime import date, time, timedelta

import pytest
from openpyxl import Workbook

from inkread.errors import InkreadError
from inkread.jobs.marking.grading.key import Question, key_text, parse_key, read_key, understand_key


def workbook(*rows, **formats):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        b"19\n42\n0,5",
        b"Monday's test\r\n\r\n 19 \r\n# hard\r\n42\r\n1/2\r\n",
        b"1) 19\n2. 42\n(3) 0.5",
        b"12+7\n6 x 7 =\n1:2=0.5",
        "12+7=19\n6×7\n½".encode("utf-16"),
        "12+7\n6×7\n1÷2".encode("cp1252"),
        b"Question,Answer\n1,19\n2,42\n3,0.5",
        b"12+7,19\n6*7,42\n1/2,0.5",
        b"1;12+7;19\n2;6*7;42\n3;1/2;0,5",
        b'19,,\n42,,\n"0,5",,',
        workbook(["No.", "Answer"], [1, 19], [2, 42.0], [3, 0.7 - 0.2]),
    ],
)
def test_keys_as_teachers_write_them_agree(data):
    assert [question.value for question in read_key(data)] == [19, 42, 0.5]


@pytest.mark.parametrize(
    "data",
    [
        *(f"{first}\n42\n7" for first in ("19 (2 points)", "19 apples", "Question 1: 19", "19 # easy", "x = 19")),
        *(f"1{sign}19\n2{sign}42\n3{sign}7" for sign in (": ", ":", ".", " - ", "-", " ", " = ", ", ", ".) ", "\t")),
        *(f"{title}\n19\n42\n7" for title in ("12/05/2025", "2025-05-12", "12.5.25", "12 May", "7 times table")),
        *(f"19\n42\n7\n{total}" for total in ("Total,68", "Total: 68", "TOTAL 3 marks")),
        "Year 3, Monday\nPart A\n1) 19\n2) 42\nPart B\n1) 7",
        "2) 42\n1) 19\n3) 7",
        "a) 19\nb) 42\nc) 7",
        "(a) 19\nB. 42\nc)7",
        "1. a) 19\n1. b) 42\n2. 7",
        "• 19 year\n• 42.\n• 7",
        "1,19\n2,42\n3,7\nTotal,68",
        "١) ١٩\n٢) 42\n٣) 7",
        "1a) 19\n1b) 42\n2) 7",
        "#1 19\n#2 42\n#3 7",
        "Q1,19\nQ2,42\nQ3,7",
        "11. 19\n12. 42\n13. 7",
        "$19\n42 cm²\n7%",
        "How many legs? 19\nPears: 42\n? + 3 = 10",
        "Question,Answer\n1,19\n2,42\n3,7\nTotal,68",
        "Answer,Question\n19,1\n42,2\n7,3",
        "19,12+7\n42,6*7\n7,56:8",
        "19\t1\n42\t2\n7\t3",
        "No.;Points;Answer;Notes\n1;2;19;easy\n2;1;42;see page 4\n3;1;7;",
        "Question;Answer\nAnn has 12 and gets 7. How many?;19\nSix sevens;42 eggs\nDays in a week;7",
        workbook([date(2025, 5, 12)], ["Sum", "Answer"], ["12+7", 19], ["6*7", "=6*7"], ["56/8", 7], ["Total", "=B3"]),
        workbook(["Test", date(2025, 5, 12)], [19], [42], [0.07], A4="0%"),
        workbook([date(2025, 5, 12)], [1, 19], [2, 42], [3, 7]),
    ],
    ids=lambda value: value if isinstance(value, str) else "xlsx",
)
def test_no_answer_is_dropped_shifted_or_joined_to_its_number(data):
    assert [question.value for question in understand_key(data).questions] == [19, 42, 7]


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("1.5\n2.5\n3.5", "1.5 2.5 3.5"),
        ("1.05\n2.4\n3.75", "1.05 2.4 3.75"),
        ("3.2\n1.7\n2.9", "3.2 1.7 2.9"),
        ("1 - 1 = 0\n2 - 1 = 1\n3 - 1 = 2", "0 1 2"),
        ("5-2\n6-2\n7-2", "3 4 5"),
        ("1\n2\n3", "1 2 3"),
        ("1 cm\n2 cm\n3 cm", "1 2 3"),
        ("1 x 2\n2 x 2\n3 x 2", "2 4 6"),
        ("56:7\n60:12\n3(4+1)", "8 5 15"),
        ("3 r 2\n17 ÷ 5 = 3 R2\n4 remainder 0", "3r2 3r2 4"),
        ("A\nc\n(E)", "A C E"),
        ("1. B\n2) d\n3 A", "B D A"),
        ("1 B\n2 d\n3 A", "B D A"),
        ("1,B\n2,A\n3,C", "B A C"),
        ("a) B\nb) A", "B A"),
        ("7^2=49\n2³", "49 8"),
        ("0.333333333\n0.33", "1/3 0.33"),
    ],
)
def test_what_only_looks_like_numbering_is_the_answer(text, answers):
    assert [question.expected for question in parse_key(text)] == answers.split()


def test_a_question_has_points_alternatives_and_a_unit():
    key = parse_key("19 (2 points)\n1/2 or 0.6\n12+7 = 19 cm [1.5 marks]\nB or C - 3 pts")
    assert key == (
        Question("19", points=2),
        Question("1/2 or 0.6"),
        Question("19", "12+7", 1.5, "cm"),
        Question("B or C", points=3),
    )
    assert parse_key(key_text(key)) == key
    assert parse_key("Answer,Points\n19,2\n42,1") == (Question("19", points=2), Question("42"))


def test_a_fraction_in_a_workbook_is_exact():
    key = read_key(workbook([1 / 3], [12 / 25], [2 / 3], A1="# ?/?", A2="# ?/?"))
    assert [question.expected for question in key] == ["1/3", "12/25", "2/3"]


def test_each_line_that_is_passed_over_is_listed():
    assert understand_key("Monday\n\n2) 42\n# hard\n1) 19\nTotal,61").notes == (
        "Line 1 was passed over as a title (Monday).",
        "Line 4 was passed over as a comment (# hard).",
        "Line 6 was passed over as a total (Total,61).",
        "The lines were put in the order of their numbers.",
    )


def test_decimals_that_count_up_read_back_from_their_text():
    key = (Question("1.19"), Question("2.42"), Question("3.7"))
    assert parse_key(key_text(key)) == key


def test_a_key_reads_back_from_its_text():
    key = parse_key("12+7\n0,5\n2,125\n1/3+1/3\n-4")
    assert key[0] == Question("19", "12+7")
    assert parse_key(key_text(key)) == key


def test_a_division_is_a_sum_and_a_fraction_an_answer():
    assert parse_key("56/7\n3÷4\n3/4") == (Question("8", "56/7"), Question("0.75", "3/4"), Question("3/4"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "empty"),
        (b"19\nl9", r"Line 2 .*l9.* no number"),
        (b"12+7=18", "does not add up: 12.7 is 19"),
        (b"5/0", "divides by zero"),
        (b"7\n1,000", "Write 1000 or 1.000"),
        (b"0,5\n1.250", "Write 1250 or 1,250"),
        (b"1,19\n2,42\n3,7\n4,8", "decimals or numbered answers"),
        (b"19;42;7", "several answers"),
        (b"1\n" * 201, "limit is 200"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF\0\1\1\0", "not a text"),
        (workbook([date(2020, 1, 2)]), "is a date"),
        (b"19 (2)\n42", r"Line 1 .*Write 19 \(2 points\)"),
        (b"1. 19\n2.\n3. 7", "Line 2 .* no answer"),
        (b"1.19\n2.\n3.7", "Line 2 .* no answer"),
        (b"19\n2.\n7", "Line 2 .* no answer"),
        (b"1;19\n2;\n3;7", "Line 2 .* no answer"),
        (b"1) 19\n2) 42\n4) 7", "Line 3 .* skips question 3"),
        (b"1: 19\n2: 42\n4: 7", "Line 3 .* skips question 3"),
        (b"1 - 19\n2 - 42\n4 - 7", "Line 3 .* skips question 3"),
        (b"No.,Answer\n1,19\n3,7", "Line 3 .* skips question 2"),
        (b"2) 42\n3) 7", "Line 1 .* skips question 1"),
        (b"a) 19\nc) 7", "Line 2 .* skips question b"),
        (b"1) 19\n2) 42\n2) 7", "Line 3 .* repeats the number of line 2"),
        (b"1) 19\n42\n2) 7", "Line 2 .* has no number"),
        (b"1.2\n2.4\n3.6", "decimals or numbered answers"),
        (b"1.19\n2.42\n4.7", "decimals or numbered answers"),
        (b"1 1/2\n2 1/4", "mixed numbers or numbered answers"),
        (b"5 minute warm up\n19", "Line 1 .* title or an answer"),
        (b"12-5-25\n19", "Line 1 .* date or a sum"),
        (b"nineteen\n42", "Line 1 .* no number"),
        (b"3 million\n42", "Line 1 .* no number"),
        (b"19\nforty\n7", "Line 2 .* no number"),
        (b"19\n3:45", "Line 2 .* time or a division"),
        (b"07-Dec\n42", "Line 1 .* is a date"),
        (b"19\n56:07:00", "Line 2 .* is a date or a time"),
        (b"17/5 = 3 r 1", "does not add up: 17/5 is 3 r 2"),
        (b"A\nF", "Line 2 .* A to E"),
        (b"3b\n19", "Line 1 .* no number"),
        (b"about 19\n42", "Line 1 .* no number"),
        (b"19;2\n42;1", "Line 1 .* several answers"),
        (b"- 19\n- 42", "begin with a dash"),
        (b"1 234\n2 345", "thousands or numbered answers"),
        (b"A or 3", "mixes a letter"),
        (b"19\n#DIV/0!\n7", "Line 2 .* failed"),
        (workbook([date(2025, 12, 7)], [42], A1="d-mmm"), "Line 1 .* is a date"),
        (workbook([19], [timedelta(hours=56, minutes=7)]), "Line 2 .* a time"),
        (workbook([1, time(12, 4), 3], [2, "6*7", 42]), "Line 1 .* a time"),
        (workbook([19], ["=A1+23"], [7]), "Line 2 .* formula with no stored value"),
        (workbook([2.5], A1="0"), "shows 2, but holds 2.5"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_key_names_the_cause(data, message):
    with pytest.raises(InkreadError, match=message):
        read_key(data)
