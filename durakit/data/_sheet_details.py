"""What calamine leaves out of a workbook: formats, errors, formulas, and what is hidden."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree

from durakit.data._number_formats import matters

Place = tuple[int, int]  # row and column, from 0
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_TABLE, _OFFICE, _TEXT = (_ODS % each for each in ("table", "office", "text"))
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_TRUE = ("1", "true")
_UNKNOWN_FORMULA = "=…"


@dataclass
class Details:
    """Of one sheet. `faults` holds an error's name or a formula; `merges` first and last cells."""

    formats: dict[Place, str] = field(default_factory=dict)
    faults: dict[Place, str] = field(default_factory=dict)
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    zeros: set[int] = field(default_factory=set)  # the rows in which a formula gives 0


def column_index(letters: str) -> int:
    """0 for "A"."""
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(letters[::-1])) - 1


def of_xlsx(archive: zipfile.ZipFile) -> dict[str, Details]:
    """By sheet. A sheet's XML is parsed only if a quick search finds something in it."""
    main = next((m for m in archive.namelist() if posixpath.basename(m) == "workbook.xml"), None)
    if main is None:
        return {}
    folder = posixpath.dirname(main)
    book = ElementTree.fromstring(archive.read(main))
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels/workbook.xml.rels")))
    members = {e.get("Id"): posixpath.join(folder, e.get("Target", "")).lstrip("/") for e in links}
    styles = _xlsx_styles(archive)
    # A program that cannot compute stores 0 for each formula, and asks Excel to compute on opening.
    stale = any(e.get("fullCalcOnLoad") in _TRUE for e in book.iterfind("{*}calcPr"))
    signs = [rb"""t=["']e["']""", rb"""hidden=["'][1t]""", rb"[<:]f[ >/]", rb' (ht|width)="0"']
    signs += [rb""" s=["']%s["']""" % index.encode() for index in styles]
    found = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        member = members.get(next((v for k, v in sheet.items() if k.endswith("}id")), None), "")
        xml = archive.read(member) if member in archive.namelist() else b""
        if "0" in styles and xml or any(re.search(sign, xml) for sign in signs):
            found[sheet.get("name", "")] = _xlsx_sheet(xml, styles, stale)
    return found


def _xlsx_styles(archive: zipfile.ZipFile) -> dict[str, str]:
    """The number formats that change what a cell says, by the index of their style."""
    member = next((m for m in archive.namelist() if posixpath.basename(m) == "styles.xml"), None)
    if member is None:
        return {}
    root = ElementTree.fromstring(archive.read(member))
    codes = {"9": "0%", "10": "0.00%"}
    for each in root.iterfind("{*}numFmts/{*}numFmt"):
        codes[each.get("numFmtId", "")] = each.get("formatCode", "")
    used = (codes.get(xf.get("numFmtId", ""), "") for xf in root.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): code for index, code in enumerate(used) if matters(code)}


def _xlsx_sheet(xml: bytes, styles: dict[str, str], stale: bool) -> Details:
    details, row = Details(), -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag
        if tag.endswith("}col") and (element.get("hidden") in _TRUE or element.get("width") == "0"):
            first, last = int(element.get("min", 1)), int(element.get("max", 1))
            details.hidden_columns.append(range(first - 1, last))
        elif tag.endswith("}row"):
            row, column, space = int(element.get("r", row + 2)) - 1, -1, tag[:-3]
            if element.get("hidden") in _TRUE or element.get("ht") == "0":
                details.hidden_rows.append(range(row, row + 1))
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index(letters) if letters else column + 1
                kind, value = cell.get("t"), cell.findtext(space + "v")
                formula = cell.findtext(space + "f")
                absent = value is None if kind == "str" else not value and kind != "inlineStr"
                if formula is not None and (absent or (stale and value == "0")):
                    details.faults[row, column] = f"={formula}" if formula else _UNKNOWN_FORMULA
                elif formula is not None and value == "0" and kind in (None, "n"):
                    details.zeros.add(row)
                elif kind == "e":
                    details.faults[row, column] = value or "#N/A"
                elif value and (style := styles.get(cell.get("s", "0"))):
                    details.formats[row, column] = style
            element.clear()
    return details


