"""A class list, typed, pasted, or a CSV or xlsx file as teachers save it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from inkread.errors import InvalidRequest, TooLarge
from inkread.jobs.marking.spreadsheet_rows import Rows, Unreadable, csv_rows, is_workbook, workbook_tabs
from inkread.jobs.marking.students.typed_roster import Listed, names_in_a_run, with_ids
from inkread.jobs.marking.text_files import decode_text

MAX_STUDENTS = 2_000
MAX_ID_LENGTH = 32
MAX_NAME_LENGTH = 200
_HEADER_WITHIN_ROWS = 30
# Enough to tell what a column holds.
_SAMPLE_ROWS = 100
_MOST_LISTED = 20
# A title or a footer, such as "Year 3", "Teacher: Ms Li", "Total" or "28 pupils".
_REMARK = re.compile(
    r"^(?:year|class|grade|group|room|form|period|klasse|classe|total|roster|register|sep=.)(?:\b|$)"
    r"|^[^\d:]+:|\b(?:class|students|pupils|children)$",
    re.I,
)
_DATE_OR_NAME = r"\d+[-./]\d+[-./]\d+( [\d:]+)?|[A-Z][a-z]+ \d|\d+[.)]? [^\W\d]{2}.*"

# Headers are compared in lower case, without accents, spaces or punctuation.
_WHO = "(?:students?|pupils?|learners?|child|childs|candidate|schuler|eleve|alumno|estudiante|aluno|leerling|ucznia)"
_NUMBER = "(?:number|num|no|nr|n|nummer|numero|numer|code|codigo|ref|#)"
# Best first: beside "Student ID", a column called "No." only counts the rows.
_ID_HEADERS = (
    f"{_WHO}s?(?:id{_NUMBER}?|{_NUMBER})|(?:id|{_NUMBER})(?:de|del|d|do)?{_WHO}",
    f"id{_NUMBER}?|sid|identifier|identifiant|kennung|matricul[ae]|matricola|学号|学籍番号|학번",
    f"(?:roll|admission|adm|reg|registration|index|matrikel|school|sis|sisuser|user|local|exam)(?:id|{_NUMBER})|roll",
    f"{_NUMBER}|номер|код|番号",
)
_NAME_HEADERS = {
    "first": f"{_WHO}?(?:legal)?(?:first(?:names?)?|givennames?|forenames?|fname)|vorname|prenoms?|voornaam|imie"
    "|fornamn|fornavn|jmeno|имя|ad|adi",
    "last": f"{_WHO}?(?:legal)?(?:last(?:name)?|surname|familyname|lname)|nachname|familienname|nomdefamille"
    "|apellidos?|achternaam|cognome|sobrenome|apelido|nazwisko|efternamn|etternavn|prijmeni|фамилия|soyad|soyadi",
    "whole": f"{_WHO}?s?(?:full)?names?|nameof(?:the)?{_WHO}|{_WHO}|nom|nomcomplet|nomprenom|nomb?re(?:completo)?|nome"
    "|naam|namn|navn|imieinazwisko|adsoyad|фио|姓名|氏名|이름",
}


@dataclass(frozen=True)
class Student:
    id: str
    """On a roster of names alone, the name."""
    name: str | None
    """None where there is no roster to take it from."""

    @property
    def given_id(self) -> str | None:
        return None if self.id == self.name else self.id

    def __str__(self) -> str:
        return " ".join(filter(None, (self.given_id, self.name)))


@dataclass(frozen=True)
class Roster:
    students: tuple[Student, ...] = ()
    notes: tuple[str, ...] = ()
    """What was guessed or left out, for the teacher to see."""


@dataclass(frozen=True)
class _Columns:
    first_row: int
    id: int | None
    names: tuple[int, ...]
    evidence: int
    """How many of the columns a header names."""


def read_roster(data: bytes, encoding: str | None = None) -> Roster:
    """Every row becomes a student or is listed in the notes, but for the header."""
    notes = []
    if is_workbook(data, "roster"):
        tables = workbook_tabs(data, "roster")
    else:
        text, guessed = decode_text(data, "roster", encoding)
        text = re.sub("[，、]", ",", text)
        tables = [csv_rows(text, separator, "roster") for separator in "\t;,|"]
        tables = [max(tables, key=lambda rows: (bool(_by_header(rows)), sum(len(row) > 1 for row in rows)))]
        if guessed:
            notes.append(f"The roster was read as {guessed}. If names look wrong, save it as CSV UTF-8 or xlsx.")
    _, rows, listed = max(map(_listed, tables), key=lambda found: found[0], default=(0, [], []))
    for number, row in enumerate(rows, 1):
        formula = next((cell for cell in row if isinstance(cell, Unreadable) and re.match(r"=.*[\d(]", cell)), None)
        if formula and not any(each[0] == number and formula not in each[2] for each in listed):
            raise InvalidRequest(f"Row {number} of the roster {formula.reason}")
    ids_alone = sum(_is_code("".join(row)) for row in rows if sum(map(bool, row)) == 1)
    students = _students(listed) if len(listed) >= ids_alone else ()
    if not students:
        raise InvalidRequest('The roster lists no names. Give one a line, or columns headed "ID" and "Name".')
    if len(students) > MAX_STUDENTS:
        raise TooLarge(f"The roster is too long: the limit is {MAX_STUDENTS:,} students.")
    used = {number for number, _, _ in listed}
    unused = [(number, row) for number, row in enumerate(rows, 1) if number not in used and any(row)]
    if left_out := [f"row {number} ({_shown(row)})" for number, row in unused if not _is_header(row)]:
        notes.append(f"Left out as no name: {_some(left_out)}.")
    if 0 < len(without := [student.id for student in students if not student.given_id]) < len(students):
        notes.append(f"Kept without an ID, and so matched by name alone: {_some(without)}.")
    return Roster(students, tuple(notes))


def roster_text(students: Sequence[Student]) -> str:
    """What read_roster reads back to the same students: one a line, or columns if that would be misread."""
    plain = "\n".join(map(str, students))
    with suppress(InvalidRequest):
        if not students or read_roster(plain.encode()).students == tuple(students):
            return plain
    names = [(student.name or "").replace('"', '""') for student in students]
    return "ID; Name\n" + "".join(f'{s.given_id or ""}; "{name}"\n' for s, name in zip(students, names, strict=True))


def _listed(rows: Rows) -> tuple[tuple[bool, int], Rows, list[Listed]]:
    """A table's students, after a rank that tells the class list from a workbook's other tabs."""
    columns = _by_header(rows) or _by_content(rows) or _names_by_header(rows)
    if columns and columns.evidence == 0 and 2 * sum(sum(map(bool, row)) > 1 for row in rows) < sum(map(any, rows)):
        columns = None  # Only a title such as "Year 3, Owls" has columns.
    listed = _in_columns(rows, columns) if columns else _typed(rows)
    evidence = (columns.evidence + (columns.id is not None)) if columns else 0
    return (bool(listed), evidence), rows, listed


def _in_columns(rows: Rows, columns: _Columns) -> list[Listed]:
    listed = []
    for number, row in enumerate(rows[columns.first_row :], columns.first_row + 1):
        cells = [_cell(row, at) for at in (columns.id, *columns.names)]
        student_id, name = _student_id(cells[0], number), " ".join(filter(None, cells[1:]))
        if _is_header(row) or (columns.evidence and row == rows[columns.first_row - 1]):
            continue
        if _is_id(student_id) and (name or _is_code(student_id)) and not _is_remark(student_id):
            listed.append((number, student_id, name))
        elif sum(map(bool, row)) == 1 and not name:
            # A line that was typed under a table has no columns.
            listed += [each for each in with_ids([(number, "".join(row))]) if _is_typed_name(each[2], False)]
        elif any(map(str.isalpha, name)) and "@" not in name[1:] and not _is_remark(name):
            listed.append((number, "", name))
    return listed if any(name for _, _, name in listed) else []


def _typed(rows: Rows) -> list[Listed]:
    lines = names_in_a_run(rows) or [
        (number, " ".join([cell for cell in row if cell and "@" not in cell[1:]][:2]))
        for number, row in enumerate(rows, 1)
        if any(row)
    ]
    headers = [number for number, _ in lines if _is_header(rows[number - 1])]
    # What stands above a header is a title, unless that is the greater part.
    top = headers[0] if headers and 2 * sum(number < headers[0] for number, _ in lines) < len(lines) else 0
    lines = [
        (number, text) for number, text in lines if number > top and number not in headers and not _is_remark(text)
    ]
    listed = with_ids(lines)
    # A first line with a number, such as "Owls 3b", is a title unless another line has that name too.
    first_words = Counter(name.split(" ")[0] for _, _, name in listed)
    return [
        (number, student_id, name)
        for at, (number, student_id, name) in enumerate(listed)
        if _is_typed_name(name, at == 0 and not student_id and first_words[name.split(" ")[0]] == 1)
    ]


def _is_typed_name(text: str, may_be_a_title: bool) -> bool:
    is_worded = any(map(str.isalpha, text)) and not re.fullmatch(r"\S*\d\S*", text)
    return is_worded and not _is_remark(text) and not (may_be_a_title and re.search(r"\d", text))


def _is_remark(text: str) -> bool:
    return bool(_REMARK.search(text))


def _is_header(row: list[str]) -> bool:
    """Adi is a header in Turkish, and a name elsewhere; Sid likewise."""
    folded = [_folded(cell) for cell in row if cell]
    names = [f"(?:id)?(?:{one})" for one in _NAME_HEADERS.values()]
    return any(
        re.fullmatch(pattern, cell) and (len(cell) > 3 or cell in ("id", "no", "nr", "nom"))
        for cell in folded
        for pattern in (*names, *_ID_HEADERS)
    ) and not any(map(_is_code, row))


def _students(listed: Sequence[Listed]) -> tuple[Student, ...]:
    students: dict[str, tuple[int, Student]] = {}
    for number, student_id, whole_name in listed:
        name = whole_name[:MAX_NAME_LENGTH]
        student = Student(student_id[:MAX_ID_LENGTH] or name, name)
        if student.id.upper() in students:
            row, earlier = students[student.id.upper()]
            if not student_id:
                raise InvalidRequest(f"Rows {row} and {number} of the roster both say {name}. Add a surname or an ID.")
            if earlier != student:
                raise InvalidRequest(
                    f"Row {number} of the roster gives {name} the ID {student_id}, as {earlier.name} has."
                )
        students.setdefault(student.id.upper(), (number, student))
    return tuple(student for _, student in students.values())


def _shown(row: list[str]) -> str:
    return ", ".join(filter(None, row))[:40]


def _some(items: Sequence[str]) -> str:
    more = f", and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more


def _names_by_header(rows: Rows) -> _Columns | None:
    """Of a table without IDs. A single column is left to be read as if it were typed."""
    for at, row in reversed(list(enumerate(rows[:_HEADER_WITHIN_ROWS]))):
        names = _name_columns([_folded(cell) for cell in row], rows[at + 1 : at + _SAMPLE_ROWS])
        if names and _is_header(row) and len(row) > 1 and sum(map(bool, row)) > 1:
            return _Columns(at + 1, None, names, 1)
    return None


def _student_id(cell: str, row: int) -> str:
    """Undo what a spreadsheet does to an ID: 417.0, 1,417, 4.17E+02, and the guards '0417 and ="0417"."""
    cell = re.sub(r"""^'|^="(.*)"$|^#""", r"\1", cell)
    if re.fullmatch(r"\d([.,]\d{1,20})?[eE]\+?\d{1,2}", cell) and re.search("[.,+]", cell):
        number = Decimal(cell.replace(",", "."))
        if int(number.as_tuple().exponent) > 0:
            raise InvalidRequest(
                f"Row {row} of the roster has the ID {cell}: a spreadsheet has rounded it. "
                "Format the column as text, or save the roster as xlsx."
            )
        cell = format(number, "f")
    cell = re.sub(r"^(\d+)[.,]0{4,}$|^([\d.,' ]+)[.,]00?$", r"\1\2", cell)
    return re.sub(r"\D", "", cell) if re.fullmatch(r"[1-9]\d{0,2}([.,'’ ]\d{3})+", cell) else cell


