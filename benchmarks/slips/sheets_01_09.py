"""Right and wrong workings for sheets 01 to 09, written by a model from the blank sheets alone."""

from functools import partial

import numpy as np
from scipy import integrate, optimize, stats
from scipy.special import erf, erfc, erfcinv, erfinv, gamma

# fmt: off
YEAR = 365.25 * 86400
ATTEMPTS = []


class Misread:
    """A student's numbers, with lists as arrays and some values replaced."""

    def __init__(self, g, **values):
        self.g = g
        vars(self).update({k: v(g) if callable(v) else v for k, v in values.items()})

    def __getattr__(self, name):
        value = getattr(self.g, name)
        return np.array(value, float) if np.ndim(value) else value


def ask(sheet, label, right, wrong):
    """A mistake is a working of its own, or the options with which `right` makes it."""
    for mistake, work in {"": right, **wrong}.items():
        work = work if callable(work) else partial(right, **work)
        ATTEMPTS.append((sheet, str(label), mistake, lambda g, work=work: work(Misread(g))))


def build(sheet, label, function, wrong):
    """For a question that asks for a function, whose options make the mistakes."""

    def written(options):
        return lambda g: lambda *cases, **named: function(*cases, **named, **options)

    ask(sheet, label, written({}), {text: written(options) for text, options in wrong.items()})


def misread(work, **values):
    return lambda g: work(Misread(g, **values))


def typed(work, digits=3):
    return lambda g: np.vectorize(lambda x: float(f"{x:.{digits}g}"))(work(g)).tolist()


# Sheet 01


def percentages(g):
    return [100 * g.content / g.cement, 100 * g.content / g.density]


def profile(g, age="early_age", cm=0.01, year=YEAR, two=2, f=erfc):
    return g.surface * f(g.depths * cm / (two * np.sqrt(g.diffusivity * getattr(g, age) * year)))


def rust_years(cover_cm, surface, threshold, diffusivity, inverse=erfcinv, four=4, year=YEAR):
    return (cover_cm / 100 / inverse(threshold / surface)) ** 2 / (four * diffusivity * year)


def initiation(g, **options):
    covers = np.array([g.thin_cover, g.thick_cover])
    return rust_years(covers, g.surface, g.threshold, g.diffusivity, **options)


late = partial(profile, age="late_age")
ask("01", 1, percentages, {
    "fractions, not percentages": lambda g: np.divide(percentages(g), 100),
    "the two in the other order": lambda g: percentages(g)[::-1],
    "a habitual density of 2500": typed(misread(percentages, density=2500)),
    "the lesson's mix": misread(percentages, density=2300, cement=350),
    "the cement taken out of the density":
        typed(misread(percentages, density=lambda g: g.density - g.cement)),
})
ask("01", 2, profile, {
    "erf for erfc": {"f": erf},
    "depths read as mm": {"cm": 0.001},
    "the 2 under the root": typed(partial(profile, two=2**0.5)),
    "the lesson's D": misread(profile, diffusivity=1e-12),
    "exp(-z) for erfc": {"f": lambda z: np.exp(-z)},
})
ask("01", 3, late, {
    "the early age left in": profile,
    "the two ages added": misread(late, late_age=lambda g: g.early_age + g.late_age),
    "a year of 356 days and no 2": {"year": 356 * 86400, "two": 1},
    "the lesson's surface content and age": typed(misread(late, surface=5, late_age=20)),
    "the early profile scaled by the root of time":
        lambda g: profile(g) * np.sqrt(g.late_age / g.early_age),
})
ask("01", 4, initiation, {
    "erfinv for erfcinv": {"inverse": erfinv},
    "2 for 4": typed(partial(initiation, four=2)),
    "a habitual threshold of 0.4": typed(misread(initiation, threshold=0.4)),
    "the content of question 1 as threshold": misread(initiation, threshold=lambda g: g.content),
    "read off a plot to the next five years": lambda g: 5 * np.ceil(initiation(g) / 5),
})
build("01", 7, rust_years, {
    "seconds returned": {"year": 1},
    "erfc for its inverse": {"inverse": erfc},
    "the normal quantile for z": {"inverse": lambda p: stats.norm.ppf(1 - p / 2)},
    "a day of 12 hours": {"year": YEAR / 2},
})


