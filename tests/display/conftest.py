import atexit
import builtins
import sys

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from durakit._messages import RUN_ALL
from durakit.blocks import MIME
from durakit.display import figures, inputs, outputs
from durakit.display._staleness import StaleError


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    for module in (figures, outputs):
        monkeypatch.setattr(module, "display", lambda bundle, **_: bundles.append(bundle))
    return bundles


class Kernel:
    """An IPython shell in this process, which runs a cell as JupyterLab would have it run."""

    def __init__(self, shell):
        self.shell, self.variables = shell, shell.user_ns

    def run(self, *sources):
        """What the last of these cells shows. The others must succeed."""
        self.error = None
        for source in sources:
            assert not self.error, self.error
            with capture_output() as captured:
                result = self.shell.run_cell(source, store_history=True)
            self.stderr = captured.stderr
            self.error = result.error_before_exec or result.error_in_exec
        blocks = (each.data.get(MIME, {"kind": "live"}) for each in captured.outputs)
        pictures = [each.data["image/png"] for each in captured.outputs if "image/png" in each.data]
        shown = [block for block in blocks if block["kind"] not in ("live", "refusal")]
        return shown + pictures + [captured.stdout] * bool(captured.stdout and not self.error)

    def value(self, source):
        """The value of a cell's last line."""
        self.run(source)
        assert not self.error, self.error
        return self.shell.last_execution_result.result

    def advice(self, source):
        """The code and the parameter of the advice that a cell gives in place of any output."""
        assert self.run(source) == [] and isinstance(self.error, StaleError), self.error
        assert str(self.error).endswith(RUN_ALL)
        return self.error.code, self.error.parameter


@pytest.fixture
def kernel(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(inputs, "_declaration", None)
    monkeypatch.setattr(inputs, "threadpool_limits", lambda _: None)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    config = Config({"HistoryManager": {"enabled": False}, "InteractiveShell": {"xmode": "Plain"}})
    shell = InteractiveShell.instance(config=config, ipython_dir=str(tmp_path))
    atexit.unregister(shell.atexit_operations)
    yield Kernel(shell)
    shell.user_ns.clear()
    InteractiveShell.clear_instance()
    for name in ("get_ipython", "display", "__IPYTHON__"):
        vars(builtins).pop(name, None)
