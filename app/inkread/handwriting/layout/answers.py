"""Puts an answer that was written above or below its question's row into that row."""

from inkread.handwriting.recognise.candidates import Phrase

# In heights of the larger of the two: how far to the right of the = an answer may begin, and how far off its level.
_BESIDE, _OFF_LEVEL = 2.5, 1.1


def with_answers(rows: list[list[Phrase]]) -> list[list[Phrase]]:
    """A row that is one bare number joins the nearest row that stops at an = just before it."""
    rows = [list(row) for row in rows]
    for row in [row for row in rows if len(row) == 1 and _is_bare_number(row[0])]:
        waiting = [other for other in rows if other and other[-1].text.endswith("=") and _is_near(other[-1], row[0])]
        if waiting:
            min(waiting, key=lambda other: abs(other[-1].piece.ys[-1] - row[0].piece.y)).append(row.pop())
    return [row for row in rows if row]


def _is_bare_number(phrase: Phrase) -> bool:
    return not phrase.is_stacked and phrase.text.strip("-").replace(".", "").replace(",", "").isdigit()


def _is_near(question: Phrase, answer: Phrase) -> bool:
    sign, height = question.present[-1], max(question.piece.height, answer.piece.height)
    is_beside = sign.x < answer.piece.x and answer.piece.left < sign.x + _BESIDE * height
    return is_beside and abs(answer.piece.y - sign.y) < _OFF_LEVEL * height and not question.is_stacked
