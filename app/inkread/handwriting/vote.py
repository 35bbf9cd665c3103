"""Reads a doubtful row at three ink thresholds, and lets the readings vote."""

from dataclasses import replace

from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.line_reader import LineReader

# Beside the ink as it is: bolder, which mends broken strokes, and finer, which parts touching ones and opens loops.
_OTHER_THRESHOLDS = ((0.0, 0.6), (0.28, 1.0))


def reread_doubtful(guess: PageGuess, line_reader: LineReader, threshold: float) -> PageGuess:
    rows = [_vote(row, guess, line_reader) if row.read and row.confidence < threshold else row for row in guess.rows]
    return replace(guess, rows=rows)


def _vote(row: RowGuess, guess: PageGuess, line_reader: LineReader) -> RowGuess:
    """The text with the most confidence behind it wins.

    Its confidence is the mean of what each reading gives it, or the highest where all three agree.
    """
    readings = [row]
    for paper, ink in _OTHER_THRESHOLDS:
        page, x, y = guess.page.inked(row.blobs, paper, ink)
        rows = line_reader.read(page, guess.slope).rows if page.blobs else []
        if len(rows) == 1 and rows[0].read:
            for char in rows[0].chars:
                left, top, right, bottom = char.bounds
                char.bounds = left + x, top + y, right + x, bottom + y
            readings.append(rows[0])
    support = {reading.text: 0.0 for reading in readings}
    for reading, weight in zip(readings, (2, 1, 1), strict=False):
        for text in support:
            # Of what a reading leaves to other texts, about half goes to its runner-up.
            chance = reading.confidence if text == reading.text else min(reading.confidence, 1 - reading.confidence) / 2
            support[text] += weight * chance / (len(readings) + 1)
    text = max(support, key=support.__getitem__)
    winner = max((reading for reading in readings if reading.text == text), key=lambda reading: reading.confidence)
    is_unanimous = len(support) == 1 and len(readings) > len(_OTHER_THRESHOLDS)
    kept = 1 if is_unanimous else support[text] / max(winner.confidence, 1e-300)
    return replace(winner, complete=winner.complete * kept, blobs=row.blobs)
