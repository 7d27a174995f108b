from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.special import erfc, erfcinv

from durakit.models import _volumes, binding, chloride, saetta, transport
from durakit.units import InputError, RangeWarning

DEPTHS = np.linspace(0, 200, 801)
MM2_YEAR = 31.5576  # 1e-12 m²/s


def error(ingress, age, exact, depths=DEPTHS):
    """The largest gap to `exact`, as a share of a surface content of 5."""
    return np.abs(ingress.content_kg_m3(depths, age) - exact).max() / 5


def fick(age):
    return chloride.content_kg_m3(DEPTHS, age, 5, 1e-12)


@pytest.fixture(scope="module")
def plain():
    return transport.solve(100, 5, 1e-12)


@pytest.fixture(scope="module")
def corner():
    return transport.solve(100, 5, 1e-12, corner=True)


def test_against_erfc(plain):
    assert max(error(plain, age, fick(age)) for age in np.geomspace(0.01, 100, 30)) < 5e-4
    years = [plain.initiation_years(cover, 2) for cover in (30, 50)]
    assert years == approx([20.1315, 55.9207], rel=2e-3)


def test_linear_isotherm_divides_the_diffusivity():
    linear = partial(binding.langmuir_kg_m3, alpha=0.24, beta=0)
    ingress = transport.solve(60, 5, 1e-12, isotherm=linear, water_fraction=0.08)
    assert error(ingress, 60, fick(60 / 4)) < 5e-4


@pytest.mark.parametrize("exponent", [0.2, 0.6, 0.9])
def test_ageing_is_integrated(exponent):
    ingress = transport.solve(50, 5, lambda t: 1e-12 * saetta.ageing_factor(t, exponent))
    mean_factor = (28 / 365.25 / 50) ** exponent / (1 - exponent)
    assert error(ingress, 50, fick(50 * mean_factor)) < 5e-4


def test_seasonal_diffusivity():
    ingress = transport.solve(50, 5, lambda t: 1e-12 * (1 + 0.9 * np.sin(2 * np.pi * t)))
    for age in (0.5, 1.25, 50):
        elapsed = age + 0.9 * (1 - np.cos(2 * np.pi * age)) / (2 * np.pi)
        assert error(ingress, age, fick(elapsed)) < 5e-4


def test_surface_that_rises_linearly():
    # Crank, The Mathematics of Diffusion: C = 4 k t i²erfc(z).
    z = DEPTHS / (2 * np.sqrt(MM2_YEAR * 50))
    exact = 5 * ((1 + 2 * z**2) * erfc(z) - 2 * z * np.exp(-(z**2)) / np.sqrt(np.pi))
    assert error(transport.solve(50, lambda t: t / 10, 1e-12), 50, exact) < 1e-3


def test_winter_salt_against_superposition():
    ingress = transport.solve(10, lambda t: 5.0 * (t % 1 < 0.3), 1e-12)
    for age in (0.2, 4.5, 9.2, 9.9):
        exact = sum(fick(age - on) for on in np.arange(0, age))
        exact = exact - sum(fick(age - off) for off in np.arange(0.3, age))
        assert error(ingress, age, exact) < 5e-3
    assert ingress.mass_error < 1e-9


@pytest.mark.parametrize("isotherm", [binding.langmuir_kg_m3, binding.freundlich_kg_m3])
def test_binding_against_the_similarity_solution(isotherm):
    # With x = η √(Dt), Philip's iteration gives η at each content: no grid in space or time.
    free = np.geomspace(1e-12, 4, 4000)
    total = free + isotherm(free / 0.1)
    eta = 2 * erfcinv(total / total[-1])
    for _ in range(60):
        flux = (cumulative_trapezoid(eta, total, initial=0) + eta[0] * total[0]) / 2
        eta = (eta - cumulative_trapezoid(1 / flux[::-1], free[::-1], initial=0)[::-1]) / 2
    ingress = transport.solve(50, total[-1], 1e-12, isotherm=isotherm)
    depths = eta * np.sqrt(MM2_YEAR * 50)
    # Freundlich's profile ends in a sharp toe, which any grid rounds off.
    behind = total > 0.5
    assert error(ingress, 50, total[behind], depths[behind]) < 1e-3
    assert error(ingress, 50, total, depths) < 1e-2
    assert ingress.converged


def test_corner_against_the_product_solution(corner):
    for age in (0.1, 1, 10, 100):
        x = np.linspace(0, 30, 61) * np.sqrt(age)
        sound = 1 - chloride.fraction(x, age, 1e-12)
        gap = corner.content_kg_m3(x[:, None], age, x) / 5 - (1 - np.outer(sound, sound))
        assert np.abs(gap).max() < 2e-3
    exact = (30 / erfcinv(1 - np.sqrt(0.6))) ** 2 / (4 * MM2_YEAR)
    assert corner.initiation_years(30, 2) == approx(exact, rel=3e-3)
    assert corner.initiation_years(30, 2, 5000) == approx(20.1315, rel=3e-3)
    assert corner.mass_error < 1e-9


