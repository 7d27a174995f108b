import numpy as np
import pytest
from pytest import approx
from scipy.constants import physical_constants
from scipy.integrate import quad

from durakit.models import corrosion
from durakit.units import SECONDS_PER_YEAR, InputError, RangeWarning


def test_course_exercise():
    diameters = corrosion.diameter_mm(50, 15, [0, 0.5, 2, 5], 16)
    assert diameters == approx([16, 15.594, 14.376, 11.940])
    moments = corrosion.moment_knm(corrosion.area_mm2(diameters, 3))
    assert moments == approx([108.953, 103.734, 88.744, 61.921], abs=1e-3)


def test_penetration_follows_faradays_law():
    grams_cm2 = 1e-6 * SECONDS_PER_YEAR * 55.845 / (2 * physical_constants["Faraday constant"][0])
    assert corrosion.penetration_mm(1, 0, 1) == approx(10 * grams_cm2 / 7.87, rel=1e-3)


def test_no_loss_before_initiation_and_no_negative_bar():
    assert corrosion.diameter_mm(500, [np.inf, 1e30, 500, 0], 5, 16).tolist() == [16, 16, 16, 0]
    assert corrosion.pitted_area_mm2(16, [16, 300]).tolist() == [0, 0]
    assert corrosion.moment_knm(0) == 0


def test_temperature_factor():
    factors = corrosion.temperature_factor([-40, -20, 0, 20, 30])
    assert factors == approx([0, 0, 0.5, 1, 1.73])


def test_pit():
    assert corrosion.pit_depth_mm(25, 15, 2, 5) == approx(1.16)
    lost = corrosion.area_mm2(16) - corrosion.pitted_area_mm2(16, [0, 4, 14])
    assert lost == approx([0, 22.449, 181.205], abs=1e-3)


@pytest.mark.parametrize("pit", [0.5, 7, 16 / np.sqrt(2), 15.9])
def test_pit_area_against_quadrature(pit):
    def half_width(y):
        return min(np.sqrt(y * (16 - y)), np.sqrt(pit**2 - y**2))

    lost, _ = quad(half_width, 0, pit, points=[pit**2 / 16])
    assert corrosion.pitted_area_mm2(16, pit, 3) == approx(3 * (64 * np.pi - 2 * lost), abs=1e-5)


def test_published_rates():
    assert corrosion.published_rate_ua_cm2("Cyclic wet-dry") == (2.586, 1.724)
    # DuraCrete's own unit is µm a year, in which its figures are round.
    in_microns = 11.6 * np.array(list(corrosion.RATES_UA_CM2.values()))
    assert in_microns == approx(np.array([[4, 3], [30, 20], [30, 20], [70, 40]]), abs=0.01)
    with pytest.raises(InputError) as error:
        corrosion.published_rate_ua_cm2("submerged")
    assert error.value.code == "no_published_rate"


def test_moment_outside_its_theory():
    # The balanced area of the course's beam is 3,415 mm².
    assert corrosion.moment_knm(3400) > 0
    with pytest.warns(RangeWarning) as caught:
        corrosion.moment_knm(3430)
    assert {each.message.code for each in caught} == {"over_reinforced"}
    with pytest.raises(InputError) as error:
        corrosion.moment_knm(603, effective_depth_mm=45, width_mm=25)
    assert error.value.code == "section_too_small"


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((50, np.nan, 2, 16), "initiation_years"),
        ((50, 15, -2, 16), "rate_ua_cm2"),
        ((50, 15, 2, 0.016), "bar_diameter_mm"),
    ],
)
def test_bad_input_names_its_cause(arguments, name):
    with pytest.raises(InputError, match=name) as error:
        corrosion.diameter_mm(*arguments)
    assert error.value.code == "out_of_range"
