"""Wrong answers to every sheet, written by a model from the blank sheets, blind to the checker.

Each working takes its slips as keywords. `typed` rounds the answer to three digits.
"""

import numpy as np
from numpy import exp, log, pi, sqrt
from scipy.special import erf, erfc, erfcinv, erfinv
from scipy.stats import gamma, norm

YEAR = 365.25 * 86400
ATTEMPTS = []


def add(sheet, label, working, mistakes):
    """Add a working and its mistakes, each a function of `g` or keywords for the working."""
    for mistake, change in {"": {}, **mistakes}.items():

        def attempt(g, change=change, mistake=mistake):
            answer = np.asarray(change(g) if callable(change) else working(g, **change), float)
            if mistake.endswith("typed"):
                answer = np.vectorize(lambda value: float(f"{value:.3g}"))(answer)
            return answer.tolist()

        ATTEMPTS.append((sheet, label, mistake and f"fresh: {mistake}", attempt))


def early(g, f=erfc, two=2, year=YEAR, cm=0.01):
    return g.surface * f(g.depths * cm / (two * sqrt(g.diffusivity * g.early_age * year)))


def initiation(g, inverse=erfcinv, four=4, power=2, threshold=None):
    z = inverse((threshold or g.threshold) / g.surface)
    return (np.array([g.thin_cover, g.thick_cover]) / 100) ** 2 / (
        four * g.diffusivity * z**power * YEAR
    )


add(
    "01",
    2,
    early,
    {
        "erf for erfc": {"f": erf},
        "the 2 under the root, typed": {"two": 2**0.5},
        "a year of 12 hours a day": {"year": YEAR / 2},
        "depths as mm and no 2": {"cm": 0.001, "two": 1},
    },
)
add(
    "01",
    4,
    initiation,
    {
        "erfinv, typed": {"inverse": erfinv},
        "z not squared": {"power": 1},
        "the habitual threshold 0.4": {"threshold": 0.4},
        "1/erfc as the inverse": {"inverse": lambda p: 1 / erfc(p)},
    },
)


def misfit(g, middle=2.5, first=1, total=lambda r: sum(r**2)):
    z = (g.tops + middle) / 2000 / sqrt(g.trial_diffusivity * g.age * YEAR)
    return total((g.contents - g.trial_surface * erfc(z))[first:])


add(
    "02",
    1,
    misfit,
    {
        "tops of the slices": {"middle": 0},
        "first slice kept, typed": {"first": 0},
        "square of the sum": {"total": lambda r: sum(r) ** 2},
        "two slices dropped": {"first": 2},
        "bottoms and first slice kept": {"middle": 5, "first": 0},
    },
)


def saetta(g, kilo=1000, kelvin=273.15, reference=296, sign=1):
    return exp(sign * g.activation * kilo / 8.314 * (1 / reference - 1 / (g.temperature + kelvin)))


def apparent(g, t0=28 / 365.25, n=None, k=None):
    return (k or g.factor) * g.migration * 1e12 * (t0 / g.age) ** (n or g.exponent)


add(
    "03",
    1,
    saetta,
    {
        "U left in kJ": {"kilo": 1},
        "terms swapped, typed": {"sign": -1},
        "the habitual 293 K": {"reference": 293},
        "237 for 273": {"kelvin": 237.15},
    },
)
add(
    "03",
    2,
    apparent,
    {
        "28 days over years": {"t0": 28},
        "k left out, typed": {"k": 1},
        "exponent of one half": {"n": 0.5},
        "28 over 356 and no k": {"t0": 28 / 356, "k": 1},
    },
)


def binding(g, lime=0.65, molar=44 / 56, hydration=lambda w: 1 - exp(-3.38 * w)):
    return 0.75 * g.cement * lime * hydration(g.water_cement) * molar


def front(g, two=2, n=None, year=YEAR, mm=10, k=None):
    d = g.first_diffusivity * g.ages ** -(g.exponent if n is None else n)
    return mm * sqrt(two * (k or g.site_factor) * d * g.co2 * g.ages * year / binding(g))


add(
    "04",
    1,
    binding,
    {
        "molar masses upside down": {"molar": 56 / 44},
        "lime as 65": {"lime": 65},
        "no one minus, typed": {"hydration": lambda w: exp(-3.38 * w)},
        "lime 0.56": {"lime": 0.56},
    },
)
add(
    "04",
    3,
    front,
    {
        "left in cm, typed": {"mm": 1},
        "no ageing": {"n": 0},
        "site factor outside the root": lambda g: g.site_factor * front(g, k=1),
        "hours for seconds and no 2": {"year": 8766, "two": 1},
    },
)


