"""Design options, typed as a list or saved as a table with a row for each."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from durakit._limits import echo
from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.blocks import brief, sig
from durakit.data import _mixes, _rows, cells
from durakit.data._naming import how_to_name
from durakit.data._option_words import (
    CHOICES,
    CURRENCY,
    FIELDS,
    choice_of,
    key_of,
    mentions,
    unit_fits,
    units_in,
    unknown_unit,
)
from durakit.data.cells import CELL
from durakit.data.table import Columns, Named, Reading, Table, Where, read_table
from durakit.units import KG_M3_PER_LB_YD3, MM_PER_UNIT, InputError, fold, suggest

__all__ = ["Entry", "list_options", "read_options"]

_NEEDED = ("name", "water_cement", "cover_mm")
# These patterns only find the header's row. `key_of` then reads each header with its unit.
_COLUMNS: Columns = {
    each.label: (rf"{each.label}|(.+ )?({each.words})( .+)?",)
    if key in _NEEDED[1:]
    else (each.label, each.words)
    for key, each in FIELDS.items()
}
_EMPTY = re.compile(r"[-–—/]*|n\.?/?a\.?|none|null|nil|no|non|aucune?|sans|keine?")
_SUMMARY = re.compile(r"mean|average|total|min(imum)?|max(imum)?|moyenne|mittel(wert)?|media")
# Keys that say in one word what others say in two.
_SHORTHANDS = {"stainless": "steel", "epoxy": "steel", "membrane": "barrier", "sealer": "barrier"}


@dataclass(frozen=True)
class Entry:
    """An option's inputs by key, in the units of the keys; and where it and each of them stood."""

    place: str
    values: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)

    def error(
        self, problem: str | InputError, *, code: str = "bad_value", key: str = ""
    ) -> InputError:
        """An error that names the option, and the column of `key`.

        An `InputError` brings its own code, and its parameter is the key.
        """
        if isinstance(problem, InputError):
            code, key = problem.code, problem.parameter
        place = self.place + (f" ({self.values['name']!r})" if "name" in self.values else "")
        if header := self.columns.get(key):
            place = tr("{place}, column {column}", place=place, column=repr(header))
        return InputError(tr("{place}: {problem}", place=place, problem=problem), code=code)


def list_options(options: Sequence[Mapping[str, Any]]) -> list[Entry]:
    """Typed options, with their keys and choices in any usual spelling.

    >>> list_options([{"name": "A", "w/c": "0,4", "cover_cm": 5, "steel": "Inox"}])[0].values
    {'name': 'A', 'water_cement': 0.4, 'cover_mm': 50.0, 'steel': 'stainless'}
    """
    example = '{"name": "A", "water_cement": 0.4, "cover_mm": 50}'
    if isinstance(options, Mapping):
        options = [options]
    if not options or not all(isinstance(each, Mapping) for each in options):
        raise InputError(
            tr(
                "options must be a list of at least one option, such as [{example}].",
                example=example,
            ),
            code="empty",
            parameter="options",
        )
    entries = []
    for number, option in enumerate(options, 1):
        entry, seen = Entry(tr("Option {number}", number=number)), dict[str, str]()
        for typed in sorted(option, key=lambda typed: key_of(str(typed)) != "name"):
            if (key := key_of(str(typed))) is None:
                fact = tr("{key} is not a key of an option.", key=repr(typed)) + suggest(
                    str(typed), FIELDS
                )
                raise entry.error(
                    f"{fact} " + tr("The keys are: {keys}.", keys=", ".join(FIELDS)),
                    code="unknown_parameter",
                )
            if seen.setdefault(key, typed) != typed:
                raise entry.error(
                    tr(
                        "{first} and {second} both give {key}. Give it once.",
                        first=repr(seen[key]),
                        second=repr(typed),
                        key=key,
                    ),
                    code="conflict",
                )
            if not unit_fits(key, typed) or unknown_unit(key, typed):
                raise entry.error(
                    tr(
                        "{typed} names another unit. Give {key} ({unit}).",
                        typed=repr(typed),
                        key=key,
                        unit=tr(FIELDS[key].unit),
                    ),
                    code="wrong_unit",
                )
            value = option[typed]
            text = "" if value is None else str(value).strip()
            try:
                _put(entry, key, text, typed, ".,", "")
            except ValueError as problem:
                said = str(problem).replace(CELL, f"{typed} = {echo(value)}")
                raise entry.error(said, code="bad_value") from None
        if doubt := _weigh(entry):
            raise entry.error(doubt, code="conflict")
        entries.append(_completed(entry))
    return _distinct(entries)


