import json
import os
import zipfile
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from form import open_app
from lab import PATIENCE_MS, find_browser
from playwright.sync_api import expect

from durakit.cli import main
from durakit.data.template import template_bytes

pytestmark = pytest.mark.xdist_group("app")

AWKWARD = '<b>é $x$ "q"; #1%.CSV'
DRAWING = Path(__file__).parents[1] / "cases/columns/cover_from_drawing.csv"
HEADER = "zz (mm),chloride (% of cement)"
ROWS = ["5,1.42", "15,0.81", "25,0.37", "35,0.12", "45,0.04"]


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    if not find_browser() and not os.environ.get("CI"):
        pytest.skip("no Chromium")
    folder = tmp_path_factory.mktemp("app")
    with open_app(folder, "profile_fitting") as app:
        yield app
    assert (app.server.returncode, (folder / "server.log").read_text()) == (0, "")
    assert not list((folder / "tmp").glob("durakit-app-*"))


@pytest.mark.parametrize("path", ["", "?token=x", "voila/static/voila.js", "reports/x"])
def test_nothing_is_served_without_the_token(app, path):
    with pytest.raises(HTTPError) as refusal:
        build_opener(ProxyHandler({})).open(f"{app.origin}/{path}")
    refusal.value.close()
    assert refusal.value.code == 403


def test_a_taken_port_and_an_unknown_notebook_are_bad_input(app, capsys):
    assert main(["app", "--port", app.origin.rpartition(":")[2]]) == main(["app", "nothing"]) == 2
    said = capsys.readouterr().err
    assert "already in use" in said and "no notebook" in said


def test_from_an_upload_of_20_mb_to_the_pdf(app):
    page = app.page
    table = "\n".join([HEADER, *ROWS]).encode()
    app.upload("data_file", AWKWARD, table)
    app.shows(AWKWARD, "data_file")
    page.get_by_label("Column for depth", exact=True).select_option("zz (mm)")
    page.get_by_label("Time of exposure").fill("12,5")
    app.shows("Rows used: 5", "data_file")

    threshold = page.get_by_label("Critical chloride content")
    threshold.fill("abc")
    app.shows("Enter a number", "threshold_kg_m3")
    threshold.fill("1.2")
    app.button("More inputs").click()
    page.get_by_label("Confidence level").fill("7")
    app.button("More inputs").click()
    app.button("Make the report").click()
    expect(app.field("confidence").get_by_role("alert")).to_be_visible(timeout=PATIENCE_MS)
    page.get_by_label("Confidence level").fill("0,9")

    # A laboratory's whole archive, of which the last rows are wanted.
    others = (f"{row},old,C{core},{'simulated ' * 200}" for core in range(2000) for row in ROWS)
    wanted = (f"{row},new,last," for row in ROWS)
    content = "\n".join([f"{HEADER},bridge,core,remarks", *others, *wanted]).encode()
    (large := app.folder / "large.csv").write_bytes(content)
    with page.expect_file_chooser() as chooser:
        app.button("Replace file").click()
    chooser.value.set_files(large)
    app.shows("20.2 MB", "data_file")
    app.shows("Rows used: 10", "data_file")
    page.get_by_label("Keep rows by column", exact=True).select_option("bridge")
    page.get_by_label("Value to keep", exact=True).select_option("new")
    app.shows("Rows used: 5", "data_file")

    app.choose("Start here")
    app.choose("Fitting chloride profiles")
    expect(threshold).to_have_value("1.2", timeout=PATIENCE_MS)
    app.button("Make the report").dblclick()
    app.shows("The report is ready")
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("Rows used: 5")
    assert app.download("PDF").read_bytes().startswith(b"%PDF")
    with zipfile.ZipFile(app.download("zip")) as bundle:
        record = json.loads(bundle.read("results.json"))
        assert bundle.read(record["inputs"]["data_file"]["path"]) == content
    assert record["parameters"]["age_years"] == 12.5
    threshold.fill("1.3")
    app.shows("out of date")
    assert app.outside == []


def test_a_question_is_answered_from_its_menu(app):
    page = app.page
    app.choose("Condition survey of a structure")
    assert app.download("empty workbook").read_bytes() == template_bytes()
    app.upload("cover_file", DRAWING.name, DRAWING.read_bytes())
    app.shows("First rows of the file", "cover_file")
    menu = page.get_by_label("Which column holds the cover?")
    expect(menu.locator("option:checked")).to_have_text("Choose…")
    app.button("Make the report").click()
    app.shows("Answer the question", "cover_file")
    menu.select_option("Measured (mm)")
    app.shows("Rows used", "cover_file")
    app.button("Make the report").click()
    app.shows("The report is ready")
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("Measured (mm)")
    with zipfile.ZipFile(app.download("zip")) as bundle:
        settings = json.loads(bundle.read("results.json"))["parameters"]["file_settings"]
    assert settings == {DRAWING.name: {"columns": {"cover": "Measured (mm)"}}}
    assert app.outside == []
