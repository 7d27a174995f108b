"""What potentials and damage say about a zone, and about zones together."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

import durakit
from durakit._messages import codes
from durakit.data.condition import Damage, Potentials, read_potentials
from durakit.studies._structure.condition import Seen, overall, seen

NAN = np.nan


def potentials(values, **labels):
    texts = {header: tuple(map(str, cells)) for header, cells in labels.items()}
    return Potentials(np.asarray(values, float), "CSE", None, labels=texts)


def damage(delaminated=NAN, cracked=NAN, loss=NAN, areas=1.0, **more):
    columns = np.broadcast_arrays(*np.atleast_1d(delaminated, cracked, loss, areas))
    return Damage(*np.array(columns, dtype=float), None, **more)


def ends(share):
    return share.value, share.low, share.high


def exact(hits, total):
    return pytest.approx((hits / total, *binomtest(hits, total).proportion_ci(0.9)), abs=1e-6)


def test_a_corroding_car_park():
    found = seen(potentials([-450] * 6), damage([1] * 6, loss=0.25))
    assert ends(found.active) == exact(6, 6) and ends(found.damaged) == exact(6, 6)
    assert (found.limit_mv, found.cracked, found.section_loss) == (None, None, 0.25)
    assert found.status(0.1) == "exceeded"
    assert codes(found.actions())[:3] == ["make_safe", "structural_check", "repair_damage"]


@pytest.mark.parametrize(
    ("name", "active", "status"), [("fhwa_slabs", 0.341, "exceeded"), ("ltbp_i5", 0, None)]
)
def test_real_maps(real_data, name, active, status):
    found = seen(read_potentials(real_data / f"{name}_half_cell.csv", electrode="CSE"), None)
    assert found.active.value == pytest.approx(active, abs=1e-3) and found.status(0.1) == status
    assert found.active.effective < found.active.count / 10 and not found.warnings()


@pytest.mark.parametrize(
    ("values", "status", "warnings"),
    [
        ([-100] * 5, None, ["few_potentials"]),
        ([-100] * 40, None, []),
        ([-450] + [-100] * 11, "approaching", []),
        ([-450] * 2 + [-100] * 18, "exceeded", []),
        ([-450] * 20 + [-100] * 980, "approaching", []),
        ([-450] * 9 + [-100] * 991, None, []),
        ([-300] * 40, None, ["uncertain_potentials"]),
        ([-360] + [-230] * 300 + [-170] * 700, None, ["uncertain_potentials"]),
        ([-270] * 5 + [-50] * 95, None, ["uncertain_population"]),
        ([-950] * 40, "exceeded", ["saturated_concrete"]),
    ],
)
def test_potentials_alone(values, status, warnings):
    found = seen(potentials(values), None)
    assert (found.status(0.1), codes(found.warnings())) == (status, warnings)
    assert codes(found.actions()) == ["confirm_active"] * (min(values) < -350)


def test_readings_that_cannot_be_classed_widen_the_interval():
    found = seen(potentials([-950, -450, -450, -300, -300, -300] + [-100] * 14), None)
    low, high = binomtest(2, 20).proportion_ci(0.9).low, binomtest(6, 20).proportion_ci(0.9).high
    assert ends(found.active) == pytest.approx((3 / 20, low, high))


def test_a_map_with_one_large_active_area_is_not_worthless():
    x, y = (axis.ravel() for axis in np.mgrid[:30, :12])
    active = seen(potentials(np.where(x < 9, -480, -120), x=x, y=y), None).active
    assert 0.1 < active.low < 0.25 and 0.35 < active.high < 0.6


def test_a_patch_tells_less_than_the_same_readings_without_positions():
    x, y = (axis.ravel() for axis in np.mgrid[:10, :10])
    values = np.where(x + y < 3, -480, -120)
    apart, close = seen(potentials(values), None), seen(potentials(values, x=x, y=y), None)
    assert close.active.value == pytest.approx(0.06) and close.active.high > 2 * apart.active.high


@pytest.mark.parametrize(
    ("record", "share", "status", "actions"),
    [
        (damage([0, 0], 0, 0), 0, None, []),
        (damage([0.03, 0], areas=[100, 200]), 0.01, "exceeded", ["make_safe", "repair_damage"]),
        (
            damage([0.03, 0], areas=[100, 900]),
            0.003,
            "approaching",
            ["make_safe", "repair_locally"],
        ),
        (damage(0, [1, 0, NAN, 0]), 0.25, "exceeded", ["repair_damage"]),
        (damage(loss=[0.05, 0]), 0.5, "exceeded", ["structural_check", "repair_damage"]),
        (damage(0, 0.002, 0.1, 500), 0.002, "exceeded", ["structural_check", "repair_damage"]),
    ],
)
def test_damage_alone(record, share, status, actions):
    found = seen(None, record)
    assert found.damaged.value == pytest.approx(share)
    assert (found.status(0.1), codes(found.actions())) == (status, actions)


def test_locations_are_a_sample_and_areas_are_not():
    assert ends(seen(None, damage([1, 0, 0, NAN, 0, 0])).delaminated) == exact(1, 5)
    measured = seen(None, damage(0.04, 0.03, areas=1000)).damaged
    assert not measured.sampled and ends(measured) == pytest.approx((0.04, 0.04, 0.07))
    bays = seen(None, damage([0.03, 0.05] * 5)).damaged
    assert 0.03 < bays.low < 0.04 < bays.high < 0.05


def test_a_list_of_defects_gives_no_proportion():
    defects = damage([1, 0], [0, 1], defects_only=True)
    found = overall([seen(None, defects), seen(None, defects, None, [])], [1, 1])
    assert found.damaged is None and found.status(0.1) == "exceeded"
    assert codes(found.actions() + found.warnings()) == [
        "make_safe",
        "repair_damage",
        "unknown_extent",
    ]
    assert codes(seen(None, defects, None, [1]).actions()) == ["repair_damage"]


@pytest.mark.parametrize(
    ("mv", "delaminated", "warnings"),
    [
        (-100, 1, ["damage_without_activity"]),
        (-450, 0, ["activity_without_damage"]),
        (-450, 1, []),
        (-100, 0, []),
    ],
)
def test_disagreement(mv, delaminated, warnings):
    found = seen(potentials([mv] * 12), damage([delaminated] * 12))
    assert codes(found.warnings()) == warnings
    assert (found.status(0.1) == "exceeded") == (mv < -350 or delaminated == 1)


def test_zones_together():
    survey = potentials([-450] * 10 + [-100] * 10)
    parts = [seen(survey, None, np.arange(10) + start) for start in (0, 10)]
    assert ends(overall(parts, [1, 1]).active) == exact(10, 20)
    whole = overall(parts, [20, 180])
    assert whole.active.value == whole.astm["active"] == pytest.approx(0.1)
    assert seen(survey, None, []) == Seen() == overall([Seen(), Seen()], [1, 1])

    partly = overall([parts[1], Seen()], [1, 3])
    assert partly.active.value == 0 and partly.active.high > 0.75
    assert "partial_survey" in codes(partly.warnings())


@pytest.mark.slow
def test_clustered_surveys_widen_the_interval_on_the_remaining_life(tmp_path):
    rng = np.random.default_rng(0)
    x, y = (axis.ravel() for axis in np.mgrid[:5, :4])
    covers, depths = rng.normal(40, 5, 20), rng.normal(18, 2.5, 20)

    def interval(spacing_m):
        files = {
            "cover_file": ("Cover (mm)", covers),
            "carbonation_file": ("Carbonation depth (mm)", depths),
        }
        for name, (header, values) in files.items():
            table = {header: values.round()}
            if spacing_m:
                table |= {"x (m)": x * spacing_m, "y (m)": y * spacing_m}
            pd.DataFrame(table).to_csv(tmp_path / f"{name}.csv", index=False)
        paths = {name: tmp_path / f"{name}.csv" for name in files}
        return durakit.assess(**paths, age_years=35).results["years_to_target_interval"]

    unplaced, scattered, clustered = interval(None), interval(10), interval(0.3)
    assert scattered[0] == pytest.approx(unplaced[0], rel=0.15)
    assert clustered[0] < 0.7 * unplaced[0]
