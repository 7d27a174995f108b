"""Verdict, title block and appendix, alike in HTML, PDF and Word."""

import base64
import io
import json
import re
import zipfile
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pypandoc
import pypdf
import pytest
from PIL import Image

from durakit.cli import main
from durakit.display import headline
from durakit.reports._logo import read_logo
from durakit.reports.batch import make_batch
from durakit.reports.report import Job, make_report
from durakit.units import InputError

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
MARKUP = '<b>&amp;</w:t> **b** $x^2$ #h(9cm) \\input{f} "q" ``` ![a](b.png)'
TEXTS = ("title", "client", "project", "author", "checker", "revision", "remarks", "currency")
PARAMETERS = "".join(f'{name}: str = ""\n' for name in (*TEXTS, "logo_file"))
PARAMETERS += "where: dict[str, str] = {}\ncover_mm: float = 50.0"
SUMMARY = """
from durakit.display import figure, headline, note, say, steps, table
headline("Act now " + currency, "bad")
steps(["First " + currency, "Second"])
say(remarks)
note("Careful " + currency)
table("Zones " + currency, {"Zone " + currency: ["Splash " + currency], "Share": [0.4]})
"""
SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 8" onload="alert(1)">'
    '<script>alert(2)</script><a href="javascript:alert(3)">'
    '<rect width="20" height="8" fill="teal"/></a></svg>'
)


def write(path, *cells):
    made = [
        nbformat.v4.new_markdown_cell(source, metadata={"tags": tags})
        if source.startswith("#")
        else nbformat.v4.new_code_cell(source, metadata={"tags": tags})
        for source, *tags in cells
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=made), path)
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    top = tmp_path_factory.mktemp("signed")
    notebook = write(
        top / "signed.ipynb",
        ("# Assessment\n\nOpening words.",),
        (PARAMETERS, "parameters"),
        ("## Appendix\n\nRaw readings.", "appendix"),
        ("## Method\n\nWith $D$:\n\n$$x = \\frac{k}{2} \\sqrt{t}$$",),
        (SUMMARY, "summary", "page-break"),
        ('with figure("Profile " + currency) as ax:\n    ax.plot([1, 2])',),
    )
    (top / "logo.png").write_text(SVG)
    values = {name: f"{name.upper()} {MARKUP}" for name in TEXTS}
    values |= {"remarks": "Line one\r\n# Line two", "logo_file": top / "logo.png"}
    return make_report(notebook, values, top / "out", pdf=True, docx=True).folder


def word_body(folder):
    with zipfile.ZipFile(folder / "report.docx") as archive:
        return ElementTree.fromstring(archive.read("word/document.xml"))


def pages(folder, kind):
    """The text of each page, without spaces."""
    if kind == "pdf":
        texts = [page.extract_text() for page in pypdf.PdfReader(folder / "report.pdf").pages]
    elif kind == "html":
        html = (folder / "report.html").read_text(encoding="utf-8").partition("<body")[2]
        texts = [unescape(re.sub("<[^>]*>", "", p)) for p in html.split('<hr class="page">')]
    else:
        signs = {f"{W}pageBreakBefore": "\f"}
        pieces = (signs.get(each.tag, each.text or "") for each in word_body(folder).iter())
        texts = "".join(pieces).split("\f")
    return ["".join(text.split()) for text in texts]


@pytest.mark.parametrize("kind", ["html", "pdf", "docx"])
def test_the_verdict_leads_and_parameter_names_wait_for_the_appendix(folder, kind):
    first, body, appendix = pages(folder, kind)
    order = ["TITLE", "CLIENT", "PROJECT", "REVISION", "AUTHOR", "Signature", "CHECKER"]
    places = [first.index(word) for word in (*order, "✗", "Actnow", "First", "Second", "Zones")]
    assert places == sorted(places)
    assert first.count("Signature") == 2
    assert body.startswith("Openingwords.Method")
    assert re.match("Appendix.*Inputs.*cover_mm.*Provenance", appendix)
    assert "cover_mm" not in first + body


@pytest.mark.parametrize("kind", ["html", "pdf", "docx"])
def test_users_text_stays_text(folder, kind):
    text, typed = "".join(pages(folder, kind)), "".join(MARKUP.split())
    for start in ("TITLE", "CLIENT", "PROJECT", "REVISION", "AUTHOR", "CHECKER"):
        assert start + typed in text
    for start in ("Actnow", "First", "Careful", "Zones", "Zone", "Splash", "Profile"):
        assert f"{start}CURRENCY{typed}" in text


def test_line_breaks_are_kept(folder):
    assert "Line one<br># Line two" in (folder / "report.html").read_text(encoding="utf-8")
    assert "Line one\n# Line two" in pypdf.PdfReader(folder / "report.pdf").pages[0].extract_text()
    assert "Line one\n# Line two" in pypandoc.convert_file(folder / "report.docx", "plain")


