"""A reading is the mean over its increment, and the first increment may be depleted."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import curve_fit
from scipy.special import erfc
from scipy.stats import t

from benchmarks import depletion
from durakit._messages import codes
from durakit.data.profiles import Core, read_profiles
from durakit.inference import chloride_study
from durakit.inference.population import fit_population
from durakit.inference.profile_fit import fit_profile, fit_profiles, outside_skin

DUST = [5, 25, 50, 75]
AGE = 30


def means(edges, surface=5.0, scaled_d=0.6, background=0.0):
    """By quadrature, with D in 10⁻¹² m²/s."""
    reach = 2000 * np.sqrt(scaled_d * 1e-12 * AGE * 365.25 * 86400)
    shares = [
        quad(lambda x: erfc(x / reach), a, b)[0] / (b - a)
        for a, b in zip(edges[:-1], edges[1:], strict=True)
    ]
    return background + (surface - background) * np.array(shares)


def core_of(edges, contents, name="A"):
    widths = np.diff(edges)
    return Core(name, edges[:-1] + widths / 2, contents, AGE, widths_mm=widths)


def values(fit):
    return fit.surface_kg_m3, fit.diffusivity_m2s * 1e12


@pytest.mark.parametrize("scaled_d", [0.15, 0.6, 3])
@pytest.mark.parametrize("edges", [DUST, [0, 20, 40, 60], [0, 5, 10, 20, 40, 80]])
def test_exact_means_give_the_true_values(edges, scaled_d):
    fit = fit_profile(core_of(edges, means(edges, 5, scaled_d)))
    assert values(fit) == approx((5, scaled_d), rel=1e-5)
    assert fit.residuals_kg_m3() == approx(0, abs=1e-6)
    assert fit.used.all() and not fit.depleted and not fit.hangs_on_first


@pytest.mark.parametrize("background", [0.4, "fit", 0.0])
def test_so_they_do_over_an_initial_content(background):
    edges = [0, 15, 30, 50, 75, 100, 130]
    fit = fit_profile(core_of(edges, means(edges, background=0.4)), background_kg_m3=background)
    assert (*values(fit), fit.background_kg_m3) == approx((5, 0.6, 0.4), rel=1e-4)


@pytest.mark.parametrize(
    ("header", "row", "mm"),
    [
        ("core,depth (mm),chloride", "A,{0}-{1},{2}", 1),
        ("core,depth (cm),chloride", "A,{0} to {1},{2}", 10),
        ("core,depth (in),chloride", "A,{0}–{1},{2}", 25.4),
        ("core,depth,chloride", "A,{0}-{1} in,{2}", 25.4),
        ("core,from (mm),to (mm),chloride", "A,{0},{1},{2}", 1),
        ("core,from (in),to (in),chloride", "A,{0},{1},{2}", 25.4),
        ("depth (mm),A,B", "{0}-{1},{2},{2}", 1),
        ("from (mm),to (mm),P1,P2", "{0},{1},{2},{2}", 1),
    ],
)
def test_every_layout_of_a_file_gives_them(tmp_path, header, row, mm):
    edges = np.array([0.25, 1, 2, 3]) * (25.4 if mm == 25.4 else 20)
    cells = zip(edges[:-1] / mm, edges[1:] / mm, means(edges), strict=True)
    rows = [row.format(round(a, 6), round(b, 6), c) for a, b, c in cells]
    (tmp_path / "a.csv").write_text("\n".join([header, *rows[::-1]]), encoding="utf-8")
    for core in read_profiles(tmp_path / "a.csv", unit="kg/m³", age_years=AGE).cores:
        assert values(fit_profile(core)) == approx((5, 0.6), rel=1e-5)


def test_a_changed_core_keeps_its_widths():
    core = Core("A", [60, 15, 35], [1, 3, 2], AGE, widths_mm=[30, 20, 10])
    assert replace(core, age_years=5).widths_mm.tolist() == [20, 10, 30]
    assert fit_profile(core, 25).core_without_skin().widths_mm.tolist() == [10, 30]


def test_the_intervals_equal_scipys():
    edges = [0, 15, 30, 50, 75, 100]
    read = means(edges) + [0.05, -0.08, 0.06, -0.03, 0.01]
    best, covariance = curve_fit(lambda _, a, b: means(edges, *np.exp([a, b])), read, read, [1, 0])
    half = t.ppf(0.975, 3) * np.sqrt(np.diag(covariance))
    fit = fit_profile(core_of(edges, read))
    ours = [fit.surface_interval_kg_m3, np.multiply(fit.diffusivity_interval_m2s, 1e12)]
    assert np.array(ours) == approx(np.exp([best - half, best + half]).T, rel=1e-4)


@pytest.mark.parametrize(("skip_mm", "kept"), [(5, 3), (7, 3), (10, 2), (20, 2), (26, 2), (30, 1)])
def test_an_increment_is_in_the_zone_if_over_a_tenth_of_it_is(skip_mm, kept):
    assert outside_skin(core_of(DUST, means(DUST)), skip_mm).sum() == kept


@pytest.mark.parametrize(
    ("edges", "kept"),
    [
        (DUST, [0.3, 1, 1]),
        ([0, 15, 30, 45], [0.3, 1, 1]),
        ([5, 20, 35, 50, 65], [0.6, 1, 1, 1]),
        ([0, 10, 20, 30, 40, 50, 60], [0.55, 0.7, 1, 1, 1, 1]),
    ],
)
def test_one_core_shows_a_strong_depletion(edges, kept):
    fit = fit_profile(core_of(edges, means(edges) * kept))
    assert values(fit) == approx((5, 0.6), rel=1e-5)
    assert fit.used.tolist() == [share == 1 for share in kept]


def test_a_slight_one_needs_several_cores_and_alone_is_a_doubt():
    cores = [core_of(DUST, means(DUST, 5, d) * [0.65, 1, 1]) for d in (0.4, 0.5, 0.6, 0.7, 0.8)]
    alone = fit_profile(cores[2])
    assert alone.hangs_on_first and alone.caution and not alone.depleted
    assert values(alone.without_first) == approx((5, 0.6), rel=1e-5)
    fits = fit_profiles(cores)
    assert [values(fit)[1] for fit in fits] == approx([0.4, 0.5, 0.6, 0.7, 0.8], rel=1e-5)
    assert all(fit.depleted and fit.caution.code == "two_increments" for fit in fits)


def test_point_readings_are_kept_but_the_doubt_is_shown():
    fit = fit_profile(Core("A", [15, 37.5, 62.5], [1.2, 1.05, 0.3], AGE))
    assert fit.used.all() and fit.hangs_on_first and not fit.depleted


def test_cast_in_chloride_is_no_depletion():
    cores = [core_of(DUST, means(DUST, 5, d, background=1)) for d in (0.2, 0.4, 0.6, 0.8, 1.5)]
    assert not any(fit.depleted for fit in fit_profiles(cores))


def test_the_interval_from_two_increments_holds_at_the_assumed_error():
    rng, exact = np.random.default_rng(0), means(DUST)
    fits = [fit_profile(core_of(DUST, exact * rng.lognormal(0, 0.15, 3)), 20) for _ in range(100)]
    low, high = np.transpose([fit.diffusivity_interval_m2s for fit in fits])
    assert np.mean((low < 0.6e-12) & (high > 0.6e-12)) >= 0.92
    assert np.median(high / low) < 5


@pytest.mark.slow
@pytest.mark.parametrize("edges", depletion.CUTS.values(), ids=list(depletion.CUTS))
def test_noisy_surveys_raise_few_false_alarms_and_keep_their_d(edges):
    assert depletion.measure(edges, 1.0, 0.1, surveys=8)[0] <= 0.05
    assert depletion.measure(edges, 0.45, 0.1, surveys=4)[2] == approx(1, abs=0.15)


@pytest.mark.slow
def test_the_population_of_exact_means():
    rng, edges = np.random.default_rng(1), [0, 20, 40, 60, 90]
    truths = [5, 0.3] * rng.lognormal(0, 0.2, (8, 2))
    cores = [core_of(edges, means(edges, *each), str(i)) for i, each in enumerate(truths)]
    population = fit_population(cores, background_kg_m3=0)
    assert population.cores * [1, 1e12] == approx(truths, rel=0.01)
    assert "depleted_but_fitted" not in codes(population.cautions)
    predicted = np.median(population.predict_kg_m3([30], AGE, widths_mm=[60]))
    assert predicted == approx(np.median([means([0, 60], *each) for each in truths]), rel=0.1)


def test_the_network_reads_the_mean_over_an_increment():
    cores = [core_of(DUST, means(DUST, surface, 3)) for surface in (4, 5, 6)]
    depths, ages, _ = chloride_study.common_readings(cores)
    assert chloride_study.common_widths(cores, depths, ages).tolist() == [20, 25, 25]
    design = chloride_study.design([150], AGE, states=1000, widths_mm=[300])
    (read,) = design.read((np.array([5.0]), np.array([3e-12]))).values()
    assert read.mean == approx(means([0, 300], 5, 3)[0], abs=0.01)
    prior = np.mean([means([0, 300], 9, d) for d in np.linspace(2.05, 7.95, 60)])
    assert design.network.marginal(design.network.children[0]).mean == approx(prior, rel=0.01)
