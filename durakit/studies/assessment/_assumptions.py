"""Every assumption of an assessment, and where it came from."""

from collections.abc import Callable, Iterator

from durakit._messages import listed
from durakit._translation import later, tr
from durakit.blocks import duration, percent, plain, sig
from durakit.data.condition import ELECTRODES
from durakit.inference.half_cell import ACTIVE_MV, PASSIVE_MV
from durakit.studies._structure.condition import WIDESPREAD
from durakit.studies._structure.inputs import DEFAULT, GIVEN, MEASURED, PUBLISHED, SIMULATED
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies.assessment._forecast import StructureForecast

_Row = tuple[str, str, str, str]
_Fill = Callable[..., str]  # `tr` for a report, and `_english` for stored results
# The input that converts each unit of chloride content.
_CEMENT, _DENSITY = (later("Cement content"), "cement_kg_m3"), (later("Density"), "density_kg_m3")
_CONVERTED_BY = {
    "% of cement": _CEMENT,
    "% of concrete": _DENSITY,
    "ppm": _DENSITY,
}  # not translated
_ORIGINS = {
    MEASURED: later("measured"),
    SIMULATED: later("simulated"),
    GIVEN: later("given"),
    PUBLISHED: later("published"),
    DEFAULT: later("default"),
}
# Programs find a stored row by its label, so these keep the one that they were released with.
_STORED = {  # not translated
    "Surface content and diffusion coefficient": "Surface content and diffusivity",
    "Initial chloride content": "Background content",
    "Convection zone": "Skin left out",
    "Critical chloride content, mean": "Threshold, mean",
    "Critical chloride content, coefficient of variation": "Threshold, coefficient of variation",
    "Carbonation coefficient": "Carbonation speed",
    "Growth of the carbonation depth": "Growth of the front",
    "Proportion seen cracked": "Share seen cracked",
}


def assumptions(a: StructureForecast) -> list[dict[str, str]]:
    """As stored. The origin is "measured", "simulated", "given", "published" or "default"."""
    return [
        {"assumption": _STORED.get(label, label), "value": value, "origin": origin, "basis": basis}
        for label, value, origin, basis in _rows(a, _english)
    ]


def shown(a: StructureForecast) -> list[dict[str, str]]:
    """The same rows, as a report shows them."""
    headers = [tr("Assumption"), tr("Value"), tr("Origin"), tr("Basis")]
    return [
        dict(zip(headers, [tr(label), value, tr(_ORIGINS[origin]), basis], strict=True))
        for label, value, origin, basis in _rows(a, tr)
    ]


def _rows(a: StructureForecast, t: _Fill) -> list[_Row]:
    return [
        *_structure(a, t),
        *_chlorides(a, t),
        *_carbonation(a, t),
        *_steel(a, t),
        *_decisions(a, t),
    ]


def _english(text: str, /, **values: object) -> str:
    return text.format(**values) if values else text


def _years(years: float, t: _Fill) -> str:
    stored = f"{sig(years, trim=True)} year{'s' * (years != 1)}"  # not translated
    return duration(years) if t is tr else stored


def _measured(a: StructureForecast) -> str:
    return SIMULATED if a.evidence.simulated else MEASURED


def _structure(a: StructureForecast, t: _Fill) -> Iterator[_Row]:
    e, s, surveyed = a.evidence, a.settings, len(a.evidence.covers)
    typed = e.age_typed and e.ages.max() == s.age_years
    origin = s.origin("today_age_years", GIVEN if typed else _measured(a))
    basis = t(later("the latest measurement")) * (not s.given("today_age_years"))
    yield later("Age today"), _years(a.today_years, t), origin, basis
    basis = t(later("number of readings: {count}"), count=surveyed) if surveyed else ""
    basis = t(later("stated in {file}"), file=e.cover_stated.file) if e.cover_stated else basis
    yield later("Cover, mean"), f"{sig(e.mean_cover(), trim=True)} mm", e.cover_origin, basis
    sd = float(e.covers.values.std(ddof=1) if surveyed > 1 else e.typed_cover[1])
    origin = e.cover_origin if surveyed else s.origin("cover_sd_mm")
    basis = t(later("lognormal")) * (not surveyed)
    yield later("Cover, standard deviation"), f"{sig(sd, trim=True)} mm", origin, basis
    if len(a.zones) > 1:
        columns = listed(a.columns) if t is tr else " and ".join(a.columns)
        basis = t(later("by {columns}"), columns=columns)
        yield later("Zones"), str(len(a.zones)), s.origin("group_by", _measured(a)), basis


