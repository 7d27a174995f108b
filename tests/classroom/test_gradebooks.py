"""The files to import, against the importers' rules as restated here."""

import csv
import io
import zipfile

import pytest

from durakit.classroom import _gradebooks
from durakit.classroom._marks import WHOLE, Entry, Mark, Marking
from durakit.classroom.questions import Sheet
from durakit.data.roster import Student, read_roster
from durakit.files import safe_name

# The prefix of an identifier; then the headers of the identifier, name, grade, maximum, date of
# the submission, date of the grade, and comments.
LANGUAGES = [
    "Participant |Identifier|Full name|Grade|Maximum grade|Last modified (submission)"
    "|Last modified (grade)|Feedback comments",
    "Participant|Identifiant|Nom complet|Note|Note maximale|Dernière modification (travail remis)"
    "|Dernière modification (note)|Feedback par commentaires",
    "Teilnehmer/in|ID|Vollständiger Name|Bewertung|Bestwertung|Zuletzt geändert (Abgabe)"
    "|Zuletzt geändert (Bewertung)|Feedback als Kommentar",
    "Participante |Identificador|Nombre completo|Calificación|Calificación máxima"
    "|Última modificación (entrega)|Última modificación (calificación)"
    "|Comentarios de retroalimentación",
    "Participante|Identificador|Nome completo|Nota|Nota máxima|Última modificação (envio)"
    "|Última modificação (nota)|Comentários de feedback",
]
ABC = [Student(each) for each in "abc"]


def export(students, points, sheets=("one",), paths=None):
    """The marking and its files, for marks out of 8 by (student, sheet)."""
    marking = Marking(0, students, {name: Sheet(name, {}, {}) for name in sheets}, scale=20)
    for key, value in points.items():
        entries = {WHOLE: Entry(value, out_of=8)}
        marking.marks[key] = Mark((paths or {}).get(key[0], ""), {}, {}, {}, entries=entries)
    _gradebooks.review(marking)
    pages = {f"feedback/{safe_name(each.id)}.html": each.id.encode() for each in students}
    return marking, _gradebooks.render(marking, pages)


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def imported(files, name, book):
    """A gradebook after an import: every cell replaces its grade, and a blank erases it."""
    book = dict(book)
    for row in rows(files[name]):
        for header, cell in row.items():
            who, item = row.get("id", row.get("SIS User ID")), header.split()[0]
            if who and item in ("one", "two", "total"):
                book[who, item] = float(cell) if cell else None
    return book


def delivered(archive):
    """Moodle splits a name at its first four underscores, and skips hidden files."""
    found = {}
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        for name in opened.namelist():
            assert name.isascii() and name[0] not in ".~" and "/" not in name
            _, number, *rest = name.split("_", 4)
            assert rest == ["assignsubmission", "file", "feedback.html"]
            found[int(number)] = opened.read(name).decode()
    return found


def worksheet(tmp_path, language, top="20,00", separator=","):
    prefix, *headers = language.split("|")
    with (tmp_path / "roster.csv").open("w", encoding="utf-8-sig", newline="") as file:
        lines = ([f"{prefix}{n}", f"Zoé N{n}", "3", top, "-", "-", "Old"] for n in (71, 72, 73))
        csv.writer(file, delimiter=separator).writerows([headers, *lines])
    return read_roster(tmp_path / "roster.csv").students


def said(marking):
    return {each.code for each in _gradebooks.advice(marking)}


@pytest.mark.parametrize("name", ["moodle.csv", "canvas.csv"])
@pytest.mark.parametrize("sheets", [["one"], ["one", "two"]])
def test_a_round_of_latecomers_erases_nothing(name, sheets):
    book = {("a", "one"): 15, ("b", "two"): 12, ("b", "total"): 6}
    marking, files = export(ABC, {("b", "one"): 7, ("c", "one"): 0}, sheets)
    assert imported(files, name, book) == book | {("b", "one"): 17.5, ("c", "one"): 0}
    assert said(marking) >= {"left_out", "not_rescaled", "no_feedback_zip"}
    assert [each.sheet for each in marking.problems] == sheets[1:]
    assert set(files) == {"moodle.csv", "canvas.csv"}


def test_other_blanks_are_warned_of_and_give_no_total():
    marking, files = export(
        ABC, {("a", "one"): 8, ("a", "two"): 4, ("b", "two"): 8}, ["one", "two"]
    )
    book = imported(files, "moodle.csv", {})
    assert (book["a", "total"], book["b", "total"], book["b", "one"]) == (15, None, None)
    (problem,) = marking.problems
    assert (problem.code, problem.sheet) == ("blank_marks", "one") and "(b)" in problem.detail
    assert problem.detail in _gradebooks.advice(marking)


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize("language", LANGUAGES)
def test_the_worksheet_goes_back_in_its_language(tmp_path, language, separator):
    prefix, identifier, _, grade, _, _, modified, comments = language.split("|")
    a, b, _ = students = worksheet(tmp_path, language, separator=separator)
    points = {(a.id, "one"): 7, (a.id, "two"): 7, (b.id, "one"): 8}
    marking, files = export(students, points, ["one", "two"])
    (row,) = rows(files["moodle_worksheet.csv"])
    assert row[identifier][len(prefix) :] == "71" and row[modified] == "" and comments not in row
    assert row[grade] == ("17.5" if grade == "Grade" else "17,5")
    assert delivered(files["moodle_feedback.zip"]) == {71: a.id, 72: b.id}
    assert "stale_worksheet" in said(marking)


@pytest.mark.parametrize(
    "language, top, path, reason",
    [
        (LANGUAGES[2].replace("Bestwertung", "Skala"), "gut", "", "scale of words"),
        (LANGUAGES[0].replace("Last modified (grade)", "Other"), "20", "", "Last modified"),
        (LANGUAGES[2].replace("Teilnehmer/in", "Deelnemer "), "20", "", "in English, French"),
        (LANGUAGES[0], "0.00", "", "not a positive number"),
        (LANGUAGES[0], "20", "Zoé N71_905_assignsubmission_file/x.ipynb", "another assignment"),
    ],
)
def test_a_worksheet_that_moodle_would_not_take_is_explained(tmp_path, language, top, path, reason):
    students = worksheet(tmp_path, language, top)
    marking, files = export(students, {(students[0].id, "one"): 7}, paths={students[0].id: path})
    assert "moodle_worksheet.csv" not in files and "no_worksheet" in said(marking)
    assert reason in marking.problems[0].detail


def test_a_worksheet_without_a_total_is_not_offered(tmp_path):
    students = worksheet(tmp_path, LANGUAGES[0])
    marking, files = export(students, {(students[0].id, "one"): 7}, ["one", "two"])
    assert "moodle_worksheet.csv" not in files and "no_worksheet" in said(marking)


def test_feedback_goes_to_the_folder_that_moodle_named():
    names = [".Zoé_9_d'Arc/..", "~李 明", "", "By Mail"]
    students = [Student(f"s/{n}", name) for n, name in enumerate(names)]
    inner = "x_99_assignsubmission_file_.ipynb"
    paths = {f"s/{n}": f"N_{n + 5}_assignsubmission_file/{inner}" for n in range(3)}
    marking, files = export(students, {(each.id, "one"): 1 for each in students}, paths=paths)
    assert delivered(files["moodle_feedback.zip"]) == {5: "s/0", 6: "s/1", 7: "s/2"}
    assert [each.code for each in marking.problems] == ["no_feedback_file"]
    marking._report("two_students", "s/0", "one", "", "")
    assert _gradebooks.assignment.recipients(marking)[students[0]] == set()
