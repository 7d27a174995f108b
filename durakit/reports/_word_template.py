"""The file that pandoc takes a Word report's look from: a company's template, made complete.

XML is edited with minidom, which keeps the namespace prefixes that Word's files refer to by name.
"""

import functools
import io
import posixpath
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from xml.dom import minidom
from xml.dom.minidom import Element
from xml.parsers.expat import ExpatError

from durakit._translation import tr
from durakit.files import checksum
from durakit.reports._pandoc import pandoc

Parts = dict[str, bytes]

W = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
R = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_MAIN, _LINKS = "word/document.xml", "word/_rels/document.xml.rels"
_STYLES, _TYPES = "word/styles.xml", "[Content_Types].xml"
_LARGEST_BYTES = 50_000_000
_A4 = (
    '<w:pgSz w:w="11906" w:h="16838"/>',
    '<w:pgMar w:top="1134" w:right="1134" w:bottom="1134" w:left="1134" w:header="567" '
    'w:footer="567" w:gutter="0"/>',
)
_SETTINGS = "word/settings.xml"
_WORD_2013 = (
    '<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/>'
)
# The settings that the schema (CT_Settings in ECMA-376) puts after w:compat.
_AFTER_COMPAT = re.compile(
    "docVars|rsids|mathPr|attachedSchema|themeFontLang|clrSchemeMapping|doNotIncludeSubdocsInStats"
    "|doNotAutoCompressPictures|forceUpgrade|captions|readModeInkLockDown|smartTagType"
    "|schemaLibrary|shapeDefaults|doNotEmbedSmartTags|decimalSymbol|listSeparator"
)
_SMALL = '<w:rPr><w:sz w:val="17"/></w:rPr>'
_PAGE_NUMBER = (
    '<w:p><w:pPr><w:spacing w:before="0" w:after="0"/><w:jc w:val="right"/></w:pPr>'
    + "".join(
        f'<w:r>{_SMALL}<w:t xml:space="preserve">{words}</w:t></w:r>'
        f'<w:r>{_SMALL}<w:fldChar w:fldCharType="begin"/></w:r>'
        f"<w:r>{_SMALL}<w:instrText>{field}</w:instrText></w:r>"
        f'<w:r>{_SMALL}<w:fldChar w:fldCharType="separate"/></w:r><w:r>{_SMALL}<w:t>1</w:t></w:r>'
        f'<w:r>{_SMALL}<w:fldChar w:fldCharType="end"/></w:r>'
        for words, field in (("Page ", "PAGE"), (" of ", "NUMPAGES"))
    )
    + "</w:p>"
)


@dataclass(frozen=True)
class Template:
    """A complete reference file. `source` is the company's, if there is one."""

    parts: Parts
    style_ids: dict[str, str]  # by lower-case name, since Word translates the ids
    text_width: int  # in twentieths of a point
    source: Path | None
    checksum: str


def load(file: Path | None) -> Template:
    """The kit's look or a company's. Raises ValueError with what is wrong with the file."""
    ours = _xml(Path(__file__).with_name("word_styles.xml").read_bytes())
    parts = unzip(_pandoc_reference())
    _copy_missing_styles(ours, _xml(parts[_STYLES]))
    parts[_STYLES] = _bytes(ours)
    content = _read(file) if file else b""
    try:
        if file:
            parts = _company_parts(content)
        styles = _xml(parts.get(_STYLES) or _bytes(ours))
        ids = _copy_missing_styles(styles, ours)
        parts[_STYLES] = _bytes(styles)
        width = _keep_one_section(parts)
    except (KeyError, IndexError, ExpatError, zipfile.BadZipFile, zlib.error, RuntimeError):
        raise ValueError(tr("It is damaged, or is not a Word document.")) from None
    return Template(parts, ids, width, file, checksum(content))


def finish(document: bytes, template: Template, title: str) -> bytes:
    """pandoc's file with its title, and with what pandoc leaves behind of the template."""
    parts = unzip(document)
    table = f'<w:tblStyle w:val="{template.style_ids["table"]}"'
    parts[_MAIN] = parts[_MAIN].replace(b'<w:tblStyle w:val="Table"', table.encode())
    core = _xml(parts["docProps/core.xml"])
    for element in core.getElementsByTagName("dc:title"):
        element.appendChild(minidom.Document().createTextNode(title))
    parts["docProps/core.xml"] = _bytes(core)
    _set_compatibility_mode(parts)
    _bring_linked_parts(parts, template.parts)
    return zipped(parts)


def unzip(content: bytes) -> Parts:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = [each for each in archive.infolist() if not each.is_dir()]
        return {each.filename: archive.read(each) for each in files}


