from dataclasses import replace

from inkread.jobs.marking.grading.class_consensus import settle_by_class
from inkread.jobs.marking.grading.verdicts import verdict_on
from inkread.jobs.marking.results import Result
from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.students.matching import Match
from marking_sheets import line

OTHER_SUMS = ("5+4=9", "30-8=22", "6*6=36")


def sheet(text, doubts=None, others=OTHER_SUMS):
    lines = [line(text, doubts=doubts), *map(line, others)]
    return Result("", None, Match(None), tuple(verdict_on(Entry.of(each).evidence, None) for each in lines))


def alone_and_together(own, classmates=None):
    answer = settle_by_class([own, *(classmates or [sheet("12+7=19")] * 3)])[0].answers[0]
    return own.answers[0].verdict, answer.verdict, answer.text


def test_a_doubtful_question_is_settled_for_a_tick_and_for_a_cross():
    assert alone_and_together(sheet("12+1=19", {3: {"1": 0.6, "7": 0.4}})) == ("check", "right", "12+7=19")
    assert alone_and_together(sheet("12+7=25", {3: {"7": 0.6, "4": 0.4}})) == ("check", "wrong", "12+7=25")


def test_a_look_alike_in_a_settled_question_withholds_no_cross():
    assert alone_and_together(sheet("12+7=13")) == ("check", "wrong", "12+7=13")


def test_the_class_has_no_say_in_a_doubtful_answer():
    assert alone_and_together(sheet("12+7=18", {6: {"8": 0.6, "9": 0.4}})) == ("check", "check", "12+7=18")
    assert alone_and_together(sheet("12+7=19", {6: {"9": 0.6, "8": 0.4}})) == ("check", "check", "12+7=19")


def test_a_cross_is_withheld_if_the_class_has_a_question_like_it_that_the_answer_fits():
    assert alone_and_together(sheet("12+9=19")) == ("wrong", "check", "12+9=19")


def test_a_tick_is_withheld_if_the_class_has_another_question_like_it():
    assert alone_and_together(sheet("12+9=21")) == ("right", "check", "12+9=21")


def test_an_illegible_question_is_offered_as_the_class_has_it_but_gets_no_verdict():
    assert alone_and_together(sheet("12+70=19", {4: {"0": 0.5}})) == ("check", "check", "12+7=19")


def test_print_that_is_misread_on_every_sheet_gives_no_class_of_crosses():
    assert alone_and_together(sheet("12+9=19"), [sheet("12+9=19")] * 3) == ("wrong", "check", "12+9=19")


def test_a_misreading_that_the_teacher_corrected_on_other_sheets_stays_in_review_on_the_last():
    misread = sheet("12+9=19")
    corrected = replace(misread.answers[0], text="12+7=19", verdict="right", reviewed=True)
    classmate = replace(misread, answers=(corrected, *misread.answers[1:]))
    assert alone_and_together(misread, [classmate] * 3) == ("wrong", "check", "12+9=19")


def test_two_classmates_or_those_with_another_worksheet_settle_nothing():
    own = sheet("12+1=19", {3: {"1": 0.6, "7": 0.4}})
    for classmates in ([sheet("12+7=19")] * 2, [sheet("12+7=19", others=("2+2=4", "9-3=6", "8*2=16"))] * 5):
        assert alone_and_together(own, classmates) == ("check", "check", "12+1=19")


def test_a_question_that_stands_elsewhere_on_the_sheet_is_not_taken_twice():
    own = sheet("12+1=19", {3: {"1": 0.6, "7": 0.4}}, (*OTHER_SUMS, "12+7=19"))
    assert alone_and_together(own) == ("check", "check", "12+1=19")
