"""What a user's files hold that was not used, for the first page of every report."""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby

from durakit._messages import Message, listed
from durakit._translation import tr, trn
from durakit.data._row_numbers import as_ranges
from durakit.data.reading import DOUBTFUL, Reading

_MOST_NAMED = 12


def left_out(readings: Iterable[Reading | None], used: Collection[str] = ()) -> list[Message]:
    """Warnings that name the rows, columns and sheets not used, and what may have been misread.

    Several readers may each take a part of one file. `used` are headers that served otherwise.
    """
    accounts = list(dict.fromkeys(filter(None, readings)))
    found: list[Message] = []
    for reading in accounts:
        file = reading.file
        for remark in (each for each in reading.remarks if each.code in DOUBTFUL):
            text = remark if file in remark else tr("{file}: {remark}", file=file, remark=remark)
            found.append(Message(remark.code, text))
        if parts := list(_rows(reading)):
            text = tr("Part of {file} was left out: {what}.", file=file, what=listed(parts, 6))
            found.append(Message("rows_left_out", text))
        headers = [
            repr(header)
            for header, _, why in reading.unused_columns
            if why.code not in ("label", "not_chosen") and header not in used
            if not any(r._names(header) for r in accounts if r.file == file)
            if not any(repr(header) in text for text in found)
        ]
        if headers:
            text = trn(
                "The column {headers} of {file} was not used.",
                "The columns {headers} of {file} were not used.",
                len(headers),
                headers=listed(headers, _MOST_NAMED),
                file=file,
            )
            found.append(Message("columns_not_used", text))
    return list(dict.fromkeys(found))


def _rows(reading: Reading) -> Iterator[str]:
    """Each reason with its rows, such as "rows 4–9, 12 (no cover)", but for those of `where`."""
    lost = [(str(why), row) for row, why in reading.left_out if why.code != "not_chosen"]
    lost += [
        (tr("only in {header}: {reason}", header=repr(header), reason=why), row)
        for row, header, why in reading.left_out_cells
    ]
    for why, group in groupby(sorted(lost), key=lambda each: each[0]):
        rows = [row for _, row in group]
        yield trn(
            "row {rows} ({reason})",
            "rows {rows} ({reason})",
            len(rows),
            rows=as_ranges(rows),
            reason=why,
        )