def test_far_from_a_corner_binding_acts_as_on_one_face():
    solve = partial(transport.solve, 50, 5, 1e-12, isotherm=binding.freundlich_kg_m3)
    two_faces = solve(corner=True, refinement=0.5)
    assert two_faces.initiation_years(30, 2, 1000) == approx(solve().initiation_years(30, 2), 0.02)
    assert two_faces.contents_kg_m3[-1] == approx(two_faces.contents_kg_m3[-1].T, abs=1e-7)
    assert two_faces.mass_error < 1e-9


def test_uptake_against_the_closed_form(plain):
    uptake = trapezoid(plain.contents_kg_m3[-1], plain.depths_mm)
    assert uptake == approx(10 * np.sqrt(MM2_YEAR * 100 / np.pi), rel=5e-4)


def test_second_order_convergence():
    errors = [error(transport.solve(50, 5, 1e-12, refinement=r), 50, fick(50)) for r in (0.5, 4)]
    assert np.log(errors[0] / errors[1]) / np.log(8) == approx(2, abs=0.2)


@settings(max_examples=15)
@given(st.floats(0.01, 30), st.floats(0.05, 2), st.floats(0.2, 1), st.floats(0.1, 20))
def test_bounded_and_conservative_when_the_salt_stops(surface, alpha, beta, stop):
    isotherm = partial(binding.freundlich_kg_m3, alpha=alpha, beta=beta)
    ingress = transport.solve(30, lambda t: surface * (t < stop), 3e-12, isotherm=isotherm)
    assert ingress.converged
    assert ingress.mass_error < 1e-7
    assert ingress.contents_kg_m3.max() <= surface * (1 + 1e-8)


@pytest.mark.parametrize(("cover", "threshold"), [(1, 2), (30, 2), (30, 4.2), (5, 4.9), (30, 6)])
def test_initiation_finds_its_own_horizon(cover, threshold):
    exact = chloride.initiation_years(cover, 5, threshold, 1e-12)
    assert transport.initiation_years(cover, 5, threshold, 1e-12) == approx(exact, rel=3e-3)


def test_never_and_at_once(plain):
    assert plain.initiation_years(30, 5) == plain.initiation_years(500, 2) == np.inf
    assert plain.initiation_years(0, 2) == plain.initiation_years(30, 0) == 0
    assert transport.solve(10, 0, 1e-12).initiation_years(30, 2) == np.inf


def test_what_it_cannot_resolve_is_flagged(plain, monkeypatch):
    with pytest.warns(RangeWarning) as caught:
        plain.content_kg_m3(0.01, 1e-5)
    assert {each.message.code for each in caught} == {"coarse_grid"}
    monkeypatch.setattr(_volumes, "_MAX_ITERATIONS", 1)
    with pytest.warns(RangeWarning) as caught:
        assert not transport.solve(10, 5, 1e-12, isotherm=binding.freundlich_kg_m3).converged
    assert {each.message.code for each in caught} == {"solver_not_converged"}


@pytest.mark.parametrize(
    ("change", "code", "message"),
    [
        ({"diffusivity_m2s": lambda t: 3 + t}, "out_of_range", "Write 3e-12"),
        ({"diffusivity_m2s": lambda t: 1e-14 / t}, "not_integrable", "integrated from age 0"),
        ({"surface_kg_m3": lambda t: 5 - t}, "out_of_range", "surface_kg_m3 is -45"),
        ({"surface_kg_m3": [4, 5]}, "wrong_type", "one number"),
        ({"isotherm": lambda free: 1 + free}, "bad_isotherm", "isotherm must be 0"),
        ({"water_fraction": 10}, "out_of_range", "fraction"),
        ({"surface_kg_m3": lambda t: t % 0.1, "corner": True}, "too_large", "too many steps"),
    ],
)
def test_bad_input_names_its_cause(change, code, message):
    with pytest.raises(InputError, match=message) as error:
        transport.solve(50, **{"surface_kg_m3": 5, "diffusivity_m2s": 1e-12} | change)
    assert error.value.code == code


def test_bad_questions(plain):
    with pytest.raises(InputError, match="longer horizon_years") as error:
        plain.content_kg_m3(10, 101)
    assert error.value.code == "out_of_range"
    with pytest.raises(InputError, match="corner=True") as error:
        plain.initiation_years(30, 2, 40)
    assert error.value.code == "conflict"
