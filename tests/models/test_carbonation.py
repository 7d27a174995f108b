import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from durakit.models import carbonation
from durakit.units import SECONDS_PER_YEAR, InputError, RangeWarning

AGES = [1, 5, 10, 20, 50, 100]
EXERCISE = {
    "water_cement": 0.55,
    "cement_kg_m3": 350,
    "co2_kg_m3": 6.8e-4,
    "site": "urban",
    "sheltered": True,
}


def test_course_exercise():
    degree = carbonation.hydration(0.55)
    assert degree == approx(0.844172, rel=1e-6)
    assert carbonation.binding_capacity_kg_m3(350, degree) == approx(113.172, rel=1e-5)
    assert carbonation.yoon_diffusivity_m2s(AGES, 0.55) * 1e8 == approx(
        [2.22, 1.50869, 1.27748, 1.08170, 0.86816, 0.73511], abs=1e-5
    )
    assert carbonation.depth_mm(AGES, **EXERCISE) == approx(
        [3.0980, 5.7107, 7.4316, 9.6710, 13.6990, 17.8271], abs=1e-4
    )
    assert carbonation.initiation_years(20, **EXERCISE) == approx(135.346, abs=1e-3)


def test_published_factors():
    assert carbonation.environment_factor([0.65, 0.75, 1]) == approx([1, 0.691, 0], abs=5e-4)
    assert carbonation.curing_factor([1, 7]) == approx([3.014, 1], abs=5e-4)
    assert carbonation.papadakis_diffusivity_m2s(0.427, 0.75) * 1e8 == approx(1.679, abs=5e-4)


def test_front_obeys_the_mass_balance():
    # What diffuses through the carbonated layer is bound at the front: a dx/dt = D C / x.
    start_m = carbonation.front_mm(1, 2e-8, 7e-4, 90) / 1000
    speed = 2e-8 * SECONDS_PER_YEAR * 7e-4 / 90
    end_m = solve_ivp(lambda t, x: speed / x, (1, 80), [start_m], rtol=1e-9, atol=0).y[0, -1]
    assert carbonation.front_mm(80, 2e-8, 7e-4, 90) == approx(1000 * end_m, rel=1e-6)


def test_general_exponent_is_outside_the_root_and_the_courses_under_it():
    plain = carbonation.front_mm(50, 1e-8, 7e-4, 100)
    assert carbonation.front_mm(50, 1e-8, 7e-4, 100, 4, 0.1, 2) == approx(2 * plain * 0.04**0.1)
    rain = carbonation.depth_mm(50, **EXERCISE | {"sheltered": False})
    assert rain == approx(13.6990 * 50**-0.06, rel=1e-5)


@pytest.mark.parametrize(("site", "factor"), [("rural", 1.05), ("Suburban", 1.07)])
def test_site_factors(site, factor):
    depth = carbonation.depth_mm(50, **EXERCISE | {"site": site})
    assert depth == approx(13.6990 * np.sqrt(factor / 1.14), rel=1e-5)


def test_water_cement_between_and_beyond_the_table():
    diffusivity, exponent = carbonation.yoon_parameters([0.45, 0.475, 0.5])
    assert diffusivity * 1e8 == approx([0.65, np.sqrt(0.65 * 1.24), 1.24])
    assert exponent == approx([0.218, 0.2265, 0.235])
    with pytest.warns(RangeWarning, match="0.6 .*0.45.*0.55") as caught:
        diffusivity, exponent = carbonation.yoon_parameters(0.6)
    assert {each.message.code for each in caught} == {"water_cement_outside_table"}
    assert (diffusivity * 1e8, exponent) == approx((2.22**2 / 1.24, 0.24))


def test_rising_co2_counts_by_its_mean():
    doubled_at_50 = carbonation.depth_mm(50, **EXERCISE, co2_rise_kg_m3_per_year=6.8e-4 / 50)
    assert doubled_at_50 == approx(13.6990 * np.sqrt(1.5), rel=1e-5)


@given(st.floats(0.1, 80), st.floats(0.45, 0.55), st.booleans(), st.floats(0, 1e-4))
def test_initiation_inverts_depth(cover, ratio, sheltered, rise):
    inputs = (ratio, 300, 8e-4, "rural", sheltered, rise)
    years = carbonation.initiation_years(cover, *inputs)
    assert carbonation.depth_mm(years, *inputs) == approx(cover, rel=1e-8)


def test_edges_are_never_nan():
    assert carbonation.depth_mm(0, **EXERCISE) == 0
    assert carbonation.front_years([0, 20], 0, 7e-4, 100).tolist() == [0, np.inf]
    years = carbonation.initiation_years([[0], [20]], **EXERCISE, co2_rise_kg_m3_per_year=[0, 4e-6])
    assert years[0].tolist() == [0, 0]
    assert years[1, 1] < years[1, 0] == approx(135.346, abs=1e-3)


@pytest.mark.parametrize(
    ("change", "code", "message"),
    [
        ({"co2_kg_m3": 400}, "out_of_range", "ppm"),
        ({"co2_rise_kg_m3_per_year": 2}, "out_of_range", "ppm"),
        ({"water_cement": 55}, "out_of_range", "ratio"),
        ({"site": "urbain"}, "not_a_choice", "Did you mean 'urban'"),
        ({"sheltered": "no"}, "wrong_type", "True or False"),
        ({"cement_kg_m3": np.nan}, "out_of_range", "cement_kg_m3"),
    ],
)
def test_bad_input_names_its_cause(change, code, message):
    with pytest.raises(InputError, match=message) as error:
        carbonation.depth_mm(10, **EXERCISE | change)
    assert error.value.code == code


def test_general_front_refuses_slips():
    with pytest.raises(InputError, match="cm²/s") as error:
        carbonation.front_mm(10, 2.22e-4, 7e-4, 100)
    assert error.value.code == "out_of_range"
    with pytest.raises(InputError, match="exponent is 0.5") as error:
        carbonation.front_years(20, 1e-8, 7e-4, 100, exponent=0.5)
    assert error.value.code == "out_of_range"


def test_the_curing_factor_stops_at_the_end_of_its_table():
    with pytest.warns(RangeWarning, match="14") as caught:
        assert carbonation.curing_factor([14, 15, 104]) == approx([2**-0.567] * 3)
    assert {each.message.code for each in caught} == {"curing_outside_range"}
    with pytest.warns(RangeWarning) as caught:
        assert carbonation.curing_factor(0.5) == approx(14**0.567)
    assert {each.message.code for each in caught} == {"curing_outside_range"}
    assert carbonation.curing_factor(28, longest_days=28) == approx(4**-0.567)
