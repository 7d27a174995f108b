"""Wrong answers that a model wrote from the blank sheets, without sight of the checker.

Each question has its right working, two textbook slips, then two idiosyncratic ones.
"""

import numpy as np
from numpy import exp, log, pi, sqrt
from scipy.optimize import curve_fit
from scipy.special import erf, erfc, erfcinv
from scipy.stats import gamma, norm

YEAR = 365.25 * 86400
A = np.array
ATTEMPTS = []


def typed(working):
    """The same working, with its result typed to three digits."""
    return lambda g: np.vectorize(lambda x: float(f"{x:.3g}"))(working(g)).tolist()


def ask(sheet, label, right, wrong):
    """A mistake is a function, or the keywords that it changes in the right working."""
    ATTEMPTS.append((sheet, label, "", right))
    for name, slip in wrong.items():
        working = slip if callable(slip) else lambda g, slip=slip: right(g, **slip)
        working = typed(working) if "typed" in name else working
        ATTEMPTS.append((sheet, label, f"blind: {name}", working))


def early(g, cm=0.01, f=erfc, two=2, year=YEAR, age="early_age"):
    return g.surface * f(A(g.depths) * cm / (two * sqrt(g.diffusivity * getattr(g, age) * year)))


ask(
    "01",
    "2",
    early,
    {
        "erf for erfc": {"f": erf},
        "the 2 under the root, typed": {"two": sqrt(2)},
        "the late age": {"age": "late_age"},
        "a day of 12 hours and no 2": {"year": YEAR / 2, "two": 1},
    },
)


def initiation(g, cth=None, inv=erfcinv, four=4, less=0):
    x = (A([g.thin_cover, g.thick_cover]) - less) / 100
    return x**2 / (four * g.diffusivity * inv((cth or g.threshold) / g.surface) ** 2) / YEAR


ask(
    "01",
    "4",
    initiation,
    {
        "2 for 4": {"four": 2},
        "erfc for its inverse, typed": {"inv": erfc},
        "the habitual threshold 0.4": {"cth": 0.4},
        "the content of question 1 as threshold, typed": lambda g: initiation(g, cth=g.content),
    },
)


def misfit(g, first=1, mid=2.5, last=None, total=np.sum, age=None):
    x = (A(g.tops) + mid) / 1000
    model = g.trial_surface * erfc(x / (2 * sqrt(g.trial_diffusivity * (age or g.age) * YEAR)))
    return total(((A(g.contents) - model) ** 2)[first:last])


ask(
    "02",
    "1",
    misfit,
    {
        "first slice kept": {"first": 0},
        "mean of the squares, typed": {"total": np.mean},
        "last slice lost too": {"last": -1},
        "bottoms of slices and first kept, typed": {"mid": 5, "first": 0},
    },
)


def fit(g, first=1, mid=2.5, two=2, age=None):
    def model(x, cs, d):
        return cs * erfc(x / 1000 / (two * sqrt(abs(d) * 1e-12 * (age or g.age) * YEAR)))

    return curve_fit(model, (A(g.tops) + mid)[first:], A(g.contents)[first:], [5, 1])[0]


ask(
    "02",
    "2",
    fit,
    {
        "tops for middles": {"mid": 0},
        "no 2, typed": {"two": 1},
        "the habitual age 50": {"age": 50},
        "two slices dropped and bottoms, typed": {"first": 2, "mid": 5},
    },
)


def saetta(g, kilo=1000, ref=296, sign=1, r=8.314):
    return exp(sign * g.activation * kilo / r * (1 / ref - 1 / (g.temperature + 273.15)))


ask(
    "03",
    "1",
    saetta,
    {
        "U left in kJ": {"kilo": 1},
        "terms swapped, typed": {"sign": -1},
        "the habitual 293 K": {"ref": 293},
        "R mistyped 3.814, typed": {"r": 3.814},
    },
)


def aged(g, t0=28 / 365.25, k=None, n=None, age=None):
    return (k or g.factor) * g.migration * 1e12 * (t0 / (age or g.age)) ** (n or g.exponent)


ask(
    "03",
    "2",
    aged,
    {
        "28 days over years": {"t0": 28},
        "k left out, typed": {"k": 1},
        "k and n swapped": lambda g: aged(g, k=g.exponent, n=g.factor),
        "the cover's row as the age, typed": lambda g: aged(g, age=g.cover),
    },
)


