import numpy as np
import pytest
from pytest import approx

from durakit.models import saetta
from durakit.units import InputError


def test_factors_are_one_in_the_reference_state():
    assert saetta.temperature_factor(22.85) == approx(1)
    assert saetta.ageing_factor(28 / 365.25, 0.4) == approx(1)
    assert saetta.humidity_factor(1) == 1


@pytest.mark.parametrize("energy", saetta.ACTIVATION_KJ_MOL.values())
def test_an_arrhenius_plot_returns_the_activation_energy(energy):
    celsius = np.linspace(-10, 40, 6)
    slope, _ = np.polyfit(
        1 / (celsius + 273.15), np.log(saetta.temperature_factor(celsius, energy)), 1
    )
    assert -slope * 8.314463e-3 == approx(energy)


def test_drying_and_ageing():
    assert saetta.humidity_factor([0.75, 0.5]) == approx([1 / 2, 1 / 17])
    assert saetta.ageing_factor(2800 / 365.25, 0.5) == approx(0.1)


def test_slips():
    with pytest.raises(InputError, match="fraction") as error:
        saetta.humidity_factor(75)
    assert error.value.code == "out_of_range"
    with pytest.raises(InputError, match="kelvin") as error:
        saetta.temperature_factor(293)
    assert error.value.code == "out_of_range"
    with pytest.raises(InputError, match="J/mol") as error:
        saetta.temperature_factor(20, 41_800)
    assert error.value.code == "out_of_range"
