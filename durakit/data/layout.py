"""Find the table in a file: its sheet or separator, its header and its rows."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.data import _table_bounds, cells, workbooks
from durakit.data._cell_types import Copied, Fault, marked, own
from durakit.data._formula_guard import unguard
from durakit.data._header_rows import (
    HEADER_WITHIN,
    Row,
    Score,
    best_header,
    read_header,
    wants_numbers,
)
from durakit.data._row_numbers import row_ranges
from durakit.data.decoding import decode, is_guess, read_bytes
from durakit.units import InputError, check_choice

__all__ = ["MAX_ROWS", "Copied", "Fault", "Layout", "Row", "Score", "find_layout"]

MAX_ROWS = 10**6

_SEPARATORS = {
    "\t": later("{encoding} text, split at tabs"),
    ";": later("{encoding} text, split at semicolons"),
    "|": later("{encoding} text, split at bars"),
    ",": later("{encoding} text, split at commas"),
    " ": later("{encoding} text, split at spaces"),
}
_SAMPLES = (2 * HEADER_WITHIN, 20_000)  # rows; the second serves a file that starts very sparse


@dataclass(frozen=True)
class Layout:
    """A file's table as text. Every row is as long as `headers`.

    `hidden_columns` holds indices of `headers`, and `hidden_rows` numbers of `rows`.
    """

    description: str
    separator: str
    preamble: list[str]
    header_row: int
    headers: list[str]
    rows: list[Row]
    remarks: list[Message] = field(default_factory=list)
    hidden_columns: frozenset[int] = frozenset()
    hidden_rows: frozenset[int] = frozenset()


def find_layout(
    path: Path, score: Score, wanted: str, sheet: str | None = None, named: Iterable[str] = ()
) -> Layout:
    """The table whose header `score` rates highest, above 0. `wanted` describes such a header.

    `named` holds headers that the user typed, which settle the encoding of a text.
    """
    content = read_bytes(path)
    if workbooks.is_workbook(content):
        layout, seen = _from_workbook(content, path.name, score, sheet)
    else:
        layout, seen = _from_text(content, path.name, score, named)
    if layout is None:
        start = (
            tr("It starts with: {text}.", text=repr(seen[:120]))
            if seen.strip()
            else tr("It is empty.")
        )
        raise InputError(
            tr(
                "{file} has no header row with {wanted}, and values below.",
                file=path.name,
                wanted=wanted,
            )
            + f" {start}",
            code="no_header_row",
        )
    return layout


def _from_workbook(
    content: bytes, name: str, score: Score, sheet: str | None
) -> tuple[Layout | None, str]:
    sheets = workbooks.read_workbook(content, name)
    hidden = [repr(t) for t, each in sheets.items() if each.hidden and any(map(any, each.rows))]
    if sheet is None:
        sheets = {title: each for title, each in sheets.items() if not each.hidden}
    else:
        sheet = check_choice(tr("The sheet of {file}", file=name), sheet, sheets)
        sheets, hidden = {sheet: sheets[sheet]}, []
    found, seen = [], ""
    for title, each in sheets.items():
        _check_size(len(each.rows), name)
        rows = list(_filled(enumerate(each.rows, 1)))
        seen = seen or (", ".join(own(rows[0][1])) if rows else "")
        merit, at = best_header(rows, score)
        if merit:
            found.append((int(merit), title, rows, at))
    if not found:
        if hidden:
            raise InputError(
                tr(
                    "{file} has no header row of the kind needed on a visible sheet. Hidden "
                    "sheets: {sheets}. To read one, give its name as where.sheet.",
                    file=name,
                    sheets=", ".join(hidden),
                ),
                code="no_header_row",
            )
        return None, seen
    # A cover sheet may pass for a table, but it has fewer known columns, or hardly any rows.
    _, chosen, rows, at = max(found, key=lambda each: (len(each[2]) - each[3] > 2, each[0]))
    layout, remarks = _layout(rows, at, score, name, tr("sheet {name}", name=repr(chosen)), ""), []
    if sheet is None and sheets[chosen].in_survey_workbook:
        said = tr(
            "Only sheet {sheet} of {file} was read. The age, the cement content and the other "
            "items of the project were not: give those that this report needs as parameters.",
            sheet=repr(chosen),
            file=name,
        )
        remarks.append(Message("other_sheets", said))
    elif others := [repr(title) for _, title, _, _ in found if title != chosen]:
        remarks.append(
            Message(
                "other_sheets",
                tr(
                    "Only sheet {sheet} of {file} was read, not {others}.",
                    sheet=repr(chosen),
                    file=name,
                    others=", ".join(others),
                ),
            )
        )
    if hidden:
        remarks.append(
            Message(
                "hidden_sheets",
                tr(
                    "Hidden sheets of {file} were not read: {sheets}.",
                    file=name,
                    sheets=", ".join(hidden),
                ),
            )
        )
    if remarks:
        remarks.append(
            Message("choose_with_where", tr("To choose another, give its name as where.sheet."))
        )
    return _with_hidden(replace(layout, remarks=remarks + layout.remarks), sheets[chosen]), seen


def _with_hidden(layout: Layout, sheet: workbooks.Sheet) -> Layout:
    numbers = {number for number, _ in layout.rows}
    remarks = list(layout.remarks)
    if rows := sheet.hidden_rows & numbers:
        remarks.append(
            Message(
                "hidden_rows",
                tr(
                    "Hidden or filtered rows were read like the others: {rows}.",
                    rows=row_ranges(rows),
                ),
            )
        )
    if covered := sheet.covered & numbers:
        remarks.append(
            Message(
                "merged_cells_hide",
                tr(
                    "Merged cells hide other numbers, which were not read: {rows}.",
                    rows=row_ranges(covered),
                ),
            )
        )
    if zeros := sheet.zeros & numbers:
        # LibreOffice keeps the 0 that a script stored for a formula, even when it saves the file.
        remarks.append(
            Message(
                "formula_gives_zero",
                tr(
                    "A formula gives 0 in {rows}. A formula that points at an empty cell, or that "
                    "was never computed, also gives 0, so check it.",
                    rows=row_ranges(zeros),
                ),
            )
        )
    return replace(layout, remarks=remarks, hidden_rows=rows, hidden_columns=sheet.hidden_columns)


def _from_text(
    content: bytes, name: str, score: Score, named: Iterable[str]
) -> tuple[Layout | None, str]:
    text, encoding = decode(content, name, named)
    text = re.sub(r"\r+\n|\r", "\n", text)
    _check_size(text.count("\n"), name)
    text = re.sub(r'\A"?sep=."?.*', "", text)  # a hint for Excel
    sizes = _SAMPLES if text.count("\n") >= _SAMPLES[0] else _SAMPLES[:1]
    choice = next(filter(None, (_separator(text, name, score, size) for size in sizes)), None)
    if choice is None:
        return None, text.strip().partition("\n")[0]
    separator, at = choice
    rows = list(_filled(_split(text, separator, name)))
    description = tr(_SEPARATORS.get(separator, later("{encoding} text")), encoding=encoding)
    layout = _layout(rows, at, score, name, description, separator, is_text=True)
    if is_guess(encoding):
        layout.remarks.append(
            Message(
                "encoding_guessed",
                tr(
                    "{file} does not say its encoding, and was read as {encoding}. If its letters "
                    "look wrong, save it as CSV (UTF-8).",
                    file=name,
                    encoding=encoding,
                ),
            )
        )
    return layout, ""


def _separator(text: str, name: str, score: Score, size: int) -> tuple[str, int] | None:
    """The separator, empty for a single column, and the index of the header."""
    heads, candidates = {}, {}
    for separator in (*_SEPARATORS, ""):
        head = heads[separator] = list(
            itertools.islice(_filled(_split(text, separator, name)), size)
        )
        merit, at = best_header(head, score)
        if merit and (not separator or _fits(head, at, separator)):
            candidates[separator] = int(merit), at
    if "" in candidates:
        number = heads[""][candidates[""][1]][0]
        if "," in candidates and candidates[","][0] <= candidates[""][0]:
            _refuse_decimal_commas(heads[""][candidates[""][1] :], name)
        # Unsplit, point 6 with a cover of 48 would be a cover of 6,48.
        for separator in "\t;|,":
            rest = [row for row in heads[separator] if row[0] >= number]
            if len(rest) > 1 and _fits(rest, 0, separator):
                candidates.pop("", None)
    # On a tie the first wins: commas and spaces also stand inside cells.
    best = max(candidates, key=lambda each: candidates[each][0], default=None)
    return None if best is None else (best, candidates[best][1])


def _refuse_decimal_commas(lines: list[Row], name: str) -> None:
    """Ask about "42,5" under "Pier 3, cover (mm)", unless the first numbers count the rows."""
    (_, (header, *_)), *body = lines
    texts = [row[0] for _, row in body]
    decimal = all(re.fullmatch(r"\d+(,\d\d?)?", text) for text in texts)
    counting = all(text.partition(",")[0] == str(i) for i, text in enumerate(texts, 1))
    if decimal and not counting and header.count(",") == 1 and ", " in header:
        example = next((text for text in texts if "," in text), texts[0])
        raise InputError(
            tr(
                "{file}: Is {example} under {header} one number or two cells? For one, take the "
                "comma out of the header. For two, take out the space after it.",
                file=name,
                example=repr(example),
                header=repr(header),
            ),
            code="ambiguous_separator",
        )


def _check_widths(rows: list[Row], at: int, end: int, separator: str, name: str) -> None:
    """Refuse cells that may have slipped from under their headers."""
    width = max(len(row) for _, row in rows[at:end])
    # R writes no header over its row names, so that every row is too long.
    shifted = separator in (",", " ") or all(any(row[width:]) for _, row in rows[end:])
    for number, row in rows[end:]:
        if any(cell.count(separator or "\n") >= max(width - 1, 1) for cell in row if "\n" in cell):
            raise InputError(
                tr(
                    "{file}, row {row}: A quotation mark is never closed. Remove it.",
                    file=name,
                    row=number,
                ),
                code="open_quotation",
            )
        uneven = (shifted and any(row[width:])) or (separator == " " and len(row) < width)
        if (
            uneven
            and not cells.is_comment(_start(row, separator))
            and any(map(cells.looks_numeric, row))
        ):
            raise InputError(
                tr(
                    "{file}, row {row}: There are {cells} cells under a header of {width}. A "
                    "decimal comma or an empty cell may have shifted them. Give every column a "
                    "header, and save the file as xlsx, or with semicolons between cells.",
                    file=name,
                    row=number,
                    cells=len(row),
                    width=width,
                ),
                code="ragged_row",
            )


def _split(text: str, separator: str, name: str) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))  # StringIO would copy the text
    if separator == " ":
        for number, line in enumerate(lines, 1):
            # A unit in brackets belongs to the word before it.
            yield number, list(map(marked, re.findall(r"\S+(?: ?[(\[][^)\]]*[)\]])?", line)))
        return
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)
    clean = lru_cache(2**12)(unguard)  # equal cells then share their memory
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            yield number, [*map(clean, row)]
    except csv.Error:
        raise InputError(
            tr(
                "{file}, row {row}: A cell has no end. Is a quotation mark left open?",
                file=name,
                row=number + 1,
            ),
            code="open_quotation",
        ) from None


def _start(row: list[str], separator: str) -> str:
    """A row's first cell. Spaces also split a comment from its mark."""
    return " ".join(row) if separator == " " and row[0] in ("#", "//") else row[0]


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    return (each for each in rows if any(each[1]))


