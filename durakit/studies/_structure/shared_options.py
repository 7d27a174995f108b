"""The headers that are named for a file of a survey: for all files, or for that one alone."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from durakit._messages import concerning
from durakit._translation import tr
from durakit.data._naming import by_quantity
from durakit.studies._structure.file_settings import settings_of
from durakit.units import InputError

QUANTITIES_OF = {
    "data_file": ("core", "depth", "from", "to", "chloride", "age", "cover"),
    "carbonation_file": ("carbonation", "age", "cover", "spot", "count"),
    "potential_file": ("potential", "electrode", "spot"),
    "damage_file": (
        *("delamination", "cracking", "section loss", "defect", "area", "spot"),  # not translated
        *("measured diameter", "original diameter"),  # not translated
    ),
    "cover_file": ("cover", "spot", "count"),
}
_QUANTITIES = tuple(dict.fromkeys(q for each in QUANTITIES_OF.values() for q in each))
_BESIDE = tuple(dict.fromkeys([*QUANTITIES_OF["potential_file"], *QUANTITIES_OF["damage_file"]]))


def shared_columns(
    parameter: str, values: Mapping[str, Any], beside: bool = False
) -> dict[str, list[str]]:
    """The headers of the shared `columns` that may be in a parameter's files, by quantity.

    `values` are a study's inputs by name. With `beside`, those of the steel are included.
    """
    with concerning("columns"):
        named = by_quantity(values.get("columns") or {}, _QUANTITIES)
    if not values.get("data_file") and "depth" in named:
        named.setdefault("carbonation", named.pop("depth"))
    quantities = QUANTITIES_OF[parameter] + _BESIDE * beside
    return {quantity: named[quantity] for quantity in quantities if quantity in named}


def own_columns(parameter: str, path: Path, values: Mapping[str, Any]) -> dict[str, list[str]]:
    """The headers that `file_settings` names for one file, by quantity."""
    allowed = [*QUANTITIES_OF[parameter], *_BESIDE, "cover"]
    allowed += ["depth"] * (parameter == "carbonation_file")
    with concerning("file_settings", always=True):
        given = settings_of(parameter, path, values).get("columns", {})
        named = by_quantity(given, list(dict.fromkeys(allowed)))
    if parameter == "carbonation_file" and "depth" in named:
        named.setdefault("carbonation", named.pop("depth"))
    return named


def refuse_unseen(columns: Mapping[str, Any], seen: set[str]) -> None:
    """Refuse a header that `columns` names and that no file had."""
    for quantity, headers in by_quantity(columns, _QUANTITIES).items():
        for header in (header for header in headers if header not in seen):
            raise InputError(
                tr(
                    "columns gives {header} for the quantity {quantity}, but no file that holds "
                    "this quantity has such a column. Check its spelling.",
                    header=repr(header),
                    quantity=repr(quantity),
                ),
                code="no_such_column",
                parameter="columns",
            )
