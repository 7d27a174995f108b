import json
import math
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from durakit._messages import codes
from durakit.display import identification as pages
from durakit.studies import chloride_networks, identification
from durakit.studies.identification import IdentificationInputs, identify
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases"
FIVE_CORES = CASES / "files" / "cores_with_cover.csv"


@pytest.fixture(scope="module")
def at_30_mm():
    return identify(data_file=FIVE_CORES, age_years=25)


@pytest.fixture
def five_cores(at_30_mm, tmp_path, monkeypatch):
    """The same cores with other covers and ages, one a core. They share `draws` of one fit."""

    def run(covers=("",) * 5, ages=(25,) * 5, draws=2, **inputs):
        fit = at_30_mm.population, [each[:draws] for each in at_30_mm.places], at_30_mm.method
        monkeypatch.setattr(identification, "_fit", lambda *_: fit)
        lines = ["core;depth (mm);chloride (kg/m3);cover (mm)" + ";age (years)" * bool(ages)]
        for line in FIVE_CORES.read_text().splitlines()[1:]:
            core = int(line[1]) - 1
            cells = [*line.split(";")[:3], covers[core], *ages[core : core + 1]]
            lines.append(";".join(map(str, cells)))
        (tmp_path / "cores.csv").write_text("\n".join(lines))
        return identify(data_file=tmp_path / "cores.csv", **inputs)

    return run


def own_warnings(found):
    return codes(each for each in found.warnings if each not in found.population.cautions)


def test_the_cover_is_the_files_unless_one_is_typed(at_30_mm, five_cores):
    assert at_30_mm.forecast[-1] == approx(0.308, abs=0.005)
    assert "cover_from_file" in codes(at_30_mm.findings)
    assert own_warnings(at_30_mm) == ["age_from_parameter"]
    typed = five_cores([30] * 5, cover_mm=60, draws=400)
    stored = CASES.parent / "promises" / "dfc3585" / "reports" / "identification" / "results.json"
    released = json.loads(stored.read_bytes())["results"]["probability"]
    assert typed.forecast == approx(released, abs=0.002)
    assert typed.results["covers_mm"].tolist() == [60]
    assert own_warnings(typed) == ["file_covers_not_used"] and "30 mm" in typed.warnings[0]
    assert own_warnings(five_cores([30] * 5, cover_mm=30)) == []


def test_covers_that_differ_are_averaged_over_and_widen_the_band(five_cores):
    thin, thick, mean = (five_cores(cover_mm=cover, draws=100) for cover in (15, 60, 42))
    mixed = five_cores([15, 60, 60, 15, 60], draws=100)
    assert mixed.forecast == approx(0.4 * thin.forecast + 0.6 * thick.forecast, abs=0.01)
    assert mixed.forecast[-1] > 2 * mean.forecast[-1]
    known_shares = 0.4 * thin.band[:, -1] + 0.6 * thick.band[:, -1]
    assert np.ptp(mixed.band[:, -1]) > np.ptp(known_shares)
    assert "15 to 60 mm" in mixed.findings[2]


def test_the_cores_that_have_a_cover_stand_for_the_others(five_cores):
    found = five_cores([30, "", "", 30, ""])
    assert found.forecast == approx(five_cores(cover_mm=30).forecast)
    assert "2 of the 5" in found.findings[-1]


@pytest.mark.parametrize(
    ("inputs", "warnings"),
    [
        ({}, ["cover_assumed"]),
        ({"covers": [-30] * 5}, ["covers_not_used", "cover_assumed"]),
        ({"cover_mm": 60}, []),
    ],
)
def test_a_cover_that_nothing_gives_is_assumed_with_a_warning(five_cores, inputs, warnings):
    found = five_cores(**inputs)
    assert found.covers_mm.tolist() == [60] and own_warnings(found) == warnings


@pytest.mark.parametrize(
    ("ages", "typed", "used", "warnings"),
    [
        ([25] * 5, 25, {25}, []),
        ([25] * 5, 10, {25}, ["age_not_used"]),
        ([], None, {10}, ["age_assumed"]),
        ([], 10, {10}, ["age_from_parameter"]),
        ([25, 25, "", 25, 25], 20, {20, 25}, ["age_from_parameter"]),
    ],
)
def test_the_files_ages_come_first(five_cores, ages, typed, used, warnings):
    found = five_cores(ages=ages, age_years=typed, cover_mm=30)
    assert {core.age_years for core in found.chosen.cores} == used
    assert own_warnings(found) == warnings


def test_one_missing_age_is_asked_for(five_cores):
    with pytest.raises(InputError) as refusal:
        five_cores(ages=[25, 25, "", 25, 25])
    assert (refusal.value.code, refusal.value.parameter) == ("no_age", "age_years")


def test_rows_to_keep_without_a_file_warn(at_30_mm, monkeypatch):
    fit = at_30_mm.population, [each[:2] for each in at_30_mm.places], at_30_mm.method
    monkeypatch.setattr(identification, "_fit", lambda *_: fit)
    assert own_warnings(identify(where={"zone": "a"})) == ["no_file"]


@pytest.mark.slow
def test_the_networks_take_the_files_cover_too(at_30_mm):
    _, curve = chloride_networks.rivals(at_30_mm).results["two_steps"]
    assert at_30_mm.band[0, -1] < curve[-1] < at_30_mm.band[1, -1]


