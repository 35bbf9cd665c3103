"""A batch's results as xlsx: a sheet for each table, and one that lists every page."""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from inkread.errors import Conflict
from inkread.jobs.batch.output import ADVICE, Batch, ResultsFile
from inkread.jobs.batch.results import COLUMNS
from inkread.jobs.batch.run import Result
from inkread.spreadsheet import Written, table_of, xlsx_file
from inkread.store.files import write_whole

# The archive's comment marks a workbook as ours and unedited: a spreadsheet program drops it when it saves.
_UNEDITED = b"inkread read, version 1"
# Leaves room for a page's number within the 31 characters of a sheet's title.
_STEM_CHARS = 22


def write_workbook(output: Path, batch: Batch) -> None:
    """A workbook cannot grow, so the results wait in a hidden file, from which a stopped run goes on."""
    _refuse_edited(output)
    waiting = output.with_name(f".{output.name}.jsonl")
    results = ResultsFile(waiting, "jsonl", batch)
    try:
        results.update()
    except Conflict:  # What a different job left unfinished.
        results.discard()
        results.update()
    with waiting.open("rb") as lines:
        content = io.BytesIO(xlsx_file(_sheets(map(json.loads, lines))))
    with zipfile.ZipFile(content, "a") as archive:
        archive.comment = _UNEDITED
    _refuse_edited(output)  # It may have been saved while we read.
    write_whole(output, content.getvalue())
    results.discard()


def _refuse_edited(output: Path) -> None:
    if not output.exists() or not output.stat().st_size:
        return
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(output) as archive:
        if archive.comment == _UNEDITED:
            return
    raise Conflict(f"{output} was edited, or holds something other than this job's results. {ADVICE}")


def _sheets(results: Iterable[Result]) -> Iterator[tuple[str, Sequence[Sequence[object]]]]:
    listed: list[Sequence[object]] = [COLUMNS]
    for result in results:
        name, page = result["file"], result.get("page")
        if "error" in result:
            listed.append([name, None, None, None, result["error"]["message"], page])
            continue
        text = Written(result["text"], result["certain"])
        listed.append([name, text, result["confidence"], result["certain"], None, page])
        if result.get("cells"):
            yield f"{Path(name).stem[:_STEM_CHARS]} page {page}" if page else Path(name).stem, table_of(result)
    yield "Results", listed
