"""The inputs that a study of repairs rests on, and where each came from."""

import numpy as np

from durakit._translation import later, tr, trn
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.studies._structure.inputs import DEFAULT, FITTED, GIVEN, MEASURED
from durakit.studies.repair_options._comparison import RepairComparison
from durakit.studies.repair_options._inputs import PRICES

_ORIGINS = {
    DEFAULT: later("default"),
    GIVEN: later("given"),
    MEASURED: later("from the files"),
    FITTED: later("fitted to the readings"),
}
HEADERS = (later("Input"), later("Value"), later("Origin"))


def assumptions(study: RepairComparison) -> list[dict[str, str]]:
    """The inputs that the answer rests on. Fitted values are the worst zone's medians."""
    s, site, a = study.settings, study.zones[0].site, study.assessment
    e = a.evidence if a and study.sampled else None
    p, origins = site.typical.places, {k: tr(_ORIGINS[v]) for k, v in study._survey.origins.items()}
    cover, age = f"{sig(site.cover_mm, trim=True)} mm", duration(p.age_years)
    if e:
        sd = np.std(site.places.cover_mm) if len(e.covers) else e.typed_cover[1]
        if len(e.covers) or s.cover_sd_mm is not None:
            cover = tr("{mean}, standard deviation {sd} mm", mean=cover, sd=fixed(sd))
        else:
            cover = tr("{mean}, standard deviation {sd} mm (default)", mean=cover, sd=fixed(sd))
        origins["diffusivity_m2s"] = trn(
            "fitted to {count} profile", "fitted to {count} profiles", len(site.bars)
        )
        if e.cover_stated:
            origins["cover_mm"] = tr("stated in {file}", file=e.cover_stated.file)
    if s.today_age_years is not None:
        origins["age_years"] = tr(_ORIGINS[GIVEN])
    threshold = f"{sig(s.threshold_kg_m3, 4, trim=True)} kg/m³"
    if e and s.threshold_cov:
        cov = sig(s.threshold_cov, trim=True)
        threshold = tr("{mean}, coefficient of variation {cov}", mean=threshold, cov=cov)
    layer = f"{sig(s.layer_diffusivity_m2s, trim=True)} m²/s"
    if s.layer_ageing_exponent:
        layer = tr("{value}, ageing exponent {m}", value=layer, m=plain(s.layer_ageing_exponent))
    rows = {
        "surface_kg_m3": (tr("Surface chloride content"), f"{_short(p.surface_kg_m3)} kg/m³"),
        "diffusivity_m2s": (
            tr("Apparent diffusion coefficient today"),
            f"{_short(p.diffusivity_m2s)} m²/s",
        ),
        "background_kg_m3": (tr("Initial chloride content"), f"{_short(p.background_kg_m3)} kg/m³"),
        "ageing_exponent": (tr("Ageing exponent"), _short(p.ageing)),
        "age_years": (tr("Age today"), age),
        "cover_mm": (tr("Cover"), cover),
        "threshold_kg_m3": (tr("Critical chloride content"), threshold),
        "thickness_mm": (tr("Thickness, to a sealed back face"), f"{plain(s.thickness_mm)} mm"),
        "layer_diffusivity_m2s": (tr("New concrete, unless a repair names its own"), layer),
    }
    if e and not site.bars:
        rows = {name: rows[name] for name in ("age_years", "cover_mm")}
    table = [(label, value, origins[name]) for name, (label, value) in rows.items()]
    if a and len(a.evidence.fronts):
        rate = tr("{rate} mm/√year", rate=plain(s.layer_carbonation_mm_sqrt_year))
        if s.layer_carbonation is None:
            rate = tr("at most {value}", value=rate)
        origin = tr(_ORIGINS[s.origin("layer_carbonation_mm_sqrt_year")])
        table.append((tr("Carbonation coefficient of new concrete"), rate, origin))
    prices = tr(
        "access {site}; break-out {cut} per mm; new concrete {layer} per mm; coating {coat} every "
        "{time}",
        site=plain(s.site_cost),
        cut=plain(s.cut_cost_per_mm),
        layer=plain(s.layer_cost_per_mm),
        coat=plain(s.coating_cost),
        time=duration(s.coating_renewal_years),
    )
    own = sum(map(s.given, PRICES))
    origin = (
        tr("given") if own == len(PRICES) else tr("partly indicative") if own else tr("indicative")
    )
    unit = tr("{price} per {unit}", price=s.currency, unit="m²").strip()
    table.append((tr("Unit prices ({unit})", unit=unit), prices, origin))
    rate = tr(_ORIGINS[s.origin("discount_rate")])
    table.append((tr("Discount rate"), percent(s.discount_rate), rate))
    return [dict(zip(HEADERS, row, strict=True)) for row in table]


def _short(values: np.ndarray) -> str:
    return sig(values.item(), trim=True)