def binding(g, ratio=44 / 56, lime=0.65, k=3.38, share=0.75):
    return share * g.cement * lime * (1 - exp(-k * g.water_cement)) * ratio


ask(
    "04",
    "1",
    binding,
    {
        "molar masses upside down": {"ratio": 56 / 44},
        "lime as 65, typed": {"lime": 65},
        "3.38 mistyped 2.38": {"k": 2.38},
        "0.65 for 0.75 too, typed": {"share": 0.65},
    },
)


def front(g, two=2, mm=10, site=None, n=None, a=None):
    t = A(g.ages)
    d = g.first_diffusivity * t ** -(g.exponent if n is None else n)
    return mm * sqrt(two * (site or g.site_factor) * d * g.co2 * t * YEAR / (a or binding(g)))


ask(
    "04",
    "3",
    front,
    {
        "left in cm": {"mm": 1},
        "no ageing, typed": {"n": 0},
        "cement content for a": lambda g: front(g, a=g.cement),
        "no 2 and no site factor, typed": {"two": 1, "site": 1},
    },
)


def diameter(g, two=2, k=0.0116, t=None):
    rates = A([g.low_rate, g.medium_rate, g.high_rate])
    return g.diameter - two * k * rates * (t or g.age - g.initiation)


ask(
    "05",
    "1",
    diameter,
    {
        "one side only": {"two": 1},
        "rusting since casting, typed": lambda g: diameter(g, t=g.age),
        "0.0116 mistyped 0.0161": {"k": 0.0161},
        "initiation age as duration, typed": lambda g: diameter(g, t=g.initiation),
    },
)


def moment(g, bars=None, k=0.59, fy=None, swap=False, quarter=4):
    d, b = (g.width, g.effective_depth) if swap else (g.effective_depth, g.width)
    area = (bars or g.bars) * pi * np.r_[g.diameter, diameter(g)] ** 2 / quarter
    force = area * (fy or g.yield_strength)
    return force * (10 * d - k * force / (g.strength * 10 * b)) / 1e6


ask(
    "05",
    "3",
    moment,
    {
        "one bar": {"bars": 1},
        "diameter as radius, typed": {"quarter": 1},
        "the habitual fyd 435": {"fy": 435},
        "width and depth swapped, typed": {"swap": True},
    },
)


def exceeds(g, zeta=None, half=0.5, tail=norm.sf, ln=log):
    zeta = zeta or sqrt(ln(1 + (g.rate_sd / g.rate) ** 2))
    return tail((ln(g.high_rate) - ln(g.rate) + half * zeta**2) / zeta)


ask(
    "06",
    "5",
    exceeds,
    {
        "a normal variable": lambda g: norm.sf(g.high_rate, g.rate, g.rate_sd),
        "mean as median, typed": {"half": 0},
        "decimal logarithms": {"ln": np.log10},
        "no root for zeta, typed": lambda g: exceeds(g, zeta=log(1 + (g.rate_sd / g.rate) ** 2)),
    },
)


def samples(g, cov2=0.01, p=None):
    p = p or norm.sf(g.beta)
    return (1 - p) / (p * cov2)


ask(
    "06",
    "6",
    samples,
    {
        "CoV not squared": {"cov2": 0.1},
        "density for tail, typed": lambda g: samples(g, p=norm.pdf(g.beta)),
        "the habitual beta 3.8": {"p": norm.sf(3.8)},
        "P as ten to the minus beta, typed": lambda g: samples(g, p=10**-g.beta),
    },
)


def inspections(g, zero=False, rate=None, price=None, simple=False):
    t = np.arange(0 if zero else g.interval, g.horizon + 1, g.interval)
    r = g.rate if rate is None else rate
    return (price or g.inspection_cost) * np.sum(1 / (1 + r * t) if simple else (1 + r) ** -t)


ask(
    "07",
    "1",
    inspections,
    {
        "an inspection in year 0": {"zero": True},
        "no discounting": {"rate": 0.0},
        "simple interest, typed": {"simple": True},
        "the repair's price, typed": lambda g: inspections(g, price=g.repair_cost),
    },
)


