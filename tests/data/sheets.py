"""Write one description of a sheet as xlsx, xls, ods or CSV. Rows and columns count from 0."""

import csv
from dataclasses import dataclass, field

import xlsxwriter
import xlwt
from odf import opendocument, table, text


@dataclass
class Sheet:
    rows: list  # a text that starts with "=" is a formula never computed; "#DIV/0!" is that error
    merges: list = field(default_factory=list)  # (top, left, bottom, right)
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    style: str = "General"

    def cells(self):
        for r, row in enumerate(self.rows):
            yield from ((r, c, cell) for c, cell in enumerate(row) if cell not in (None, ""))


def xlsx(path, sheet):
    with xlsxwriter.Workbook(path) as book:
        page, style = book.add_worksheet(), book.add_format({"num_format": sheet.style})
        for merge in sheet.merges:
            page.merge_range(*merge, "")
        for r, c, cell in sheet.cells():
            if cell == "#DIV/0!":
                page.write_formula(r, c, "=1/0", None, cell)
            else:
                page.write(r, c, cell, style)
        for r in sheet.hidden_rows:
            page.set_row(r, None, None, {"hidden": True})
        for c in sheet.hidden_columns:
            page.set_column(c, c, None, None, {"hidden": True})


def xls(path, sheet):
    book = xlwt.Workbook()
    page = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    style = xlwt.easyxf(num_format_str=sheet.style)
    for top, left, bottom, right in sheet.merges:
        page.merge(top, bottom, left, right)
    for r, c, cell in sheet.cells():
        if cell == "#DIV/0!":
            page.row(r).set_cell_error(c, cell)
        else:
            page.write(r, c, xlwt.Formula(cell[1:]) if str(cell)[0] == "=" else cell, style)
    for r in sheet.hidden_rows:
        page.row(r).hidden = True
    for c in sheet.hidden_columns:
        page.col(c).hidden = True
    book.save(path)


def ods(path, sheet):
    book, page = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    width = max(map(len, sheet.rows))
    spans = {
        (t, c): {"numberrowsspanned": b - t + 1, "numbercolumnsspanned": r - c + 1}
        for t, c, b, r in sheet.merges
    }
    for c in range(width):
        seen = "collapse" if c in sheet.hidden_columns else "visible"
        page.addElement(table.TableColumn(visibility=seen))
    for r, row in enumerate(sheet.rows):
        line = table.TableRow(visibility="filter" if r in sheet.hidden_rows else "visible")
        for c, cell in enumerate([*row, *[None] * (width - len(row))]):
            covered = any(m[0] <= r <= m[2] and m[1] <= c <= m[3] for m in sheet.merges)
            kind = table.CoveredTableCell if covered and (r, c) not in spans else table.TableCell
            line.addElement(_ods_cell(kind, cell, spans.get((r, c), {})))
        page.addElement(line)
    book.spreadsheet.addElement(page)
    with open(path, "wb") as stream:
        book.write(stream)


def _ods_cell(kind, cell, span):
    if cell in (None, ""):
        return kind(**span)
    if str(cell)[0] == "=":
        return kind(formula=f"of:{cell}", **span)
    if cell == "#DIV/0!":
        element = kind(formula="of:=1/0", valuetype="string", stringvalue="", **span)
    elif isinstance(cell, str):
        element = kind(valuetype="string", **span)
    else:
        element = kind(valuetype="float", value=cell, **span)
    element.addElement(text.P(text=str(cell)))
    return element


def delimited(path, sheet, separator=",", mark=".", encoding="utf-8"):
    width = max(map(len, sheet.rows))
    with open(path, "w", encoding=encoding, newline="") as stream:
        for row in sheet.rows:
            row = [str(x).replace(".", mark) if isinstance(x, float) else x for x in row]
            csv.writer(stream, delimiter=separator).writerow(row + [""] * (width - len(row)))


WORKBOOKS = [xlsx, xls, ods]
