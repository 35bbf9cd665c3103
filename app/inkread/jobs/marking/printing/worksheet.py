"""Our printable worksheet: its questions, and where everything stands on the paper.

Printed sheets outlive a release, so this layout is fixed. Another one takes corner codes that this one leaves unused.
"""

import random
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from inkread.errors import InvalidRequest
from inkread.jobs.marking.grading.key import Key, Question
from inkread.jobs.marking.students.roster import Student

OPERATIONS = "+-*/"
MAX_QUESTIONS = 30
MAX_OPERAND = 1000
MAX_ID_BOXES = 12
_USUAL_ID_DIGITS = 4

Area = tuple[float, float, float, float]
"""x, y, width and height in millimetres, from the top left of the frame that the corner marks span."""

# Leaves 10 mm or more on each side of both A4 and US Letter.
FRAME_MM = (186, 256)
MARK_MM = 14
CORNERS_MM = (
    (0, 0),
    (FRAME_MM[0] - MARK_MM, 0),
    (FRAME_MM[0] - MARK_MM, FRAME_MM[1] - MARK_MM),
    (0, FRAME_MM[1] - MARK_MM),
)
# The ArUco dictionary has 1,000 codes, a quarter for each corner.
CODES_PER_CORNER = 250


@dataclass(frozen=True)
class Layout:
    questions: int
    id_digits: int

    @property
    def id_boxes(self) -> list[Area]:
        return [(14 + 14 * place, 21, 11, 14) for place in range(self.id_digits)]

    @property
    def name_line(self) -> Area | None:
        """The room above the line for the name. A long ID leaves none."""
        x, y, width, height = self.id_boxes[-1]
        start = x + width + 24
        return (start, y, FRAME_MM[0] - 1 - start, height - 3) if start < FRAME_MM[0] - 40 else None

    @property
    def answer_boxes(self) -> list[Area]:
        """Down the left column, then down the right."""
        rows = self.questions if self.questions <= 5 else -(-self.questions // 2)
        pitch = min(24, 195 / rows)
        height = min(15, pitch - 3)
        return [(52 + 95 * (at // rows), 44 + pitch * (at % rows), 38, height) for at in range(self.questions)]


def corner_codes(key: Key, id_digits: int) -> list[int]:
    """Clockwise from the top left. Each fact stands in two opposite corners, so any three corners tell both."""
    facts = (id_digits, key_check(key))
    return [corner * CODES_PER_CORNER + facts[corner % 2] for corner in range(4)]


def id_digits_for(students: Sequence[Student]) -> int:
    """Boxes for the digits of the longest ID. A prefix of letters need not be written."""
    longest = max(
        (sum(map(str.isdigit, student.id)) for student in students if student.given_id), default=_USUAL_ID_DIGITS
    )
    return min(max(1, longest), MAX_ID_BOXES)


def key_check(key: Key) -> int:
    """Tells a sheet that was printed for another key."""
    return zlib.crc32(" ".join(str(question.value) for question in key).encode()) % CODES_PER_CORNER


def make_questions(operations: str, low: int, high: int, count: int, seed: int | None = None) -> Key:
    """Sums on numbers from `low` to `high`, with no negative answer or remainder. A division undoes such a product."""
    if not operations or set(operations) - set(OPERATIONS):
        raise InvalidRequest("operations must be one or more of + - * /.")
    if not 0 <= low <= high <= MAX_OPERAND or high == 0:
        raise InvalidRequest(f"The range must run upward, from 0 or more to between 1 and {MAX_OPERAND}.")
    if not 1 <= count <= MAX_QUESTIONS:
        raise InvalidRequest(f"count must be from 1 to {MAX_QUESTIONS}.")
    chance = random.Random(seed)
    signs = sorted(set(operations))
    questions: list[Question] = []
    for place in range(count):
        # A narrow range has fewer sums than the sheet has room for, and then they repeat.
        tries = [_question(signs[place % len(signs)], low, high, chance) for _ in range(30)]
        questions.append(min(tries, key=questions.count))
    chance.shuffle(questions)
    return tuple(questions)


def _question(sign: str, low: int, high: int, chance: random.Random) -> Question:
    left, right = chance.randint(low, high), chance.randint(max(low, sign == "/"), high)
    if sign == "-":
        left, right = max(left, right), min(left, right)
    if sign == "/":
        return Question(str(left), f"{left * right} / {right}")
    return Question(str({"+": left + right, "-": left - right, "*": left * right}[sign]), f"{left} {sign} {right}")
