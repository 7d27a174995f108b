import csv
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import openpyxl
import psutil
import pytest
from nbformat.v4 import new_output

from durakit.blocks import MIME
from durakit.cli import main
from durakit.reports import index
from durakit.reports.batch import make_batch


def runs():
    log = Path("runs.log")
    return [int(pid) for pid in log.read_text().split()] if log.exists() else []


def test_bad_rows_are_reported_and_the_rest_finish(notebook, capsys):
    rows = ["name,cover_mm", "=A,20", "../<b>,40", "wrong,thick", "negative,-5", "dies,666"]
    Path("rows.csv").write_text("\n".join(rows))
    assert main(["report", notebook, "--batch", "rows.csv", "--out", "out"]) == 1
    assert "row 4 (wrong): cover_mm is 'thick'" in capsys.readouterr().err
    header, *values = openpyxl.load_workbook("out/summary.xlsx").active.values
    summary = dict(zip(header, zip(*values, strict=True), strict=True))
    assert summary["name"] == ("=A", "../<b>", "wrong", "negative", "dies")
    assert summary["status"] == ("ok", "ok", "refused", "refused", "failed")
    assert summary["cover_mm"][:2] == (20, 40)
    assert summary["life_years"][:2] == (50, 25)
    reports = {Path("out", link) for link in summary["report"][:2]}
    assert set(Path().rglob("report.html")) == reports
    index = Path("out/index.html").read_text(encoding="utf-8")
    assert "../&lt;b&gt;" in index
    assert "cover_mm is negative" in index
    with open("out/summary.csv", encoding="utf-8-sig") as stream:
        assert next(csv.DictReader(stream))["name"] == "'=A"


def test_a_second_run_does_only_what_is_missing_or_changed(notebook):
    def states(cover_of_b):
        rows = f"name,cover_mm,data_file\nA,10,\nB,{cover_of_b},\nC,30,data.txt\nD,40,\n"
        Path("rows.csv").write_text(rows)
        return [row.state for row in make_batch(notebook, "rows.csv", out="out")]

    Path("data.txt").write_text("old")
    assert states(20) == ["made"] * 4
    assert states(20) == ["up to date"] * 4
    assert len(runs()) == 4
    Path("data.txt").write_text("new")
    Path("out/D/report.html").unlink()
    Path("out/summary.csv").write_text("my notes")
    assert states(25) == ["up to date", "made", "made", "made"]
    assert Path("out/summary (kept).csv").read_text() == "my notes"


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_leaves_no_kernel_and_no_half_report(notebook):
    Path("rows.csv").write_text("name,cover_mm\nA,10\nB,1000\nC,2000\nD,20\n")
    arguments = ["report", notebook, "--batch", "rows.csv", "--jobs", "2", "--out", "out"]
    process = subprocess.Popen(
        [sys.executable, "-m", "durakit", *arguments],
        stderr=subprocess.PIPE,
        # A shell that starts the tests in the background has them ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    try:
        while len(runs()) < 3 and process.poll() is None:
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        error = process.communicate(timeout=120)[1].decode()
        assert process.returncode == 1
        assert "Interrupted" in error
        assert "Traceback" not in error
        assert not any(map(psutil.pid_exists, runs()))
    finally:
        process.kill()
        Path("go").touch()
    assert [path.name for path in Path("out").iterdir()] == ["A"]
    states = [row.state for row in make_batch(notebook, "rows.csv", out="out")]
    assert states == ["up to date", "made", "made", "made"]


def test_the_index_gives_each_verdict_in_words_and_the_worst_first(tmp_path):
    def row(number, tone, share):
        block = {"kind": "headline", "text": f"Verdict <{number}>", "tone": tone}
        cell = nbformat.v4.new_code_cell(outputs=[new_output("display_data", {MIME: block})])
        (folder := tmp_path / str(number)).mkdir()
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), folder / "report.ipynb")
        results = {"verdict": "passed", "zones": [{"probability_now": share}]}
        summary = index.summarise({"parameters": {"cover_mm": number}, "results": results}, folder)
        return index.Row(number, f"Bridge {number}", str(number), "made", summary=summary)

    rows = [row(2, "good", 0.0), row(3, "bad", 0.2), row(4, "caution", 0.05), row(5, "bad", 0.9)]
    index.write(tmp_path, "13", "rows.csv", rows, {"cover_mm": "Concrete cover (mm)"})
    page = (tmp_path / "index.html").read_text("utf-8")
    assert re.findall(r"Verdict &lt;(\d)", page) == ["5", "3", "4", "2"]
    assert "Concrete cover (mm)" in page and "passed" not in page
    assert (tmp_path / "summary.csv").read_text("utf-8-sig").count("passed") == 4


def test_a_row_of_the_index_is_its_worst_zone_in_plain_words(tmp_path):
    def row(name, tone, *zones):
        block = {"kind": "headline", "text": "A conclusion", "tone": tone}
        cell = nbformat.v4.new_code_cell(outputs=[new_output("display_data", {MIME: block})])
        (folder := tmp_path / name).mkdir()
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), folder / "report.ipynb")
        keys = "name", "status", "probability_now", "years_to_target"
        listed = [dict(zip(keys, zone, strict=True)) for zone in zones]
        results = {"status": zones[0][1], "probability_now": 0.33, "zones": listed}
        summary = index.summarise({"parameters": {}, "results": results}, folder)
        return index.Row(1, name, name, "made", summary=summary)

    rows = [
        row("sound", "good", ("deck", "satisfactory", 0.0, None)),
        row("later", "caution", ("deck", "approaching", 0.05, 9.0)),
        row("soon", "caution", ("deck", "approaching", 0.02, 2.0)),
        # The tone of a repair study says whether a repair lasts, not how bad the structure is.
        row("mended", "good", ("<splash>", "exceeded", 0.6, 0.0), ("top", "satisfactory", 0, 80)),
    ]
    index.write(tmp_path, "13", "rows.csv", rows)
    page = (tmp_path / "index.html").read_text("utf-8").replace("\xa0", " ")
    lines = [re.findall(r">([^<]+)<", each) for each in page.split("<tr>")[2:]]
    assert [line[:5] for line in lines] == [
        ["mended", "Limit exceeded", "&lt;splash&gt;", "60 %", "0"],
        ["soon", "Approaching the limit", "deck", "2 %", "2"],
        ["later", "Approaching the limit", "deck", "5 %", "9"],
        ["sound", "Satisfactory", "deck", "0 %", "over 100"],
    ]
    *_, last = csv.DictReader((tmp_path / "summary.csv").read_text("utf-8-sig").splitlines())
    assert (last["status"], last["result status"]) == ("ok", "exceeded")
    assert (last["probability_now"], last["worst zone.probability_now"]) == ("0.33", "0.6")
