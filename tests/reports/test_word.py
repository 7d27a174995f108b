"""Company templates, and report.docx among the files of a folder."""

import io
import posixpath
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from durakit.blocks import table_block
from durakit.cli import main
from durakit.reports import word
from durakit.reports.batch import make_batch
from durakit.reports.document import Document
from durakit.reports.report import make_report

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
MAIN = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
W, SPACES = f"{{{MAIN}}}", f'xmlns:w="{MAIN}" xmlns:r="{OFFICE}"'
TEXT = "## Method\n\nWords.\n\nMore.\n\n1. one\n2. two\n\n| a | b |\n|--|--|\n| 1 | 2 |"
BLOCKS = [{"kind": "markdown", "text": TEXT}, {"kind": "note", "text": "Careful \x07"}]


def links(**targets):
    rows = (
        f'<Relationship Id="{name}" Type="{OFFICE}/{kind}" Target="{target}"/>'
        for name, (kind, target) in targets.items()
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(rows)}</Relationships>'


def style(identifier, name, rest=""):
    return (
        f'<w:style w:type="paragraph" w:styleId="{identifier}"><w:name w:val="{name}"/>{rest}'
        "</w:style>"
    )


def company(footer="<w:r><w:t>Firm footer</w:t></w:r>", main="document.xml", **changes):
    """As German Word saves a template: translated style ids, and a cover page's section whose
    header the next section carries on."""
    logo = io.BytesIO()
    Image.new("RGB", (4, 4)).save(logo, "gif")
    margins = (
        '<w:headerReference w:type="default" r:id="rId1"/>'
        '<w:footerReference w:type="default" r:id="rId2"/>'
    )
    numbered = '<w:pPr><w:numPr><w:numId w:val="7"/></w:numPr></w:pPr>'
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">'
        '<Default Extension="gif" ContentType="image/gif"/></Types>',
        "_rels/.rels": links(rId1=("officeDocument", f"/word/{main}")),
        f"word/{main}": f"<w:document {SPACES}><w:body><w:p><w:pPr><w:sectPr>{margins}</w:sectPr>"
        '</w:pPr><w:r><w:t>Cover page</w:t></w:r></w:p><w:sectPr><w:pgSz w:w="12240" w:h="15840"/>'
        "</w:sectPr></w:body></w:document>",
        f"word/_rels/{main}.rels": links(
            rId1=("header", "header1.xml"), rId2=("footer", "footer1.xml")
        ),
        "word/header1.xml": f"<w:hdr {SPACES}><w:p><w:r><w:t>Firm header</w:t></w:r></w:p></w:hdr>",
        "word/_rels/header1.xml.rels": links(rId1=("image", "../media/mark.gif")),
        "media/mark.gif": logo.getvalue(),
        "word/footer1.xml": f"<w:ftr {SPACES}><w:p>{footer}</w:p></w:ftr>",
        "word/numbering.xml": f'<w:numbering {SPACES}><w:abstractNum w:abstractNumId="3">'
        '<w:lvl w:ilvl="0"><w:lvlText w:val="Part %1"/></w:lvl></w:abstractNum>'
        '<w:num w:numId="7"><w:abstractNumId w:val="3"/></w:num></w:numbering>',
        "word/styles.xml": f"<w:styles {SPACES}>{style('Standard', 'Normal')}"
        f"{style('berschrift1', 'heading 1', numbered)}{style('Table', 'Table')}</w:styles>",
    }
    return archive(parts | changes)


