import io
import zipfile

import pytest
from openpyxl import Workbook

from inkread.errors import InkreadError
from inkread.jobs.marking.students.renaming import successors
from inkread.jobs.marking.students.roster import Student, read_roster, roster_text

CLASS = (Student("0417", "Zoë Müller"), Student("1023", "José Núñez"))
PLAIN = "ID,Name\n0417,Zoë Müller\n1023,José Núñez\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
def test_common_encodings_agree(encoding):
    assert read_roster(PLAIN.encode(encoding)).students == CLASS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Michał Dąbrowski", "cp1250"),
        ("Jiří Dvořák", "cp1250"),
        ("Ayşe Yıldız", "cp1254"),
        ("Екатерина Иванова", "cp1251"),
    ],
)
def test_a_guessed_code_page_is_told(name, encoding):
    roster = read_roster(f"ID;Name\n1;{name}".encode(encoding))
    assert roster.students[0].name == name
    assert encoding in roster.notes[0]


def test_a_named_code_page_is_obeyed():
    assert read_roster("ID;Name\n1;Věra".encode("cp1250"), "cp1250").students[0].name == "Věra"


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\rName;Student ID\rZoë Müller;0417\rJosé Núñez;1023\r",
        "3b, May\nName:,Teacher\n\n,STUDENT_NO.,Full name\n,0417, Zoë  Müller\n,,\n,1023,José Núñez\nTotal: 2",
        "No.\tSurname\tFirst Name\tPupil ID\tEmail\n1\tMüller\tZoë\t0417\tz@x.org\n2\tNúñez\tJosé\t1023\t",
        "Nr.;Name;Vorname\n0417;Müller;Zoë\n1023;Núñez;José",
        "Prénom|Nom|N° élève\nZoë|Müller|0417\nJosé|Núñez|1023",
        "Badge,Name\n0417,Zoë Müller\n1023,José Núñez",
        "0417,Zoë,Müller\n1023,José,Núñez",
        "Year 3\n1,Zoë Müller,0417\n2,José Núñez,1023",
        "0417 Zoë Müller\n1023 José Núñez",
        'ID,Name\n"=""0417""",Zoë Müller\n1023.0,José Núñez',
        "ID;Name\n'0417;Zoë Müller\n1,023E+03;José Núñez",
        'ID,Name\n0417,Zoë Müller\nID,Name\n"1,023",José Núñez\n0417,Zoë Müller',
    ],
)
def test_layouts_that_teachers_save_agree(text):
    assert read_roster(text.encode()).students == CLASS


@pytest.mark.parametrize(
    "text",
    [
        "Zoë Müller\nJosé Núñez\nBo Li\n",
        "Zoë Müller, José Núñez, Bo Li",
        "Year 3\r\n\r\n• Zoë Müller\r\n• José Núñez\r\n• Bo Li",
        "Owls\nName\nZoë Müller\nJosé Núñez\nBo Li\nTotal: 3",
        "ID,Name\n,Zoë Müller\n,José Núñez\n,Bo Li",
        "Surname;First name;Group\nMüller;Zoë;Owls\nNúñez;José;Owls\nLi;Bo;Larks",
        "Zoë\tMüller\nJosé\tNúñez\nBo\tLi",
    ],
)
def test_names_alone_are_a_roster(text):
    names = ("Zoë Müller", "José Núñez", "Bo Li")
    assert read_roster(text.encode()).students == tuple(Student(name, name) for name in names)


def test_a_title_with_a_number_is_not_the_only_student():
    roster = read_roster(b"Year 3\nAda\nAdi")
    assert (list(map(str, roster.students)), roster.notes) == (
        ["Ada", "Adi"],
        ("Left out as no name: row 1 (Year 3).",),
    )


def test_a_numbered_list_gives_its_numbers_as_ids():
    assert read_roster(b"1. Ada\n2) Bo").students == (Student("1", "Ada"), Student("2", "Bo"))


def test_a_workbook_gives_ids_as_they_are_shown():
    book, file = Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    tab = book.create_sheet()
    for row in (["Class 3b"], [], ["Name", "ID"], ["Zoë Müller", 417], ["José Núñez", 1023.0]):
        tab.append(row)
    tab["B4"].number_format = "0000"
    book.save(file)
    assert read_roster(file.getvalue()).students == CLASS


def test_a_student_without_an_id_is_kept_and_reported():
    roster = read_roster(f"{PLAIN},New Child\n".encode())
    assert roster.students == (*CLASS, Student("New Child", "New Child"))
    assert roster.notes == ("Kept without an ID, and so matched by name alone: New Child.",)


