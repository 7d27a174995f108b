from importlib.resources import files

import pytest
from pytest import approx

from durakit.units import InputError

SAMPLE = str(files("durakit.data") / "samples" / "simulated_accelerated_test.csv")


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
    assert run.tables["Probability that the front has reached the cover"]["Probability"] == approx(
        [3.46891e-4, 0.0928018, 0.561685, 0.868436], rel=2e-6
    )
    assert run.tables["Schedule of the optimal plan"]["Day"] == [0, 0, 28, 28, 90, 90]
    assert [row["low"] < 0.75**-2 < row["high"] for row in run.results["qualification"]] == [
        True
    ] * 2


def test_real_mixes_are_each_fitted_and_the_extrapolation_warns(run_lesson, real_data):
    file = str(real_data / "accelerated_carbonation.csv")
    run = run_lesson("12_test_plan", data_file=file, repeats=20, max_levels=2)
    lives = {(row["mix"], row["link"]): row["life_years"] for row in run.results["links"]}
    for mix in ("0.35", "0.45", "0.55"):
        assert lives[mix, "arrhenius"] > lives[mix, "power"] > 10 * lives[mix, "exponential"]
    assert run.results["life_years"] == approx(lives["0.35", "exponential"])
    # Both porous mixes are deeper at every level, which only the test without a link can show.
    verdicts = [row["verdict"] for row in run.results["qualification"]]
    assert verdicts == ["less durable", "undecided"] * 2
    assert run.results["compromise_plan"] is None
    for words in ("extrapolated from tests at 2 to 100 %", "fits these readings worse"):
        assert any(words in note for note in run.notes)


def test_one_level_with_the_root_law_and_a_mix_too_small_to_fit(run_lesson, tmp_path):
    (tmp_path / "lab.csv").write_text(
        "mix,specimen,CO2 (%),16 d (mm),64 d (mm)\n"
        "old,1,4,4.2,8.4\nold,2,4,3.7,7.6\nold,3,4,4.3,8.0\n"
        "new,1,4,2.1,4.2\nnew,2,4,1.8,3.8\nnew,3,4,2.2,4.0\nlone,1,4,3,6\n"
    )
    settings = {"link": "power", "known_coefficient": 0.5, "repeats": 20}
    run = run_lesson("12_test_plan", data_file=str(tmp_path / "lab.csv"), **settings)
    # 1 mm/√day at 4 % is 0.1 at 0.04 %, and half the depth is four times the life.
    assert run.results["life_years"] == approx(250**2 / 365.25, rel=0.01)
    verdicts = [(q["mix"], q["life_ratio"], q["verdict"]) for q in run.results["qualification"]]
    assert verdicts == [("new", approx(4, rel=0.01), "qualified")] * 2
    assert any(note.startswith("One mix is not fitted. Mix lone") for note in run.notes)


# Simulated: two specimens in natural air, and three in a chamber.
NATURAL = "specimen,CO2 (%),time (days),depth (mm)\n" + "".join(
    f"{name},0.04,{day},{depth}\n"
    for name, depths in {4: (3.6, 6.7, 9.3, 13.5), 5: (3.9, 6.5, 9.6, 13.2)}.items()
    for day, depth in zip((28, 90, 180, 365), depths, strict=True)
)
CHAMBER = "".join(
    f"{name},10,{day},{depth}\n"
    for name, depths in {1: (15, 19, 31), 2: (9, 17, 16), 3: (12, 12, 22)}.items()
    for day, depth in zip((7, 14, 28), depths, strict=True)
)


@pytest.mark.parametrize("chamber", [CHAMBER, ""], ids=["with a chamber", "alone"])
def test_specimens_kept_in_natural_air_give_the_life(run_lesson, tmp_path, chamber):
    (tmp_path / "lab.csv").write_text(NATURAL.replace("depth", "pink edge") + chamber)
    settings = {
        "columns": {"depth": ["pink edge (mm)"] if chamber else "pink edge (mm)"},
        "repeats": 20,
    }
    run = run_lesson("12_test_plan", data_file=str(tmp_path / "lab.csv"), **settings)
    # 13.35 mm in 365 days.
    assert run.results["life_years"] == approx((25 / 13.35) ** 2 * 365 / 365.25)
    links = {row["link"]: row for row in run.results["links"]}
    assert all(2.5 < row["low_years"] < 3.5 < row["high_years"] < 5 for row in links.values())
    assert not any("extrapolat" in note for note in run.notes)
    if chamber:
        assert links["√CO₂ law"]["delta_aic"] > 10
        assert any("rule out the √CO₂ law" in note for note in run.notes)
    else:
        assert any("natural air only" in note for note in run.notes)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"budget": 500}, "320 is missing"),
        ({"data_file": SAMPLE, "where": {"CO2": "3"}}, "second CO2 level is missing.*known_coeff"),
    ],
)
def test_what_is_missing_is_named(run_lesson, parameters, message):
    with pytest.raises(InputError, match=message):
        run_lesson("12_test_plan", **parameters)
