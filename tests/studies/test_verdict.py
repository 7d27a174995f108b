"""A verdict rests on the lower end of the life and on the steel, and never on the seed."""

from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri

import durakit
from durakit.decisions.assessment import Estimate, Lives
from durakit.models.chloride import content_kg_m3
from durakit.studies._structure import verdict as rule
from durakit.studies.assessment import _replicates

CASES = Path(__file__).parents[1] / "cases" / "structure"
QUICK = {"draws": 40, "samples": 256}
ACCEPTED = ndtr(-1.3)


def eight(name="eight_cores", **more):
    return durakit.assess(**{"data_file": CASES / f"{name}.csv", "cover_mm": 55} | more)


def deck(folder, diffusivities=(1e-13,), **more):
    """Six simulated cores to a zone, with files of the steel given as their text."""
    rows, depths = ["zone,core,depth (mm),chloride (kg/m3)"], np.arange(5.0, 60, 10)
    for zone, diffusivity in zip("AB", diffusivities, strict=False):
        for n in range(6):
            read = content_kg_m3(depths, 30, 4 + n / 5, diffusivity * (1 + n / 20), 0.05)
            rows += [f"{zone},{zone}{n},{x},{c:.3f}" for x, c in zip(depths, read, strict=True)]
    more["data_file"] = "\n".join(rows)
    for name in (name for name in more if name.endswith("_file")):
        (folder / f"{name}.csv").write_text(more[name], encoding="utf-8")
        more[name] = folder / f"{name}.csv"
    return durakit.assess(age_years=30, cover_mm=50, cover_sd_mm=4, **QUICK | more)


def potentials(active, passive):
    return "\n".join(["potential (mV CSE)", *["-450"] * active, *["-100"] * passive])


def agrees(zone):
    """Whether the figures give the verdict, by the rule as the report states it."""
    left = zone.years_left
    return zone.verdict == (
        "passed" if left.value == 0 else "far" if left.value > 10 and left.low > 5 else "near"
    )


@pytest.mark.parametrize(
    ("value", "low", "expected"),
    [
        (0, 0, "passed"),
        (5, 2, "near"),
        (80, 0, "near"),
        (80, 5, "near"),
        (10, 8, "near"),
        (12, 5.1, "far"),
    ],
)
def test_green_needs_the_lower_end(value, low, expected):
    assert rule.verdict_of(Estimate(*np.array([value, low, np.inf]))) == expected


def test_the_doubt_covers_the_numerical_error_and_little_more():
    """Lognormal lives, whose true proportions are known in closed form."""
    rng, places = np.random.default_rng(0), 0.5 * ndtri((np.arange(1024) + 0.5) / 1024)
    mean_at, end_at = np.exp(-1.3 * np.hypot(0.5, 0.3)), np.exp(-1.3 * 0.5 - 1.645 * 0.3)
    for _ in range(30):
        lives = Lives(np.exp(0.3 * rng.normal(size=(300, 1)) + places))
        for in_doubt, age in [(rule.mean_in_doubt, mean_at), (rule.end_in_doubt, end_at)]:
            found = [in_doubt(lives, factor * age, ACCEPTED) for factor in (0.6, 1, 1.4)]
            assert found == [False, True, False]


@cache
def runs():
    """The age at the target, from each of two streams."""
    ages = {}
    for stream in rule.STREAMS[:2]:
        with mock.patch.object(_replicates, "STREAMS", [stream]):
            ages[stream] = eight(cover_mm=80).whole.target_age
    return ages


def test_the_seed_changes_nothing():
    one, other = (eight(seed=seed, **QUICK).whole for seed in (0, 7))
    assert one.verdict == "near" and vars(one.years_left) == vars(other.years_left)
    assert eight("eight_cores_raised", **QUICK).verdict == "near"


