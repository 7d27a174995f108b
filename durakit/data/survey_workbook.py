"""A survey workbook that has been filled in: its project, its zones, and where its readings are.

The readings themselves are read by the ordinary readers, one sheet at a time.
"""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from xlsxwriter.utility import xl_col_to_name

from durakit import units
from durakit._messages import either
from durakit._translation import tr
from durakit.data import _survey_sheets, cells, workbooks
from durakit.data._cell_types import Fault, own
from durakit.data._potentials import electrode_named
from durakit.data._survey_form import (
    ITEM_HEADERS,
    ITEMS,
    MARK,
    PROJECT,
    ZONE_HEADERS,
    Item,
    Setting,
)
from durakit.data._survey_sheets import FilledSheet, Grid, stem
from durakit.data.decoding import read_bytes
from durakit.units import InputError, fold

__all__ = ["SurveyWorkbook", "is_survey_workbook", "read_survey_workbook"]


@dataclass(frozen=True)
class _Cell:
    """A cell's text, and its place for messages."""

    file: str
    sheet: str
    row: int
    column: int
    text: str = ""

    @property
    def address(self) -> str:
        return f"{xl_col_to_name(self.column)}{self.row + 1}"

    def error(self, problem: str, code: str, parameter: str = "") -> InputError:
        message = tr(
            "{file}, sheet {sheet}, cell {cell}: {problem}",
            file=self.file,
            sheet=repr(self.sheet),
            cell=self.address,
            problem=problem.replace(cells.CELL, repr(self.text[:60])),
        )
        return InputError(message, code=code, parameter=parameter)


@dataclass(frozen=True)
class Entry:
    """A value on the project's sheet, in its `unit`."""

    label: str
    value: str | float
    unit: str
    cell: _Cell


@dataclass(frozen=True)
class ReadingSheet:
    """A sheet that holds readings, for the file `parameter`.

    `columns` gives the header of each quantity, and `zones` the first cell that names each zone.
    `unchosen` are the questions on needed cells that are empty, by the parameter that answers each.
    """

    title: str
    parameter: str
    columns: dict[str, str]
    zones: list[_Cell]
    unchosen: list[tuple[str, InputError]]


@dataclass(frozen=True)
class SurveyWorkbook:
    """`entries` are by parameter, and `zones` gives each listed zone's area in m², or None.

    `unread` names the sheets and cells that are no part of the form.
    """

    file: str
    sheets: list[ReadingSheet] = field(default_factory=list)
    entries: dict[str, Entry] = field(default_factory=dict)
    zones: dict[str, float | None] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)


def is_survey_workbook(file: str | Path) -> bool:
    """Whether a file was made from `durakit template`, judged by its content.

    Parameters
    ----------
    file : str or Path
        Any path. One that cannot be read is no survey workbook.

    Returns
    -------
    bool
        True also for one that is empty, wrongly filled in, or of a newer format.
    """
    path = Path(os.path.expanduser(file))
    try:
        marked = os.path.isfile(path) and workbooks.may_hold(read_bytes(path), MARK)
        return marked and bool(_survey_sheets.kinds(_grids(path), path.name))
    except InputError as error:
        return error.code == "newer_format"


def read_survey_workbook(file: str | Path) -> SurveyWorkbook:
    """Read the project's sheet of a survey workbook, and find the sheets that hold readings.

    Parameters
    ----------
    file : str or Path
        A workbook that `durakit template` wrote, filled in and saved as xlsx, xls or ods.

    Returns
    -------
    SurveyWorkbook
        A cell that is not understood raises an `InputError` that names it.
    """
    grids, book = _grids(Path(file)), SurveyWorkbook(Path(file).name)
    kinds, tables = _survey_sheets.kinds(grids, book.file), _survey_sheets.tables(grids, book.file)
    for title, grid in grids.items():
        if kinds.get(title) == PROJECT:
            _read_project(book, title, grid)
        elif title in tables:
            book.sheets.extend(_readings(book.file, title, tables[title]))
        elif any(map(any, grid)):
            book.unread.append(tr("sheet {name}", name=repr(title)))
    listed = set(map(fold, book.zones))
    for cell in (cell for sheet in book.sheets for cell in sheet.zones):
        if listed and fold(cell.text) not in listed:
            problem = tr(
                "The zone {cell} is not in the list of zones on the sheet {sheet}. Correct it, or "
                "add it there.",
                cell=cells.CELL,
                sheet=repr(PROJECT),
            )
            raise cell.error(problem + units.suggest(cell.text, book.zones), "no_such_zone")
    return book


def _grids(path: Path) -> dict[str, Grid]:
    content = read_bytes(path.expanduser())
    sheets = workbooks.sheets_as_saved(content, path.name) if workbooks.is_workbook(content) else {}
    return {title: each.rows for title, each in sheets.items()}


