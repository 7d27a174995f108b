import openpyxl
import pytest

from durakit.catalogue import sample_file
from durakit.data.roster import Student, read_roster
from durakit.units import InputError


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("id,name\n007,é A\n1e3,=B\nNA,C\n", "utf-8"),
        ("Matricule;Nom complet\r\n007;é A\r\n1e3;=B\r\nNA;C\r\n", "cp1252"),
        ("First name\tStudent ID\tLast name\né\t007\tA\n\t1e3\t=B\nC\tNA\t\n\n", "utf-16"),
    ],
)
def test_ids_and_names_stay_text(tmp_path, text, encoding):
    (tmp_path / "r.csv").write_bytes(text.encode(encoding))
    expected = (Student("007", "é A"), Student("1e3", "=B"), Student("NA", "C"))
    assert read_roster(tmp_path / "r.csv").students == expected


def test_a_windows_line_added_to_a_utf8_file(tmp_path):
    (tmp_path / "r.csv").write_bytes("id\nété\nça\n".encode() + "où\n".encode("cp1252"))
    assert [each.id for each in read_roster(tmp_path / "r.csv").students] == ["été", "ça", "où"]


def test_a_workbooks_ids_are_those_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    for value in ("id", 7, 20270001, "008"):
        book.active.append([value])
    book.active["A2"].number_format = "000"
    book.save(tmp_path / "r.xlsx")
    assert [each.id for each in read_roster(tmp_path / "r.xlsx").students] == [
        "007",
        "20270001",
        "008",
    ]


@pytest.mark.parametrize(
    ("rows", "code", "said"),
    [
        ("ab,x\nAB,y", "repeated_name", "also the id in row 2"),
        ("a,x\n,y", "empty_cell", None),
        ("2.0E+11,x", "lost_digits", None),
    ],
)
def test_an_id_that_cannot_serve_is_refused(tmp_path, rows, code, said):
    (tmp_path / "r.csv").write_text(f"id,name\n{rows}\n")
    with pytest.raises(InputError, match=said) as error:
        read_roster(tmp_path / "r.csv")
    assert error.value.code == code


def test_the_sample():
    assert len(read_roster(sample_file("roster.csv")).students) > 3


def read(tmp_path, text, encoding="utf-8", name="r.csv"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_roster(tmp_path / name)


@pytest.mark.parametrize("trial", ["Student, Test", "prueba, Estudiante de", "Testteilnehmer"])
def test_a_canvas_gradebook(tmp_path, trial):
    roster = read(
        tmp_path,
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (11),Current Score\n"
        ",,,,,Manual Posting,\n    Points Possible,,,,,20.00,(read only)\n"
        '"Surname1, Given1",3011,S1,user1,A,7.50,\n"Surname2, Given2",3012,,user2,A,,\n'
        f'"{trial}",3013,,9f2c41d07be3a5,A,,\n',
    )
    first, second = roster.students
    assert first == Student("3011", "Surname1, Given1")
    assert (first.identifiers, second.identifiers) == (("3011", "S1", "user1"), ("3012", "user2"))
    assert first.columns[4:] == (("Section", "A"), ("Quiz (11)", "7.50"), ("Current Score", ""))
    assert [row for row, _ in roster.reading.left_out] == [2, 3, 6]


def test_blackboards_xls_is_utf16_text(tmp_path):
    rows = [
        ["Last Name", "First Name", "Username", "Student ID", "HW1 [Total Pts: 9 Score] |66"],
        ["S1", "G1", "user1", "2201", ""],
        ["S2", "G2", "user2", "", "Needs Grading"],
        ["S3_PreviewUser", "G3", "user3_previewuser", "", ""],
    ]
    text = "".join("\t".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows)
    roster = read(tmp_path, text, "utf-16", "gc.xls")
    assert roster.students == (Student("2201", "G1 S1"), Student("user2", "G2 S2"))
    remark = roster.reading.remarks[0]
    assert remark.code == "id_from_other_column" and "'Username': row 3" in remark


@pytest.mark.parametrize(
    "header",
    [
        '"First name","Last name","ID number",Institution,"Email address"',
        'Prénom,"Nom de famille","Numéro d’identification",Institution,"Adresse de courriel"',
        "Vorname,Nachname,ID-Nummer,Institution,E-Mail-Adresse",
        'Nombre,Apellido(s),"Número de ID",Institución,"Dirección de correo"',
        'Nome,Sobrenome,"Número de identificação",Instituição,"Endereço de email"',
        "Vorname,Nachname,Matrikelnummer,Verfügbarkeit,Benutzername",
        "Nombre,Apellidos,ID de estudiante,Disponibilidad,Nombre de usuario",
        "Nome,Sobrenome,ID do aluno,Disponibilidade,Nome do usuário",
    ],
)
@pytest.mark.parametrize("ids", [("41", "42"), ("41", ""), ("", ""), ("-", "-")])
def test_an_empty_id_falls_back_in_each_language(tmp_path, header, ids):
    rows = "".join(f"G{n},S{n},{each},,u{n}@example.org\n" for n, each in enumerate(ids))
    assert read(tmp_path, f"{header}\n{rows}").students == tuple(
        Student(each.strip("-") or f"u{n}@example.org", f"G{n} S{n}") for n, each in enumerate(ids)
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('Identifier,"Full name","Email address"\nParticipant 77,G S,u@x.org', "Participant 77"),
        ('Identifier,"Full name","ID number"\nParticipant 77,G S,41', "41"),
        ('ID,"Vollständiger Name",Status\nTeilnehmer/in77,G S,', "Teilnehmer/in77"),
        # Ids that were read before these other headers were known must stay.
        ("Matrikelnummer,Name,Email\n41,G S,u@x.org", "u@x.org"),
        ("Matrícula,Student,Nome\n41,s1,G S", "s1"),
    ],
)
def test_which_column_gives_the_id(tmp_path, text, expected):
    assert read(tmp_path, text).students == (Student(expected, "G S"),)


@pytest.mark.parametrize(
    "row", ["Total,,", "Total,2,", ",Total: 2 students,", "2,Gesamt,", ",,Moyenne", "TOTAL :,,9"]
)
def test_a_total_is_no_student(tmp_path, row):
    roster = read(tmp_path, f"id,name,mark\nmax,,\ntotal,G S,\n{row}\n")
    assert [each.id for each in roster.students] == ["max", "total"]
    assert [(row, why.code) for row, why in roster.reading.left_out] == [(4, "summary_row")]