# Sheet 02


def squares(scaled_d, surface, age_years, depths_mm, measured, total=None, two=2, mm=1000):
    reach = two * mm * np.sqrt(scaled_d * 1e-12 * age_years * YEAR)
    residuals = np.asarray(measured) - surface * erfc(np.asarray(depths_mm) / reach)
    return total(residuals) if total else np.sum(residuals**2)


def misfit(g, middle=2.5, kept=slice(1, None), **options):
    core = g.age, g.tops[kept] + middle, g.contents[kept]
    return squares(g.trial_diffusivity * 1e12, g.trial_surface, *core, **options)


def fit(g, middle=2.5, kept=slice(1, None), relative=False):
    def model(x, surface, d):
        return surface * erfc(x / (2000 * np.sqrt(abs(d) * 1e-12 * g.age * YEAR)))

    x, y = g.tops[kept] + middle, g.contents[kept]
    return optimize.curve_fit(model, x, y, [5, 1], sigma=y + 0.01 if relative else None)[0]


def years_left(g, fitted=fit, spent=1, **options):
    surface, d = fitted(g)
    return rust_years(g.cover / 10, surface, g.threshold, d * 1e-12, **options) - spent * g.age


ask("02", 1, misfit, {
    "the first slice kept": {"kept": slice(None)},
    "the tops of the slices": typed(partial(misfit, middle=0)),
    "the bottoms of the slices": {"middle": 5},
    "the last slice dropped too": typed(partial(misfit, kept=slice(1, -1))),
    "the tops, and absolute values": {"middle": 0, "total": lambda r: np.abs(r).sum()},
})
ask("02", 2, fit, {
    "the first slice kept": typed(partial(fit, kept=slice(None))),
    "depths counted from the convection zone": {"middle": -2.5},
    "D in m²/s": lambda g: fit(g) * [1, 1e-12],
    "the highest reading as surface content": typed(lambda g: [g.contents.max(), fit(g)[1]]),
    "the first slice kept, at the tops": {"kept": slice(None), "middle": 0},
})
ask("02", 3, years_left, {
    "the age not taken off": {"spent": 0},
    "the trial values": {"fitted": lambda g: (g.trial_surface, g.trial_diffusivity * 1e12)},
    "the lesson's threshold": typed(misread(years_left, threshold=1.5)),
    "a habitual cover of 50 mm, the age added":
        typed(misread(partial(years_left, spent=-1), cover=50)),
    "a guess of 25 years": lambda g: 25,
})
build("02", 6, squares, {
    "the square of the sum": {"total": lambda r: r.sum() ** 2},
    "the mean of the squares": {"total": lambda r: np.mean(r**2)},
    "the reach in cm": {"mm": 100},
    "times 2 for the square": {"total": lambda r: np.sum(r * 2)},
})


# Sheet 03


def warmth(g, kelvin=273.15, kilo=1000, reference=296, r=8.314):
    return np.exp(g.activation * kilo / r * (1 / reference - 1 / (g.temperature + kelvin)))


def apparent(g, t0=28 / 365.25):
    return g.factor * g.migration * 1e12 * (t0 / g.age) ** g.exponent


def aged_years(g, power=lambda n: 1 / (1 - n), **options):
    first = apparent(Misread(g, age=1)) * 1e-12
    years = rust_years(g.wall_cover / 10, g.surface, g.threshold, first, **options)
    return years ** power(g.exponent)


def corner(g, share=lambda e: 1 - e * e, d=apparent):
    return g.surface * share(erf(g.corner_cover / 2000 / np.sqrt(d(g) * 1e-12 * g.age * YEAR)))


