import dataclasses
import json
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from durakit._messages import codes
from durakit.decisions import plan_search, plans
from durakit.reports.parameter_file import read_parameters
from durakit.studies.accelerated import AcceleratedInputs, Settings, fit_mixes
from durakit.studies.accelerated._inputs import search_space
from durakit.studies.accelerated_plans import plan_test, study_test_plan
from durakit.units import InputError, RangeWarning

SAMPLE = str(files("durakit.data") / "samples" / "simulated_accelerated_test.csv")
ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.filterwarnings("ignore::durakit.units.RangeWarning")


def test_the_released_settings_can_still_be_replaced():
    first = Settings(where=None, columns=None, day_choices=(28, 90), link="Power")
    second = dataclasses.replace(first, cover_mm=50)
    assert (second.link, second.drift_mean, list(second.day_choices)) == ("power", 0.15, [28, 90])
    assert fit_mixes(second).life_years == approx(4 * fit_mixes(first).life_years)


@pytest.mark.parametrize("stored", [True, False], ids=["a results.json", "the defaults"])
def test_the_released_parameters_give_the_released_plan_and_life(tmp_path, stored):
    surface = json.loads((ROOT / "tests/promises/dfc3585/surface.json").read_bytes())
    values = {}
    if stored:
        record = {"format": 1, "notebook": "12_test_plan"}
        file = tmp_path / "results.json"
        file.write_text(json.dumps(record | {"parameters": surface["parameters"]["12_test_plan"]}))
        values = read_parameters(file, "12_test_plan")
        assert values["budget"] == 5000
    found = study_test_plan(**values | {"repeats": 20}).results
    assert found["plan"] == {
        "co2_percent": (0.5, 3),
        "specimens": (21, 2),
        "days": (28, 90),
        "cost": 5000,
    }
    assert found["plan_variance"] == approx(205.938105)
    assert found["life_years"] == approx(72.487169)


def test_the_laboratory_of_the_lesson_could_run_its_plan_and_agrees_with_the_text():
    cells = json.loads((ROOT / "notebooks/12_test_plan.ipynb").read_bytes())["cells"]
    (source,) = ("".join(cell["source"]) for cell in cells if cell["id"] == "pilot-inputs")
    names = {"AcceleratedInputs": AcceleratedInputs}
    exec(source.partition("pilot =")[0], names)
    pilot = fit_mixes(names["laboratory"])
    lives = {row.link: row for row in pilot.lives}
    assert lives["√CO₂ law"].delta_aic == 0 and max(row.delta_aic for row in pilot.lives) < 10
    assert (pilot.life_years, lives["exponential"].life_years) == approx((76, 6), abs=0.5)
    test = plan_test(pilot)
    depths = plans.schedule(pilot.model, test.options["optimal"]).query("day > 0")
    assert depths["expected_depth_mm"].min() > 10 * pilot.model.reading_sd_mm == 5
    half = plan_search.optimal(pilot.model, 2500, *search_space(pilot.settings))
    errors = test.precision["optimal"], plans.precision(pilot.model, half)
    assert errors == approx((0.22, 0.36), abs=0.005) and half.specimens[0] > half.specimens[1]
    assert test.precision["even"] == approx(3 * errors[0], rel=0.1)
    chambers, natural = (q for _, _, q in test.verdicts)
    assert chambers.high / chambers.low < natural.high / natural.low


def test_the_life_is_the_closed_form_and_half_the_budget_shortens_the_test_most():
    fitted = fit_mixes(AcceleratedInputs())
    assert fitted.life_years == approx((25 / (0.15 * np.exp(0.6 * 0.04))) ** 2 / 365.25)
    full, half = (
        plan_search.optimal(fitted.model, money, *search_space(fitted.settings))
        for money in (5000, 2500)
    )
    assert half.days[-1] / full.days[-1] < sum(half.specimens) / sum(full.specimens)
    assert half.specimens[0] > sum(half.specimens) / 2


def test_half_the_depth_is_four_times_the_life(tmp_path):
    file = tmp_path / "lab.csv"
    file.write_text(
        "mix,specimen,CO2 (%),16 d (mm),64 d (mm)\n"
        "old,1,4,4.2,8.4\nold,2,4,3.7,7.6\nold,3,4,4.3,8.0\n"
        "new,1,4,2.1,4.2\nnew,2,4,1.8,3.8\nnew,3,4,2.2,4.0\nlone,1,4,3,6\n"
    )
    study = study_test_plan(
        data_file=file, link="power", known_coefficient=0.5, repeats=20, max_levels=2
    )
    # 1 mm/√day at 4 % is 0.1 at 0.04 %.
    assert study.results["life_years"] == approx(250**2 / 365.25, rel=0.01)
    verdicts = [(q["mix"], q["life_ratio"], q["verdict"]) for q in study.results["qualification"]]
    assert verdicts == [("new", approx(4, rel=0.01), "qualified")] * 2
    assert codes(study.findings)[-2:] == ["qualification_rule", "qualification"]
    warnings = dict(zip(codes(study.warnings), study.warnings, strict=True))
    assert "lone" in warnings["mix_not_fitted"] and "life_extrapolated" in warnings


