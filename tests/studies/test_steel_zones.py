"""Potentials and damage reach the right zones, and positions and settings make none."""

from pathlib import Path

import numpy as np
import pytest

from durakit.studies._left_out import left_out
from durakit.studies._structure.evidence import gather
from durakit.studies._structure.inputs import ConditionFiles, StructureInputs
from durakit.studies._structure.zoning import divide
from durakit.studies.condition_survey import study_condition
from durakit.units import InputError

FILES = Path(__file__).parents[1] / "cases" / "files"
INCREMENTS = (("5-25", 0.2), ("25-50", 0.08), ("50-75", 0.03))


@pytest.fixture
def write(tmp_path):
    def table(name, header, rows):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / name).write_text("\n".join(lines), "utf-8")
        return str(tmp_path / name)

    return table


@pytest.fixture
def dust(write):
    """Six like samples on two levels, with further columns if asked."""

    def table(header="", cells=()):
        rows = [
            (f"Level {1 + n // 3}", f"D{n}", depth, content, *cells)
            for n in range(6)
            for depth, content in INCREMENTS
        ]
        return write("dust.csv", f"Level,Location,Depth (mm),Chloride (% of cement){header}", rows)

    return table


def zones_of(**files):
    evidence = gather(StructureInputs(age_years=35, **files))
    return evidence, {zone.name: zone for zone in divide(evidence, "", {}, 1.5)[0]}


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Level,Delaminated (%)", [("Level 1", 0), ("level  2", 12)]),
        ("Floor,Delaminated (%)", [("Level 1", 0), ("Level 2", 12)]),
        ("Location,Delaminated", [("D0", "no"), ("d4", "yes")]),
    ],
)
def test_one_record_of_damage_marks_out_its_zone(dust, write, header, rows):
    _, zones = zones_of(data_file=dust(), damage_file=write("damage.csv", header, rows))
    found = {name: (z.rows[0].tolist(), z.damage_rows.tolist()) for name, z in zones.items()}
    assert found == {"Level 1": ([0, 1, 2], [0]), "Level 2": ([3, 4, 5], [1])}


def test_levels_that_look_alike_on_the_steel_stay_one_zone(dust, write):
    rows = [(f"Level {1 + n % 2}", -100 - n) for n in range(40)]
    volts = write("map.csv", "Level,Potential (mV CSE)", rows)
    assert len(zones_of(data_file=dust(), potential_file=volts)[1]) == 1


def test_a_zone_that_was_not_mapped_gets_no_potentials(dust, write):
    volts = write("map.csv", "Level,Potential (mV CSE)", [("Level 2", -450 - n) for n in range(9)])
    _, zones = zones_of(data_file=dust(), potential_file=volts)
    assert {name: z.potential_rows.size for name, z in zones.items()} == {
        "Level 1": 0,
        "Level 2": 9,
    }


def test_a_map_and_the_columns_beside_the_chlorides_both_count_once(dust, write):
    samples = dust(",Potential (mV CSE),Delaminated", (-450, "yes"))
    rows = [("D0", "Level 1", -450), ("M1", "Level 1", -120)]
    volts = write("map.csv", "Location,level,Potential (mV CSE)", rows)
    evidence, _ = zones_of(data_file=samples, potential_file=volts)
    assert sorted(evidence.potentials.potentials_mv) == [-450] * 6 + [-120]
    assert evidence.potentials.labels["level"].count("Level 2") == 3
    assert evidence.damage.delaminated.tolist() == [1] * 6


def test_one_file_of_potentials_and_damage_gives_both_under_either_name(dust, write):
    rows = [(f"P{n}", -400, "yes") for n in range(4)]
    both = write("both.csv", "Point,Potential (mV CSE),Delaminated", rows)
    for names in (["potential_file"], ["damage_file"], ["potential_file", "damage_file"]):
        evidence, _ = zones_of(data_file=dust(), **dict.fromkeys(names, both))
        assert (len(evidence.potentials.rows), len(evidence.damage.rows)) == (4, 4)


@pytest.mark.parametrize("header", ["row,column", "x (m),y (m)", "Chainage (m),Offset (m)"])
def test_positions_are_never_zones(dust, write, header):
    rng = np.random.default_rng(0)
    rows = [(x, y, round(25 + 6 * x + rng.normal())) for x in range(1, 9) for y in range(1, 9)]
    covers = write("covers.csv", f"{header},Cover (mm)", rows)
    evidence, zones = zones_of(data_file=dust(), cover_file=covers)
    assert len(zones) == 1 and evidence.covers.positions is not None


