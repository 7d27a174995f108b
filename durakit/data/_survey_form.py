"""What the survey workbook holds. Its writer and its reader both follow this description.

The names of sheets, columns, settings and items are what the reader recognises, so they are never
translated, and never change within a format.
"""

from dataclasses import dataclass

from durakit import units
from durakit._translation import later
from durakit.models.corrosion import RATES_UA_CM2

FORMAT = 1
MARK = "durakit survey workbook, format"  # not translated
PROJECT = "Project"  # not translated
ITEM_HEADERS = ("item", "value", "unit", "notes", "parameter")
ZONE_HEADERS = ("zone", "area (m²)")  # not translated
NAMES = ("zone", "location", "remarks")  # the columns of text
YES_OR_NO = "yes or no"  # not translated


@dataclass(frozen=True)
class Setting:
    """A drop-down list above a table, which gives the unit of some of its `columns`."""

    label: str
    choices: tuple[str, ...]
    columns: tuple[str, ...]
    default: str = ""  # empty where a wrong choice would give a plausible result
    parameter: str = ""  # serves if the cell is empty


@dataclass(frozen=True)
class Form:
    """The sheet of one kind of reading, which stands for the file `parameter`.

    `quantities` gives the reader's name for some of the `headers`. A reading also `needs` some.
    """

    name: str
    parameter: str
    instructions: str
    settings: tuple[Setting, ...]
    headers: tuple[str, ...]
    readings: tuple[str, ...]
    quantities: dict[str, str]
    needs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Item:
    """A row of the project's sheet. One without a unit holds text."""

    parameter: str
    label: str
    units: tuple[str, ...] = ()
    note: str = ""
    choices: tuple[str, ...] = ()


def _lengths(label: str, *columns: str) -> Setting:
    return Setting(label, ("mm", "cm", "in"), columns, "mm", "depth_unit")


def _forms() -> tuple[Form, ...]:  # not translated
    place, age = ("zone", "location", "x", "y"), "age (years)"
    plan = Setting("Unit of x and y", ("m", "ft"), ("x", "y"), "m")
    contents, beside = units.CHLORIDE_UNITS, {"cover": "cover", "age": "age"}
    damage, electrodes = ("delaminated", "cracked"), ("CSE", "SCE", "Ag/AgCl")
    chloride = Form(
        "Chloride",
        "data_file",
        later(
            "Give one row for each depth increment, with its depths under from and to. The "
            "location is the name of the core: repeat it and the zone on every row. A content "
            "below the detection limit is typed with the sign <. The columns cover, age and "
            "remarks may stay empty."
        ),
        (
            Setting("Unit of chloride content", contents, ("chloride",), parameter="unit"),
            _lengths("Unit of depths and covers", "from", "to", "cover"),
        ),
        ("zone", "location", "from", "to", "chloride", "cover", age, "remarks"),
        ("chloride",),
        {"location": "core", "from": "from", "to": "to", "chloride": "chloride", **beside},
        ("location", "from", "to"),
    )
    carbonation = Form(
        "Carbonation",
        "carbonation_file",
        later(
            "Give one row for each reading. If the whole core was carbonated, type the sign > "
            "and its length. The columns x, y, cover, age and remarks may stay empty."
        ),
        (_lengths("Unit of depths and covers", "carbonation depth", "cover"), plan),
        (*place, "carbonation depth", "cover", age, "remarks"),
        ("carbonation depth",),
        {"location": "spot", "carbonation depth": "carbonation", **beside},
    )
    cover = Form(
        "Cover",
        "cover_file",
        later(
            "Give one row for each measured cover, and leave out those that are on another "
            "sheet. The columns location, x, y and remarks may stay empty."
        ),
        (_lengths("Unit of covers", "cover"), plan),
        (*place, "cover", "remarks"),
        ("cover",),
        {"location": "spot", "cover": "cover"},
    )
    potentials = Form(
        "Half-cell potentials",
        "potential_file",
        later(
            "Give one row for each reading, with its sign. With x and y, the report draws a "
            "plan. The columns location, x, y and remarks may stay empty."
        ),
        (
            Setting("Unit of potentials", ("mV", "V"), ("potential",), "mV"),
            Setting("Reference electrode", electrodes, ("potential",), "", "electrode"),
            plan,
        ),
        (*place, "potential", "remarks"),
        ("potential",),
        {"location": "spot", "potential": "potential"},
    )
    defects = Form(
        "Damage",
        "damage_file",
        later(
            "Give one row for each area that was surveyed, including the sound ones. Spalling "
            "counts as delaminated, and rust staining as cracked. Count only cracks that "
            "corrosion caused. Leave empty a column that was not surveyed."
        ),
        (Setting("Unit of delaminated and cracked", ("%", "m²", YES_OR_NO), damage), plan),
        (*place, "area (m²)", *damage, "section loss (%)", "remarks"),
        (*damage, "section loss"),
        {"location": "spot"},
    )
    return chloride, carbonation, cover, potentials, defects


def _items() -> tuple[Item, ...]:  # not translated
    no_survey = later("Give it only if no cover was measured.")
    converts = later("It converts chloride contents.")
    return (
        Item("title", "Title of the report"),
        Item("client", "Client"),
        Item("project", "Project"),
        Item("author", "Author"),
        Item("checker", "Checker"),
        Item("revision", "Revision"),
        Item(
            "age_years",
            "Age when measured",
            ("years",),
            later("It is needed, unless each reading has its age."),
        ),
        Item("today_age_years", "Age today, if after the measurements", ("years",)),
        Item("cement_kg_m3", "Cement content", ("kg/m³",), converts),
        Item("density_kg_m3", "Density of the concrete", ("kg/m³",), converts),
        Item("cover_mm", "Concrete cover", ("mm",), no_survey),
        Item("cover_sd_mm", "Standard deviation of the cover", ("mm",), no_survey),
        Item(
            "specified_cover_mm",
            "Specified minimum cover",
            ("mm",),
            later("Only the condition survey uses it."),
        ),
        Item(
            "threshold_kg_m3",
            "Critical chloride content",
            units.CHLORIDE_UNITS,
            later("Give its mean, and choose its unit."),
        ),
        Item("exposure", "Exposure", choices=tuple(RATES_UA_CM2)),
        Item("bar_diameter_mm", "Diameter of the bars", ("mm",)),
        Item("strength_mpa", "Compressive strength of the concrete", ("MPa",)),
        Item("remarks", "The author's remarks, for the first page"),
    )


FORMS, ITEMS = _forms(), _items()
