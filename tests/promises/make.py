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
import surface

from durakit import cli
from durakit.catalogue import copy_course, lessons, sample_file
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
    durakit("grade handed_in --roster roster.csv --out marks --seed 5")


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
        Path("class").mkdir()
        os.chdir("class")
        classroom()
        pack(".", out / "class.tar.xz")
        reports(out / "reports")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
