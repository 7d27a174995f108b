"""A condition survey in several parts: the sheets of a workbook, or visits years apart."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.data import workbooks
from durakit.data._condition_words import YEAR, is_condition
from durakit.data._joining import joined
from durakit.data.decoding import read_bytes
from durakit.data.table import Table, Where
from durakit.units import InputError

_NOTHING_THERE = ("no_header_row", "missing_column", "no_such_value", "no_readings")
_DATE = re.compile(r"(?!.*\b(buil|constr|cast|repair|calib|next)).*\b(date|year|annee|jahr)\b.*")
_ONE_SURVEY_YEARS = 0.5


def titles(path: Path) -> dict[str, bool]:
    """Each sheet of a workbook that has several, and whether it plainly holds condition."""
    content = read_bytes(path)
    sheets = workbooks.read_sheets(content, path.name) if workbooks.is_workbook(content) else {}
    found = {
        title: any(is_condition(str(cell)) for row in rows[:30] for cell in row if cell)
        for title, rows in sheets.items()
        if any(map(any, rows))
    }
    return found if len(found) > 1 else {}


def read_all(sheets: dict[str, bool], read: Callable[[str], Any]) -> Any:
    """The `Potentials` or `Damage` of all sheets as one, or None if no sheet gives any."""
    parts, remarks = {}, []
    for title, is_plain in sheets.items():
        try:
            if part := read(title):
                parts[title] = part
        except InputError as problem:
            if problem.code in _NOTHING_THERE:
                continue
            said = tr("Sheet {name} cannot be read. {problem}", name=repr(title), problem=problem)
            if is_plain:
                raise InputError(said, code=problem.code, parameter=problem.parameter) from None
            remarks.append(Message("sheet_not_read", said))
    if not parts:
        return None
    whole = _joined(parts) if len(parts) > 1 else next(iter(parts.values()))
    reading = replace(whole.reading, remarks=(*whole.reading.remarks, *remarks))
    return replace(whole, reading=reading)


def _joined(sheets: dict[str, Any]) -> Any:
    parts, names = list(sheets.values()), listed(map(repr, sheets))
    if len({year for title in sheets for year in re.findall(YEAR, title)}) > 1:
        raise InputError(
            tr(
                "The sheets {names} of {file} are surveys of different years. Give the latest "
                "as where.sheet, or save it as a file of its own.",
                names=names,
                file=parts[0].reading.file,
            ),
            code="several_surveys",
            parameter="where",
        )

    whole = joined(parts)
    label(whole.labels, [title for title, part in sheets.items() for _ in part.rows])
    said = tr("The sheets {names} were read as parts of one survey.", names=names)
    remarks = (Message("sheets_joined", said), *whole.reading.remarks)
    return replace(whole, reading=replace(whole.reading, remarks=remarks))


def label(labels: dict[str, tuple[str, ...]], parts: Sequence[str]) -> None:
    """Add the sheet or the column that each reading came from, as a column of labels."""
    taken = {header.lower() for header in labels}
    free = (h for h in ("Element", "Part") if h.lower() not in taken)  # not translated: read again
    labels[next(free, "Sheet")] = tuple(parts)  # not translated


def check_dates(table: Table, where: Where | None, *, ask: bool = True) -> None:
    """Old readings would dilute new ones, so ask which count, unless `where` has said."""
    chosen = {table.column_named(name) for name in where or {}}
    for column, header in enumerate(table.headers):
        if column in chosen | table._measured or not _DATE.fullmatch(table.names[column] or "-"):
            continue
        dates = {text: when for text in set(table.texts(column)) if (when := _when(text))}
        if not dates or np.ptp([*dates.values()]) <= _ONE_SURVEY_YEARS:
            continue
        first, *_, last = sorted(dates, key=lambda text: (dates[text], text))
        said = tr(
            "The records of the steel date from {first} to {last}, so they are of several "
            "surveys. Choose those that still hold with the parameter where, by column {header}.",
            first=first,
            last=last,
            header=repr(header),
        )
        if ask:
            raise table.error(said, code="several_surveys", parameter="where")
        table.remark("several_surveys", said)


def _when(text: str) -> float:
    """A date in years, or 0. Only an ISO date says for certain which number is the month."""
    if found := re.search(rf"({YEAR})(?:-(\d\d)\b)?", text):
        return int(found[1]) + int(found[2] or 6) / 12
    found = re.fullmatch(r"\d\d?[-/. ]\w+[-/. ](\d\d)", text)
    return 2000.5 + int(found[1]) if found else 0
