import pytest

from inkread.jobs.marking.grading.verdicts import judge_typed
from marking_api import Teacher, file
from marking_sheets import pdf_texts

SUMS = ("25+7=32", "6+3=8", "8+4=12")


@pytest.mark.parametrize(
    ("typed", "question", "expected", "text", "verdict"),
    [
        ("19", "12+7=_", None, "12+7=19", "right"),
        ("3 r 2", "17/5=_", None, "17/5=3r2", "right"),
        ("3 rem 1", "17/5=_", "3r2", "17/5=3r1", "wrong"),
        ("3 R 2", None, "3r2", "3r2", "right"),
        ("33", "_+23=56", None, "33+23=56", "right"),
        ("<", "15+3_17", None, "15+3<17", "wrong"),
        ("=", "15+3_18", None, "15+3=18", "right"),
        ("1 1/2", "3/4*2=_", None, "3/4*2=1 1/2", "right"),
        ("19", "12+1=_", "19", "19", "right"),
        ("12+1=13", "12+7=_", None, "12+1=13", "right"),
    ],
)
def test_typing_the_answer_alone_is_enough(typed, question, expected, text, verdict):
    answer = judge_typed(typed, question, expected)
    assert (answer.text, answer.verdict) == (text, verdict)


def test_an_answer_keeps_its_id_when_a_line_goes_and_both_can_be_taken_back(database_url, client):
    teacher = Teacher(client)
    teacher.sheet("0427", *SUMS)
    first, second, _ = teacher.answers()
    client.delete(first)
    assert client.patch(second, json={"text": "9"}).json["text"] == "6+3=9"
    assert (client.patch(first, json={}).status_code, teacher.verdicts()) == (404, ["rr"])
    for answer in (first, second):
        client.post(f"{answer}/reopen")
    assert teacher.verdicts() == ["rwr"]


def test_a_sheet_with_fewer_sums_is_flagged_until_the_missed_one_is_added(database_url, client):
    teacher = Teacher(client)
    teacher.sheet("0427", *SUMS)
    sheet = teacher.sheet("2583", SUMS[0], "", SUMS[2])
    assert teacher.marks()["sheets"][1]["warning"] == "Most of the class has 3 sums, and this sheet has 2."
    assert "'=Bo,2,2,0,to review" in client.get(f"{teacher.url}/marks.csv").text
    assert client.post(f"{sheet}/answers", json={"text": "9"}).status_code == 400
    assert client.post(f"{sheet}/answers", json={"text": "6+3=8", "point": [150, 280]}).status_code == 201
    assert (teacher.verdicts()[1], teacher.marks()["sheets"][1]["gap"]) == ("rwr", None)
    client.put(f"{teacher.url}/key", json={"key": "32\n9\n12"})
    assert teacher.verdicts() == ["rwr", "rwr"]


def test_a_score_by_hand_stands_everywhere_until_it_is_taken_back(database_url, client):
    teacher = Teacher(client, key="25 (2 points)\n42 (1.5 points)\n8")
    sheet = teacher.sheet("0427", "25", "42", "5+3")
    assert teacher.scores() == [(3.5, 4.5)]
    assert "0427,Ada,3.5,4.5,1,to review,sheet.png,2,1.5,check" in client.get(f"{teacher.url}/marks.csv").text
    assert client.patch(sheet, json={"score": 5}).status_code == 400
    client.patch(sheet, json={"score": 7, "out_of": 10})
    assert "0427,Ada,7,10,0,marked" in client.get(f"{teacher.url}/marks.csv").text
    assert pdf_texts(client.get(f"{teacher.url}/marked.pdf").data) == ["Ada Monday 7 / 10"]
    client.patch(sheet, json={"score": None})
    assert teacher.scores() == [(3.5, 4.5)]


def test_a_dismissed_sheet_is_kept_and_can_be_brought_back(client):
    teacher = Teacher(client, key="25")
    sheet = teacher.sheet("0427", "25")
    client.patch(sheet, json={"dismissed": True})
    assert (teacher.owners(), len(teacher.marks()["dismissed"])) == ([], 1)
    client.patch(sheet, json={"dismissed": False})
    assert teacher.owners() == ["0427"]


def test_a_student_whose_name_is_respelt_keeps_the_sheets(client):
    teacher, respelt = Teacher(client, b"Jon\nAda", key="25"), b"Ada\nJohn"
    client.put(f"{teacher.sheet('7777', '25')}/student", json={"id": "Jon"})
    preview = {"roster": file(respelt), "class_id": teacher.marks()["class_id"]}
    assert [found["new"]["name"] for found in client.post("/marking/roster", data=preview).json["renamed"]] == ["John"]
    client.put(f"{teacher.class_url}/roster", data={"roster": file(respelt)})
    assert teacher.owners() == ["John"]