@pytest.mark.parametrize(
    ("file", "asked", "run"),
    [("", None, True), ("a.csv", None, False), ("a.csv", True, True), ("", False, False)],
)
def test_a_file_turns_the_study_off_unless_it_is_asked_for(file, asked, run):
    assert IdentificationInputs(data_file=file, include_study=asked).with_study is run


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("true_surface_cov", 20),
        ("cover_mm", -1),
        ("horizon_years", 0),
        ("skip_mm", -2),
        ("profile_count", 1),
        ("spacing_mm", 200),
    ],
)
def test_a_bad_input_is_named(name, value):
    with pytest.raises(InputError) as refusal:
        identify(**{name: value})
    assert (refusal.value.code, refusal.value.parameter) == ("out_of_range", name)


def test_a_file_with_no_usable_core_says_why(tmp_path):
    rows = (f"{core},20,{10 * x},{1 + x}" for core in "ab" for x in range(5))
    (tmp_path / "up.csv").write_text("\n".join(["core,age (years),depth (mm),Cl (kg/m3)", *rows]))
    with pytest.raises(InputError, match="0 of the 2") as refusal:
        identify(data_file=tmp_path / "up.csv")
    assert (refusal.value.code, refusal.value.parameter) == ("too_few_cores", "data_file")


@pytest.mark.slow
def test_skins_and_cores_that_rise_are_left_out(tmp_path):
    lines = ["core,depth,chloride (kg/m3)", *(f"up,{x},{1 + x}" for x in range(5))]
    errors = np.random.default_rng(0)
    for core, surface in enumerate([4, 5, 6, 5.5, 4.5]):
        lines.append(f"{core},0.2,1")
        for depth_cm in (1, 2, 3, 4, 6):
            content = surface * math.erfc(depth_cm / 200 / math.sqrt(1e-12 * 20 * 3.15576e7))
            lines.append(f"{core},{depth_cm},{content * errors.normal(1, 0.01):.2f}")
    (tmp_path / "cores.csv").write_text("\n".join(lines))
    found = identify(data_file=tmp_path / "cores.csv", depth_unit="cm", age_years=20, cover_mm=40)
    assert [fit.core.name for fit in found.chosen.left_out] == ["up"]
    assert (found.kind, found.results["core_count"]) == ("measured", 5)
    assert found.chosen.skin_readings == 5
    assert own_warnings(found) == ["age_from_parameter", "cores_left_out"]
    assert found.results["identified"]["surface_mean_kg_m3"] == approx(5, rel=0.03)
    assert found.results["identified"]["diffusivity_mean_m2s"] == approx(1e-12, 0.03, 0)


@pytest.mark.parametrize(
    ("name", "share"), [("cast_in_everywhere", None), ("cast_in_some_pours", 0.4)]
)
def test_cast_in_chloride_is_no_large_diffusivity_and_is_not_for_networks(name, share):
    found = identify(data_file=CASES / "assessment" / f"{name}.csv")
    assert found.results["core_count"] == 10
    # The truth is 0.5e-12 m²/s; with one background for all, these cores give over 5e-12.
    assert 0.2e-12 < found.results["identified"]["diffusivity_mean_m2s"] < 1.5e-12
    if share:
        assert found.forecast[-1] == approx(share, abs=0.08)
    rivals = chloride_networks.rivals(found)
    assert not rivals.results and codes(rivals.warnings) == ["cast_in_chloride"]


@pytest.mark.slow
def test_another_structure_is_identified_and_its_study_runs():
    found = identify(
        profile_count=100,
        age_years=25,
        spacing_mm=15,
        true_surface_mean_kg_m3=20,
        true_surface_cov=0.3,
        true_diffusivity_mean_m2s=9e-13,
        true_diffusivity_cov=0.4,
        true_correlation=0.6,
    )
    laws, given = found.results["identified"], found.settings
    # About three standard errors of a hundred cores.
    assert laws["surface_mean_kg_m3"] == approx(20, rel=0.09)
    assert laws["diffusivity_mean_m2s"] == approx(9e-13, rel=0.12, abs=0)
    assert laws["diffusivity_sd_m2s"] == approx(3.6e-13, rel=0.3, abs=0)
    assert laws["correlation"] == approx(0.6, abs=0.2)
    forecasts = chloride_networks.forecasts(given, chloride_networks.by_spacing(given).results)
    for part in (
        forecasts,
        chloride_networks.by_depth(given),
        chloride_networks.few_profiles(given),
    ):
        assert part.findings and not any("nan" in text.split() for text in part.findings)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::durakit.units.RangeWarning")
def test_real_cores_far_outside_the_papers_grid(real_data):
    where = {"bridge": "SSK", "crack": "sound"}
    found = identify(data_file=real_data / "florida_cores.csv", where=where, skip_mm=2.5)
    assert "likelihoods" in chloride_networks.rivals(found).results
    assert found.results["converged"] and found.results["core_count"] == 9
    assert 1e-13 < found.results["identified"]["diffusivity_mean_m2s"] < 5e-13
    assert 10 < found.results["identified"]["surface_mean_kg_m3"] < 30


def test_saving_the_network_again_changes_nothing(tmp_path):
    path = tmp_path / "network.xml"
    first, second = (
        chloride_networks.save_network(IdentificationInputs(xmlbif_path=path)) for _ in range(2)
    )
    assert first == second and list(tmp_path.iterdir()) == [path]
    assert "<BIF" in path.read_text(encoding="utf-8")


def test_the_surface_reveals_cs_and_leaves_d_at_its_prior():
    given = IdentificationInputs()
    off = chloride_networks.errors(given, chloride_networks.from_one_depth(given, 0))
    # The prior of D is flat from 2 to 8, so its mean is 5 against a true 4.
    assert abs(off[0]) < 1 and off[2] == approx(25, abs=1)


def test_the_explorers_variances_add_up():
    assert pages.draw_pooling(Figure().subplots(), 0.3, 0.4).endswith(" 0.50.")