def _is_id(text: str) -> bool:
    return len(text) <= MAX_ID_LENGTH and bool(re.fullmatch(r"(?=.*\d)(?![^\W\d]{4,} )\w[\w ./-]*", text))


def _by_header(rows: Rows) -> _Columns | None:
    """The row that names the most columns: a title such as "Name:" may stand above the real header."""
    found = []
    for index, row in enumerate(rows[:_HEADER_WITHIN_ROWS]):
        headers = [_folded(cell) for cell in row]
        ids = [at for pattern in _ID_HEADERS for at, header in enumerate(headers) if re.fullmatch(pattern, header)]
        body = rows[index + 1 : index + _SAMPLE_ROWS]
        ids = [at for at in ids if any(_cell(below, at) for below in body)]
        names = _name_columns(headers, body)
        evidence = bool(ids) + bool(names)
        guess = _by_content(body, ids[0] if ids else None) if evidence == 1 else None
        if evidence == 2:
            found.append(_Columns(index + 1, ids[0], names, evidence))
        elif guess and sum(map(bool, row)) > 1 and not _is_id(_cell(row, guess.id)):
            found.append(_Columns(index + 1, guess.id, names or guess.names, evidence))
    return max(found, key=lambda columns: columns.evidence, default=None)


def _name_columns(headers: list[str], body: Rows) -> tuple[int, ...]:
    worded = [at for at, header in enumerate(headers) if header and any(_is_name(_cell(row, at)) for row in body)]
    first, last, whole = (
        [at for at in worded if re.fullmatch(pattern, headers[at])][:1] for pattern in _NAME_HEADERS.values()
    )
    if first and last:
        return (*first, *last)
    # Beside "Vorname" or "Surname", a column called "Name" holds the other half, unless it repeats that one.
    part = first or last
    if part and whole and all(_cell(row, part[0]) in _cell(row, whole[0]) for row in body):
        return tuple(whole)
    return (*first, *whole, *last)


