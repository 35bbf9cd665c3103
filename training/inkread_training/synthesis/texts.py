"""What the synthetic lines say."""

import calendar
from functools import cache
from pathlib import Path
from string import ascii_lowercase, digits

import numpy as np

from inkread.handwriting.recognise.alphabet import RAISED

SCRIBBLE = "~"
_WORD_LIST = Path("/usr/share/dict/words")
# Rough English letter counts, flattened so that rare letters are learnt too.
_LETTER_COUNTS = np.array([8, 2, 3, 4, 12, 2, 2, 6, 7, 1, 1, 4, 2, 7, 8, 2, 1, 6, 6, 9, 3, 1, 2, 1, 2, 1]) ** 0.5
_LETTER_LIMITS = np.cumsum(_LETTER_COUNTS) / _LETTER_COUNTS.sum()
# Most words can be spoken, in any language of this alphabet. That tells "ti" from "h", and "rn" from "m".
_ONSETS = np.array([*"bcdfghjklmnprstvwyzlmnrstt", "", "", "", "ch", "th", "sh", "st", "br", "tr", "pl", "gr", "qu"])
_VOWELS = np.array([*"aaaeeeeiiiooouuy", "ea", "ou", "io", "ie", "ee", "oo", "ai"])
_CODAS = np.array([*[""] * 14, *"nnrrlsstcdmpx", "ng", "ll", "ck", "nt"])
_LABELS = (
    "No. Nr ID Tel Ref Qty Total Amount Score Date Time Name Class Room Age Price Sum Page Code ZIP Weight Marks Phone "
    "Account Invoice Balance Number Order Item Roll Student Grade Year Box Lot Size Cost Paid Tax Serial Bill Sold"
)
_SCHOOL_CHARACTERS = "米分厘元角时秒克千个月日天年级班名口算题第下上计对用吨毫正小大数学习练得号本只人页"
_UNITS = "kg g cm m mm km ml h min s lb oz ft in pcs EUR USD Rs Fr kr pts mg am pm"


def one_of(options: str, rng: np.random.Generator) -> str:
    return options[rng.integers(len(options))]


def whole_number(length: int, rng: np.random.Generator) -> str:
    text = ""
    for _ in range(length):
        text += text[-1] if text and rng.random() < 0.1 else one_of(digits, rng)
    return text


def numbers(rng: np.random.Generator) -> str:
    def number(longest: int) -> str:
        text = whole_number(int(rng.integers(1, longest + 1)), rng)
        if rng.random() < 0.3:
            text += one_of("..,", rng) + whole_number(int(rng.integers(1, 4)), rng)
        text = "-" + text if rng.random() < 0.14 else text
        return text + one_of(".,-", rng) * (rng.random() < 0.04)

    kind = rng.random()
    if kind < 0.06:
        return one_of(digits, rng)
    if kind < 0.085:
        return one_of("..,", rng) + whole_number(int(rng.integers(1, 4)), rng)
    if kind < 0.11:
        return f"{whole_number(2, rng)}-{whole_number(3, rng)}"
    if kind < 0.18:
        return f"{whole_number(int(rng.integers(1, 4)), rng)}{'.' * (kind < 0.15)}{one_of(digits, rng)}00"
    if kind < 0.28:
        return whole_number(int(rng.integers(1, 3)), rng) + "1" + whole_number(int(rng.integers(2, 5)), rng)
    if kind < 0.35:  # As on a cheque.
        return f"{rng.integers(1, rng.choice([10, 100, 1000]))}{one_of('.,', rng)}{whole_number(3, rng)}" + str(
            rng.choice(["", "", "", ".", ",", "-", ".-"])
        )
    if kind < 0.44:  # An account, a meter or a telephone, in one run or in groups.
        if rng.random() < 0.6:
            return whole_number(int(rng.integers(6, 13)), rng)
        return "-".join(whole_number(int(rng.integers(3, 6)), rng) for _ in range(2))
    return number(7) if kind < 0.83 else " ".join(number(3) for _ in range(rng.integers(2, 4)))


def arithmetic(rng: np.random.Generator) -> str:
    def operand(depth: int) -> str:
        if depth < 2 and rng.random() < 0.22 / (1 + 3 * depth):
            return f"({operand(depth + 1)}{sign()}{operand(depth + 1)})"
        text = whole_number(int(rng.choice([1, 1, 1, 2, 2, 3])), rng)
        if rng.random() < 0.07:
            text += one_of(".,", rng) + one_of(digits, rng)
        # A stacked fraction reaches the network as two numbers with a gap.
        return f"{text} {one_of(digits, rng)}" if rng.random() < 0.05 else text

    def sign() -> str:
        return one_of("++++---×××*···÷÷:///", rng)

    text = "-" * (rng.random() < 0.06) + operand(0)
    for _ in range(rng.choice([0, 1, 1, 1, 1, 1, 2, 2, 3])):
        between = sign()
        # Three digits hardly ever follow a slash, so a stroke that leans before them is a 1.
        text += between + (whole_number(int(rng.integers(1, 3)), rng) if between == "/" else operand(0))
    if rng.random() < 0.4:
        text += "=" + "-" * (rng.random() < 0.08) + operand(2) * (rng.random() < 0.92)
    return text


