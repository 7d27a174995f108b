"""Which of a table's rows count, and the labels that they take from the rows above."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import brief
from durakit.data import _naming, _numbers, _rows, _undetected
from durakit.data._raw_table import RawTable, Where
from durakit.data._row_numbers import row_ranges
from durakit.units import InputError, fold, suggest


def select(table: RawTable, where: Where | None) -> None:
    """Keep the rows in which each named column holds the given value, or one of a list."""
    for name, wanted in (where or {}).items():
        if fold(name) == "sheet" and table.column_named(name) is None:
            continue  # it chose the sheet
        column = table.column_named(name)
        if column is None:
            offered = ", ".join(repr(header) for header in table.headers if header)
            cure = suggest(name, table.headers) or " " + tr(
                "Its columns are {headers}.", headers=offered
            )
            raise InputError(
                tr(
                    "where names {name}, but {file} has no such column.",
                    name=repr(name),
                    file=table.file,
                )
                + cure,
                code="no_such_column",
                parameter="where",
            )
        _numbers.refuse_formulas(table, column)
        header, texts = table.headers[column], table.texts(column)
        keep = matching(
            texts, wanted, tr("{file}, column {column}", file=table.file, column=repr(name))
        )
        table.use(column)
        blank = ~keep & [not text or _rows.is_error(text) for text in texts]
        read = [any(_rows.is_value(row[c]) for c in table._measured) for _, row in table.rows]
        if _rows.is_label(table.names[column]):
            problem = tr(
                "The cell names nothing, so the parameter where cannot tell whether the row "
                "counts. Fill it in."
            )
            table.refuse(blank & read, column, problem, code="empty_cell")
        table._harmless.append(
            why := Message(
                "not_chosen", tr("{header} is not {value}", header=header, value=brief(wanted))
            )
        )
        unsure = Message(
            "where_undecided",
            tr("{header} is empty, so the parameter where did not choose it", header=header),
        )
        table.leave_out_each(
            unsure if empty else None if chosen else why
            for empty, chosen in zip(blank, keep, strict=True)
        )


def drop_notes(table: RawTable) -> None:
    """Leave out comments, footnotes and rows such as "mean", which are not measurements."""
    alone = sum(map(bool, table.headers)) == 1
    notes = [_rows.note(row, table._measured, alone) for _, row in table.rows]
    for at in np.flatnonzero([why is _rows.NOTE for why in notes[:-1]]):
        # A label on a row of its own heads the block below it.
        (_, row), (number, below) = table.rows[at : at + 2]
        for c, cell in enumerate(row):
            heads = cell and not below[c] and not re.search("[:#*]|//", cell) and len(cell) < 40
            if heads and c not in table._measured and _rows.is_label(table.names[c]):
                below[c] = table._titles[number, c] = cell
    table.leave_out_each(notes)
    mark = re.compile(r"//|#(?![^\W\d]{0,2}[_-]?\d)")  # "#8" and "#C7" are plainly names
    if marked := [n for n, row in table.rows if mark.match(row[0]) and not _rows.is_error(row[0])]:
        table.remark(
            "marked_rows_read",
            tr(
                "Rows that start with a comment mark hold readings, and were read: {rows}.",
                rows=row_ranges(marked),
            ),
        )
    _undetected.mark_carbonation(table)
    table.leave_out_each(_rows.summaries(table.rows, table.names, min(table._measured, default=0)))


def fill_down(table: RawTable, column: int) -> None:
    """Where a name stands only on the first row of its block, give it to the other rows.

    The other columns that are written once a block are filled too.
    """
    names = table.texts(column)
    written = [name for name in names if name]
    if len(written) == len(names):
        return
    if not names[0] or len(set(written)) < len(written):
        raise table.cell_error(
            names.index(""), column, tr("The cell is empty. Fill in the name."), code="empty_cell"
        )
    later = [row for (_, row), name in zip(table.rows, names, strict=True) if not name]
    once = [c for c in range(len(table.headers)) if not any(row[c] for row in later)]
    for (_, above), (_, row) in itertools.pairwise(table.rows):
        if not row[column]:
            for c in once:
                row[c] = above[c]
    table.remark(
        "filled_down",
        tr("Empty cells of {header} take the name above them.", header=repr(table.headers[column])),
    )


def fill_blocks(table: RawTable) -> None:
    """In each column of labels that is written once a block, give the label to every row."""
    written = dict(table._layout.rows)
    starts = np.zeros(len(table.rows), bool)  # of the blocks of a column further left
    for column, name in enumerate(table.names):
        if column in table._measured or not name or all(table.texts(column)):
            continue
        if _naming.dimension(table.headers[column]) == "length":
            continue
        texts = [table._titles.get((n, column), written[n][column]) for n, _ in table.rows]
        if "age" in table._columns and column in table.find_all("age"):
            name = "age"
        if not _rows.in_blocks(name, texts, column < min(table._measured, default=0)):
            continue
        begins = np.array([bool(text) for text in texts])
        inner = (begins & ~starts).any()  # then a label ends with the block that holds it
        for at, ((_, above), (_, row)) in enumerate(itertools.pairwise(table.rows), 1):
            if not row[column] and not (inner and starts[at]):
                row[column] = above[column]
        starts |= begins
        table.remark(
            "filled_down",
            tr(
                "Empty cells of {header} take the name above them.",
                header=repr(table.headers[column]),
            ),
        )


def matching(texts: Sequence[str], wanted: Any, place: str) -> NDArray[np.bool_]:
    """Which texts equal `wanted`, or one of a list. A value that none equals is an error."""
    keep: set[str] = set()
    distinct = list(dict.fromkeys(texts))
    for value in map(str, wanted if isinstance(wanted, list | tuple) else [wanted]):
        # As written first, so that "007" is not 7 where both occur; then 11 may be "11.0".
        for same in (str, fold, _as_number):
            if found := [text for text in distinct if same(text) == same(value)]:
                break
        else:
            offered = ", ".join(map(repr, distinct[:12])) + (", …" if len(distinct) > 12 else "")
            raise InputError(
                tr(
                    "where asks for {value}, but {place} holds only {offered}.",
                    value=repr(value),
                    place=place,
                    offered=offered,
                ),
                code="no_such_value",
                parameter="where",
            )
        keep.update(found)
    return np.array([text in keep for text in texts])


def _as_number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan
