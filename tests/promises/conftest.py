import json
import runpy
import tarfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.notebooks.conftest import run_lesson  # noqa: F401

HERE = Path(__file__).parent
collect_ignore = ["make.py"]  # a script for the release, not for today


@pytest.fixture(scope="session", params=["ee75921", "dfc3585"])
def release(request):
    """The folder of what a release made."""
    return HERE / request.param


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
            # Debian's Python 3.11.2 has no filters.
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(tmp_path)
        monkeypatch.chdir(tmp_path)
        return tmp_path

    return run