def solver(count, step_years, slice_mm, diffusivity, surface, bar=2, power=2, copy=True, half=1):
    old, share = np.zeros(12), half * diffusivity * step_years / slice_mm**power
    old[0] = surface
    for _ in range(count):
        new = old.copy() if copy else old
        for i in range(1, 11):
            new[i] = old[i] + share * (old[i - 1] - 2 * old[i] + old[i + 1])
        old = new
    return old[bar]


ask("03", 1, warmth, {
    "kJ not converted": {"kilo": 1},
    "the sign reversed": typed(lambda g: 1 / warmth(g)),
    "a habitual reference of 293 K": typed(partial(warmth, reference=293)),
    "237 for 273": {"kelvin": 237.15},
    "the lesson's 12.5 °C": typed(misread(warmth, temperature=12.5)),
})
ask("03", 2, apparent, {
    "28 days against years": {"t0": 28},
    "k left out": typed(misread(apparent, factor=1)),
    "the mean over time, divided by 1 - n": lambda g: apparent(g) / (1 - g.exponent),
    "the lesson's D0 and an exponent of 0.3":
        typed(misread(apparent, migration=1e-11, exponent=0.3)),
    "a reference age of 0.28 years": typed(partial(apparent, t0=0.28)),
})
ask("03", 3, aged_years, {
    "D of question 2 held constant":
        lambda g: rust_years(g.wall_cover / 10, g.surface, g.threshold, apparent(g) * 1e-12),
    "the solver's cover": typed(misread(aged_years, wall_cover=lambda g: g.cover)),
    "the power 1 + n": typed(partial(aged_years, power=lambda n: 1 + n)),
    "the lesson's threshold, and k left out": misread(aged_years, threshold=2, factor=1),
    "a guess of 50 years": lambda g: 50,
})
ask("03", 4, corner, {
    "one face": {"share": lambda e: 1 - e},
    "the two faces added": typed(partial(corner, share=lambda e: 2 - 2 * e)),
    "the wall's cover": typed(misread(corner, corner_cover=lambda g: g.wall_cover)),
    "the diagonal as depth": misread(corner, corner_cover=lambda g: g.corner_cover * 2**0.5),
    "the lesson's surface content of 4": typed(misread(corner, surface=4)),
})
build("03", 7, solver, {
    "the slice not squared": {"power": 1},
    "the third slice": {"bar": 3},
    "updated in place": {"copy": False},
    "F halved": {"half": 0.5},
})


# Sheet 04


def binding(g, lime=0.65, molar=44 / 56, rate=3.38, hydration=None):
    return 0.75 * g.cement * lime * molar * (hydration or 1 - np.exp(-rate * g.water_cement))


def diffusivities(g):
    return g.first_diffusivity * 1e4 * g.ages**-g.exponent


def depth(t, d1, n, cs, a, k_site, n_m, mm=10, two=2, rain=1, t0=1):
    return mm * np.sqrt(two * k_site * d1 * t**-n * cs / a * t * YEAR * (t0 / t) ** (rain * n_m))


def front(g, a=binding, **options):
    wall = g.first_diffusivity, g.exponent, g.co2, a(g), g.site_factor
    return depth(g.ages, *wall, 0, **options)


def front_years(g, power=lambda n: 2 / (1 - n), **options):
    return (10 * g.cover / front(Misread(g, ages=1.0), **options)) ** power(g.exponent)


