"""The examples in the README and the docs, run as a reader would."""

import re
import shlex
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

from durakit.catalogue import copy_course
from durakit.cli import main
from durakit.models import chloride
from durakit.reports import runner

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r'(?ms)^```(\w+)(?: title="([^"]+)")?\n(.*?)^```$')


def blocks(page):
    return FENCE.findall(page.read_text(encoding="utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.stem)
def test_its_examples_run(page, tmp_path, monkeypatch):
    copy_course(tmp_path, solutions=True)
    monkeypatch.chdir(tmp_path)
    cells, commands = [], []
    for language, title, text in blocks(page):
        if title == "new cell":
            cells += own_solution(text)
        elif title:
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            cells.append(nbformat.v4.new_code_cell(text))
        elif language == "sh":
            ours = r"(?m)^(?:durakit|python start.py) (?!test|dev|offline)(.*)$"
            commands += re.findall(ours, text)
    assert cells or commands or page.stem in ("book", "performance", "validation")
    for command in commands:
        assert main(shlex.split(command) + ["--copy-only"] * command.startswith("lab")) == 0
    if cells:
        done = runner.execute(nbformat.v4.new_notebook(cells=cells), {}, progress=False)
        assert not any(o.get("name") == "stderr" for c in done.cells for o in c.get("outputs", []))


def own_solution(source):
    """Follow the teachers' page to make my_sheet.ipynb. Returns cells that prove it works."""
    notebook = nbformat.read("exercises/solutions/01_chloride_profiles.ipynb", as_version=4)
    notebook.cells[3].source = notebook.cells[3].source.replace("01_chloride_profiles", "my_sheet")
    notebook.cells.append(nbformat.v4.new_code_cell(source))
    nbformat.write(notebook, "my_sheet.ipynb")
    proof = nbformat.v4.new_code_cell("assert sheet._verdicts['20'].state == 'right'")
    return [*notebook.cells[2:4], notebook.cells[-1], proof]


def shell_syntax(command):
    """What bash, zsh, PowerShell 5 and cmd would not all read alike."""
    anywhere = re.findall(r"""['`$%\\{}!]|""|^\w+=""", command)
    return anywhere + re.findall(r"[][&|;#<>()*?~^@,]", re.sub(r'"[^"]*"', "", command))


@pytest.mark.parametrize(
    "command",
    ["a && b", "a  # why", "-p a 'b c'", '-p a "{\\"b\\": 1}"', "A=1 b", "lab ~/a", "-p a [1]"],
)
def test_shell_syntax_is_noticed(command):
    assert shell_syntax(command)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_its_commands_are_the_same_in_every_shell(page):
    shells = ("sh", "bash", "shell", "console")
    lines = [x for kind, _, text in blocks(page) if kind in shells for x in text.splitlines()]
    prose = FENCE.sub("", page.read_text("utf-8"))
    lines += re.findall(r"`((?:durakit|python3?|uv|pip|papermill|-p) [^`]*)`", prose)
    assert {line: found for line in lines if (found := shell_syntax(line))} == {}
    assert [line for line in lines if re.search(r'-p \S+ "\[', line)] == []


def test_ci_runs_the_readmes_test_command():
    assert "python start.py test" in (ROOT / "README.md").read_text("utf-8").splitlines()
    assert "python start.py test" in (ROOT / ".ci" / "run").read_text("utf-8").splitlines()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_its_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", page.read_text("utf-8"))  # a link in code is an example
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [title.lower().replace(" ", "-") for title in titles]


def test_the_skyway_table_follows_from_the_measurements(real_data):
    kg_m3, m2s = 0.593276, 0.0254**2 / (365.25 * 86400)  # in one lb/yd³, and in one in²/year
    depths, critical = np.array([15, 20, 25, 30, 38]), 1.5

    def exceeds(surface, diffusivity, initial=0):
        rise = (surface - initial) * kg_m3
        content = chloride.content_kg_m3(depths[:, None], 11, rise, diffusivity * m2s)
        return content + initial * kg_m3 > critical

    early = pd.read_csv(real_data / "skyway_cs_d_by_age.csv").query("age_years == 7")
    pairings = np.meshgrid(*(early.value[early.quantity == name] for name in ("Cs", "D")))
    cores = pd.read_csv(real_data / "florida_cores.csv").query(
        "bridge == 'SSK' and crack == 'sound' and `elevation (ft)` <= 6"
    )
    fits = pd.read_csv(real_data / "florida_fits.csv", index_col="core").loc[cores.core.unique()]
    published = fits[["published_Cs", "published_D_in2_yr", "published_C0"]].to_numpy().T
    readings = [
        np.interp(depths, core["depth (in)"] * 25.4, np.log(core["chloride (lb/yd3)"] * kg_m3))
        for _, core in cores.groupby("core")
    ]
    rows = {
        "Fick's solution (%)": 100 * exceeds(*map(np.ravel, pairings)).mean(axis=1),
        "fitted profiles": exceeds(*published).sum(axis=1),
        "their readings": (np.exp(readings) > critical).sum(axis=0),
    }
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    assert len(fits) == 6
    for label, values in rows.items():
        assert " | ".join([label, *(f"{value:.0f}" for value in values)]) in page
