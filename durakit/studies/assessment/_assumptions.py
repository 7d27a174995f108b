"""Every assumption of an assessment, and where it came from."""

from collections.abc import Iterator

from durakit.blocks import duration, percent, plain, sig
from durakit.studies._structure.inputs import DEFAULT, GIVEN, MEASURED, PUBLISHED, SIMULATED
from durakit.studies._structure.phrases import counted
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._phrases import content_text

_Row = tuple[str, str, str, str]
# The input that converts each unit of chloride content.
_CEMENT, _DENSITY = ("Cement content", "cement_kg_m3"), ("Density", "density_kg_m3")
_CONVERTED_BY = {"% of cement": _CEMENT, "% of concrete": _DENSITY, "ppm": _DENSITY}


def assumptions(a: StructureForecast) -> list[dict[str, str]]:
    """The origin is "measured", "simulated", "given", "published" or "default"."""
    rows = [*_structure(a), *_chlorides(a), *_carbonation(a), *_decisions(a)]
    return [dict(zip(["assumption", "value", "origin", "basis"], r, strict=True)) for r in rows]


def _measured(a: StructureForecast) -> str:
    return SIMULATED if a.evidence.simulated else MEASURED


def _structure(a: StructureForecast) -> Iterator[_Row]:
    e, s, surveyed = a.evidence, a.settings, len(a.evidence.covers)
    typed = e.age_typed and e.ages.max() == s.age_years
    origin = s.origin("today_age_years", GIVEN if typed else _measured(a))
    basis = "the latest measurement" * (not s.given("today_age_years"))
    yield "Age today", duration(a.today_years), origin, basis
    basis = counted(surveyed, "reading") if surveyed else ""
    basis = f"stated in {e.cover_stated.file}" if e.cover_stated else basis
    yield "Cover, mean", f"{sig(e.mean_cover(), trim=True)} mm", e.cover_origin, basis
    sd = float(e.covers.values.std(ddof=1) if surveyed > 1 else e.typed_cover[1])
    origin, basis = (e.cover_origin, "") if surveyed else (s.origin("cover_sd_mm"), "lognormal")
    yield "Cover, standard deviation", f"{sig(sd, trim=True)} mm", origin, basis
    if len(a.zones) > 1:
        origin = s.origin("group_by", _measured(a))
        yield "Zones", str(len(a.zones)), origin, f"by {' and '.join(a.columns)}"


def _chlorides(a: StructureForecast) -> Iterator[_Row]:
    e, s, measured = a.evidence, a.settings, _measured(a)
    if not e.profiles:
        return
    basis = f"{counted(len(e.cores), 'core')}; lognormal in each group"
    yield "Surface content and diffusivity", "as identified", measured, basis
    background = content_text(e, a.identified["background_kg_m3"][0])
    basis = "on average; it may differ between cores" * (not s.given("background"))
    yield "Background content", background, s.origin("background", measured), basis
    skin = "above the peak" if isinstance(s.skip_mm, str) else f"{plain(s.skip_mm)} mm"
    yield "Skin left out", skin, s.origin("skip_mm"), "of the curves, not of the count"
    for name, label, value in [
        ("threshold_kg_m3", "mean", content_text(e, s.threshold.mean)),
        ("threshold_cov", "coefficient of variation", sig(s.threshold.sd / s.threshold.mean, 2)),
    ]:
        basis = "Duprat (2007), ordinary concrete" * (not s.given(name))
        yield f"Threshold, {label}", value, s.origin(name, PUBLISHED), basis
    origin = measured if a.ageing_fitted else s.origin("ageing_exponent")
    basis = "cores of different ages" * a.ageing_fitted
    yield "Ageing exponent", sig(round(float(a.ageing_exponent.value), 2), trim=True), origin, basis
    yield "Exposure", s.exposure, s.origin("exposure"), ""
    rate, basis = s.rates[CHLORIDES], "DuraCrete, for that exposure at 20 °C"
    value = f"{sig(rate.mean)} ± {sig(rate.sd)} µA/cm²"
    yield "Corrosion rate with chlorides", value, PUBLISHED, basis
    if (unit := e.profiles.unit) in _CONVERTED_BY:
        label, name = _CONVERTED_BY[unit]
        yield label, f"{plain(getattr(s, name))} kg/m³", s.origin(name), f"converts {unit} to kg/m³"


def _carbonation(a: StructureForecast) -> Iterator[_Row]:
    e, rate = a.evidence, a.settings.rates[CARBONATION]
    if not len(e.fronts):
        return
    pairs = int((e.mates >= 0).sum())
    basis = counted(len(e.fronts), "depth") + f", {pairs} with their own cover" * bool(pairs)
    yield "Carbonation speed", "as identified", _measured(a), basis
    basis = "with an uncertain exponent, from concretes followed for eleven years"
    yield "Growth of the front", "square root of age", PUBLISHED, basis
    value = f"{plain(rate.mean)} ± {sig(rate.sd, 2)} µA/cm²"
    origin = a.settings.origin("carbonation_rate_ua_cm2")
    yield "Corrosion rate after carbonation", value, origin, ""


def _decisions(a: StructureForecast) -> Iterator[_Row]:
    s = a.settings
    for label, name, unit in [
        ("Bar diameter", "bar_diameter_mm", "mm"),
        ("Concrete strength", "strength_mpa", "MPa"),
        ("Width of a severe crack", "crack_limit_mm", "mm"),
    ]:
        yield label, f"{plain(getattr(s, name))} {unit}", s.origin(name), ""
    basis = "porous zone 0.015 mm, creep 2.35, Poisson's ratio 0.18"
    yield "Constants of the cracking models", "usual values", DEFAULT, basis
    if s.cracked_share_seen is not None:
        yield "Share seen cracked", percent(s.cracked_share_seen), GIVEN, "an inspection, today"
    origin, basis = s.origin("target_beta", PUBLISHED), "fib Bulletin 34"
    yield "Target reliability index", f"{plain(s.target_beta)}", origin, basis * (origin != GIVEN)
    yield "Planning period", duration(s.horizon_years), s.origin("horizon_years"), "from today"
    yield "Discount rate", percent(s.discount_rate), s.origin("discount_rate"), ""
    for label, name in [
        ("Cost of an inspection", "inspection_cost"),
        ("Cost of a repair", "repair_cost"),
        ("Cost of a year with severe cracks", "failure_cost_per_year"),
    ]:
        price = " ".join(filter(None, [f"{plain(getattr(s, name))}", s.currency, "per m²"]))
        yield label, price, s.origin(name), ""
    yield "Inspections and repairs", "perfect", DEFAULT, "all cracks are found; a repair is as new"
