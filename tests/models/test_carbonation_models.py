import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from durakit.models.carbonation_models import EXPOSURES, MODELS, depth_mm, describe, oxand
from durakit.units import InputError, RangeWarning


@pytest.mark.parametrize(
    ("name", "exposure", "changes", "expected"),
    [
        ("Papadakis", "indoors", {}, 25),
        ("DuraCrete", "indoors", {"duracrete_inverse_resistance": 15}, 18),
        ("DuraCrete", "indoors", {"duracrete_inverse_resistance": 35}, 28),
        ("CEB", "indoors", {}, 16),
        ("Oxand", "sheltered", {}, 27),
        ("Hyvert", "indoors", {}, 15.5),
        ("fib 34", "sheltered", {}, 17.5),
    ],
)
def test_depths_at_50_years_match_an_independent_calculation(name, exposure, changes, expected):
    found = depth_mm(MODELS[name], 50, describe(exposure=exposure) | changes)
    assert found == approx(expected, rel=0.06 if name == "CEB" else 0.03)


@pytest.mark.parametrize(
    ("name", "ratio"),
    [
        ("DuraCrete", 0.85**0.5 * 50**-0.265),
        ("CEB", 0.48**0.5 * 50**-0.2),
        ("Oxand", 0.9 / 1.2),
        ("fib 34", (0.0767 / 50) ** (0.06**0.446 / 2)),
        ("Papadakis", 1),
    ],
)
def test_rain_slows_the_front_by_the_published_factors(name, ratio):
    wet, dry = (
        depth_mm(MODELS[name], 50, describe(exposure=e)) for e in ("unsheltered", "indoors")
    )
    assert wet / dry == approx(ratio, rel=1e-3)


def test_hyverts_depth_grows_more_slowly_than_the_root_of_co2():
    def speed_up(name):
        return np.divide(*(depth_mm(MODELS[name], 1, describe(co2_percent=c)) for c in (4, 0.04)))

    assert speed_up("Papadakis") == approx(10)
    # By hand, from C2 = 5.07 mol/L, C2' = 1540 and Q1 = 1504 mol/m³.
    assert speed_up("Hyvert") == approx(10 * np.sqrt(1.630 * 1509 / (14.79 * 1611)), rel=0.01)


@given(
    st.sampled_from(list(MODELS.values())),
    st.builds(
        describe,
        water_cement=st.floats(0.4, 0.6),
        strength_mpa=st.floats(15, 55),
        relative_humidity=st.floats(0.5, 0.99),
        exposure=st.sampled_from(EXPOSURES),
    ),
)
def test_every_front_starts_at_the_surface_and_slows(model, description):
    depths = depth_mm(model, [0, 25, 50, 75], description)
    assert depths[0] == 0 and (np.diff(depths) > 0).all() and (np.diff(depths, 2) < 0).all()


def test_oxand_never_gives_a_negative_depth():
    with pytest.raises(InputError, match="negative depth above 63 MPa") as error:
        depth_mm(oxand, 50, describe(strength_mpa=70))
    assert error.value.code == "out_of_range"
    with pytest.warns(RangeWarning) as caught:
        assert oxand(50, [40, 50, 70], 0.65, 0.04, "sheltered")[-1] == 0
    assert {each.message.code for each in caught} == {"strength_outside_range"}


def test_a_plain_function_is_a_model():
    def own(t, water_cement, scale=2.0):
        return scale * water_cement * np.sqrt(t)

    assert depth_mm(own, 100, describe()) == approx(11)
    with pytest.raises(InputError, match="'porosty'.*Did you mean 'porosity'") as error:
        depth_mm(lambda t, porosty: t, 1, describe())
    assert error.value.code == "missing"
    with pytest.raises(InputError, match="depth is -1") as error:
        depth_mm(lambda t: -t, 1, describe())
    assert error.value.code == "out_of_range"


def curing_factor_of(name, days):
    found, usual = (depth_mm(MODELS[name], 50, describe(curing_days=d)) for d in (days, 7))
    return (found / usual) ** 2


def test_duracrete_has_its_own_curing_factor():
    assert curing_factor_of("DuraCrete", 28) == approx(stats.beta(1.86, 1.1, 0.35, 0.65).mean())
    assert curing_factor_of("DuraCrete", 14) == approx(0.76**0.5, abs=0.002)
    # For short curing the two sources are near, which bears out our reading of the shifted laws.
    for days in (1, 3):
        assert curing_factor_of("DuraCrete", days) == approx((days / 7) ** -0.567, rel=0.09)


@pytest.mark.parametrize(("name", "last"), [("DuraCrete", 28), ("Hyvert", 14), ("fib 34", 14)])
def test_curing_beyond_the_table_earns_nothing_and_warns(name, last):
    with pytest.warns(RangeWarning, match=f"104 .*{last}") as caught:
        long = curing_factor_of(name, 104)
    assert {each.message.code for each in caught} == {"curing_outside_range"}
    assert long == curing_factor_of(name, last)


def test_extrapolation_warns():
    with pytest.warns(RangeWarning) as caught:
        assert describe(water_cement=0.65)["fib_inverse_resistance"] == approx(13.4**2 / 9.8)
    assert {each.message.code for each in caught} == {"water_cement_outside_table"}
    with pytest.warns(RangeWarning) as caught:
        depth_mm(MODELS["Papadakis"], 50, describe(relative_humidity=0.3))
    assert {each.message.code for each in caught} == {"humidity_outside_range"}


@pytest.mark.parametrize(
    ("changes", "code", "message"),
    [
        ({"relative_humidity": 65}, "out_of_range", "Give a fraction"),
        ({"porosity": 0.46}, "out_of_range", "porosity of the concrete"),
        ({"co2_percent": 400}, "out_of_range", "ppm"),
        ({"strength_mpa": 5000}, "out_of_range", "psi"),
        ({"exposure": "rain"}, "not_a_choice", "one of: indoors"),
    ],
)
def test_bad_descriptions(changes, code, message):
    with pytest.raises(InputError, match=message) as error:
        describe(**changes)
    assert error.value.code == code
