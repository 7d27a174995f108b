import json
import os
import time
import zipfile
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest
from form import open_app
from lab import PATIENCE_MS, find_browser
from playwright.sync_api import expect

from durakit.cli import main
from durakit.data.template import template_bytes

pytestmark = pytest.mark.xdist_group("app")

AWKWARD = '<b>é $x$ "q"; #1%.CSV'
DRAWING = Path(__file__).parents[1] / "cases/columns/cover_from_drawing.csv"
CAR_PARK = Path(__file__).parents[1] / "cases/structure/car_park"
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


def kernels(app, count):
    """The server's kernels, once there are no more than `count`, or after half a minute."""
    for _ in range(300):
        if len(found := psutil.Process(app.server.pid).children()) <= count:
            break
        time.sleep(0.1)
    return found


def test_a_reload_or_a_closed_tab_ends_its_own_kernel_and_keeps_the_job(app):
    app.shows("Make the report")
    idle, (kept,) = app.page, kernels(app, 1)
    # The session's cookie alone, which a page on another port could have sent, ends no kernel.
    name = json.loads(idle.locator("#jupyter-config-data").text_content())["kernelId"]
    assert app.context.request.post(f"{app.origin}/voila/api/shutdown/{name}").status == 403
    app.page = None
    app.new_tab()
    for age in ("11", "12"):
        app.page.get_by_label("Time of exposure").fill(age)
        app.page.reload()
        expect(app.page.get_by_label("Time of exposure")).to_have_value(age, timeout=PATIENCE_MS)
    assert len(kernels(app, 2)) == 2
    with app.page.expect_event("close"):
        app.page.close(run_before_unload=True)  # as a user's closing does
    app.page = idle
    assert kernels(app, 1) == [kept]
    # Its connection is what keeps an idle tab from being taken for one that crashed.
    assert app.context.request.get(f"{app.origin}/api/kernels/{name}").json()["connections"] == 1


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


def scheme_made(app):
    """The zip's path, its record, and its input files."""
    app.button("Make the report").click()
    app.shows("The report is ready")
    with zipfile.ZipFile(path := app.download("zip")) as bundle:
        record = json.loads(bundle.read("results.json"))
        files = [each["path"] for each in record["inputs"].values()]
        return path, record, {Path(name).name: bundle.read(name) for name in files}


def test_the_car_park_from_its_survey_to_revision_b(app):
    survey = {path.name: path.read_bytes() for path in CAR_PARK.glob("*.csv")}
    project = (CAR_PARK / "project.yaml").read_text() + "draws: 40\nsamples: 512\nrevision: A\n"
    (app.folder / "project.yaml").write_text(project)
    app.choose("Durability assessment of a structure")
    app.open_job(app.folder / "project.yaml", *CAR_PARK.glob("*.csv"))
    app.choose("Repair scheme for a structure")
    app.field("budget").get_by_role("textbox").fill("2000000")
    app.shows("Changed", "budget")
    app.shows("Rows used: 60", "data_file")
    ample = scheme_made(app)[1]["results"]

    app.field("budget").get_by_role("textbox").fill("100000")
    app.shows("out of date")
    app.page.reload()
    app.shows("out of date")
    expect(app.field("budget").get_by_role("textbox")).to_have_value("100000")
    download, first, files = scheme_made(app)
    tight = first["results"]
    assert (download.name, files) == ("Simulated car park, rev A.zip", survey)
    assert 0 < tight["initial_cost"] <= 100000 < ample["initial_cost"] <= 2000000
    assert tight["total_present_cost"] > ample["total_present_cost"]
    areas = {zone["name"]: zone["area_m2"] for zone in tight["zones"]}
    assert areas == {"Level 1": 2400, "Level 2": 2400, "Level 3": 2400}

    app.new_tab()
    app.shows("Make the report")
    expect(app.page.locator(".dk-added, .dk-changed")).to_have_count(0)
    app.open_job(download)
    app.shows("Rows used: 60", "data_file")
    rows = "".join(f"D21,Level 3,{row}\n" for row in ("5-25,1.9", "25-50,1.1", "50-75,0.5"))
    core = survey["dust.csv"].splitlines(keepends=True)[0] + rows.encode()
    app.upload("data_file", "D21.csv", core)
    app.shows("Rows used: 3", "data_file")
    app.button("The report (1 changed)").click()
    app.field("revision").get_by_role("textbox").fill("B")
    _, second, files = scheme_made(app)
    assert files == survey | {"D21.csv": core}
    edits = {"revision": "B", "data_file": ["inputs/dust.csv", "inputs/D21.csv"]}
    assert second["parameters"] == first["parameters"] | edits
    assert [each["results"]["assessment"]["core_count"] for each in (first, second)] == [20, 21]
    assert second["results"]["initial_cost"] <= 100000
    assert app.download("PDF").name == "Simulated car park, rev B.pdf"
    expect(app.page.frame_locator("iframe").locator("body")).to_contain_text("D21.csv")
    assert app.outside == []