def test_real_mixes_are_each_fitted_and_the_extrapolation_warns(real_data):
    file = real_data / "accelerated_carbonation.csv"
    with pytest.warns(RangeWarning, match="2 to 100 %"):
        study = study_test_plan(data_file=file, repeats=20, max_levels=2)
    lives = {(row["mix"], row["link"]): row["life_years"] for row in study.results["links"]}
    for mix in ("0.35", "0.45", "0.55"):
        assert lives[mix, "arrhenius"] > lives[mix, "power"] > 10 * lives[mix, "exponential"]
    assert study.results["life_years"] == approx(lives["0.35", "exponential"])
    # Both porous mixes are deeper at every level, which only the test without a link can show.
    verdicts = [row["verdict"] for row in study.results["qualification"]]
    assert verdicts == ["less durable", "undecided"] * 2
    assert study.results["compromise_plan"] is None
    assert "no_compromise_plan" in codes(study.plan_notes)
    assert {"life_extrapolated", "link_fits_worse"} <= set(codes(study.warnings))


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


@pytest.mark.filterwarnings("error::durakit.units.RangeWarning")
@pytest.mark.parametrize("chamber", [CHAMBER, ""], ids=["with a chamber", "alone"])
def test_specimens_kept_in_natural_air_give_the_life(tmp_path, chamber):
    (tmp_path / "lab.csv").write_text(NATURAL.replace("depth", "pink edge") + chamber)
    columns = {"depth": ["pink edge (mm)"] if chamber else "pink edge (mm)"}
    study = study_test_plan(data_file=tmp_path / "lab.csv", columns=columns, repeats=20)
    # 13.35 mm in 365 days.
    assert study.results["life_years"] == approx((25 / 13.35) ** 2 * 365 / 365.25)
    links = {row["link"]: row for row in study.results["links"]}
    assert all(2.5 < row["low_years"] < 3.5 < row["high_years"] < 5 for row in links.values())
    warnings = codes(study.warnings)
    assert "life_extrapolated" not in warnings
    if chamber:
        assert links["√CO₂ law"]["delta_aic"] > 10 and "links_ruled_out" in warnings
    else:
        assert "natural_air_only" in warnings


def test_a_file_replaces_the_simulated_concrete_and_a_warning_says_so():
    plain = fit_mixes(AcceleratedInputs(data_file=SAMPLE))
    typed = fit_mixes(AcceleratedInputs(data_file=SAMPLE, drift_mean=0.15, volatility=0))
    assert typed.model == plain.model
    assert codes(typed.warnings) == ["simulation_not_used", *codes(plain.warnings)]
    assert "drift_mean (0.15) and volatility (0)" in typed.warnings[0]


def test_headers_without_a_file_warn():
    assert codes(fit_mixes(AcceleratedInputs(columns={"depth": "x"})).warnings) == ["no_file"]


@pytest.mark.parametrize(
    ("inputs", "code", "parameter", "told"),
    [
        ({"natural_co2_percent": 400}, "out_of_range", "natural_co2_percent", "ppm"),
        ({"wanted_precision": 25}, "out_of_range", "wanted_precision", "0.25"),
        ({"reference_mix": "A"}, "conflict", "reference_mix", "data_file"),
        ({"link": "linear"}, "not_a_choice", "link", "arrhenius"),
        ({"specimen_cost": -1}, "out_of_range", "specimen_cost", "-1"),
        ({"drift_mean": 0}, "out_of_range", "drift_mean", "above 0"),
        ({"budget": 500}, "budget_too_small", "budget", "320"),
        ({"data_file": SAMPLE, "known_coefficient": 50}, "no_fit", "known_coefficient", "50"),
        (
            {"data_file": SAMPLE, "max_co2_percent": 99},
            "implausible_drift",
            "max_co2_percent",
            "99",
        ),
        ({"data_file": SAMPLE, "where": {"CO2": "3"}}, "one_co2_level", "data_file", "known_coeff"),
    ],
)
def test_bad_inputs_are_named(inputs, code, parameter, told):
    with pytest.raises(InputError, match=told) as refusal:
        study_test_plan(**inputs)
    assert (refusal.value.code, refusal.value.parameter) == (code, parameter)