ask("04", 1, binding, {
    "the molar masses upside down": {"molar": 56 / 44},
    "full hydration": typed(partial(binding, hydration=1)),
    "3.83 for 3.38": typed(partial(binding, rate=3.83)),
    "the lesson's worked mix": typed(misread(binding, cement=400, water_cement=0.45)),
    "0.56 for 0.65": {"lime": 0.56},
})
ask("04", 2, diffusivities, {
    "the exponent's sign": misread(diffusivities, exponent=lambda g: -g.exponent),
    "in cm²/s": lambda g: diffusivities(g) * 1e-4,
    "the lesson's ages": typed(misread(diffusivities, ages=np.array([1.0, 5, 10, 20, 50, 100]))),
    "the whole product raised": lambda g: (g.first_diffusivity * 1e4 * g.ages) ** -g.exponent,
    "DuraCrete's 28 days": typed(lambda g: diffusivities(g) * (28 / 365.25) ** g.exponent),
})
ask("04", 3, front, {
    "in cm": {"mm": 1},
    "no ageing": typed(misread(front, exponent=0)),
    "the lesson's binding capacity of 120": typed(partial(front, a=lambda g: 120)),
    "the lesson's CO₂ of 0.0008": misread(front, co2=0.0008),
    "no 2 and no site factor": misread(partial(front, two=1), site_factor=1),
})
ask("04", 4, front_years, {
    "the plain square-root law": {"power": lambda n: 2},
    "the lesson's cover of 20 mm": typed(misread(front_years, cover=2)),
    "the power 2 / (1 + n)": typed(partial(front_years, power=lambda n: 2 / (1 + n))),
    "in proportion to the last depth": typed(lambda g: g.ages[-1] * 10 * g.cover / front(g)[-1]),
    "the nearest age of the table": lambda g: g.ages[np.abs(front(g) - 10 * g.cover).argmin()],
})
build("04", 7, depth, {
    "converted as if from metres": {"mm": 1000},
    "rain left out": {"rain": 0},
    "rain outside the root": {"rain": 2},
    "t0 in seconds": {"t0": YEAR},
})


# Sheet 05


def diameters(g, loss=2 * 0.0116):
    rates = np.array([g.low_rate, g.medium_rate, g.high_rate])
    return g.diameter - loss * rates * (g.age - g.initiation)


def sections(g, **options):
    return np.pi / 4 * diameters(g, **options) ** 2


def bending(steel, fy, fc, d, b, block=0.59):
    return steel * fy * (d - block * steel * fy / (fc * b)) / 1e6


def moments(g, cm=10, **options):
    steel = g.bars * np.append(np.pi / 4 * g.diameter**2, sections(g))
    beam = g.effective_depth * 10, g.width * cm
    return bending(steel, g.yield_strength, g.strength, *beam, **options)


def crack_days(g, creep=2.35, pores=2, tensile=0.94, constant=7117.5):
    hole, c = g.diameter + 0.03, g.cover
    pressure = 2 * c * tensile * np.sqrt(g.strength) / g.diameter
    modulus = 4500 * np.sqrt(g.strength) / (1 + creep)
    expansion = hole * (1.18 + hole**2 / (2 * c * (c + hole))) * pressure / modulus
    return constant * (pores * 0.015 + expansion) / g.medium_rate


def capacity(t, t_ini, rate, d0, count, fy, fc, d, b, least=0, loss=0.0232, area=np.pi / 4, **rest):
    steel = count * area * (d0 - loss * rate * max(t - t_ini, least)) ** 2
    return bending(steel, fy, fc, d, b, **rest)


ask("05", 1, diameters, {
    "lost from one side": {"loss": 0.0116},
    "rusting from casting": typed(misread(diameters, initiation=0)),
    "the lesson's 50 years": typed(misread(diameters, age=50)),
    "0.0166 for 0.0116": {"loss": 2 * 0.0166},
    "one side, and from casting": misread(partial(diameters, loss=0.0116), initiation=0),
})
ask("05", 2, sections, {
    "the diameter as radius": lambda g: 4 * sections(g),
    "all the bars": typed(lambda g: g.bars * sections(g)),
    "the circumference": typed(lambda g: np.pi * diameters(g)),
    "in proportion to the diameter": lambda g: np.pi / 4 * g.diameter * diameters(g),
    "3.41 for pi": typed(lambda g: sections(g) * 3.41 / np.pi),
})
ask("05", 3, moments, {
    "one bar": misread(moments, bars=1),
    "the width left in cm": typed(partial(moments, cm=1)),
    "a habitual design strength of 435 MPa": typed(misread(moments, yield_strength=435)),
    "the cover taken off the depth":
        misread(moments, effective_depth=lambda g: g.effective_depth - g.cover / 10),
    "a lever arm of 0.9 d": typed(lambda g: 0.9 * moments(g, block=0)),
})
ask("05", 4, crack_days, {
    "no creep": {"creep": 0},
    "one porous zone": typed(partial(crack_days, pores=1)),
    "the high rate": typed(misread(crack_days, medium_rate=lambda g: g.high_rate)),
    "the lesson's worked bar and cover": misread(crack_days, diameter=20, cover=30),
    "0.49 for 0.94": typed(partial(crack_days, tensile=0.49)),
    "7711.5 for 7117.5": typed(partial(crack_days, constant=7711.5)),
})
build("05", 7, capacity, {
    "negative years of rust": {"least": -np.inf},
    "lost from one side": {"loss": 0.0116},
    "pi / 2 for pi / 4": {"area": np.pi / 2},
    "0.95 for 0.59": {"block": 0.95},
})