@pytest.mark.parametrize(
    ("text", "students"),
    [
        ("1 Ada\n2 Ben\nEmma\n4 Hana", "1:Ada 2:Ben :Emma 4:Hana"),
        ("Emma\n1. Ada\n2. Ben", ":Emma 1:Ada 2:Ben"),
        ("1 Ada\nBen\nEmma\nHana", "1:Ada :Ben :Emma :Hana"),
        ("1,Ada\n2,Ben\nEmma\n4 Hana", "1:Ada 2:Ben :Emma 4:Hana"),
        ("ID; Name\n1; Ada\nEmma", "1:Ada :Emma"),
        ("1: Ada\n2 - Ben", "1:Ada 2:Ben"),
        ("Ada 0417\nBen 0418\nEmma", "0417:Ada 0418:Ben :Emma"),
        ("Ada, Ben, Emma", ":Ada :Ben :Emma"),
        ("Ada, Ben, and Emma,", ":Ada :Ben :Emma"),
        ("Year 3\nAda, Ben, Emma", ":Ada :Ben :Emma"),
        ("Name\nAda, Ben, Emma\nHana", ":Ada :Ben :Emma :Hana"),
        ("Ada, Ben, Emma\nHana, Leo, Mona\nOmar, Zoë", ":Ada :Ben :Emma :Hana :Leo :Mona :Omar :Zoë"),
        ("1 Ada, 2 Ben, 3 Emma", "1:Ada 2:Ben 3:Emma"),
        ("Ada, Ben\nEmma\nHana", ":Ada :Ben :Emma :Hana"),
        ("Ada Ray, Bo Li\nCy Oz, Di Lee", ":Ada_Ray :Bo_Li :Cy_Oz :Di_Lee"),
        ("Byron, Ada\nLi, Bo", ":Byron_Ada :Li_Bo"),
        ("Sam 1\nSam 2\nAda\nBen", ":Sam_1 :Sam_2 :Ada :Ben"),
        ("Sam 1, Sam 2, Ada", ":Sam_1 :Sam_2 :Ada"),
        ("Ada\nSamuel\nSamuel 2", ":Ada :Samuel :Samuel_2"),
        ("1 Sam 1\n2 Sam 2", "1:Sam_1 2:Sam_2"),
        ("Owls 3b\nAda\nSid\n2 pupils", ":Ada :Sid"),
        ('ID,Name\n1,"Li, Bo"\n,"Byron, Ada"', "1:Li,_Bo :Byron,_Ada"),
    ],
)
def test_nobody_is_lost_or_merged_and_the_list_reads_back(text, students):
    found = read_roster(text.encode()).students
    assert " ".join(f"{each.given_id or ''}:{each.name.replace(' ', '_')}" for each in found) == students
    assert read_roster(roster_text(found).encode()).students == found


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ("Jon, Zoe, Sam", "Zoë, John, Sam Lee", {"Jon": "John", "Zoe": "Zoë", "Sam": "Sam Lee"}),
        ("Emma, Ada Smithson", "Ella, Tom Smithson", {}),
        ("Sam, Bo", "Sam Lee, Sam Ray", {}),
        ("1 Ada, 2 Ben", "1 Ada, 2 Anna, 3 Ben", {"1 Ada": "1 Ada", "2 Ben": "3 Ben"}),
        ("7 Bill, Cy", "7 William, 8 Cy", {"7 Bill": "7 William", "Cy": "8 Cy"}),
    ],
)
def test_a_student_is_followed_through_a_new_spelling_or_number(old, new, kept):
    found = successors(*(read_roster(text.encode()).students for text in (old, new)))
    assert {str(before): str(after) for before, after in found.items()} == kept


def zip_bomb():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(21 * 2**20))
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "lists no names"),
        (b"ID,Name\n", "lists no names"),
        (b"First name,Surname\n", "lists no names"),
        (b"417\n418", "lists no names"),
        (b"ID\n417\n418", "lists no names"),
        (b"Badge\n417\n418", "lists no names"),
        (b"Student ID\nS417\nS418", "lists no names"),
        (b"ID,Name\n417,\n418,", "lists no names"),
        (b"Name\nSam\nBo\nsam", "Rows 2 and 4 .* sam"),
        (b"ID,Name\n7,Ada\n7,Bo", "Row 3 .* Bo the ID 7, as Ada has"),
        (b"ID,Name\n2.02401E+11,Ada", "Row 2 .* rounded"),
        (PLAIN.encode() + b"7,Ren\xe9", "Line 4 .* not utf-8"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
        (b"PK\x03\x04 cut short", "cannot be opened"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text"),
        (b"1,A\n" * 6000, "5,000 rows"),
        (b"x" * 3_000_000, "2 MB"),
        (zip_bomb(), "20 MB unpacked"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_roster_names_the_cause(data, message):
    with pytest.raises(InkreadError, match=message):
        read_roster(data)
