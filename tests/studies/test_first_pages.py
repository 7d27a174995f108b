"""Each degenerate case on the first page of lessons 13 and 16 has a sentence of its own."""

import json
import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from durakit._messages import codes
from durakit.decisions.assessment import Estimate
from durakit.studies._structure.observed_proportion import Count
from durakit.studies._structure.phrases import reading_text
from durakit.studies.assessment import _findings, _headline, assess
from durakit.studies.assessment._phrases import count_text
from durakit.studies.repair_options import _findings as repairs
from durakit.studies.repair_options import compare_repairs

ROOT = Path(__file__).parents[2]
INF = math.inf


@cache
def quay():
    return assess(draws=40, samples=256)


def predicted(verdict, now, left, borderline=False):
    """The quay's sound zone alone, with these predictions."""
    values = {"verdict": verdict, "now": Estimate(*now), "years_left": Estimate(*left)}
    values |= {f"predicted_{name}": value for name, value in values.items()}
    zone = replace(quay().zones[1], **values, borderline=borderline)
    return replace(quay(), zones=[zone], whole=zone)


def spaced(text):
    return " ".join(text.split())


def test_the_quay_leads_with_its_worst_zone_and_one_fact_to_a_cell():
    a = quay()
    assert a.headline.startswith("Zone “cracked” needs repair. Corrosion has probably started")
    assert "90 % interval" in spaced(a.headline) and "accepted 10 %" in spaced(a.headline)
    cracked, sound = _findings.overview(a)
    assert list(cracked) == [
        *("Zone", "Area", "Samples over the critical content", "Predicted area corroding"),
        *("Remaining life", "Status"),
    ]
    assert [row["Samples over the critical content"] for row in (cracked, sound)] == [
        "1 of 1",
        "0 of 11",
    ]
    assert cracked["Status"] == "Limit exceeded"


def test_a_status_is_recorded_beside_each_verdict():
    statuses = {"passed": "exceeded", "near": "approaching", "far": "satisfactory"}
    results = quay().results
    assert (results["verdict"], results["status"]) == ("passed", "exceeded")
    assert all(zone["status"] == statuses[zone["verdict"]] for zone in results["zones"])
    assert {v: predicted(v, (0, 0, 0), (1, 1, 1)).status for v in statuses} == statuses


@pytest.mark.parametrize(
    ("verdict", "now", "left", "said", "life"),
    [
        ("far", (0, 0, 0), (INF, INF, INF), "for more than 100 years.", "over 100 years"),
        ("far", (0, 0, 0), (150, 40, INF), "starts at 40 years", "over 100 years (at least 40)"),
        ("near", (0, 0, 0.05), (150, 6, INF), "in as little as 6 years", "at least 6 years"),
        ("near", (0, 0, 0.05), (40, 6, 90), "may be approaching", "40 years (6–90)"),
        ("near", (0, 0, 0.05), (150, 0.5, INF), "cannot show for how long", "not determined"),
        ("near", (0.03, 0, 0.4), (150, 0, INF), "no remaining service life", "not determined"),
        ("near", (0.02, 0, 0.07), (8, 2, 25), "interval: 2 to 25 years", "8 years (2–25)"),
        ("near", (0.09, 0, 0.2), (0.3, 0, 5), "within a year", "under 1 year (0–5)"),
        ("passed", (0.5, 0, 1), (0, 0, INF), "cannot show on how much", "probably 0 years"),
        ("passed", (0.3, 0.05, 0.6), (0, 0, 4), "about 30 %", "0 years (0–4)"),
        ("passed", (0.098, 0.03, 0.2), (0, 0, 9), "just reached", "0 years (0–9)"),
        ("passed", (0.999, 0.995, 1), (0, 0, 0), "almost all of its area", None),
    ],
)
def test_a_prediction_is_never_a_filled_in_template(verdict, now, left, said, life):
    a = predicted(verdict, now, left)
    (row,), legend = _findings.overview(a), " ".join(_findings.legend(a))
    assert said in spaced(a.headline) and row.get("Remaining life") == life
    assert not any(bad in a.headline for bad in ("about over", "about under", "()", ": )"))
    assert ("No service life remains" in legend) == (life is None)
    assert ("determine the remaining life" in legend) == (left[1] < 1 and left[2] > 100)


