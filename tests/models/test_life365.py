import numpy as np
import pytest
from scipy import integrate, special

from durakit.models import chloride, embodied, life365, transport
from durakit.models.life365 import NEW_YORK_C, Surface, initiation_years
from durakit.units import MM2_YEAR_PER_M2S, InputError

# w/cm, fly ash, silica fume, D28, m, cover, maximum, build-up, Life-365's life, true calendar
STORED = {
    "L1": (0.31, 16, 6, 1.79493, 0.328, 60, 1.0, 10, 72.50, 74.16),
    "L2": (0.36, 15, 0, 6.36796, 0.320, 60, 1.0, 10, 19.58, 19.82),
    "L3": (0.42, 0, 0, 8.87156, 0.200, 63.5, 0.8, 88 / 12, 10.17, 10.25),
    "L4": (0.42, 0, 0, 8.87156, 0.200, 50.8, 0.60484, 7, 8.08, 8.16),
}
D28 = float(life365.d28_m2s(0.42))


@pytest.mark.parametrize("case", STORED)
def test_the_stored_runs(case):
    ratio, ash, fume, d28, m, cover, top, years, stored, true = STORED[case]
    ours = life365.d28_m2s(ratio, fume), life365.ageing_exponent(ash)
    assert (1e12 * ours[0], ours[1]) == pytest.approx((d28, m), rel=1e-5)
    life = initiation_years(cover, top, 0.05, *ours, Surface(years))
    assert life == pytest.approx(stored, rel=0.03)
    assert life == pytest.approx(true, rel=0.01)


def test_the_annual_mean_temperature_is_on_the_unsafe_side():
    life = initiation_years(60, 1, 0.05, 6.36796e-12, 0.32, Surface(10), [np.mean(NEW_YORK_C)])
    assert life == pytest.approx(21.62, rel=0.01)


def test_without_ageing_seasons_or_build_up_it_is_ficks_solution():
    covers, thresholds = np.array([[20], [60], [150]]), np.array([0.01, 0.3, 0.799])
    ours = initiation_years(covers, 0.8, thresholds, 2e-12, 0, Surface(0), [20])
    z = special.erfcinv(thresholds / 0.8)
    assert ours == pytest.approx((covers / 2 / z) ** 2 / 2e-12 / MM2_YEAR_PER_M2S, rel=1e-4)
    assert ours.max() > 1e7


def test_never_is_only_where_the_surface_does_not_pass_the_threshold():
    lives = initiation_years(75, [0, 0.4, 0.5, 0.5001, 0.6], 0.5, 1e-12, 0.6, Surface(30))
    assert np.isinf(lives).tolist() == [True, True, True, False, False]


def instantaneous(m):
    def diffusivity(years):
        celsius = np.array(NEW_YORK_C)[(12 * years).astype(int) % 12]
        warmth = np.exp(35000 / 8.314 * (1 / 293 - 1 / (celsius + 273)))
        return D28 * (28 / np.minimum(365.25 * years + 28, 25 * 365.25)) ** m * warmth

    return diffusivity


@pytest.mark.parametrize(
    ("surface", "m", "threshold", "shape"),
    [
        (Surface(7.4), 0.2, 0.05, "square"),
        (Surface(30), 0.6, 0.05, "slab"),
        (Surface(10, 0.9, 5, True), 0.3, 0.15, "slab"),
        (Surface(15, 1, 20, True), 0.2, 0.05, "slab"),
        (Surface(15, 1, 20), 0.2, 0.24, "slab"),
    ],
)
def test_the_sum_agrees_with_finite_volumes(surface, m, threshold, shape):
    t = np.linspace(0, 200, 40_001)
    worn = t % surface.barrier_years if surface.reapplied else t
    rate = 1 - surface.efficiency * np.maximum(1 - worn / surface.barrier_years, 0)
    top = 0.8 * np.minimum(
        integrate.cumulative_trapezoid(rate, t, initial=0) / surface.build_up_years, 1
    )
    life = float(initiation_years(60, 0.8, threshold, D28, m, surface, shape=shape))
    solved = transport.solve(
        1.3 * life, lambda y: np.interp(y, t, top), instantaneous(m), corner=shape == "square"
    )
    assert life == pytest.approx(solved.initiation_years(60, threshold), rel=0.01)
    at_bar = life365.content_percent(life, 60, 0.8, D28, m, surface, shape=shape)
    assert at_bar == pytest.approx(threshold, rel=1e-3)


def test_the_axis_of_a_column_follows_the_first_mode():
    # Late on, a cylinder's axis lacks 1.602 exp(−5.783 τ/R²), and a plate's (4/π) exp(−π²τ/4R²).
    years = 0.8 * 100**2 / (1e-12 * MM2_YEAR_PER_M2S)
    circle, square = (
        life365.content_percent(years, 100, 1, 1e-12, 0, Surface(0), [20], shape, 200)
        for shape in ("circle", "square")
    )
    assert 1 - circle == pytest.approx(1.602 * np.exp(-5.783 * 0.8), rel=2e-3)
    assert 1 - square == pytest.approx((4 / np.pi * np.exp(-(np.pi**2) / 5)) ** 2, rel=2e-3)


@pytest.mark.parametrize("size", [5000, 10_000])
def test_a_wide_circle_is_a_slab(size):
    wide = initiation_years(20, 0.8, 0.05, 1e-12, 0, Surface(0), [20], "circle", size)
    assert wide == pytest.approx(chloride.initiation_years(20, 0.8, 0.05, 1e-12), rel=3e-3)


@pytest.mark.parametrize("surface", [Surface(7.4), Surface(60, 1, 20, True)])
@pytest.mark.parametrize("shape", life365.SHAPES)
def test_forty_rises_are_enough_for_a_sample(surface, shape):
    case = [25, 50, 80], 0.8, [[0.05], [0.4]], D28, 0.3, surface, NEW_YORK_C, shape
    assert initiation_years(*case, steps=40) == pytest.approx(initiation_years(*case), rel=0.01)


def test_the_exchanged_life_solves_its_own_equation_and_is_too_long():
    covers = np.array([30, 90])
    wrong = life365.exchanged_years(covers, 0.0625, D28, 0.4)
    d = D28 * MM2_YEAR_PER_M2S * (28 / 365.25 / np.minimum(wrong, 25)) ** 0.4
    assert special.erfc(covers / (2 * np.sqrt(d * wrong))) == pytest.approx(0.0625)
    assert wrong[0] < 25 < wrong[1]
    assert (wrong > 1.3 * initiation_years(covers, 0.8, 0.05, D28, 0.4, Surface(0), [20])).all()


def test_embodied_co2():
    assert embodied.concrete_kg_m3(350, 1850, slag_percent=[0, 50]) == pytest.approx(
        [299.75, 166.75]
    )
    with pytest.raises(InputError, match="sum of the additions is 110") as error:
        embodied.concrete_kg_m3(fly_ash_percent=50, slag_percent=60)
    assert error.value.code == "out_of_range"
