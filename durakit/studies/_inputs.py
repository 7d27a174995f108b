"""Inputs that several studies share: groups to inherit, and fields whose default is the study's."""

from dataclasses import replace
from typing import Any

from durakit import _quantities, units
from durakit._declaration import Inputs, ask, assume
from durakit._quantities import Quantity
from durakit.data import cells

POSITIVE_YEARS = replace(_quantities.YEARS, above=True)
FRACTION = replace(_quantities.FRACTION, unit="fraction")
EURO_PRICE = Quantity("€/m²", 0)
DISCOUNT_RATE = Quantity("fraction a year", 0, 0.5, hint="Give a fraction: 4 % is 0.04.")

MOST_INTERVALS = 500  # each is costed for every draw or history

_FILES = "How the files are read"


def cover(default: float, label: str = "Concrete cover", *, help: str = "") -> Any:
    """The field `cover_mm`."""
    return ask(default, label, _quantities.COVER, help=help)


def assumed_cover(value: float, label: str = "Concrete cover") -> Any:
    """The field `cover_mm`, where a file may give the cover too."""
    help = "Leave it out to use your file's"
    return assume(value, label, _quantities.COVER, help=help, last_resort=True)


def threshold(default: float, label: str = "Critical chloride content") -> Any:
    """The field `threshold_kg_m3`, or the mean of a random one."""
    return ask(default, label, _quantities.CONTENT, help="The steel starts to corrode at it")


def target_beta(low: float, high: float) -> Any:
    """The field `target_beta`, within what the study's method can resolve."""
    hint = "It is a reliability index: 1.3 accepts a probability of about 10 %."
    help = "The lowest that is acceptable for corrosion initiation"
    return ask(1.3, "Target reliability index", Quantity("", low, high, hint=hint), help=help)


def seed(default: int = 0) -> Any:
    """The field `seed`."""
    return ask(default, "Seed of the random numbers", Quantity("", 0, 2**63))


def _chloride_unit(name: str, text: str) -> str:
    units.kg_m3_per_unit(text)
    return text


def _length_unit(name: str, text: str) -> str:
    spelt = cells.header_unit(text, cells.LENGTH_WORDS)
    return spelt or units.check_choice(name, text, units.MM_PER_UNIT)


class Title(Inputs):
    """What every report has."""

    title: str = ask("", "Title of the report", section="The report")


class TitleBlock(Title):
    """Whom a report is for, and who signs it."""

    client: str = ask("", "Client", section="The report")
    project: str = ask("", "Project")
    author: str = ask("", "Author")
    checker: str = ask("", "Checker")
    revision: str = ask("", "Revision")
    logo_file: str = ask("", "Logo", help="A PNG, JPEG or SVG file", holds="logo")


class Columns(Inputs):
    """The headers of a table."""

    columns: dict[str, str | list[str]] = ask(
        {}, "Header of a quantity", help="Give it if it is not recognised", section=_FILES
    )


class Table(Columns):
    """The rows and headers of a table."""

    where: dict[str, str | list[str]] = ask({}, "Rows to keep, by column and value", section=_FILES)


class DepthTable(Table):
    """A table of depths or covers."""

    depth_unit: str = ask(
        "",
        "Unit of depths and covers",
        choices=units.MM_PER_UNIT,
        help="It serves where a file does not say",
        section=_FILES,
        read=_length_unit,
    )


class Concrete(Inputs):
    """What converts a chloride content from one unit to another."""

    density_kg_m3: float = ask(
        units.DEFAULT_DENSITY_KG_M3,
        "Density of the concrete",
        _quantities.DENSITY,
        section="To convert chloride contents",
    )
    cement_kg_m3: float = ask(units.DEFAULT_CEMENT_KG_M3, "Cement content", _quantities.CEMENT)


class ProfileTable(DepthTable, Concrete):
    """A table of chloride profiles."""

    unit: str = ask(
        "",
        "Unit of chloride content",
        choices=units.CHLORIDE_UNITS,
        help="It serves where the file does not say",
        section=_FILES,
        read=_chloride_unit,
    )
    skip_mm: float | str = ask(
        "auto",
        "Depth of the convection zone",
        _quantities.LENGTH,
        choices=["auto"],
        help="Readings above it are left out of the fit",
    )