def diameters(g, sides=2, start=None, loss=0.0116):
    rates = np.array([g.low_rate, g.medium_rate, g.high_rate])
    return g.diameter - sides * loss * rates * (g.age - (g.initiation if start is None else start))


add(
    "05",
    1,
    diameters,
    {
        "one side only": {"sides": 1},
        "rust from casting, typed": {"start": 0},
        "0.016 for 0.0116": {"loss": 0.016},
        "the time of initiation as the time of rusting": lambda g: diameters(
            g, start=g.age - g.initiation
        ),
    },
)
add(
    "05",
    2,
    lambda g: pi * diameters(g) ** 2 / 4,
    {
        "diameter as radius": lambda g: pi * diameters(g) ** 2,
        "all the bars, typed": lambda g: g.bars * pi * diameters(g) ** 2 / 4,
        "the perimeter": lambda g: pi * diameters(g),
        "section of the lost diameter taken off": lambda g: (
            pi / 4 * (g.diameter**2 - (g.diameter - diameters(g)) ** 2)
        ),
    },
)


def uniform(g, half=3**0.5):
    return g.threshold + half * g.threshold_sd * (2 * g.u - 1)


def samples(g, cov=0.1, power=2, beta=None, tail=norm.sf):
    p = tail(beta or g.beta)
    return (1 - p) / (p * cov**power)


add(
    "06",
    3,
    uniform,
    {
        "mean plus or minus one sd": {"half": 1},
        "root 12 as half-width": {"half": 12**0.5},
        "normal quantiles, typed": lambda g: norm.ppf(g.u, g.threshold, g.threshold_sd),
        "mean plus p times sd": lambda g: g.threshold + g.u * g.threshold_sd,
    },
)
add(
    "06",
    6,
    samples,
    {
        "CoV not squared": {"power": 1},
        "the habitual CoV 0.05": {"cov": 0.05},
        "density for the tail, typed": {"tail": norm.pdf},
        "both tails": {"tail": lambda b: 2 * norm.sf(b)},
    },
)


def inspections(g, first=None, end=1, worth=lambda r, t: (1 + r) ** -t):
    years = np.arange(
        g.interval if first is None else first, g.horizon + end, g.interval, dtype=float
    )
    return g.inspection_cost * worth(g.rate, years).sum()


add(
    "07",
    1,
    inspections,
    {
        "one in year 0 too": {"first": 0},
        "range stops short, typed": {"end": 0},
        "simple interest": {"worth": lambda r, t: 1 / (1 + r * t)},
        "one minus r to the t": {"worth": lambda r, t: (1 - r) ** t},
        "counted from year 1": {"first": 1},
    },
)


def hazard(g):
    return g.shape / g.scale * (g.age / g.scale) ** (g.shape - 1)


def survival(g):
    return exp(-((g.age / g.scale) ** g.shape))


def exceeded(g, tail=gamma.sf, b=None):
    return tail(g.limit, g.a * g.age ** (b or g.b) / g.theta, scale=g.theta)


add(
    "08",
    1,
    hazard,
    {
        "the density alone, typed": lambda g: hazard(g) * survival(g),
        "exponent k": lambda g: hazard(g) * g.age / g.scale,
        "F over the age": lambda g: (1 - survival(g)) / g.age,
        "f over F": lambda g: hazard(g) * survival(g) / (1 - survival(g)),
    },
)
add(
    "08",
    4,
    exceeded,
    {
        "cdf, typed": {"tail": gamma.cdf},
        "mean as shape": lambda g: gamma.sf(g.limit, g.a * g.age**g.b, scale=g.theta),
        "scale passed as loc": {"tail": lambda x, k, scale: gamma.sf(x, k, scale)},
        "the density": {"tail": gamma.pdf},
    },
)


def shares(values):
    return values / values.sum()


add(
    "09",
    1,
    lambda g: shares(g.prior * g.high),
    {
        "not normalised": lambda g: g.prior * g.high,
        "prior left out, typed": lambda g: shares(g.high),
        "a low reading": lambda g: shares(g.prior * (1 - g.high)),
        "added for multiplied": lambda g: shares(g.prior + g.high),
    },
)
add(
    "09",
    4,
    lambda g: sqrt(g.fitted_sd**2 - g.error_sd**2),
    {
        "sds subtracted": lambda g: g.fitted_sd - g.error_sd,
        "variances added, typed": lambda g: np.hypot(g.fitted_sd, g.error_sd),
        "reading sd from the table": lambda g: sqrt(abs(g.fitted_sd**2 - g.reading_sd**2)),
        "times 2 for squared": lambda g: sqrt(2 * g.fitted_sd - 2 * g.error_sd),
    },
)


