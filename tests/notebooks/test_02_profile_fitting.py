import csv
from pathlib import Path

from pytest import approx

CASES = Path(__file__).parents[1] / "cases" / "assessment"


def test_the_simulated_cores_say_so_and_the_bad_one_gets_no_number(run_lesson):
    run = run_lesson("02_profile_fitting")
    assert "simulated" in run.notes[0]
    refused = [core for core in run.results["cores"] if core["status"] != "ok"]
    assert [(core["surface"], core["diffusivity_m2s"]) for core in refused] == [(None, None)]
    for core in (core for core in run.results["cores"] if core["status"] == "ok"):
        low, high = core["diffusivity_interval_m2s"]
        assert low < core["diffusivity_m2s"] < high


def test_the_astm_example(run_lesson, real_data):
    run = run_lesson(
        "02_profile_fitting",
        data_file=real_data / "astm_c1556_profile.csv",
        age_years=365 / 365.25,
        background=0.085,
        skip_mm=2,
    )
    (core,) = run.results["cores"]
    assert core["surface"] == approx(0.60484, abs=1e-5)
    assert core["surface_kg_m3"] == approx(0.60484 * 23, abs=1e-3)
    assert core["diffusivity_m2s"] == approx(4.8593e-13, abs=1e-17)


def test_a_hundred_real_cores(run_lesson, real_data):
    file = real_data / "florida_cores.csv"
    run = run_lesson("02_profile_fitting", data_file=file, skip_mm="2.5", background="fit")
    cores = {core["core"]: core for core in run.results["cores"]}
    assert len(cores) == 102
    assert cores["857"]["status"].startswith("rising")
    with (real_data / "florida_fits.csv").open() as stream:
        for row in csv.DictReader(stream):
            assert cores[row["core"]]["sum_of_squares"] <= 1.001 * float(row["lsq_sse"]) + 5e-6


def test_a_file_with_nothing_to_fit_still_makes_a_report(run_lesson, tmp_path):
    (tmp_path / "flat.csv").write_text("depth (mm),A\n5,0.3\n15,0.31\n25,0.3\n35,0.29\n")
    run = run_lesson(
        "02_profile_fitting", data_file=tmp_path / "flat.csv", age_years=5, unit="% cement"
    )
    assert run.results["cores"][0]["status"].startswith("flat")
    assert run.results["median_diffusivity_m2s"] is None


def test_cast_in_chloride_is_not_a_large_diffusivity(run_lesson):
    run = run_lesson("02_profile_fitting", data_file=CASES / "cast_in_everywhere.csv")
    assert all((core["diffusivity_m2s"] or 0) < 1e-12 for core in run.results["cores"])
    assert any("10 cores" in note and "corroding" in note for note in run.notes)
    assert any("cast in" in note for note in run.notes)
