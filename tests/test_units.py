import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from durakit import units
from durakit.units import InputError, RangeWarning


@pytest.mark.parametrize(
    ("unit", "kg_m3"),
    [("kg/m3", 1), ("lb/yd3", 0.593276), ("% cement", 3.5), ("% béton", 23), ("ppm", 0.0023)],
)
def test_one_unit_of_chloride_in_kg_m3(unit, kg_m3):
    assert units.convert_chloride(1, unit, "kg/m³") == approx(kg_m3, rel=1e-6)


@given(st.floats(0, 100), *[st.sampled_from(units.CHLORIDE_UNITS)] * 2)
def test_conversions_come_back(content, first, second):
    there = units.convert_chloride(content, first, second, 2400, 300)
    assert units.convert_chloride(there, second, first, 2400, 300) == approx(content)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Cl (kg·m-3)", "kg/m³"),
        ("chloride_kg_m3", "kg/m³"),
        ("pcy", "lb/yd³"),
        ("% by mass of binder", "% of cement"),
        ("wt% concrete", "% of concrete"),
        ("mg/kg", "ppm"),
        ("%", "%"),
        ("ppm of cement", "ppm of cement"),
        ("mol/l", None),
    ],
)
def test_spellings_of_units(text, unit):
    assert units.chloride_unit(text) == unit


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: units.check_length("cover_mm", [30, -1]), "cover_mm is -1.*at least 0"),
        (lambda: units.check_length("cover_mm", [30, math.nan]), "cover_mm is nan"),
        (lambda: units.check_length("cover_mm", "thick"), "must be a number"),
        (lambda: units.check_years("age", math.inf), "finite number"),
        (lambda: units.check_years("age", 3e8), "in seconds"),
        (lambda: units.check_fraction("humidity", 75), "75 % is 0.75"),
        (lambda: units.check_diffusivity("D", 3), "Write 3e-12"),
        (lambda: units.check_diffusivity("D", 0), "above 0"),
        (lambda: units.check_temperature("T", 293), "kelvin"),
        (lambda: units.check_count("samples", 10**8 + 1), r"at most 1e\+08"),
        (lambda: units.check_count("samples", 2.5), "whole number"),
        (lambda: units.check_choice("site", "urbn", ["rural", "urban"]), "mean 'urban'"),
        (lambda: units.kg_m3_per_unit("%"), "ambiguous"),
        (lambda: units.kg_m3_per_unit("ppm", density_kg_m3=2.3), "density_kg_m3 is 2.3"),
    ],
)
def test_impossible_input_names_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_range_warning_names_the_worst_value():
    units.warn_outside("w/c", np.array([0.4, 0.6]), 0.4, 0.6, why="not fitted")
    with pytest.warns(RangeWarning, match="w/c of 0.8 is outside 0.4 to 0.6: not fitted"):
        units.warn_outside("w/c", [0.5, 0.8], 0.4, 0.6, why="not fitted")