def zipped(parts: Parts) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


@functools.cache
def _pandoc_reference() -> bytes:
    return pandoc("--print-default-data-file", "reference.docx")


def _read(file: Path) -> bytes:
    if not file.is_file():
        raise ValueError(tr("It is a folder.") if file.is_dir() else tr("It does not exist."))
    if file.stat().st_size > _LARGEST_BYTES:
        raise ValueError(tr("It is over 50 MB."))
    return file.read_bytes()


def _company_parts(content: bytes) -> Parts:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(tr("It is in the old .doc format, or has a password."))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(each.file_size for each in archive.infolist()) > _LARGEST_BYTES:
            raise ValueError(tr("It is over 50 MB once unpacked."))
    parts = unzip(content)
    # Word on the web calls the main part document2.xml.
    links = _xml(parts["_rels/.rels"]).getElementsByTagName("Relationship")
    main = [each for each in links if each.getAttribute("Type").endswith("/officeDocument")][0]
    name = _target("", main)
    parts[_MAIN], parts[_LINKS] = parts.pop(name), parts.pop(_links_of(name))
    main.setAttribute("Target", _MAIN)
    parts["_rels/.rels"] = _bytes(main)
    root = _xml(parts[_MAIN])
    if root.localName != "document":
        raise ValueError(tr("It is not a Word document."))
    if root.namespaceURI != W:
        raise ValueError(tr("It is in the Strict Open XML format."))
    for name in parts:
        if re.fullmatch(r"word/(_rels/)?[^/]+\.(xml|rels)|\[Content_Types\].xml", name):
            _xml(parts[name])  # Word refuses a whole report for one broken header
    return parts


def _copy_missing_styles(styles: Element, spare: Element) -> dict[str, str]:
    """Add the `spare` styles that `styles` has no namesake for. Returns each one's id by name."""

    def key(style: Element) -> tuple[str, str]:
        names = _all(style, "name")
        name = names[0].getAttributeNS(W, "val") if names else ""
        return style.getAttributeNS(W, "type"), name.lower()

    styles.setAttribute("xmlns:w", W)
    have = {key(style): style.getAttributeNS(W, "styleId") for style in _all(styles, "style")}
    taken = {name for _, name in have}
    missing = [style for style in _all(spare, "style") if key(style) not in have]
    for style in missing:
        new = style.getAttribute("w:styleId")
        while new in have.values():
            new += "1"
        have[key(style)] = new
    ids = {style.getAttribute("w:styleId"): have[key(style)] for style in _all(spare, "style")}
    for style in missing:
        copy = _append(styles, style)
        copy.setAttribute("w:styleId", have[key(style)])
        if key(style)[1] in taken:  # by a style of another type, as LibreOffice's "Table" is
            _all(copy, "name")[0].setAttribute("w:val", f"Report {key(style)[1]}")  # not translated
        if copy.hasAttribute("w:default") and taken:
            copy.removeAttribute("w:default")
        for link in (each for tag in ("basedOn", "next", "link") for each in _all(copy, tag)):
            if link.localName != "link" and link.getAttribute("w:val") in ids:
                link.setAttribute("w:val", ids[link.getAttribute("w:val")])
            else:
                copy.removeChild(link)
    return {key(style)[1]: have[key(style)] for style in _all(spare, "style")}


def _keep_one_section(parts: Parts) -> int:
    """Leave only the last section's page layout, with page numbers. Returns the text's width."""
    root = _xml(parts[_MAIN])
    body = _all(root, "body")[0]
    sections = [s for s in _all(body, "sectPr") if s.parentNode.localName != "sectPrChange"]  # type: ignore[union-attr]
    # A section with no header of its own carries on with the one before, such as a cover page's.
    references = {
        (kind, each.getAttributeNS(W, "type") or "default"): each.getAttributeNS(R, "id")
        for section in sections
        for kind in ("header", "footer")
        for each in _all(section, f"{kind}Reference")
    }
    _number_pages(parts, references)
    new = _fragment(
        "<w:sectPr>"
        + "".join(f'<w:{k}Reference w:type="{t}" r:id="{i}"/>' for (k, t), i in references.items())
        + "</w:sectPr>"
    )
    last = sections[-1] if sections else new
    for tag, usual in zip(("pgSz", "pgMar"), _A4, strict=True):
        _append(new, (_all(last, tag) or [_fragment(usual)])[0])
    for tag in ("pgBorders", "pgNumType", "titlePg"):
        for each in _all(last, tag)[:1]:
            _append(new, each)
    root.setAttribute("xmlns:w", W)
    root.setAttribute("xmlns:r", R)
    for child in list(body.childNodes):
        body.removeChild(child)
    _append(body, new)
    parts[_MAIN] = _bytes(root)
    size, margins = _all(new, "pgSz")[0], _all(new, "pgMar")[0]
    try:
        sides = [float(margins.getAttributeNS(W, s) or 0) for s in ("left", "right", "gutter")]
        return max(int(float(size.getAttributeNS(W, "w")) - sum(sides)), 2000)
    except ValueError:  # lengths may also be written with a unit
        return 9000


