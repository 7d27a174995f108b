"""The package as a user gets it: in a fresh environment, away from the checkout."""

import json
import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from pytest import approx
from uv import find_uv_bin

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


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
    wanted = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    extras = ",".join(PROJECT["optional-dependencies"])
    assert wanted == [f"python{PROJECT['requires-python']}", "pip", {"pip": [f".[{extras}]"]}]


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
