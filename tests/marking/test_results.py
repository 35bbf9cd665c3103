import csv
import io

from openpyxl import load_workbook

from inkread.jobs.marking.grading.key import parse_key
from inkread.jobs.marking.grading.verdicts import judge
from inkread.jobs.marking.results import Missed, Result, marks_csv, marks_xlsx, missing_students, most_missed
from inkread.jobs.marking.students.matching import Match
from inkread.jobs.marking.students.roster import Student

ADA, BO, CY = STUDENTS = [Student("0417", "=1+1"), Student("0418", "Bo"), Student("0419", "Zoë")]
RESULTS = [
    Result("@a.pdf", 2, Match(ADA), (judge("2+2=4", None), judge("6*7=41", None))),
    Result("b.jpg", None, Match(None, (BO,), "duplicate"), (judge("6*7=40", None), judge("2+", None))),
]


def test_whoever_has_two_sheets_is_not_listed_as_missing():
    assert missing_students(RESULTS, STUDENTS) == [CY]


def test_sums_are_missed_wherever_they_stand_and_keyed_questions_by_place():
    assert most_missed(RESULTS, ()) == [Missed("6*7", 2, 2)]
    assert most_missed(RESULTS, parse_key("2+2\n42")) == [Missed("1) 2+2 = 4", 1, 2), Missed("2) 42", 1, 1)]


def test_csv_lists_everyone_and_runs_no_formula():
    assert list(csv.reader(io.StringIO(marks_csv(RESULTS, STUDENTS).decode("utf-8-sig"))))[1:] == [
        ["0417", "'=1+1", "1", "2", "0", "marked", "'@a.pdf, page 2", "1", "0"],
        ["0418", "Bo", "", "", "", "two sheets", "", "", ""],
        ["0419", "Zoë", "", "", "", "no sheet matched yet", "", "", ""],
        ["", "", "0", "2", "1", "no student", "b.jpg", "0", "check"],
    ]


def test_nobody_has_handed_nothing_in_until_every_sheet_has_its_student():
    assert marks_csv(RESULTS[:1], [ADA, Student("Di", "Di")]).decode().splitlines()[2] == ",Di,,,,not handed in,,,"


def test_xlsx_keeps_names_and_leading_zeros_as_text():
    row = load_workbook(io.BytesIO(marks_xlsx(RESULTS, STUDENTS, ())))["Marks"][2]
    assert [(cell.value, cell.data_type) for cell in row[:3]] == [("0417", "s"), ("=1+1", "s"), (1, "n")]