def _number_pages(parts: Parts, references: dict[tuple[str, str], str]) -> None:
    """Put page numbers in the footer, unless the template has its own."""
    links = _xml(parts[_LINKS])
    files = {
        link.getAttribute("Id"): _target("word", link)
        for link in links.getElementsByTagName("Relationship")
    }
    shown = {place: parts[files[link]] for place, link in references.items()}
    two_sided = b"evenAndOddHeaders" in parts.get(_SETTINGS, b"")
    for pages in ("default", "even") if two_sided else ("default",):
        margins = (shown.get((kind, pages), b"") for kind in ("header", "footer"))
        if any(re.search(rb'(instrText[^>]*>|instr=")\s*PAGE\b', each) for each in margins):
            continue
        if ("footer", pages) not in references:
            name = references["footer", pages] = f"footer-{pages}-numbers"
            files[name] = f"word/{name}.xml"
            parts[files[name]] = f'<w:ftr xmlns:w="{W}"/>'.encode()
            link = f'<Relationship Id="{name}" Type="{R}/footer" Target="{name}.xml"/>'
            _append(links, _xml(link.encode()))
        file = files[references["footer", pages]]
        footer = _xml(parts[file])
        footer.setAttribute("xmlns:w", W)
        _append(footer, _fragment(_PAGE_NUMBER))
        parts[file] = _bytes(footer)
    parts[_LINKS] = _bytes(links)


def _set_compatibility_mode(parts: Parts) -> None:
    """Word takes a file that names no mode for one of Word 2007. A template's own mode stays."""
    root = _xml(parts[_SETTINGS])
    if any(s.getAttributeNS(W, "name") == "compatibilityMode" for s in _all(root, "compatSetting")):
        return
    if not _all(root, "compat"):
        later = [each for each in root.childNodes if _AFTER_COMPAT.fullmatch(each.localName or "")]
        root.insertBefore(_append(root, _fragment("<w:compat/>")), later[0] if later else None)
    _append(_all(root, "compat")[0], _fragment(_WORD_2013))
    parts[_SETTINGS] = _bytes(root)


def _bring_linked_parts(parts: Parts, template: Parts) -> None:
    """Word calls a file damaged if a header's picture or a font is absent, or has no type."""
    waiting = [name for name in parts if name.endswith(".rels")]
    while waiting:
        name = waiting.pop()
        folder = posixpath.dirname(posixpath.dirname(name))
        for link in _xml(parts[name]).getElementsByTagName("Relationship"):
            target = _target(folder, link)
            if target in template and target not in parts:
                parts[target] = template[target]
                if _links_of(target) in template:
                    parts[_links_of(target)] = template[_links_of(target)]
                    waiting.append(_links_of(target))
    types, theirs = _xml(parts[_TYPES]), _xml(template[_TYPES])
    for tag, key in (("Default", "Extension"), ("Override", "PartName")):
        known = {each.getAttribute(key).lower() for each in types.getElementsByTagName(tag)}
        for each in theirs.getElementsByTagName(tag):
            value = each.getAttribute(key)
            if value.lower() not in known and (tag == "Default" or value[1:] in parts):
                _append(types, each)
    parts[_TYPES] = _bytes(types)


def _target(folder: str, link: Element) -> str:
    return posixpath.normpath(posixpath.join("/", folder, link.getAttribute("Target"))).lstrip("/")


def _links_of(name: str) -> str:
    folder, file = posixpath.split(name)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def _xml(content: bytes) -> Element:
    root = minidom.parseString(content).documentElement
    assert root is not None
    return root


def _fragment(text: str) -> Element:
    return _all(_xml(f'<x xmlns:w="{W}" xmlns:r="{R}">{text}</x>'.encode()), "*")[0]


def _bytes(element: Element) -> bytes:
    """The whole part that `element` is in."""
    assert element.ownerDocument is not None
    return element.ownerDocument.toxml("UTF-8")


def _all(element: Element, tag: str) -> list[Element]:
    return list(element.getElementsByTagNameNS(W, tag))


def _append(parent: Element, element: Element) -> Element:
    assert parent.ownerDocument is not None
    return parent.appendChild(parent.ownerDocument.importNode(element, True))
