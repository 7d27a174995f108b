"""The studies of lessons 07, 13, 16, 17 and 18 give one answer for one simulated structure."""

import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import erfc

from durakit.decisions.assessment import advise_inspection
from durakit.studies.assessment import assess
from durakit.studies.condition_survey import study_condition
from durakit.studies.inspection import study_inspection
from durakit.studies.repair_options import compare_repairs
from durakit.studies.repair_scheme import plan_repairs

pytestmark = pytest.mark.slow
AGE = 30
DEPTHS = np.array([5, 15, 25, 35, 50, 70])


def simulated_project(folder, seed):
    """Write the files of two zones, each with its own exposure, and give the project's values."""
    rng = np.random.default_rng(seed)
    rows = {name: [] for name in ("data", "carbonation", "cover", "potential", "damage")}
    areas = {zone: float(rng.integers(100, 2000)) for zone in ("North", "South")}
    for zone in areas:
        surface, cover, front = rng.choice([0.5, 2.5, 7]), rng.uniform(35, 60), rng.uniform(4, 28)
        for core in range(4):
            length = 2e3 * np.sqrt(rng.lognormal(0, 0.25) * 4e-13 * AGE * 3.156e7)
            contents = 0.05 + surface * rng.lognormal(0, 0.2) * erfc(DEPTHS / length)
            rows["data"] += [
                {"Zone": zone, "Core": f"{zone}{core}", "Depth (mm)": x, "Chloride (kg/m3)": c}
                for x, c in zip(DEPTHS, contents * rng.lognormal(0, 0.04, DEPTHS.size), strict=True)
            ]
        bad = surface > 5 and rng.random() < 0.7
        for name, header, values in [
            ("carbonation", "Carbonation depth (mm)", front * rng.lognormal(0, 0.2, 6)),
            ("cover", "Cover (mm)", rng.normal(cover, 6, 15)),
            ("potential", "Potential (mV CSE)", rng.normal(-330 if bad else -110, 45, 12)),
            ("damage", "Delaminated area (m2)", rng.uniform(1, 9, 2) * bad),
        ]:
            rows[name] += [{"Zone": zone, header: value} for value in values]
    project = {"age_years": AGE, "areas_m2": areas, "draws": 32, "samples": 256}
    project |= {"horizon_years": 25, "repairs": [{"name": "Do nothing"}]}
    for name, table in rows.items():
        if name in ("data", "cover") or rng.random() < 0.6:
            pd.DataFrame(table).round(3).to_csv(folder / f"{name}.csv", index=False)
            project[f"{name}_file"] = str(folder / f"{name}.csv")
    optional = {
        "threshold_kg_m3": 1.1,
        "target_beta": 1.0,
        "ageing_exponent": 0.3,
        "today_age_years": AGE + 3,
        "cracked_share_seen": 0.02,
        "exposure": "tidal",
    }
    return project | {name: value for name, value in optional.items() if rng.random() < 0.3}


def run(study, project):
    return study(**{name: x for name, x in project.items() if name in study.inputs.declared()})


def by_zone(results, key):
    return {zone["name"]: zone[key] for zone in results["zones"]}


def check_condition(assessment, survey):
    ours, theirs = assessment.results, survey.results
    for key in ("active_share", "damaged_share"):
        assert by_zone(theirs, key) == by_zone(ours, key)
    assert theirs["active_share"] == approx(ours["active_share"])
    assert theirs["damaged_share"] == approx(ours["damaged_share"])
    assert theirs["cover_mean_mm"] == approx(assessment.evidence.mean_cover())
    # The steel alone can only show a status that the assessment has too, or a better one.
    order = [None, "satisfactory", "approaching", "exceeded"]
    for zone, status in by_zone(theirs, "status").items():
        assert order.index(status) <= order.index(by_zone(ours, "status")[zone])


def check_repairs(assessment, repairs):
    ours, theirs = assessment.results, repairs.results
    assert by_zone(theirs, "status") == by_zone(ours, "status")
    assert theirs["status"] == ours["status"]
    threshold = repairs.settings.threshold
    assert (threshold.mean, threshold.sd) == approx(
        (assessment.settings.threshold.mean, assessment.settings.threshold.sd)
    )
    for zone in theirs["zones"]:
        life = by_zone(ours, "years_to_target")[zone["name"]]
        assert zone["years_without_repair"] == approx(life)
        assert zone["repairs"][0]["years_to_threshold"] == approx(life)


def check_totals(scheme):
    r, rate = scheme.results, scheme.settings.discount_rate
    assert sum(by_zone(r, "initial_cost").values()) == approx(r["initial_cost"])
    assert sum(by_zone(r, "present_cost").values()) == approx(r["total_present_cost"])
    paid = Counter()
    for row in r["quantities"]:
        assert row["amount"] == approx(row["quantity"] * row["rate"])
        paid[row["year"]] += row["amount"]
    assert paid[0] == approx(r["initial_cost"])
    assert [paid[x["year"]] for x in r["cash_flow"]] == approx(
        [x["amount"] for x in r["cash_flow"]]
    )
    works = sum(amount / (1 + rate) ** year for year, amount in paid.items())
    charges = sum(row["damage_charge"] for row in r["cash_flow"])
    assert works + charges == approx(r["total_present_cost"])


def check_scheme(assessment, scheme):
    for key in ("status", "years_to_target", "probability_now"):
        assert by_zone(scheme.results, key) == by_zone(assessment.results, key)
    check_totals(scheme)
    cost = scheme.total_present_cost
    for share in (1, 0.7, 0.3, 0.05, 0):
        tighter = scheme.with_budget(budget := share * scheme.initial_cost)
        assert tighter.total_present_cost >= cost * (1 - 1e-9)
        assert tighter.make_safe_cost == approx(scheme.make_safe_cost)
        assert tighter.within_budget == (tighter.initial_cost <= budget * (1 + 1e-9))
        assert tighter.within_budget or tighter.initial_cost == approx(tighter.make_safe_cost)
        cost = tighter.total_present_cost
    check_totals(tighter)


def check_inspections(assessment, scheme, file):
    file.write_text(json.dumps({"results": scheme.results}))
    s, best = assessment.settings, assessment.results["best_interval_years"]
    done = study_inspection(
        life_file=file, horizon_years=s.horizon_years, intervals_years=[best], histories=2
    )
    # From every simulated life, and not from the stored curve.
    exact = advise_inspection(assessment.whole.cracking, assessment.today_years, [best], s.terms)
    assert done.results["total_costs"] == approx(exact.costs.value, rel=0.02)


# Few, since a zone near a boundary is assessed again in full. The example has damage and cracks.
@settings(max_examples=3, phases=[Phase.explicit, Phase.generate])
@given(seed=st.integers(0, 10**6))
@example(seed=2)
def test_the_reports_on_one_structure_agree(tmp_path_factory, seed):
    folder = tmp_path_factory.mktemp("project")
    project = simulated_project(folder, seed)
    assessment, scheme = run(assess, project), run(plan_repairs, project)
    check_condition(assessment, run(study_condition, project))
    check_repairs(assessment, run(compare_repairs, project))
    check_scheme(assessment, scheme)
    check_inspections(assessment, scheme, folder / "results.json")
