"""A pile as a batch: what a worker does with each page, and the files that `inkread form --output` writes."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inkread.errors import Conflict
from inkread.jobs.batch.inputs import Task
from inkread.jobs.batch.output import ADVICE, Batch, ResultsFile
from inkread.jobs.batch.results import Record
from inkread.jobs.batch.run import Job, Read, Result
from inkread.jobs.forms.copies import SecondCopy, Seen
from inkread.jobs.forms.form import form_reader
from inkread.jobs.forms.rules import apply_rules
from inkread.jobs.forms.template import PICTURE_SIDE_PX, Template
from inkread.pictures.decode import ImageSource, decode
from inkread.reader import Reader
from inkread.store.files import write_whole


@dataclass(frozen=True, kw_only=True)
class FormJob(Job):
    template: Template

    def read(self, page: ImageSource, reader: Reader) -> Result:
        threshold = self.options.threshold
        form = form_reader(self.template).read(decode(page, PICTURE_SIDE_PX), reader, threshold)
        values, broken = apply_rules(self.template.rules, form.values, threshold)
        fields = {name: value.to_dict() for name, value in values.items()}
        return {"fields": fields, "broken_rules": broken, "fingerprint": str(form.fingerprint)}

    def settings(self) -> dict[str, Any]:
        checksum = hashlib.sha256(json.dumps(self.template.to_dict()).encode() + self.template.picture).hexdigest()
        return {"threshold": self.options.threshold, "template": checksum}


class Copies:
    """Sets aside a page that was read before, in this run or in the one that it resumes."""

    def __init__(self, read: Read) -> None:
        self._read, self._seen = read, Seen[str]()

    def read(self, tasks: Iterable[Task]) -> Iterator[Result]:
        for result in self._read(tasks):
            if "fingerprint" in result and (first := self._seen.first_of(result["fingerprint"])):
                result = {key: result[key] for key in ("file", "page") if key in result} | SecondCopy(first).to_dict()
            yield result

    def note(self, record: Record) -> None:
        """Takes each `jsonl` record, before the next page is asked for."""
        if fingerprint := json.loads(record.data).get("fingerprint"):
            self._seen.add(fingerprint, f"{record.name}, page {record.page}" if record.page else record.name)


def write_table(output: Path, batch: Batch, render: Callable[[Iterator[Result]], bytes]) -> None:
    """The results stay in a hidden file beside it, so the same command reads only what is new or has changed."""
    kept, written = (output.with_name(f".{output.name}.{ending}") for ending in ("jsonl", "written"))
    _refuse_edited(output, written)
    results = ResultsFile(kept, "jsonl", batch)
    try:
        results.update()
    except Conflict:
        if output.exists() and output.stat().st_size:
            raise Conflict(f"{output} holds the results of other files or another template. {ADVICE}") from None
        results.discard()
        results.update()
    with kept.open("rb") as lines:
        content = render(map(json.loads, lines))
    before = _refuse_edited(output, written)  # It may have been saved while we read.
    # Both checksums, so that a kill between these two writes leaves a file that is still known as ours.
    write_whole(written, f"{before} {hashlib.sha256(content).hexdigest()}".encode())
    write_whole(output, content)


def _refuse_edited(output: Path, written: Path) -> str:
    content = output.read_bytes() if output.exists() else b""
    checksum = hashlib.sha256(content).hexdigest()
    if content and not (written.exists() and checksum in written.read_text()):
        raise Conflict(f"{output} was edited, or holds something other than this job's results. {ADVICE}")
    return checksum
