"""Layers, a starting profile and a sealed face, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import erf, erfc

from durakit.models import chloride, layers, transport
from durakit.models.layers import Layer
from durakit.units import MM2_YEAR_PER_M2S, InputError

OLD, NEW = 1e-12, 0.25e-12
D_OLD, D_NEW = OLD * MM2_YEAR_PER_M2S, NEW * MM2_YEAR_PER_M2S
K = 0.5  # √(NEW / OLD)


def today(x):
    return 3 * erfc(x / (2 * np.sqrt(15 * D_OLD)))


def sealed(years, **options):
    return layers.solve(years, 3, [Layer(500, OLD)], today, sealed_years=np.inf, **options)


def last(done, depth):
    return done.history_kg_m3(depth)[-1, 0]


def on_a_base(x, years):
    n = np.arange(40)
    terms = erfc(((2 * n + 1) * 25 + K * (x - 25)) / (2 * np.sqrt(D_NEW * years)))
    return 3 * 2 * K / (1 + K) * ((1 - K) / (1 + K)) ** n @ terms


@pytest.mark.parametrize("years", [1, 15, 50])
def test_a_sealed_profile_spreads_as_its_mirror_image_says(years):
    done, spread = sealed(years, watch_mm=50, refinement=2), 4 * D_OLD * years

    def exact(x):
        def part(y):
            return today(y) * (np.exp(-((x - y) ** 2) / spread) + np.exp(-((x + y) ** 2) / spread))

        return quad(part, 0, 400, points=[x])[0] / np.sqrt(np.pi * spread)

    for depth in (0, 20, 50, 90):
        assert last(done, depth) == approx(exact(depth), abs=0.002)
    assert last(done, 0) == approx(6 / np.pi * np.arcsin(np.sqrt(15 / (15 + years))), abs=0.001)


def test_a_sealed_face_conserves_the_chloride_and_holds_half_the_surface_content():
    done = sealed(15, watch_mm=50, refinement=4)
    assert done.held() == approx(73.65, rel=1e-3)
    assert np.ptp(done.held()) < 1e-6 and done.mass_error < 1e-8
    assert last(done, 0) == approx(1.5000, abs=1e-4)


def test_a_clean_layer_on_a_clean_base():
    done = layers.solve(50, 3, [Layer(25, NEW), Layer(500, OLD)], watch_mm=50, refinement=2)
    assert on_a_base(50, 50) == approx(0.3649, abs=1e-4)
    for depth in (25, 50, 80):
        assert last(done, depth) == approx(on_a_base(depth, 50), abs=0.001)
    assert done.mass_error < 1e-8


def test_a_thick_clean_layer_draws_chloride_back():
    stack = [Layer(100, NEW), Layer(400, OLD)]
    done = layers.solve(10, 0, stack, lambda x: 1.0 * (x > 100), refinement=2)
    joint = 1 / (1 + K)
    exact = [
        joint * erfc(10 / (2 * np.sqrt(10 * D_NEW))),
        joint + (1 - joint) * erf(10 / (2 * np.sqrt(10 * D_OLD))),
    ]
    assert exact == approx([0.2840, 0.7698], abs=1e-4)
    assert [last(done, 90), last(done, 110)] == approx(exact, abs=0.001)
    assert done.history_kg_m3(100)[done.years > 0.2, 0] == approx(joint, abs=0.003)


def test_the_error_falls_as_the_square_of_the_refinement():
    stack = [Layer(25, NEW), Layer(500, OLD)]
    runs = [layers.solve(50, 3, stack, watch_mm=50, refinement=each) for each in (1, 2, 4)]
    errors = np.array([max(abs(last(d, x) - on_a_base(x, 50)) for x in (25, 50)) for d in runs])
    assert (errors[:-1] / errors[1:] > 3).all()


@pytest.mark.parametrize(("ageing", "age"), [(0.3, 0), (0.6, 0), (0.9, 0), (0.5, 15)])
def test_an_apparent_diffusivity_with_ageing_gives_ficks_curve(ageing, age):
    def fick(x, t):
        return chloride.content_kg_m3(x, t, 3, 8e-12 * (28 / 365.25 / t) ** ageing)

    start = (lambda x: fick(x, age)) if age else None
    done = layers.solve(40, 3, [Layer(500, 8e-12, ageing, age)], start, watch_mm=10, refinement=2)
    assert last(done, 10) == approx(fick(10, age + 40), abs=0.003)


def test_a_face_that_opens_again_agrees_with_the_solver_for_one_concrete():
    done = layers.solve(40, 3, [Layer(500, OLD)], sealed_years=12, watch_mm=30, refinement=2)
    assert done.profile_kg_m3(12).max() < 1e-9
    assert last(done, 30) == approx(transport.solve(28, 3, OLD).content_kg_m3(30, 28), abs=0.002)


def test_columns_solved_together_do_not_feel_each_other():
    rng = np.random.default_rng(0)
    surface, thickness, rate = rng.uniform([1, 0, 1e-13], [9, 60, 5e-12], (6, 3)).T
    thickness[0] = 0

    def solved(rows):
        stack = [Layer(thickness[rows], NEW, 0.3), Layer(150, rate[rows])]
        return layers.solve(60, surface[rows], stack, today, sealed_years=7, watch_mm=40)

    together = solved(slice(None))
    assert together.mass_error < 1e-6
    for row in range(6):
        alone = solved([row]).history_kg_m3(40)[:, 0]
        assert together.history_kg_m3(40)[:, row] == approx(alone, abs=0.003)


@pytest.mark.parametrize(
    ("stack", "code", "message"),
    [
        ([], "empty", None),
        ([Layer(50, 3)], "out_of_range", "3e-12"),
        ([Layer(-1, OLD)], "out_of_range", "thickness_mm"),
    ],
)
def test_impossible_layers_are_refused(stack, code, message):
    with pytest.raises(InputError, match=message) as error:
        layers.solve(10, 3, stack)
    assert error.value.code == code
