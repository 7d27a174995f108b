import inspect

import pytest
from pytest import approx
from scipy.special import erfcinv, erfinv

from durakit.catalogue import lessons
from durakit.reports.runner import load, parameters_of
from durakit.studies.beyond_fick import compare_assumptions
from durakit.units import InputError


def test_other_inputs_against_closed_forms():
    study = compare_assumptions(cover_mm=20, threshold_kg_m3=1, horizon_years=30)
    fick = (0.02 / 2 / erfcinv(0.2)) ** 2 / 1e-12 / (365.25 * 86400)
    exact = {
        "Fick": fick,
        "Fick, 28-day diffusivity": fick / 10,
        "Site humidity": fick * (1 + 0.8**4),
        "Corner": fick * (erfinv(0.8) / erfinv(0.8**0.5)) ** 2,
    }
    years = study.results["initiation_years"]
    assert {name: years[name] for name in exact} == approx(exact, rel=5e-3)
    assert study.warnings == []


def test_the_cautions_of_the_models_are_kept_with_the_study():
    study = compare_assumptions(binder="slag", horizon_years=50)
    assert sum("0.80, is doubtful" in text for text in study.warnings) == 1
    assert "DuraCrete gives over 50 years" in study.findings[-1]


@pytest.mark.parametrize(
    ("name", "value"),
    [("temperature_c", 288), ("humidity_swing", 5), ("surface_kg_m3", 2000), ("zone", "moon")],
)
def test_a_slip_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        compare_assumptions(**{name: value})


def test_its_defaults_are_the_lessons():
    (lesson,) = (path for path in lessons() if path.stem == "03_beyond_fick")
    ours = inspect.signature(compare_assumptions).parameters
    theirs = parameters_of(load(lesson))
    assert {name: ours[name].default for name in ours} == {n: theirs[n].default for n in theirs}
