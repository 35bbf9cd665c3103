"""An answer as a row of the database, and what a corrected key does to that row."""

from typing import Any

from inkread.jobs.marking.grading.arithmetic import value_of
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.verdicts import Answer, judge, verdict_on
from inkread.store.database import Row


def answer_in(row: Row) -> Answer:
    box, evidence = row.box and tuple(row.box), Evidence.from_json(row.evidence)
    return Answer(row.text, row.expected, row.verdict, row.confidence, box, row.reason, row.reviewed, evidence)


def as_read(answer: Answer) -> dict[str, Any]:
    evidence = answer.evidence and answer.evidence.to_json()
    return vars(answer) | {"evidence": evidence, "read_as": answer.text, "overridden": False}


def as_reviewed(answer: Answer, *, overridden: bool) -> dict[str, Any]:
    settled = {name: getattr(answer, name) for name in ("text", "expected", "verdict", "reason")}
    return settled | {"reviewed": True, "overridden": overridden}


def under_new_key(row: Row, expected: str, placed_again: Answer | None) -> dict[str, Any]:
    """The row's changes. A verdict that the teacher chose stays, and so does an accepted or typed text."""
    if row.reviewed:
        # Before it was recorded, an override showed only in that the verdict does not follow from the text.
        overridden = judge(row.text, row.expected).verdict != row.verdict if row.overridden is None else row.overridden
        if overridden:
            return {"expected": expected, "overridden": True}
        return as_reviewed(judge(row.text, expected), overridden=False)
    if placed_again:
        return as_read(placed_again)
    answer = answer_in(row)
    if answer.evidence:
        return as_read(verdict_on(answer.evidence, expected))
    if value_of(row.expected) == value_of(expected) or row.reason not in (None, "doubtful"):
        return {"expected": expected}
    unproven = verdict_on(Evidence(row.text, row.confidence, no_cross="doubtful"), expected)
    return {"expected": expected, "verdict": unproven.verdict, "reason": unproven.reason}
