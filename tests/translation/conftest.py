import pytest

from durakit._translation import VARIABLE
from tests.display.conftest import kernel  # noqa: F401
from tests.notebooks.conftest import run_lesson  # noqa: F401
from tests.translation import pseudo


@pytest.fixture(scope="session")
def pseudo_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("locale") / "pseudo.po"
    path.write_bytes(pseudo.catalogue())
    return path


@pytest.fixture
def speak_pseudo(pseudo_file, monkeypatch):
    """Call it to change to the pseudo-language, here and in any kernel that starts later."""
    return lambda: monkeypatch.setenv(VARIABLE, str(pseudo_file))
