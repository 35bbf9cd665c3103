"""Right, wrong or check.

The reading is settled first, without the key. The key then decides the verdict, and can only add doubt.
"""

import math
import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from inkread.jobs.marking.grading.arithmetic import NotArithmetic, evaluate, is_number, spell, tidy, value_of
from inkread.jobs.marking.grading.evidence import Evidence, Reason
from inkread.jobs.marking.grading.missing_number import GAP, filled_in, question_behind, question_in, solve
from inkread.jobs.marking.grading.question import LETTERS, accepted_by, answer_value
from inkread.pictures.decode import Box

Verdict = Literal["right", "wrong", "check"]

# A misreading hardly ever lands on the key, and nearly always looks like a wrong answer: a cross needs more.
SURE_OF_RIGHT = 0.7
SURE_OF_WRONG = 0.95
_LEAST_FOR_A_TICK = 0.25
# A cross is withheld if a reading that would earn a tick has this chance.
BENEFIT_OF_DOUBT = 0.002
# What a character may really be, however sure it looks: a colon passes for = or, short of a dot, for a times dot,
# ÷ for + or -, and one hand's 1 is another's 7 or slash.
_LOOKS_LIKE = {"=": "/-", "*": "/", "+": "/", "-": "/=", "/": "1", "1": "7/", "7": "1"}
# A class writes the same few sums, and its marks are worked out anew for each request.
_REMEMBERED = 2**14
_EMPTY_PLACE = re.compile(r"^[+*/<>]|[-+*/=<>r][+*/=<>r]|\(\)|[<>r]$")


@dataclass(frozen=True)
class Answer:
    text: str
    expected: str | None
    """From the key, or the value of the sum's left side. None where that has no value."""
    verdict: Verdict
    confidence: float = 0.0
    box: Box | None = None
    reason: Reason | None = None
    reviewed: bool = False
    evidence: Evidence | None = field(default=None, repr=False)
    page: int = 0
    """Which page of the child's work `box` lies on, from 0."""
    id: str | None = field(default=None, compare=False)
    """Of a stored answer."""

    @property
    def question(self) -> str | None:
        """What a whole sum asks, such as `12+7=_`."""
        return question_behind(self.text, question_in(self.evidence))


@lru_cache(maxsize=_REMEMBERED)
def judge(text: str, expected: str | None, question: str | None = None) -> Answer:
    """The verdict on text that is known to be what the student wrote. Without `expected` it is a whole sum.

    `question` tells where in a whole sum the answer stands, as in `_+23=56`.
    """
    accepted = () if expected is None else accepted_by(expected)
    if (missing := missing_number(text, question)) is not None and (expected is None or missing in accepted):
        return replace(_judge_arithmetic(text, None), expected=expected or spell(missing))
    if any(isinstance(value, str) for value in accepted) and text.strip() and "=" not in text[1:]:
        given = answer_value(text.lstrip("= "))
        if given is None or (given in LETTERS) != (accepted[0] in LETTERS):
            return Answer(text, expected, "check", reason="unreadable")
        return Answer(text, expected, "right" if given in accepted else "wrong")
    return _judge_arithmetic(text, expected)


def judge_typed(typed: str, question: str | None, expected: str | None) -> Answer:
    """On what the teacher typed in place of a reading. For a whole sum, its answer alone is enough."""
    whole = judge(filled_in(typed, question), expected, question)
    if expected is None or "=" in typed or "=" not in whole.text:
        return whole
    # The key says what was asked, so a misread question must not turn the verdict.
    alone = judge(filled_in(typed, None), expected)
    return alone if alone.verdict not in (whole.verdict, "check") else whole


def missing_number(text: str, question: str | None) -> Fraction | None:
    """What belongs in the gap, where that is not simply the sum's result."""
    if "(" not in text and "[" not in text and (not question or question.endswith(f"={GAP}")):
        return None
    question = question_behind(text, question)
    return solve(question) if question and not question.endswith(f"={GAP}") else None


def _judge_arithmetic(text: str, expected: str | None) -> Answer:
    if re.search(r"[<>]|=.*\d ?[rR]|=[( )]*[rR]", text):
        return _judge_relation(text)
    if _EMPTY_PLACE.search(tidy(text).replace(" ", "")) and "=" in text[1:]:
        return Answer(text, expected, "wrong", reason="blank")
    sides = tidy(text).split("=")
    if not "".join(sides).strip():
        return Answer(text, expected, "wrong", reason="blank")
    if not sides[0]:
        del sides[0]
    if expected is None and len(sides) == 1:
        return Answer(text, None, "check", reason="no_key" if is_number(text) else "unreadable")
    if expected is None and (value := value_of(question_of(text))) is not None:
        expected = spell(value)
    if len(sides) > 1 and not sides[-1].strip():
        return Answer(text, expected, "wrong", reason="blank")
    try:
        values = {evaluate(side) for side in sides}
    except NotArithmetic:
        return Answer(text, expected, "check", reason="unreadable")
    except ZeroDivisionError:
        return Answer(text, expected, "wrong", reason="division_by_zero")
    if len(values) > 1 or (expected is not None and values.isdisjoint(accepted_by(expected))):
        return Answer(text, expected, "wrong")
    if len(sides) == 1 and not is_number(sides[0]):
        return Answer(text, expected, "check", reason="unfinished")
    return Answer(text, expected, "right")


