import numpy as np
import pytest
from pytest import approx

from durakit.models import cracking
from durakit.units import DAYS_PER_YEAR, InputError, RangeWarning


def test_reference_member():
    assert cracking.first_crack_years(2, 50, 16) * DAYS_PER_YEAR == approx(410.88, abs=0.01)
    assert cracking.crack_growth_years(2, 50, 16) == approx(5.0526, abs=1e-4)
    assert cracking.severe_crack_age_years(15, 2, 50, 16) == approx(21.1775, abs=1e-4)


def test_first_crack_against_lames_thick_ring():
    # With no porous zone, the rust needed is the ring's displacement under the bursting pressure.
    inner, outer, modulus = 10, 50, 4500 * np.sqrt(40)
    pressure = 0.94 * np.sqrt(40) * (outer - inner) / inner
    shift = pressure * inner / modulus * ((outer**2 + inner**2) / (outer**2 - inner**2) + 0.2)
    years = cracking.first_crack_years(3, 40, 20, 40, porous_zone_mm=0, poisson=0.2, creep=0)
    assert years * DAYS_PER_YEAR == approx(7117.5 * 2 * shift / 3)


def test_rate_factor_is_clipped():
    assert cracking.rate_factor([0, 0.1, 2, 1e4]) == approx([0.25, 0.25, 0.266, 1], abs=1e-6)
    assert cracking.rate_factor(100) == approx(1, abs=0.02)


def test_growth_is_linear_in_width_and_faster_at_an_edge():
    years = cracking.crack_growth_years(2, 50, 16, crack_limit_mm=0.525, confinement=2)
    assert years == approx(5.0526 / 4, rel=1e-4)


def test_never():
    ages = cracking.severe_crack_age_years([np.inf, 10, np.inf], [2, 0, 0], 50, 16)
    assert np.isposinf(ages).all()


def test_tails_of_a_sample_do_not_warn_but_its_bulk_does():
    covers = np.random.default_rng(0).lognormal(np.log(50), 0.25, 100_000)
    assert covers.max() > 16 * cracking.tensile_strength_mpa(30)
    assert np.isfinite(cracking.crack_growth_years(2, covers, 16)).all()
    with pytest.warns(RangeWarning, match="0.1 .*1") as caught:
        cracking.crack_growth_years(2, covers, 10)
    assert {each.message.code for each in caught} == {"crack_growth_extrapolated"}
    with pytest.warns(RangeWarning) as caught:
        cracking.crack_growth_years(2, [30, 50, 100], 16)
    assert {each.message.code for each in caught} == {"crack_growth_extrapolated"}


@pytest.mark.parametrize(
    ("change", "message"),
    [({"porous_zone_mm": 15}, "micrometres"), ({"strength_mpa": 30e6}, "Pa or psi")],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(InputError, match=message) as error:
        cracking.first_crack_years(2, 50, 16, **change)
    assert error.value.code == "out_of_range"