def test_a_cautious_status_says_why():
    def reservation(*given):
        return _headline.reservation(predicted("near", (0, 0, 0.05), *given))

    assert "shortest likely life" in reservation((40, 4, 90))
    assert "more cautious" in reservation((40, 5.2, 90), True)
    assert reservation((8, 2, 25)).endswith("the steel has not been examined.")


def test_a_column_of_zeros_becomes_a_sentence():
    a = predicted("far", (0, 0, 0), (INF, INF, INF))
    assert not any("Samples" in h or "Carbonation" in h for h in _findings.overview(a)[0])
    assert "No sample exceeds" in " ".join(_findings.legend(a))


def test_one_sample_is_called_one():
    assert "one chloride sample" in _headline.reservation(quay())
    assert "One chloride sample" in quay().warnings[codes(quay().warnings).index("few_cores")]


@pytest.mark.parametrize(
    ("count", "text"),
    [
        (Count(4, 0, 10, 20, 0), "4 of 10"),
        (Count(2.6, 0, 20, 20, 0, exact=False), "about 3 of 20"),
        (Count(0.02, 0, 20, 20, 0, exact=False), "about 0 of 20"),
        (Count(0, 3, 3, 20, 0), "inconclusive"),
    ],
)
def test_an_observed_proportion_is_no_finer_than_its_readings(count, text):
    assert count_text(count) == text


def test_the_middle_of_an_increment_is_not_passed_off_as_its_depth():
    assert "mid-depth of 15" in reading_text("A", 15.0, "2 kg/m³")


@cache
def wall(age_years=15, threshold_kg_m3=0.6):
    listed = [{"name": "Wait"}, {"name": "Coat", "coating_years": 1000}]
    given = {"age_years": age_years, "threshold_kg_m3": threshold_kg_m3}
    return compare_repairs(repairs=listed, wanted_life_years=20, **given)


def test_a_repair_that_gains_nothing_has_no_cost_per_year():
    idle, coated = wall().outcomes
    assert repairs.comparison(wall(), [idle, coated], 9)[0][1]["Cost per year gained"] > 0
    sliver = replace(coated, gained=3e-8, cost_per_year=2.48e9)
    rows, sentences = repairs.comparison(wall(), [idle, sliver], 9)
    assert not {"Cost per year gained", "Years gained"} & set(rows[0])
    assert sentences == ["No listed repair is predicted to gain any time."]


def test_an_interval_that_spans_everything_is_explained():
    vague = replace(wall().outcomes[1], band=(0, INF))
    assert "varies too widely" in repairs.comparison(wall(), [vague], 9)[1][-1]


def test_chloride_that_has_arrived_is_not_on_its_way():
    study = wall(age_years=40)
    assert "reached the critical content already" in study.headline
    (zone,), said = repairs.overview(study)
    assert zone["Status"] == "Limit exceeded" and "No service life remains" in said[-1]
    rows, sentences = repairs.comparison(study, study.outcomes, 0)
    assert not any(
        all(row[header] in (0, None) for row in rows) for header in rows[0] if "Lasts" not in header
    )
    assert "stop the corrosion that has started" in sentences[0]
    lesson = json.loads((ROOT / "notebooks" / "16_repair_options.ipynb").read_bytes())
    assert "on its way" not in "".join(lesson["cells"][0]["source"])


def test_no_limit_within_the_horizon():
    study = wall(threshold_kg_m3=4)
    assert study.headline.code == "no_repair_needed"
    assert "not predicted to be reached within 500 years" in study.findings[0]
    (zone,), _ = repairs.overview(study)
    assert list(zone.values()) == ["over 500 years", "Satisfactory"]
    assert repairs.overview(wall())[0][0]["Status"] == "Approaching the limit"
