"""Records from several files or sheets, as one survey."""

from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import compress
from typing import Any

import numpy as np

from durakit._messages import listed
from durakit.data.reading import Reading
from durakit.units import fold


def joined(parts: Sequence[Any], keep: Sequence[bool] | None = None) -> Any:
    """`Covers`, `Carbonation`, `Potentials` or `Damage` end to end, and of them those to `keep`."""
    first = parts[0]
    if len(parts) == 1:
        return first
    kept = np.ones(sum(len(part.rows) for part in parts), bool) if keep is None else np.array(keep)

    def texts(columns: Sequence[Sequence[str]]) -> tuple[str, ...]:
        whole = (
            x for own, p in zip(columns, parts, strict=True) for x in own or [""] * len(p.rows)
        )
        return tuple(compress(whole, kept))

    changes: dict[str, Any] = {
        each.name: np.concatenate([getattr(part, each.name) for part in parts])[kept]
        for each in fields(first)
        if isinstance(getattr(first, each.name), np.ndarray)
    }
    labels = [{fold(header): cells for header, cells in part.labels.items()} for part in parts]
    changes["labels"] = {
        header: texts([own.get(key, ()) for own in labels])
        for key, header in spellings([part.labels for part in parts]).items()
    }
    changes["spots"] = texts([part.spots for part in parts]) * any(part.spots for part in parts)
    if hasattr(first, "electrode"):
        changes["electrode"] = ", ".join(sorted({part.electrode for part in parts}))
    if hasattr(first, "defects_only"):
        changes["defects_only"] = any(part.defects_only for part in parts)
    return replace(first, reading=one_account([part.reading for part in parts]), **changes)


def spellings(headers: Sequence[Any]) -> dict[str, str]:
    """The first spelling of each of the parts' headers, by its folded form."""
    found: dict[str, str] = {}
    for header in (header for each in headers for header in each):
        found.setdefault(fold(header), header)
    return found


def one_account(readings: Sequence[Reading]) -> Reading:
    """How all the parts were read."""
    return replace(
        readings[0],
        file=listed(dict.fromkeys(each.file for each in readings)),
        layout="; ".join(each.layout for each in readings),
        rows_used=sum(each.rows_used for each in readings),
        columns=tuple(dict.fromkeys(x for each in readings for x in each.columns)),
        remarks=tuple(dict.fromkeys(x for each in readings for x in each.remarks)),
        **{
            name: tuple(x for each in readings for x in getattr(each, name))
            for name in ("left_out", "left_out_cells", "unused_columns", "harmless")
        },
    )