def archive(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as zipped:
        for name, content in parts.items():
            zipped.writestr(name, content)
    return stream.getvalue()


def rendered(tmp_path, template):
    if template:
        (tmp_path / "firm.dotx").write_bytes(template)
    look = word.prepare(template and tmp_path / "firm.dotx")
    content = word.render(Document("Quay", "", "Today", BLOCKS), look)
    with zipfile.ZipFile(io.BytesIO(content)) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def margin_text(parts, kind):
    """The XML of the header or footer that the pages show."""
    body = ElementTree.fromstring(parts["word/document.xml"])
    link = body.find(f".//{W}{kind}Reference[@{W}type='default']").get(f"{{{OFFICE}}}id")
    (found,) = ElementTree.fromstring(parts["word/_rels/document.xml.rels"]).findall(
        f"*[@Id='{link}']"
    )
    return parts[f"word/{found.get('Target')}"].decode()


@pytest.mark.parametrize(
    "template", [None, company(), company(main="document2.xml")], ids=["ours", "firm", "web"]
)
def test_nothing_in_the_file_points_at_nothing(tmp_path, template):
    parts = rendered(tmp_path, template)
    trees = {n: ElementTree.fromstring(c) for n, c in parts.items() if n.endswith(("xml", "rels"))}
    typed = {each.get("PartName") or each.get("Extension") for each in trees["[Content_Types].xml"]}
    for name in parts:
        assert {f"/{name}", name.rpartition(".")[2]} & typed
        for link in trees[name] if name.endswith(".rels") else ():
            assert posixpath.normpath(f"{name}/../../{link.get('Target')}") in parts
    styles = trees["word/styles.xml"].findall(f"{W}style")
    kinds = {each.get(f"{W}styleId"): each.get(f"{W}type") for each in styles}
    assert len(kinds) == len({s.find(f"{W}name").get(f"{W}val").lower() for s in styles})
    assert len(kinds) == len(styles)
    for tag, kind in (("pStyle", "paragraph"), ("tblStyle", "table")):
        used = {each.get(f"{W}val") for each in trees["word/document.xml"].iter(W + tag)}
        assert {kinds[name] for name in used} == {kind}
    assert {each.get(f"{W}val") for each in trees["word/styles.xml"].iter(f"{W}basedOn")} <= {
        *kinds
    }
    assert ">PAGE<" in margin_text(parts, "footer")


def test_a_company_keeps_its_look(tmp_path):
    parts = rendered(tmp_path, company())
    body = parts["word/document.xml"].decode()
    assert "Firm header" in margin_text(parts, "header")
    assert "Firm footer" in margin_text(parts, "footer")
    assert 'w:val="berschrift1"' in body
    assert 'w:w="12240"' in body
    assert b"Part %1" in parts["word/numbering.xml"]
    assert "Cover page" not in body


def test_a_companys_page_numbers_are_not_doubled(tmp_path):
    parts = rendered(tmp_path, company('<w:fldSimple w:instr=" PAGE "/>'))
    assert len(re.findall(r"\bPAGE\b", margin_text(parts, "footer"))) == 1


def compat(name, value):
    uri = "http://schemas.microsoft.com/office/word"
    setting = f'<w:compatSetting w:name="{name}" w:uri="{uri}" w:val="{value}"/>'
    return f"<w:compat><w:useFELayout/>{setting}</w:compat>"


@pytest.mark.parametrize(
    ("settings", "mode"),
    [
        (None, "15"),
        ("", "15"),
        ('<w:updateFields/><w:docVars><w:docVar w:name="a" w:val="b"/></w:docVars>', "15"),
        (compat("enableOpenTypeFeatures", 1), "15"),
        (compat("compatibilityMode", 14), "14"),
    ],
    ids=["ours", "no settings", "neighbours", "other options", "own mode"],
)
def test_word_is_told_the_mode_at_its_place_in_the_schema(tmp_path, settings, mode):
    part = {"word/settings.xml": f"<w:settings {SPACES}>{settings}</w:settings>"}
    template = None if settings is None else company(**part if settings else {})
    root = ElementTree.fromstring(rendered(tmp_path, template)["word/settings.xml"])
    (options,) = root.findall(f"{W}compat")
    (found,) = options.findall(f"*[@{W}name='compatibilityMode']")
    assert found.get(f"{W}val") == mode and found is options[-1]
    assert len(options) > 1 or "useFELayout" not in (settings or "")
    schema = ["savePreviewPicture", "updateFields", "compat", "docVars", "rsids", "themeFontLang"]
    order = [name for each in root if (name := each.tag.removeprefix(W)) in schema]
    assert order == sorted(order, key=schema.index) and len(order) > 2


def test_two_sided_pages_are_all_numbered(tmp_path):
    settings = f"<w:settings {SPACES}><w:evenAndOddHeaders/></w:settings>"
    parts = rendered(tmp_path, company(**{"word/settings.xml": settings}))
    assert b"evenAndOddHeaders" in parts["word/settings.xml"]
    assert sum(b">PAGE<" in content for content in parts.values()) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "does not exist"),
        (b"Dear client", "not a Word document"),
        (b"\xd0\xcf\x11\xe0 and so on", "old .doc format"),
        (archive({"content.xml": "<text/>"}), "not a Word document"),
        (company(**{"word/document.xml": "<workbook/>"}), "not a Word document"),
        (company(**{"word/header1.xml": "<w:hdr"}), "damaged"),
        (company()[:900], "damaged"),
    ],
    ids=["missing", "text", "doc", "odt", "xlsx", "header", "cut short"],
)
def test_a_bad_template_is_refused_before_the_run(notebook, capsys, content, message):
    if content:
        Path("firm.docx").write_bytes(content)
    assert main(["report", notebook, "--template", "firm.docx"]) == 2
    assert message in capsys.readouterr().err
    assert not Path("runs.log").exists()