def _by_content(rows: Rows, id_column: int | None = None) -> _Columns | None:
    """Without a header, IDs are the column of longest distinct codes, and names the first columns of varied words."""
    table = [row for row in rows[:_SAMPLE_ROWS] if sum(map(bool, row)) > 1 and not _is_remark(row[0])]
    columns = [[_cell(row, at) for row in table] for at in range(max(map(len, table), default=0))]
    ids = [at for at, cells in enumerate(columns) if _mostly([cell for cell in cells if _is_code(cell)], cells)]
    names = [at for at, cells in enumerate(columns) if _mostly([cell for cell in cells if _is_name(cell)], cells)]
    if not names or (id_column is None and not ids):
        return None
    if id_column is None:
        id_column = max(ids, key=lambda at: sum(map(len, columns[at])))
    whole = sum(" " in cell for cell in columns[names[0]]) > len(table) / 2
    return _Columns(0, id_column, tuple(names[: 1 if whole else 2]), 0)


def _mostly(kept: list[str], cells: list[str]) -> bool:
    return len(set(kept)) >= len(cells) / 2


def _is_code(cell: str) -> bool:
    """Neither a date, nor a name with a number such as "Sam 2" or "2 Ben"."""
    return _is_id(cell.strip("'=\"#")) and not re.fullmatch(_DATE_OR_NAME, cell)


def _is_name(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not _is_id(cell) and "@" not in cell[1:]


def _folded(header: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub(r"\(.*\)", "", header[:100])).lower()
    return unicodedata.normalize("NFC", "".join(char for char in letters if char.isalnum() or char == "#"))


def _cell(row: list[str], column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""