def _chlorides(a: StructureForecast, t: _Fill) -> Iterator[_Row]:
    e, s, measured = a.evidence, a.settings, _measured(a)
    if not e.profiles:
        return
    unit, factor = e.profiles.unit, e.profiles.kg_m3_per_unit

    def content(kg_m3: float) -> str:
        return f"{sig(float(kg_m3 / factor), trim=True)}\xa0{t(unit)}"

    label, value = later("Surface content and diffusion coefficient"), t(later("as fitted"))
    basis = t(later("lognormal in each group; number of profiles: {count}"), count=len(e.cores))
    yield label, value, measured, basis
    value, origin = content(a.identified["background_kg_m3"][0]), s.origin("background", measured)
    basis = t(later("on average; it may differ between samples")) * (origin != GIVEN)
    yield later("Initial chloride content"), value, origin, basis
    value = t(later("down to the peak")) if isinstance(s.skip_mm, str) else f"{plain(s.skip_mm)} mm"
    basis = t(later("left out of the fitted curves only"))
    yield later("Convection zone"), value, s.origin("skip_mm"), basis
    if s.skip_mm != 0:
        value = t(later("none, or up to 70\xa0% of the chloride in the outer 6 to 30\xa0mm"))
        basis = t(later("weighed by the readings, and by the carbonation depth if it is known"))
        yield later("Loss from the outer zone"), value, DEFAULT, basis
    mean, cov = content(s.threshold.mean), sig(s.threshold.sd / s.threshold.mean, 2)
    for name, label, value in [
        ("threshold_kg_m3", later("Critical chloride content, mean"), mean),
        ("threshold_cov", later("Critical chloride content, coefficient of variation"), cov),
    ]:
        basis = t(later("Duprat (2007), ordinary concrete")) * (not s.given(name))
        yield label, value, s.origin(name, PUBLISHED), basis
    origin = measured if a.ageing_fitted else s.origin("ageing_exponent")
    basis = t(later("samples of different ages")) * a.ageing_fitted
    value = sig(round(float(a.ageing_exponent.value), 2), trim=True)
    yield later("Ageing exponent"), value, origin, basis
    yield later("Exposure"), s.exposure, s.origin("exposure"), ""
    rate, basis = s.rates[CHLORIDES], t(later("DuraCrete, for that exposure at 20 °C"))
    value = f"{sig(rate.mean)} ± {sig(rate.sd)} µA/cm²"
    yield later("Corrosion rate with chlorides"), value, PUBLISHED, basis
    if unit in _CONVERTED_BY:
        label, name = _CONVERTED_BY[unit]
        basis = t(later("converts {unit} to kg/m³"), unit=t(unit))
        yield label, f"{plain(getattr(s, name))} kg/m³", s.origin(name), basis


def _carbonation(a: StructureForecast, t: _Fill) -> Iterator[_Row]:
    e, rate = a.evidence, a.settings.rates[CARBONATION]
    if not len(e.fronts):
        return
    if pairs := int((e.mates >= 0).sum()):
        basis = later("number of readings: {count}, of which {pairs} with their own cover")
    else:
        basis = later("number of readings: {count}")
    basis = t(basis, count=len(e.fronts), pairs=pairs)
    yield later("Carbonation coefficient"), t(later("as fitted")), _measured(a), basis
    basis = t(later("with an uncertain future rate, from concretes monitored for eleven years"))
    yield later("Growth of the carbonation depth"), t(later("square root of age")), PUBLISHED, basis
    value = f"{plain(rate.mean)} ± {sig(rate.sd, 2)} µA/cm²"
    origin = a.settings.origin("carbonation_rate_ua_cm2")
    yield later("Corrosion rate after carbonation"), value, origin, ""


def _steel(a: StructureForecast, t: _Fill) -> Iterator[_Row]:
    e = a.evidence
    if e.potentials:
        basis = t(later("stated in the file, or entered"))
        yield later("Reference electrode"), e.potentials.electrode, GIVEN, basis
        used = [name for name, mv in ELECTRODES.items() if mv and name in e.potentials.electrode]
        if shifts := [f"{plain(ELECTRODES[name])} mV" for name in used]:
            basis = t(later("usual value; check it against the electrode's data sheet"))
            yield later("Conversion to CSE"), ", ".join(shifts), DEFAULT, basis
        value = t(
            later("active below {active}\xa0mV, passive above {passive}\xa0mV"),
            active=plain(ACTIVE_MV),
            passive=plain(PASSIVE_MV),
        )
        yield later("Classes of potential"), value, PUBLISHED, t(later("ASTM C876, against CSE"))
        if any(zone.seen.limit_mv is not None for zone in a.zones):
            value, basis = t(later("as fitted")), t(later("Gulikers and Elsener (2008)"))
            yield later("Active and passive populations"), value, _measured(a), basis
    if e.damage or a.settings.cracked_share_seen:
        value = t(later("{share} of the area, or any section loss"), share=percent(WIDESPREAD))
        basis = t(later("less damage needs a local repair"))
        yield later("Damage that exceeds the limit"), value, DEFAULT, basis


def _decisions(a: StructureForecast, t: _Fill) -> Iterator[_Row]:
    s = a.settings
    for label, name, unit in [
        (later("Bar diameter"), "bar_diameter_mm", "mm"),
        (later("Concrete strength"), "strength_mpa", "MPa"),
        (later("Width of a severe crack"), "crack_limit_mm", "mm"),
    ]:
        yield label, f"{plain(getattr(s, name))} {unit}", s.origin(name), ""
    basis = t(later("porous zone 0.015 mm, creep coefficient 2.35, Poisson's ratio 0.18"))
    yield later("Constants of the cracking models"), t(later("usual values")), DEFAULT, basis
    if s.cracked_share_seen is not None:
        basis = t(later("an inspection, today"))
        yield later("Proportion seen cracked"), percent(s.cracked_share_seen), GIVEN, basis
    origin = s.origin("target_beta", PUBLISHED)
    basis = t(later("fib Bulletin 34")) * (origin != GIVEN)
    yield later("Target reliability index"), plain(s.target_beta), origin, basis
    value, origin = _years(s.horizon_years, t), s.origin("horizon_years")
    yield later("Planning period"), value, origin, t(later("from today"))
    yield later("Discount rate"), percent(s.discount_rate), s.origin("discount_rate"), ""
    for label, name in [
        (later("Cost of an inspection"), "inspection_cost"),
        (later("Cost of a repair"), "repair_cost"),
        (later("Cost of a year with severe cracks"), "failure_cost_per_year"),
    ]:
        price = f"{plain(getattr(s, name))} {s.currency}".strip()
        yield label, t(later("{price} per {unit}"), price=price, unit="m²"), s.origin(name), ""
    basis = t(later("all cracks are found; a repair is as good as new"))
    yield later("Inspections and repairs"), t(later("perfect")), DEFAULT, basis
