import numpy as np
import pytest
from pytest import approx
from scipy.special import erfinv

from durakit.units import InputError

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


def test_gaps_in_the_tables_and_long_times_are_said(run_lesson):
    run = run_lesson(NAME, binder="fly ash", zone="Submerged", cover_mm=70, horizon_years=120)
    years = run.results["initiation_years"]
    assert years["Fick"] == approx(FICK * (7 / 3) ** 2, rel=1e-4)
    assert years["Mean climate"] is None
    assert any("DuraCrete gives over 120 years" in text for text in run.sentences)
    assert any("no environment factor for fly ash" in text for text in run.notes)
    assert any("Submerged concrete is saturated" in text for text in run.notes)


def test_slag_in_the_tidal_zone_is_not_promised_a_millennium_in_silence(run_lesson):
    run = run_lesson(NAME, binder="slag", horizon_years=50)
    years = run.results["initiation_years"]
    assert years["DuraCrete"] > 1000 and years["fib 34"] < 20
    assert any("0.80, is doubtful" in text for text in run.notes)
    assert any("DuraCrete is at least ten times that by fib 34" in text for text in run.notes)


def test_a_surface_below_the_threshold_never_corrodes(run_lesson):
    run = run_lesson(NAME, surface_kg_m3=1.5, horizon_years=50)
    assert set(run.results["initiation_years"].values()) == {None}
    assert any("corrosion never starts" in text for text in run.sentences)


def test_humidity_in_per_cent_is_refused(run_lesson):
    with pytest.raises(InputError, match="relative_humidity is 75"):
        run_lesson(NAME, relative_humidity=75)
