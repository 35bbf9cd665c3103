"""How what was read is written down: what is left out, and at what risk."""

import re
from string import digits

from inkread.handwriting.guess import UNACCOUNTED, Guess, RowGuess
from inkread.handwriting.recognise.alphabet import CHARACTERS, LEFT_OUT, LETTER, MIXED, SIGN, STRUCK, UNIT
from inkread.handwriting.view import around

# The patterns are matched against a row's characters with its spaces. Each finds those that are not written down.
_TEXTS = ("text", MIXED)
_OUT = re.escape(LEFT_OUT)
_IN_A_WORD = rf"[*r]*{LETTER}[{LETTER}*r]*"
_UNSPELT = {
    "number": rf"{LETTER}[.,:/-]+|[{_OUT}]|(?<![\d ])[/:]|(?<!\d) [/:]|[/:](?! ?\d)|[.,-](?![ .,]*\d)|(?<!\d)[.,](?= )",
    "math": rf"{_IN_A_WORD}[.,/]*|[{_OUT}]|(?<!\d)(?<![\d)] )(?<!\))r|r(?! ?[\d(])",
    "text": f"[{_OUT}]",
    MIXED: rf"[{_OUT}]|(?<!\d)[.,/:]|(?<![\d ])-|[.,/:-](?!\d)",
}
# Where one of these is left out, the answer may lack a digit or mean something else, however sure the network is.
_RISKY = {
    "number": rf"\d ?{SIGN}[{_OUT}-]{{,2}} ?\d|\d[{LETTER}{UNIT}{STRUCK}]+\d|\d ?\?|\? ?\d|\d[.,][.,]\d"
    rf"|(?<!{LETTER})(?<!\d{UNIT}){LETTER}(?![{LETTER}.:])|(?<![\d{LETTER} ])/\d|\d/(?! ?\d)|(?<![\d.,])0[.,](?! ?\d)",
    "math": rf"[\d(=+*/-]{LETTER}(?!{LETTER})|(?<!{LETTER}){LETTER}[\d)=+*/-]|\d ?\?|\? ?\d|\d{UNIT}|\*[+*/=]"
    r"|\^(?! ?[\d(-])",
    "text": rf"\?|\d{SIGN}\d|{UNIT}",
    MIXED: rf"\?|\d{SIGN}\d|{UNIT}",
}


def spelt(chars: list[Guess], mode: str) -> RowGuess:
    """Without words, units, struck-out writing and the marks that belong to no number."""
    owners = [owner for at, char in enumerate(chars) for owner in (-1, at)[not char.space_before :]]
    written = "".join(" " if owner < 0 else chars[owner].text for owner in owners)
    unspelt = {owners[at] for found in re.finditer(_UNSPELT[mode], written) for at in range(*found.span())}
    row = RowGuess([])
    doubts = [(chars[owners[found.start()]].bounds, UNACCOUNTED) for found in re.finditer(_RISKY[mode], written)]
    doubts += [(chars[owners[at]].bounds, UNACCOUNTED) for at in _unpaired_brackets(written)]
    row.risk = UNACCOUNTED ** len(doubts)
    wanted = CHARACTERS["text"] if mode in _TEXTS else digits
    is_parted = is_skipping = False
    for at, char in enumerate(chars):
        if at not in unspelt:
            char.space_before |= is_parted
            row.chars.append(char)
            is_parted = is_skipping = False
            continue
        text = char.text
        # Before a digit, what was taken for another sign may be a minus or a point.
        is_before_digit = any(each.text.isdigit() for each in chars[at + 1 : at + 2])
        may_be = wanted + ".,-" * (text == SIGN and is_before_digit and mode not in _TEXTS)
        doubts.append((char.bounds, 1 - char.presence * sum(char.chances[label] for label in may_be)))
        is_punctuation = text not in LEFT_OUT + "/" or (text == SIGN and mode in _TEXTS)
        is_parted |= char.space_before or not is_punctuation or chars[at - 1].text.isdigit()
        if is_skipping and not char.space_before:
            row.skipped[-1] = around([row.skipped[-1], char.bounds])
        elif not is_punctuation:
            row.skipped.append(char.bounds)
            is_skipping = True
    for place, chance in doubts:
        row.doubt(place, chance)
    return row


def _unpaired_brackets(written: str) -> list[int]:
    """Their partners were probably missed, or read as a 1. The bracket of a question's number, as in 3), has none."""
    opened, unopened = [], []
    for found in re.finditer("[()]", written):
        if found[0] == "(":
            opened.append(found.start())
        elif opened:
            opened.pop()
        elif not re.search(r"^\w+$" if found.end() == len(written) else r"(^|[ =])\w+$", written[: found.start()]):
            unopened.append(found.start())
    return opened + unopened