# Sheet 06


def thresholds(g, half=3**0.5):
    return g.threshold + half * g.threshold_sd * (2 * g.u - 1)


def initiated(g, cov=0.2, spread=1, two=2, n=100_000):
    rng = np.random.default_rng(1)
    surface = g.surface + spread * rng.uniform(-1, 1, n)
    threshold = thresholds(Misread(g, u=rng.random(n)))
    d = np.abs(rng.normal(1, cov, n)) * g.diffusivity
    years = rust_years(g.cover, surface, threshold, d, four=two**2)
    return np.array([np.mean(years <= age) for age in g.ages])


def exceeds(g, shift=0.5, width=lambda v: np.sqrt(np.log(1 + v * v))):
    zeta = width(g.rate_sd / g.rate)
    return stats.norm.sf(np.log(g.high_rate), np.log(g.rate) - shift * zeta**2, zeta)


def samples(g, cov=0.1, probability=stats.norm.sf):
    return (1 / probability(g.beta) - 1) / cov**2


def form(t, c_mean, c_sd, d_mean, d_sd, cs, cth, shift=0.5, root=0.5, sign=1, two=2):
    zeta = np.log(1 + (d_sd / d_mean) ** 2) ** root

    def margin(u):
        d = d_mean * np.exp(zeta * u[1] - shift * zeta**2)
        return sign * (cth - cs * erfc((c_mean + c_sd * u[0]) / (two * np.sqrt(d * t))))

    u = np.zeros(2)
    for _ in range(10):
        slopes = np.array([margin(u + step) - margin(u) for step in 0.001 * np.eye(2)]) / 0.001
        beta = (margin(u) - slopes @ u) / np.hypot(*slopes)
        u = -beta * slopes / np.hypot(*slopes)
    return beta


ask("06", 3, thresholds, {
    "the deviation as half-width": {"half": 1},
    "a normal variable": typed(lambda g: stats.norm.ppf(g.u, g.threshold, g.threshold_sd)),
    "within ±1, like the surface content": lambda g: g.threshold + 2 * g.u - 1,
    "the mean plus p deviations": lambda g: g.threshold + g.u * g.threshold_sd,
    "two deviations either side": typed(partial(thresholds, half=2)),
})
ask("06", 4, initiated, {
    "the complement": lambda g: 1 - initiated(g),
    "D held at its mean": typed(partial(initiated, cov=0)),
    "the lesson's cover": misread(initiated, cover=5),
    "the lesson's ages": typed(misread(initiated, ages=[10, 15, 20, 30, 50])),
    "the lesson's D and surface content": misread(initiated, diffusivity=3e-12, surface=5),
})
ask("06", 5, exceeds, {
    "a normal rate": lambda g: stats.norm.sf(g.high_rate, g.rate, g.rate_sd),
    "the mean as median": typed(partial(exceeds, shift=0)),
    "the variance of the logarithm as its deviation": {"width": lambda v: np.log(1 + v * v)},
    "the logarithms of both moments":
        typed(lambda g: stats.norm.sf(np.log(g.high_rate / g.rate) / abs(np.log(g.rate_sd)))),
    "a guess of 5 %": lambda g: 0.05,
})
ask("06", 6, samples, {
    "the CoV not squared": {"cov": 0.1**0.5},
    "the density for the tail": typed(partial(samples, probability=stats.norm.pdf)),
    "ten to the minus beta": {"probability": lambda beta: 10**-beta},
    "a habitual beta of 3.8": typed(misread(samples, beta=3.8)),
    "the 100,000 of question 4": lambda g: 100_000,
})
build("06", 8, form, {
    "the mean as median": {"shift": 0},
    "the margin's sign": {"sign": -1},
    "the shift added": {"shift": -0.5},
    "no root in zeta, and no 2 in Fick's law": {"root": 1, "two": 1},
})


