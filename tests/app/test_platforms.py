"""The form on computers unlike this one. Each test brings about the cause of a fault."""

import asyncio
import os
import re
import signal
import subprocess
import sys
import time
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest

from durakit.app import _server
from durakit.app._report_panel import ReportPanel

# On Windows the import would wait for the thread that reads the pipe. Here it fails.
NUMPY_INSPECTS_STDIN = """
import os, stat, sys

def inspect(event, arguments):
    if event == "import" and arguments[0] == "numpy" and "durakit.app._worker" in sys.orig_argv:
        assert not stat.S_ISFIFO(os.fstat(0).st_mode), "NumPy hangs"

sys.addaudithook(inspect)
"""
NO_TOOLS = "import sys; sys.modules.update(pypandoc=None, typst=None)"
# Windows hands Ctrl-C to another thread, so the main one sleeps on in select().
WINDOWS_SERVER = """
import mimetypes, signal, sys, threading
threading.Thread(target=threading.Event().wait, daemon=True).start()
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
for suffix in (".js", ".css", ".html"):
    mimetypes.add_type("text/plain", suffix)
from durakit.cli import main
sys.exit(main(["app", "--no-browser"]))
"""


def report_made(folder, monkeypatch, start_up):
    """The panel after a run whose processes begin with the code `start_up`."""
    (site := folder / "site").mkdir()
    (site / "sitecustomize.py").write_text(start_up)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    cells = [nbformat.v4.new_code_cell("print(6 * 7, 'mm')")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path := site / "own.ipynb")
    panel = ReportPanel(path, folder / "server", site)
    panel.start()
    panel.settle()
    assert "The report is ready" in panel.status.value
    assert "42 mm" in (panel.result.folder / "report.html").read_text(encoding="utf-8")
    assert re.findall(r"Download (\w+)", panel.links.value)[0] == "HTML"
    return panel


@pytest.mark.slow
def test_a_report_is_made_on_windows_for_arm(tmp_path, monkeypatch):
    for name in ("pypandoc", "typst"):
        monkeypatch.setitem(sys.modules, name, None)
    panel = report_made(tmp_path, monkeypatch, NUMPY_INSPECTS_STDIN + NO_TOOLS)
    assert "PDF and Word files are not available" in panel.widget.children[1].children[-1].value


@pytest.mark.slow
def test_a_report_is_made_where_pypandoc_finds_no_pandoc(tmp_path, monkeypatch):
    monkeypatch.setenv("PYPANDOC_PANDOC", str(tmp_path / "absent"))
    panel = report_made(tmp_path, monkeypatch, "")
    assert "PDF and Word files are not available" in panel.links.value


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="it simulates Windows with a signal mask")
def test_a_wrong_registry_is_ignored_and_ctrl_c_stops_the_server(tmp_path):
    command = [sys.executable, "-c", WINDOWS_SERVER]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            origin, token = re.search(r"(http://\S+/)(\?\S+)", server.stdout.readline()).groups()
            (reports,) = tmp_path.glob("durakit-app-*/reports")
            for name in ("a.css", "a.html"):
                (reports / name).touch()
            for path, kind in {
                "voila/static/voila.js": "javascript",
                "reports/a.css": "css",
                "reports/a.html": "html",
            }.items():
                with build_opener(ProxyHandler({})).open(origin + path + token) as reply:
                    assert reply.headers.get_content_subtype() == kind
            time.sleep(0.3)  # for the loop to fall asleep
            server.send_signal(signal.SIGINT)
            assert server.wait(20) == 0
        finally:
            server.kill()


def test_only_a_kernel_that_stays_without_a_tab_is_ended(monkeypatch):
    monkeypatch.setattr(_server, "_TICK_S", 0.001)
    monkeypatch.setattr(_server, "_ABANDONED_S", 0.01)
    ticks, stopping, ended = iter(range(50, -1, -1)), asyncio.Event(), []

    def list_kernels():
        if not (tick := next(ticks)):
            stopping.set()
        states = {
            "idle tab": (1, "idle"),
            "slides being computed": (0, "busy"),
            "tab that reconnects": (tick % 5 == 0, "idle"),
            "crashed tab": (0, "idle"),
        }
        return [
            {"id": name, "connections": tabs, "execution_state": state}
            for name, (tabs, state) in states.items()
            if name not in ended
        ]

    async def shutdown_kernel(name, now):
        ended.append(name)

    kernels = SimpleNamespace(list_kernels=list_kernels, shutdown_kernel=shutdown_kernel)
    asyncio.run(_server._watch(kernels, stopping))
    assert ended == ["crashed tab"]
