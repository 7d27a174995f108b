import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from durakit.models import duracrete
from durakit.units import InputError, RangeWarning


def test_content_against_the_printed_equation():
    factor = duracrete.mean_factor("slag", "Splash", 28)
    assert factor == approx(0.777 * 0.832 * 0.793, rel=1e-3)
    exponent, _ = duracrete.AGEING_EXPONENTS["GGBS"]["splash"]
    apparent = factor * 3e-12 * (28 / (40 * 365.25)) ** 0.8
    expected = 5 * (1 - math.erf(0.005 / (2 * math.sqrt(apparent * 40 * 365.25 * 86400))))
    assert duracrete.content_kg_m3(5, 40, 5, 3e-12, exponent, factor) == approx(expected)
    assert duracrete.apparent_diffusivity_m2s(40, 3e-12, exponent, factor) / apparent == approx(1)


def test_without_ageing_it_is_fick():
    assert duracrete.initiation_years([30, 50], 5, 2, 1e-12, 0) == approx([20.1315, 55.9207], 1e-5)


@given(st.floats(5, 40), st.floats(0.5, 4), st.floats(0, 0.6))
def test_initiation_inverts_content(cover, threshold, exponent):
    years = duracrete.initiation_years(cover, 5, threshold, 3e-11, exponent, 1.1, 0.2)
    assert duracrete.content_kg_m3(cover, years, 5, 3e-11, exponent, 1.1, 0.2) == approx(threshold)


def test_an_exponent_near_one_gives_never_and_no_nan():
    years = duracrete.initiation_years([50, 50, 0.1, 50], [5, 5, 5, 1], 2, 1e-11, [0.999, 1, 1, 0])
    assert years.tolist() == [np.inf, np.inf, 0, np.inf]


def test_curing_means():
    means = [duracrete.mean_curing_factor(days) for days in (1, 3, 7, 28)]
    assert means == approx([2.400, 1.500, 1, 0.793], abs=6e-4)
    with pytest.raises(InputError, match="1, 3, 7 and 28") as error:
        duracrete.mean_curing_factor(14)
    assert error.value.code == "not_a_choice"


def test_every_ageing_row_is_a_possible_beta_law():
    rows = [row for zones in duracrete.AGEING_EXPONENTS.values() for row in zones.values()]
    assert len(rows) == 16
    assert all(sd**2 < mean * (1 - mean) for mean, sd in rows)


def test_slag_rows_are_portlands_times_one_factor():
    table = duracrete.ENVIRONMENT_FACTORS
    ratios = [table["GGBS"][zone][0] / table["OPC"][zone][0] for zone in duracrete.ZONES]
    assert ratios == approx([2.927] * 4, rel=2e-3)


def test_a_missing_row_is_borrowed_aloud():
    with pytest.warns(RangeWarning) as caught:
        assert duracrete.mean_factor("PFA", "tidal") == duracrete.mean_factor("OPC", "tidal")
    assert {each.message.code for each in caught} == {"environment_of_portland_used"}
    with pytest.raises(InputError, match="Did you mean 'slag'") as error:
        duracrete.mean_exponent("slug", "tidal")
    assert error.value.code == "not_a_choice"


@pytest.mark.parametrize("zone", ["tidal", "Splash"])
def test_slags_wetted_exponent_is_as_printed_and_called_doubtful(zone):
    with pytest.warns(RangeWarning, match="0.80") as caught:
        assert duracrete.mean_exponent("slag", zone) == 0.8
    assert {each.message.code for each in caught} == {"doubtful_slag_ageing"}
    assert duracrete.mean_exponent("slag", "submerged") == 0.71


def test_surface_content():
    assert duracrete.surface_percent_binder(0.5, "submerged") == approx(5.174)
