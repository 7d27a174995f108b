"""`python start.py`, as on a student's laptop."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
from pytest import approx
from uv import find_uv_bin

import _launcher

ROOT = Path(__file__).parents[2]
TOOLS = {"pytest", "mypy", "ruff", "playwright", "hypothesis"}
PEERS = {"openturns", "arviz"}


def copy_project(folder):
    for name in ("_launcher", "durakit", "notebooks", "exercises", "docs"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    files = "start.py pyproject.toml requirements.txt README.md LICENSE"
    for name in files.split():
        shutil.copy(ROOT / name, folder)
    return folder


def start(python, project, *arguments, cwd, status=0, **variables):
    # Compiling every installed file, as pyproject.toml asks, would take longer than the test.
    environment = os.environ | {"UV_COMPILE_BYTECODE": "0", "UV_NO_CONFIG": "1"} | variables
    command = [python, project / "start.py", *arguments]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def offline():
    """Settings under which the only index is a port of our own that refuses every connection."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        index = f"http://127.0.0.1:{closed.getsockname()[1]}/simple"
        yield {
            "PIP_CONFIG_FILE": os.devnull,
            "PIP_INDEX_URL": index,
            "PIP_EXTRA_INDEX_URL": "",
            "PIP_FIND_LINKS": "",
            "UV_DEFAULT_INDEX": index,
            "UV_HTTP_RETRIES": "0",
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
        }


@pytest.mark.parametrize(
    ("typed", "part", "run"),
    [
        ("", "course", "-P -m durakit lab"),
        ("--solutions", "course", "-P -m durakit lab --solutions"),
        ("--version", "course", "-P -m durakit --version"),
        ("report 01 -p title pdf", "course", "-P -m durakit report 01 -p title pdf"),
        ("report 01 --parameter a 1", "course", "-P -m durakit report 01 --parameter a 1"),
        ("report 01 --pdf", "pdf", "-P -m durakit report 01 --pdf"),
        ("report 01 --temp=a.docx", "pdf", "-P -m durakit report 01 --temp=a.docx"),
        ("app 13", "pdf", "-P -m durakit app 13"),
        ("test", "dev", "-m pytest -n auto"),
        ("test -x --quick", "dev", "-m pytest -n auto -m not slow -x"),
        ("dev -m mypy", "dev", "-m mypy"),
    ],
)
def test_a_command_gets_only_what_it_needs(typed, part, run):
    needed, arguments = _launcher.plan(typed.split())
    assert (needed, " ".join(arguments)) == (part, run)


def test_an_old_python_is_told_so():
    code = "import sys; sys.version_info = (3, 9, 6); sys.version = '3.9.6 (x)'; import start"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("durakit needs Python 3.11 to 3.14, and this is Python 3.9.6.")


def test_a_python_with_neither_pip_nor_ensurepip_fetches_pip(tmp_path, monkeypatch):
    served = tmp_path / "served.pyz"
    with zipfile.ZipFile(served, "w") as archive:
        archive.writestr("__main__.py", "print('a stand-in for pip')")
    monkeypatch.setattr(_launcher, "_output", lambda *command: "")
    monkeypatch.setattr(_launcher, "STANDALONE_PIP", served.as_uri())
    assert subprocess.check_output(_launcher._pip(tmp_path)).strip() == b"a stand-in for pip"
    served.unlink()
    with pytest.raises(_launcher.StartError, match="no pip.*needs the internet.*python3-venv"):
        _launcher._pip(tmp_path)


def test_two_installs_cannot_run_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr(_launcher, "HOME", tmp_path)
    with open(tmp_path / "lock", "wb") as other:
        with _launcher._alone():
            assert not _launcher._lock(other.fileno())
        assert _launcher._lock(other.fileno())


