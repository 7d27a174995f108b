"""What page 1 of lesson 13 says about the steel, and about evidence that disagrees."""

import numpy as np
import pytest
from scipy.special import erfc

import durakit
from durakit._messages import codes
from durakit.studies.assessment import _findings, _headline
from durakit.units import InputError

CLEAN, SALTY = 0.15, 3.0  # surface contents, in % of cement
ACTIVE, PASSIVE = "-450", "-80"
REASSURING = ("agrees with the measurements", "Practically no", "no repair", "over 100 years")


def dust(surfaces, **columns):
    """Six locations on each level, with three increments of Fick's profile at 35 years."""
    lines = [",".join(["Level", "Location", "Depth (mm)", "Chloride (% of cement)", *columns])]
    for level, surface in surfaces.items():
        for spot, factor in enumerate([0.8, 0.9, 1, 1, 1.1, 1.2]):
            for top, bottom in [(5, 25), (25, 50), (50, 75)]:
                content = 0.02 + factor * surface * erfc(np.linspace(top, bottom) / 60).mean()
                cells = [level, f"{level}{spot}", f"{top}-{bottom}", f"{content:.3f}"]
                lines.append(",".join([*cells, *columns.values()]))
    return "\n".join(lines)


def potentials(value):
    return {"Half-cell potential (mV CSE)": value}


@pytest.fixture
def assess(tmp_path):
    def run(**given):
        for name in (name for name in given if name.endswith("_file")):
            (tmp_path / f"{name}.csv").write_text(given[name], encoding="utf-8")
            given[name] = tmp_path / f"{name}.csv"
        common = {"age_years": 35, "cover_mm": 35, "cover_sd_mm": 6, "draws": 60, "samples": 512}
        return durakit.assess(**common | given)

    return run


def page(a):
    return " ".join(" ".join(a.results["summary"]).split())


def test_damage_leads_whatever_the_chlorides_say(assess):
    seen = potentials(ACTIVE) | {"Delaminated": "yes", "Section loss (%)": "25"}
    a = assess(data_file=dust({"deck": CLEAN}, **seen))
    assert a.headline.code == "limit_exceeded" and "section losses of up to 25 %" in page(a)
    assert codes(a.actions)[:2] == ["make_safe", "structural_check"]
    assert codes(a.disagreements) == ["damage_not_explained"]
    assert "settle_disagreement" in codes(a.actions)
    assert not any("half-cell" in step for step in a.actions)
    assert not any(words in page(a) for words in (*REASSURING, "has not been examined"))
    assert "6 half-cell potentials (measured against CSE)" in page(a)
    (row,) = _findings.overview(a)
    assert row["Active potentials"] == row["Damaged"] == "100\xa0%"


def test_cracks_that_the_chlorides_do_not_explain_are_repaired(assess):
    a = assess(data_file=dust({"deck": CLEAN}), cracked_share_seen=0.03)
    assert a.status == "exceeded" and "cracks were seen on 3 %" in page(a)
    assert codes(a.disagreements) == ["damage_not_explained"]
    assert codes(a.actions)[:2] == ["repair_damage", "settle_disagreement"]
    assert not any(words in page(a) for words in REASSURING)


@pytest.mark.parametrize(
    ("surface", "seen", "opening", "disagreements"),
    [
        (CLEAN, potentials(ACTIVE), "limit_probably_exceeded", ["steel_worse_than_samples"]),
        (SALTY, potentials(PASSIVE), "limit_probably_exceeded", ["samples_worse_than_steel"]),
        (
            SALTY,
            potentials(PASSIVE) | {"Delaminated": "yes"},
            "limit_exceeded",
            ["damage_with_passive_steel"],
        ),
        (SALTY, potentials(ACTIVE) | {"Delaminated": "yes"}, "limit_exceeded", []),
        (CLEAN, potentials(PASSIVE) | {"Delaminated": "no"}, "limit_far", []),
    ],
)
def test_a_disagreement_is_said_only_where_there_is_one(
    assess, surface, seen, opening, disagreements
):
    a = assess(data_file=dust({"deck": surface}, **seen))
    assert (a.headline.code, codes(a.disagreements)) == (opening, disagreements)
    assert ("settle_disagreement" in codes(a.actions)) == bool(disagreements)
    assert ("agrees with the measurements" in page(a)) == (opening == "limit_far")
    assert not any("half-cell" in step for step in a.actions)
    (row,) = _findings.overview(a)
    assert "0\xa0%" not in row.values()


