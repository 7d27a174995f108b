import numpy as np
import pytest

from durakit._messages import codes
from durakit.models.carbonation_models import MODELS
from durakit.studies.ranking import rank_models
from durakit.units import InputError

HEADER = "input,expert cost,expert confidence,inspection cost,inspection confidence\n"


def run(models, own_inputs=None, **changes):
    return rank_models(models, own_inputs, **{"samples": 512} | changes)


def refusal(*arguments, **changes):
    with pytest.raises(InputError) as caught:
        run(*arguments, **changes)
    return caught.value.parameter, caught.value.code


def small(age_years, porosity, relative_humidity):
    return 60 * porosity * (1 - relative_humidity) * np.sqrt(age_years)


def with_slag(age_years, slag_percent):
    return 0.1 * slag_percent * np.sqrt(age_years)


def test_a_gain_that_can_be_worked_on_paper():
    study = run({"Small": small}, relative_humidity=0.6, weights={"elasticity": 1})
    # Elasticities of 1.5 and 1 give factors of 0.6 and 0.4; their costs rise by 2 and 1.
    assert study.results["ranking"][0]["gain"] == pytest.approx(1 / 1.6, rel=1e-3)
    assert study.advice.measure_first == "relative_humidity"
    assert codes(study.findings)[:4] == ["depths", "highest_gain", "advice", "measure_first"]


def test_an_input_of_ones_own_needs_a_spread_and_scores(tmp_path):
    mine = {"Slag": with_slag}, {"slag_percent": 30}
    assert refusal(*mine) == ("covs", "missing")
    assert refusal(*mine, covs={"slag_percent": 0.2}) == ("scores_file", "missing")
    file = tmp_path / "scores.csv"
    file.write_text(f"{HEADER}slag_percent,1,1,3,4\nporosity,1,1,2,2\n")
    study = run(*mine, covs={"slag_percent": 0.2, "porosity": 0.1}, scores_file=str(file))
    assert study.results["ranking"][0]["gain"] == pytest.approx(1.5)
    assert codes(study.warnings) == ["unused_cov", "unused_scores"]
    assert all("porosity" in text for text in study.warnings)


def test_the_report_says_whose_scores_it_used(tmp_path):
    file = tmp_path / "scores.csv"
    file.write_text(f"{HEADER}porosity,1,1,2,2\n")
    part = run({"Small": small}, scores_file=file, structure="b")
    assert part.scores["origin"][list(part.laws)].tolist() == ["published", "yours"]
    assert "completed by those of structure B" in part.findings[1]
    whole = run({"Small": small}, scores_file=file, covs={"relative_humidity": 0})
    assert "in place of those of structure A" in whole.findings[1]
    file.write_text(f"{HEADER}porosity,1,1,2,9\n")
    assert refusal({"Small": small}, scores_file=file)[0] == "scores_file"


def test_nothing_typed_is_ignored_in_silence():
    study = run({"Small": small}, {"porosity": 0.1}, columns={"input": "Name"})
    assert codes(study.warnings) == ["unused_input", "own_inputs_replace"]


def test_long_curing_is_capped_aloud_and_the_advice_comes_with_its_record():
    usual, long = (run({"fib 34": MODELS["fib 34"]}, curing_days=days) for days in (7, 104))
    ratio = long.results["depths_mm"]["fib 34"] / usual.results["depths_mm"]["fib 34"]
    assert ratio == pytest.approx(2 ** (-0.567 / 2))
    assert long.warnings[0].code == "curing_outside_range" and "14" in long.warnings[0]
    assert long.findings[-1].code == "model_bias" and "fib 34" in long.findings[-1]


def test_a_model_out_of_its_range_is_left_out_aloud():
    study = run({name: MODELS[name] for name in ("Oxand", "CEB")}, strength_mpa=70)
    assert list(study.results["depths_mm"]) == ["CEB"]
    assert study.warnings[0].code == "model_left_out" and "Oxand" in study.warnings[0]


def test_a_shallow_model_is_advised_with_a_warning():
    study = run({name: MODELS[name] for name in ("DuraCrete", "Papadakis")})
    assert study.advice.model == "DuraCrete"
    assert study.warnings[-1].code == "shallow_model_advised"


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("measured", {"porosity": 0.2}, "not_a_choice"),
        ("measured", {"hydration_degree": 80}, "out_of_range"),
        ("covs", {"porosit": 0.2}, "not_a_choice"),
        ("covs", {"porosity": 20}, "out_of_range"),
        ("weights", [1, 2], "wrong_length"),
        ("weights", {"elastic": 1}, "not_a_choice"),
        ("porosity", 0.5, "out_of_range"),
        ("exposure", "wet", "not_a_choice"),
        ("structure", "C", "not_a_choice"),
        ("strenght_mpa", 30, "unknown_parameter"),
    ],
)
def test_a_mistake_is_refused_under_the_name_that_was_typed(name, value, code):
    assert refusal(MODELS, **{name: value}) == (name, code)
