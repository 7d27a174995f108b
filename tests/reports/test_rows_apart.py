"""The rows of a batch share nothing, and each is what a single report would be."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
import pytest

from durakit.reports import _kernels
from durakit.reports.batch import make_batch
from durakit.reports.report import make_report

linux = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks its kernels")

POLLUTER = """
import builtins, decimal, gc, math, os, random, signal, sys, warnings
import matplotlib.pyplot as plt, numpy as np, pandas as pd
from durakit import display
import mine

plt.plot([1, 2])
found = {
    "variable": "left" in globals() or hasattr(builtins, "left"),
    "modules": [math.pi, np.pi, repr(display.COLORS), mine.rows],
    "rcParams": repr(dict(plt.rcParams)),
    "figures": plt.get_fignums(),
    "pandas": [pd.get_option(f"display.{o}") for o in ("max_columns", "max_rows", "width")],
    "environment": sorted(n for n in os.environ if "PYDEVD" not in n),  # a batch has no debugger
    "folder": os.getcwd(),
    "path": sys.path[:],
    "settings": [np.geterr(), decimal.getcontext().prec, os.umask(0o77), gc.isenabled()],
    "signal": repr(signal.getsignal(signal.SIGUSR1)) if os.name == "posix" else "",
    "warnings": any(each[0] == "error" and each[2] is Warning for each in warnings.filters),
    "history": len(In),
}
draws = [random.random(), np.random.random()]
display.record(found=repr(found), draws=draws, parent=os.getppid())
left = builtins.left = math.pi = np.pi = 3
mine.rows.append(cover_mm)
display.COLORS = ()
plt.rcParams["lines.linewidth"] = pd.options.display.max_rows = decimal.getcontext().prec = 9
os.environ["LEFT"] = "1"
os.chdir("..")
sys.path.append("left")
random.seed(1), np.random.seed(1), np.seterr(all="raise"), gc.disable()
os.name == "posix" and signal.signal(signal.SIGUSR1, signal.SIG_IGN)
warnings.simplefilter("error")
"""


def written(*sources):
    cells = [nbformat.v4.new_code_cell("cover_mm = 1.0", metadata={"tags": ["parameters"]})]
    return nbformat.v4.new_notebook(cells=cells + [nbformat.v4.new_code_cell(s) for s in sources])


@pytest.mark.slow
def test_a_row_finds_nothing_of_the_row_before(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nbformat.write(written(POLLUTER), "polluter.ipynb")
    Path("mine.py").write_text("rows = []")
    Path("rows.csv").write_text("name,cover_mm\nA,10\nB,20\n")

    def batch(out):
        rows = make_batch("polluter.ipynb", "rows.csv", out=out, jobs=1)
        assert [row.error for row in rows if row.state != "made"] == []
        files = sorted(Path(out).glob("*/results.json"))
        return [json.loads(file.read_bytes())["results"] for file in files]

    single = make_report("polluter.ipynb", {"cover_mm": 5}, "single").record["results"]
    rows = batch("forked")
    if sys.platform == "linux":
        assert rows[0]["parent"] == rows[1]["parent"] != os.getpid()
        assert not psutil.pid_exists(rows[0]["parent"])
        monkeypatch.setattr(_kernels, "_FORKS", False)  # as on Windows and macOS
        Path("rows.csv").write_text("name,cover_mm\nA,10\n")
        rows += batch("fresh")
        assert rows[-1]["parent"] == os.getpid()
    assert [row["found"] for row in rows] == [single["found"]] * len(rows)
    assert len({draw for row in rows for draw in row["draws"]}) == 2 * len(rows)


@pytest.mark.parametrize(
    "code",
    ["os.environ['OMP_NUM_THREADS'] = '1'", "os.chdir('..')", "import mine", "%env A=1", "a = f()"],
)
def test_an_import_is_not_moved_before_code_that_may_change_it(code):
    notebook = written("import os, numpy\nimport sys", code, "import scipy")
    assert list(_kernels._opening_imports(notebook)) == ["import os, numpy"]


@linux
@pytest.mark.slow
def test_the_other_rows_finish_if_the_forking_process_dies(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = f"import os, time\nif cover_mm == 10 and os.getppid() != {os.getpid()}:\n"
    nbformat.write(written(code + "    os.kill(os.getppid(), 9); time.sleep(60)"), "mine.ipynb")
    Path("rows.csv").write_text("cover_mm\n10\n20\n")
    assert [row.state for row in make_batch("mine.ipynb", "rows.csv", jobs=1)] == ["failed", "made"]


@linux
@pytest.mark.slow
def test_a_killed_batch_leaves_no_process(notebook):
    Path("rows.csv").write_text("cover_mm\n1000\n2000\n")
    command = [sys.executable, "-m", "durakit", "report", notebook, "--batch", "rows.csv"]
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as process:
        while not Path("runs.log").exists() and process.poll() is None:
            time.sleep(0.1)
        family = process.children(recursive=True)
        process.kill()

    def alive(each):
        with suppress(psutil.NoSuchProcess):
            return each.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 30
    while any(map(alive, family)) and time.monotonic() < deadline:
        time.sleep(0.1)
    Path("go").touch()
    assert len(family) >= 2 and not any(map(alive, family))