def read_options(
    file: str | Path, *, where: Where | None = None, columns: Named | None = None
) -> tuple[list[Entry], Reading]:
    """The options of a table, and how it was read. An empty cell leaves the default.

    `columns` names the header of a key outright, as in {"cover_mm": "c"}.
    """
    named = {_label(key): value for key, value in (columns or {}).items()}
    sheet = (where or {}).get("sheet")
    # Not as a survey, in which rows named "Design" or "Minimum cover" would be no readings.
    needed = ["cover", "water cement"]
    table = read_table(file, _COLUMNS, needed, numeric=False, sheet=sheet, named=named)
    found = _find_columns(table)
    # A key such as slag_percent, given in `columns`, says the unit where the header does not.
    told = {key_of(typed) for typed in columns or {} if units_in(typed)}
    table.leave_out_each(_why_no_option(row, found) for _, row in table.rows)
    table.select(where)
    entries = [
        Entry(tr("{file}, row {row}", file=table.file, row=number)) for number, _ in table.rows
    ]
    found = _with_units(table, found, told)
    for key, column in found.items():
        header, marks = table.headers[column], table.separators(column)
        spelt = header + _unit_of_mix(table, found, key)
        if not unit_fits(key, header) or (key not in told and unknown_unit(key, header)):
            raise table.error(
                tr(
                    "Column {header} is in another unit. Give the {quantity} ({unit}), and say so "
                    "in the header.",
                    header=repr(header),
                    quantity=tr(FIELDS[key].label),
                    unit=tr(FIELDS[key].unit),
                ),
                code="wrong_unit",
            )
        for index, (entry, text) in enumerate(zip(entries, table.texts(column), strict=True)):
            entry.columns[key] = header
            try:
                _put(entry, key, text, spelt, *marks)
            except ValueError as problem:
                raise table.cell_error(index, column, str(problem), code="bad_value") from None
        unit = _length_unit(header) if FIELDS[key].unit == "mm" else FIELDS[key].unit
        table.log(FIELDS[key].label, column, "lb/yd³" if "pcy" in units_in(spelt) else unit)
    if "name" not in found:
        table.remark(
            "named_by_row", tr("No column names the options, so they are named after their rows.")
        )
        for entry, (number, _) in zip(entries, table.rows, strict=True):
            entry.values["name"] = f"Row {number}"  # not translated
    for entry in entries:
        if (doubt := _weigh(entry)) and "water cement" not in table.named:
            why = tr(
                "{problem} This is option {name}. Correct it, or name the ratio's column to use "
                "it as it stands.",
                problem=doubt,
                name=echo(entry.values.get("name", "")),
            )
            raise table.ask("water cement", [found["water_cement"]], why)
    return _distinct([_completed(entry) for entry in entries]), _reading(table)


def _reading(table: Table) -> Reading:
    """The account of a table, in which a column of words that was not used counts too."""
    why = Message("not_an_input", tr("it was not taken for an input"))
    unused = [
        (
            header or tr("column {number}", number=column + 1),
            sum(map(_rows.is_value, table.texts(column))),
            why,
        )
        for column, header in enumerate(table.headers)
        if column not in table.units and any(table.texts(column))
    ]
    if unused:
        table.remark(
            "ignored_columns",
            tr(
                "These columns of {file} were ignored: {headers}. If one of them is an input, "
                "name it with the parameter columns.",
                file=table.file,
                headers=", ".join(repr(header) for header, *_ in unused),
            ),
        )
    return replace(table.reading(), unused_columns=tuple(each for each in unused if each[1]))


def _label(typed: str) -> str:
    key = key_of(typed)
    return FIELDS[key].label if key else typed


