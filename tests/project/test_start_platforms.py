"""What other systems, cloud folders and campus networks do to `python start.py`, simulated."""

import contextlib
import http.server
import os
import shutil
import subprocess
import sys
import threading
import venv
import zipfile
from pathlib import Path

import pytest
from uv import find_uv_bin

import _launcher
from _launcher import folders, pip_settings, wheels

ROOT = Path(__file__).parents[2]
posix = pytest.mark.skipif(os.name == "nt", reason="needs sh")
PYTHON = _launcher.PYTHON.relative_to(_launcher.ENV)


@pytest.fixture(autouse=True)
def user(tmp_path, monkeypatch):
    """A user with no settings of their own, and no index but the tests'."""
    for name in list(os.environ):
        if name.upper().startswith(("PIP_", "UV_", "ONEDRIVE")) or name.upper().endswith("_PROXY"):
            monkeypatch.delenv(name)
    for name in ("HOME", "USERPROFILE", "LOCALAPPDATA", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "user"))
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    return tmp_path / "user"


@pytest.fixture
def project(tmp_path, monkeypatch):
    root = tmp_path / "my kit"
    root.mkdir()
    (root / "requirements.txt").write_text("")
    (root / "pyproject.toml").write_text(
        """[build-system]
        requires = ["backend"]
        [project]
        name = "durakit"
        version = "1"
        dependencies = ["win; os_name == 'nt'", "unix; os_name != 'nt'"]
        optional-dependencies.pdf = ["pypandoc-binary"]"""
    )
    for name in ("HOME", "ENV", "PYTHON", "STATE", "ROOT"):
        monkeypatch.setattr(_launcher, name, root / getattr(_launcher, name).relative_to(ROOT))
    monkeypatch.setattr(_launcher, "_uv", find_uv_bin)
    return root


