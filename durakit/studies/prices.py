"""The parameter `prices`: a user's own prices and lives, typed or in a file."""

import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from durakit._limits import short_errors
from durakit._messages import concerning, either
from durakit._translation import later, tr
from durakit.data import _rows, cells, decoding
from durakit.data._option_words import CURRENCY
from durakit.data.cells import CELL
from durakit.data.table import Table, read_table
from durakit.decisions.prices import FIGURES, ITEMS, PriceTable
from durakit.units import InputError, check_choice, fold

__all__ = ["price_rows", "read_prices"]

# not translated: what the reader recognises
_COLUMNS = {
    "item": [r"items?|postes?|articles?", r"designation|description|libelle|works?|travaux"],
    "price": [r"(unit )?(price|rate|cost)s?( .*)?|(prix|couts?|tarif|pu|p u)( .*)?"],
    "unit": [r"unite?s?|u|uom|per"],
    "life_years": [r"(service )?life( ?time| ?span)?|duree( de vie)?"],
    "co2_kg": [r"(embodied )?(co2|carbone?)( ?eq?)?( .*)?"],
    "source": ["source"],
}
_FRENCH = {
    "make_safe": "purge|mise en securite",
    "visit": "installation de chantier|visite",
    "patch": "ragreage|reparation (locale|localisee|ponctuelle)",
    "anodes": "anodes (galvaniques|sacrificielles)",
    "coating": "revetement( de protection)?",
    "cathodic_protection": "protection cathodique( par courant impose)?",
    "realkalisation": "realcalinisation|realkalization",
}
_UNITS = {
    "m²": r"m ?2|sq ?m",
    "m³": r"m ?3|cu ?m",
    ITEMS["standing_damage"].unit: r"(m ?2|sq ?m) (a |per |par |et par )?(year|yr|an|annee|a)",
    ITEMS["visit"].unit: r"visite?|each|ea|nr|no|item|sum|lump sum|ls|u|unite?|forfait|fft?|ens",
}
_NO_NUMBER = later("{cell} is not a single number. Correct it.")
_CURRENCY = CURRENCY.replace(r"\b(", "(?<![a-z])(").replace(r")\b", ")(?![a-z])")  # also "40EUR"


def price_rows(prices: PriceTable) -> list[dict[str, Any]]:
    """A price table as the rows of a sheet, which `read_prices` reads back.

    Parameters
    ----------
    prices : PriceTable
        The table.

    Returns
    -------
    list of dict
        A row for each item, by header. Headers are the same in every language.
    """
    return [
        {
            "item": item,
            "description": tr(each.label),
            "unit": tr(each.unit),
            "price": each.price,
            "life_years": each.life_years,
            "co2_kg": each.co2_kg,
            "source": _source(prices, item),
        }
        for item, each in prices.items.items()
    ]


def _source(prices: PriceTable, item: str) -> str:
    figures = [figure for figure in FIGURES if getattr(prices[item], figure) is not None]
    ours = [figure for figure in figures if (item, figure) not in prices.given]
    return "indicative: " + ", ".join(ours) if ours else "given"  # not translated


@short_errors()
def read_prices(value: str | Path | Mapping[str, Any] | None = "") -> PriceTable:
    """The indicative price table, with the figures that the user gives in their place.

    Parameters
    ----------
    value : str, path or dict, optional
        A mapping as for `PriceTable.replace`, or a YAML file that holds one, or a CSV file or
        workbook with the column "item" and any of "price", "unit", "life_years" and "co2_kg".
        An empty cell changes nothing.

    Returns
    -------
    PriceTable

    Examples
    --------
    >>> read_prices({"Patch repair": "450,50 €/m²"})["patch"].price
    450.5
    """
    with concerning("prices", always=True):
        if isinstance(value, Mapping):
            return _from_pairs(value.items())
        if not value:
            return PriceTable()
        path = Path(value).expanduser()
        if path.suffix.lower() in (".yaml", ".yml", ".json"):
            return _from_pairs(_yaml_pairs(path))
        return _from_table(
            read_table(path, _COLUMNS, ["price", "life_years", "co2_kg"], numeric=False)
        )


