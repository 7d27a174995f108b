"""Which rows of a table of chlorides hold something other than a core's measured chloride."""

import re

from durakit._messages import Message
from durakit._translation import tr
from durakit.data import _rows
from durakit.data._profile_headers import CHLORIDE, meaning, without_method, words
from durakit.data._vocabulary import mentions
from durakit.data.table import Table

_TOTAL = re.compile(r"\b(tota|acid|measured|observed|mesure)")
_SUBSTANCE = re.compile(
    r"\b(sul(f|ph)\w+|so[34]|al[ck]ali\w*|na2o\w*|k2o|nitrates?|ph|moisture|c[ei]ment)\b"
)


def keep_chloride(table: Table, skip: set[int], core: int | None) -> None:
    """Leave out the rows that a label marks as another substance, a fraction or a summary.

    `skip` holds the columns of readings, and those by which the user chose the rows.
    """
    for column in (c for c in range(len(table.headers)) if c not in skip):
        texts = table.texts(column)
        labels = {text for text in set(texts) if re.search(r"[^\W\d]", text)}
        others = _no_cores(set(texts)) if column == core else _others(table, column, labels, core)
        whys = {
            text: Message(
                "not_measured_chloride",
                tr(
                    "{header} is {value}, which is not the measured total chloride of a core",
                    header=table.headers[column],
                    value=repr(str(text)),
                ),
            )
            for text in others
        }
        table.leave_out_each(map(whys.get, texts))


def _own_words(label: str) -> set[str]:
    """A label's words, but for those that say what kind of content it is."""
    return {w for w in meaning(label)[1].split() if not (w.isalpha() and meaning(w)[0])}


def _no_cores(names: set[str]) -> set[str]:
    """The names such as "Mean", "SD" or "A fitted" that stand beside those of real cores."""
    worked = {n for n in names if meaning(n)[0] in ("mean", "spread", "computed")}
    cores = names - worked
    if not cores:
        return set()
    known = {"and", "et", "core", *(word for name in cores for word in words(name).split())}
    if not any(re.search(r"\d|\b[a-z]\b", words(name)) for name in cores):
        worked = {name for name in worked if words(name) != "median"}  # that of a road
    return {
        name
        for name in worked
        if _own_words(name) <= known or _rows.summary_kind(name) == (_rows.SUMMARY, "")
    }


def _others(table: Table, column: int, labels: set[str], core: int | None) -> set[str]:
    """The labels of other substances beside chloride, and of other fractions beside the total."""
    chloride = {text for text in labels if re.search(CHLORIDE, words(text))}
    plain = {text for text in labels if not _own_words(without_method(text))}
    measured = chloride | {text for text in plain if _TOTAL.search(words(text))}
    kept = {text for text in measured if not meaning(text)[0]}
    others = {text for text in chloride | plain if kept and meaning(text)[0]}
    name, texts = table.names[column], table.texts(column)
    if mentions(name, "remark") and (name != "method" or not all(texts)):
        return set()
    kept = kept or {text for text in chloride if meaning(text)[0] == "free"}
    if kept & chloride:
        # "Chloride" and "Sulfate" may also be what different cores were exposed to.
        rest = labels - kept - chloride
        cores = table.texts(core) if core is not None else []
        pairs = set(zip(cores, texts, strict=False))
        shared = {c for c, text in pairs if text in kept} & {c for c, text in pairs if text in rest}
        exposure = _rows.is_label(name) or re.search(r"solution|salt|\bsel\b|attack|cause", name)
        if shared or (not exposure and any(_SUBSTANCE.search(words(text)) for text in rest)):
            others |= rest
    return others
