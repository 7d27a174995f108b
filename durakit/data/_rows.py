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
NUMBER_IN_NOTE = Message("number_in_note", later("a note, though it holds a number"))
UNDETECTED = Message(
    "undetected_or_undetermined", later("marked as not detected or not determined, with no value")
)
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
    if not cells.is_missing(cell):
        return MERGED if isinstance(cell, Copied) else None
    return UNDETECTED if cells.says_nd(cell) or cells.says_undetected(cell) else why_empty


def note(row: list[str], measured: Collection[int], alone: bool) -> Message | None:
    """Why a row is a comment or a footnote, if it is one. `alone`: the table has one column.

    A row that holds a reading is no note. Prose that may hold one has a reason of its own, which
    reports count among the losses.
    """
    own = {c: cell for c, cell in enumerate(row) if cell and not isinstance(cell, Copied)}
    if not own:
        return None if any(map(cells.looks_numeric, row)) else NOTE
    at, first = next(iter(own.items()))
    numbers = any(map(is_value, reversed(own.values())))
    if isinstance(first, Fault) or (at in measured and cells.is_missing(first)):
        return None
    marked = first.startswith(("#", "//"))
    if marked and (cells.is_comment(first) or (at in measured and not re.match(r"#\d", first))):
        return NUMBER_IN_NOTE if numbers or cells.looks_numeric(first.lstrip("#/ ")) else NOTE
    if numbers:
        return None
    # Words in the place of a reading, such as "exposed", may be the worst reading of all.
    is_field = first.endswith(":") and not _ID.match(first)  # as in "Status:", "complete"
    if not is_field and any(cells.stands_for_reading(own[c]) for c in measured if c in own):
        return None
    if alone:  # a word or two may be a mistyped number
        prose = ":" in first or len(re.findall(r"[^\W\d]{2,}", first)) > 2
    elif any(c in own for c in measured if c != at):
        prose = ":" in first
    else:  # a name alone is a spot without a reading
        prose = not _ID.fullmatch(first.lstrip("#/*")) and (marked or len(own) <= len(row) / 2)
    if not prose:
        return None
    ends_in_length = re.search(r"[:=] ?[<>]?\d{1,3}([.,]\d+)? ?([cm]m|in)?$", first)
    return NUMBER_IN_NOTE if ends_in_length and at in measured else NOTE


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
