"""Exact school arithmetic: a small parser over fractions."""

import re
import unicodedata
from fractions import Fraction

# Bounds the parser's depth and the size of its numbers.
MAX_LENGTH = 200
# About 300 digits. 9^9^9 would take hours.
_MAX_POWER_BITS = 1000

_SIGNS = str.maketrans(
    dict.fromkeys("×·⋅∙•xX∗✕", "*")
    | dict.fromkeys("÷:⁄∕", "/")
    | dict.fromkeys("−–—‐‑", "-")
    | {"[": "(", "]": ")", "＋": "+", "＝": "=", "．": ".", "，": ",", "－": "-", "／": "/", "（": "(", "）": ")"}
)
_RAISED = re.compile("[⁰¹²³⁴-⁹⁻]+")
_DECIMAL = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_MIXED = r"\d+ \d+/\d+"
_GROUPED = r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?(?!\d)"
_TOKEN = re.compile(rf"{_GROUPED}|{_MIXED}|{_DECIMAL}|\S", re.ASCII)
_NUMBER = re.compile(rf"[-+]? ?(?:{_GROUPED}|{_MIXED}|{_DECIMAL}(?: ?/ ?\d+)?)", re.ASCII)


class NotArithmetic(ValueError):
    """The text is no number or sum."""


def tidy(text: str) -> str:
    """Typographic signs, other scripts' digits, ½ and ² in ASCII, with single spaces."""
    if not text.isascii():
        text = "".join(map(_plain, _RAISED.sub(lambda raised: "^" + unicodedata.normalize("NFKC", raised[0]), text)))
    return " ".join(text.translate(_SIGNS).split())


def evaluate(text: str) -> Fraction:
    """The value of `3*(4+1)`, `7^2`, `0,5` or `1 1/2`. Raises NotArithmetic or ZeroDivisionError."""
    if len(text) > MAX_LENGTH:
        raise NotArithmetic(text)
    parser = _Parser(_TOKEN.findall(tidy(text)))
    value = parser.sum()
    if parser.tokens:
        raise NotArithmetic(text)
    if parser.divided_by_zero:
        raise ZeroDivisionError(text)
    return value


def value_of(text: str) -> Fraction | None:
    try:
        return evaluate(text)
    except (NotArithmetic, ZeroDivisionError):
        return None


def is_number(text: str) -> bool:
    """A finished answer, such as -3, 0,5 or 1/2, as opposed to a sum that is still to be worked out."""
    return len(text) <= MAX_LENGTH and bool(_NUMBER.fullmatch(tidy(text)))


def spell(value: Fraction) -> str:
    """As a decimal where a short one is exact, else as a fraction."""
    for places in range(7):
        scaled = value * 10**places
        if scaled.denominator == 1:
            whole, part = divmod(abs(scaled.numerator), 10**places)
            return f"{'-' if value < 0 else ''}{whole}" + (f".{part:0{places}}" if places else "")
    return str(value)


def _plain(char: str) -> str:
    if char.isascii():
        return char
    if char.isdecimal():
        return str(int(char))
    if unicodedata.decomposition(char).startswith("<fraction>"):
        return " " + unicodedata.normalize("NFKC", char)
    return "" if unicodedata.category(char) == "Cf" else char


class _Parser:
    """Recursive descent. It reads on past a division by zero, so that nonsense is always told as nonsense."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = tokens[::-1]
        self.divided_by_zero = False

    def sum(self) -> Fraction:
        value = self._product()
        while sign := self._take("+", "-"):
            value += self._product() if sign == "+" else -self._product()
        return value

    def _product(self) -> Fraction:
        value = self._signed()
        while (sign := self._take("*", "/")) or self.tokens[-1:] == ["("]:
            value = self._divide(value, self._signed()) if sign == "/" else value * self._signed()
        return value

    def _signed(self) -> Fraction:
        return -self._power() if self._take("+", "-") == "-" else self._power()

    def _power(self) -> Fraction:
        base = self._operand()
        if not self._take("^"):
            return base
        exponent = self._signed()
        bits = max(base.numerator.bit_length(), base.denominator.bit_length())
        if exponent.denominator != 1 or abs(exponent) * bits > _MAX_POWER_BITS:
            raise NotArithmetic("a root, or too large a power")
        power = base ** abs(exponent.numerator)
        return self._divide(Fraction(1), power) if exponent < 0 else power

    def _operand(self) -> Fraction:
        if self._take("("):
            value = self.sum()
            if not self._take(")"):
                raise NotArithmetic("a bracket is left open")
            return value
        token = self.tokens.pop() if self.tokens else ""
        if re.fullmatch(_MIXED, token, re.ASCII):
            whole, above, below = map(Fraction, re.split("[ /]", token))
            return whole + self._divide(above, below)
        if not re.fullmatch(f"{_GROUPED}|{_DECIMAL}", token, re.ASCII):
            raise NotArithmetic(token)
        return Fraction(token.replace(" ", "").replace(",", "."))

    def _divide(self, above: Fraction, below: Fraction) -> Fraction:
        self.divided_by_zero |= below == 0
        return above / (below or 1)

    def _take(self, *signs: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in signs else ""
