import numpy as np
import pytest

from durakit.catalogue import lessons
from durakit.models.carbonation_models import MODELS
from durakit.reports.runner import load, parameters_of
from durakit.studies.ranking import rank_models
from durakit.units import InputError

(LESSON,) = (path for path in lessons() if path.stem == "11_model_ranking")
USUAL = {name: each.default for name, each in parameters_of(load(LESSON)).items()}


def run(models, own_inputs=None, **changes):
    return rank_models(models, own_inputs, **USUAL | {"samples": 512} | changes)


def small(age_years, porosity, relative_humidity):
    return 60 * porosity * (1 - relative_humidity) * np.sqrt(age_years)


def with_slag(age_years, slag_percent):
    return 0.1 * slag_percent * np.sqrt(age_years)


def test_a_gain_that_can_be_worked_on_paper():
    study = run({"Small": small}, relative_humidity=0.6, weights={"elasticity": 1})
    # Elasticities of 1.5 and 1 give factors of 0.6 and 0.4; their costs rise by 2 and 1.
    assert study.results["ranking"][0]["gain"] == pytest.approx(1 / 1.6, rel=1e-3)
    assert study.remarks["advice"].endswith("measure the relative humidity first.")


def test_an_input_of_ones_own_needs_a_spread_and_scores(tmp_path):
    mine = {"Slag": with_slag}, {"slag_percent": 30}
    with pytest.raises(InputError, match="No input of Slag is uncertain"):
        run(*mine)
    with pytest.raises(InputError, match="slag_percent is uncertain but has no scores"):
        run(*mine, covs={"slag_percent": 0.2})
    file = tmp_path / "scores.csv"
    file.write_text(
        "input,expert cost,expert confidence,inspection cost,inspection confidence\n"
        "slag_percent,1,1,3,4\nporosity,1,1,2,2\n"
    )
    study = run(*mine, covs={"slag_percent": 0.2, "porosity": 0.1}, scores_file=str(file))
    assert study.results["ranking"][0]["gain"] == pytest.approx(1.5)
    assert len(study.warnings) == 2 and all("porosity" in text for text in study.warnings)


def test_a_model_out_of_its_range_is_left_out_aloud():
    study = run({name: MODELS[name] for name in ("Oxand", "CEB")}, strength_mpa=70)
    assert list(study.results["depths_mm"]) == ["CEB"]
    assert study.warnings[0].startswith("Oxand is left out")


def test_a_shallow_model_is_advised_with_a_warning():
    study = run({name: MODELS[name] for name in ("DuraCrete", "Papadakis")})
    assert study.advice.model == "DuraCrete"
    assert "may be on the unsafe side" in study.warnings[-1]


def test_only_estimated_inputs_can_be_replaced_by_measured_ones():
    with pytest.raises(InputError, match="A name in measured"):
        run({"Small": small}, measured={"porosity": 0.2})
