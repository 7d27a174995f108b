from durakit.inference.profile_fit import FLAT
from durakit.reports.runner import blocks_of


def test_the_simulated_cores_say_so_and_the_bad_one_gets_no_number(run_lesson):
    run = run_lesson("02_profile_fitting")
    assert blocks_of(run.notebook, "note")[0]["code"] == "simulated"
    refused = [core for core in run.results["cores"] if core["status"] != "ok"]
    assert [(core["surface"], core["diffusivity_m2s"]) for core in refused] == [(None, None)]
    for core in (core for core in run.results["cores"] if core["status"] == "ok"):
        low, high = core["diffusivity_interval_m2s"]
        assert low < core["diffusivity_m2s"] < high


def test_a_file_with_nothing_to_fit_still_makes_a_report(run_lesson, tmp_path):
    (tmp_path / "flat.csv").write_text("depth (mm),A\n5,0.3\n15,0.31\n25,0.3\n35,0.29\n")
    run = run_lesson(
        "02_profile_fitting", data_file=tmp_path / "flat.csv", age_years=5, unit="% cement"
    )
    assert run.results["cores"][0]["status"] == FLAT
    assert run.results["median_diffusivity_m2s"] is None
