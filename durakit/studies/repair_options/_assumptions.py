"""The inputs that a study of repairs rests on, and where each came from."""

import numpy as np

from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.studies._structure.inputs import DEFAULT, FITTED, GIVEN, MEASURED
from durakit.studies._structure.phrases import counted
from durakit.studies.repair_options._comparison import RepairComparison
from durakit.studies.repair_options._inputs import PRICES

_ORIGINS = {
    DEFAULT: "default",
    GIVEN: "given",
    MEASURED: "from the files",
    FITTED: "fitted to the readings",
}


def assumptions(study: RepairComparison) -> list[dict[str, str]]:
    """The inputs that the answer rests on. Those of cores are the worst zone's medians."""
    s, site, e = study.settings, study.zones[0].site, study._survey.evidence
    p, origins = site.typical, {k: _ORIGINS[v] for k, v in study._survey.origins.items()}
    cover, age = f"{sig(site.cover_mm, trim=True)} mm", duration(p.age_years)
    if e:
        sd = np.std(site.places.cover_mm[: site.drawn]) if len(e.covers) else e.typed_cover[1]
        known = len(e.covers) or s.cover_sd_mm is not None
        cover += f", standard deviation {fixed(sd)} mm" + " (default)" * (not known)
        origins["diffusivity_m2s"] += f" of {counted(len(site.bars), 'core')}"
        if e.cover_stated:
            origins["cover_mm"] = f"stated in {e.cover_stated.file}"
    if s.today_age_years is not None:
        origins["age_years"] = _ORIGINS[GIVEN]
    threshold = f"{plain(s.threshold_kg_m3)} kg/m³"
    threshold += f", CoV {plain(s.threshold_cov)}" * bool(e and s.threshold_cov)
    layer = f"{sig(s.layer_diffusivity_m2s, trim=True)} m²/s"
    layer += f", ageing exponent {plain(s.layer_ageing_exponent)}" * bool(s.layer_ageing_exponent)
    rows = {
        "surface_kg_m3": ("Surface content", f"{_short(p.surface_kg_m3)} kg/m³"),
        "diffusivity_m2s": ("Apparent diffusivity today", f"{_short(p.diffusivity_m2s)} m²/s"),
        "background_kg_m3": ("Background content", f"{_short(p.background_kg_m3)} kg/m³"),
        "ageing_exponent": ("Ageing exponent", _short(p.ageing)),
        "age_years": ("Age today", age),
        "cover_mm": ("Cover", cover),
        "threshold_kg_m3": ("Threshold", threshold),
        "thickness_mm": ("Thickness, to a closed back", f"{plain(s.thickness_mm)} mm"),
        "layer_diffusivity_m2s": ("New concrete, unless a repair names its own", layer),
    }
    table = [(label, value, origins[name]) for name, (label, value) in rows.items()]
    prices = (
        f"site {plain(s.site_cost)}; per mm, cutting {plain(s.cut_cost_per_mm)} and laying "
        f"{plain(s.layer_cost_per_mm)}; a coat {plain(s.coating_cost)}, every "
        f"{duration(s.coating_renewal_years)}"
    )
    own = sum(map(s.given, PRICES))
    origin = "given" if own == len(PRICES) else "partly indicative" if own else "indicative"
    table.append((f"Unit prices ({s.currency + ' ' if s.currency else ''}per m²)", prices, origin))
    rate = _ORIGINS[s.origin("discount_rate")]
    table.append(("Discount rate", percent(s.discount_rate), rate))
    return [dict(zip(("Input", "Value", "Origin"), row, strict=True)) for row in table]


def _short(values: np.ndarray) -> str:
    return sig(values.item(), trim=True)