def costs(g, same=False, rate=None, tail=True, swap=False):
    rng, n = np.random.default_rng(3), 100_000
    r = g.rate if rate is None else rate
    repair, failure = (g.failure_cost, g.repair_cost) if swap else (g.repair_cost, g.failure_cost)
    crack, parts = rng.normal(g.life, g.life_sd, n), A([inspections(g, rate=r), 0.0, 0.0])
    again = (g.life, g.life_sd) if same else (g.repaired_life, g.repaired_sd)
    for t in range(int(g.interval), int(g.horizon) + 1, int(g.interval)):
        hit = crack <= t
        parts[1:] += A([repair * hit.sum(), failure * (t - crack[hit]).sum()]) / n / (1 + r) ** t
        crack[hit] = t + rng.normal(*again, hit.sum())
    parts[2] += tail * failure * np.maximum(g.horizon - crack, 0).mean() / (1 + r) ** g.horizon
    return np.r_[parts, parts.sum()]


ask(
    "07",
    "2",
    costs,
    {
        "repairs last as the new wall": {"same": True},
        "no discounting, typed": {"rate": 0.0},
        "the habitual rate 5 %": {"rate": 0.05},
        "repair and failure prices swapped, typed": {"swap": True},
    },
)


def hazard(g):
    return g.shape / g.scale * (g.age / g.scale) ** (g.shape - 1)


ask(
    "08",
    "1",
    hazard,
    {
        "the density alone": lambda g: hazard(g) * exp(-((g.age / g.scale) ** g.shape)),
        "exponent k for k - 1, typed": lambda g: hazard(g) * g.age / g.scale,
        "age and scale swapped": lambda g: g.shape / g.age * (g.scale / g.age) ** (g.shape - 1),
        "F over the age, typed": lambda g: (1 - exp(-((g.age / g.scale) ** g.shape))) / g.age,
    },
)


def loss(g, age=None):
    return g.a * (age or g.age) ** g.b


ask(
    "08",
    "4",
    lambda g: gamma.sf(g.limit, loss(g) / g.theta, scale=g.theta),
    {
        "cdf for sf": lambda g: gamma.cdf(g.limit, loss(g) / g.theta, scale=g.theta),
        "mean as shape, typed": lambda g: gamma.sf(g.limit, loss(g), scale=g.theta),
        "theta passed as loc": lambda g: gamma.sf(g.limit, loss(g) / g.theta, g.theta),
        "Weibull scale as age, typed": lambda g: gamma.sf(
            g.limit, loss(g, g.scale) / g.theta, scale=g.theta
        ),
    },
)


def shares(x):
    return A(x) / np.sum(x)


ask(
    "09",
    "1",
    lambda g: shares(A(g.prior) * g.high),
    {
        "not normalised": lambda g: A(g.prior) * g.high,
        "prior left out, typed": lambda g: shares(g.high),
        "prior plus likelihood": lambda g: shares(A(g.prior) + g.high),
        "divided by the survey's share, typed": lambda g: A(g.prior) * g.high / g.share,
    },
)
ask(
    "09",
    "4",
    lambda g: sqrt(g.fitted_sd**2 - g.error_sd**2),
    {
        "deviations subtracted": lambda g: g.fitted_sd - g.error_sd,
        "variances added, typed": lambda g: np.hypot(g.fitted_sd, g.error_sd),
        "root of the difference of deviations": lambda g: sqrt(g.fitted_sd - g.error_sd),
        "error over four readings, typed": lambda g: sqrt(g.fitted_sd**2 - g.error_sd**2 / 4),
    },
)


def climate(g, outer=2.5, inner=5, n=-0.567, days=7):
    ke = ((1 - g.humidity**inner) / (1 - 0.65**inner)) ** outer
    return [ke, (g.curing / days) ** n, (g.longer_curing / days) ** n]


ask(
    "10",
    "1",
    climate,
    {
        "minus sign lost": {"n": 0.567},
        "outer power left out, typed": {"outer": 1},
        "the habitual 28 days": {"days": 28},
        "0.567 mistyped 0.657, typed": {"n": -0.657},
    },
)


def update(g, n=None, power=2, root=0.5, swap=False):
    s0, s = (g.reading_sd, g.prior_sd) if swap else (g.prior_sd, g.reading_sd)
    a, b = s0**-power, (n or g.count) * s**-power
    return [(a * g.prior_mean + b * g.survey_mean) / (a + b), (a + b) ** -root]


ask(
    "10",
    "4",
    update,
    {
        "variance for deviation": {"root": 1},
        "n left out, typed": {"n": 1},
        "the two deviations swapped": {"swap": True},
        "n - 1 readings, typed": lambda g: update(g, n=g.count - 1),
    },
)


def elastic(g):
    return A([-1.1 * g.humidity / (1 - g.humidity), 0.9, -0.5])


