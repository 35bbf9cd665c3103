"""One line of a key: a question with its answers, unit and points, or a line that is no question."""

import re
from dataclasses import replace
from fractions import Fraction

from inkread.errors import InvalidRequest
from inkread.jobs.marking.grading.arithmetic import NotArithmetic, evaluate, is_number, spell, tidy, value_of
from inkread.jobs.marking.grading.missing_number import GAP, question_behind, solve
from inkread.jobs.marking.grading.question import LETTERS, OR, REMAINDER, Question, answer_value
from inkread.jobs.marking.spreadsheet_rows import TYPE_AGAIN

MAX_POINTS = 1000
POINTS_WORD = r"(?:points?|pts?|marks?|punkte?|puntos?|punti)"
_LETTER = r"[^\W\d_¹²³⁰-⁹¼-¾⅐-⅞]"
_WORD = re.compile(rf"{_LETTER}{{3}}")
_POINTS = re.compile(rf"(?:[(\[] ?|[-–,;] |(?<=\S) )(\d+(?:[.,]\d+)?) ?{POINTS_WORD}\.? ?[)\]]?$", re.I)
_UNIT = re.compile(rf" ?((?:[%€£$¢]|°[CF]?|{_LETTER}+(?:[ /-]{_LETTER}+){{0,2}})(?:[²³]|(?<=m)\^?[23])?)\.?$")
_LABEL = re.compile(rf"(?:.*{_LETTER}{{3}}.*\?|.*{_LETTER}{{3}}[^=:]*?[=:]|[a-z] ?=|ans(?:wer)?\b) ?(?=\S)", re.I)
_ALTERNATIVES = re.compile(r",? (?:or|oder|ou) | ?\| ?", re.I)
# Words that change the number before them, and so are no unit.
_NO_UNIT = re.compile(
    r"\b(?:(?<![°/])[abdefijnoqruvwxyz]|rem|points?|marks|remainder|and|or|hundreds?|thousands?|[mb]illions?|dozen|tens|ones|half|halves|thirds?"
    r"|quarters?|\w+ths?(?<!month)(?<!months)|squared$|cubed$|pi|π|st|nd|rd|th|[ap]m)\b",
    re.I,
)
_MONTH = (
    r"(?:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|märz|mrz|apr(?:il)?|ma[iy]|jun[ei]?|jul[iy]?|aug(?:ust)?"
    r"|sept?(?:ember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?)"
)
_DATE = re.compile(
    r"(?:[0-3]?\d([-./]) ?[0-3]?\d\1 ?(?:19|20)\d\d|(?:19|20)\d\d([-./])[01]?\d\2[0-3]?\d|[0-3]?\d([./])[0-3]?\d\3\d\d)"
    rf"(?: [\d:]+)?|[0-3]?\d(?:st|nd|rd|th|\.)? {_MONTH}\b.*",
    re.I,
)
_SHORT_DATE = re.compile(r"(?:[0-2]?\d|3[01])-(?:0?\d|1[0-2])-[23]\d|(?:0?\d|1[0-2])-[0-3]?\d-[23]\d")
# How a spreadsheet saves the 12-7, 1/3 or 56:7 that it took for a date or a time.
_MANGLED = re.compile(rf"\d\d?[-.] ?{_MONTH}(?:-\d+)?|{_MONTH}[- ]\d\d|\d+:\d\d:\d\d(?: [AP]M)?|\d+:0\d", re.I)
_TITLE_WORD = re.compile(
    r"\b(?:tests?|quiz|exam|homework|worksheet|sheet|questions|key|class|year|grade|week|term|unit|chapter|lesson"
    r"|date|name|teacher|topic|title|subject|maths?|times tables?|practice|exercises?|page|part|section|side)\b",
    re.I,
)
_HEADING = re.compile(r"(?:part|section|page|side|exercise|front|back|bonus)(?: \w{1,3})?(?:[:.]\D*)?", re.I)
_TOTAL = re.compile(r"(?:(?:grand )?total|sum|out of|max(?:imum)?|score|summe|gesamt|totale?)\b[^+*×÷]*", re.I)
_ANSWER_IN_WORDS = re.compile(
    r"yes|no|true|false|odd|even|none|zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen"
    r"|(?:twen|thir|for|fif|six|seven|eigh|nine)ty(?:[- ]\w+)?",
    re.I,
)


class Unclear(InvalidRequest):
    """Its message completes the sentence "Line 3 of the key …"."""


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def is_heading(text: str) -> bool:
    """Such as "Part B", which may stand between two questions."""
    return bool(_HEADING.fullmatch(text))


def has_words(text: str) -> bool:
    return bool(_WORD.search(text))


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def is_title(text: str) -> bool:
    """Of a line above the first question. Raises Unclear if it may as well be that question."""
    if _MANGLED.fullmatch(text) and " " not in text:
        return False
    if re.fullmatch(r"[\d.,/]+ (?:year|week|term|unit|page|part|side|sheet|class|lesson|key|chapter)", text, re.I):
        return False
    if is_date(text) or (_TITLE_WORD.search(text) and "?" not in text and not re.search(r"\d ?[+=] ?\d", text)):
        return True
    if _SHORT_DATE.fullmatch(text):
        raise Unclear("may be a date or a sum. Put # before a date, or = after a sum.")
    if not has_words(text) or _ANSWER_IN_WORDS.fullmatch(text):
        return False
    try:
        question = read_question(text)
    except Unclear:
        return not re.match(
            r"[-$£€]?\d+(?!\d|st|nd|rd|th|[a-z]\b)|.*\d ?[+*×÷=] ?\d|.*(?:\?|\b(?:is|about|approx\.?|Sum:)) ?\d", text
        )
    if question.unit and " " in question.unit and not re.match("sq|cubic", question.unit):
        raise Unclear("may be a title or an answer. Put # before a title, or number the questions.")
    return False


