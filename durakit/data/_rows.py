"""Tell readings from the rows around them, and find labels that are written once for a block."""

import itertools
import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.data import cells
from durakit.data._vocabulary import KINDS, mentions
from durakit.data.layout import Copied, Fault, Row
from durakit.units import fold

NOTE = Message("note", later("a note, not a measurement"))
SUMMARY = Message("summary_row", later("a summary of other rows"))
SPECIFIED = Message("specified_value", later("a specified value, not a measurement"))
MERGED = Message("merged_cell", later("a merged cell, whose reading counts once"))

_ID = re.compile(r"[^\W\d]{1,6}[ _-]?\d+")
_PHRASES = re.compile(
    rf"\b({'|'.join(sorted(KINDS['statistic'] | KINDS['specified'], key=len, reverse=True))})\b"
)


def is_error(cell: str) -> bool:
    """Whether a cell holds a spreadsheet's error, such as #DIV/0!."""
    return isinstance(cell, Fault) and not cell.uncomputed


def is_formula(cell: str) -> bool:
    """Whether a cell holds a formula that was saved without its value."""
    return isinstance(cell, Fault) and cell.uncomputed


def spreadsheet_error(cell: str) -> Message:
    """The reason for leaving out a cell such as #DIV/0!."""
    return Message("spreadsheet_error", tr("a spreadsheet error, {error}", error=cell))


def gap(cell: str, why_empty: Message) -> Message | None:
    """Why a cell gives no reading, or None if it should give one."""
    if is_error(cell):
        return spreadsheet_error(cell)
    if is_formula(cell):
        return None
    return why_empty if cells.is_missing(cell) else MERGED if isinstance(cell, Copied) else None


def is_note(row: list[str], measured: Collection[int], alone: bool) -> bool:
    """Whether a row is a comment or a footnote. `alone` says that the table has one column."""
    filled = [cell for cell in row if cell and not isinstance(cell, Copied)]
    if not filled:
        return not any(map(cells.looks_numeric, row))
    if is_error(filled[0]) or is_formula(filled[0]):
        return False
    if re.match(r"#(?!\d)|//", filled[0]) and not cells.is_missing(filled[0]):
        return True
    if len(filled) > 1 and any(map(cells.looks_numeric, filled)):
        return False
    if alone:  # a word or two may be a mistyped number
        wordy = ":" in filled[0] or len(re.findall(r"[^\W\d]{2,}", filled[0])) > 2
        return wordy and not cells.looks_numeric(filled[0])
    # Words in the place of a reading, such as "exposed", may be the worst of all.
    if any(row[c] and row[c] is not filled[0] and not isinstance(row[c], Copied) for c in measured):
        return ":" in filled[0]
    if _ID.fullmatch(filled[0]):
        return False  # a spot without a reading
    return not cells.looks_numeric(filled[0]) and len(filled) <= len(row) / 2


@lru_cache(maxsize=2**12)
def summary_kind(text: str) -> tuple[Message | None, str]:
    """Why a row of this name may be no reading, if so, and the name's other words."""
    if len(text) >= 50 or _ID.fullmatch(text):
        return None, ""
    name = cells.header_name(re.sub(r"^\d+ ?%", "", text))
    found = _PHRASES.findall("count" if text in ("n", "n =") else name)
    if not found:
        return None, ""
    rest = [word for word in _PHRASES.sub("", name).split() if word not in KINDS["beside"]]
    if name == "n" or (len(found) > 1 and all(map(str.isdecimal, rest))):  # "mean - 1.64 sd"
        rest = []
    return SPECIFIED if KINDS["specified"].intersection(found) else SUMMARY, " ".join(rest)


def summaries(
    rows: Sequence[Row], names: Sequence[str], first_measured: int
) -> list[Message | None]:
    """For each row, why it is no reading, such as "Mean" or "Nominal"; or else None."""
    reasons: list[Message | None] = [None] * len(rows)
    columns = list(zip(*(row for _, row in rows), strict=True))
    worded = [{t for t in set(texts) if not t.isdecimal()} for texts in columns]
    labels: set[str] | None = None
    for column, texts in enumerate(columns):
        kinds = {t: summary_kind(t) for t in worded[column] if summary_kind(t)[0]}
        if not kinds:
            continue
        if labels is None:
            short = {t for each in columns[: first_measured + 1] for t in each if len(t) < 30}
            labels = {"", *map(cells.header_name, short)}
        others = [text for text in texts if text and text not in kinds]
        # Among words, "average" may be a rating. Among numbers or ids it is not.
        of_ids = sum(bool(re.search(r"\d", text)) for text in others) > len(others) / 2
        of_ids = of_ids and not mentions(names[column], "remark")
        for text, run in itertools.groupby(range(len(rows)), texts.__getitem__):
            if text not in kinds or kinds[text][1] not in labels:
                continue
            indices, why = list(run), kinds[text][0]
            if (len(indices) > 2 and why is SUMMARY) or (text == "n" and not of_ids):
                continue  # a class of readings: "total" chloride, or the "median" of a road
            for index in indices:
                before = [c for c in rows[index][1][:column] if not isinstance(c, Copied)]
                # After the numbers, it names a row that lacks the spot which all others have.
                spotless = (
                    not any(before[:first_measured])
                    and all(
                        spot or why_not
                        for spot, why_not in zip(columns[0][:index], reasons, strict=False)
                    )
                    and first_measured > 0
                    and index > 1
                )
                if not any(before) or of_ids or spotless:
                    reasons[index] = why
    return reasons


def is_label(name: str) -> bool:
    """Whether a column's name says that it tells what was sampled, where or when."""
    return mentions(name, "identity", "place") and not mentions(name, "remark")


def in_blocks(name: str, texts: Sequence[str], leads: bool) -> bool:
    """Whether a column is written once for each block. `leads`: it stands before the readings.

    Such a column starts on the first row, and does not repeat itself from one row to the next.
    A column of remarks may look the same, so its name or its place must speak for it too.
    """
    written = [text for text in texts if text]
    blanks = len(texts) - len(written)
    if blanks < 2 or not texts[0] or 3 * blanks < len(written) or mentions(name, "remark"):
        return False
    if any(a and fold(a) == fold(b) for a, b in itertools.pairwise(texts)):
        return False
    if is_label(name):
        return True
    marks = any(cells.looks_numeric(t) or fold(t) in ("x", "yes", "y", "*") for t in written)
    return leads and len(set(written)) > 1 and not marks


def is_value(cell: str) -> bool:
    """Whether a cell holds a number, or a formula that should give one."""
    return cells.looks_numeric(cell) or is_formula(cell)
