"""The notebooks of the sheets and their solutions. Their cells run here without a kernel."""

import ast
import csv
import importlib
import json
import re

import matplotlib.pyplot as plt
import nbformat
import pytest

from durakit.blocks import MIME
from durakit.catalogue import course_folder
from durakit.classroom import _blank
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.cli import main
from durakit.reports import runner

EXERCISES = course_folder() / "exercises"
each_sheet = pytest.mark.parametrize("name", sheet_names())

importlib.import_module("durakit.display")  # before `shown`, whose stand-in it would keep


@pytest.fixture
def run(shown, capsys):
    """Run a notebook in place, and return what the sheet shows. Any other output fails."""

    def run(notebook):
        capsys.readouterr()
        variables = {}
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            *steps, last = ast.parse(cell.source).body
            before = len(shown)
            exec(compile(ast.Module(steps, []), "cell", "exec"), variables)
            # This mode prints the value of the last line, as Jupyter does.
            exec(compile(ast.Interactive([last]), "cell", "single"), variables)
            cell.outputs = [nbformat.v4.new_output("display_data", x) for x in shown[before:]]
        plt.close("all")
        assert capsys.readouterr() == ("", "")
        return [each["text/plain"] for each in shown if MIME in each]

    return run


@each_sheet
def test_the_sheet_is_in_step_with_its_solution(name):
    made = _blank.blank(EXERCISES / "solutions" / f"{name}.ipynb", find_sheet(name))
    stored = (EXERCISES / f"{name}.ipynb").read_text(encoding="utf-8")
    assert json.loads(stored) == made, "run python -m durakit.classroom._blank"
    assert "SOLUTION" not in stored and "Discussion" not in stored


@each_sheet
@pytest.mark.parametrize("folder", [EXERCISES, EXERCISES / "solutions"], ids=["sheet", "solution"])
def test_it_is_valid_without_outputs_and_its_links_lead_somewhere(name, folder):
    notebook = nbformat.read(folder / f"{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    text = "\n".join(cell.source for cell in notebook.cells)
    links = re.findall(r"\]\(([^)]+\.ipynb)\)", text)
    assert links and all((folder / link).is_file() for link in links)
    assert set(re.findall(r"\bgiven\.(\w+)", text)) <= set(dir(find_sheet(name).numbers()))


@each_sheet
def test_the_solution_earns_full_marks(name, run):
    last = run(runner.load(EXERCISES / "solutions" / f"{name}.ipynb"))[-1]
    full = find_sheet(name).points
    assert last == f"You have {full:g} of {full:g} points. The sheet is complete."


@each_sheet
def test_the_untouched_sheet_runs_and_earns_nothing(name, run, shown):
    _, *checks, score = run(runner.load(EXERCISES / f"{name}.ipynb"))
    assert checks == [
        f"Question {label}. Not answered yet." for label in find_sheet(name).questions
    ]
    assert " 0 of " in score and shown[-1][MIME]["code"] == "score"


@each_sheet
def test_a_whole_round_with_personal_numbers(name, run, tmp_path):
    # Awkward ids need trying only once.
    ids = ["007", "=1+1", "Zoé/../x"] if name.startswith("01") else ["007"]
    roster = tmp_path / "roster.csv"
    roster.write_text("\n".join(["id", *ids]), encoding="utf-8")
    options = ["--roster", str(roster), "--seed", "2027", "--out"]
    assert main(["handout", "--sheet", name, *options, str(tmp_path / "class")]) == 0

    solution = nbformat.read(EXERCISES / "solutions" / f"{name}.ipynb", as_version=4)
    worked = {cell.id: cell.source for cell in solution.cells if "SOLUTION" in cell.source}
    for path in (tmp_path / "class" / "students").glob("*/*.ipynb"):
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            cell.source = worked.get(cell.id, cell.source)
        if notebook.metadata.durakit.student == "=1+1":  # papermill inspects the cell of the id
            notebook = runner.execute(notebook)
        else:
            run(notebook)
        nbformat.write(notebook, path)

    assert main(["grade", str(tmp_path / "class" / "students"), *options, str(tmp_path / "m")]) == 0
    with open(tmp_path / "m" / "marks.csv", encoding="utf-8-sig", newline="") as file:
        rows = [(row["id"], float(row["percent"]), row["notes"]) for row in csv.DictReader(file)]
    assert rows == [("007", 100, ""), ("'=1+1", 100, ""), ("Zoé/../x", 100, "")][: len(ids)]
