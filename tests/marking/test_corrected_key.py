import pytest
from PIL import Image

from inkread.jobs.feedback import open_feedback
from inkread.jobs.marking.classbook import Classbook
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.key import parse_key
from inkread.jobs.marking.grading.verdicts import verdict_on
from inkread.jobs.marking.markbook import Markbook
from inkread.jobs.marking.review import Review
from inkread.store.database import Database
from marking_sheets import ScriptedReader, saved


class Desk:
    def __init__(self, data_dir):
        self.database, self.feedback = Database(data_dir), open_feedback(data_dir)
        self.classes, self.book = Classbook(self.database), Markbook(self.database)
        self.class_id = self.classes.add_class("Year 3", ())

    def upload(self, key, lines):
        assignment = self.classes.add_assignment(self.class_id, "Monday", parse_key(key) if key else ())
        picture = saved(Image.new("RGB", (9, 12)))
        list(self.book.add_file(ScriptedReader("0417", *lines), assignment, "sheet.png", picture))
        return assignment

    def settle(self, sheet, number, text, verdict):
        review = Review(self.database)
        review.settle(review.answer_at(sheet, number), text, verdict, self.feedback)

    def sheet(self, assignment):
        return self.book.marks(assignment).sheets[0]


@pytest.fixture
def desk(data_dir):
    desk = Desk(data_dir)
    yield desk
    desk.database.close()


@pytest.mark.parametrize(
    ("lines", "slip", "key", "wanted"),
    [
        (["17", "42"], "17\n42", "11\n42", "cr"),
        (["17", "42"], "17\n42", "1.7\n42", "cr"),
        (["17", "42"], "17\n42", "-17\n42", "cr"),
        (["17", "42"], "17\n42", "25\n42", "wr"),
        (["17", "42"], "11\n42", "17\n42", "rr"),
        (["17", "42"], "11\n42", "25\n42", "wr"),
        (["25", "36", "48"], "25\n30\n40\n48", "25\n30\n36\n48", "rcrr"),
        (["1.5", "2.5", "3.5"], "5\n5\n5", "1.5\n2.5\n3.5", "rrr"),
        (["25", "36", "48"], "25\n48", "25\n36\n48", "rrr"),
        (["25", "36", "48"], "25\n30\n36\n48", "25\n36\n50", "rrw"),
        (["20+5=25", "6*6=38"], "", "25\n36", "rw"),
        (["20+5=25", "6*6=38"], "24\n38", "", "rw"),
    ],
)
def test_a_corrected_key_gives_what_a_fresh_upload_gives(desk, lines, slip, key, wanted):
    corrected = desk.upload(slip, lines)
    desk.classes.replace_key(corrected, parse_key(key) if key else ())
    answers = desk.sheet(corrected).answers
    assert answers == desk.sheet(desk.upload(key, lines)).answers
    assert "".join(answer.verdict[0] for answer in answers) == wanted


def test_the_teachers_verdict_stays_and_the_teachers_reading_is_judged_again(desk):
    assignment = desk.upload("25\n42\n36", ["20", "48", "30"])
    sheet = desk.sheet(assignment).id
    desk.settle(sheet, 1, None, "right")
    desk.settle(sheet, 2, "17", None)
    desk.settle(sheet, 3, None, None)
    desk.classes.replace_key(assignment, parse_key("26\n11\n30"))
    found = [(answer.text, answer.verdict, answer.reviewed) for answer in desk.sheet(assignment).answers]
    assert found == [("20", "right", True), ("17", "wrong", True), ("30", "right", True)]


def test_the_teachers_word_and_an_answers_id_follow_it_when_a_question_is_added(desk):
    assignment = desk.upload("25\n48\n50", ["25", "36", "48", "58"])
    sheet = desk.sheet(assignment)
    desk.settle(sheet.id, 3, None, "right")
    desk.classes.replace_key(assignment, parse_key("25\n36\n48\n50"))
    answers = desk.sheet(assignment).answers
    assert [(answer.verdict, answer.reviewed) for answer in answers] == [("right", False)] * 3 + [("right", True)]
    assert [answers[at].id for at in (0, 2, 3)] == [answer.id for answer in sheet.answers]


def test_stored_evidence_gives_the_same_verdict_and_an_unknown_version_gives_none():
    evidence = Evidence("48", 0.99, (1, 2, 3, 4), ({"4": 1.0}, {"8": 0.99, "3": 0.01}), ("98",))
    stored = Evidence.from_json(evidence.to_json())
    assert [verdict_on(stored, key).verdict for key in ("48", "43", "98", "50")] == ["right", "check", "check", "wrong"]
    assert Evidence.from_json(evidence.to_json() | {"version": 99}) is None
