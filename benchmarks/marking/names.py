"""python -m benchmarks.marking.names: how often a name in block letters finds its student on a roster of names."""

from collections import Counter, defaultdict
from pathlib import Path
from string import ascii_uppercase

import click
import numpy as np

from inkread import Reader
from inkread.jobs.marking.sheets.marker import mark_page
from inkread.jobs.marking.students.matching import match
from inkread.jobs.marking.students.roster import Student
from inkread.paths import sets_folder
from inkread.pictures.pages import read_page

from .camera import photograph, ruled_paper
from .compose import _label
from .hands import Hand, Hands, Pool, _glyphs

# Pairs that differ in a letter or two are the hardest to tell apart.
NAMES = (
    "Anna", "Anne", "Daniel", "Daniela", "Mia", "Maya", "Leo", "Lea", "Omar", "Oscar", "Sofia", "Sophie", "Jack",
    "Jake", "Ella", "Emma", "Noah", "Nora", "Ali", "Eli", "Ben", "Bea", "Hugo", "Ivy", "Priya", "Yusuf", "Zoe",
    "Charlotte",
)  # fmt: skip
STRANGERS = ["Anya", "Jade", "Lena", "Max"]
PAGE_PX = (700, 1240)


@click.command()
@click.option("--data", type=click.Path(exists=True, path_type=Path), default=sets_folder(), show_default=True)
@click.option("--rounds", default=3, show_default=True, help="Each has a sheet for every student and stranger.")
@click.option("--split", type=click.Choice(["test", "validation"]), default="test", help="Tune on validation only.")
def main(data: Path, rounds: int, split: str) -> None:
    rng, hands, reader = np.random.default_rng(int(split != "test")), Hands(data, split), Reader()
    letters: Pool = defaultdict(list)
    for label, _, glyph in _glyphs(data / "unipen", split, ascii_uppercase):
        letters[label].append(glyph)
    students, counts = [Student(name, name) for name in NAMES], Counter()
    for name in [*NAMES, *STRANGERS] * rounds:
        hand, ink = hands.pick(rng, rng.uniform(38, 56)), np.zeros(PAGE_PX, np.float32)
        start = _label(ink, "Name:", 90, 130, hand) if rng.random() < 0.5 else 90
        Hand(letters, hand.height, rng).write(ink, name.upper(), start, 130)
        for row, text in enumerate(("12+7=19", "25-8=17", "30+6=36"), 1):
            hand.write(ink, text, 90, 130 + 120 * row)
        photo = photograph(ruled_paper(PAGE_PX, 120, 130 + 0.6 * hand.height, rng), ink, 4, rng)
        found = match(mark_page(reader, read_page(photo)).written_id, students).student
        outcome = "to review" if found is None else "matched" if found.name == name else "wrong student"
        counts[f"{'students' if name in NAMES else 'strangers'}, {outcome}"] += 1
    for outcome, count in sorted(counts.items()):
        click.echo(f"{outcome}: {count}")


main()