# Sheet 07


def inspections(g, first=1, last=1, worth=lambda r, t: (1 + r) ** -t):
    years = np.arange(first * g.interval, g.horizon + last, g.interval)
    return g.inspection_cost * worth(g.rate, years).sum()


def priced(g, interval, lives, horizon, rate, tail=1, restart="repair", charged=None):
    """The three costs of histories, whose lives are the rows of `lives`."""
    lives = np.atleast_2d(np.asarray(lives, float))
    crack, repairs, paid = lives[:, 0].copy(), np.zeros(len(lives), int), np.zeros(3)
    for year in range(int(interval), int(horizon) + 1, int(interval)):
        found = np.flatnonzero(crack <= year)
        damage = (year - crack[found]).sum() if charged is None else charged * len(found)
        bill = len(lives) * g.inspection_cost, len(found) * g.repair_cost, damage * g.failure_cost
        paid += np.array(bill) / (1 + rate) ** year
        repairs[found] += restart != "first life"
        start = crack[found] if restart == "crack" else year
        crack[found] = start + lives[found, np.minimum(repairs[found], lives.shape[1] - 1)]
    paid[2] += tail * g.failure_cost * np.maximum(horizon - crack, 0).sum() / (1 + rate) ** horizon
    return paid / len(lives)


# Evenly spread draws do with 8,000 histories what random ones do with 100,000.
DRAWS = stats.norm.ppf(stats.qmc.Sobol(12, seed=1).random(2**13))


def costs(g, **options):
    lives = g.repaired_life + g.repaired_sd * DRAWS
    lives[:, 0] = g.life + g.life_sd * DRAWS[:, 0]
    three = priced(g, g.interval, lives, g.horizon, g.rate, **options)
    return np.append(three, three.sum())


def totals(g, **options):
    return np.array([costs(Misread(g, interval=i), **options)[3] for i in g.other_intervals])


def cheapest(g, pick=np.argmin):
    five = np.append(totals(g), costs(g)[3])
    return [np.append(g.other_intervals, g.interval)[pick(five)], five[pick(five)]]


def history(g, **options):
    return lambda interval, lives, horizon, rate: priced(
        g, interval, lives, horizon, rate, **options
    ).sum()


as_new = {"repaired_life": lambda g: g.life, "repaired_sd": lambda g: g.life_sd}
ask("07", 1, inspections, {
    "one in year 0": {"first": 0},
    "none at the horizon": typed(partial(inspections, last=0)),
    "simple interest": typed(partial(inspections, worth=lambda r, t: 1 / (1 + r * t))),
    "the lesson's horizon and price": misread(inspections, horizon=100, inspection_cost=20),
    "all discounted from the horizon":
        typed(partial(inspections, worth=lambda r, t: (1 + r) ** -t.max() + 0 * t)),
})
ask("07", 2, costs, {
    "no discounting": misread(costs, rate=0),
    "repairs as good as new": typed(misread(costs, **as_new)),
    "one year of damage for each crack": {"charged": 1},
    "the lesson's price of a repair": typed(misread(costs, repair_cost=150)),
    "the variance as deviation": misread(costs, life_sd=lambda g: g.life_sd**2),
})
ask("07", 3, totals, {
    "no damage at the horizon": {"tail": 0},
    "the lesson's intervals": typed(misread(totals, other_intervals=[2, 5, 15, 20])),
    "every life at its mean": misread(totals, life_sd=0, repaired_sd=0),
    "the lesson's horizon": typed(misread(totals, horizon=100)),
})
ask("07", 4, cheapest, {
    "the dearest": {"pick": np.argmax},
    "the second cheapest": typed(partial(cheapest, pick=lambda five: np.argsort(five)[1])),
    "the place in the list for the interval": lambda g: [totals(g).argmin(), totals(g).min()],
    "a guess of 5 years and 200": lambda g: [5, 200],
})
ask("07", 7, history, {
    "no damage at the horizon": {"tail": 0},
    "the next life counted from the crack": {"restart": "crack"},
    "the first life every time": {"restart": "first life"},
    "one year of damage for each crack, none at the horizon": {"charged": 1, "tail": 0},
})


