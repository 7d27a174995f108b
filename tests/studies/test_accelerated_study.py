import dataclasses

import numpy as np
import pytest
from pytest import approx

from durakit.catalogue import lessons
from durakit.decisions import plan_search
from durakit.parameters import declared
from durakit.reports.runner import load
from durakit.studies.accelerated import Settings, fit_mixes
from durakit.studies.accelerated_plans import plan_test
from durakit.units import InputError

pytestmark = pytest.mark.filterwarnings("ignore::durakit.units.RangeWarning")


def test_the_settings_are_the_lesson_s_parameters():
    (path,) = (path for path in lessons() if path.stem.startswith("12_"))
    cell = next(c for c in load(path).cells if "parameters" in c.metadata.get("tags", []))
    theirs = {name: each.default or None for name, each in declared(cell.source).items()}
    assert {f.name: f.default or None for f in dataclasses.fields(Settings)} == theirs


def test_the_life_is_the_closed_form_and_half_the_budget_shortens_the_test_most():
    fitted = fit_mixes(Settings())
    assert fitted.life_years == approx((25 / (0.15 * np.exp(0.6 * 0.04))) ** 2 / 365.25)
    full, half = (
        plan_search.optimal(fitted.model, money, *fitted.settings._search())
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
    settings = Settings(
        data_file=str(file), link="power", known_coefficient=0.5, repeats=20, max_levels=2
    )
    study = plan_test(fit_mixes(settings))
    assert [q["life_ratio"] for q in study.results["qualification"]] == approx([4, 4], rel=0.01)
    assert study.findings[-1].startswith("Mix new: in the chambers it qualifies")
    for words in ("One mix is not fitted. Mix lone", "That life is an extrapolation"):
        assert any(warning.startswith(words) for warning in study.warnings)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"natural_co2_percent": 400}, "ppm"),
        ({"wanted_precision": 25}, "0.25"),
        ({"reference_mix": "A"}, "data_file is empty"),
        ({"link": "linear"}, "link"),
        ({"specimen_cost": -1}, "cost of a specimen"),
    ],
)
def test_bad_inputs_are_named(inputs, message):
    with pytest.raises(InputError, match=message):
        fit_mixes(Settings(**inputs))
