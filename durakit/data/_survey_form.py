"""What the survey workbook holds. Its writer and its reader both follow this description.

The names of sheets, columns and settings are what the reader recognises, so they are never
translated, and never change within a format.
"""

from dataclasses import dataclass

from durakit import units
from durakit._translation import later
from durakit.data._potentials import ELECTRODES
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
    """The sheet of one kind of reading, which stands for the file `parameter`."""

    name: str
    parameter: str
    instructions: str
    settings: tuple[Setting, ...]
    headers: tuple[str, ...]
    readings: tuple[str, ...]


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
    contents = tuple(units.CHLORIDE_UNITS)
    damage = ("delaminated", "cracked")
    chloride = Form(
        "Chloride",
        "data_file",
        later(
            "Give one row for each depth increment, and repeat the zone and the location on "
            "every row of a core. A content below the detection limit is typed with the sign <. "
            "The columns x, y, cover, age and remarks may stay empty."
        ),
        (
            Setting("Unit of chloride content", contents, ("chloride",), parameter="unit"),
            _lengths("Unit of depths and covers", "from", "to", "cover"),
            plan,
        ),
        (*place, "from", "to", "chloride", "cover", age, "remarks"),
        ("chloride",),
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
            Setting("Reference electrode", tuple(ELECTRODES), ("potential",), "", "electrode"),
            plan,
        ),
        (*place, "potential", "remarks"),
        ("potential",),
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
        (*damage, "section loss (%)"),
    )
    return chloride, carbonation, cover, potentials, defects


FORMS = _forms()

_NO_SURVEY = later("Give it only if no cover was measured.")
_CONVERTS = later("It converts chloride contents.")
ITEMS = (
    Item("title", later("Title of the report")),
    Item("client", later("Client")),
    Item("project", later("Project")),
    Item("author", later("Author")),
    Item("checker", later("Checker")),
    Item("revision", later("Revision")),
    Item(
        "age_years",
        later("Age when measured"),
        ("years",),
        later("It is needed, unless each reading has its age."),
    ),
    Item("today_age_years", later("Age today, if after the measurements"), ("years",)),
    Item("cement_kg_m3", later("Cement content"), ("kg/m³",), _CONVERTS),
    Item("density_kg_m3", later("Density of the concrete"), ("kg/m³",), _CONVERTS),
    Item("cover_mm", later("Concrete cover"), ("mm",), _NO_SURVEY),
    Item("cover_sd_mm", later("Standard deviation of the cover"), ("mm",), _NO_SURVEY),
    Item(
        "threshold_kg_m3",
        later("Critical chloride content"),
        tuple(units.CHLORIDE_UNITS),
        later("Give its mean, and choose its unit."),
    ),
    Item("exposure", later("Exposure"), choices=tuple(RATES_UA_CM2)),
    Item("bar_diameter_mm", later("Diameter of the bars"), ("mm",)),
    Item("strength_mpa", later("Compressive strength of the concrete"), ("MPa",)),
    Item("remarks", later("The author's remarks, for the first page")),
)
