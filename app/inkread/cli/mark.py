"""inkread mark"""

import io
import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

import click

from inkread.cli._options import data_dir_option, writing_to
from inkread.cli._paths import count_files
from inkread.cli._progress import progress_bar
from inkread.jobs.marking.grading.key import Key, KeyAsRead, understand_key
from inkread.jobs.marking.grading.verdicts import Answer
from inkread.jobs.marking.pile import Failure, FilePage, FileResult, mark_paths
from inkread.jobs.marking.results import Result, marks_csv, marks_xlsx, missing_students, most_missed, unmatched
from inkread.jobs.marking.several_pages import MAX_PAGES
from inkread.jobs.marking.students.roster import Roster, Student, read_roster
from inkread.jobs.marking.text_files import clean
from inkread.pictures.decode import read_file
from inkread.reader import Reader

FILE = click.Path(dir_okay=False, path_type=Path)
FORMATS = ("text", "jsonl", "csv", "xlsx", "pdf")


@click.command("mark")
@click.argument("sheets", nargs=-1, required=True)
@click.option("--key", "key_file", type=FILE, help="One answer or one sum a line. Whole sums need no key.")
@click.option("--expect", metavar="NUMBER", help="Instead of a key: the one answer that each picture should show.")
@click.option("--roster", "roster_file", type=FILE, help="The students' names, and IDs if any: text, CSV or xlsx.")
@click.option(
    "--pages",
    type=click.IntRange(1, MAX_PAGES),
    help="How many pages each student hands in. Blank ones are passed over.",
)
@click.option("--encoding", help="The roster's code page, such as cp1250, if names come out wrong.")
@click.option("--format", "format_", type=click.Choice(FORMATS), help="Default: the output's extension, else text.")
@click.option("--output", type=FILE, help="Write here instead of to standard output.")
@click.option("--title", default="", help="For pdf, the sheets to hand back: printed under each name.")
@click.option("--paper", type=click.Choice(["a4", "letter"]), default="a4", show_default=True, help="For pdf.")
@data_dir_option
def command(
    sheets: tuple[str, ...],
    key_file: Path | None,
    expect: str | None,
    roster_file: Path | None,
    pages: int | None,
    encoding: str | None,
    format_: str | None,
    output: Path | None,
    title: str,
    paper: str,
    data_dir: Path | None,
) -> None:
    """Mark arithmetic sheets: photos, scanned PDFs or TIFFs, or folders of them."""
    extension = output.suffix[1:].lower() if output else ""
    format_ = format_ or (extension if extension in FORMATS else "text")
    if key_file and expect is not None:
        raise click.UsageError("Give --key or --expect, not both.")
    if format_ in ("xlsx", "pdf") and not output:
        raise click.UsageError(f"--format {format_} needs --output.")
    inputs = [path for path in (key_file, roster_file, *map(Path, sheets)) if path]
    if output and output.resolve() in {path.resolve() for path in inputs}:
        raise click.UsageError(f"--output would overwrite {output}, which is being read.")
    key_source = read_file(key_file) if key_file else expect
    as_read = KeyAsRead() if key_source is None else understand_key(key_source)
    key = as_read.questions
    roster = read_roster(read_file(roster_file), encoding) if roster_file else Roster()
    for note in (*as_read.notes, *roster.notes):
        click.echo(note, err=True)
    count_files(sheets, (key_file, roster_file, output))

    pictures = Path(click.get_current_context().with_resource(TemporaryDirectory())) if format_ == "pdf" else None
    with writing_to(Path(gettempdir())), progress_bar("Marking", None) as advance:
        marked = mark_paths(Reader(data_dir), sheets, key, roster.students, advance, pictures, pages)
    pile = marked.found
    results = [found for found in pile if isinstance(found, FileResult)]
    if marked.blank:
        click.echo(f"Passed over as blank: {'; '.join(map(_source, marked.blank))}", err=True)
    for result in results:
        if result.gap in ("missing_page", "fewer_sums"):
            whose = f" ({result.match.student})" if result.match.student else ""
            click.echo(f"{_source(result)}{whose}: {result.warning}", err=True)
    failures = [found for found in pile if isinstance(found, Failure)]
    if output or format_ == "csv":
        for failure in failures:
            click.echo(_failure_line(failure), err=True)
    if format_ == "pdf":
        report = _hand_back(results, roster.students, clean(title), paper)
    else:
        report = _report(format_, pile, results, roster.students, key)
    with writing_to(output or Path("standard output")):
        (output.write_bytes if output else sys.stdout.buffer.write)(report)
    if format_ in ("jsonl", "pdf") and (missing := missing_students(results, roster.students)):
        click.echo(_missing_line(missing, results), err=True)
    sys.exit(1 if failures else 0)