def factors(g, outer=2.5, curing=-0.567, reference=0.65, days=7):
    return [
        ((1 - g.humidity**5) / (1 - reference**5)) ** outer,
        (g.curing / days) ** curing,
        (g.longer_curing / days) ** curing,
    ]


def updated(g, n=None, power=2, root=0.5):
    prior, data = g.prior_sd**-power, (n or g.count) * g.reading_sd**-power
    return [(g.prior_mean * prior + g.survey_mean * data) / (prior + data), (prior + data) ** -root]


add(
    "10",
    1,
    factors,
    {
        "minus sign lost": {"curing": 0.567},
        "outer power lost, typed": {"outer": 1},
        "28 days for 7": {"days": 28},
        "0.657 for 0.567": {"curing": -0.657},
    },
)
add(
    "10",
    4,
    updated,
    {
        "n left out": {"n": 1},
        "variance for s, typed": {"root": 1},
        "sds never squared": {"power": 1, "root": 1},
        "n minus one": lambda g: updated(g, n=g.count - 1),
    },
)


def elasticities(g):
    return np.array([-1.1 * g.humidity / (1 - g.humidity), 0.9, -0.5])


add(
    "11",
    1,
    elasticities,
    {
        "root forgotten": lambda g: 2 * elasticities(g),
        "exponents read off": lambda g: [1.1, 0.9, -0.5],
        "RH factor lost, typed": lambda g: [-1.1 / (1 - g.humidity), 0.9, -0.5],
        "2.2 over 2 as 1.2": lambda g: elasticities(g) * [1.2 / 1.1, 1, 1],
    },
)
add(
    "11",
    2,
    lambda g: shares((elasticities(g) * g.covs) ** 2),
    {
        "not squared, typed": lambda g: shares(abs(elasticities(g) * g.covs)),
        "the table's elasticities": lambda g: shares((g.elasticity * g.covs) ** 2),
        "only the CoV squared": lambda g: shares(abs(elasticities(g)) * g.covs**2),
        "over the root of the sum": lambda g: (
            abs(elasticities(g) * g.covs) / np.linalg.norm(elasticities(g) * g.covs)
        ),
    },
)


def life(g, air=0.04, days=365.25, power=2):
    return (g.cover / g.drift / exp(g.b * air)) ** power / days


def bill(g, chambers=3, readings=None, last=max):
    return chambers * (15 * last(g.days) + g.specimens * (60 + 20 * (readings or len(g.days))))


add(
    "12",
    1,
    life,
    {
        "left in days, typed": {"days": 1},
        "400 ppm as 0.4 %": {"air": 0.4},
        "the chamber's CO2": lambda g: life(g, air=g.co2),
        "root for square": {"power": 0.5},
    },
)
add(
    "12",
    4,
    bill,
    {
        "one chamber": {"chambers": 1},
        "each specimen read once": {"readings": 1},
        "days added up": {"last": sum},
        "chamber paid on reading days only": {"last": len},
    },
)


def jetty(g, unit=YEAR * 1e-6, sign=1, t0=28 / 365.25, years=None):
    ke = exp(sign * g.slope * (1 / 293 - 1 / (g.temperature + 273.15)))
    return ke * g.migration * unit * (t0 / (years or g.life)) ** g.alpha


add(
    "14",
    1,
    jetty,
    {
        "unit not converted, typed": {"unit": 1},
        "no temperature factor": {"sign": 0},
        "the habitual 50 years": {"years": 50},
        "t0 of 0.767 years": {"t0": 0.767},
    },
)
add(
    "14",
    3,
    lambda g: norm.isf(g.failed / g.places),
    {
        "minus lost, typed": lambda g: norm.ppf(g.failed / g.places),
        "the reliability": lambda g: 1 - g.failed / g.places,
        "two-sided quantile": lambda g: norm.isf(g.failed / g.places / 2),
        "minus log10 of P": lambda g: -np.log10(g.failed / g.places),
    },
)


def d28(g, base=10, fume=0.165, constant=-12.06, unit=YEAR * 1e6):
    return base ** (constant + 2.4 * g.water_cement) * exp(-fume * g.silica_fume) * unit


def emitted(g, replaced=1, stone=0.005, slag=0.07, fume=0.052):
    cement = 100 - replaced * (g.slag + g.silica_fume)
    return (
        g.binder * (0.83 * cement + slag * g.slag + fume * g.silica_fume) / 100
        + stone * g.aggregate
    )


add(
    "15",
    1,
    d28,
    {
        "silica fume as a fraction": {"fume": 0.00165},
        "1000 mm2 in a m2, typed": {"unit": YEAR * 1e3},
        "12.6 for 12.06": {"constant": -12.6},
        "e for 10": {"base": np.e},
    },
)
add(
    "15",
    5,
    emitted,
    {
        "all the binder as cement too": {"replaced": 0},
        "aggregates left out, typed": {"stone": 0},
        "0.05 for 0.005": {"stone": 0.05},
        "0.7 for slag": {"slag": 0.7},
    },
)


