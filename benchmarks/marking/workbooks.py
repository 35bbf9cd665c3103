"""python -m benchmarks.marking.workbooks: how many sums on composed workbook pages are settled without a key."""

import json
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np
from rapidfuzz.distance import Levenshtein

from inkread import Reader
from inkread.jobs.marking.grading.verdicts import Answer
from inkread.jobs.marking.sheets.marker import mark_page
from inkread.jobs.marking.students.matching import match
from inkread.jobs.marking.students.roster import Student
from inkread.paths import sets_folder
from inkread.pictures.pages import read_page

from .hands import Hands
from .workbook_pages import LAYOUTS, Page

OUTCOMES = ("unaided", "check", "lost", "spare", "false", "wrong student")
# A reading that differs in more than this share of its characters is of another sum.
_FURTHEST = 0.45
# Nobody writes a name on these pages, so the number in a title must not find a student.
_CLASS = [Student(str(number), f"Student {number}") for number in range(1, 31)]


@click.command()
@click.option("--data", type=click.Path(exists=True, path_type=Path), default=sets_folder(), show_default=True)
@click.option("--split", type=click.Choice(["test", "validation"]), default="test", help="Tune on validation only.")
@click.option("--pages", default=6, show_default=True, help="Of each layout.")
@click.option("--keep", type=click.Path(path_type=Path), help="Keep the pages here, and use those already there.")
@click.option("--misses", is_flag=True, help="List each sum that was not settled unaided.")
def main(data: Path, split: str, pages: int, keep: Path | None, misses: bool) -> None:
    counts: dict[str, Counter[str]] = {layout.__name__: Counter() for layout in LAYOUTS}
    reader, hands, seconds = Reader(), None, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        (folder := keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        for number in range(pages * len(LAYOUTS)):
            layout = LAYOUTS[number % len(LAYOUTS)]
            photo = folder / f"{split}-{layout.__name__}-{number // len(LAYOUTS)}.jpg"
            if not photo.with_suffix(".json").exists():
                hands = hands or Hands(data, split)
                layout(page := Page(hands, np.random.default_rng([number, split == "test"])))
                photo.write_bytes(page.photo())
                photo.with_suffix(".json").write_text(json.dumps(page.sums))
            sums, started = json.loads(photo.with_suffix(".json").read_text()), time.process_time()
            sheet = mark_page(reader, read_page(photo.read_bytes()))
            seconds += time.process_time() - started
            count = counts[layout.__name__]
            count.update({"sums": len(sums), "wrong student": match(sheet.written_id, _CLASS).student is not None})
            for outcome, detail in outcomes(sums, sheet.answers):
                count[outcome] += 1
                if misses and outcome != "unaided":
                    click.echo(f"{photo.name} {outcome} {detail}")
    click.echo(f"| Layout | Sums | {' | '.join(map(str.capitalize, OUTCOMES))} |\n|---{'|---:' * 7}|")
    for name, count in {**counts, "all": sum(counts.values(), Counter())}.items():
        figures = [count["sums"], f"{count['unaided'] / count['sums']:.1%}", *(count[each] for each in OUTCOMES[1:])]
        click.echo(f"| {name.replace('_', ' ')} | {' | '.join(map(str, figures))} |")
    click.echo(f"{seconds / pages / len(LAYOUTS):.2f} s of processor time a page")


def outcomes(sums: Sequence[tuple[str, bool]], answers: Sequence[Answer]) -> Iterator[tuple[str, str]]:
    """Each sum is paired with the answer whose text is nearest. A verdict on what is no sum is false."""
    distances = [
        (Levenshtein.normalized_distance(text, answer.text), at, other)
        for at, (text, _) in enumerate(sums)
        for other, answer in enumerate(answers)
    ]
    paired: dict[int, int] = {}
    for distance, at, other in sorted(distances):
        if distance <= _FURTHEST and at not in paired and other not in paired.values():
            paired[at] = other
    for at, (text, is_right) in enumerate(sums):
        if at not in paired:
            yield "lost", text
            continue
        answer = answers[paired[at]]
        outcome = "unaided" if answer.verdict != "check" and answer.text.replace(" ", "") == text else "check"
        is_false = answer.verdict == ("wrong" if is_right else "right")
        yield "false" if is_false else outcome, f"{text} read {answer.text} {answer.confidence:.2f} {answer.verdict}"
    for answer in (answer for other, answer in enumerate(answers) if other not in paired.values()):
        yield "spare" if answer.verdict == "check" else "false", f"read {answer.text} {answer.verdict}"


if __name__ == "__main__":
    main()
