"""The book, built once as a reader builds it, then read as files and in Chromium."""

import ast
import gzip
import importlib
import inspect
import json
import os
import pkgutil
import re
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from lab import QUIET, find_browser
from PIL import Image
from playwright.sync_api import expect, sync_playwright

import durakit
from durakit.catalogue import lessons
from durakit.data.survey_workbook import is_survey_workbook
from tests.notebooks.conftest import run_lesson  # noqa: F401

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("book")]

ROOT = Path(__file__).parents[2]
LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
SHEETS = sorted(ROOT.glob("exercises/*.ipynb"))
CHLORIDE = "notebooks/01_chloride_profiles.html"


def sphinx_build(docs, out):
    command = [sys.executable, "-m", "sphinx", "-W", "--no-color", docs, out]
    return subprocess.run(command, cwd=out.parent, capture_output=True, text=True)


def files_in(*folders):
    return {path for folder in folders for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def site(tmp_path_factory, run_lesson):  # noqa: F811
    """Set DURAKIT_BOOK to a folder to build there, and so reuse the runs of an earlier build."""
    out = Path(os.environ.get("DURAKIT_BOOK") or tmp_path_factory.mktemp("book") / "site")
    if not out.exists():
        # The build runs the first lesson itself, and shares the others' runs with their tests.
        for lesson in lessons()[1:]:
            run_lesson(lesson.stem)
        shutil.copytree(run_lesson.for_book, out / ".doctrees" / "runs")
        (out / ".doctrees" / "runs" / lessons()[0].stem).unlink(missing_ok=True)
    sources = [ROOT / name for name in ("docs", "notebooks", "exercises")]
    before, beside = files_in(*sources), set(out.parent.iterdir())
    done = sphinx_build(ROOT / "docs", out)
    assert done.returncode == 0, done.stderr
    assert files_in(*sources) == before
    assert set(out.parent.iterdir()) == beside | {out}
    return out.resolve()


@pytest.fixture(scope="module")
def pages(site):
    paths = (path for path in site.rglob("*.html") if "_static" not in path.parts)
    return {
        path.relative_to(site).as_posix(): BeautifulSoup(path.read_text("utf-8"), "html.parser")
        for path in paths
    }


def article(pages, notebook):
    return pages[f"{notebook.parent.name}/{notebook.stem}.html"].article


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def test_it_is_under_60_mb(site):
    assert sum(path.stat().st_size for path in files_in(site)) < 60e6


def test_the_front_page_leads_to_every_lesson_sheet_and_page(pages):
    wanted = {f"{path.parent.name}/{path.stem}.html" for path in LESSONS + SHEETS}
    wanted |= {f"{path.stem}.html" for path in ROOT.glob("docs/*.md") if path.stem != "index"}
    assert len(LESSONS) >= 19 and len(SHEETS) >= 15
    assert wanted <= set(pages)
    assert wanted <= {link["href"] for link in pages["index.html"].select("a[href]")}


def test_lessons_keep_their_text_and_their_folds(pages):
    for path in LESSONS:
        page, code = article(pages, path), cells(path, "code")
        kept = [cell for cell in cells(path, "markdown") if not tagged(cell, "live-only")]
        text = "\n".join(cell.source for cell in kept)
        folded = sum(tagged(cell, "hide-input") for cell in code)
        needing_two = sum(tagged(cell, "two-controls") for cell in kept)
        assert len(page.select(".two-controls")) == needing_two, path.name
        assert len(page.select("div.cell")) == len(code), path.name
        assert len(page.select("details.hide:not([open]) .cell_input")) == folded, path.name
        assert len(page.select("details:not(.hide)")) == text.count("<details>"), path.name
        assert len(page.select("div.equation svg")) == text.count("$$") // 2, path.name
        assert page.get_text().count("Predict first") >= text.count("Predict first"), path.name
        assert page.select(".cell_output"), path.name
        assert all(len(image["alt"]) > 15 for image in page.select("img")), path.name


def test_orders_for_a_running_notebook_are_left_out(pages):
    def letters(text):
        return re.sub(r"\]\([^)]*\)|[\W_]", "", text)

    for path in LESSONS + SHEETS:
        shown = letters(article(pages, path).get_text())
        orders = [cell.source for cell in cells(path, "markdown") if tagged(cell, "live-only")]
        assert [order for order in orders if letters(order) in shown] == [], path.name


def test_no_markup_or_widget_is_left_raw(pages):
    for path in LESSONS + SHEETS:
        texts = article(pages, path).find_all(string=True)
        prose = " ".join(text for text in texts if not text.find_parent(["pre", "code"]))
        assert not re.findall(r".{0,30}(?:\$|\*\*|`|\]\(|\\[a-z]{3}).{0,30}", prose), path.name
        shown = " ".join(each.get_text() for each in article(pages, path).select(".cell_output"))
        assert not re.findall(r"<Figure|<matplotlib|Box\(|Upload|Warning:", shown), path.name
        assert not article(pages, path).select("progress, script"), path.name


def test_results_are_those_of_the_worked_example(pages):
    assert "20.1 years" in pages[CHLORIDE].select_one(".message").get_text()
    sheet = pages["exercises/01_chloride_profiles.html"]
    assert "given.threshold" in sheet.select_one(".cell_output table").get_text()


def test_the_sample_is_a_whole_report_on_simulated_data(site, pages):
    report = pages[pages["sample.html"].iframe["src"]]
    assert "simulated" in report.get_text().lower() and "Predict first" not in report.get_text()
    assert report.select("figure img") and report.select("table")
    record = json.loads((site / "_made/sample/results.json").read_bytes())
    assert record["notebook"] == "13_structure_assessment" and record["results"]


def test_the_engineers_page_offers_the_survey_workbook(site, pages):
    link = pages["engineers.html"].select_one(".doors a[download]")
    assert is_survey_workbook(site / link["href"])


def test_with_no_address_the_book_carries_the_kit_and_links_to_no_service(pages):
    assert pages["install.html"].select_one(".doors a")["href"] == "_made/durakit.zip"
    for path in LESSONS + SHEETS:
        links = [link["href"] for link in article(pages, path).select(".doors a")]
        assert links == [f"../_made/{path.parent.name}/{path.name}"]


def test_the_reference_has_the_public_names_and_no_others(pages):
    entries = {
        entry["id"]: entry.get_text()
        for name, page in pages.items()
        if name.startswith("reference/")
        for entry in page.select("dt.sig[id]")
    }
    things = [getattr(durakit, name) for name in durakit.__all__]
    assert {f"{t.__module__}.{t.__name__}" for t in things if callable(t)} <= set(entries)
    assert "cover_mm: ArrayLike" in entries["durakit.models.chloride.initiation_years"]
    assert [name for name, text in entries.items() if re.search(r"\b_\w|0x", name + text)] == []


def signatures(pages):
    names = (name for name in pages if name.startswith("reference/"))
    return {entry["id"]: entry for name in names for entry in pages[name].select("dt.sig[id]")}


def imported_as(module, name):
    """The classes that a module's own text can mean by a name, whether or not it runs it."""
    source = inspect.getsource(module)
    owners = [vars(module).get(each) for each in re.findall(rf"(\w+)\.{name}\b", source)]
    origins = re.findall(rf"(?m)^ +from (\S+) import .*\b{name}\b", source)
    owners += [importlib.import_module(origin, module.__package__) for origin in origins]
    return [getattr(owner, name, None) for owner in (module, *owners)]


def test_no_link_goes_to_another_class_of_the_same_name(pages):
    checked = 0
    for name, entry in signatures(pages).items():
        owner = pkgutil.resolve_name(name)
        if not callable(owner):  # a property
            owner = pkgutil.resolve_name(name.rpartition(".")[0])
        for link in entry.select("a.reference.internal"):
            target = pkgutil.resolve_name(urlsplit(link["href"]).fragment)
            meant = imported_as(sys.modules[owner.__module__], link.get_text())
            assert target in meant, (name, link["href"])
            checked += 1
    assert checked > 100


def test_the_reference_lists_parameters_and_leaves_no_section_raw(pages):
    entries = signatures(pages)
    assess = entries[f"{durakit.assess.__module__}.assess"].find_next_sibling("dd")
    assert {"cover_mean_mm", "data_file"} <= {c.get_text() for c in assess.select("li code")}
    for name, entry in entries.items():
        body = entry.find_next_sibling("dd")
        prose = "".join(each.get_text() for each in body.select("p"))
        assert "---" not in prose and not body.select("h1, h2, h3, hr"), name


def everything(site):
    """Every text in the folder, the kept runs too."""
    for path in files_in(site):
        if path.suffix not in (".png", ".zip"):  # the zip is the kit, with its solutions
            content = path.read_bytes()
            content = gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content
            text = content.decode(errors="ignore")
            if path.suffix == ".html":
                text += re.sub(r"<[^>]*>", "", text)  # code is cut into spans
            yield path, text


def test_it_holds_no_solution_and_no_path_of_this_machine(site):
    public = "\n".join(
        [cell.source for path in LESSONS + SHEETS for cell in nbformat.read(path, 4).cells]
        + [path.read_text("utf-8") for path in ROOT.glob("docs/*.md")]
    )
    solutions = (nbformat.read(path, 4) for path in ROOT.glob("exercises/solutions/*.ipynb"))
    lines = [line for each in solutions for cell in each.cells for line in cell.source.splitlines()]
    for path in ROOT.glob("exercises/solutions/*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and type(n.value) is str]
        lines += [text for text in texts if text.endswith(".")]  # hints and slips, not labels
    secrets = {line.strip() for line in lines if len(line) > 40 and line.strip() not in public}
    assert len(secrets) > 300
    # Whole lines and sentences are looked up by their start: a search for each would be slow.
    starts = {" ".join(secret.split()[:4]): secret for secret in secrets}
    places = [str(ROOT), str(site), sys.prefix + os.sep + "lib", "durakit-book-"]
    for path, text in everything(site):
        assert [place for place in places if place in text] == [], path
        words = text.split()
        seen = {" ".join(words[i : i + 4]) for i in range(len(words))} & starts.keys()
        assert [starts[start] for start in seen if starts[start] in text] == [], path
    code = {path for path in files_in(site) if path.suffix in (".ipynb", ".py", ".pickle")}
    assert code == {site / "_made" / path.relative_to(ROOT) for path in LESSONS + SHEETS}
    assert "solutions/" not in (site / "searchindex.js").read_text("utf-8")


def test_links_resolve_and_nothing_is_loaded_from_outside(site, pages):
    ids = {name: {tag["id"] for tag in page.select("[id]")} for name, page in pages.items()}
    for name, page in pages.items():
        for tag in page.select("[href], [src]"):
            address = urlsplit(tag.get("href") or tag.get("src") or "")
            if address.scheme or address.netloc:
                assert tag.name == "a" or address.scheme == "data", (name, tag)
                continue
            path = (site / name).parent / unquote(address.path) if address.path else site / name
            assert path.is_file(), (name, tag)
            target = path.resolve().relative_to(site).as_posix()
            assert not address.fragment or unquote(address.fragment) in ids[target], (name, tag)
    for sheet in site.rglob("*.css"):
        assert not re.findall(r"(?:url\(|@import)\W*(?:https?:)?//", sheet.read_text("utf-8"))


def frames_of(field):
    return json.loads(field["data-frames"])


def test_every_explorer_has_frames_that_differ(site, pages):
    for path in LESSONS:
        explorers = article(pages, path).select(".explorer")
        assert len(explorers) == sum(c.source.count("@explore(") for c in cells(path, "code"))
        for explorer in explorers:
            assert explorer.select("input[type=range]")
            for field in explorer.select("[data-frames]"):
                frames = frames_of(field)
                pictures = {frame["picture"] for frame in frames} - {""}
                assert len(pictures) > 1, (path.name, field["aria-label"])
                assert frames[int(field["data-start"])]["picture"] == explorer.img["src"]
                assert all(frame["picture"] or "No figure" in frame["message"] for frame in frames)
                for picture in pictures:
                    with Image.open(site / "notebooks" / picture) as image:
                        assert image.mode == "P"


@pytest.mark.parametrize(
    ("lesson", "name", "values"),
    [
        ("00", "age", {"10", "15", "20", "40"}),
        ("01", "cover", {"30", "60"}),
        ("01", "diffusivity", {"1×10⁻¹²", "5×10⁻¹³"}),
        ("03", "step_years", {"1", "2.5"}),
        ("03", "surface", {"1", "15"}),
        ("06", "s_sd", {"0.25", "0.5"}),
        ("07", "failure_cost_per_year", {"200", "800"}),
        ("08", "k", {"1"}),
        ("12", "low", {"1"}),
        ("13", "cover_mm", {"50", "40"}),
        ("13", "threshold_kg_m3", {"1.5", "1"}),
        ("15", "slag_percent", {"30", "60"}),
        ("15", "rate", {"6"}),
        ("16", "cut", {"25"}),
        ("17", "active_percent", {"20", "60"}),
        ("17", "line_m", {"20", "100"}),
        ("18", "charge", {"10", "100"}),
        ("18", "share", {"0", "50"}),
    ],
)
def test_a_slider_stops_where_its_question_asks(pages, lesson, name, values):
    page = article(pages, next(path for path in LESSONS if path.stem.startswith(lesson)))
    field = page.find("input", attrs={"data-name": name})
    assert values <= {frame["value"] for frame in frames_of(field)}


def test_a_failing_lesson_fails_the_build_and_the_other_runs_are_reused(site, tmp_path):
    for name in ("docs", "notebooks", "exercises"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copytree(site / ".doctrees", tmp_path / "site" / ".doctrees")
    broken = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 / 0")])
    nbformat.write(broken, tmp_path / "notebooks" / "primer_python.ipynb")
    done = sphinx_build(tmp_path / "docs", tmp_path / "site")
    assert done.returncode != 0
    assert "primer_python: ZeroDivisionError" in done.stderr
    assert "reused, 1 to make" in done.stdout


def test_read_the_docs_builds_the_same_book():
    settings = yaml.safe_load((ROOT / ".readthedocs.yaml").read_bytes())
    assert (ROOT / settings["sphinx"]["configuration"]).is_file()
    assert settings["sphinx"]["fail_on_warning"]
    assert "--group book" in settings["build"]["jobs"]["install"][-1]


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def served(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    if not find_browser() and not os.environ.get("CI"):
        pytest.skip("no Chromium found; set DURAKIT_BROWSER")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_browser(), args=QUIET)


@pytest.fixture
def visit(browser, site, served):
    """Opens a page. Any console error, or request that leaves the site, fails the test."""
    faults, contexts = [], []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    def open_page(name, *, disk=False, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.route(lambda url: not url.startswith((served, site.as_uri())), refuse)
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(f"{site.as_uri() if disk else served}/{name}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.mark.parametrize("disk", [False, True])
def test_a_slider_moves_and_puts_the_others_back(visit, disk):
    box = visit(CHLORIDE, disk=disk).locator(".explorer")
    image, message = box.locator("img"), box.locator(".message")
    start = image.get_attribute("src")
    box.get_by_role("slider", name="Cover").press("ArrowRight")
    expect(box.locator("output").first).to_have_text("60")
    expect(message).to_contain_text("80.5 years")  # twice the cover, four times 20.13 years
    assert image.get_attribute("src") != start
    assert image.evaluate("async image => (await image.decode(), image.naturalWidth)") > 700

    box.locator("[data-name=diffusivity]").press("ArrowLeft")
    expect(message).to_contain_text("40.3 years")
    expect(box.locator("output")).to_have_text(["30", "5", "5×10⁻¹³", "2"])
    box.get_by_role("button", name="Reset").click()
    expect(image).to_have_attribute("src", start)
    expect(box.locator("output")).to_have_text(["30", "5", "1×10⁻¹²", "2"])


def test_a_choice_and_a_finger_move_an_explorer(visit):
    phone = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
    box = visit("notebooks/04_carbonation_front.html", **phone).locator(".explorer")
    start = box.locator(".message").inner_text()
    box.get_by_role("combobox", name="Site").select_option(label="rural")
    expect(box.locator(".message")).not_to_have_text(start)
    box.get_by_role("slider", name="Cover").tap(position={"x": 4, "y": 15})
    expect(box.locator("output").first).to_have_text("5")
    expect(box.locator("select").first.locator("option:checked")).to_have_text("urban")


def test_the_start_frame_shows_without_javascript(visit):
    box = visit(CHLORIDE, java_script_enabled=False).locator(".explorer")
    expect(box.locator("img")).to_be_visible()
    expect(box.locator(".message")).to_contain_text("20.1 years")
    expect(box.locator("input").first).to_be_disabled()


@pytest.mark.parametrize("disk", [False, True])
def test_search_finds_a_lesson_and_a_function(visit, disk):
    for words, found in [("Weibull", "08_maintenance"), ("initiation_years", "reference/models")]:
        page = visit("index.html", disk=disk)
        page.locator(".search-button__button:visible").first.click()
        page.locator("dialog[open] input[name=q]").fill(words)
        page.keyboard.press("Enter")
        page.locator(f'#search-results a[href*="{found}"]').first.wait_for()


def test_each_glossary_term_finds_its_lesson_and_the_reference_comes_last(visit, pages):
    rows = pages["glossary.html"].article.table.select("tbody tr")
    wanted = [("hasofer-lind index", "notebooks/06_monte_carlo")]  # as it is typed
    for term, _, synonyms, french, lesson in (row.select("td") for row in rows):
        names = ";".join(cell.get_text() for cell in (term, synonyms, french)).split(";")
        page = lesson.a["href"].removesuffix(".html")
        wanted += [(name.strip(), page) for name in names if name.strip()]
    assert len(rows) > 100
    page = visit("search.html")
    page.wait_for_function("Search.hasIndex()")
    # What the page would list, without the pause that it makes after each result.
    found = page.evaluate(
        """names => names.map(name =>
            Search._performSearch(...Search._parseQuery(name)).reverse().map(([page]) => page))""",
        [name for name, _ in wanted],
    )
    for (name, lesson), results in zip(wanted, found, strict=True):
        assert lesson in results[:3] and "glossary" in results[:3], (name, results[:5])
        # Sphinx itself appends the reference's index entries, after everything else.
        is_reference = [result.startswith("reference") for result in results]
        assert is_reference == sorted(is_reference), name


def test_no_page_is_wider_than_a_phone_and_the_menu_opens(visit, pages, served):
    page = visit("index.html", viewport={"width": 375, "height": 700})
    page.locator(".primary-toggle:visible").click()
    expect(page.get_by_role("link", name="00 Start here").first).to_be_in_viewport()
    # Loading the theme is most of a visit, so each page's body takes the place of the last.
    show = """async address => {
        const text = await (await fetch(address)).text();
        const icon = document.querySelector("link[rel~=icon]");
        icon.href = icon.href; // made absolute, before the page's address changes
        history.replaceState(null, "", address);
        document.body.replaceWith(new DOMParser().parseFromString(text, "text/html").body);
        document.querySelectorAll(".explorer").forEach(enliven);
        const images = [...document.querySelectorAll("article img:not([loading=lazy])")];
        await Promise.all(images.map(image => image.decode()));
    }"""
    # The theme clips some overflow, which would hide it from the page's own width.
    width = """() => {
        document.querySelectorAll("article details").forEach(each => each.open = true);
        const article = document.querySelector("article") ?? document.body;
        return Math.max(document.documentElement.scrollWidth, article.scrollWidth);
    }"""

    def styles(name):
        return {link["href"].lstrip("./") for link in pages[name].select("link[rel=stylesheet]")}

    # The sheets share one layout, and two of them stand for the rest.
    names = [name for name in pages if not re.match(r"exercises/(?!02|15)", name)]
    alone = [name for name in names if name == "search.html" or styles(name) != styles(CHLORIDE)]
    wide = {}
    for name in sorted(names, key=alone.__contains__):
        if name in alone:
            page.goto(f"{served}/{name}")
        else:
            page.evaluate(show, f"{served}/{name}")
        wide[name] = page.evaluate(width)
    assert {name: pixels for name, pixels in wide.items() if pixels > 375} == {}


def test_what_is_wider_than_a_phone_says_that_it_scrolls(visit):
    page = visit("notebooks/04_carbonation_front.html", viewport={"width": 260, "height": 700})
    expect(page.locator("div.equation.scrolls").first).to_be_visible()
    expect(page.locator(".scrolls > table").first).to_be_visible()
    hint = "box => getComputedStyle(box, '::before').content"
    assert "Scroll" in page.locator(".scrolls").first.evaluate(hint)
    page.set_viewport_size({"width": 1400, "height": 700})
    expect(page.locator("div.equation.scrolls")).to_have_count(0)
