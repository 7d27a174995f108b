"""Recognise the sheets of a survey workbook, and make each an ordinary table for the readers."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from durakit._translation import tr
from durakit.data._cell_types import own
from durakit.data._survey_form import FORMAT, FORMS, MARK, PROJECT, YES_OR_NO, Form, Setting
from durakit.data.cells import looks_numeric
from durakit.units import InputError, fold

Grid = list[list[str]]
Place = tuple[int, int]  # row and column, from 0

_TITLE = re.compile(rf"(.+) \({MARK} (\d{{1,6}})\)")
_WITHIN = 50  # rows, for the title and the header


@dataclass(frozen=True)
class FilledSheet:
    """A sheet of readings. In `rows` the instructions are gone, and the headers have their units.

    `header` is the index of the header row, or None if there is none. `columns` holds the index of
    each of the form's columns that has a value, by its `stem`. `settings` holds the text and the
    place of each drop-down list that is still there.
    """

    form: Form
    rows: Grid
    header: int | None
    columns: dict[str, int]
    settings: dict[Setting, tuple[str, Place]]


def stem(header: str) -> str:
    """A header or a label without its unit.

    >>> stem("Area (m²)"), stem("Client:")
    ('area', 'client')
    """
    return fold(re.split(r"[(\[]", header)[0]).strip(" :")


def kinds(grids: Mapping[str, Grid], file: str) -> dict[str, str]:
    """What each sheet of a survey workbook is, by its title. Any other workbook gives nothing.

    A sheet says what it is in its first row, so it may be renamed or copied.
    """
    found = {}
    for title, rows in grids.items():
        marks = (_TITLE.fullmatch(c) for row in rows[:_WITHIN] for c in row[:20] if MARK in c)
        if mark := next(filter(None, marks), None):
            found[title] = mark[1]
            if int(mark[2]) > FORMAT:
                message = tr(
                    "{path} has format {content}; it needs a newer durakit.",
                    path=file,
                    content=mark[2],
                )
                raise InputError(message, code="newer_format")
    names = {fold(name): name for name in (PROJECT, *(form.name for form in FORMS))}
    known = {t: names.get(fold(found.get(t, ""))) or names.get(fold(t)) for t in grids if found}
    return {title: name for title, name in known.items() if name}


def tables(grids: Mapping[str, Grid], file: str) -> dict[str, FilledSheet]:
    """Each sheet of readings of a survey workbook, by its title."""
    forms = {form.name: form for form in FORMS}
    found = kinds(grids, file).items()
    return {title: _filled(forms[kind], grids[title]) for title, kind in found if kind in forms}


def _filled(form: Form, grid: Grid) -> FilledSheet:
    ours = {*map(stem, form.headers)}
    found = [ours & {stem(c) for c in row if MARK not in c} for row in grid[:_WITHIN]]
    rivals = [index for index, names in enumerate(found) if names & {*form.readings}]
    at = max(rivals, key=lambda index: len(found[index]), default=None)
    rows, labels = list(grid), {stem(each.label): each for each in form.settings}
    settings = {}
    for index, row in enumerate(grid[:at]):
        filled = [column for column, cell in enumerate(own(row)) if cell]
        setting = labels.get(stem(row[filled[0]])) if filled else None
        if setting:
            column = filled[1] if len(filled) > 1 else filled[0] + 1
            settings[setting] = "".join(own(row)[column : column + 1]), (index, column)
        # Numbers above the header stay, for the reader to mention.
        if setting or not any(map(looks_numeric, row)):
            rows[index] = [""] * len(row)
    if at is None:
        return FilledSheet(form, rows, None, {}, settings)
    headers = list(grid[at])
    columns: dict[str, int] = {}
    for column, name in enumerate(map(stem, headers)):
        if not any(row[column] for row in grid[at + 1 :]):
            headers[column] = ""
        elif name in ours:
            columns.setdefault(name, column)
            stated = [text for each, (text, _) in settings.items() if name in each.columns]
            words = [fold(text) for text in stated if text and fold(text) != YES_OR_NO]
            own_words = re.split(r"[()\[\] ]+", fold(headers[column]))
            if not {*" ".join(words).split()} <= {*own_words}:
                headers[column] += f" ({' '.join(filter(None, stated))})"
    rows[at] = headers
    if "age" in columns:
        rows[at + 1 :] = _own_ages(form, rows[at + 1 :], columns)
    return FilledSheet(form, rows, at, columns, settings)


def _own_ages(form: Form, rows: Grid, columns: Mapping[str, int]) -> Iterator[list[str]]:
    """An empty age is the project's, and not the one above it, except within one location."""
    age, names = columns["age"], [columns[h] for h in ("zone", "location") if h in columns]
    above: list[str] = []
    for row in rows:
        if not row[age] and any(row[columns[h]] for h in form.readings if h in columns):
            named = "location" in columns and (row[columns["location"]] or form.needs)
            same = named and above and all(row[c] in ("", above[c]) for c in names)
            row = [*row[:age], above[age] if same else "n/a", *row[age + 1 :]]
        if row[age]:
            above = [cell or last for cell, last in zip(row, above or row, strict=True)]
        yield row
