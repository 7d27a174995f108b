import json
import runpy
import tarfile
from pathlib import Path
from types import SimpleNamespace

import pytest

HERE = Path(__file__).parent
collect_ignore = ["make.py"]  # a script for the release, not for today


def pytest_configure(config):
    config.addinivalue_line("markers", 'slow: starts a kernel; leave out with -m "not slow"')


@pytest.fixture(scope="session")
def release():
    """The folder of what the release made."""
    return HERE / "ee75921"


@pytest.fixture(scope="session")
def promised(release):
    return json.loads((release / "surface.json").read_bytes())


@pytest.fixture(scope="session")
def surface():
    return SimpleNamespace(**runpy.run_path(str(HERE / "surface.py")))


@pytest.fixture
def unpack(release, tmp_path, monkeypatch):
    """Unpack one of the release's archives, and work in that folder."""

    def run(name):
        with tarfile.open(release / f"{name}.tar.xz") as archive:
            archive.extractall(tmp_path, filter="data")
        monkeypatch.chdir(tmp_path)
        return tmp_path

    return run
