import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

from durakit.models import chloride


def test_the_profile_solves_ficks_second_law():
    def content(depth_mm, years):
        return chloride.content_kg_m3(depth_mm, years, 5, 2e-12, 0.3)

    depths, step = np.array([5.0, 20, 45]), 1e-2
    in_time = (content(depths, 10 + step) - content(depths, 10 - step)) / (2 * step * 31_557_600)
    curvature = content(depths + step, 10) - 2 * content(depths, 10) + content(depths - step, 10)
    assert in_time == approx(2e-12 * curvature / (step / 1000) ** 2, rel=1e-4, abs=0)
    assert content([0, 5000], 10) == approx([5, 0.3])


@given(st.floats(5, 100), st.floats(1, 20), st.floats(0.05, 0.9), st.floats(-13, -11))
def test_at_initiation_the_bar_holds_the_threshold(cover, surface, share, log_diffusivity):
    threshold = 0.1 + share * (surface - 0.1)
    years = chloride.initiation_years(cover, surface, threshold, 10**log_diffusivity, 0.1)
    reach_m = 2 * math.sqrt(10**log_diffusivity * years * 31_557_600)
    assert 0.1 + (surface - 0.1) * math.erfc(cover / 1000 / reach_m) == approx(threshold)


def test_corrosion_starts_never_or_at_once_but_is_never_nan():
    years = chloride.initiation_years(30, [2, 1, 0, 5], [2, 2, 2, 0.2], 1e-12, [0, 0, 0, 0.3])
    assert years.tolist() == [math.inf, math.inf, math.inf, 0]


@pytest.mark.parametrize(
    ("distance_km", "expected"), [(0, 2.95), (0.1, 2.96), (1, 1.15), (2, 0.605136), (50, 0.35)]
)
def test_mcgee_uses_the_decimal_logarithm(distance_km, expected):
    assert chloride.mcgee_surface_kg_m3(distance_km) == approx(expected, abs=1e-6)


@pytest.mark.parametrize(("start", "end"), [(0, 5), (5, 25), (25, 50), (50, 75), (30, 30.001)])
@pytest.mark.parametrize("diffusivity", [1e-13, 1e-12, 1e-10])
def test_the_mean_over_an_increment_equals_a_quadrature(start, end, diffusivity):
    total = quad(lambda x: float(chloride.fraction(x, 20, diffusivity)), start, end)[0]
    mean = chloride.mean_fraction((start + end) / 2, end - start, 20, diffusivity)
    assert mean == pytest.approx(total / (end - start), rel=1e-6)