def fourier(g, d=None, power=2):
    return (d or g.diffusivity) * YEAR * 1e6 * g.step / g.slice_mm**power


def present(g, rate=None):
    return g.price / (1 + (rate or g.rate)) ** g.wait


add(
    "16",
    2,
    fourier,
    {
        "slice not squared": {"power": 1},
        "the new concrete's D, typed": lambda g: fourier(g, g.new_diffusivity),
        "the age for the step": lambda g: fourier(g) * g.age / g.step,
        "the 4 of Fick's solution": lambda g: fourier(g) / 4,
    },
)
add(
    "16",
    5,
    present,
    {
        "compounded, typed": lambda g: g.price * (1 + g.rate) ** g.wait,
        "the habitual 5 %": {"rate": 0.05},
        "times for power": lambda g: g.price / ((1 + g.rate) * g.wait),
        "the discount itself": lambda g: g.price - present(g),
    },
)


def active(g, w=None, f=norm.pdf, shift=0):
    w, x = w or g.share, g.doubtful + shift
    weight = w * f(x, g.active_mean, g.active_sd)
    return weight / (weight + (1 - w) * f(x, g.passive_mean, g.passive_sd))


def effective(g, z=1.645, root=0.5, n=None):
    n = n or g.count / (1 + (g.count - 1) * g.correlation)
    return [n, z * g.cover_sd / n**root]


add(
    "17",
    3,
    active,
    {
        "shares left out, typed": {"w": 0.5},
        "cdf for pdf": {"f": norm.cdf},
        "converted again": {"shift": -75},
        "no 1/sd in the density": {"f": lambda x, m, s: exp(-(((x - m) / s) ** 2) / 2)},
    },
)
add(
    "17",
    5,
    effective,
    {
        "the habitual 1.96, typed": {"z": 1.96},
        "no root": {"root": 1},
        "n times one minus rho": lambda g: effective(g, n=g.count * (1 - g.correlation)),
        "the formula for a time series": lambda g: effective(
            g, n=g.count * (1 - g.correlation) / (1 + g.correlation)
        ),
    },
)


def patched(g, redone=(0, 0, 1, 0, 1), growths=(0, 5, 5, 10, 10)):
    return (
        g.area
        / 100
        * (g.damaged * (np.array(redone) + np.eye(5)[0]) + g.growth * np.array(growths))
    )


def patching(g, rate=0.04, visits=1, years=(0, 5, 10, 15, 20)):
    paid = np.array(visits) * g.visit + g.patch * patched(g)
    return [paid.sum(), (paid / (1 + rate) ** np.array(years)).sum()]


add(
    "18",
    1,
    patched,
    {
        "no patch redone": {"redone": 0, "growths": (0, 5, 5, 5, 5)},
        "one year's growth a visit": {"growths": (0, 1, 1, 2, 2)},
        "redone only once, typed": {"redone": (0, 0, 1, 0, 0)},
        "damage piles up": {"redone": (0, 1, 1, 1, 1), "growths": (0, 5, 10, 15, 20)},
    },
)
add(
    "18",
    2,
    patching,
    {
        "visits free": {"visits": 0},
        "discounted by visit number, typed": {"years": range(5)},
        "the habitual 3 %": {"rate": 0.03},
        "the total discounted from year 25": {"years": 25},
    },
)


def stays(g):
    return np.array(
        [np.sum(g.before == s) / np.sum((g.before == s) & (g.after > s)) for s in (1, 2)]
    )


def forecast(g, years=10, power=np.linalg.matrix_power, poor=1):
    p, q = 1 / stays(g)
    return [g.good, g.fair, g.poor] @ power(
        np.array([[1 - p, p, 0], [0, 1 - q, q], [0, 0, poor]]), years
    )


add(
    "19",
    2,
    stays,
    {
        "the probabilities, typed": lambda g: 1 / stays(g),
        "falls over stayers": lambda g: stays(g) - 1,
        "falls over all 24": lambda g: stays(g) * 24 / [np.sum(g.before == s) for s in (1, 2)],
        "the half-life": lambda g: log(0.5) / log(1 - 1 / stays(g)),
    },
)
add(
    "19",
    4,
    forecast,
    {
        "power of each element": {"power": np.power},
        "nine steps, typed": {"years": 9},
        "last row left at zero": {"poor": 0},
        "matrix transposed": {"power": lambda matrix, n: np.linalg.matrix_power(matrix.T, n)},
    },
)
