import io
from datetime import date

import pytest
from openpyxl import Workbook

from inkread.errors import InkreadError
from inkread.jobs.marking.grading.key import Question, key_text, parse_key, read_key


def workbook(*rows):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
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
        (b"1,19\n2,42\n3,7\n4,8", "decimals or numbered answers"),
        (b"19;42;7", "several answers"),
        (b"1\n" * 201, "limit is 200"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF\0\1\1\0", "not a text"),
        (workbook([date(2020, 1, 2)]), "is a date"),
    ],
)
def test_a_bad_key_names_the_cause(data, message):
    with pytest.raises(InkreadError, match=message):
        read_key(data)
