import numpy as np
from pytest import approx
from scipy.special import erfinv

from durakit.reports.runner import blocks_of

NAME = "03_beyond_fick"
FICK = 20.1315
REFERENCE = 28 / 365.25


def test_defaults_against_closed_forms(run_lesson):
    run = run_lesson(NAME)
    years = run.results["initiation_years"]
    cold = np.exp(44_600 / 8.314463 * (1 / 296 - 1 / 288.15))
    dry = 1 / (1 + 0.8**4)
    unaged = FICK / 10 / REFERENCE
    exact = {
        "Fick": FICK,
        "Site temperature": FICK / cold,
        "Site humidity": FICK / dry,
        "Mean climate": FICK / cold / dry,
        "Corner": FICK * (erfinv(0.6) / erfinv(np.sqrt(0.6))) ** 2,
        "DuraCrete": REFERENCE * (unaged / 0.924 / 0.832) ** (1 / 0.63),
        "fib 34": REFERENCE * (unaged * (21.1 / 30) ** 2 / 0.75902) ** (1 / 0.7),
        "Saetta ageing": REFERENCE * ((1 + 0.63 * unaged) ** (1 / 0.63) - 1),
    }
    assert {name: years[name] for name in exact} == approx(exact, rel=3e-3)
    assert FICK < years["Langmuir binding"] < years["Freundlich binding"]
    assert years["Seasons and warming"] < years["Climate with seasons"]
    assert years["Winter salt"] == approx(FICK, abs=0.5)
    assert run.results["solver_error"] < 0.005
    assert run.results["mass_error"] < 1e-9
    assert not run.notes


def test_a_surface_below_the_threshold_is_drawn_and_the_warnings_are_shown(run_lesson):
    run = run_lesson(NAME, surface_kg_m3=1.5, horizon_years=50, binder="fly ash", zone="Submerged")
    assert set(run.results["initiation_years"].values()) == {None}
    assert [note["code"] for note in blocks_of(run.notebook, "note")] == [
        "environment_of_portland_used",
        "submerged_is_saturated",
    ]
