"""A survey without cores: its numbers, its first page, and what it must not claim."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from durakit._messages import codes
from durakit.catalogue import sample_file
from durakit.studies.condition_survey import study_condition
from durakit.units import InputError
from tests.studies.simulated_deck import deck

KEYS = {
    "potential_file": ("potentials", "active_share"),
    "damage_file": ("damage", "damaged_share"),
    "cover_file": ("covers", "cover_mean_mm"),
}


@pytest.fixture
def file(tmp_path):
    def write(header, rows, name="survey.csv"):
        path = tmp_path / name
        path.write_text("\n".join([header, *map(str, rows)]), "utf-8")
        return str(path)

    return write


def test_the_simulated_deck_is_recovered():
    files, truth = deck()
    assert files == {name: sample_file(name).read_text("utf-8") for name in files}
    survey = study_condition()
    results = survey.results
    assert results["simulated"] and results["active_share"] == approx(truth, abs=0.02)
    assert results["damaged_share"] == approx(6 / 90) and results["section_loss"] == approx(0.08)
    assert [zone["finding"] for zone in results["zones"]][::2] == ["exceeded", "none_found"]
    assert codes(survey.actions)[:2] == ["make_safe", "structural_check"]


@pytest.mark.parametrize("given", KEYS)
def test_one_file_is_never_mixed_with_simulated_ones(given):
    name = f"simulated_deck_{KEYS[given][0]}.csv"
    survey = study_condition(**{given: str(sample_file(name))})
    assert [each for each, (_, key) in KEYS.items() if survey.results[key] is not None] == [given]
    assert [reading.file for reading in survey.readings.readings] == [name]
    assert not survey.results["simulated"]


@pytest.mark.parametrize(
    ("where", "classes", "share", "limit"),
    [({}, [28.7, 48.0, 23.3], 0.341, -303), ({"slab": 2}, [24.1, 31.8, 44.1], 0.239, -362)],
)
def test_the_real_slabs(real_data, where, classes, share, limit):
    path = str(real_data / "fhwa_slabs_half_cell.csv")
    results = study_condition(potential_file=path, electrode="CSE", where=where).results
    assert [100 * each for each in results["astm_shares"].values()] == approx(classes, abs=0.05)
    assert results["active_share"] == approx(share, abs=0.001)
    assert (round(results["limit_mv"]), results["status"]) == (limit, "exceeded")


def test_the_real_passive_deck_has_no_active_population_and_no_all_clear(real_data):
    path = str(real_data / "ltbp_i5_half_cell.csv")
    survey = study_condition(potential_file=path, electrode="CSE")
    assert [survey.results[key] for key in ("active_share", "limit_mv", "status")] == [
        0,
        None,
        None,
    ]
    assert (survey.headline.code, codes(survey.actions)) == ("passive", ["take_samples"])


def test_the_real_cover_grid_is_one_zone_worth_fewer_readings(real_data):
    path = str(real_data / "viaduct_cover_grid.csv")
    results = study_condition(cover_file=path, specified_cover_mm=45).results
    assert len(results["zones"]) == 1 and results["low_cover_share"] == 5 / 200
    assert [results["cover_mean_mm"], results["cover_sd_mm"]] == approx([62.2, 9.97], abs=0.05)
    low, high = results["cover_mean_mm_interval"]
    assert high - low > 1.5 * (2 * 1.645 * 9.97 / np.sqrt(200))


def test_scattered_covers_have_the_textbook_intervals(file):
    covers = np.arange(21, 60)
    survey = study_condition(cover_file=file("cover (mm)", covers), specified_cover_mm=30)
    results = survey.results
    student = stats.t.interval(0.9, 38, 40, stats.sem(covers))
    assert results["cover_mean_mm_interval"] == approx(student)
    exact = stats.binomtest(9, 39).proportion_ci(0.9)
    assert results["low_cover_share_interval"] == approx(list(exact))
    assert results["cover_fractile_mm"] == approx(22)  # the second of 39 is at 2/40
    assert results["cover_fractile_mm_interval"][0] is None  # it may be under every reading
    assert (survey.headline.code, results["status"]) == ("low_cover", None)


def test_few_covers_give_no_fractile_and_bounds_are_taken_cautiously(file):
    path = file("cover (mm)", [30, 45, "<40", ">60"])
    survey = study_condition(cover_file=path, specified_cover_mm=30)
    assert (survey.results["cover_fractile_mm"], survey.results["low_cover_share"]) == (None, 0.25)
    assert {"few_covers", "bounded_covers"} <= set(codes(survey.warnings))


@pytest.mark.parametrize("given", KEYS)
def test_one_file_of_every_kind_is_used_whole_under_any_name(file, given):
    rows = [
        f"P{n},{30 + n},{-450 if n < 3 else -100},{'yes' if n < 1 else 'no'}" for n in range(12)
    ]
    path = file("point,cover (mm),potential (mV CSE),delaminated", rows)
    survey = study_condition(**{given: path})
    assert [survey.results[key] for _, key in KEYS.values()] == approx([3 / 12, 1 / 12, 35.5])
    assert not any(reading.unused_columns for reading in survey.readings.readings)


@pytest.mark.parametrize(
    ("potential", "loose", "headline", "said"),
    [
        (-100, "no", "passive", "take_samples"),
        (-280, "no", "inconclusive", "expose_bars"),
        (-450, "no", "corroding", "activity_without_damage"),
        (-100, "yes", "damaged", "damage_without_activity"),
        (-450, "yes", "damaged_and_corroding", "make_safe"),
    ],
)
def test_each_pairing_of_potentials_and_damage(file, potential, loose, headline, said):
    rows = [f"P{n},{potential + n},{loose}" for n in range(12)]
    survey = study_condition(potential_file=file("point,potential (mV CSE),delaminated", rows))
    assert survey.headline.code == headline
    assert said in codes([*survey.actions, *survey.warnings])


def test_a_small_bad_zone_leads_though_the_whole_is_within_the_limit(file):
    rows = [f"deck,{-100 - n % 50}" for n in range(190)] + [f"joint,{-450 - n}" for n in range(10)]
    survey = study_condition(potential_file=file("zone,potential (mV CSE)", rows))
    assert survey.results["active_share"] == approx(0.05)
    assert (survey.results["status"], survey.zones[0].name) == ("exceeded", "joint")
    assert "joint" in survey.headline and "deck" not in survey.headline


def test_a_zone_with_covers_alone_shares_no_finding_of_another(file):
    covers = [
        f"{zone},{mm + n % 7}" for zone, mm in (("wall", 20), ("deck", 50)) for n in range(25)
    ]
    survey = study_condition(
        potential_file=file("zone,potential (mV SCE)", [f"deck,{-n}" for n in range(25)]),
        cover_file=file("zone,cover (mm)", covers, "covers.csv"),
    )
    assert {z.name: z.finding for z in survey.zones} == {
        "deck": "none_found",
        "wall": "not_examined",
    }
    assert {"not_examined", "converted_potentials"} <= set(codes(survey.warnings))


def test_the_electrode_is_asked_for_and_changes_the_class(file):
    path = file("potential (mV)", range(-300, -280))
    with pytest.raises(InputError) as refusal:
        study_condition(potential_file=path)
    assert refusal.value.parameter == "electrode"
    shares = [study_condition(potential_file=path, electrode=e).results for e in ("CSE", "SCE")]
    assert [each["astm_shares"]["active"] for each in shares] == [0, 1]


def test_a_file_without_the_zones_and_an_idle_input_are_named(file):
    rows = [f"{zone},{mv - n}" for zone, mv in (("deck", -100), ("joint", -450)) for n in range(20)]
    survey = study_condition(
        potential_file=file("zone,potential (mV CSE)", rows),
        damage_file=file("point,delaminated", ["A,yes", "B,no"], "damage.csv"),
        specified_cover_mm=30,
    )
    assert {"not_zoned", "no_covers"} <= set(codes(survey.warnings))


def test_photographs_are_not_put_on_the_simulated_deck():
    with pytest.raises(InputError) as refusal:
        study_condition(photos={"pier.jpg": "My pier"})
    assert refusal.value.code == "photos_without_readings"


@pytest.mark.parametrize(
    ("given", "header", "cells", "count"),
    [
        ("cover_file", "Cover (mm)", ("40", "45"), 1),
        ("potential_file", "Potential (mV CSE)", ("-80", "-90"), 1),
        ("potential_file", "Potential (mV CSE),Cover (mm)", ("-80,40", "-90,45"), 1),
        ("damage_file", "Delaminated", ("no", "no"), 1),
        ("damage_file", "Delaminated", ("yes", "no"), 0),
    ],
)
def test_damage_in_a_remark_is_quoted_unless_it_was_counted(file, given, header, cells, count):
    rows = [f"A,{cells[0]},spalling at the joint", f"B,{cells[1]},dry"]
    survey = study_condition(**{given: file(f"Location,{header},Remarks", rows)})
    assert sum("spalling at the joint" in each for each in survey.warnings) == count


@pytest.mark.parametrize(
    ("header", "rows", "of"),
    [("Delaminated", ["yes", "no"], "locations"), ("Delaminated (%)", [30, 0], "area")],
)
def test_yes_or_no_gives_a_proportion_of_locations(file, header, rows, of):
    summary = study_condition(damage_file=file(header, rows)).results["summary"]
    assert summary[1].endswith(f"of the {of}.") and f"Damaged {of}" in " ".join(summary)


def test_a_recorded_zero_area_is_a_finding(file):
    survey = study_condition(damage_file=file("Zone,Delaminated (m²)", ["A,30", "B,0", "C,n/a"]))
    found = {zone["name"]: zone["finding"] for zone in survey.results["zones"]}
    assert (found["A"], found["B"]) == ("exceeded", "none_found")
    assert found.get("C") != "none_found" and survey.results["damaged_share"] is None
