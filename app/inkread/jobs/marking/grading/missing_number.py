"""A sum with a gap for the child's answer, wherever that stands: `12+7=_` or `_+23=56`."""

import re
from fractions import Fraction
from functools import lru_cache

from inkread.jobs.marking.grading.arithmetic import is_number, tidy, value_of
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.question import LETTERS, REMAINDER

GAP = "_"
# A bare number in brackets beside a sign can only stand for a box: 5(3) and (-3) are arithmetic.
_IN_A_BOX = re.compile(r"(?<![\d)])\(\d[\d.,/]*\)(?![\d(^])")


def question_in(evidence: Evidence | None) -> str | None:
    if not evidence or not evidence.answer:
        return None
    bare = evidence.text.replace(" ", "")
    return bare[: evidence.answer[0]] + GAP + bare[evidence.answer[1] :]


def asks(text: str, question: str) -> bool:
    before, _, after = question.partition(GAP)
    return text.replace(" ", "").startswith(before) and text.replace(" ", "").endswith(after)


@lru_cache(maxsize=4096)
def question_behind(text: str, as_read: str | None = None) -> str | None:
    """What a whole sum asks. `as_read` is the reader's view of that, which holds unless the sum has been retyped."""
    bare = tidy(text).replace(" ", "")
    if "=" in bare and len(boxes := _IN_A_BOX.findall(bare)) == 1 and "/" not in boxes[0]:
        return bare.replace(boxes[0], GAP)
    if as_read and asks(bare, as_read):
        return as_read
    if re.fullmatch(r"[^<>=]+[<>][^<>=]+", bare):
        return re.sub("[<>]", GAP, bare)
    return f"{tidy(text).rpartition('=')[0].strip()}={GAP}" if "=" in bare[1:] else None


def filled_in(typed: str, question: str | None) -> str:
    """The whole sum, where only its answer was typed."""
    answer = tidy(typed)
    if division := re.fullmatch(REMAINDER, answer, re.I):
        answer = f"{division[1]}r{division[2]}"
    if not question:
        return answer.upper() if answer.upper() in LETTERS else answer
    is_alone = answer in ("<", ">", "=") if "=" not in question else bool(division) or is_number(answer)
    return question.replace(GAP, answer) if is_alone or not answer else answer


def solve(question: str) -> Fraction | None:
    """The one number that makes an equation true, where the gap is a term, a factor or a divisor."""

    def difference(tried: Fraction) -> Fraction | None:
        left, right = (value_of(side.replace(GAP, f"({tried})")) for side in question.split("="))
        return None if left is None or right is None else left - right

    if question.count("=") != 1 or question.count(GAP) != 1:
        return None
    # The difference is a straight line over the number, or over its inverse.
    for power in (1, -1):
        at_one, at_two = difference(Fraction(1)), difference(Fraction(2) ** power)
        if at_one is not None and at_two is not None and at_one != at_two:
            root = 1 - at_one / (at_two - at_one)
            if (root or power == 1) and difference(root**power) == 0:
                return root**power
    return None
