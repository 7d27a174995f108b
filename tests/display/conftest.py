import pytest

from durakit.display import figures, outputs


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    for module in (figures, outputs):
        monkeypatch.setattr(module, "display", lambda bundle, **_: bundles.append(bundle))
    return bundles