def _find_columns(table: Table) -> dict[str, int]:
    taken = {column for each in table.named.values() for column in each}
    keys = [None if c in taken else key_of(header) for c, header in enumerate(table.headers)]
    keys = [key if _is_amount(table, c, key, keys) else None for c, key in enumerate(keys)]
    found = {}
    for key, each in FIELDS.items():
        matches = table.named.get(each.label) or [c for c, k in enumerate(keys) if k == key]
        if key == "name" and len(matches) > 1:  # a number for each option, beside its name
            matches = [c for c in matches if not table.has_numbers(c)][:1] or matches[:1]
        if len(matches) > 1:
            raise table.rivals(each.label, matches)
        if matches:
            found[key] = matches[0]
    weighed = "water_kg_m3" in found and {"cement_kg_m3", "binder_kg_m3"} & found.keys()
    for key in _NEEDED[1:]:
        if key not in found and not (key == "water_cement" and weighed):
            raise table.error(
                tr(
                    "No column gives the {quantity}. Call one {key}, or name it with the "
                    "parameter columns, as in {example}. The table needs a row for each option, "
                    "and a column for each input.",
                    quantity=tr(FIELDS[key].label),
                    key=repr(key),
                    example=how_to_name(key),
                ),
                code="missing_column",
                parameter="columns",
            )
    spare = [c for c in range(len(keys)) if c not in found.values() and table.has_numbers(c)]
    for addition in _mixes.ADDITIONS:
        key = f"{addition}_percent"
        alike = [c for c in spare if mentions(key, table.headers[c])]
        if alike and not {key, f"{addition}_kg_m3"} & found.keys():
            why = tr(
                "Column {header} may give the {quantity}, but its header is not understood. If "
                "it does not, give it another header.",
                header=repr(table.headers[alike[0]]),
                quantity=tr(FIELDS[key].label),
            )
            raise table.ask(FIELDS[key].label, alike, why)
    if "name" not in found:
        worded = (c for c in range(min(found.values())) if any(table.texts(c)))
        first = next((c for c in worded if not table.has_numbers(c)), None)
        found = found if first is None else {"name": first} | found
    return found


def _is_amount(table: Table, column: int, key: str | None, keys: list[str | None]) -> bool:
    """False for a column of cement or water that holds no mass: a class, a share or a source."""
    if key not in ("cement_kg_m3", "water_kg_m3"):
        return True
    header = table.headers[column]
    if not unit_fits(key, header) or unknown_unit(key, header):
        # The water is needed only for the ratio, and the cement's share follows from the others.
        return "water_cement" not in keys if key == "water_kg_m3" else units_in(header) != {"%"}
    own = _numbers(table, column)
    if units_in(header) or max(own) > 100:
        return True
    # Little cement is still a mass beside more slag than any percentage.
    added = (c for c, k in enumerate(keys) if (k or "").startswith(_mixes.ADDITIONS))
    return key == "cement_kg_m3" and any(own) and any(max(_numbers(table, c)) > 100 for c in added)


def _numbers(table: Table, column: int) -> list[float]:
    """A column's numbers, with 0 for a cell that holds none. Such a cell is refused later."""
    marks, found = table.separators(column), []
    for text in table.texts(column):
        try:
            found.append(cells.parse(text, *marks).number if cells.looks_numeric(text) else 0.0)
        except ValueError:
            found.append(0.0)
    return found


def _with_units(table: Table, found: Mapping[str, int], told: set[str | None]) -> dict[str, int]:
    """The columns by key, with each addition under the key of the unit that it is in."""
    keyed, bare = {}, {}
    for key, column in found.items():
        name = key.removesuffix("_percent")
        if name not in _mixes.ADDITIONS:
            keyed[key] = column
            continue
        units = units_in(table.headers[column]) or units_in(" ".join(table.texts(column)))
        if units & {"kg", "pcy"} and key not in told:
            keyed[f"{name}_kg_m3"] = column
        elif units or key in told:
            keyed[key] = column
        else:
            bare[name] = column
    numbers = {
        key: _numbers(table, column)
        for key, column in (keyed | bare).items()
        if key.startswith((*_mixes.ADDITIONS, "water", "cement", "binder"))
    }
    rows = [{k: each[n] for k, each in numbers.items() if each[n]} for n in range(len(table.rows))]
    unit = _mixes.unit_of(bare, rows)
    if unit is None or _mixes.may_hold_additions(rows, bare):
        name, header = next((n, table.headers[c]) for n, c in bare.items() if any(numbers[n]))
        raise table.error(
            tr(
                "The numbers under {headers} could be per cent of the binder or kg/m³. Write the "
                "unit in each header, or say it with {percent} or {mass}.",
                headers=listed(repr(table.headers[column]) for column in bare.values()),
                percent=how_to_name(f"{name}_percent", header),
                mass=how_to_name(f"{name}_kg_m3", header),
            ),
            code="ambiguous_unit",
            parameter="columns",
        )
    keyed |= {f"{name}_{unit}": column for name, column in bare.items()}
    if "cement_kg_m3" in keyed and not _cement_serves(table, keyed, numbers):
        del keyed["cement_kg_m3"]
    if not {"cement_kg_m3", "binder_kg_m3"} & keyed.keys():
        keyed.pop("water_kg_m3", None)
    return {key: keyed[key] for key in FIELDS if key in keyed}


