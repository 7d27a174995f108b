from pytest import approx


def test_defaults_give_the_independent_values(run_lesson):
    run = run_lesson("12_test_plan")
    assert run.results["plan"] == {
        "co2_percent": [0.5, 3],
        "specimens": [21, 2],
        "days": [28, 90],
        "cost": 5000,
    }
    assert run.results["plan_variance"] == approx(205.938, abs=5e-4)
    assert run.results["life_years"] == approx(72.487, abs=5e-4)
    assert run.results["simulated_variance_ratio"] == approx(1, abs=0.25)
    assert run.tables["The plans compared"]["Avar(√L) (days)"][-1] == approx(761.160, abs=5e-4)
    assert run.tables["Probability that carbonation has reached the steel"][
        "Probability"
    ] == approx([3.46891e-4, 0.0928018, 0.561685, 0.868436], rel=2e-6)
    assert run.tables["Schedule of the optimal plan"]["Day"] == [0, 0, 28, 28, 90, 90]
    assert [row["low"] < 0.75**-2 < row["high"] for row in run.results["qualification"]] == [
        True
    ] * 2
    by_hand, by_library = run.tables["Standard error of the service life"].values()
    assert by_hand == approx(by_library, rel=0.02) and by_hand == approx([40], abs=1)


def test_a_file_with_specimens_in_natural_air_and_a_second_mix(run_lesson, tmp_path):
    (tmp_path / "lab.csv").write_text(
        "mix,specimen,CO2 (%),16 d (mm),64 d (mm)\n"
        "old,1,4,4.2,8.4\nold,2,4,3.7,7.6\nold,3,4,4.3,8.0\n"
        "old,4,0.04,0.9,2.1\nold,5,0.04,1.1,1.9\nair,1,0.04,0.4,1.1\nair,2,0.04,0.6,0.9\n"
    )
    run = run_lesson("12_test_plan", data_file=str(tmp_path / "lab.csv"), repeats=20)
    # 2 mm in 64 days.
    assert run.results["life_years"] == approx((25 / 2) ** 2 * 64 / 365.25)
    natural = run.tables["Parameters fitted to the specimens kept in natural air"]
    assert natural["Mean drift (mm/√day)"] == approx([2 / 8, 1 / 8])
    assert run.results["qualification"][0]["life_ratio"] == approx(4, rel=0.01)