ask(
    "11",
    "1",
    elastic,
    {
        "root forgotten": lambda g: 2 * elastic(g),
        "the exponents alone": lambda g: [1.1, 0.9, -0.5],
        "humidity ratio upside down, typed": lambda g: [
            -1.1 * (1 - g.humidity) / g.humidity,
            0.9,
            -0.5,
        ],
        "1.8 and 2.2 swapped, typed": lambda g: [-0.9 * g.humidity / (1 - g.humidity), 1.1, -0.5],
    },
)
ask(
    "11",
    "2",
    lambda g: shares((elastic(g) * g.covs) ** 2),
    {
        "not squared": lambda g: shares(abs(elastic(g)) * g.covs),
        "CoVs alone, typed": lambda g: shares(A(g.covs) ** 2),
        "the table's invented elasticities": lambda g: shares((A(g.elasticity) * g.covs) ** 2),
        "only the CoV squared, typed": lambda g: shares(abs(elastic(g)) * A(g.covs) ** 2),
    },
)


def life(g, s=0.04, days=365.25, drift=None):
    return (g.cover / ((drift or g.drift) * exp(g.b * s))) ** 2 / days


ask(
    "12",
    "1",
    life,
    {
        "left in days": {"days": 1},
        "the chamber's CO2, typed": lambda g: life(g, s=g.co2),
        "400 ppm as 0.4 %": {"s": 0.4},
        "the drift at 1 %, typed": lambda g: life(g, drift=g.drift_at_1),
    },
)


def bill(g, rooms=3, levels=3, days=max, specimen=60, reading=20):
    return rooms * 15 * days(g.days) + levels * g.specimens * (specimen + reading * len(g.days))


ask(
    "12",
    "4",
    bill,
    {
        "one level only": {"rooms": 1, "levels": 1},
        "days summed": {"days": sum},
        "prices of specimen and reading swapped": {"specimen": 20, "reading": 60},
        "two levels as in question 3, typed": {"rooms": 2, "levels": 2},
    },
)


def fib(g, sign=1, t0=28 / 365.25, age=None, alpha=None):
    ke = exp(sign * g.slope * (1 / 293 - 1 / (g.temperature + 273.15)))
    return ke * g.migration * 1e-6 * YEAR * (t0 / (age or g.life)) ** (alpha or g.alpha)


ask(
    "14",
    "1",
    fib,
    {
        "no temperature factor": {"sign": 0},
        "28 days over years, typed": {"t0": 28},
        "the habitual life 50": {"age": 50},
        "the exponent's deviation for its mean, typed": lambda g: fib(g, alpha=g.alpha_sd),
    },
)
ask(
    "14",
    "3",
    lambda g: norm.isf(g.failed / g.places),
    {
        "minus sign lost": lambda g: norm.ppf(g.failed / g.places),
        "two-sided, typed": lambda g: norm.isf(g.failed / g.places / 2),
        "minus log10 of P": lambda g: -np.log10(g.failed / g.places),
        "failed over survivors, typed": lambda g: norm.isf(g.failed / (g.places - g.failed)),
    },
)


def d28(g, sf=None, unit=1e6 * YEAR, a=-12.06):
    return 10 ** (a + 2.4 * g.water_cement) * exp(-0.165 * (sf or g.silica_fume)) * unit


ask(
    "15",
    "1",
    d28,
    {
        "fume as a fraction": lambda g: d28(g, sf=g.silica_fume / 100),
        "1000 mm2 in a m2, typed": {"unit": 1e3 * YEAR},
        "12.06 mistyped 12.6": {"a": -12.6},
        "slag for fume, typed": lambda g: d28(g, sf=g.slag),
    },
)


def emitted(g, less=1, stone=0.005, slag=0.07, fume=0.052):
    sg, sf = g.slag / 100, g.silica_fume / 100
    return g.binder * (0.83 * (1 - less * (sg + sf)) + slag * sg + fume * sf) + stone * g.aggregate


ask(
    "15",
    "5",
    emitted,
    {
        "additions on top of the cement": {"less": 0},
        "aggregate left out, typed": {"stone": 0},
        "0.005 mistyped 0.05": {"stone": 0.05},
        "0.07 mistyped 0.7, typed": {"slag": 0.7},
    },
)


def fourier(g, d=None, power=2, step=None, two=1):
    return (d or g.diffusivity) * 1e6 * YEAR * (step or g.step) / (two * g.slice_mm**power)


