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
    s, site, e = study.settings, study.zones[0].site, study._survey.evidence
    p, origins = site.typical, {k: tr(_ORIGINS[v]) for k, v in study._survey.origins.items()}
    cover, age = f"{sig(site.cover_mm, trim=True)} mm", duration(p.age_years)
    if e:
        sd = np.std(site.places.cover_mm[: site.drawn]) if len(e.covers) else e.typed_cover[1]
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
    threshold = f"{plain(s.threshold_kg_m3)} kg/m³"
    if e and s.threshold_cov:
        cov = plain(s.threshold_cov)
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
    table = [(label, value, origins[name]) for name, (label, value) in rows.items()]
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