# Sheet 08


def survival(g, t=None):
    return np.exp(-(((g.age if t is None else t) / g.scale) ** g.shape))


def hazard(g):
    return g.shape / g.scale * (g.age / g.scale) ** (g.shape - 1)


def yearly(g, length=lambda g: integrate.quad(partial(survival, g), 0, g.age)[0]):
    return (g.planned_cost * survival(g) + g.failure_cost * (1 - survival(g))) / length(g)


def chain(years, stays, move=lambda stay: 1 / stay, absorbing=1, power=np.linalg.matrix_power):
    moves = move(np.asarray(stays, float))
    matrix = np.diag(np.append(1 - moves, absorbing)) + np.diag(moves, 1)
    return power(matrix, int(years))[0]


def states(g, order=1, **options):
    return chain(g.age, [g.sound_years, g.rusting_years, g.cracked_years][::order], **options)


def failed_share(years, stays, state=-1, extra=0, **options):
    return chain(years + extra, stays, **options)[state]


def lost(g, shape=lambda mean, theta: mean / theta):
    return stats.gamma.sf(g.limit, shape(g.a * g.age**g.b, g.theta), scale=g.theta)


ask("08", 1, hazard, {
    "the density": lambda g: hazard(g) * survival(g),
    "divided by F": typed(lambda g: hazard(g) * survival(g) / (1 - survival(g))),
    "the power k for k - 1": typed(lambda g: hazard(g) * g.age / g.scale),
    "F over the age": lambda g: (1 - survival(g)) / g.age,
    "a habitual shape of 2": typed(misread(hazard, shape=2)),
})
ask("08", 2, yearly, {
    "the age as the cycle's length": {"length": lambda g: g.age},
    "the mean life as the cycle's length":
        typed(partial(yearly, length=lambda g: g.scale * gamma(1 + 1 / g.shape))),
    "failures at half the age": {"length": lambda g: g.age * (1 + survival(g)) / 2},
    "the lesson's prices": typed(misread(yearly, planned_cost=150, failure_cost=1500)),
    "both prices at a failure, over the age": lambda g:
        (g.planned_cost + g.failure_cost * (1 - survival(g))) / g.age,
})
ask("08", 3, states, {
    "powers of the entries": {"power": np.power},
    "the stays in reverse": typed(partial(states, order=-1)),
    "five years too few": typed(misread(states, age=lambda g: g.age - 5)),
    "the Weibull scale as age": misread(states, age=lambda g: g.scale),
    "the shares of the stays":
        lambda g: np.array([g.sound_years, g.rusting_years, g.cracked_years, 0])
        / (g.sound_years + g.rusting_years + g.cracked_years),
})
ask("08", 4, lost, {
    "the complement": lambda g: 1 - lost(g),
    "the mean as shape": typed(partial(lost, shape=lambda mean, theta: mean)),
    "the lesson's a and limit": typed(misread(lost, a=0.1, limit=25)),
    "a normal loss with the deviation theta":
        lambda g: stats.norm.sf(g.limit, g.a * g.age**g.b, g.theta),
    "the mean over the limit": typed(lambda g: g.a * g.age**g.b / g.limit),
})
build("08", 7, failed_share, {
    "the failed do not stay": {"absorbing": 0},
    "the last state before failure": {"state": -2},
    "a year too many": {"extra": 1},
    "moving with 1 / (stay + 1)": {"move": lambda stay: 1 / (stay + 1)},
})


