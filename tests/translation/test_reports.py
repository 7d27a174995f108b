"""In the pseudo-language, a report's frame, a batch's index and the form show no English."""

import json

import ipywidgets as widgets
import nbformat
import pytest
from bs4 import BeautifulSoup

from durakit.app._report_panel import ReportPanel
from durakit.catalogue import lessons, sample_file
from durakit.reports.batch import make_batch
from tests.translation.pseudo import escaped, words_in


def text_of(html):
    page = BeautifulSoup(html, "html.parser")
    for each in page.select("style, code"):
        each.decompose()
    return list(page.stripped_strings)


@pytest.mark.slow
def test_a_report_and_the_index_of_its_batch(speak_pseudo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = [
        nbformat.v4.new_code_cell(source, metadata={"tags": tags})
        for source, *tags in [
            (
                'x_mm: float = 1\nseed_0: int = 0\nauthor: str = "A"\nclient: str = "B"',
                "parameters",
            ),
            ("from durakit.display import *\nheadline(duration(x_mm), 'bad')\nrecord(y=2 * x_mm)",),
            ("table('T', {'X': [1e999] * 200})",),
        ]
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), "n.ipynb")
    (tmp_path / "r.csv").write_text("name,x_mm\nA,2\nB,?\n")
    speak_pseudo()
    make_batch("n.ipynb", "r.csv", out="out")
    record = json.loads((tmp_path / "out/A/results.json").read_bytes())
    assert record["results"] == {"y": 4}
    for page in ("index.html", "A/report.html"):
        texts = text_of((tmp_path / "out" / page).read_text("utf-8"))
        assert len(texts) > 10 and escaped(texts, words_in(*record["versions"])) == {}


def shown_in(widget):
    if isinstance(widget, widgets.HTML):
        yield from text_of(f"<p>{widget.value}</p>")
    elif isinstance(widget, widgets.Dropdown):
        yield from (label for label, value in map(pair, widget.options) if label != value)
    yield getattr(widget, "description", "")
    for child in getattr(widget, "children", ()):
        yield from shown_in(child)


def pair(option):
    return option if isinstance(option, tuple) else (option, option)


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_the_form(lesson, speak_pseudo, tmp_path):
    speak_pseudo()
    panel, sample = ReportPanel(lesson, tmp_path, tmp_path), sample_file("simulated_cores.csv")
    if lesson.stem[:2] in ("02", "13"):
        panel.form.uploads["data_file"].add(sample.name, sample.read_bytes())
        panel.form.settle()
    entries = panel.form.outline.entries.values()
    values = [[each.name, each.choices, each.assumed] for each in entries]
    assert escaped(shown_in(panel.widget), words_in(values, sample.read_text("utf-8"))) == {}