def _fits(rows: list[Row], at: int, separator: str) -> bool:
    """Whether a separator splits the header and the rows alike."""
    width = len(rows[at][1])
    below = [row for _, row in rows[at + 1 :] if not cells.is_comment(_start(row, separator))]
    if separator == " ":
        # "cover mm" over "42 mm" is one column, and so is "student id" over "A 12".
        alike = [row for row in below if len(row) == width and cells.looks_numeric(row[-1])]
        named = not any(cells.is_unit(word) for word in rows[at][1] if len(word) > 1)
        return width > 1 and named and len(alike) > len(below) / 2
    if separator == "," and width == 2:
        # "cover, mm" and "cover (mm, north)" are one header each.
        left, right = rows[at][1]
        one = right in cells.LENGTH_WORDS or left.count("(") > left.count(")")
        if one and all(len(row) < 2 or row[1].isdigit() for row in below):
            return False
    if width == 1 and separator != "," and below and len(below[0]) > 1:
        return all(map(cells.looks_numeric, below[0]))  # one header over several columns
    return width > 1 and (not below or any(len(row) > 1 for row in below))


def _layout(
    rows: list[Row],
    at: int,
    score: Score,
    name: str,
    description: str,
    separator: str,
    is_text: bool = False,
) -> Layout:
    ragged, named = rows, len(rows[at][1])
    longer = (row for _, row in rows[at:] if len(row) > named)
    beyond = (row for row in longer if not cells.is_comment(_start(row, separator)))
    width = max([named, *(c + 1 for row in beyond for c in range(named, len(row)) if row[c])])
    if width * len(rows) > 50 * MAX_ROWS:
        raise InputError(
            tr(
                "{file} has a row of {cells} cells under a header of {width}. Correct it.",
                file=name,
                cells=width,
                width=named,
            ),
            code="ragged_row",
        )
    rows = [r if len(r[1]) == width else (r[0], (r[1] + [""] * width)[:width]) for r in rows]
    header = read_header(rows, at, score, name)
    if is_text:
        _check_widths(ragged, header.at, header.end, separator, name)
    names, number = header.names, rows[header.at][0]
    readings = wants_numbers(own(rows[at][1]), score)
    body, blocks, remarks = _table_bounds.repeats(rows, header, readings, name)
    if not is_text:
        body = [(n, _unspread(row, names)) for n, row in body]
    if readings:
        remarks += _table_bounds.above(ragged[: header.at], score, name, number)
        body, lower = _table_bounds.below(names, body, score, name, number)
        apart, beside = _table_bounds.beside(names, body, score, name)
        remarks += lower + beside + _table_bounds.under_titles(body)
        if blocks:
            names = [*names, "block"]
            body = [(n, [*row, block]) for (n, row), block in zip(body, blocks, strict=False)]
        if apart:
            names = ["" if c in apart else each for c, each in enumerate(names)]
            body = [(n, ["" if c in apart else x for c, x in enumerate(row)]) for n, row in body]
            body = list(_filled(body))
    lines = ([c for c in row if c and not isinstance(c, Copied)] for _, row in ragged[: header.at])
    preamble = [" ".join(line) for line in lines if line]
    return Layout(description, separator, preamble, number, names, body, remarks)


def _unspread(row: list[str], names: list[str]) -> list[str]:
    """A note merged across the table is one cell, and so is any cell merged only for its width."""
    if not any(isinstance(cell, Copied) and cell.across for cell in row):
        return row
    once = own(row)
    if sum(map(bool, once)) == 1 and not cells.looks_numeric(max(once)):
        return once
    return [cell if name else single for cell, single, name in zip(row, once, names, strict=True)]


def _check_size(rows: int, name: str) -> None:
    if rows > MAX_ROWS + 1:
        raise InputError(
            tr("{file} has more than the limit of a million rows. Split it.", file=name),
            code="too_large",
        )
