import hashlib
import json
import shutil
import sys
from pathlib import Path

import nbformat
import papermill
import pytest
from pytest import approx

from durakit.catalogue import find_notebook
from durakit.cli import main
from durakit.reports import runner
from durakit.reports.parameter_file import read_parameters
from durakit.reports.report import Job, make_report
from durakit.units import InputError


def record_in(folder):
    return json.loads(Path(folder, "results.json").read_text(encoding="utf-8"))


def test_a_report_folder_and_its_record(notebook):
    Path("data.txt").write_text("abc")
    typed = ["-p", "cover_mm", "4e1", "-p", "label", "007", "-p", "data_file", "data.txt"]
    assert main(["report", notebook, *typed, "--out", "out"]) == 0
    names = {path.name for path in Path("out").iterdir()}
    assert names == {"report.html", "report.ipynb", "tables.xlsx", "results.json"}
    record = record_in("out")
    assert (record["format"], record["notebook"]) == (1, "mine")
    assert record["parameters"]["cover_mm"] == 40
    assert record["results"] == {"life_years": 25, "label": "007", "data": "abc"}
    assert record["versions"]["python"] == sys.version.split()[0]
    html = Path("out/report.html").read_text(encoding="utf-8")
    assert hashlib.sha256(b"abc").hexdigest() in html
    assert "<svg" in html
    assert "runs.log" not in html


def test_results_json_reproduces_a_report_wherever_both_move(notebook, monkeypatch, capsys):
    Path("job").mkdir()
    Path("job/data.txt").write_text("abc")
    first = make_report(notebook, {"cover_mm": 8, "data_file": "job/data.txt"}, "job/out")
    shutil.move("job", "archive")
    again = ["report", notebook, "-f", "archive/out/results.json", "--out", "again"]
    assert main(again) == 0
    assert record_in("again")["results"] == first.record["results"]
    Path("archive/data.txt").write_text("abd")
    assert main(again) == 2
    assert "has changed since" in capsys.readouterr().err


def test_a_failed_run_leaves_the_earlier_report_intact(notebook, snapshot, capsys):
    make_report(notebook, {}, "out")
    before = snapshot(Path("out"))
    for cover, status, message in [("-1", 2, "is negative"), ("0", 1, "ZeroDivisionError")]:
        assert main(["report", notebook, "-p", "cover_mm", cover, "--out", "out"]) == status
        error = capsys.readouterr().err
        assert message in error
        assert "Traceback" not in error
        assert snapshot(Path("out")) == before


def test_a_new_run_keeps_what_the_user_edited_and_drops_a_stale_pdf(notebook):
    make_report(notebook, {}, "out", pdf=True)
    Path("out/tables.xlsx").write_text("my own sums")
    Path("out/letter.txt").write_text("Dear client")
    report = make_report(notebook, {"cover_mm": 20}, "out", show_code=True)
    assert [path.read_text() for path in report.kept] == ["my own sums"]
    assert Path("out/letter.txt").read_text() == "Dear client"
    assert not list(Path("out").glob("*.pdf"))
    assert "runs.log" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_report_never_replaces_its_own_input(notebook):
    Path("tables.xlsx").write_text("cores")
    with pytest.raises(InputError, match="replace its own input"):
        make_report(notebook, {"data_file": "tables.xlsx"}, ".")


def test_a_users_python3_kernel_does_not_shadow_ours(notebook, tmp_path, monkeypatch):
    spec = tmp_path / "jupyter" / "kernels" / "python3"
    spec.mkdir(parents=True)
    kernel = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (spec / "kernel.json").write_text(json.dumps(kernel))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    assert make_report(notebook).record["results"]["life_years"] == 20


def test_plain_papermill_gets_types_and_refusals_too(tmp_path):
    def run(**values):
        lesson, out = find_notebook("chloride_profiles"), tmp_path / "out.ipynb"
        return papermill.execute_notebook(lesson, out, values, progress_bar=False)

    done = run(diffusivity_m2s="2e-12", covers_mm="[30]")
    assert runner.results_of(done)["initiation_years"] == approx([20.1315 / 2], abs=1e-4)
    with pytest.raises(papermill.PapermillExecutionError, match="Did you mean 'covers_mm'"):
        run(cover_mm=30)


def test_a_notebook_that_knows_nothing_of_the_kit(tmp_path):
    code = [
        "import pandas as pd\nimport matplotlib.pyplot as plt\nprint('<b>plain</b>')",
        "pd.DataFrame({'cover': [30.5, 40], 'name': ['<i>a', '007']})",
        "plt.plot([1, 2]);",
    ]
    cells = [nbformat.v4.new_code_cell(source) for source in code]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "plain.ipynb")
    make_report(tmp_path / "plain.ipynb", {}, tmp_path / "out", pdf=True)
    html = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for part in ("&lt;b&gt;plain", ">&lt;i&gt;a</td>", ">007</td>", "data:image/png"):
        assert part in html


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_yaml_values_stay_as_typed(tmp_path, encoding):
    text = "a: 1e-12\r\nb: no\r\nc: 010\r\nd: [30, 50]\r\ne: {core: 007}\r\nf: Pile é\r\n"
    (tmp_path / "p.yaml").write_bytes(text.encode(encoding))
    assert read_parameters(tmp_path / "p.yaml", "mine") == {
        "a": "1e-12",
        "b": "no",
        "c": "010",
        "d": ["30", "50"],
        "e": {"core": "007"},
        "f": "Pile é",
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "'a' is given twice"),
        ("a = 1", "one `name: value` a line"),
        ("a: [1", "not valid YAML"),
        ('{"format": 2, "parameters": {}}', "newer durakit"),
        ('{"format": 1, "notebook": "other", "parameters": {}}', "results of other"),
    ],
)
def test_bad_parameter_files(tmp_path, text, message):
    (tmp_path / "p.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_parameters(tmp_path / "p.yaml", "mine")


def test_a_former_default_typed_in_a_copy_of_todays_lesson_is_recorded_as_given(tmp_path):
    text = find_notebook("16").read_text("utf-8").replace('"cover_mm = None', '"cover_mm = 50.0')
    (copy := tmp_path / "mine.ipynb").write_text(text, "utf-8")
    record = Job.prepare(copy, {}, tmp_path / "out", False, False).record
    assert record["parameters"]["cover_mm"] == 50 and "cover_mm" not in record["assumed"]
