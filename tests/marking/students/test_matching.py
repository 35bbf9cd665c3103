import pytest

from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.students.matching import match, without_duplicates
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.students.written_id import WrittenId
from marking_sheets import line


def matched(text, ids, doubts=None):
    return match(WrittenId.of(Entry.of(line(text, doubts=doubts))), [Student(id_, "") for id_ in ids])


@pytest.mark.parametrize("text", ["0417", "417", "04 17", "ID 0417", "ID0417", "10 0417", "Student No 0417"])
def test_a_label_gaps_and_leading_zeros_do_not_matter(text):
    assert matched(text, ["0417", "0418", "5417"]).student.id == "0417"


@pytest.mark.parametrize(
    ("text", "wanted"), [("0417", "417"), ("007", "007"), ("7", "7"), ("b12", "B-12"), ("55", "S055")]
)
def test_ids_match_as_the_roster_spells_them(text, wanted):
    assert matched(text, ["417", "007", "7", "A-12", "B-12", "S055"]).student.id == wanted


def test_the_roster_settles_a_doubtful_digit():
    assert matched("0411", ["0417", "0520"], {3: {"1": 0.6, "7": 0.4}}).student.id == "0417"


def test_a_round_shape_is_a_zero_although_it_looks_more_like_a_letter():
    assert matched("4O7", ["407", "467"], {1: {"O": 0.9, "0": 0.0999}}).student.id == "407"


def test_two_close_candidates_go_to_review():
    found = matched("0411", ["0417", "0411", "0999"], {3: {"1": 0.85, "7": 0.15}})
    assert (found.student, found.reason) == (None, "doubtful_id")
    assert [student.id for student in found.candidates] == ["0411", "0417"]


@pytest.mark.parametrize(("text", "doubts"), [("0419", {3: {"9": 0.99, "7": 0.01}}), ("50417", None), ("041", None)])
def test_an_id_that_is_not_on_the_roster_is_not_given_to_the_nearest(text, doubts):
    found = matched(text, ["0417"], doubts)
    assert (found.student, found.reason) == (None, "not_on_roster")


def test_two_sheets_for_one_student_both_go_to_review():
    found = without_duplicates([matched(text, ["11", "22"]) for text in ("11", "22", "11")])
    assert [one.reason for one in found] == ["duplicate", None, "duplicate"]
    assert [one.student for one in found] == [None, Student("22", ""), None]


def test_without_a_roster_only_a_clear_id_stands():
    assert matched("ID 0417", []).student == Student("0417", None)
    assert matched("0417", [], {3: {"7": 0.7, "1": 0.3}}).student is None


NAMES = ["Ada Byron", "Sam Jones", "Sam Smith", "Zoë Müller", "Charlotte Li", "Anna", "Mary Ann", "Ann", "Eli", "李明"]
BY_NAME = [Student(name, name) for name in NAMES]
NUMBERED = [Student(str(number), name) for number, name in enumerate(NAMES, 1)]


def whose(text, students, doubts=None):
    found = match(WrittenId.of(Entry.of(line(text, doubts=doubts))), students)
    return found.student.name if found.student else found.reason


@pytest.mark.parametrize("students", [BY_NAME, NUMBERED])
@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("ADA", "Ada Byron"),
        ("BYRON ADA", "Ada Byron"),
        ("ADABYRON", "Ada Byron"),
        ("Name ADA Date", "Ada Byron"),
        ("NameADA", "Ada Byron"),
        ("SAM J", "Sam Jones"),
        ("ZOE", "Zoë Müller"),
        ("HDA", "Ada Byron"),
        ("CHARLOTLE", "Charlotte Li"),
        ("MARY ANN", "Mary Ann"),
        ("SAM", "doubtful_id"),
        ("ANNE", "doubtful_id"),
        ("ADA KING", "doubtful_id"),
        ("TESS", "doubtful_id"),
    ],
)
def test_a_name_in_block_letters_is_matched_if_it_tells_one_student(students, text, wanted):
    assert whose(text, students) == wanted


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("1 ADA", "Ada Byron"),
        ("ADA 1", "Ada Byron"),
        ("ID 3 Name SAM", "Sam Smith"),
        ("10 XQW", "李明"),
        ("4 ADA", "conflict"),
        ("77 ADA", "Ada Byron"),
    ],
)
def test_an_id_and_a_name_are_weighed_together(text, wanted):
    assert whose(text, NUMBERED) == wanted


def test_the_end_of_a_name_is_not_taken_for_an_id():
    assert whose("ELI", NUMBERED, {2: {"I": 0.7, "1": 0.3}}) == "Eli"
    assert whose("TAMMI", NUMBERED, {4: {"I": 0.7, "1": 0.3}}) == "doubtful_id"


def test_a_number_is_not_taken_for_a_name_that_looks_like_it():
    assert whose("80", [Student("Bo", "Bo")], {0: {"8": 0.97, "B": 0.03}, 1: {"0": 0.6, "O": 0.4}}) == "doubtful_id"


def test_a_title_above_the_name_is_passed_over_and_its_number_is_no_id():
    title, name = (WrittenId.of(Entry.of(line(text))) for text in ("Sums for week 4", "Name ADA"))
    assert match(WrittenId().followed_by(title).followed_by(name), NUMBERED).student.name == "Ada Byron"


def test_without_a_roster_an_id_stands_though_a_name_follows():
    assert matched("0417 ADA", []).student == Student("0417", None)


def test_an_unclear_hand_is_matched_if_no_other_reading_is_much_likelier():
    unclear = {0: {"A": 0.45, "H": 0.3, "R": 0.25}, 1: {"O": 0.5, "D": 0.3, "Q": 0.2}, 2: {"A": 0.5, "R": 0.5}}
    assert whose("AOA", BY_NAME, unclear) == "Ada Byron"


def test_a_very_long_name_survives_two_misread_letters():
    assert whose("VENKATARAHANAM", [*BY_NAME, Student("V", "Venkataramanan")]) == "Venkataramanan"


@pytest.mark.parametrize(
    ("text", "wanted"), [("DAUE", "Dave"), ("MZA", "Mia"), ("ONEN", "Owen"), ("HOLLY", "doubtful_id")]
)
def test_only_capitals_that_never_tell_two_names_apart_stand_for_each_other(text, wanted):
    assert whose(text, [Student(name, name) for name in ("Dave", "Mia", "Owen", "Molly")]) == wanted