def test_the_report_never_replaces_its_template(notebook, capsys):
    Path("report.docx").write_bytes(company())
    assert main(["report", notebook, "--reference-doc", "report.docx", "--out", "."]) == 2
    assert "replace its own input" in capsys.readouterr().err


def test_a_users_own_word_file_is_never_lost_and_ours_never_stale(notebook):
    file = Path("out/report.docx")
    file.parent.mkdir()
    file.write_text("my own letter")
    assert make_report(notebook, {}, "out").kept == []
    assert file.read_text() == "my own letter"
    assert [p.read_text() for p in make_report(notebook, docx=True).kept] == ["my own letter"]
    assert zipfile.is_zipfile(file)
    assert make_report(notebook, {"cover_mm": 20}).kept == []
    assert not file.exists()
    make_report(notebook, docx=True)
    file.write_text("signed")
    assert [path.read_text() for path in make_report(notebook).kept] == ["signed"]


def test_a_batch_is_remade_when_the_template_changes(notebook):
    def state(**options):
        return make_batch(notebook, "rows.csv", **options)[0].state

    Path("rows.csv").write_text("name,cover_mm\nA,10\n")
    Path("firm.dotx").write_bytes(company())
    assert [state(), state(docx_template="firm.dotx")] == ["made", "made"]
    assert state(docx_template="firm.dotx") == "up to date"
    Path("firm.dotx").write_bytes(company(footer=""))
    assert state(docx_template="firm.dotx") == "made"
    assert zipfile.is_zipfile("out/A/report.docx")


def body_of(*blocks):
    with zipfile.ZipFile(io.BytesIO(word.render(Document("T", "", "", list(blocks))))) as archive:
        return ElementTree.fromstring(archive.read("word/document.xml"))


def test_two_equations_stay_two():
    body = body_of({"kind": "markdown", "text": "So:\n$$a = 1$$\n$$b = 2$$\nand that is all."})
    counts = [len(each.findall(".//{*}oMath")) for each in body.iter(f"{W}p")]
    assert [count for count in counts if count] == [1, 1]
    assert "and that is all." in "".join(body.itertext())


def test_a_number_does_not_run_into_the_text_beside_it():
    block = table_block("Zones", {"Area": [20], "Status": ["sound"], "Remark": ["none"]})
    row = body_of(block | {"label": "Table 1. "}).findall(f".//{W}tr")[-1]
    assert [cell.find(f".//{W}ind") is not None for cell in row.iter(f"{W}tc")] == [0, 1, 0]
