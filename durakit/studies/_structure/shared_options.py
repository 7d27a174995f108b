"""What each file of a survey takes of the `where` and `columns` that they all share."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from durakit._messages import concerning
from durakit._translation import tr
from durakit.data._naming import Shared, by_quantity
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


def shared_options(
    parameter: str, values: Mapping[str, Any], seen: set[str] | None = None, beside: bool = False
) -> dict[str, Any]:
    """The options of one file's reader.

    `parameter` names the file, and `values` are a study's inputs by name. `seen` gathers the
    named headers that a file proves to have. With `beside`, the reader is `condition_beside`.
    """
    named = by_quantity(values.get("columns") or {}, _QUANTITIES)
    if not values.get("data_file") and "depth" in named:
        named.setdefault("carbonation", named.pop("depth"))
    quantities = QUANTITIES_OF[parameter] + _BESIDE * beside
    own = {quantity: named[quantity] for quantity in quantities if quantity in named}
    options = {
        "where": values.get("where"),
        "columns": Shared(own, set() if seen is None else seen),
    }
    if beside or parameter != "data_file":
        # Only the leading file must have every column of `where`.
        leading = next((name for name in QUANTITIES_OF if values.get(name)), parameter)
        options["shared_where"] = parameter != leading
    return options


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