class _Pairs(list[tuple[str, Any]]):
    """A mapping in which a name may stand twice, so that this can be refused."""


def _yaml_pairs(path: Path) -> _Pairs:
    """Names with their text, since YAML would read 010 as 8, and 2.500 as 2.5."""

    def pairs(node: Any, depth: int) -> Any:
        if isinstance(node, yaml.ScalarNode) and depth:
            return "" if node.value in ("null", "~") else node.value
        if not isinstance(node, yaml.MappingNode) or depth > 1 or len(node.value) > 99:
            text = tr("{file} must have a line for each item, such as patch: 450.", file=path.name)
            raise InputError(text, code="wrong_type")
        return _Pairs((pairs(key, 2), pairs(entry, depth + 1)) for key, entry in node.value)

    text = decoding.decode(decoding.read_bytes(path), path.name)[0]
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        said = tr(
            "{path} is not valid YAML: {error}", path=path, error=" ".join(str(error).split())
        )
        raise InputError(said, code="unreadable") from None
    if isinstance(root, yaml.MappingNode) and [key.value for key, _ in root.value] == ["prices"]:
        root = root.value[0][1]
    return _Pairs(pairs(root, 0))


def _from_pairs(pairs: Iterable[tuple[Any, Any]]) -> PriceTable:
    """From the pairs of a mapping, in which "patch.life_years" names one figure."""
    prices = PriceTable()
    for typed, entry in pairs:
        name, _, figure = str(typed).partition(".")
        item = _item(name)
        if isinstance(entry, Mapping):
            entry = _Pairs(entry.items())
        for key, value in entry if isinstance(entry, _Pairs) else [(figure or "price", entry)]:
            figure = check_choice(f"prices.{item}", key, [*FIGURES, "unit"])
            try:
                if figure == "unit":
                    _check_unit(item, str(value))
                    continue
                number = _number(item, figure, value) if isinstance(value, str) else value
            except ValueError as slip:
                text = f"prices.{item}: {str(slip).replace(CELL, repr(value))}"
                raise InputError(text, code=getattr(slip, "code", "not_a_number")) from None
            if number is not None:
                prices = _with(prices, item, figure, number)
    return prices


def _with(prices: PriceTable, item: str, figure: str, value: Any) -> PriceTable:
    if (item, figure) in prices.given:
        raise InputError(
            tr("The item {item} is given twice. Keep one.", item=item), code="conflict"
        )
    return prices.replace({item: {figure: value}})


def _from_table(table: Table) -> PriceTable:
    names, units, source = table.require("item"), table.find("unit"), table.find("source")
    figures = {figure: c for figure in FIGURES if (c := table.find(figure)) is not None}
    _check_columns(table, figures)
    # A heading, a note, or a row of units that change nothing.
    bare = rf"({_CURRENCY}|kg|years|ans)?"
    notes = [
        row[names].startswith("#")
        or all(re.fullmatch(bare, fold(row[c])) for c in figures.values())
        for _, row in table.rows
    ]
    table.leave_out(notes, _rows.NOTE)
    prices = PriceTable()
    lives: Any = (
        table.years(figures["life_years"], "life", "years") if "life_years" in figures else []
    )
    for index, (_, row) in enumerate(table.rows):
        column = names
        try:
            item = _item(row[names])
            if units is not None and row[units]:
                column = units
                _check_unit(item, row[units])
            elif "price" in figures:
                _check_unit(item, _split_unit(table.headers[figures["price"]])[1])
            for figure, column in figures.items():
                if _rows.is_error(row[column]) or re.search(r"<|\d *(-|–|to|à) *\d", row[column]):
                    raise ValueError(tr(_NO_NUMBER, cell=CELL))
                if figure == "life_years":
                    value = None if math.isnan(lives[index]) else lives[index]
                else:
                    value = _number(item, figure, row[column], *table.separators(column))
                # A figure of our own sheet stays indicative until it is changed.
                ours = (
                    source is not None
                    and row[source].startswith("indicative")
                    and figure in row[source]
                )
                if value is not None and not (ours and value == getattr(ITEMS[item], figure)):
                    prices = _with(prices, item, figure, value)
        except ValueError as slip:
            code = getattr(slip, "code", "not_a_number")
            raise table.cell_error(index, column, str(slip), code=code) from None
    return prices