def _unit_of_mix(table: Table, found: Mapping[str, int], key: str) -> str:
    """What to add to the header of a mass that has no unit, where the others are in pounds."""
    masses = {k: " ".join([table.headers[c], *table.texts(c)]) for k, c in found.items()}
    units = {k: units_in(text) for k, text in masses.items() if k in _mixes.MASSES}
    stated = set().union(*units.values())
    if key not in units or units[key] or "pcy" not in stated:
        return ""
    if "kg" in stated:
        text = tr(
            "Column {header} could be in kg/m³ or in lb/yd³. Write its unit in the header.",
            header=repr(table.headers[found[key]]),
        )
        raise table.error(text, code="ambiguous_unit")
    return " (lb/yd³)"


def _cement_serves(table: Table, keyed: Mapping[str, int], numbers: Mapping[str, Any]) -> bool:
    """A bare "Cement" beside additions in per cent need not be asked about: the life needs none."""
    stated = units_in(table.headers[keyed["cement_kg_m3"]]) or "cement" in table.named
    shares = any(any(numbers.get(f"{each}_percent", ())) for each in _mixes.ADDITIONS)
    needed = "water_cement" not in keyed or any(f"{e}_kg_m3" in keyed for e in _mixes.ADDITIONS)
    return bool(stated) or needed or not shares


def _why_no_option(row: list[str], found: Mapping[str, int]) -> Message | None:
    name = row[found["name"]] if "name" in found else ""
    if _SUMMARY.fullmatch(fold(name)):
        return _rows.SUMMARY
    inputs = [row[column] for key, column in found.items() if key != "name"]
    if any(_rows.is_value(cell) or _rows.is_error(cell) for cell in inputs):
        first = next(filter(None, row))
        return _rows.NOTE if re.match(r"# |//", first) else None
    return Message("no_reading", tr("it has no number for an option"))


def _put(entry: Entry, key: str, text: str, header: str, decimal: str, thousands: str) -> None:
    """Store what a cell says. A ValueError holds sentences on `CELL`."""
    if _rows.is_error(text) or (_rows.is_formula(text) and key != "name"):
        raise ValueError(
            tr(
                "{cell} is a spreadsheet error, or a formula that was never computed. Give its "
                "value.",
                cell=CELL,
            )
        )
    if key == "name":
        if text:
            entry.values[key] = " ".join(text.split())
    elif _EMPTY.fullmatch(fold(text)):
        return
    elif key in CHOICES:
        if (choice := choice_of(key, re.sub(r"\.0$", "", text))) is None:
            known = [brief(each) for each in CHOICES[key]]
            raise ValueError(
                tr("{cell} is not one of: {choices}.", cell=CELL, choices=", ".join(known))
                + suggest(text, known)
            )
        entry.values[key] = choice
    else:
        entry.spellings[key] = header
        entry.values[key] = _number(key, text, header, decimal, thousands)