def test_a_little_damage_is_no_all_clear(assess):
    records = ["Delaminated", "yes", *["no"] * 299]
    a = assess(
        data_file=dust({"deck": CLEAN}),
        damage_file="\n".join(f"{i or 'Panel'},{x}" for i, x in enumerate(records)),
    )
    assert (a.status, a.headline.code) == ("approaching", "local_damage")
    assert codes(a.actions)[:2] == ["make_safe", "repair_locally"]
    assert "protect" not in codes(a.actions)
    assert not any(words in page(a) for words in REASSURING)


def test_uncertain_potentials_are_not_called_passive(assess):
    a = assess(data_file=dust({"deck": CLEAN}, **potentials("-300")))
    assert "100 % are inconclusive" in page(a) and "agrees with" not in page(a)


@pytest.mark.slow
def test_a_survey_is_credited_only_to_the_zones_that_it_covers(assess):
    levels, readings = dust({"ramp": SALTY, "roof": CLEAN}), [str(-60 - x) for x in range(20)]
    unlabelled = "\n".join(["Potential (mV CSE)", *readings])
    a = assess(data_file=levels, group_by="Level", potential_file=unlabelled)
    assert "the same readings were applied to every zone" in page(a)
    roof = "\n".join(["Level,Potential (mV CSE)", *(f"roof,{x}" for x in readings)])
    a = assess(data_file=levels, group_by="Level", potential_file=roof)
    assert "same readings" not in page(a) and not a.disagreements
    assert "but not in this one" in _headline.reservation(a)
    assert any("map half-cell potentials" in step for step in a.actions)


def readings(active, count):
    return "Potential (mV CSE)\n" + "\n".join([ACTIVE] * active + [PASSIVE] * (count - active))


@pytest.mark.parametrize(("active", "disagrees"), [(0, True), (4, False)])
def test_active_potentials_are_not_also_called_passive(assess, active, disagrees):
    a = assess(
        data_file=dust({"deck": CLEAN}),
        damage_file="Area (m2),Delaminated (m2)\n1000,80",
        potential_file=readings(active, 200),
    )
    assert ("active half-cell potentials (2 %" in page(a)) is not disagrees
    assert ("little or no active corrosion" in page(a)) is disagrees
    assert a.results["years_to_target_interval"] == [0, 0]


def test_a_little_active_steel_is_not_satisfactory_however_well_it_is_known(assess):
    a = assess(data_file=dust({"deck": CLEAN}), potential_file=readings(15, 500))
    assert a.results["active_share_interval"][1] < 0.09
    assert a.status == "approaching" and not any(words in page(a) for words in REASSURING)


def test_photographs_are_not_put_on_the_simulated_structure(assess):
    with pytest.raises(InputError) as refusal:
        assess(photos={"pier.jpg": "My pier"})
    assert (refusal.value.code, refusal.value.parameter) == ("photos_without_readings", "photos")


@pytest.mark.parametrize(
    ("damage", "share", "status"),
    [
        ("Level,Delaminated (m2)\nA,0.5\nB,0", 0.5 / 2000, "approaching"),
        ("Level,Delaminated (m2)\nA,15\nA,15\nB,0", 30 / 2000, "exceeded"),
        ("Level,Delaminated (m2),Cracked (m2)\nA,0.5,4\nB,0,0", 4 / 2000, "approaching"),
        ("Delaminated (m2)\n30", 30 / 5000, "approaching"),
    ],
)
def test_damaged_areas_are_divided_by_the_areas_of_their_zones(assess, damage, share, status):
    zones = {"group_by": "Level", "areas_m2": {"A": 2000, "B": 3000}}
    a = assess(data_file=dust({"A": CLEAN, "B": CLEAN}), damage_file=damage, **zones)
    worst = a.results["zones"][0]
    assert (worst["damaged_share"], worst["status"]) == (pytest.approx(share), status)
    assert codes(a.actions)[0] == "make_safe" and "unknown_extent" not in codes(a.warnings)
    assert "extent unknown" not in page(a)