def of_xls(content: bytes) -> dict[str, Details]:
    """By sheet."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    styles = [book.format_map[xf.format_key].format_str or "" for xf in book.xf_list]
    # xlwt, which signs as "None", gives every formula an empty text as its result.
    stale = b"\x5c\x00\x70\x00None " in content
    found: dict[str, Details] = defaultdict(Details)
    for sheet in book.sheets():
        details = found[sheet.name]
        details.hidden_rows = [range(i, i + 1) for i, r in sheet.rowinfo_map.items() if r.hidden]
        details.hidden_columns = [
            range(i, i + 1) for i, c in sheet.colinfo_map.items() if c.hidden or not c.width
        ]
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_NUMBER and matters(styles[cell.xf_index]):
                    details.formats[row, column] = styles[cell.xf_index]
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    details.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif stale and cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    details.faults[row, column] = _UNKNOWN_FORMULA
    return found


def of_ods(xml: bytes) -> dict[str, Details]:
    """By sheet."""
    found: dict[str, Details] = defaultdict(Details)
    details, columns, rows = Details(), range(0), range(0)
    for _, line in ElementTree.iterparse(io.BytesIO(xml)):  # row by row, to spare the memory
        if line.tag == _TABLE + "table":
            found[line.get(_TABLE + "name", "")] = details
            details, columns, rows = Details(), range(0), range(0)
        elif line.tag == _TABLE + "table-column":
            columns = _next(columns, line, "columns")
            if line.get(_TABLE + "visibility", "visible") != "visible":
                details.hidden_columns.append(columns)
        elif line.tag == _TABLE + "table-row":
            rows, columns = _next(rows, line, "rows"), range(0)
            if line.get(_TABLE + "visibility", "visible") != "visible":
                details.hidden_rows.append(rows)
            for cell in line:
                columns = _next(columns, cell, "columns")
                _ods_cell(cell, rows, columns, details)
            line.clear()
    return found


def _next(last: range, element: ElementTree.Element, what: str) -> range:
    return range(last.stop, last.stop + int(element.get(f"{_TABLE}number-{what}-repeated", 1)))


def _ods_cell(cell: ElementTree.Element, rows: range, columns: range, details: Details) -> None:
    down = int(cell.get(_TABLE + "number-rows-spanned", 1)) - 1
    across = int(cell.get(_TABLE + "number-columns-spanned", 1)) - 1
    if down or across:
        details.merges += [((r, columns[0]), (r + down, columns[0] + across)) for r in rows]
    lines = cell.findall(_TEXT + "p")
    shown = "".join(text for line in lines for text in line.itertext()).strip()
    kind, formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
    stored = any(cell.get(f"{_OFFICE}{each}-value") is not None for each in ("string", "date"))
    if formula and not (lines or stored) and cell.get(_OFFICE + "value", "0") in ("0", "0.0", ""):
        target, text = details.faults, "=" + re.sub(r"^\w*:?=|\[\.|\]|(?<=:)\.", "", formula)
    elif cell.get(_CALC + "value-type") == "error" or (formula and re.match("#|Err:", shown)):
        target, text = details.faults, shown or "#N/A"
    elif formula and cell.get(_OFFICE + "value") == "0":
        details.zeros.update(rows)
        return
    elif kind == "percentage":
        target, text = details.formats, "0%"
    elif kind == "float" and re.fullmatch(r"0\d+", shown):
        target, text = details.formats, "0" * len(shown)
    elif kind == "float" and (unit := re.fullmatch(r"[\d.,]+\s*([a-z]+)", shown)):
        target, text = details.formats, f'0"{unit[1]}"'
    else:
        return
    target.update(((r, c), text) for r in rows for c in columns)