def test_word_has_its_own_equations_tables_lists_and_described_pictures(folder):
    read_back = pypandoc.convert_file(folder / "report.docx", "markdown")
    assert "$$x = \\frac{k}{2}\\sqrt{t}$$" in read_back
    assert re.search(r"(?m)^2\. +Second", read_back)
    assert re.search(r"(?m)^# Appendix$(?s:.*)^## Inputs$", read_back)
    body = word_body(folder)
    assert len(body.findall(f".//{W}tblHeader")) == 3
    described = [each.get("descr") for each in body.findall(".//{*}docPr")]
    assert described == ["Logo", f"Profile CURRENCY {MARKUP}"]


def test_the_logo_is_embedded_without_its_scripts(folder):
    html = (folder / "report.html").read_text(encoding="utf-8")
    svg = base64.b64decode(re.search(r'alt="Logo" src="data:image/svg\+xml;base64,(.*?)"', html)[1])
    assert b"<rect" in svg
    assert b"alert" not in svg
    with zipfile.ZipFile(folder / "report.docx") as archive:
        media = [archive.read(name) for name in archive.namelist() if "media" in name]
    pictures = [Image.open(io.BytesIO(each)).convert("RGB") for each in media]
    assert (0, 128, 128) in [picture.getpixel((9, 9)) for picture in pictures]


def picture(mode, colour, kind, size=(40, 20), **options):
    stream = io.BytesIO()
    Image.new(mode, size, colour).save(stream, kind, **options)
    return stream.getvalue()


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6
    return picture("RGB", "red", "jpeg", exif=exif)


@pytest.mark.parametrize(
    ("content", "size", "colour"),
    [
        (picture("RGB", "red", "jpeg"), (40, 20), (255, 0, 0)),
        (picture("CMYK", (0, 255, 255, 0), "jpeg"), (40, 20), (255, 0, 0)),
        (picture("I;16", 32768, "png"), (40, 20), (128, 128, 128)),
        (picture("RGB", "red", "png", (3200, 100)), (1600, 50), (255, 0, 0)),
        (turned(), (20, 40), (255, 0, 0)),
    ],
    ids=["misnamed", "print colours", "16 bits", "large", "turned"],
)
def test_a_logo_however_saved(tmp_path, content, size, colour):
    (tmp_path / "logo.svg").write_bytes(content)
    logo = read_logo(str(tmp_path / "logo.svg"))
    image = Image.open(io.BytesIO(logo.data))
    assert (image.size, Image.MIME[image.format]) == (size, logo.type)
    assert image.convert("RGB").getpixel((5, 5)) == pytest.approx(colour, abs=3)


def test_a_drawing_programs_svg_with_entities(tmp_path):
    start = '<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>'
    drawing = '<svg xmlns="&ns;" width="9" height="9"><circle r="4"/></svg>'
    (tmp_path / "logo").write_text(start + drawing, encoding="utf-16")
    assert b'xmlns="http://www.w3.org/2000/svg"' in read_logo(str(tmp_path / "logo")).data


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "does not exist"),
        (b"", "not a picture"),
        (b"<html><p>Not found</p></html>", "not a picture"),
        (picture("P", 0, "gif"), "not a picture"),
        (picture("RGB", "red", "png")[:50], "damaged"),
        (b'<svg width="9" height="9"><image href="mark.png"/></svg>', "needs another file"),
        (b'<svg width="0" height="0"/>', "cannot be drawn"),
    ],
    ids=["missing", "empty", "page", "gif", "cut short", "linked", "no size"],
)
def test_a_bad_logo_is_refused_before_the_run(tmp_path, content, message):
    notebook = write(tmp_path / "n.ipynb", (PARAMETERS, "parameters"))
    if content is not None:
        (tmp_path / "logo.png").write_bytes(content)
    with pytest.raises(InputError, match=f"logo_file: .*{message}"):
        Job.prepare(notebook, {"logo_file": tmp_path / "logo.png"}, tmp_path / "out", False, False)


def test_text_is_not_taken_for_a_file_and_dotted_names_merge(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("n.ipynb", (PARAMETERS, "parameters"))
    Path("EUR").write_text("a file that happens to be there")
    Path("p.yaml").write_text("where: {bridge: A, zone: deck}\nwhere.Pier no.: 03\n")
    typed = [word for name in TEXTS for word in ("-p", name, "EUR")]
    assert main(["report", "n.ipynb", "-f", "p.yaml", "-p", "where.zone", "splash", *typed]) == 0
    record = json.loads(Path("out/n/results.json").read_bytes())
    assert record["inputs"] == {}
    assert record["parameters"]["where"] == {"bridge": "A", "zone": "splash", "Pier no.": "03"}

    Path("rows.csv").write_text("name,where.zone\nA,tidal\n")
    make_batch("n.ipynb", "rows.csv", {"where.bridge": "B", "where.zone": "deck"}, "rows")
    record = json.loads(Path("rows/A/results.json").read_bytes())
    assert record["parameters"]["where"] == {"bridge": "B", "zone": "tidal"}
    html = Path("rows/A/report.html").read_text(encoding="utf-8")
    assert not re.search("Client|Signature|<img", html)


def test_an_unknown_tone_is_refused():
    with pytest.raises(InputError, match="bad, caution, good"):
        headline("Act now", "red")