def loose_sum(rng: np.random.Generator) -> str:
    """With room between its signs, and its 1s straight strokes."""
    parts = [one_of("|||23456789", rng), one_of("+--", rng), one_of("||23456789", rng)]
    return " ".join(["(", *parts, ")"] if rng.random() < 0.3 else parts)


def bracketed(rng: np.random.Generator) -> str:
    inner = f"({rng.integers(1, 40)}{one_of('+-', rng)}{rng.integers(1, 40)})"
    return one_of("×÷+-", rng).join([inner, str(rng.integers(2, 10))][:: rng.choice([1, 1, -1])])


def word(rng: np.random.Generator, length: int, case: float) -> str:
    text = "".join(ascii_lowercase[index] for index in _LETTER_LIMITS.searchsorted(rng.random(length)))
    if (known := _known_words().get(length)) and rng.random() < 0.5:
        text = known[rng.integers(len(known))]
    elif rng.random() < 0.6:
        syllables = (rng.choice(_ONSETS) + rng.choice(_VOWELS) + rng.choice(_CODAS) for _ in range(length // 2 + 1))
        text = "".join(syllables)[:length]
    return text.upper() if case < 0.42 else text.capitalize() if case < 0.68 else text


def dictionary() -> list[str]:
    """Empty where the system has no word list."""
    listed = _WORD_LIST.read_text(encoding="utf-8").lower().split() if _WORD_LIST.is_file() else []
    return [entry for entry in listed if entry.isascii() and entry.isalpha()]


@cache
def _known_words() -> dict[int, list[str]]:
    """By length."""
    plain = dictionary()
    return {length: [entry for entry in plain if len(entry) == length] for length in range(2, 12)}


def words(rng: np.random.Generator) -> str:
    case, parts = rng.random(), []
    for _ in range(rng.integers(1, 4)):
        kind = rng.random()
        if kind < 0.12:
            parts.append(whole_number(int(rng.integers(1, 5)), rng))
        elif kind < 0.18:
            code = [whole_number(int(rng.integers(1, 4)), rng), word(rng, int(rng.integers(1, 3)), 0)]
            parts.append("".join(code[:: rng.choice([1, -1])]))
        else:
            parts.append(word(rng, int(rng.integers(1, 9)), case if rng.random() < 0.75 else rng.random()))
        parts[-1] += one_of(".,:-", rng) * (rng.random() < 0.06)
    return ("-" if rng.random() < 0.1 and "".join(parts).isalpha() else " ").join(parts)


def short_number(rng: np.random.Generator) -> str:
    """As in a cell or an answer: mostly whole, and often round."""
    text = str(int(whole_number(int(rng.choice([1, 1, 2, 2, 2, 2, 3, 3, 4])), rng)))
    kind = rng.random()
    if kind < 0.14:
        return text[:2] + one_of("...,", rng) + whole_number(int(rng.integers(1, 3)), rng)
    if kind < 0.18:
        return "0." + whole_number(int(rng.integers(1, 4)), rng)
    return text[:2] + "0" * int(rng.integers(1, 4)) if kind < 0.28 and text != "0" else text


def middle_dot(rng: np.random.Generator) -> str:
    """A decimal with its point at half height, at times with nothing before it."""
    whole = "" if rng.random() < 0.12 else str(rng.integers(rng.choice([2, 10, 100, 1000])))
    return f"{whole}·{whole_number(int(rng.choice([1, 2, 2, 3])), rng)}"


def parted_number(rng: np.random.Generator) -> str:
    """A date, a time, a score or a telephone number."""
    kind, pad = rng.random(), int(rng.integers(1, 3))
    if kind < 0.42:
        year = str(rng.integers(1900, 2100))[int(rng.choice([0, 2])) :]
        parts = [f"{rng.integers(1, 32):0{pad}}", f"{rng.integers(1, 13):0{pad}}"][:: rng.choice([1, -1])]
        return one_of("/////.-", rng).join([*parts, year][: rng.choice([2, 3, 3, 3])])
    if kind < 0.64:
        return f"{rng.integers(rng.choice([13, 24])):0{pad}}" + "".join(
            f":{rng.integers(60):02}" for _ in range(rng.choice([1, 1, 2]))
        )
    if kind < 0.86:
        return f"{whole_number(pad, rng)}/{rng.choice(['10', '20', '25', '50', '100', whole_number(pad, rng)])}"
    area, local = f"({whole_number(3, rng)})", f"{whole_number(3, rng)}-{whole_number(4, rng)}"
    return area if kind < 0.89 else area + local if kind < 0.94 else local


def bare_marks(rng: np.random.Generator) -> str:
    """A point with no 0 before it, or a straight stroke for a 1: the easiest things to pass over."""
    if rng.random() < 0.65:
        return "." + whole_number(int(rng.choice([1, 1, 2, 3])), rng)
    return str(rng.choice(["|", "|", "|0", "||"])) + one_of("-+.:/", rng) * (rng.random() < 0.6) + whole_number(2, rng)


def few_strokes(rng: np.random.Generator) -> str:
    """What a visitor draws first: a digit or two, at times with a point or a minus."""
    first, second = list(whole_number(2, rng))
    return str(rng.choice([f"{first}.{second}", f"{first}.{second}", f"-{first}", f"{first}1", first + second]))


def comparison(rng: np.random.Generator) -> str:
    return str(rng.integers(rng.choice([10, 100]))) + one_of("<<>>=", rng) + str(rng.integers(rng.choice([10, 100])))


def clock_time(rng: np.random.Generator) -> str:
    return f"{rng.integers(rng.choice([13, 24]))}:{rng.integers(60):02}"


def named_date(rng: np.random.Generator) -> str:
    month = calendar.month_name[int(rng.integers(1, 13))][: 3 if rng.random() < 0.75 else None]
    day, year = str(rng.integers(1, 32)), str(rng.integers(1950, 2060))[int(rng.choice([0, 2])) :]
    parts = [day, month.upper() if rng.random() < 0.7 else month][:: rng.choice([1, 1, 1, -1])]
    return " ".join([*parts, year][: rng.choice([2, 3, 3, 3])])


def raised(rng: np.random.Generator) -> str:
    """A power, an amount with raised cents, or a slanted fraction."""
    kind, whole = rng.random(), str(rng.integers(1, rng.choice([10, 10, 100, 1000])))
    if kind < 0.3:
        return f"{whole}{RAISED}{whole_number(2, rng)}"
    if kind < 0.52:
        below = int(rng.choice([2, 2, 3, 4, 4, 5, 6, 8, 8, 10, 16]))
        return f"{whole[:2]}{RAISED}{rng.integers(1, below)}/{below}"
    exponent = rng.integers(10, 100) if kind < 0.93 and rng.random() < 0.15 else one_of("2222333444555678901", rng)
    power = f"{whole[:2]}{RAISED}{exponent}"
    if kind < 0.65:
        power += one_of("+-×", rng) + f"{rng.integers(1, 10)}" + f"{RAISED}{rng.integers(2, 5)}" * (rng.random() < 0.6)
    return power + ("=" + whole_number(int(rng.integers(1, 4)), rng) * (rng.random() < 0.8)) * (kind < 0.93)


def with_unit(rng: np.random.Generator) -> str:
    number, kind = short_number(rng), rng.random()
    if kind < 0.3:
        return one_of("$$$€£#¥₹", rng) + number
    if kind < 0.42:
        return f"{rng.integers(1, rng.choice([10, 100]))}{rng.choice(['', '0', '0', '5', '00', '00', '50'])}/-"
    if kind < 0.7:
        return number + str(rng.choice(["%", "%", "%", "%", "¢", "€", "$", "°", "°", "°C", "°C", "°F"]))
    return number + " " * (rng.random() < 0.6) + str(rng.choice(_UNITS.split()))


def label(rng: np.random.Generator) -> str:
    text = str(rng.choice(_LABELS.split())) if rng.random() < 0.6 else word(rng, int(rng.integers(2, 8)), 0.5)
    return (text.upper() if rng.random() < 0.2 else text) + ":" * (rng.random() < 0.5)


def question(rng: np.random.Generator) -> list[str]:
    """Numbers and the signs between them, as on a worksheet: ["17", "+", "5"]."""
    parts = [short_number(rng)]
    for _ in range(rng.choice([1, 1, 1, 1, 2])):
        parts += [one_of("+++---×××÷÷÷" if rng.random() < 0.88 else "x/::*···", rng), short_number(rng)]
    if rng.random() < 0.12:
        parts[0] = f"{rng.integers(2, 13)}{RAISED}{one_of('2222333456', rng)}"
        parts = parts[: rng.choice([1, 1, 3])]
    if len(parts) == 5 and rng.random() < 0.3:
        at = int(rng.choice([0, 2]))
        parts[at], parts[at + 2] = "(" + parts[at], parts[at + 2] + ")"
    return parts


def question_number(rng: np.random.Generator) -> str:
    if rng.random() < 0.3:
        return str(rng.choice(["{}.", "{})", "({})"])).format(one_of("aaabbbccddeefghijklABCD", rng))
    style = str(rng.choice(["{}.", "{}.", "{})", "({})", "({})", "Q{}.", "Q{}"]))
    return style.format(rng.integers(1, rng.choice([10, 31])))


def foreign(rng: np.random.Generator) -> str:
    """Chinese characters. Those on a worksheet are mostly simple, and so the easiest to take for signs."""
    if rng.random() < 0.6:
        return "".join(one_of(_SCHOOL_CHARACTERS, rng) for _ in range(rng.integers(1, 5)))
    return "".join(map(chr, rng.integers(0x4E00, 0x7000, rng.integers(1, 6))))