def _judge_relation(text: str) -> Answer:
    """A comparison, or a division with a remainder. Each has one true answer, which no key changes."""
    bare = tidy(text).replace("R", "r")
    if _EMPTY_PLACE.search(bare.replace(" ", "")):
        return Answer(text, None, "wrong", reason="blank")
    if division := re.fullmatch(r"(.+)/(\d+)=([^r]+)r(.+)", bare.replace(" ", "")):
        dividend, divisor, *given = map(value_of, division.groups())
        if dividend is not None and divisor and None not in given:
            quotient, remainder = divmod(dividend, divisor)
            verdict: Verdict = "right" if [quotient, remainder] == given else "wrong"
            return Answer(text, f"{quotient}r{spell(remainder)}", verdict)
    elif len(sides := re.split("([<>])", bare)) == 3:
        left, right = value_of(sides[0]), value_of(sides[2])
        if left is not None and right is not None:
            sign = "<" if left < right else ">" if left > right else "="
            return Answer(text, sign, "right" if sign == sides[1] else "wrong")
    return Answer(text, None, "check", reason="unreadable")


def question_of(text: str) -> str:
    """The side of a whole sum that was to be worked out: 12+7, whether it stands before the = or after."""
    sides = tidy(text).strip("=").split("=")
    return next((side for side in sides if re.search(r"[\d)] ?[-+*/^(]", side)), sides[0]).strip()


def verdict_on(evidence: Evidence, expected: str | None) -> Answer:
    """Every verdict that no person has given comes from here."""
    answer = judge(evidence.text, expected, question_in(evidence))
    answer = replace(answer, confidence=evidence.confidence, box=evidence.box, evidence=evidence, page=evidence.page)
    if missing_number(evidence.text, question_in(evidence)) in accepted_by(expected or ""):
        expected = None  # The sum asks for the key's number, so any reading that adds up would be right.
    doubt = evidence.no_verdict or _doubt(answer, evidence, expected)
    return replace(answer, verdict="check", reason=doubt) if doubt else answer


def _doubt(answer: Answer, evidence: Evidence, expected: str | None) -> Reason | None:
    if answer.reason == "blank":
        return None if evidence.plainly_blank else "blank"
    if answer.verdict == "check":
        return answer.reason
    if answer.verdict == "right":
        return None if _chance_of_the_answer(evidence) >= SURE_OF_RIGHT else "doubtful"
    sure = (
        evidence.confidence >= SURE_OF_WRONG
        and _chance_of_a_tick(evidence, expected) < BENEFIT_OF_DOUBT
        and not any(judge(other, expected).verdict == "right" for other in _easily_mistaken(evidence))
    )
    return evidence.no_cross or (None if sure else "doubtful")


def _chance_of_the_answer(evidence: Evidence) -> float:
    """A misread question hardly ever gives a true equation, so for a tick a little doubt there does not count."""
    if not evidence.answer or "=" not in evidence.text or evidence.confidence < _LEAST_FOR_A_TICK:
        return evidence.confidence
    start, stop = evidence.answer
    question = evidence.chars[:start] + evidence.chars[stop:]
    return evidence.confidence / math.prod(max(chances.values(), default=1) for chances in question)


def _chance_of_a_tick(evidence: Evidence, expected: str | None) -> float:
    """That one character is really another, and the answer right."""
    bare = evidence.text.replace(" ", "")
    return sum(
        chance
        for at, chances in enumerate(evidence.chars)
        for label, chance in chances.items()
        if judge(bare[:at] + label + bare[at + 1 :], expected).verdict == "right"
    )


def _easily_mistaken(evidence: Evidence) -> set[str]:
    """The rival readings, look-alikes, and what a camera easily loses or invents: a point, a minus, an r or a gap.

    On a sheet with print, boxes and carries, a straight 1 is lost or invented as easily.
    """
    bare = evidence.text.replace(" ", "")
    if re.search("[<>]", bare):  # Nearly any slip would turn a comparison round, so only real rivals count.
        return set(evidence.rivals)
    variants = {bare, *evidence.rivals, bare.replace(",", ""), bare.replace(".", "")}
    for at in range(len(bare) + 1):
        before, after = bare[:at], bare[at:]
        variants |= {f"{before}.{after}", f"{before} {after}", before + after[after[:1] in (".", ",", "-", "/") :]}
        variants.add(f"{before}r{after}" if "=" not in bare else bare)
        if "=" in bare:
            variants |= {f"{before}1{after}", before + after.removeprefix("1")}
        if before[-1:] in ("", "="):
            variants.add(f"{before}-{after}")
        variants |= {before + other + after[1:] for other in _LOOKS_LIKE.get(after[:1], "")}
    if evidence.question_settled and evidence.answer:
        before, after = bare[: evidence.answer[0]], bare[evidence.answer[1] :]
        return {other for other in variants if other.startswith(before) and other.endswith(after)}
    return variants
