"""The fit of thick increments, with and without a loss of chloride from the outer zone."""

import numpy as np
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import erfc

from durakit.data.profiles import Core
from durakit.inference import _outer_zone
from durakit.inference._core_tables import tabulate
from durakit.inference._field_model import fit_tables
from durakit.inference._increments import equivalent_depths

ENDS = np.array([0.0, 20, 40, 60, 80])
REACH_MM = 2000 * np.sqrt(5e-13 * 30 * 365.25 * 86_400)


def core(name="A", surface=8.0, kept=1.0, ends=ENDS):
    means = [
        quad(lambda x: 0.1 + surface * erfc(x / REACH_MM), start, end)[0] / (end - start)
        for start, end in zip(ends[:-1], ends[1:], strict=True)
    ]
    means[0] *= kept
    return Core(name, (ends[:-1] + ends[1:]) / 2, np.array(means), 30, widths_mm=np.diff(ends))


def fit(cores, fronts_mm=None):
    return fit_tables(tabulate(cores, None, fronts_mm), np.arange(len(cores)), 50, 0.0, 0)


def test_the_means_of_thick_increments_give_back_their_curve():
    field = fit([core(str(n), ends=np.arange(0.0, 130, 25)) for n in range(4)])
    assert np.median(field.curves, axis=0)[:2] / [8.1, 5e-13] == approx([1, 1], abs=0.04)


def test_the_curve_behind_a_carbonated_increment_is_recovered():
    cores = [core(str(n), surface, kept=0.4) for n, surface in enumerate(np.linspace(7, 9, 6))]
    field = fit(cores, np.full(6, 20.0))
    assert field.depletion.min() > 0.9
    assert np.median(field.curves, axis=0)[:2] / [8.1, 5e-13] == approx([1, 1], abs=0.2)
    assert np.median(fit(cores).curves[:, 1]) > 1.5 * 5e-13


def test_a_reading_is_met_by_the_profile_at_its_equivalent_depth():
    sample = core()
    there = 0.1 + 8 * erfc(equivalent_depths(sample) / REACH_MM)
    assert there == approx(sample.contents_kg_m3, rel=0.03)


def test_a_shifted_profile_arrives_when_its_own_solution_says():
    def content(depth, age):
        return erfc((depth - 9) / (4 * np.sqrt(age)))

    today = brentq(lambda depth: content(depth, 30) - 0.25, 9, 100)
    unshifted = np.array([30 * (50 / today) ** 2, 20, np.inf])
    years = _outer_zone.delayed(unshifted, 30, np.full(3, 50.0), np.full(3, 9.0))
    assert content(50, years[0]) == approx(0.25)
    assert years[1:].tolist() == [20, np.inf]


def test_a_high_reading_counts_at_the_bar_only_as_far_as_it_would_reach():
    depths = np.arange(5.0, 70, 10)
    contents = 0.1 + 8 * erfc(depths / 25)
    cores = [Core(str(n), depths, contents + 2 * (n == 0) * (depths == 45), 30) for n in range(5)]
    field = fit(cores)
    assert field.excesses(45) == field.excesses(20) == (approx(2, abs=0.1),)
    assert field.excesses(88)[0] < 0.3
