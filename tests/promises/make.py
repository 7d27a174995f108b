"""Make the material of a release, with that release imported. See README.md.

python make.py NEW_FOLDER
"""

import json
import os
import shutil
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import numpy as np
import openpyxl
import surface

from durakit import cli
from durakit.catalogue import copy_course, lessons, sample_file
from durakit.classroom import Function, Numeric
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.reports import runner

YAML = """\
# A quay, from simulated cores
title: Quay 7
data_file: simulated_cores.csv
cover_mean_mm: 55
cover_sd_mm: 9
ageing_exponent: 0.2
threshold_mean_kg_m3: 1.8
exposure: tidal
skip_mm: auto
intervals_years: [2, 5, 10]
today_age_years: null
draws: 100
samples: 1024
"""
# Reports in which the release took a value that equalled its default as not given.
UNTYPED = {
    "cover_of_the_cores": "16 -p data_file cores_with_cover.csv -p age_years 25 -p draws 32",
    "profile_alone": "16 -p profile_depths_mm [5,15,25,35,45] "
    "-p profile_kg_m3 [2.2,0.9,0.25,0.06,0.02]",
    "other_threshold": "16 -p threshold_mean_kg_m3 2",
    "humid_wall": "14 -p agent carbonation -p relative_humidity 0.92 -p samples 20000",
    "options": "15 -p samples 500",
    "identification": "09 -p data_file cores_with_cover.csv -p age_years 25",
}
SHEETS = ("01_chloride_profiles", "06_monte_carlo")


def durakit(command):
    assert cli.main(command.split()) == 0


def pack(folder, archive):
    def anonymous(member):
        return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)

    with tarfile.open(archive, "w:xz") as tar:
        for path in sorted(Path(folder).iterdir()):
            tar.add(path, path.name, filter=anonymous)


def reports(out):
    out.mkdir()
    for name in ("cores", "carbonation_survey", "covers"):
        shutil.copy(sample_file(f"simulated_{name}.csv"), out)
    (out / "quay.yaml").write_text(YAML, encoding="utf-8")
    os.chdir(out)
    cores = "-p data_file simulated_cores.csv"
    surveys = (
        "-p carbonation_file simulated_carbonation_survey.csv -p cover_file simulated_covers.csv"
    )
    durakit(f"report 02 {cores} --out fits")
    durakit(f"report 13 {cores} {surveys} -p draws 100 -p samples 1024 --out assessment")
    durakit("report 13 -f quay.yaml --out quay")
    shutil.copy(Path(__file__).parents[1] / "cases" / "files" / "cores_with_cover.csv", out)
    for name, arguments in UNTYPED.items():
        durakit(f"report {arguments} --out {name}")
    for path in out.glob("*/*"):
        if path.name != "results.json":
            path.unlink()


def classroom():
    """Two students answer as the solutions do, but 007 leaves every other question blank."""
    Path("roster.csv").write_text("id\n007\n2202\n", encoding="utf-8")
    sheets = " ".join(f"--sheet {name}" for name in SHEETS)
    durakit(f"handout --roster roster.csv --out handout --seed 5 {sheets}")
    for path in sorted(Path("handout/students").glob("*/*.ipynb")):
        sheet = runner.load(path)
        solution = runner.load(Path("../course/exercises/solutions", path.name))
        blanks, answers = (
            [c for c in each.cells if c.cell_type == "code" and "sheet.check(" in c.source]
            for each in (sheet, solution)
        )
        for number, (cell, answer) in enumerate(zip(blanks, answers, strict=True)):
            cell.source = answer.source
            if path.parent.name == "007" and number % 2:
                label = answer.source.rpartition("sheet.check(")[2].partition(",")[0]
                cell.source = answer.source.rpartition("sheet.check(")[0]
                cell.source += f"sheet.check({label}, ...)"
        done = runner.execute(sheet)
        for part in (done, *done.cells):
            part.metadata.pop("papermill", None)
        target = Path("handed_in", path.parent.name, path.name)
        target.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(done, target)
    grade = "grade handed_in --roster roster.csv --seed 5 --out"
    durakit(f"{grade} marks")
    durakit(f"{grade} own_marks")
    enter_marks("own_marks/teacher_marks.xlsx")
    durakit(f"{grade} own_marks")


def enter_marks(path):
    """As a teacher would: half a point and a comment on every fifth row."""
    book = openpyxl.load_workbook(path)
    headers, *rows = book.active.iter_rows()
    column = {cell.value: number for number, cell in enumerate(headers)}
    for number, row in enumerate(rows[1::5]):
        row[column["mark"]].value = 0.5
        row[column["comment"]].value = f"Remark {number}"
    book.save(path)


def questions():
    """Each sheet's numbers and right answers, for the course and two students."""

    def question(each, given):
        if not isinstance(each, Numeric):
            return {"points": each.points, "right": getattr(each, "right", None)}
        cases = each.cases_of(given) if isinstance(each, Function) else [given]
        right = np.ravel([each.compute(case) for case in cases]).astype(float)
        margin = np.ravel(each.margin(right))
        return {"points": each.points, "right": right.tolist(), "margin": margin.tolist()}

    def student(sheet, given):
        return {
            "numbers": {key: np.asarray(getattr(given, key)).tolist() for key in dir(given)},
            "questions": {label: question(each, given) for label, each in sheet.questions.items()},
        }

    return {
        sheet.name: {
            "points": sheet.points,
            "students": {
                who: student(sheet, sheet.numbers(who, 42)) for who in ("", "007", "2202")
            },
        }
        for sheet in map(find_sheet, sheet_names())
    }


def main(out):
    out.mkdir()
    with TemporaryDirectory() as scratch:
        os.chdir(scratch)
        copy_course(Path("course"), solutions=True)
        pack("course", out / "course.tar.xz")
        snapshot = {
            "names": surface.public_names(),
            "commands": surface.commands(),
            "parameters": surface.notebook_parameters(),
            "results": {
                path.stem: sorted(
                    surface.key_paths(runner.results_of(runner.execute(runner.load(path))))
                )
                for path in lessons()
            },
        }
        # One line for each module, command or lesson.
        parts = [
            f'"{part}": {{\n'
            + ",\n".join(f'"{k}": {json.dumps(v, ensure_ascii=False)}' for k, v in items.items())
            + "\n}"
            for part, items in snapshot.items()
        ]
        (out / "surface.json").write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")
        text = json.dumps(questions(), separators=(",", ":"))
        (out / "sheets.json").write_text(f"{text}\n", encoding="utf-8")
        Path("class").mkdir()
        os.chdir("class")
        classroom()
        pack(".", out / "class.tar.xz")
        reports(out / "reports")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