def _number(key: str, text: str, header: str, decimal: str, thousands: str) -> float:
    if "_cost_" in key and not isinstance(text, cells.Exact):
        text = re.sub(r"\s*/", " per ", re.sub(CURRENCY, "", fold(text))).strip()
    if not cells.looks_numeric(text) or re.search(r"\d\s*([-–—~/]|to|a)\s*\d", fold(text)):
        raise ValueError(tr("{cell} is not a single number. Correct it.", cell=CELL))
    value = cells.parse(text, decimal, thousands)
    if value.below_limit or value.above_limit or not math.isfinite(value.number):
        raise ValueError(tr("{cell} is a limit, where the value itself is needed.", cell=CELL))
    if key == "water_cement" and value.unit in ("", "%"):
        return value.number / (100 if "%" in value.unit + header else 1)
    if value.unit and not (
        key != "water_cement" and units_in(value.unit) and unit_fits(key, value.unit)
    ):
        raise ValueError(
            tr(
                "{cell} is in another unit. Give a plain number ({unit}).",
                cell=CELL,
                unit=tr(FIELDS[key].unit) or tr("ratio"),
            )
        )
    if FIELDS[key].unit == "mm":
        return round(value.number * MM_PER_UNIT[_length_unit(value.unit or header)], 9)
    if key in _mixes.MASSES and "pcy" in units_in(value.unit or header):
        return value.number * KG_M3_PER_LB_YD3
    return value.number


def _length_unit(text: str) -> str:
    """Without a unit it is mm: covers and sizes in cm or inches are then too small to pass."""
    return cells.header_unit(text, cells.LENGTH_WORDS) or min(
        units_in(text) & {*MM_PER_UNIT}, default="mm"
    )


def _weigh(entry: Entry) -> str:
    """Turn an option's masses into shares and a ratio. Returns why a stated ratio is in doubt."""
    try:
        ratio = _mixes.to_shares(entry.values)
    except InputError as problem:
        raise entry.error(problem) from None
    for each in (each for each in _mixes.ADDITIONS if f"{each}_kg_m3" in entry.columns):
        entry.columns.setdefault(f"{each}_percent", entry.columns[f"{each}_kg_m3"])
    if ratio is None or _mixes.agree(entry.values.setdefault("water_cement", ratio), ratio):
        return ""
    return tr(
        "The water/binder ratio is given as {stated}, but the water and the binder give {ratio}.",
        stated=sig(entry.values["water_cement"], trim=True),
        ratio=sig(ratio, trim=True),
    )


def _completed(entry: Entry) -> Entry:
    """With the shorthands spelt out, once all that is needed is there."""
    values = entry.values
    for key in _NEEDED:
        if key not in values:
            raise entry.error(
                tr(
                    "{key} is missing. Each option needs {needed}.",
                    key=key,
                    needed=", ".join(_NEEDED),
                ),
                code="missing",
                key=key,
            )
    meant = [(key, word) for word, key in _SHORTHANDS.items() if values.pop(word, False)]
    if dose := values.pop("calcium_nitrite_l_m3", 0):
        meant += [("inhibitor", "calcium nitrite"), ("inhibitor_l_m3", dose)]
        if header := entry.columns.get("calcium_nitrite_l_m3"):
            entry.columns["inhibitor_l_m3"] = header
    for key, value in meant:
        if values.setdefault(key, value) != value:
            raise entry.error(
                tr(
                    "{key} is given as both {first} and {second}. Give it once.",
                    key=key,
                    first=repr(values[key]),
                    second=repr(value),
                ),
                code="conflict",
                key=key,
            )
    # "Stainless price" must not price black bars.
    has = values.get("steel", "black"), values.get("barrier")
    for key, spelt in entry.spellings.items():
        if (kind := re.search("|".join(_SHORTHANDS), fold(spelt))) and kind[0] not in has:
            raise entry.error(
                tr(
                    "{key} is given as {spelt}, which this option lacks. Set {other} to {choice}, "
                    "or leave the value out.",
                    key=key,
                    spelt=repr(spelt),
                    other=_SHORTHANDS[kind[0]],
                    choice=repr(kind[0]),
                ),
                code="conflict",
                key=key,
            )
    return entry


def _distinct(entries: list[Entry]) -> list[Entry]:
    seen: dict[str, Entry] = {}
    for entry in entries:
        if (first := seen.setdefault(entry.values["name"], entry)) is not entry:
            raise entry.error(
                tr(
                    "The name is already taken ({place}). Give each option its own.",
                    place=first.place,
                ),
                code="repeated_name",
                key="name",
            )
    return entries