def test_the_settings_of_a_meter_are_never_zones(dust):
    assert len(zones_of(data_file=dust(), cover_file=str(FILES / "scanner_diameters.csv"))[1]) == 1


@pytest.mark.parametrize("name", ["cover_file", "potential_file", "damage_file"])
def test_a_file_alone_is_never_mixed_with_simulated_samples(name):
    with pytest.raises(InputError) as refusal:
        zones_of(**{name: str(FILES / "scanner_diameters.csv")})
    assert (refusal.value.code, refusal.value.parameter) == ("no_samples", "data_file")


def test_photographs_may_be_listed_in_several_ways():
    for photos in ("a.jpg", ["a.jpg"], {"a.jpg": ""}, [{"file": "a.jpg"}]):
        assert ConditionFiles(photos=photos).photos == {"a.jpg": ""}
    with pytest.raises(InputError):
        ConditionFiles(photos=[{"caption": "No file"}])


@pytest.mark.parametrize(
    ("remark", "warned"),
    [("spalled at the edge", True), ("damp; rust stains", True), ("no spalling or rust", False)],
)
def test_damage_in_a_remark_is_brought_to_the_first_page(dust, remark, warned):
    evidence, _ = zones_of(data_file=dust(",Remarks", [remark]))
    assert ("worded_damage" in [each.code for each in left_out(evidence.readings)]) is warned


@pytest.mark.parametrize(("heard", "share"), [("hollow", 1), ("sound", 0)])
def test_hammer_sounding_beside_the_chlorides_is_damage(dust, heard, share):
    evidence, _ = zones_of(data_file=dust(",Hammer sounding", [heard]))
    assert evidence.damage.delaminated.tolist() == [share] * 6


def test_neither_locations_nor_the_files_themselves_become_zones(write):
    rows = [(f"D{n}", *each, -100 - 100 * n) for n in range(6) for each in INCREMENTS]
    samples = write("dust.csv", "Location,Depth (mm),Cl (% of cement),Potential (mV CSE)", rows)
    grid = [(x, y, -100 - x) for x in range(20) for y in range(10)]
    volts = write("map.csv", "x (m),y (m),Potential (mV CSE)", grid)
    (zone,) = zones_of(data_file=samples, potential_file=volts)[1].values()
    assert zone.potential_rows.size == 206


def test_a_location_without_a_sample_speaks_for_every_zone_and_misplaces_no_other(dust, write):
    damage = write("damage.csv", "Location,Delaminated", [("D0", "yes"), ("D4", "no"), ("X", "no")])
    _, zones = zones_of(data_file=dust(), damage_file=damage)
    assert [zone.damage_rows.tolist() for zone in zones.values()] == [[0, 2], [1, 2]]


@pytest.mark.parametrize("shares", [(0, 0.5), (12, 8)])
def test_damage_by_zone_keeps_its_zones(dust, write, shares):
    rows = zip(("Level 1", "Level 2"), shares, strict=True)
    damage = write("damage.csv", "Level,Delaminated (%)", rows)
    assert list(zones_of(data_file=dust(), damage_file=damage)[1]) == ["Level 1", "Level 2"]


def test_zones_that_are_spelt_otherwise_bring_a_question(dust, write):
    damage = write("damage.csv", "Level,Delaminated (%)", [("L1", 0), ("L2", 8)])
    with pytest.raises(InputError) as refusal:
        zones_of(data_file=dust(), damage_file=damage)
    assert refusal.value.code == "unmatched_zones"


def test_columns_of_two_files_are_not_crossed_into_zones_that_do_not_exist(write):
    rows = [
        (f"D{n}", "splash" if n < 4 else "deck", depth, content * (9 if n < 4 else 1) + n / 1000)
        for n in range(8)
        for depth, content in INCREMENTS
    ]
    samples = write("dust.csv", "Core,Zone,Depth (mm),Cl (% of cement)", rows)
    damage = write("damage.csv", "Floor,Delaminated (%)", [("L1", 0), ("L2", 8)])
    assert list(zones_of(data_file=samples, damage_file=damage)[1]) == ["splash", "deck"]


def test_damage_without_an_extent_is_no_all_clear(write):
    rows = [("A", 4, "no"), ("B", 0, "yes")]
    damage = write("damage.csv", "Zone,Delaminated (%),Rust staining", rows)
    assert all(zone["status"] for zone in study_condition(damage_file=damage).results["zones"])
