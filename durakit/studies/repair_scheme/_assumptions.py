"""What a repair scheme assumes beyond its assessment."""

from collections.abc import Iterator

from durakit._translation import later, tr
from durakit.blocks import duration, percent, plain
from durakit.decisions.schemes import VISIT_YEARS
from durakit.studies._structure.inputs import DEFAULT, GIVEN
from durakit.studies.assessment import _assumptions as of_assessment
from durakit.studies.repair_scheme._plan import Scheme
from durakit.studies.repair_scheme._zones import LEAST_CAUSE, NOMINAL_M2

# The stored labels of the assessment's rows that the price table replaces.
_REPLACED = (  # not translated
    "Cost of an inspection",
    "Cost of a repair",
    "Cost of a year with severe cracks",
    "Inspections and repairs",
)


def assumptions(s: Scheme, *, shown: bool) -> list[dict[str, str]]:
    """The assessment's rows and then the scheme's, as they are stored or as they are shown."""
    a, t = s.assessment, tr if shown else of_assessment._english
    pairs = zip(of_assessment.shown(a) if shown else a.assumptions, a.assumptions, strict=True)
    rows = [row for row, stored in pairs if stored["assumption"] not in _REPLACED]
    for label, value, origin, basis in _rows(s, t):
        cells = t(label), value, tr(of_assessment._ORIGINS[origin]) if shown else origin, basis
        rows.append(dict(zip(rows[0], cells, strict=True)))
    return rows


def _rows(s: Scheme, t: of_assessment._Fill) -> Iterator[of_assessment._Row]:
    if s.area_assumed:
        yield later("Area of each zone"), f"{plain(NOMINAL_M2)} m²", DEFAULT, t(later("nominal"))
    if s.budget is not None:
        budget = f"{plain(s.budget)} {s.currency}".strip()
        yield later("Budget"), budget, GIVEN, t(later("limits the expected cost now"))
    width = plain(s.settings.crack_limit_mm)
    for label, value, basis in [
        (
            later("Damage today"),
            t(later("as seen, or else as predicted")),
            later("cracks seen on the whole are shared among the zones as they corrode"),
        ),
        (
            later("Future damage"),
            t(later("cracks {width}\xa0mm wide"), width=width),
            later("they stand for all that needs patching; none is added for cutting back"),
        ),
        (
            later("A second cause of corrosion"),
            t(later("affects {share} of the zone"), share=percent(LEAST_CAUSE)),
            later("or a quarter as much as the first, within the planning period"),
        ),
        (
            later("Years in which works may start"),
            ", ".join(map(plain, sorted({x.start_years for z in s.zones for x in z.options}))),
            later("a zone that stays within the corrosion limit is only monitored"),
        ),
        (
            later("Time between visits"),
            duration(VISIT_YEARS) if t is tr else f"{VISIT_YEARS} years",  # not translated
            later("each finds all damage and makes it safe; each zone pays its own set-up"),
        ),
        (
            later("Extent of a treatment"),
            t(later("the whole zone")),
            later("renewed at the end of its life, with no residual value"),
        ),
        (
            later("Effect of a coating"),
            t(later("stops all ingress")),
            later("chloride inside moves on, and corrosion that has started continues"),
        ),
        (
            later("Intervals of the costs"),
            t(later("from the quantities alone")),
            later("the zones err together; prices and lives are taken as exact"),
        ),
    ]:
        yield label, value, DEFAULT, t(basis)
