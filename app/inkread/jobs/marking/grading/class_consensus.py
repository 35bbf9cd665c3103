"""The sheets of a class settle a question that stands on all of them. No sheet has a say in another's answer."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import chain

from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.missing_number import GAP, asks, question_in
from inkread.jobs.marking.grading.verdicts import Answer, verdict_on
from inkread.jobs.marking.results import SomeResult

# A question counts as the class's if this many other sheets show it this clearly.
_WITNESSES = 3
_CLEARLY = 0.9
# That a sheet has a question of its own which merely looks like the class's, as when a child miscopies one.
_OWN_QUESTION = 0.01
# Print is misread alike on every sheet. That shows in that hardly anyone seems to have the sum right.
_LEAST_RIGHT = 1 / 3
# Sheets on either side that are consulted, so that the work grows with the pile and not with its square.
NEIGHBOURS = 40
_ALIKE = 0.7


@dataclass(frozen=True)
class _Witness:
    questions: frozenset[str]
    clear: frozenset[str]
    right: frozenset[str]
    wrong: frozenset[str]
    misread: frozenset[str]
    """The teacher has corrected these."""


def settle_by_class(results: Sequence[SomeResult]) -> list[SomeResult]:
    """For sheets without a key. Nothing is stored, so the outcome follows the pile as sheets come and go."""
    witnesses = [_witness(result.answers) for result in results]
    shown = Counter(question for witness in witnesses for question in witness.clear)
    settled = []
    for at, (result, own) in enumerate(zip(results, witnesses, strict=True)):
        all_right = all(answer.reviewed or answer.verdict == "right" for answer in result.answers)
        if all_right and all(shown[question] > _WITNESSES for question in own.questions):
            settled.append(result)
            continue
        near = witnesses[max(0, at - NEIGHBOURS) : at] + witnesses[at + 1 : at + 1 + NEIGHBOURS]
        settled.append(replace(result, answers=_settled(result.answers, own, near)))
    return settled


def settle_one(answers: Sequence[Answer], neighbours: Sequence[Sequence[Answer]]) -> tuple[Answer, ...]:
    return _settled(answers, _witness(answers), list(map(_witness, neighbours)))


def _settled(answers: Sequence[Answer], own: _Witness, near: Sequence[_Witness]) -> tuple[Answer, ...]:
    alike = [other for other in near if 2 * len(other.questions & own.questions) >= max(3, len(own.questions))]
    trusted, suspect = _class_questions(alike)
    unseen = sorted(trusted - own.questions)
    settled = ((answer, _settle(answer, trusted, unseen, suspect)) for answer in answers)
    return tuple(old if new is old else replace(new, id=old.id, page=old.page) for old, new in settled)


def _witness(answers: Sequence[Answer]) -> _Witness:
    asked = [(question, answer) for answer in answers if (question := question_in(answer.evidence))]
    misread = frozenset(question for question, answer in asked if answer.reviewed and not asks(answer.text, question))
    clear = (question for question, a in asked if a.evidence and _chance(a.evidence, question) >= _CLEARLY)
    return _Witness(
        frozenset(question for question, _ in asked),
        frozenset(clear) - misread,
        frozenset(question for question, answer in asked if answer.verdict == "right") - misread,
        frozenset(question for question, answer in asked if answer.verdict == "wrong"),
        misread,
    )


def _class_questions(sheets: Sequence[_Witness]) -> tuple[set[str], set[str]]:
    """Those that can be trusted, and those that are suspect: too few have them right, or one was misread."""
    clear = Counter(chain.from_iterable(sheet.clear for sheet in sheets))
    right = Counter(chain.from_iterable(sheet.right for sheet in sheets))
    wrong = Counter(chain.from_iterable(sheet.wrong for sheet in sheets))
    common = {question for question, count in clear.items() if count >= _WITNESSES}
    trusted = {question for question in common if right[question] >= _LEAST_RIGHT * clear[question]}
    failed = {question for question in common if wrong[question] >= _WITNESSES}
    return trusted, failed.union(*(sheet.misread for sheet in sheets)) - trusted


def _settle(answer: Answer, trusted: set[str], unseen: Sequence[str], suspect: set[str]) -> Answer:
    """`unseen` has the class's questions that no line of this sheet was read as."""
    evidence, own = answer.evidence, question_in(answer.evidence)
    if answer.reviewed or not evidence or not own:
        return answer
    if answer.verdict == "right":
        # The class has another question here, so this one was miscopied, or misread into a sum that adds up.
        replaced = own not in trusted and get_close_matches(own, unseen, 1, _ALIKE)
        return verdict_on(replace(evidence, no_verdict="doubtful"), None) if replaced else answer
    chances = {question: _chance(evidence, question) for question in [*unseen, *trusted & {own}]}
    best = max(chances, key=lambda question: chances[question], default=own)
    total = sum(chances.values())
    sure = chances.get(best, 0) / (total + _OWN_QUESTION * max(0.0, 1 - total))
    if sure > 0.5 and (best != own or answer.verdict == "check"):
        return verdict_on(_asking(evidence, own, best, sure), None)
    if own in suspect and answer.verdict == "wrong":
        return verdict_on(replace(evidence, no_cross="doubtful"), None)
    if own in trusted or not (like := get_close_matches(own, unseen, 1, _ALIKE)):
        return answer
    # The ink does not bear the class's question out. It is still a reason to withhold a cross, and a good guess.
    if answer.verdict == "check" and _chance(evidence, own) < _CLEARLY:
        return verdict_on(replace(_asking(evidence, own, like[0], 0.0), no_verdict="doubtful"), None)
    return verdict_on(replace(evidence, rivals=(*evidence.rivals, like[0].replace(GAP, _given(evidence)))), None)


def _chance(evidence: Evidence, question: str) -> float:
    """That the ink around the answer says this question."""
    start, stop = evidence.answer or (0, 0)
    around, asked = evidence.chars[:start] + evidence.chars[stop:], question.replace(GAP, "")
    if question.index(GAP) != start or len(asked) != len(around):
        return 0.0
    return math.prod(chances.get(char, 0.0) for chances, char in zip(around, asked, strict=True))


def _given(evidence: Evidence) -> str:
    """The answer as it was read, with the gap of a mixed number."""
    places = [at for at, char in enumerate(evidence.text) if char != " "][slice(*evidence.answer or (0, 0))]
    return evidence.text[places[0] : places[-1] + 1] if places else ""


def _asking(evidence: Evidence, own: str, question: str, sure: float) -> Evidence:
    """The same answer to `question`, which is `sure` to be what was asked."""
    before, after = question.split(GAP)
    chars, given = evidence.chars[slice(*evidence.answer or (0, 0))], _given(evidence)
    # What remains of the confidence is that in the answer, and that nothing was overlooked.
    rest = min(1.0, evidence.confidence / (_chance(evidence, own) or 1))
    other_answers = [rival.rpartition("=")[2] for rival in evidence.rivals if not after]
    return replace(
        evidence,
        text=before + given + after,
        confidence=rest * sure,
        chars=(*({char: 1.0} for char in before), *chars, *({char: 1.0} for char in after)),
        rivals=(*evidence.rivals, *(before + other for other in other_answers)),
        answer=(len(before), len(before) + len(chars)),
        question_settled=True,
    )
