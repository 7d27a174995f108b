"""The inputs that describe a surveyed structure, declared once for every study of it."""

from collections.abc import Mapping
from typing import Any, ClassVar

from durakit import units
from durakit._declaration import Input, Inputs, ask, assume
from durakit._quantities import CONTENT, COVER, FRACTION, LENGTH, Quantity
from durakit._translation import later, tr
from durakit.data._potentials import ELECTRODES, electrode_named
from durakit.models.chloride import DUPRAT_THRESHOLDS_KG_M3
from durakit.probability.distributions import Law, lognormal
from durakit.studies import _inputs
from durakit.studies._structure import file_settings as _files
from durakit.studies._structure.file_settings import FileSettings, Texts
from durakit.studies._structure.workbook import Expansion, expand

# Where a value came from. Results store these codes.
GIVEN, DEFAULT, PUBLISHED = "given", "default", "published"
MEASURED, FITTED, SIMULATED = "measured", "fitted", "simulated"

STRUCTURE, MODELS = later("The structure"), later("The models")  # sections
AGE = Quantity("years", 0, 300, above=True)
AGEING = Quantity("", 0, 0.9)
PRICE = Quantity("per m²", 0)
THRESHOLD = Quantity(CONTENT.unit, 0, 20, above=True)
DUPRAT = DUPRAT_THRESHOLDS_KG_M3["ordinary"]

_OTHER_NAMES = {"cover_mm": "cover_mean_mm", "threshold_kg_m3": "threshold_mean_kg_m3"}
_CONCRETE = _inputs.Concrete.declared()


def _assumed(each: Input) -> Any:
    """A shared input, for a study whose report says whether it was typed."""
    return assume(each.default, each.label, each.quantity, section=each.section)


def survey_file(label: str, holds: str, section: str = "") -> Any:
    """The field of a file, or of several that make one survey."""
    return ask("", label, section=section, holds=holds, read=_files.read_paths)


def _photos(name: str, value: Any) -> dict[str, str]:
    """Captions by file, also from a list of files, or of mappings with `file` and `caption`."""
    if isinstance(value, Mapping):
        value = [{"file": file, "caption": caption} for file, caption in value.items()]
    entries = [each if isinstance(each, Mapping) else {"file": each} for each in value]
    if any("file" not in each or each.keys() - {"file", "caption"} for each in entries):
        message = tr("Each entry of photos needs a file, and may have a caption, but nothing else.")
        raise units.InputError(message, code="wrong_type", parameter=name)
    return {str(each["file"]): str(each.get("caption", "")) for each in entries}