@contextlib.contextmanager
def serve(folder):
    """An index of our own, which also answers as a proxy. Gives its address and its requests."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=folder)

        def log_message(self, *_):
            asked.append(self.path)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()


def publish(index, name, tag="py3-none-any"):
    (index / name).mkdir(parents=True, exist_ok=True)
    stem = f"{name.replace('-', '_')}-1.0"
    with zipfile.ZipFile(index / name / f"{stem}-{tag}.whl", "w") as wheel:
        wheel.writestr(
            f"{stem}.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n"
        )
        wheel.writestr(f"{stem}.dist-info/WHEEL", f"Wheel-Version: 1.0\nTag: {tag}\n")
        wheel.writestr(f"{stem}.dist-info/RECORD", "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "tag", "pdf"), [("windows", "win_amd64", True), ("windows-arm", "win_arm64", False)]
)
def test_wheels_follow_the_rooms_markers(project, tmp_path, monkeypatch, system, tag, pdf):
    monkeypatch.setattr(sys, "executable", sys._base_executable)  # it usually has pip already
    index = tmp_path / "index"
    for name in ("uv", "editables", "backend", "unix"):
        publish(index, name)
    for other in ("cp311-cp311", "cp313-cp313t", "cp313-cp313"):
        publish(index, "win", f"{other}-{tag}")
    publish(index, "pypandoc-binary", "py3-none-win_amd64")
    folder = project / "offline" / f"{system}-python3.13"
    folder.mkdir(parents=True)
    (folder / "win-0.9-py3-none-any.whl").touch()
    with serve(index) as (address, _):
        monkeypatch.setenv("PIP_INDEX_URL", f"http://{address}")
        assert _launcher.main(["offline", "--system", system, "--python", "3.13.2"]) == 0
    expected = {f"{name}-1.0-py3-none-any.whl" for name in ("uv", "editables", "backend")}
    expected |= {f"win-1.0-cp313-cp313-{tag}.whl"}
    expected |= {"pypandoc_binary-1.0-py3-none-win_amd64.whl"} if pdf else set()
    assert {file.name for file in folder.iterdir()} == expected


def test_wheels_for_another_computer_are_named(tmp_path, monkeypatch):
    monkeypatch.setattr(wheels, "system", lambda: "mac")
    assert wheels.mismatch(tmp_path) == ""
    wheels.folder(tmp_path, "windows", "3.13").mkdir(parents=True)
    said = wheels.mismatch(tmp_path)
    assert "made for windows-python3.13" in said
    assert f"offline --system mac --python {wheels.VERSION}" in said
    wheels.folder(tmp_path).mkdir()
    assert wheels.mismatch(tmp_path) == ""


def test_the_kit_is_found_with_no_pth_file_after_a_move(tmp_path):
    root = tmp_path / "kit é"
    (root / "durakit").mkdir(parents=True)
    (root / "durakit" / "__init__.py").write_text("name = 'the source'")
    (root / "durakit" / "__main__.py").write_text("from . import name; print(name)")
    venv.create(root / ".start" / "env", symlinks=os.name != "nt")
    folders.link(root / ".start" / "env", root)
    assert not list(root.rglob("*.pth"))
    python = root.rename(tmp_path / "moved") / ".start" / "env" / PYTHON
    assert subprocess.check_output([python, "-I", "-m", "durakit"]).strip() == b"the source"


@pytest.mark.parametrize(
    ("path", "synced"),
    [
        ("OneDrive - TU Delft/kit", True),
        ("Library/CloudStorage/OneDrive-Personal/kit", True),
        ("Library/Mobile Documents/com~apple~CloudDocs/kit", True),
        ("Dropbox (Lab)/a/kit", True),
        ("Documents/kit", True),
        ("Renamed/kit", True),
        ("Desktop/kit", False),
        ("NotOneDrive/kit", False),
    ],
)
def test_a_synced_folder_keeps_its_environment_outside(user, monkeypatch, path, synced):
    (user / "Library/Mobile Documents/com~apple~CloudDocs/Documents").mkdir(parents=True)
    monkeypatch.setenv("OneDriveCommercial", str(user / "Renamed"))
    root = user / path
    root.mkdir(parents=True)
    assert folders.home(root, installed=True) == root / ".start"
    home = folders.home(root, installed=False)
    assert home.is_relative_to(root) != synced
    if synced:
        (home / "state.json").touch()
        assert folders.home(root, installed=False) == home
        assert (home / "state.json").exists()
        shutil.rmtree(root / ".start")
        assert not (folders.home(root, installed=False) / "state.json").exists()


def test_uv_copies_in_a_synced_folder(user, monkeypatch):
    monkeypatch.setattr(_launcher, "ROOT", user / "OneDrive" / "kit")
    monkeypatch.setattr(_launcher, "_output", lambda *_: "")
    assert _launcher._uv_environment()["UV_LINK_MODE"] == "copy"


@pytest.mark.parametrize("source", ["pip", "file", "variables"])
def test_pips_settings_reach_uv(tmp_path, monkeypatch, source):
    cert = str(tmp_path / "campus ca.pem")
    settings = {"cert": cert, "proxy": "127.0.0.1:3128", "trusted-host": "a.test\n  b.test:8443"}
    file = tmp_path / "pip.conf"
    file.write_text("[global]\ncert = old\n[install]\n")
    monkeypatch.setenv("PIP_CONFIG_FILE", str(file))
    monkeypatch.setenv("SSL_CERT_FILE", "the system's")
    for name, value in settings.items():
        if source == "variables":
            monkeypatch.setenv("PIP_" + name.upper().replace("-", "_"), value)
        else:
            file.write_text(f"{file.read_text()}{name} = {value}\n")
    listed = "\n".join(f"install.{name}={value!r}" for name, value in settings.items())
    found = pip_settings.for_uv(listed if source == "pip" else "")
    assert found["SSL_CERT_FILE"] == cert
    assert found["HTTPS_PROXY"] == "http://127.0.0.1:3128"
    assert found["UV_INSECURE_HOST"] == "a.test b.test:8443"


def test_uv_goes_through_pips_proxy(project, tmp_path, monkeypatch):
    with serve(tmp_path) as (proxy, asked), serve(tmp_path) as (index, direct):
        monkeypatch.setenv("PIP_PROXY", proxy)
        monkeypatch.setenv("PIP_INDEX_URL", f"http://{index}/simple")
        with pytest.raises(_launcher.NoSolutionError):
            _launcher._resolve(
                [find_uv_bin(), "pip", "compile", "--python", sys.executable, "pyproject.toml"]
            )
    assert any(path.startswith(f"http://{index}/simple/") for path in asked)
    assert not direct


def test_the_form_starts_where_pandoc_has_no_wheel(project, monkeypatch, capsys):
    calls, started = [], []

    def uv(command, **_):
        calls.append(command)
        said = b"No solution found: pypandoc-binary>=1.15 has no wheels for `win_arm64`"
        return subprocess.CompletedProcess(command, int(".[pdf]" in command), "", said)

    monkeypatch.setattr(subprocess, "run", uv)
    monkeypatch.setattr(_launcher, "_hand_over", lambda command: started.append(command[-1]) or 0)
    for first in (True, False):
        calls.clear()
        assert _launcher.main(["app"]) == 0
        assert "HTML only" in capsys.readouterr().err
        assert any("install" in call for call in calls) == first
    assert _launcher.main(["report", "01", "--pdf"]) == 1
    assert "x64 Python" in capsys.readouterr().err
    assert started == ["app", "app"]


@posix
@pytest.mark.parametrize(("name", "status"), [("course", 0), ("form", 3)])
def test_a_double_click_finds_a_python_and_waits_after_an_error(tmp_path, name, status):
    kit, programs = tmp_path / "my kit (2) é", tmp_path / "bin"
    kit.mkdir()
    programs.mkdir()
    for file in ROOT.glob("*.command"):
        shutil.copy(file, kit)
    (kit / "start.py").write_text(
        f"import sys\nif __name__ == '__main__': print(sys.argv[1:]); sys.exit({status})"
    )
    (programs / "dirname").symlink_to(shutil.which("dirname"))

    def click():
        command, options = [kit / f"start-{name}.command"], {"input": "\n", "text": True}
        return subprocess.run(command, env={"PATH": str(programs)}, capture_output=True, **options)

    done = click()
    assert "python.org" in done.stderr
    assert "Press Enter" in done.stdout
    (programs / "python3").write_text("#!/bin/sh\nexit 1")  # too old
    (programs / "python3").chmod(0o755)
    (programs / "python3.12").symlink_to(sys.executable)
    done = click()
    assert done.returncode == status
    assert done.stdout.startswith("['app']" if name == "form" else "[]")
    assert ("Press Enter" in done.stdout) == bool(status)


@pytest.mark.parametrize("name", ["course", "form"])
def test_the_windows_launchers_have_windows_line_ends(name):
    text = (ROOT / f"start-{name}.cmd").read_bytes()
    assert text.isascii()
    assert text.count(b"\n") == text.count(b"\r\n") > 0
