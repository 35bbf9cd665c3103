"""python -m benchmarks.marking.real_names: names as people wrote them on forms, against classes of those names."""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from pathlib import Path

import click
import numpy as np

from inkread import EmptyImage, Reader
from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.students.matching import match
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.students.written_id import WrittenId
from inkread.jobs.scoring import load_labelled
from inkread.paths import sets_folder
from inkread_training.real_lines import load_lines

_SETS, _CLASS_SIZE = ("names", "more-names"), 28


@click.command()
@click.option("--data", type=click.Path(exists=True, path_type=Path), default=sets_folder(), show_default=True)
@click.option("--split", type=click.Choice(["test", "validation"]), default="test", help="Tune on validation only.")
@click.option("--misses", is_flag=True, help="List each name that was not matched, or was given to another.")
def main(data: Path, split: str, misses: bool) -> None:
    """Each name is matched once in a class that has it, and once as a stranger in a class that does not."""
    reader, rng, counts = Reader(), np.random.default_rng(0), Counter()
    written = [(name.upper(), head(reader, picture)) for name, picture in pictures(data, split)]
    names = sorted({name for name, _ in written})
    for name, line in written:
        others = [other for other in rng.permutation(names).tolist() if other != name][: _CLASS_SIZE - 1]
        for who, roster in (("students", [name, *others]), ("strangers", others)):
            found = match(line, [Student(each, each) for each in roster]).student
            outcome = "to review" if found is None else "matched" if found.name == name else "wrong student"
            counts[f"{who}, {outcome}"] += 1
            if misses and outcome != ("matched" if who == "students" else "to review"):
                read = "".join(max(place, key=place.__getitem__) for place in line.places)
                click.echo(f"{who}: {name}, read {read}, {found.name if found else outcome}")
    for outcome, count in sorted(counts.items()):
        click.echo(f"{outcome}: {count}")


def pictures(data: Path, split: str) -> Iterator[tuple[str, np.ndarray | bytes | Path]]:
    for name in _SETS:
        if split == "test":
            yield from ((each.text, each.source) for each in load_labelled(data / name, split))
        else:
            yield from ((line.text, line.grey) for line in load_lines(data / name) if line.held_out)


def head(reader: Reader, picture: np.ndarray | bytes | Path) -> WrittenId:
    try:
        lines = [line for line in reader.read(picture, "text").lines if line.chars]
    except EmptyImage:
        lines = []
    return reduce(WrittenId.followed_by, (WrittenId.of(Entry.of(line)) for line in lines), WrittenId())


if __name__ == "__main__":
    main()
