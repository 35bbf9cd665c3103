"""An answer as a row of the database, and what becomes of the teacher's word when a sheet is marked again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from inkread.jobs.marking.grading.evidence import Evidence, Lines
from inkread.jobs.marking.grading.missing_number import question_in
from inkread.jobs.marking.grading.question import Key, accepted_by
from inkread.jobs.marking.grading.verdicts import Answer, judge, verdict_on
from inkread.store.schema import new_id

Stored = Mapping[str, Any]
"""A row of `answers`, by its columns' names."""


def answer_in(row: Stored) -> Answer:
    box, evidence = row["box"] and tuple(row["box"]), Evidence.from_json(row["evidence"])
    read = (row["text"], row["expected"], row["verdict"], row["confidence"], box, row["reason"], row["reviewed"])
    return Answer(*read, evidence, row["page"], row["id"])


def as_read(answer: Answer) -> dict[str, Any]:
    evidence = answer.evidence and answer.evidence.to_json()
    untouched = {"overridden": False, "added": False, "removed": False, "feedback_id": None}
    return vars(answer) | {"id": answer.id or new_id(), "evidence": evidence, "read_as": answer.text} | untouched


def as_reviewed(answer: Answer, *, overridden: bool) -> dict[str, Any]:
    settled = {name: getattr(answer, name) for name in ("text", "expected", "verdict", "reason")}
    return settled | {"reviewed": True, "overridden": overridden}


def evidence_in(row: Stored) -> Evidence:
    """Release 0.1 stored none, so its readings can earn a tick but no new cross."""
    answer = answer_in(row)
    unproven = Evidence(row["read_as"], answer.confidence, answer.box, no_cross="doubtful")
    return replace(answer.evidence or unproven, page=answer.page)


def lines_in(rows: Sequence[Stored], is_keyed: bool) -> Lines:
    """For a page whose lines were not stored apart from its answers."""
    found = {row["number"]: evidence_in(row) for row in rows if row["read_as"] or row["evidence"] or row["added"]}
    return Lines(tuple(found.values()), tuple(found) if is_keyed and found else None, whole_sums=not is_keyed)


def under_new_key(row: Stored, expected: str) -> dict[str, Any]:
    """The changes to a row that keeps its place."""
    if row["reviewed"]:
        return _reviewed_again(row, expected, may_override=True)
    if not row["evidence"] and (
        accepted_by(row["expected"] or "") == accepted_by(expected) or row["reason"] not in (None, "doubtful")
    ):
        return {"expected": expected}
    answer = verdict_on(evidence_in(row), expected)
    return {"expected": expected, "verdict": answer.verdict, "reason": answer.reason}


def carried_over(
    old: Sequence[Stored], fresh: Sequence[Answer], key: Key, moved: Mapping[int, int]
) -> list[dict[str, Any]]:
    """Rows for the fresh answers. An old row's ID and review follow its ink, or else its question.

    `moved` gives the new number of each question that the old key had too.
    """
    rows = list(map(as_read, fresh))
    by_ink: dict[object, int] = {
        (answer.page, answer.box): at for at, answer in enumerate(fresh) if answer.text and answer.box
    }
    taken: set[int] = set()
    for row in sorted(old, key=lambda row: (not row["reviewed"], not row["read_as"])):
        seen = evidence_in(row)
        question = moved[row["number"]] - 1 if row["number"] in moved else None
        # Over a line that may belong to another question, the teacher typed the answer to this one.
        follows_ink = row["read_as"] and not (seen.no_verdict == "unplaced" and row["text"] != row["read_as"])
        ink = (seen.page, seen.box)
        at = by_ink[ink] if follows_ink and ink in by_ink else question
        if at is None or at in taken or (fresh[at].text and not row["read_as"] and not row["text"]):
            continue
        taken.add(at)
        rows[at] |= {name: row[name] for name in ("id", "feedback_id", "added")}
        if row["reviewed"]:
            expected = key[at].expected if key else None
            rows[at] |= _reviewed_again(row, expected, may_override=question in (at, None))
    return rows


def _reviewed_again(row: Stored, expected: str | None, may_override: bool) -> dict[str, Any]:
    """The teacher's text stays and is judged again. A verdict that the teacher chose stays with its question."""
    overridden = row["overridden"]
    if overridden is None:
        # Before it was recorded, an override showed only in that the verdict does not follow from the text.
        overridden = judge(row["text"], row["expected"]).verdict != row["verdict"]
    answer = judge(row["text"], expected, question_in(evidence_in(row)))
    if overridden and may_override:
        return as_reviewed(replace(answer, verdict=row["verdict"], reason=None), overridden=True)
    return as_reviewed(answer, overridden=False)
