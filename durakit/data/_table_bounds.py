"""The bounds of a table on its sheet: repeated headers, other tables, and stray numbers.

Another table of the same quantity is asked about. One of something else is left out, and said.
"""

import re

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.data import cells
from durakit.data._cell_types import Copied, Fault, own
from durakit.data._header_rows import Header, Row, Score, valued
from durakit.data._row_numbers import row_ranges
from durakit.units import InputError, fold

_NUMBER = re.compile(r"[-+<>]?\d+([.,]\d+)? ?(%|[cm]m)?")
_PAGE = re.compile(r".*\b(page|seite|pagina|continued|cont|suite|fortsetzung)\b.*")
_CURE = later("Give each table a sheet or a file of its own, or put all rows under one header.")


def above(rows: list[Row], score: Score, name: str, header_row: int) -> list[Message]:
    """A remark on the numbers in the rows before the header."""
    for at, (number, row) in enumerate(rows):
        if not any(map(_NUMBER.fullmatch, row)):
            below = [[c if _NUMBER.fullmatch(c) else "" for c in r] for _, r in rows[at + 1 :]]
            if sum(bool(score(own(row), [each])) for each in below[:6]) > 1:
                raise _two_tables(name, number, header_row)
    numbers = [number for number, row in rows if any(map(_NUMBER.fullmatch, row))]
    if not numbers:
        return []
    return [
        Message(
            "numbers_above_header",
            tr(
                "The numbers above the header, in {rows}, are not read as measurements.",
                rows=row_ranges(numbers),
            ),
        )
    ]


