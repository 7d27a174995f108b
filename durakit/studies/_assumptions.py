"""Every assumption of an assessment, and where it came from."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from durakit.blocks import duration, percent, plain, sig
from durakit.studies._wording import content_text, counted

if TYPE_CHECKING:
    from durakit.studies.assessment import Assessment

_Row = tuple[str, str, str, str]


def assumptions(a: "Assessment") -> list[dict[str, str]]:
    """The origin is "measured", "simulated", "given", "published" or "default"."""
    rows = [*_structure(a), *_chlorides(a), *_carbonation(a), *_decisions(a)]
    return [dict(zip(["assumption", "value", "origin", "basis"], r, strict=True)) for r in rows]


def _origin(a: "Assessment", name: str, otherwise: str = "default") -> str:
    return otherwise if a.settings.is_default(name) else "given"


def _measured(a: "Assessment") -> str:
    return "simulated" if a.evidence.simulated else "measured"


def _structure(a: "Assessment") -> Iterator[_Row]:
    e, surveyed = a.evidence, len(a.evidence.covers)
    latest = "the latest measurement" * a.settings.is_default("today_age_years")
    yield "Age today", duration(a.today_years), _origin(a, "today_age_years", _measured(a)), latest
    basis = counted(surveyed, "reading") if surveyed else ""
    yield "Cover, mean", f"{sig(e.mean_cover(), trim=True)} mm", e.cover_origin, basis
    sd = float(e.covers.values.std(ddof=1) if surveyed > 1 else e.typed_cover[1])
    origin, basis = (e.cover_origin, "") if surveyed else (_origin(a, "cover_sd_mm"), "lognormal")
    yield "Cover, standard deviation", f"{sig(sd, trim=True)} mm", origin, basis
    if len(a.zones) > 1:
        origin = _origin(a, "group_by", _measured(a))
        yield "Zones", str(len(a.zones)), origin, f"by {' and '.join(a.columns)}"


def _chlorides(a: "Assessment") -> Iterator[_Row]:
    e, s, measured = a.evidence, a.settings, _measured(a)
    if not e.profiles:
        return
    basis = f"{counted(len(e.cores), 'core')}; lognormal in each group"
    yield "Surface content and diffusivity", "as identified", measured, basis
    background = content_text(e, a.identified["background_kg_m3"][0])
    basis = "on average; it may differ between cores" * s.is_default("background")
    yield "Background content", background, _origin(a, "background", measured), basis
    skin = "above the peak" if isinstance(s.skip_mm, str) else f"{plain(s.skip_mm)} mm"
    yield "Skin left out", skin, _origin(a, "skip_mm"), "of the curves, not of the count"
    for name, label, value in [
        ("threshold_mean_kg_m3", "mean", content_text(e, s.threshold.mean)),
        ("threshold_cov", "coefficient of variation", sig(s.threshold.sd / s.threshold.mean, 2)),
    ]:
        basis = "Duprat (2007), ordinary concrete" * s.is_default(name)
        yield f"Threshold, {label}", value, _origin(a, name, "published"), basis
    origin = measured if a.ageing_fitted else _origin(a, "ageing_exponent")
    basis = "cores of different ages" * a.ageing_fitted
    yield "Ageing exponent", sig(round(float(a.ageing_exponent.value), 2), trim=True), origin, basis
    yield "Exposure", s.exposure, _origin(a, "exposure"), ""
    rate, basis = s.rates["chlorides"], "DuraCrete, for that exposure at 20 °C"
    value = f"{sig(rate.mean)} ± {sig(rate.sd)} µA/cm²"
    yield "Corrosion rate with chlorides", value, "published", basis
    if "%" in (unit := e.profiles.unit) or unit == "ppm":
        cement = "cement" in unit
        label, name = ("Cement content", "cement_kg_m3") if cement else ("Density", "density_kg_m3")
        yield (
            label,
            f"{plain(getattr(s, name))} kg/m³",
            _origin(a, name),
            f"converts {unit} to kg/m³",
        )


def _carbonation(a: "Assessment") -> Iterator[_Row]:
    e, rate = a.evidence, a.settings.rates["carbonation"]
    if not len(e.fronts):
        return
    pairs = int((e.mates >= 0).sum())
    basis = counted(len(e.fronts), "depth") + f", {pairs} with their own cover" * bool(pairs)
    yield "Carbonation speed", "as identified", _measured(a), basis
    basis = "with an uncertain exponent, from concretes followed for eleven years"
    yield "Growth of the front", "square root of age", "published", basis
    value, origin = (
        f"{plain(rate.mean)} ± {sig(rate.sd, 2)} µA/cm²",
        _origin(a, "carbonation_rate_ua_cm2"),
    )
    yield "Corrosion rate after carbonation", value, origin, ""


def _decisions(a: "Assessment") -> Iterator[_Row]:
    s = a.settings
    for label, name, unit in [
        ("Bar diameter", "bar_diameter_mm", "mm"),
        ("Concrete strength", "strength_mpa", "MPa"),
        ("Width of a severe crack", "crack_limit_mm", "mm"),
    ]:
        yield label, f"{plain(getattr(s, name))} {unit}", _origin(a, name), ""
    basis = "porous zone 0.015 mm, creep 2.35, Poisson's ratio 0.18"
    yield "Constants of the cracking models", "usual values", "default", basis
    if s.cracked_share_seen is not None:
        yield "Share seen cracked", percent(s.cracked_share_seen), "given", "an inspection, today"
    origin, basis = _origin(a, "target_beta", "published"), "fib Bulletin 34"
    yield "Target reliability index", f"{plain(s.target_beta)}", origin, basis * (origin != "given")
    yield "Planning period", duration(s.horizon_years), _origin(a, "horizon_years"), "from today"
    yield "Discount rate", percent(s.discount_rate), _origin(a, "discount_rate"), ""
    for label, name in [
        ("Cost of an inspection", "inspection_cost"),
        ("Cost of a repair", "repair_cost"),
        ("Cost of a year with severe cracks", "failure_cost_per_year"),
    ]:
        price = " ".join(filter(None, [f"{plain(getattr(s, name))}", s.currency, "per m²"]))
        yield label, price, _origin(a, name), ""
    yield (
        "Inspections and repairs",
        "perfect",
        "default",
        "all cracks are found; a repair is as new",
    )