def read_question(text: str) -> Question:
    text, points = _without_points(text)
    if _MANGLED.fullmatch(text) or is_date(text):
        raise Unclear(f"is a date or a time, which a spreadsheet may have made of a sum. {TYPE_AGAIN}")
    if (label := _LABEL.match(text)) and not re.search(REMAINDER, label[0], re.I):
        text = text[label.end() :]
    first, *others = map(_one_answer, _ALTERNATIVES.split(text))
    if len({question.is_letter for question in (first, *others)}) > 1:
        raise Unclear("mixes a letter with a number.")
    expected = OR.join(dict.fromkeys(question.expected for question in (first, *others)))
    unit = next((question.unit for question in (first, *others) if question.unit), None)
    return replace(first, expected=expected, points=points, unit=unit)


def _without_points(text: str) -> tuple[str, int | float]:
    if bare := re.fullmatch(r"([^()]*[\w%]) [(\[](\d+)[)\]]|(\d[\d.,/]*)[(\[](\d+)[)\]]", text):
        answer, number = filter(None, bare.groups())
        if not re.search(r"\d ?[x]$", answer):
            raise Unclear(f"can be read in two ways. Write {answer} ({number} points), or {answer} × {number}.")
    found = _POINTS.search(text)
    if not found or not found.start():
        return text, 1
    points = float(found[1].replace(",", "."))
    if points > MAX_POINTS:
        raise Unclear(f"gives too many points: the limit is {MAX_POINTS:,}.")
    return text[: found.start()].strip(), int(points) if points.is_integer() else round(points, 2)


def _one_answer(text: str) -> Question:
    if (letter := answer_value(text)) in LETTERS:
        return Question(str(letter))
    unit = _UNIT.search(text)
    if unit and unit.start() and not _NO_UNIT.search(unit[1]):
        return replace(_sum_or_number(text[: unit.start()].replace(unit[1], "")), unit=unit[1])
    if currency := re.search("[$£€]", text):
        return replace(_sum_or_number(text.replace(currency[0], "")), unit=currency[0])
    return _sum_or_number(text)


def _sum_or_number(text: str) -> Question:
    asked, _, given = (part.strip() for part in text.rpartition("="))
    if division := re.fullmatch(REMAINDER, given, re.I):
        return _with_remainder(tidy(asked), *map(int, division.groups()))
    if missing := _missing_number(text):
        return missing
    sides = [side for side in map(tidy, text.split("=")) if side.strip("?_")]
    if not sides:
        raise Unclear("has no answer.")
    try:
        values = [evaluate(side) for side in sides]
    except NotArithmetic as error:
        raise Unclear("is no number or sum, nor a letter from A to E.") from error
    except ZeroDivisionError as error:
        raise Unclear("divides by zero.") from error
    # The answer may stand first, as in 19 = 12+7.
    if len(sides) == 2 and is_number(sides[0]) and not is_number(sides[1]):
        sides, values = sides[::-1], values[::-1]
    if len(set(values)) > 1:
        raise Unclear(f"does not add up: {sides[0]} is {spell(values[0])}.")
    if re.fullmatch(r"(?:[01]?\d|2[0-3]):[0-5]\d", text) and values[0].denominator > 1:
        raise Unclear(f"may be a time or a division. Write a division as {text.replace(':', ' ÷ ')}.")
    # 3/4 is an answer, but 56/7 and 3 ÷ 4 are divisions.
    divides = "/" in sides[0] and (values[0].denominator == 1 or bool(re.search("[÷:]", text)))
    if len(sides) == 1 and is_number(sides[0]) and not divides:
        return Question(_unrounded(sides[0].rstrip(".,"), values[0]))
    expected = sides[-1].rstrip(".,") if len(sides) > 1 and is_number(sides[-1]) else spell(values[0])
    if not is_number(expected):
        raise Unclear("has too long an answer.")
    return Question(expected, sides[0])


def _with_remainder(asked: str, quotient: int, remainder: int) -> Question:
    if asked:
        dividend, _, divisor = (value_of(part) for part in asked.rpartition("/"))
        if dividend is None or not divisor:
            raise Unclear("has a remainder, but no division.")
        if (true := divmod(dividend, divisor)) != (quotient, remainder):
            raise Unclear(f"does not add up: {asked} is {true[0]} r {spell(true[1])}.")
    return Question(f"{quotient}r{remainder}" if remainder else str(quotient), asked or None)


def _missing_number(text: str) -> Question | None:
    """`? + 23 = 56`, or with its answer `[33] + 23 = 56`."""
    question = question_behind(text) if "[" in text else tidy(re.sub(r"[?_□]+", GAP, text))
    if not question or question.endswith(GAP) or (value := solve(question)) is None:
        return None
    if "[" in text and len(set(map(value_of, text.split("=")))) > 1:
        raise Unclear(f"does not add up: the missing number is {spell(value)}.")
    return Question(spell(value))


def _unrounded(text: str, value: Fraction) -> str:
    """A spreadsheet saves 1/3 as 0.333333333, which no child writes."""
    places = len(re.split("[.,]", f"{text}.")[1])
    simple = value.limit_denominator(1000)
    return str(simple) if places >= 9 and simple and 0 < abs(simple - value) * 10**places < 1 else text
