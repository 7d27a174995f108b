"""The package as a user gets it: in a fresh environment, away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import distribution
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from pytest import approx
from uv import find_uv_bin

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PYTHONS = SpecifierSet(PROJECT["requires-python"])
INTEL_MAC = {Requirement(line).name for line in PROJECT["dependencies"] if "darwin" in line}


def run(*command, cwd, status=0):
    # Compiling every installed file would take longer than the one report that follows.
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}
    environment["UV_COMPILE_BYTECODE"] = "0"
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def wheel(folder):
    run(find_uv_bin(), "build", "--out-dir", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the files as they stand, committed or not."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    for name in ("durakit", "notebooks", "exercises", "docs"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    who = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run("git", *who, "-c", "commit.gpgsign=false", "commit", "-m", "Test", cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_url])
def test_a_fresh_install_has_the_course_and_makes_a_report(tmp_path, source):
    package, uv = source(tmp_path / "source"), find_uv_bin()
    run(uv, "venv", "env", cwd=tmp_path)
    pins = ("--constraints", ROOT / "requirements.txt") if source is wheel else ()
    run(uv, "pip", "install", "--python", "env", *pins, package, cwd=tmp_path)
    durakit = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin") / "durakit"

    run(durakit, "lab", "course", "--copy-only", "--solutions", cwd=tmp_path)
    for folder in ("notebooks", "exercises", "exercises/solutions"):
        names = [
            {p.name for p in (top / folder).glob("*.ipynb")} for top in (ROOT, tmp_path / "course")
        ]
        assert names[0] == names[1] != set()
    assert (tmp_path / "course" / "samples" / "simulated_cores.csv").is_file()

    assert (tmp_path / "course" / "docs" / "glossary.md").is_file()

    run(durakit, "report", "chloride_profiles", "--out", "out", cwd=tmp_path)
    results = json.loads((tmp_path / "out" / "results.json").read_bytes())["results"]
    assert results["initiation_years"] == approx([20.1315, 55.9207], abs=1e-4)
    assert "pdf extra" in run(durakit, "report", "01", "--pdf", cwd=tmp_path, status=2)


def test_the_conda_environment_agrees_with_the_project():
    environment = yaml.safe_load((ROOT / "environment.yml").read_bytes())
    assert environment["channels"] == ["conda-forge", "nodefaults"]
    python, *packages, pip = environment["dependencies"]
    # Binder takes its Python from a line with "=", and ignores a range.
    assert re.fullmatch(r"python=(3\.\d+)", python)[1] in PYTHONS
    assert "." in pip["pip"]

    on_pypi = {"matplotlib-base": "matplotlib", "pypandoc": "pypandoc-binary", "typst-py": "typst"}
    listed = {
        on_pypi.get(each.name, each.name.replace("_", "-")): each.specifier
        for each in (Requirement(line) for line in packages + pip["pip"] if line != ".")
    }
    wanted = map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["pdf"])
    # The limits for Intel Macs concern wheels, and pip applies them when it installs the kit.
    wanted = {each.name: each.specifier for each in wanted if each.name not in INTEL_MAC}
    assert {name: listed.get(name) for name in wanted} == wanted
    theirs = distribution("pgmpy").requires + distribution("ziamath").requires
    indirect = {Requirement(line).name.replace("_", "-") for line in theirs}
    assert listed.keys() - wanted.keys() - indirect == {"pandoc", "pip"}


def test_no_python_is_promised_that_a_dependency_refuses():
    # uv ignores a dependency's upper limit, but pip does not.
    for wanted in map(Requirement, PROJECT["dependencies"]):
        limits = SpecifierSet(distribution(wanted.name).metadata.get("Requires-Python", ""))
        newest = max(minor for minor in range(100) if f"3.{minor}" in PYTHONS)
        assert f"3.{newest}.9" in limits, wanted.name


@pytest.mark.parametrize("minor", range(10, 17))
def test_start_refuses_the_pythons_that_the_project_does(minor):
    code = f"import sys; sys.version_info = (3, {minor}, 1); sys.version = '3.{minor}.1 (x)'"
    refused = f"3.{minor}.1" not in PYTHONS
    said = run(sys.executable, "-S", "-c", f"{code}; import start", cwd=ROOT, status=int(refused))
    assert (f"this is Python 3.{minor}.1." in said) == refused
    assert ("too new" in said) == (refused and minor > 11)


@pytest.mark.skipif(os.name == "nt", reason="CI's scripts need bash")
@pytest.mark.parametrize(
    ("conda", "status", "words"),
    [("echo cannot solve; exit 3", 3, "cannot solve"), (None, 0, "NOT tested")],
)
def test_ci_fails_with_conda_and_says_when_there_is_none(
    tmp_path, monkeypatch, conda, status, words
):
    for name in ("bash", "cat", "dirname", "mkdir", "mktemp", "rm"):
        (tmp_path / name).symlink_to(shutil.which(name))
    stand_ins = {"python": ":", "chromium": ":", "cp": ":"} | ({"mamba": conda} if conda else {})
    for name, script in stand_ins.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert words in run("bash", ROOT / ".ci" / "run", cwd=tmp_path, status=status)


def test_the_pins_satisfy_the_project():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    for wanted in map(
        Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["pdf"]
    ):
        versions = [
            str(pin.specifier).removeprefix("==") for pin in pins if pin.name == wanted.name
        ]
        assert versions, wanted
        # A limit for one platform need not bind the pin of another.
        assert (any if wanted.marker else all)(version in wanted.specifier for version in versions)