def beside(
    names: list[str], body: list[Row], score: Score, name: str
) -> tuple[set[int], list[Message]]:
    """The columns of another table to the left or right, and a remark on them."""
    keys = [cells.header_name(each) for each in names if each]
    # Under group titles, headers may repeat beside one column that names the rows.
    named_rows = not names[0] and any(row[0] for _, row in body)
    for period in () if named_rows else range(2, len(keys) // 2 + 1):
        first = keys[:period]
        worded = len({key for key in first if key[:1].isalpha()}) == period
        if worded and first == keys[period : 2 * period]:
            raise _two_tables(name)
    parts: list[list[int]] = [[]]
    for column, each in enumerate(names):
        if each or any(row[column] for _, row in body):
            parts[-1].append(column)
        elif parts[-1]:
            parts.append([])
    parts = [part for part in parts if sum(bool(names[c]) for c in part) > 1]
    if len(parts) < 2:
        return set(), []
    sample = [valued(row) for _, row in body[:60]]
    wanted = [p for p in parts if score([names[c] for c in p], [[r[c] for c in p] for r in sample])]
    known = [{cells.header_name(names[c]) for c in part} - {""} for part in wanted]
    if len(known) > 1 and known[0] & known[1]:
        raise _two_tables(name)
    apart, remarks = set(), []
    for part in parts[1:] if len(wanted) != 1 else [p for p in parts if p not in wanted]:
        headers = ", ".join(repr(names[c]) for c in part if names[c])
        # A table that names its rows again need not list them in the same order.
        again = [
            (c, d) for c in part for p in wanted[:1] for d in p if fold(names[c]) == fold(names[d])
        ]
        if part not in wanted and any(names[c] for c, _ in again):
            apart.update(part)
            remarks.append(
                Message(
                    "other_table",
                    tr(
                        "The columns {headers} are another table, which was not read.",
                        headers=headers,
                    ),
                )
            )
        else:
            remarks.append(
                Message(
                    "columns_apart",
                    tr(
                        "The columns {headers} are separated from the others, but were read as "
                        "part of the same rows.",
                        headers=headers,
                    ),
                )
            )
    return apart, remarks


def repeats(
    rows: list[Row], header: Header, readings: bool, name: str
) -> tuple[list[Row], list[str], list[Message]]:
    """The body without repeated headers, each row's block if these have titles, and a remark."""
    head = [[fold(cell) for cell in row] for _, row in rows[header.at : header.end]]
    column = next(c for c, cell in enumerate(head[0]) if cell)
    size = len(rows[header.at][1][column])
    body: list[Row] = []
    starts: list[tuple[int, int]] = []  # the row's number, and the length of the body before it
    expected: list[list[str]] = []
    for number, row in rows[header.end :]:
        if expected or len(row[column]) == size and fold(row[column]) == head[0][column]:
            folded = [fold(cell) for cell in row]
            if folded == head[0]:
                starts.append((number, len(body)))
                expected = head[1:]
                continue
            if expected and folded == expected[0]:
                expected = expected[1:]
                continue
            if expected and all(cells.is_unit(cell) for cell in row if cell):
                raise InputError(
                    tr("{file}, row {row}: The units change.", file=name, row=number)
                    + f" {tr(_CURE)}",
                    code="units_change",
                )
            expected = []
        body.append((number, row))
    if not starts:
        return body, [], []
    remark = Message(
        "repeated_header",
        tr(
            "The header is repeated in {rows}. All blocks were read.",
            rows=row_ranges((n for n, _ in starts)),
        ),
    )
    ends = [length for _, length in starts]
    titled = [rows[header.at - 1], *(body[i - 1] for i in ends)] if header.at and ends[0] else []
    titles = [_title(row) for _, row in titled]
    if not (readings and titles and all(titles) and len(set(titles)) == len(titles)):
        return body, [], [remark]
    kept, blocks = [], []
    for title, start, stop in zip(titles, [0, *ends], [*ends, len(body) + 1], strict=True):
        kept += body[start : stop - 1]
        blocks += [title] * len(body[start : stop - 1])
    return (
        kept,
        blocks,
        [Message("repeated_header", f"{remark} " + tr("Their titles make the column 'block'."))],
    )


def _title(row: list[str]) -> str:
    filled = [cell for cell in own(row) if cell]
    if len(filled) != 1 or cells.looks_numeric(filled[0]) or _PAGE.fullmatch(fold(filled[0])):
        return ""
    return str(filled[0])


def below(
    names: list[str], body: list[Row], score: Score, name: str, header_row: int
) -> tuple[list[Row], list[Message]]:
    """The body up to the header of another table, and a remark on that table."""
    known = {cells.header_name(each) for each in names} - {""}
    least, other = min(2, len(known)), 0
    for at, (number, row) in enumerate(body):
        if not at or any(cell[:1].isdigit() for cell in row):
            continue
        words = {
            c: cell
            for c, cell in enumerate(row)
            if cell and not isinstance(cell, Copied | Fault) and not cells.is_missing(cell)
        }
        if not words or any(cells.looks_numeric(w) or w[0] == "#" for w in words.values()):
            continue
        after = [valued(each) for _, each in body[at + 1 : at + 6]]
        heads = [c for c in words if any(_NUMBER.fullmatch(each[c]) for each in after[:2])]
        with_unit = any(_has_unit(words[c]) for c in heads)
        again = sum(cells.header_name(word) in known for word in words.values())
        if not heads or (len(words) < least and not with_unit) or words[min(words)][-1] == ":":
            continue
        apart = number > body[at - 1][0] + 1 or (len(known) > 1 and _title(body[at - 1][1]))
        if not (with_unit or again >= least or (apart and len(words) > 1)):
            continue
        headed = with_unit or again >= least
        if headed and score(own(row), after) and (len(words) > 1 or len(names) == 1 or apart):
            raise _two_tables(name, header_row, number)
        if other or len(words) < least:
            continue
        if not (with_unit and apart):
            raise InputError(
                tr(
                    "{file}, row {row} ({cells}) may be the header of another table.",
                    file=name,
                    row=number,
                    cells=", ".join(words.values())[:60],
                )
                + f" {tr(_CURE)} "
                + tr("If it is a row of this one, write its number, or n/a."),
                code="two_tables",
            )
        other = at
    if not other:
        return body, []
    first, headers = body[other][0], ", ".join(repr(cell) for cell in body[other][1] if cell)
    return body[:other], [
        Message(
            "other_table",
            tr(
                "Rows {first}–{last} are another table ({headers}), which was not read.",
                first=first,
                last=body[-1][0],
                headers=headers,
            ),
        )
    ]


def under_titles(body: list[Row]) -> list[Message]:
    """A remark on the titles that stand after an empty row, with more readings under them."""
    titles = [
        tr("{title} (row {row})", title=repr(title[:40]), row=number)
        for (last, _), (number, row), (_, following) in zip(body, body[1:], body[2:], strict=False)
        if number > last + 1
        and (title := _title(row))
        and re.search(r"[^\W\d]{3}", title)
        and any(map(_NUMBER.fullmatch, following))
    ]
    if not titles:
        return []
    return [
        Message(
            "rows_under_titles",
            tr(
                "The rows under {titles} were taken as part of the same table.",
                titles=", ".join(titles[:6]),
            ),
        )
    ]


def _has_unit(header: str) -> bool:
    """Whether a text ends as "rebound (MPa)" or "cover_cm" do, and not as "lost (see photo)"."""
    if match := re.search(r"[(\[]([^)\]]+)[)\]]$", header):
        unit = match[1]
        return cells.is_unit(unit) or bool(re.search(r"[%/°Ω·µμ]|^[mk]?V$|[oO]hm|Pa$", unit))
    return bool(re.search(r"\w[ _][cm]m$", header))


def _two_tables(file: str, first: int = 0, second: int = 0) -> InputError:
    if second:
        fact = tr(
            "{file} holds two tables, with headers in rows {first} and {second}. Which is meant?",
            file=file,
            first=first,
            second=second,
        )
    else:
        fact = tr("{file} holds two tables, with headers side by side. Which is meant?", file=file)
    return InputError(f"{fact} {tr(_CURE)}", code="two_tables")