@pytest.mark.slow
def test_a_start_on_the_systems_python_survives_what_a_laptop_does_to_it(tmp_path, offline):
    debian = Path("/usr/lib/python3/dist-packages").is_dir() and any(
        Path("/usr/lib").glob("python3.*/EXTERNALLY-MANAGED")
    )
    python = "/usr/bin/python3" if debian else sys.executable
    project, desk = copy_project(tmp_path / "my kit é"), tmp_path / "my desk"
    desk.mkdir()
    assert "needs the internet" in start(python, project, cwd=desk, status=1, **offline)

    assert "The course is in" in start(python, project, "--copy-only", cwd=desk)
    assert (desk / "durakit-course" / "notebooks" / "00_start_here.ipynb").is_file()
    packages = next(project.glob(".start/env/[Ll]ib/**/site-packages"))
    installed = {path.name for path in packages.iterdir()}
    assert "jupyterlab" in installed
    assert not installed & (TOOLS | PEERS | {"pypandoc", "typst"})

    # What a power cut leaves: a package that is listed, but not whole.
    state = project / ".start" / "state.json"
    cut = json.loads(state.read_bytes()) | {"parts": [], "unfinished": True}
    state.write_text(json.dumps(cut))
    (packages / "numpy" / "__init__.py").unlink()
    assert "Installing the course" in start(python, project, "--version", cwd=desk)

    moved = project.rename(tmp_path / "moved (2)")
    said = start(python, moved, "report", "01", "--pdf", cwd=desk, status=1, **offline)
    assert "needs the internet" in said
    (desk / "values.yaml").write_text("covers_mm: [30]")
    report = ("report", "01", "-f", "values.yaml", "--out", "my report")
    assert "Installing" not in start(python, moved, *report, cwd=desk, **offline)
    results = json.loads((desk / "my report" / "results.json").read_bytes())["results"]
    assert results["initiation_years"] == approx([20.1315], abs=1e-4)
    assert "no parameter" in start(python, moved, *report, "-p", "x", "1", cwd=desk, status=2)

    assert "Installing the PDF" in start(python, moved, *report, "--pdf", cwd=desk)
    assert (desk / "my report" / "report.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
def test_a_room_installs_with_no_index_no_cache_and_no_pip(tmp_path, offline):
    project = copy_project(tmp_path / "teacher")
    # The whole stack is 270 MB, so two small packages stand in for it.
    recipe = (project / "pyproject.toml").read_text("utf-8")
    recipe = re.sub(r"(?ms)^dependencies = \[.*?^\]", 'dependencies = ["cycler"]', recipe)
    recipe = re.sub(r"(?m)^pdf = .*", 'pdf = ["xlrd"]', recipe)
    (project / "pyproject.toml").write_text(recipe, "utf-8")
    (project / "durakit" / "__main__.py").write_text("import cycler, xlrd; print('It runs.')")
    assert "are ready" in start(sys._base_executable, project, "offline", cwd=tmp_path)
    shutil.rmtree(project / ".start")
    (tmp_path / "OneDrive - École").mkdir()
    room = project.rename(tmp_path / "OneDrive - École" / "my kit")
    venv.create(tmp_path / "bare")
    python = tmp_path / "bare" / _launcher.PYTHON.relative_to(_launcher.ENV)
    offline |= dict.fromkeys(["HOME", "LOCALAPPDATA", "XDG_CACHE_HOME"], str(tmp_path / "user"))
    offline["UV_CACHE_DIR"] = str(tmp_path / "empty")
    said = start(python, room, "app", cwd=tmp_path, **offline)
    assert "It runs." in said
    assert f"into {tmp_path / 'user'}" in said
    assert "internet" not in said
    assert [file.name for file in (room / ".start").iterdir()] == ["cached-as.txt"]
    moved = room.rename(tmp_path / "moved")
    assert start(python, moved, "app", cwd=tmp_path, **offline) == "It runs.\n"


@pytest.mark.slow
@pytest.mark.parametrize("python", ["3.11", "3.14"])
@pytest.mark.parametrize(
    "platform",
    ["x86_64-apple-darwin", "aarch64-apple-darwin", "x86_64-pc-windows-msvc", "x86_64-linux"],
)
@pytest.mark.parametrize("part", ["course", "dev"])
def test_the_pinned_versions_have_wheels_for_every_laptop(tmp_path, part, platform, python):
    target = platform.replace("linux", "manylinux_2_31")
    command = [find_uv_bin(), "pip", "install", "--dry-run", "--target", tmp_path]
    command += [*_launcher.PARTS[part][1], "--constraints", "requirements.txt"]
    command += [*_launcher.NO_COMPILER, "--python-platform", target, "--python-version", python]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "13.0", "NO_COLOR": "1"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    names = {word.partition("==")[0] for word in done.stderr.split() if "==" in word}
    assert "jupyterlab" in names
    expected = set() if part == "course" else TOOLS | PEERS if "linux" in platform else TOOLS
    assert names & (TOOLS | PEERS) == expected
