"""The primers run, and their worked numbers and folded answers are true."""

import math
import re
from statistics import NormalDist

import nbformat
import numpy as np
import pytest
from pytest import approx

from durakit.catalogue import course_folder
from durakit.reports.report import make_report

FOLDER = course_folder() / "notebooks"
NAMES = ["primer_python", "primer_probability"]
ANSWER = re.compile(r"```python\n(.*?)\n```\n\nIt prints `(.*?)`", re.DOTALL)


def prose(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Each primer's results and executed notebook, with its answers run where they stand."""
    done = {}
    for name in NAMES:
        folder = tmp_path_factory.mktemp(name)
        notebook, cells = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4), []
        for cell in notebook.cells:
            cells.append(cell)
            for source, printed in ANSWER.findall(cell.source):
                cells.append(nbformat.v4.new_code_cell(source, metadata={"prints": printed}))
        notebook.cells = cells
        nbformat.write(notebook, folder / "answered.ipynb")
        report = make_report(str(folder / "answered.ipynb"), {}, folder / "out")
        done[name] = report.record["results"], nbformat.read(folder / "out/report.ipynb", 4)
    return done


@pytest.mark.parametrize("name", NAMES)
def test_every_answer_prints_what_it_says_and_nothing_warns(runs, name):
    _, notebook = runs[name]
    answers = [cell for cell in notebook.cells if "prints" in cell.metadata]
    assert len(answers) == prose(notebook).count("**Try it.**") > 0
    for cell in answers:
        assert "".join(output.text for output in cell.outputs).strip() == cell.metadata.prints
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.get("name") == "stderr"] == []


@pytest.mark.parametrize("name", NAMES)
def test_it_is_stored_without_outputs_and_its_links_lead_somewhere(name):
    notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    links = re.findall(r"\]\(([^)#\s]+)\)", prose(notebook))
    assert "../docs/glossary.md" in links
    assert [link for link in links if not (FOLDER / link).exists()] == []
    assert f"({name}.ipynb)" in prose(nbformat.read(FOLDER / "00_start_here.ipynb", 4))


def test_the_python_primers_fits_agree_with_a_search_on_a_grid(runs):
    results, _ = runs["primer_python"]
    contents, lengths = np.array([3.2, 1.8, 1.2, 0.7, 0.4]), np.arange(10, 30, 0.001)
    shapes = np.exp(-np.arange(5, 50, 10) / lengths[:, None])
    best = lengths[np.argmax((shapes @ contents) ** 2 / (shapes**2).sum(axis=1))]
    assert results["length_mm"] == approx(best, abs=0.002)
    assert results["scaled"] == approx(best**2 / 315.576, rel=1e-3)
    assert results["cost"] == 2 * 150 + 4 * 20
    assert results["thin_share"] == approx(NormalDist().cdf(-1), abs=0.012)


def test_the_probability_primer_gives_its_numbers_on_paper(runs):
    results, _ = runs["primer_probability"]
    assert results["sd_mm"] == approx(7)
    assert results["thin_share"] == approx(NormalDist().cdf(-1))
    assert results["quantile_mm"] == approx(37 - 1.644854 * 7)
    assert math.exp(results["log_mean"] + results["log_sd"] ** 2 / 2) == approx(2)
    assert math.expm1(results["log_sd"] ** 2) == approx(0.75**2)
    assert results["posterior"] == approx([18 / 30, 12 / 30])
    assert results["after_two"] == approx([0.9, 0.1])