# Sheet 09


def scaled(weights):
    return weights / np.sum(weights)


def after_high(g):
    return scaled(g.prior * g.high)


def after_low(g):
    return scaled(g.prior * (1 - g.high))


def jeffrey(g):
    return g.share * after_high(g) + (1 - g.share) * after_low(g)


def likelihood(grid, sd, depths, readings, age, surface, join=np.prod, half=0.5):
    reach = 2000 * np.sqrt(grid[:, None] * 1e-12 * age * YEAR)
    errors = (np.asarray(readings) - surface * erfc(np.asarray(depths) / reach)) / sd
    return join(np.exp(-half * errors**2), axis=1)


def after_core(g, **options):
    core = g.reading_sd, g.depths, g.readings, g.age, g.surface
    return scaled(g.candidate_prior * likelihood(g.candidates, *core, **options))


def mean_d(reading_sd, depths, readings, age, surface, summary=np.dot, **options):
    grid = np.linspace(0.05, 10, 200)
    belief = scaled(likelihood(grid, reading_sd, depths, readings, age, surface, **options))
    return summary(grid, belief)


ask("09", 1, after_high, {
    "not normalised": lambda g: g.prior * g.high,
    "no prior": typed(lambda g: scaled(g.high)),
    "divided by the survey's share": typed(lambda g: g.prior * g.high / g.share),
    "prior and likelihood added": lambda g: scaled(g.prior + g.high),
    "the prior in reverse": typed(misread(after_high, prior=lambda g: g.prior[::-1])),
})
ask("09", 2, lambda g: scaled(after_high(g) * (1 - g.high)), {
    "the low reading alone": after_low,
    "two high readings": typed(lambda g: scaled(after_high(g) * g.high)),
    "the prior counted twice": lambda g: scaled(after_high(g) * after_low(g)),
    "the two posteriors averaged": typed(lambda g: (after_high(g) + after_low(g)) / 2),
    "the readings cancel": lambda g: g.prior,
})
ask("09", 3, jeffrey, {
    "q and 1 - q exchanged": misread(jeffrey, share=lambda g: 1 - g.share),
    "the likelihoods averaged":
        typed(lambda g: scaled(g.prior * (g.share * g.high + (1 - g.share) * (1 - g.high)))),
    "question 2 as the low posterior":
        lambda g: g.share * after_high(g) + (1 - g.share) * scaled(after_high(g) * (1 - g.high)),
    "one minus the high posterior":
        typed(lambda g: g.share * after_high(g) + (1 - g.share) * (1 - after_high(g))),
})
ask("09", 4, lambda g: np.sqrt(g.fitted_sd**2 - g.error_sd**2), {
    "the deviations subtracted": lambda g: g.fitted_sd - g.error_sd,
    "the variances added": typed(lambda g: np.hypot(g.fitted_sd, g.error_sd)),
    "the readings' error": typed(lambda g: np.sqrt(abs(g.fitted_sd**2 - g.reading_sd**2))),
    "shrunk by the pooling weight": lambda g: g.fitted_sd**3 / (g.fitted_sd**2 + g.error_sd**2),
    "the two averaged": lambda g: (g.fitted_sd + g.error_sd) / 2,
})
ask("09", 7, after_core, {
    "no prior": misread(after_core, candidate_prior=1),
    "the likelihoods added": typed(partial(after_core, join=np.sum)),
    "the error of ln D as the readings'": misread(after_core, reading_sd=lambda g: g.error_sd),
    "the deepest reading left out": typed(
        misread(after_core, depths=lambda g: g.depths[:3], readings=lambda g: g.readings[:3])
    ),
    "a habitual age of 20 years, and no half": misread(partial(after_core, half=1), age=20),
})
build("09", 8, mean_d, {
    "the mode": {"summary": lambda grid, belief: grid[belief.argmax()]},
    "the last reading alone": {"join": lambda each, axis: each[:, -1]},
    "np.mean for the sum": {"summary": lambda grid, belief: np.mean(grid * belief)},
    "the likelihoods added": {"join": np.sum},
})