def _check_columns(table: Table, figures: Mapping[str, int]) -> None:
    """Refuse what would be read at the wrong scale, or not read at all."""
    for column, header in enumerate(table.headers):
        missing = [figure for figure in ("price", "life_years") if figure not in figures]
        counts = re.match(r"$|(no?|ref|code|id|qte|qty|quantit\w+|total|montant)\b", _words(header))
        unread = column not in figures.values() and any(
            map(cells.looks_numeric, table.texts(column))
        )
        if missing and unread and not counts:
            text = tr(
                "The column {header} is not understood. Name it {names}, or remove it.",
                header=repr(header),
                names=either(missing),
            )
            raise table.error(text, code="unknown_column")
        scaled = r"\b(k ?(€|£|\$|eur)|thousands?|milliers?|t|tonnes?|g|lbs?)(?![a-z'])|000"
        if column in figures.values() and re.search(scaled, fold(header).replace("h.t", "")):
            text = tr(
                "The unit of {header} is not known. Give prices in whole currency units, and CO₂ "
                "in kg.",
                header=repr(header),
            )
            raise table.error(text, code="unknown_unit")
    if "price" in figures:
        texts = fold(" ".join([table.headers[figures["price"]], *table.texts(figures["price"])]))
        signs = {"eur": "€", "gbp": "£", "usd": "$", "dol": "$", "cad": "$", "aud": "$"}
        found = {signs.get(each[0][:3], each[0]) for each in re.finditer(_CURRENCY, texts)}
        if len(found) > 1:
            text = tr("The prices are in several currencies. Convert them into one.")
            raise table.error(text, code="conflict")


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def _item(name: str) -> str:
    """The item that a name stands for: its key, its label, or its usual French name."""
    for item, each in ITEMS.items():
        known = map(_words, (item, each.label, tr(each.label)))
        if _words(name) in known or re.fullmatch(_FRENCH.get(item, "-"), _words(name)):
            return item
    return check_choice(tr("The item"), name, ITEMS)


def _split_unit(text: str) -> tuple[str, str]:
    first, *unit = re.split(r"/|\bp[ae]r\b", fold(text), maxsplit=1)
    return first, re.sub(r"^ ?unite?\b", "", "".join(unit))


def _check_unit(item: str, text: str) -> None:
    unit = ITEMS[item].unit
    said = re.sub("^(per|par|le) ", "", _words(re.sub(_CURRENCY + r"|\bht\b", "", fold(text))))
    if said and said != _words(tr(unit)) and not re.fullmatch(_UNITS[unit], said):
        message = tr(
            "The unit of {item} must be {unit}, not {typed}. Convert its figures to that unit.",
            item=item,
            unit=repr(tr(unit)),
            typed=repr(str(text)),
        )
        raise InputError(message, code="unknown_unit")


def _number(item: str, figure: str, text: str, decimal: str = ".", thousands: str = "") -> Any:
    """A cell's figure. A price may carry its currency and its unit, and a life its years."""
    if not isinstance(text, cells.Exact):
        if cells.is_missing(text):
            return None
        own = {"price": _CURRENCY + r"|\bht\b|[.,]-$", "co2_kg": "kg( ?co2e?q?)?"}
        bare = re.sub(own.get(figure, r"(years?|yrs?|ans?)$"), "", fold(text))
        text, unit = _split_unit(bare)
        _check_unit(item, unit)
        if not cells.looks_numeric(text):
            raise ValueError(tr(_NO_NUMBER, cell=CELL))
    # No price has three decimals, so "2,500" is thousands or it is asked about.
    value = cells.parse(text, "" if figure == "price" else decimal, thousands)
    if value != cells.Value(value.number) or math.isnan(value.number):
        raise ValueError(tr(_NO_NUMBER, cell=CELL))
    return value.number
