"""python -m benchmarks.marking: composes classes, runs `inkread mark` on each, and counts what it gets wrong."""

import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np

from inkread.paths import sets_folder

from .compose import KINDS, SHEETS_PER_CLASS, compose_class
from .hands import Hands


@click.command()
@click.option("--data", type=click.Path(exists=True, path_type=Path), default=sets_folder(), show_default=True)
@click.option("--split", type=click.Choice(["test", "validation"]), default="test", help="Tune on validation only.")
@click.option("--classes", default=9, show_default=True, help=f"Of {SHEETS_PER_CLASS} sheets each.")
@click.option("--keep", type=click.Path(path_type=Path), help="Keep the sheets here, and use those already there.")
@click.option("--misses", is_flag=True, help="List each false verdict, check and unmatched sheet.")
def main(data: Path, split: str, classes: int, keep: Path | None, misses: bool) -> None:
    """Exits with 1 if a target is missed."""
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in KINDS}
    hands, seconds = None, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        for number in range(classes):
            kind = KINDS[number % len(KINDS)]
            folder = (keep or Path(scratch)) / f"{split}-{number:02}-{kind}"
            if not (folder / "truth.json").exists():
                hands = hands or Hands(data, split)
                compose_class(folder, kind, hands, np.random.default_rng([number, split == "test"]))
            started = time.perf_counter()
            sheets = _mark(folder)
            seconds += time.perf_counter() - started
            for event, detail in _compare(sheets, json.loads((folder / "truth.json").read_text())):
                counts[kind][event] += 1
                if misses and detail:
                    click.echo(f"{event}: {detail}")
    total = sum(counts.values(), Counter())
    click.echo("| Kind | Sheets | Answers | Truly wrong | False | Check | Wrong student | Matched unaided |")
    click.echo("|---" * 8 + "|")
    for kind, count in {**counts, "all": total}.items():
        shares = [
            f"{count[name] / max(1, count['answer']):.2%} ({count[name]})" for name in ("wrong", "false", "check")
        ]
        matched = f"{count['matched'] / max(1, count['enrolled']):.1%}"
        click.echo(
            f"| {' | '.join(map(str, [kind, count['sheet'], count['answer'], *shares, count['misgiven'], matched]))} |"
        )
    click.echo(f"{seconds / total['sheet']:.2f} s a sheet, start-up included")
    verdicts_hold = total["false"] <= 0.003 * total["answer"] and total["check"] <= 0.1 * total["answer"]
    sys.exit(not (verdicts_hold and not total["misgiven"] and total["matched"] >= 0.95 * total["enrolled"]))


def _mark(folder: Path) -> list[dict]:
    key = ["--key", folder / "key.txt"] if (folder / "key.txt").exists() else []
    command = [sys.executable, "-m", "inkread", "mark", folder, *key, "--roster", folder / "roster.csv"]
    done = subprocess.run([*command, "--format", "jsonl"], capture_output=True, text=True)
    sheets = [json.loads(line) for line in done.stdout.splitlines()]
    if len(sheets) != SHEETS_PER_CLASS:
        raise click.ClickException(f"inkread mark failed on {folder}: {done.stderr}")
    return sheets


def _compare(sheets: list[dict], truths: dict[str, dict]) -> Iterator[tuple[str, str]]:
    for sheet in sheets:
        file, truth = sheet["file"], truths[Path(sheet["file"]).name]
        yield "sheet", ""
        given = (sheet.get("student") or {}).get("id")
        if truth["student"]:
            yield "enrolled", ""
        if given:
            yield ("matched", "") if given == truth["student"] else ("misgiven", f"{file} {given}")
        elif truth["student"]:
            yield "unmatched", f"{file} {truth['student']} {sheet.get('review') or sheet.get('error')}"
        for answer, written in _paired(sheet, truth["answers"]):
            detail = f"{file} wrote {written['text']!r}, read {answer['text']!r} {sheet.get('review')}"
            yield "answer", ""
            if not written["right"]:
                yield "wrong", ""
            if answer["verdict"] == "check":
                yield "check", detail
            elif answer["verdict"] != ("right" if written["right"] else "wrong"):
                yield "false", detail


def _paired(sheet: dict, written: list[dict]) -> Iterator[tuple[dict, dict]]:
    """By position. A refused sheet is marked by hand, so all of it is `check`; a sum that vanished is false."""
    answers = sheet.get("answers", [])
    absent = {"text": "", "verdict": "check" if "error" in sheet else "lost"}
    for at in range(max(len(answers), len(written))):
        yield (
            (answers[at] if at < len(answers) else absent),
            (written[at] if at < len(written) else {"text": "", "right": False}),
        )


main()