ask(
    "16",
    "2",
    fourier,
    {
        "slice not squared": {"power": 1},
        "a 2 in the denominator, typed": {"two": 2},
        "the new concrete's D": lambda g: fourier(g, d=g.new_diffusivity),
        "the age for the step, typed": lambda g: fourier(g, step=g.age),
    },
)
ask(
    "16",
    "5",
    lambda g: g.price / (1 + g.rate) ** g.wait,
    {
        "compounded": lambda g: g.price * (1 + g.rate) ** g.wait,
        "1 - r to the power, typed": lambda g: g.price * (1 - g.rate) ** g.wait,
        "the habitual rate 3 %": lambda g: g.price / 1.03**g.wait,
        "the deck's age for the wait, typed": lambda g: g.price / (1 + g.rate) ** g.age,
    },
)


def active(g, w=None, f=norm.pdf, shift=0, swap=False):
    w, x = w or g.share, A(g.doubtful) + shift
    sa, sp = (g.passive_sd, g.active_sd) if swap else (g.active_sd, g.passive_sd)
    a, p = w * f(x, g.active_mean, sa), (1 - w) * f(x, g.passive_mean, sp)
    return a / (a + p)


ask(
    "17",
    "3",
    active,
    {
        "shares left out": {"w": 0.5},
        "cdf for pdf, typed": {"f": norm.cdf},
        "deviations swapped": {"swap": True},
        "converted to CSE again, typed": {"shift": -75},
    },
)


def effective(g, n=None, z=1.645, power=0.5):
    n = n or g.count / (1 + (g.count - 1) * g.correlation)
    return [n, z * g.cover_sd / n**power]


ask(
    "17",
    "5",
    effective,
    {
        "correlation ignored": lambda g: effective(g, n=g.count),
        "no root, typed": {"power": 1},
        "the habitual 1.96": {"z": 1.96},
        "the formula of a time series, typed": lambda g: effective(
            g, n=g.count * (1 - g.correlation) / (1 + g.correlation)
        ),
    },
)


def patched(g, redo=1, years=5, cent=100):
    a, b = g.area * g.damaged / cent, g.area * g.growth * years / cent
    return A([a, b, b + redo * a, b + redo * b, b + redo * (b + a)])


ask(
    "18",
    "1",
    patched,
    {
        "patches never redone": {"redo": 0},
        "one year's growth, typed": {"years": 1},
        "the total damage at each visit": lambda g: (
            g.area * (g.damaged + g.growth * np.arange(0, 21, 5)) / 100
        ),
        "four years of growth, typed": {"years": 4},
    },
)


def patching(g, r=0.04, visits=1, late=0, price=None):
    paid = visits * g.visit + (price or g.patch) * patched(g)
    return [paid.sum(), np.sum(paid / (1 + r) ** (np.arange(0, 21, 5) + late))]


ask(
    "18",
    "2",
    patching,
    {
        "visits left out": {"visits": 0},
        "discounted from year 5 to 25, typed": {"late": 5},
        "the habitual rate 5 %": {"r": 0.05},
        "the price of protection, typed": lambda g: patching(g, price=g.protection),
    },
)


def counts(g):
    pairs = list(zip(g.before, g.after, strict=False))
    return A([pairs.count(p) for p in [(1, 1), (1, 2), (2, 2), (2, 3)]])


def falls(g):
    a, b, c, d = counts(g)
    return A([b / (a + b), d / (c + d)])


ask(
    "19",
    "2",
    lambda g: 1 / falls(g),
    {
        "stayed over fell": lambda g: 1 / falls(g) - 1,
        "the probabilities, typed": falls,
        "all 24 bridges as the base": lambda g: 24 / counts(g)[[1, 3]],
        "the median stay, typed": lambda g: log(0.5) / log(1 - falls(g)),
    },
)


def stock(g, years=10, power=np.linalg.matrix_power, flip=False, poor=1):
    p, q = falls(g)
    m = power(A([[1 - p, p, 0], [0, 1 - q, q], [0, 0, 1]]), years)
    return A([g.good, g.fair, poor * g.poor]) @ (m.T if flip else m)


ask(
    "19",
    "4",
    stock,
    {
        "power by elements": {"power": np.power},
        "matrix transposed, typed": {"flip": True},
        "the two-year matrix ten times": {"years": 20},
        "nine years and today's poor lost, typed": {"years": 9, "poor": 0},
    },
)