def _readings(file: str, title: str, sheet: FilledSheet) -> Iterator[ReadingSheet]:
    """The sheet, unless nothing was typed in it but names and positions."""
    form, at, columns = sheet.form, sheet.header, sheet.columns
    if at is None or not columns.keys() & {*form.readings}:
        _refuse_stray_numbers(file, title, sheet)
        return
    corner = _Cell(file, title, at, 0)
    for name in (name for name in form.needs if name not in columns):
        problem = tr("The readings need a column {header}. Fill it in.", header=repr(name))
        raise corner.error(problem, "missing_column")
    zones: dict[str, _Cell] = {}
    read = [columns[name] for name in form.readings if name in columns]
    for index, row in enumerate(sheet.rows[at + 1 :] if "zone" in columns else [], at + 1):
        # A header may be repeated among the rows.
        if (zone := row[columns["zone"]]) and stem(zone) != "zone" and any(row[c] for c in read):
            zones.setdefault(fold(zone), _Cell(file, title, index, columns["zone"], zone))
    named = {q: sheet.rows[at][columns[h]] for h, q in form.quantities.items() if h in columns}
    unchosen = list(_unchosen(sheet, corner))
    if "age" in form.quantities and "age" not in columns:
        message = tr(
            "{file} does not give the age. Type it on the sheet {sheet}, beside {label}.",
            file=file,
            sheet=repr(PROJECT),
            label=repr(next(item.label for item in ITEMS if item.parameter == "age_years")),
        )
        unchosen.append(("age_years", InputError(message, code="no_age", parameter="age_years")))
    yield ReadingSheet(title, form.parameter, named, list(zones.values()), unchosen)


def _refuse_stray_numbers(file: str, title: str, sheet: FilledSheet) -> None:
    """Readings whose header was changed must not pass for an empty sheet."""
    places = [column for name, column in sheet.columns.items() if name != "cover"]
    for index, row in enumerate(sheet.rows):
        ours = places if index > (sheet.header or 0) else []
        for column, text in enumerate(row):
            if index != sheet.header and column not in ours and cells.looks_numeric(text):
                problem = tr(
                    "This sheet holds numbers, but none under a header {headers}. Move the "
                    "readings there, or restore the header.",
                    headers=_spelt(sheet.form.readings),
                )
                raise _Cell(file, title, index, column).error(problem, "missing_column")


def _unchosen(sheet: FilledSheet, corner: _Cell) -> Iterator[tuple[str, InputError]]:
    """Check the units that the sheet's columns need, and yield a question on each empty one."""
    for setting in sheet.form.settings:
        text, (row, column) = sheet.settings.get(setting, ("", (corner.row, 0)))
        cell = replace(corner, row=row, column=column, text=text)
        for name in (name for name in setting.columns if name in sheet.columns):
            header = sheet.rows[corner.row][sheet.columns[name]]
            if text:
                _check_unit(setting, cell, header)
            elif "(" not in header or setting.parameter == "electrode":
                problem = tr(
                    "{label} is empty. Choose {choices}.",
                    label=repr(setting.label),
                    choices=_spelt(setting.choices),
                )
                code = "no_electrode" if setting.parameter == "electrode" else "no_unit"
                yield setting.parameter, cell.error(problem, code, setting.parameter)


def _spelt(choices: tuple[str, ...]) -> str:
    return either([repr(choice) for choice in choices])


def _check_unit(setting: Setting, cell: _Cell, header: str) -> None:
    if setting.parameter == "electrode":
        try:
            electrode_named(cell.text)
        except InputError as error:
            raise cell.error(str(error), error.code) from None
    else:
        _unit(cell, setting.label, setting.choices)
    if header.count("(") + header.count("[") > 1:
        problem = tr(
            "{label} is {cell}, but the header {header} has a unit of its own. Remove that one.",
            label=repr(setting.label),
            cell=cells.CELL,
            header=repr(header.rpartition(" (")[0]),
        )
        raise cell.error(problem, "conflict")


def _same_unit(text: str, unit: str) -> bool:
    if fold(text) == fold(unit) or units.chloride_unit(text) == unit:
        return True
    pattern = (cells.LENGTH_WORDS | cells.TIME_WORDS).get(unit)
    return bool(pattern and cells.header_unit(text, {unit: pattern}) and len(text.split()) == 1)


def _unit(cell: _Cell, label: str, choices: tuple[str, ...]) -> str:
    for choice in (choice for choice in choices if _same_unit(cell.text, choice)):
        return choice
    problem = tr(
        "{cell} cannot be the unit here ({label}). Give {choices}.",
        cell=cells.CELL,
        label=label,
        choices=_spelt(choices),
    )
    raise cell.error(problem, "unknown_unit")