def _hand_back(results: Sequence[FileResult], students: Sequence[Student], title: str, paper: str) -> bytes:
    from inkread.jobs.marking.printing.marked_pdf import write_marked_sheets

    def pictures_of(result: FileResult) -> Iterator[bytes]:
        return (part.picture.read_bytes() for part in result.parts if part.picture)

    pdf = io.BytesIO()
    with writing_to(Path(gettempdir())):
        write_marked_sheets(pdf, results, students, pictures_of, title, paper)
    return pdf.getvalue()


def _report(
    format_: str, pile: Sequence[FileResult | Failure], results: Sequence[Result], students: Sequence[Student], key: Key
) -> bytes:
    if format_ == "csv":
        return marks_csv(results, students)
    if format_ == "xlsx":
        return marks_xlsx(results, students, key)
    lines = map(json.dumps, map(_record, pile)) if format_ == "jsonl" else _text(pile, results, students, key)
    return "".join(f"{line}\n" for line in lines).encode()


def _record(found: FileResult | Failure) -> dict[str, Any]:
    if isinstance(found, Failure):
        return _place(found) | found.error.to_dict()
    student = found.match.student
    review = [found.match.reason, *(answer.reason for answer in found.answers if answer.verdict == "check")]
    review += ["stray" if found.stray and len(found.answers) > 1 else None, found.gap]
    return _place(found) | {
        "student": asdict(student) if student else None,
        "answers": [_answer_record(answer, found) for answer in found.answers],
        "score": found.score,
        "review": list(dict.fromkeys(filter(None, review))),
        **({"out_of": found.out_of} if found.out_of != len(found.answers) else {}),
        **({"pages": list(map(_place, found.parts))} if len(found.parts) > 1 else {}),
    }


def _answer_record(answer: Answer, work: FileResult) -> dict[str, Any]:
    part = work.parts[answer.page]
    box = answer.box and part.in_file(answer.box)
    record = {"text": answer.text, "expected": answer.expected, "verdict": answer.verdict, "box": box}
    return record | (_place(part) if len(work.parts) > 1 else {})


def _place(found: FileResult | FilePage | Failure) -> dict[str, Any]:
    return {"file": found.file, **({"page": found.page} if found.page else {})}


def _source(found: FileResult | Failure) -> str:
    return clean(f"{found.file}, page {found.page}" if found.page else found.file)


def _text(
    pile: Sequence[FileResult | Failure], results: Sequence[Result], students: Sequence[Student], key: Key
) -> Iterator[str]:
    for found in pile:
        if isinstance(found, Failure):
            yield _failure_line(found)
            continue
        student = found.match.student
        who = str(student) if student else f"no student ({str(found.match.reason).replace('_', ' ')})"
        quick = len(key) == 1 and not students and not student
        if found.stray and len(found.answers) > 1:
            yield f"{clean(found.source)}: a stray page? No answer could be marked."
            continue
        outcome = found.answers[0].verdict if quick else f"{who}, {found.score}/{found.out_of}"
        yield f"{clean(found.source)}: {outcome}"
        for number, answer in enumerate(found.answers, 1):
            if answer.verdict != "right":
                expected = f", expected {answer.expected}" if answer.expected else ""
                reason = f" ({answer.reason.replace('_', ' ')})" if answer.reason else ""
                yield f"  {number:>2}. {answer.verdict}: {answer.text or 'nothing'}{expected}{reason}"
    if missing := missing_students(results, students):
        yield _missing_line(missing, results)
    if len(results) > 1 and (missed := most_missed(results, key)):
        yield "Most missed: " + "; ".join(f"{m.question} ({m.wrong} of {m.answered})" for m in missed[:3])


def _failure_line(failure: Failure) -> str:
    return clean(f"{_source(failure)}: {failure.error}")


def _missing_line(missing: Sequence[Student], results: Sequence[Result]) -> str:
    heading = "No sheet matched yet" if unmatched(results) else "Nothing handed in"
    return f"{heading}: {', '.join(map(str, missing))}"
