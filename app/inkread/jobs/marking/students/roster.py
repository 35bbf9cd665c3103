"""A class list, typed, pasted, or a CSV or xlsx file as teachers save it."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from inkread.errors import InvalidRequest, TooLarge
from inkread.jobs.marking.spreadsheet_rows import Rows, csv_rows, is_workbook, workbook_tabs
from inkread.jobs.marking.text_files import decode_text

MAX_STUDENTS = 2_000
MAX_ID_LENGTH = 32
MAX_NAME_LENGTH = 200
_HEADER_WITHIN_ROWS = 30
# Enough to tell what a column holds.
_SAMPLE_ROWS = 100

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
    id: int
    names: tuple[int, ...]
    evidence: int
    """How many of the columns a header names."""


@dataclass(frozen=True)
class _NameList:
    names: dict[int, str]
    """By the number of their row."""
    left_out: list[int]
    headed: bool


def read_roster(data: bytes, encoding: str | None = None) -> Roster:
    notes = []
    if is_workbook(data, "roster"):
        tables = name_tables = workbook_tabs(data, "roster")
    else:
        text, guessed = decode_text(data, "roster", encoding)
        tables = [csv_rows(text, separator, "roster") for separator in "\t;,|"]
        name_tables = [max(tables, key=lambda rows: sum(len(row) > 1 for row in rows))]
        # Typed or pasted as "0417 Ada Byron", or as "1. Ada Byron".
        tables.append([re.sub(r"^(\d+)[.)] ?(?=\D)", r"\1 ", " ".join(row)).split(" ", 1) for row in tables[0]])
        if guessed:
            notes.append(f"The roster was read as {guessed}. If names look wrong, save it as CSV UTF-8 or xlsx.")
    found = [(rows, columns) for rows in tables if (columns := _by_header(rows) or _by_content(rows))]
    best = max(found, key=lambda pair: pair[1].evidence, default=None)
    lists = [_names_alone(rows) for rows in name_tables]
    names = max(lists, key=lambda listed: (listed.headed, bool(listed.names)), default=_NameList({}, [], False))
    # A title such as "Year 3" above a list of names looks like one student with an ID.
    if best and (best[1].evidence == 2 or not names.names or 2 * _count_ids(*best) > len(names.names)):
        return Roster(_students(*best, notes), tuple(notes))
    if not names.names:
        raise InvalidRequest('The roster lists no names. Give one a line, or columns headed "ID" and "Name".')
    return Roster(_named_students(names, notes), tuple(notes))


def _count_ids(rows: Rows, columns: _Columns) -> int:
    return sum(_is_code(_cell(row, columns.id)) for row in rows[columns.first_row :])


def _names_alone(rows: Rows) -> _NameList:
    rows = [[re.sub(r"^[-–•*·] ?", "", cell) for cell in row] for row in rows]
    headers = [
        (at + 1, _name_columns([_folded(cell) for cell in row], rows[at + 1 : at + _SAMPLE_ROWS]))
        for at, row in enumerate(rows[:_HEADER_WITHIN_ROWS])
    ]
    first_row, columns = next((header for header in reversed(headers) if header[1]), (0, ()))
    numbered = [(number, row) for number, row in enumerate(rows[first_row:], first_row + 1) if any(row)]
    # Typed on one line, as "Ada, Bo, Cy".
    if not columns and len(numbered) == 1 and not any(map(_is_name_header, numbered[0][1])):
        numbered = list(enumerate(([cell] for cell in numbered[0][1] if cell), 1))
    names, left_out = {}, []
    for number, row in numbered:
        parts = [_cell(row, at) for at in columns] if columns else [cell for cell in row if _is_name(cell)][:2]
        name = " ".join(filter(None, parts))
        if _is_name(name) and not re.search(":" if columns else r"\d|:", name) and not any(map(_is_name_header, parts)):
            names[number] = name[:MAX_NAME_LENGTH]
        else:
            left_out.append(number)
    return _NameList(names, left_out, bool(columns))


def _is_name_header(text: str) -> bool:
    """Adi is a header in Turkish, and a name elsewhere."""
    return len(text) > 3 and any(re.fullmatch(f"(?:id)?(?:{one})", _folded(text)) for one in _NAME_HEADERS.values())


def _named_students(listed: _NameList, notes: list[str]) -> tuple[Student, ...]:
    _check_length(len(listed.names))
    rows: dict[str, int] = {}
    for number, name in listed.names.items():
        if (earlier := rows.setdefault(name.upper(), number)) != number:
            raise InvalidRequest(f"Rows {earlier} and {number} of the roster both say {name}. Add a surname or an ID.")
    notes += _left_out("as no name", listed.left_out)
    return tuple(Student(name, name) for name in listed.names.values())


def _check_length(students: int) -> None:
    if students > MAX_STUDENTS:
        raise TooLarge(f"The roster is too long: the limit is {MAX_STUDENTS:,} students.")


def _left_out(why: str, rows: list[int]) -> list[str]:
    return [f"Left out {why}: row {', '.join(map(str, rows[:20]))}{' …' * (len(rows) > 20)}."] if rows else []


def _students(rows: Rows, columns: _Columns, notes: list[str]) -> tuple[Student, ...]:
    students: dict[str, Student] = {}
    left_out = []
    for number, row in enumerate(rows[columns.first_row :], columns.first_row + 1):
        name = " ".join(filter(None, (_cell(row, column) for column in columns.names)))
        student_id = _student_id(_cell(row, columns.id), number)
        if not _is_id(student_id):
            if name and not (columns.evidence and row == rows[columns.first_row - 1]):
                left_out.append(number)
            continue
        student = Student(student_id, name[:MAX_NAME_LENGTH])
        earlier = students.setdefault(student_id.upper(), student)
        if earlier != student:
            raise InvalidRequest(f"Row {number} of the roster gives {name} the ID {student_id}, as {earlier.name} has.")
    if not students:
        raise InvalidRequest("The roster lists no student with an ID.")
    _check_length(len(students))
    notes += _left_out("for want of an ID", left_out)
    return tuple(students.values())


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
    table = [row for row in rows[:_SAMPLE_ROWS] if sum(map(bool, row)) > 1]
    columns = [[_cell(row, at) for row in table] for at in range(max(map(len, table), default=0))]
    ids = [at for at, cells in enumerate(columns) if _mostly([cell for cell in cells if _is_code(cell)], cells)]
    names = [at for at, cells in enumerate(columns) if _mostly([cell for cell in cells if _is_name(cell)], cells)]
    if not names or (id_column is None and not ids):
        return None
    if id_column is None:
        id_column = max(ids, key=lambda at: sum(map(len, columns[at])))
    first_row = next((at for at, row in enumerate(rows) if row in table[:2] and _is_code(_cell(row, id_column))), 0)
    whole = sum(" " in cell for cell in columns[names[0]]) > len(table) / 2
    return _Columns(first_row, id_column, tuple(names[: 1 if whole else 2]), 0)


def _mostly(kept: list[str], cells: list[str]) -> bool:
    return len(set(kept)) >= len(cells) / 2


def _is_code(cell: str) -> bool:
    return _is_id(cell.strip("'=\"#")) and not re.fullmatch(r"\d+[-./]\d+[-./]\d+( [\d:]+)?", cell)


def _is_name(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and not _is_id(cell) and "@" not in cell[1:]


def _folded(header: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub(r"\(.*\)", "", header[:100])).lower()
    return unicodedata.normalize("NFC", "".join(char for char in letters if char.isalnum() or char == "#"))


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""