class SteelFiles(Inputs):
    """The files that say what was seen on the steel."""

    # The files that a study takes from a survey workbook, and those of which it needs one.
    _reads: ClassVar[tuple[str, ...]] = _files.FILES
    _needs: ClassVar[tuple[str, ...]] = ("data_file", "carbonation_file")

    potential_file: Texts = survey_file("Table of half-cell potentials", "potentials", STRUCTURE)
    electrode: str = ask(
        "",
        "Reference electrode of the potentials",
        choices=ELECTRODES,
        help="It serves where the file does not say",
        read=lambda _, text: electrode_named(text),
    )
    damage_file: Texts = survey_file("Table of delamination, cracks and section loss", "damage")
    file_settings: FileSettings = ask(
        {},
        "Settings of single files",
        help="Under a file's parameter or name, give any of sheet, where, columns, unit, "
        "depth_unit, age_years and electrode. A list of files, or of sheets, makes one survey",
        section=_inputs._FILES,
        read=_files.read_settings,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        typed = self.typed()
        others = {n: typed[o] for n, o in _OTHER_NAMES.items() if typed.get(o) is not None}
        found = expand(typed | others, self.declared(), self._reads, self._needs)
        if found.files:
            vars(self).update(typed | found.files | found.values)
            super().__post_init__()
        vars(self)["_workbook"] = found
        _files.refuse_unknown_files(vars(self))

    @property
    def workbook(self) -> Expansion:
        """What a survey workbook among the files gave."""
        found: Expansion = vars(self)["_workbook"]
        return found


class ConditionFiles(SteelFiles):
    """The same, with photographs."""

    photos: dict[str, str] | list[str | dict[str, str]] = ask(
        {},
        "Photographs, each with its caption",
        help="Give the caption of each JPEG or PNG file",
        section="The report",
        read=_photos,
        holds="photos",
    )


class StructureInputs(SteelFiles, _inputs.ProfileTable, _inputs.TitleBlock):
    """A structure's survey files, zones, cover, age and critical chloride content.

    The mean cover and the mean threshold have two names each. Once either is typed, both hold it.
    """

    data_file: Texts = survey_file(
        "Table of chloride profiles, or a survey workbook", "profiles", STRUCTURE
    )
    carbonation_file: Texts = survey_file("Table of carbonation depths", "carbonation")
    cover_file: Texts = survey_file("Table of cover readings", "covers")
    cover_mm: float = _inputs.assumed_cover(50.0)
    cover_mean_mm: float | None = ask(None, "Mean cover", COVER, help="Another name for cover_mm")
    cover_sd_mm: float | None = ask(
        None, "Standard deviation of the cover, without a survey", LENGTH
    )
    group_by: str = ask(
        "",
        "Column that names the zones",
        help='If empty, one is looked for; "none" makes a single zone',
    )
    age_years: float | None = ask(
        None, "Age when measured, where a file does not say", _inputs.POSITIVE_YEARS
    )
    today_age_years: float | None = ask(None, "Age today, if after the measurements", AGE)

    threshold_kg_m3: float = assume(
        DUPRAT.mean, "Critical chloride content", THRESHOLD, section=MODELS, last_resort=True
    )
    threshold_mean_kg_m3: float | None = ask(
        None,
        "Mean critical chloride content",
        THRESHOLD,
        help="Another name for threshold_kg_m3",
        section=MODELS,
    )
    threshold_cov: float | None = ask(
        None, "Coefficient of variation of the critical content, if not Duprat's", FRACTION
    )
    background: float | str = ask(
        "fit", "Initial chloride content", Quantity("file's unit", 0, 1e6), choices=["fit"]
    )
    ageing_exponent: float | str = ask(
        "fit", "Ageing exponent", AGEING, choices=["fit"], help="A fit needs samples of two ages"
    )
    seed: int = _inputs.seed()

    density_kg_m3: float = _assumed(_CONCRETE["density_kg_m3"])
    cement_kg_m3: float = _assumed(_CONCRETE["cement_kg_m3"])

    def __post_init__(self) -> None:
        super().__post_init__()
        typed = self.typed()
        for name, other in _OTHER_NAMES.items():
            values = {typed[name], typed[other]} - {None}
            if len(values) > 1:
                message = tr(
                    "{name} and {other} are two names for one quantity, but their values differ. "
                    "Give only one of them.",
                    name=name,
                    other=other,
                )
                raise units.InputError(message, code="conflict", parameter=other)
            if values:
                vars(self).update(dict.fromkeys([name, other], values.pop()))

    def typed_name(self, name: str) -> str:
        """The name under which an input was typed, of the two that it may have."""
        other = _OTHER_NAMES.get(name, name)
        return name if self.typed()[other] is None else other

    def given(self, name: str) -> bool:
        """Whether an input was typed, under either name. The words "fit" and "auto" ask for a
        value, and give none."""
        if name in ("background", "skip_mm", "ageing_exponent"):
            return not isinstance(self.typed()[name], str | None)
        return super().given(self.typed_name(name))

    def origin(self, name: str, otherwise: str = DEFAULT) -> str:
        """`GIVEN` if an input was typed."""
        return GIVEN if self.given(name) else otherwise

    @property
    def pooled(self) -> bool:
        """Whether all readings are to be taken as one zone."""
        return units.fold(self.group_by) == "none"

    @property
    def threshold(self) -> Law:
        """The distribution of the critical chloride content, in kg/m³."""
        cov = DUPRAT.cov if self.threshold_cov is None else self.threshold_cov
        return lognormal(self.threshold_kg_m3, cov=cov)

    def today_years(self, measured_years: float) -> float:
        """The age today, which cannot come before the latest measurement."""
        if self.today_age_years is None:
            return measured_years
        least = measured_years - 1e-6
        units.check("today_age_years", self.today_age_years, least, AGE.high, unit=AGE.unit)
        return max(self.today_age_years, measured_years)