def _number(cell: _Cell, label: str, unit: str) -> float:
    """A single number, which may repeat its unit."""
    try:
        # With no decimal mark settled, "1,200" is refused, and "1,2" is read.
        value = cells.parse(cell.text, "")
    except ValueError as problem:
        raise cell.error(f"{label}: {problem}", "not_a_number") from None
    fits = not value.unit or _same_unit(value.unit, unit) or value.unit == unit[0] == "%"
    if (
        value.below_limit
        or value.above_limit
        or value.width
        or math.isnan(value.number)
        or not fits
    ):
        said = tr(
            "{label} is {cell}, but must be one number in {unit}, or empty.",
            label=repr(label),
            cell=cells.CELL,
            unit=unit,
        )
        raise cell.error(said, "not_a_number")
    if unit == "years" and value.number > 300:
        said = tr("{cell} is over 300 years. Give the age, not the date.", cell=cells.CELL)
        raise cell.error(said, "out_of_range")
    return value.number


def _read_project(book: SurveyWorkbook, title: str, grid: Grid) -> None:
    """Two tables, each under its header row: the items, and the zones."""
    headers: dict[str, int] = {}
    for index, texts in enumerate(grid):
        row = [_Cell(book.file, title, index, c, text) for c, text in enumerate(own(texts))]
        filled, names = [cell for cell in row if cell.text], [stem(cell.text) for cell in row]
        if {*ITEM_HEADERS[:2]} <= {*names} or {*map(stem, ZONE_HEADERS)} <= {*names}:
            headers = {name: names.index(name) for name in names if name}
            if "zone" in headers and fold(row[headers["area"]].text) != fold(ZONE_HEADERS[1]):
                said = tr("{cell} must be {header}.", cell=cells.CELL, header=repr(ZONE_HEADERS[1]))
                raise row[headers["area"]].error(said, "unknown_unit")
            continue
        if len(filled) == 1 and not headers and "durakit" in filled[0].text:
            continue  # the title, or the instructions
        by_header = {name: row[column] for name, column in headers.items()}
        read = _zone if "zone" in headers else _item
        used = read(book, by_header) if headers else []
        for cell in (cell for cell in filled if cell not in used):
            # A note, or a column with a header of its own, cannot be meant as an input.
            is_note = len(filled) == 1 and not cells.looks_numeric(cell.text)
            if not (is_note or cell.column in headers.values()):
                said = tr("{cell} is under no header. Move it to its place.", cell=cells.CELL)
                raise cell.error(said, "not_understood")
            book.unread.append(
                tr("cell {cell} of sheet {name}", cell=cell.address, name=repr(title))
            )


def _item(book: SurveyWorkbook, row: dict[str, _Cell]) -> list[_Cell]:
    """Read a row of the items. Returns the cells that were understood."""
    label, value = row["item"], row["value"]
    known = {stem(name): item for item in ITEMS for name in (item.label, item.parameter)}
    if not (item := known.get(stem(label.text))):
        if value.text:
            said = tr(
                "{cell} is not an item of this workbook, so the value {value} beside it cannot be "
                "used. Correct the label, or move the row to another sheet.",
                cell=cells.CELL,
                value=repr(value.text[:60]),
            )
            said += units.suggest(label.text, [each.label for each in ITEMS])
            raise label.error(said, "unknown_parameter")
        return []
    unit_cell = row.get("unit") or _Cell(book.file, value.sheet, value.row, value.column + 1)
    unit = item.units[0] if len(item.units) == 1 else ""
    if item.units and unit_cell.text:
        unit = _unit(unit_cell, item.label, item.units)
    if value.text:
        if item.parameter in book.entries:
            said = tr("{cell} is given twice. Delete one of its rows.", cell=cells.CELL)
            raise label.error(said, "conflict")
        book.entries[item.parameter] = _entry(item, value, unit_cell, unit)
    used = [label, value, *[unit_cell] * bool(item.units)]
    notes = (row[name] for name in ITEM_HEADERS[3:] if name in row)
    return used + [cell for cell in notes if not cells.looks_numeric(cell.text)]


def _entry(item: Item, value: _Cell, unit_cell: _Cell, unit: str) -> Entry:
    if isinstance(value.text, Fault):
        said = tr("{cell} is {what}. Type the value.", cell=cells.CELL, what=value.text.why)
        raise value.error(said, "bad_value")
    if not item.units:
        return Entry(item.label, str(value.text), "", value)
    if not unit:
        said = tr(
            "{label} has no unit. Choose {choices}.",
            label=repr(item.label),
            choices=_spelt(item.units),
        )
        raise unit_cell.error(said, "no_unit")
    return Entry(item.label, _number(value, item.label, unit), unit, value)


def _zone(book: SurveyWorkbook, row: dict[str, _Cell]) -> list[_Cell]:
    """Read a row of the zones. Returns the cells that were understood."""
    name, area = row["zone"], row["area"]
    if fold(name.text) in map(fold, book.zones):
        said = tr("{cell} is given twice. Delete one of its rows.", cell=cells.CELL)
        raise name.error(said, "conflict")
    size = _number(area, ZONE_HEADERS[1], "m²") if area.text else None
    if size is not None and (size <= 0 or not name.text):
        raise area.error(tr("An area must be above 0, and stand beside its zone."), "bad_value")
    if name.text:
        book.zones[" ".join(name.text.split())] = size
    return [name, area]