@pytest.mark.slow
@pytest.mark.parametrize(("end", "years", "cautious"), [("low", 5, "near"), ("value", 0, "passed")])
def test_on_a_boundary_the_cautious_side_is_taken_with_any_effort(
    monkeypatch, end, years, cautious
):
    # The first run alone would give the better verdict, and a later one the worse.
    streams = sorted(runs(), key=lambda stream: -getattr(runs()[stream], end))
    monkeypatch.setattr(_replicates, "STREAMS", streams)
    age = np.mean([getattr(each, end) for each in runs().values()])
    given = {"cover_mm": 80, "today_age_years": float(age) - years}
    zone, quick = eight(**given).whole, eight(**given, draws=2, samples=128, seed=3).whole
    assert (zone.verdict, zone.borderline) == (cautious, True) and agrees(zone)
    assert (quick.verdict, quick.borderline) == (cautious, True) and agrees(quick)


def test_a_clear_verdict_keeps_the_lowered_effort(tmp_path):
    a = deck(tmp_path, potential_file=potentials(0, 40))
    assert (a.status, a.whole.borderline, a.settings.draws) == ("satisfactory", False, 40)
    assert (a.results["active_share"], a.results["damaged_share"]) == (0, None)


@pytest.mark.parametrize("active", [12, 40])
def test_the_figures_are_not_below_the_active_proportion(tmp_path, active):
    a = deck(tmp_path, potential_file=potentials(active, 40 - active), areas_m2={"A": 100})
    r, share = a.results, active / 40
    assert (r["status"], r["predicted_status"]) == ("exceeded", "satisfactory")
    assert r["years_to_target"] == 0 and a.whole.predicted_years_left.low > 10
    assert r["active_share"] == approx(share) and share <= r["probability_now"] <= share + 0.02
    assert r["corroding_m2"] >= 100 * share and r["probability_now_interval"][0] < share
    assert min(np.array(r["probability"])[a.ages_years >= 30]) >= share
    assert a.what_if(cover_mm=80).probability(30).value >= share


def test_passive_potentials_improve_nothing(tmp_path):
    assert deck(tmp_path, [2e-12], potential_file=potentials(0, 40)).status == "exceeded"


def test_cracks_in_a_damage_file_count_as_typed_ones_do(tmp_path):
    filed = deck(tmp_path, damage_file="area (m2),cracked (m2)\n200,6").results
    typed = deck(tmp_path, cracked_share_seen=0.03).results
    for r in (filed, typed):
        assert (r["status"], r["predicted_status"]) == ("exceeded", "satisfactory")
        assert r["years_to_target_interval"] == [0, 0] and r["damaged_share"] == approx(0.03)
        assert r["cracking_probability_now"] == approx(0.03, rel=0.15)
        assert r["probability_now"] >= 0.03


@pytest.mark.parametrize(("share", "status"), [(0, "satisfactory"), (0.002, "approaching")])
def test_a_few_cracks_are_never_green(tmp_path, share, status):
    assert deck(tmp_path, cracked_share_seen=share).status == status


@pytest.mark.parametrize(
    ("diffusivities", "expected"),
    [((2e-12, 1e-13), ["exceeded", "satisfactory"]), ((1e-13, 1e-13), ["exceeded", "exceeded"])],
)
def test_unlocated_cracks_go_where_corrosion_explains_them(tmp_path, diffusivities, expected):
    a = deck(tmp_path, diffusivities, cracked_share_seen=0.03, group_by="zone")
    assert [zone.status for zone in a.zones] == expected
    assert sum(zone.weight * zone.unlocated_cracks for zone in a.zones) == approx(0.03)


def test_damage_in_one_zone_leaves_the_other_green(tmp_path):
    damage = "zone,area (m2),delaminated (m2)\nA,100,0\nB,100,5"
    r = deck(tmp_path, (1e-13, 1e-13), damage_file=damage, group_by="zone").results
    found = [(z["name"], z["status"], z["damaged_share"]) for z in r["zones"]]
    assert found == [("B", "exceeded", approx(0.05)), ("A", "satisfactory", 0)]
    assert r["damaged_share"] == approx(0.025) and r["zones"][0]["years_to_target"] == 0
