"""Right and wrong workings for sheets 10 to 19, written by a model from the blank sheets.

The author had not seen the checker, apart from its slips for the functions 10.7, 11.7, 12.7, 17.6,
18.6 and 19.5. Those six therefore have a right working only.
"""

from itertools import product

import numpy as np
from numpy import array, exp, log, sqrt
from scipy.special import erf, erfc, erfcinv, erfinv
from scipy.stats import norm

YEAR = 365.25 * 86_400
T0 = 28 / 365.25
ATTEMPTS = []


class Changed:
    """A student's numbers with some replaced, by a value or by a function of the numbers."""

    def __init__(self, g, changes):
        self.g, self.changes = g, changes

    def __getattr__(self, name):
        value = self.changes[name] if name in self.changes else getattr(self.g, name)
        return value(self.g) if callable(value) else value


def using(working, **changes):
    return lambda g: working(Changed(g, changes))


def typed(working, digits=3):
    rounded = np.vectorize(lambda value: float(f"{value:.{digits}g}"))
    return lambda g: rounded(working(g)).tolist()


def add(question, right, wrong=None):
    for mistake, working in {"": right, **(wrong or {})}.items():
        ATTEMPTS.append((*question.split("."), mistake, working))


def factors(g, power=2.5, reference=0.65, b=-0.567):
    ke = ((1 - g.humidity**5) / (1 - reference**5)) ** power
    return [ke, (g.curing / 7) ** b, (g.longer_curing / 7) ** b]


def front(g, co2=6.1e-4, year=YEAR, t0=T0, w=0.1):
    ke, kc, _ = factors(g)
    return (
        1e3 * sqrt(2 * ke * kc * co2 * g.diffusivity * g.age * year / g.binding) * (t0 / g.age) ** w
    )


def lognormal_beta(g, half=0.5, spread=lambda a, b: sqrt(a + b)):
    a, b = log(1 + g.cover_cov**2), log(1 + g.front_cov**2)
    return (log(g.cover / g.front) - half * (a - b)) / spread(a, b)


def normal_beta(g):
    return (g.cover - g.front) / np.hypot(g.cover * g.cover_cov, g.front * g.front_cov)


def update(g, p=2):
    prior, data = 1 / g.prior_sd**p, g.count / g.reading_sd**p
    return [
        (prior * g.prior_mean + data * g.survey_mean) / (prior + data),
        (prior + data) ** (-1 / p),
    ]


def forecast(reading, age, speed_mean, speed_sd, reading_sd):
    k = np.linspace(0, 10, 1001)
    weights = norm.pdf(k, speed_mean, speed_sd) * norm.pdf(reading, k * sqrt(age), reading_sd)
    return np.average(k, weights=weights) * sqrt(50)


add(
    "10.1",
    factors,
    {
        "the lesson's humidity of 0.75": using(factors, humidity=0.75),
        "the power 2.5 left out": lambda g: factors(g, power=1),
        "-0.567 typed as -0.657, three digits": typed(lambda g: factors(g, b=-0.657)),
        "0.6 for the reference humidity 0.65": lambda g: factors(g, reference=0.6),
    },
)
add(
    "10.2",
    front,
    {
        "t0 as 28 beside an age in years": lambda g: front(g, t0=28),
        "the lesson's D of 3e-8, three digits": typed(using(front, diffusivity=3e-8)),
        "8.2e-4 for the CO2, from memory": lambda g: front(g, co2=8.2e-4),
        "no weather factor, and the longer curing": using(
            lambda g: front(g, w=0), curing=lambda g: g.longer_curing
        ),
        "a guess of 10": lambda g: 10,
    },
)
add(
    "10.3",
    lognormal_beta,
    {
        "both taken as normal": normal_beta,
        "the means taken as medians": lambda g: lognormal_beta(g, half=0),
        "the standard deviations added, three digits": typed(
            lambda g: lognormal_beta(g, spread=lambda a, b: sqrt(a) + sqrt(b))
        ),
        "the cover's CoV for both": using(lognormal_beta, front_cov=lambda g: g.cover_cov),
        "the lesson's target of 1.3 quoted": lambda g: 1.3,
    },
)
add(
    "10.4",
    update,
    {
        "the standard deviations not squared": lambda g: update(g, p=1),
        "the lesson's prior standard deviation of 2.8": using(update, prior_sd=2.8),
        "n - 1 for n, three digits": typed(using(update, count=lambda g: g.count - 1)),
        "the plain mean of the two means": lambda g: [
            (g.prior_mean + g.survey_mean) / 2,
            update(g)[1],
        ],
    },
)
add("10.7", lambda g: forecast)


def elasticities(g):
    return array([-1.1 * g.humidity / (1 - g.humidity), 0.9, -0.5])


def shares(values):
    return np.abs(values) / np.abs(values).sum()


def importance(g, weights=(0.3, 0.1, 0.2, 0.4), scale=shares):
    return array(weights) @ [scale(v) for v in (g.elasticity, g.pearson, g.mean_shift, g.sd)]


def gain(g, weights=importance):
    w = weights(g)
    return (
        w
        @ (g.inspection_confidence - g.expert_confidence)
        / abs(w @ (g.inspection_cost - g.expert_cost))
    )


def humidity_importance(rh, rh_cov, porosity_cov, binding_cov, weight):
    sizes = array([1.1 * rh / (1 - rh), 0.9, 0.5])
    scatters = sizes * [rh_cov, porosity_cov, binding_cov]
    return weight * shares(sizes)[0] + (1 - weight) * shares(scatters)[0]


add(
    "11.1",
    elasticities,
    {
        "the root forgotten": lambda g: 2 * elasticities(g),
        "the derivative not multiplied by RH": lambda g: [-1.1 / (1 - g.humidity), 0.9, -0.5],
        "a left outside the root": lambda g: elasticities(g) * [1, 1, 2],
        "the exponents 1.8 and 2.2 swapped": lambda g: [
            -0.9 * g.humidity / (1 - g.humidity),
            1.1,
            -0.5,
        ],
    },
)
add(
    "11.2",
    lambda g: shares((elasticities(g) * g.covs) ** 2),
    {
        "not squared": lambda g: shares(elasticities(g) * g.covs),
        "the table's elasticities of question 3": lambda g: shares((g.elasticity * g.covs) ** 2),
        "only the CoVs squared, three digits": typed(lambda g: shares(elasticities(g) * g.covs**2)),
        "a guess": lambda g: [0.6, 0.3, 0.1],
    },
)
add(
    "11.3",
    importance,
    {
        "equal weights": lambda g: importance(g, [0.25] * 4),
        "the weights in ascending order": lambda g: importance(g, (0.1, 0.2, 0.3, 0.4)),
        "the CoVs for the standard deviations": using(importance, sd=lambda g: g.covs),
        "scaled by the largest, three digits": typed(
            lambda g: importance(g, scale=lambda v: abs(v) / abs(v).max())
        ),
    },
)
add(
    "11.4",
    gain,
    {
        "plain sums of the scores": lambda g: gain(g, lambda g: np.ones(3)),
        "the expert's scores not subtracted": using(gain, expert_cost=0, expert_confidence=0),
        "weighted by the standard deviations, three digits": typed(
            lambda g: gain(g, lambda g: g.sd)
        ),
        "the expert's two rows swapped": using(
            gain,
            expert_cost=lambda g: g.expert_confidence,
            expert_confidence=lambda g: g.expert_cost,
        ),
    },
)
add("11.7", lambda g: humidity_importance)


def life(g, co2=0.04):
    return (g.cover / (g.drift * exp(g.b * co2))) ** 2 / 365.25


def scatter(g, clock=sqrt):
    return sqrt((g.drift_sd * exp(g.b * g.co2)) ** 2 * g.day + g.volatility**2 * clock(g.day))


def drifts(g, co2=0.04, gap=2, log_gap=None):
    rise = log(g.drift_at_3 / g.drift_at_1)
    return [
        g.drift_at_1 * exp(rise / gap * (co2 - 1)),
        g.drift_at_1 * co2 ** (rise / (log_gap or log(3))),
    ]


def bill(g, levels=3, chambers=3, last=max, reading=20):
    return chambers * 15 * last(g.days) + levels * g.specimens * (60 + reading * len(g.days))


def plan_variance(n_low, total, low, high, cov):
    h = log(0.04 / low) / log(high / low)
    return cov**2 * ((1 - h) ** 2 / n_low + h**2 / (total - n_low))


def errors(g):
    plans = (g.n_low_a, g.total_a, g.low_co2_a), (g.n_low_b, g.total_b, g.low_co2_b)
    return 200 * sqrt([plan_variance(*plan, g.high_co2, g.drift_cov) for plan in plans])


add(
    "12.1",
    life,
    {
        "400 ppm taken as 0.4 %": lambda g: life(g, 0.4),
        "the lesson's cover of 25 mm": using(life, cover=25),
        "the drift plus one standard deviation, three digits": typed(
            using(life, drift=lambda g: g.drift + g.drift_sd)
        ),
        "not squared, and left in days": lambda g: sqrt(life(g) * 365.25),
        "a guess of 50": lambda g: 50,
    },
)
add(
    "12.2",
    scatter,
    {
        "the Brownian variance with t": lambda g: scatter(g, float),
        "the mean drift for its standard deviation": using(scatter, drift_sd=lambda g: g.drift),
        "28 days from habit, three digits": typed(using(scatter, day=28)),
        "divided by the root of the specimens": lambda g: scatter(g) / sqrt(g.specimens),
    },
)
add(
    "12.3",
    drifts,
    {
        "400 ppm taken as 0.0004": lambda g: drifts(g, 0.0004),
        "b over 3 and not 3 - 1": lambda g: drifts(g, gap=3),
        "log10 of 3 under a natural logarithm, three digits": typed(
            lambda g: drifts(g, log_gap=np.log10(3))
        ),
        "the drift of question 1 for that at 1 %": using(drifts, drift_at_1=lambda g: g.drift),
    },
)
add(
    "12.4",
    bill,
    {
        "one chamber": lambda g: bill(g, chambers=1),
        "the two levels of question 3": lambda g: bill(g, 2, 2),
        "chambers run for the sum of the days": lambda g: bill(g, last=sum),
        "15 for a reading too": lambda g: bill(g, reading=15),
    },
)
add("12.7", lambda g: plan_variance)
add(
    "12.8",
    errors,
    {
        "the factor 2 left out": lambda g: errors(g) / 2,
        "a 95 % half-width, three digits": typed(lambda g: 1.96 * errors(g)),
        "the chamber of question 2 as the upper level": using(errors, high_co2=lambda g: g.co2),
        "plan A's total for both": using(errors, total_b=lambda g: g.total_a),
    },
)


def apparent(g, kelvin=273.15, t0=T0):
    ke = exp(g.slope * (1 / 293 - 1 / (g.temperature + kelvin)))
    return ke * g.migration * 1e-6 * YEAR * (t0 / g.life) ** g.alpha


def depth(g, inverse=erfcinv, coefficient=apparent):
    share = (g.threshold - g.background) / (g.surface - g.background)
    return g.convection + 2 * sqrt(coefficient(g) * g.life) * inverse(share)


def needed(g, **working):
    return depth(Changed(g, {"alpha": g.alpha - g.target_beta * g.alpha_sd}), **working)


def threshold_depth(working):
    def attempt(g):
        def function(age, migration, alpha, temperature, surface):
            changes = {"life": age, "migration": migration, "alpha": alpha}
            return working(Changed(g, changes | {"temperature": temperature, "surface": surface}))

        return function

    return attempt


def covers(g, classes=1):
    return [g.table_cover + 5 * classes, g.table_cover + 5 * classes + g.allowance]


add(
    "14.1",
    apparent,
    {
        "t0 as 28 beside a life in years": lambda g: apparent(g, t0=28),
        "the lesson's life of 50 years": using(apparent, life=50),
        "an ageing exponent of 0.3 from habit, three digits": typed(using(apparent, alpha=0.3)),
        "divided by 1 - alpha, as for a mean coefficient": lambda g: apparent(g) / (1 - g.alpha),
        "no temperature factor, and t0 of one year": using(lambda g: apparent(g, t0=1), slope=0),
    },
)
add(
    "14.2",
    depth,
    {
        "erfinv for erfcinv": lambda g: depth(g, erfinv),
        "a critical content of 0.4 from habit": using(depth, threshold=0.4),
        "the convection zone subtracted, three digits": typed(
            using(depth, convection=lambda g: -g.convection)
        ),
        "neither initial content nor convection zone": using(depth, background=0, convection=0),
        "the normal quantile for erfcinv": lambda g: depth(g, norm.isf),
    },
)
add(
    "14.3",
    lambda g: norm.isf(g.failed / g.places),
    {
        "failures over survivors": lambda g: norm.isf(g.failed / (g.places - g.failed)),
        "a two-sided table, three digits": typed(lambda g: norm.isf(g.failed / g.places / 2)),
        "the 100,000 locations of question 4": lambda g: norm.isf(g.failed / 1e5),
        "the cdf for its inverse": lambda g: norm.cdf(1 - g.failed / g.places),
    },
)
add(
    "14.4",
    needed,
    {
        "the exponent raised and not lowered": using(needed, target_beta=lambda g: -g.target_beta),
        "the lesson's target of 1.3": using(needed, target_beta=1.3),
        "the lesson's 6 mm of cover scatter as the margin": lambda g: depth(g) + 6 * g.target_beta,
        "the allowance added, three digits": typed(lambda g: needed(g) + g.allowance),
        "a guess of 55": lambda g: 55,
    },
)
add(
    "14.5",
    covers,
    {
        "no credit for the slab": lambda g: covers(g, 2),
        "an allowance of 10 mm from habit": using(covers, allowance=10),
        "the table's 40 mm from memory": using(covers, table_cover=40),
        "10 mm for a class": lambda g: [g.table_cover + 10, g.table_cover + 10 + g.allowance],
        "the allowance subtracted": using(covers, allowance=lambda g: -g.allowance),
    },
)
add(
    "14.7",
    threshold_depth(depth),
    {
        "erfinv for erfcinv": threshold_depth(lambda g: depth(g, erfinv)),
        "a critical content of 0.4 typed in": threshold_depth(using(depth, threshold=0.4)),
        "D of question 1 reused": lambda g: threshold_depth(
            lambda h: depth(h, coefficient=lambda _: apparent(g))
        )(g),
        "t0 of one year": threshold_depth(
            lambda g: depth(g, coefficient=lambda h: apparent(h, t0=1))
        ),
    },
)


def d28(g, slope=2.4, fume=0.165):
    return 10 ** (-12.06 + slope * g.water_cement) * exp(-fume * g.silica_fume) * 1e6 * YEAR


def ageing(g):
    return 0.2 + 0.4 * g.slag / 70


def tau(g, t0=T0, exponent=ageing):
    m = exponent(g)
    return d28(g) * t0**m / (1 - m) * (g.age ** (1 - m) - t0 ** (1 - m))


def content(g, integral=tau, shape=erfc):
    return g.surface * shape(g.cover / (2 * sqrt(integral(g))))


def embodied(g, cement=0.83, slag=0.07, fume=0.052, stone=0.005):
    sg, sf = g.slag / 100, g.silica_fume / 100
    return g.binder * (cement * (1 - sg - sf) + slag * sg + fume * sf) + stone * g.aggregate


def present_cost(end=101, inflation=0.02, every=10, built=1):
    def function(first_repair, construction, repair, rate):
        years = np.arange(first_repair, end, every)
        return built * construction + repair * (((1 + inflation) / (1 + rate)) ** years).sum()

    return lambda g: function


add(
    "15.1",
    d28,
    {
        "the slag for the silica fume": using(d28, silica_fume=lambda g: g.slag),
        "a w/c of 0.40 from habit, three digits": typed(using(d28, water_cement=0.4)),
        "0.165 typed as 0.156": lambda g: d28(g, fume=0.156),
        "a year of 8760 seconds": lambda g: d28(g) * 8760 / YEAR,
    },
)
add(
    "15.2",
    ageing,
    {
        "the silica fume for the slag": using(ageing, slag=lambda g: g.silica_fume),
        "the slag over 50": lambda g: 0.2 + 0.4 * g.slag / 50,
        "the silica fume as fly ash, three digits": typed(
            lambda g: ageing(g) + 0.4 * g.silica_fume / 50
        ),
        "0.2 and 0.4 swapped": lambda g: 0.4 + 0.2 * g.slag / 70,
    },
)
add(
    "15.3",
    tau,
    {
        "the final D times the age": lambda g: d28(g) * (T0 / g.age) ** ageing(g) * g.age,
        "the lesson's exponent of 0.3": lambda g: tau(g, exponent=lambda g: 0.3),
        "the cover for the age, three digits": typed(using(tau, age=lambda g: g.cover)),
        "28 days as 28/12 years": lambda g: tau(g, 28 / 12),
    },
)
add(
    "15.4",
    content,
    {
        "erf for erfc": lambda g: content(g, shape=erf),
        "tau multiplied by the age again": lambda g: content(g, lambda g: tau(g) * g.age),
        "a cover of 50 mm from habit, three digits": typed(using(content, cover=50)),
        "converted to % of the binder": lambda g: content(g) * 2350 / g.binder,
        "a guess of the usual threshold, 0.05": lambda g: 0.05,
    },
)
add(
    "15.5",
    embodied,
    {
        "the additions on top of the binder": lambda g: embodied(g, slag=0.9, fume=0.882),
        "0.05 for the aggregates": lambda g: embodied(g, stone=0.05),
        "0.93 for the cement, three digits": typed(lambda g: embodied(g, cement=0.93)),
        "the cement alone": lambda g: embodied(g, slag=0, fume=0, stone=0),
    },
)
add(
    "15.6",
    present_cost(),
    {
        "year 100 left out": present_cost(end=100),
        "the lesson's horizon of 150 years": present_cost(end=151),
        "inflation of 0.2": present_cost(inflation=0.2),
        "neither inflation nor construction": present_cost(inflation=0, built=0),
    },
)


def left(g, shape=erfc):
    return g.surface * shape(array([g.cut, g.cover]) / (2e3 * sqrt(g.diffusivity * YEAR * g.age)))


def fourier(g):
    return g.diffusivity * 1e6 * YEAR * g.step / g.slice_mm**2


def step(share, outer, middle, inner):
    first, second = share * (outer - middle), share * (middle - inner)
    return [outer - first, middle + first - second, inner + second]


def step_in_place(share, outer, middle, inner):
    outer -= share * (outer - middle)
    middle += share * (outer - 2 * middle + inner)
    return [outer, middle, inner + share * (middle - inner)]


def after(g, one=step, share=fourier):
    return one(share(g), g.outer, g.middle, g.inner)


def at_bar(one=step, extra=0, index=2):
    def function(share, count, outer, middle, inner):
        slices = [outer, middle, inner]
        for _ in range(int(count) + extra):
            slices = one(share, *slices)
        return slices[index]

    return lambda g: function


def joint(g):
    return 2 / (1 / g.diffusivity + 1 / g.new_diffusivity)


def present(g):
    return g.price / (1 + g.rate) ** g.wait


add(
    "16.1",
    left,
    {
        "erf for erfc": lambda g: left(g, erf),
        "the bar's depth from the break-out": using(left, cover=lambda g: g.cover - g.cut),
        "the lesson's age of 20 years, three digits": typed(using(left, age=20)),
        "the outer slice for the surface content": using(left, surface=lambda g: g.outer),
    },
)
add(
    "16.2",
    fourier,
    {
        "the thickness not squared": lambda g: fourier(g) * g.slice_mm,
        "the lesson's step of 0.25 years": using(fourier, step=0.25),
        "the new concrete's D, three digits": typed(
            using(fourier, diffusivity=lambda g: g.new_diffusivity)
        ),
        "the stability limit of 0.5 quoted": lambda g: 0.5,
    },
)
add(
    "16.3",
    after,
    {
        "each slice from its updated neighbour": lambda g: after(g, step_in_place),
        "the outer slice held": lambda g: [g.outer, *after(g)[1:]],
        "zero beyond both faces, three digits": typed(
            lambda g: after(g) - fourier(g) * array([g.outer, 0, g.inner])
        ),
        "F of 0.25 from habit": lambda g: after(g, share=lambda g: 0.25),
    },
)
add(
    "16.4",
    joint,
    {
        "the arithmetic mean": lambda g: (g.diffusivity + g.new_diffusivity) / 2,
        "the geometric mean, three digits": typed(
            lambda g: sqrt(g.diffusivity * g.new_diffusivity)
        ),
        "the lesson's D of 1e-12": using(joint, diffusivity=1e-12),
        "a minus in the denominator": lambda g: 2 / (1 / g.new_diffusivity - 1 / g.diffusivity),
    },
)
add(
    "16.5",
    present,
    {
        "simple interest": lambda g: g.price / (1 + g.rate * g.wait),
        "the deck's age for the wait": using(present, wait=lambda g: g.age),
        "a rate of 2 % from habit, three digits": typed(using(present, rate=0.02)),
        "the saving and not the value": lambda g: g.price - present(g),
    },
)
add(
    "16.7",
    at_bar(),
    {
        "one step too few": at_bar(extra=-1),
        "each slice from its updated neighbour": at_bar(step_in_place),
        "the middle slice returned": at_bar(index=1),
        "F of question 2 for the argument": lambda g: at_bar(lambda _, *c: step(fourier(g), *c))(g),
    },
)


def classes(g, shift=-75, passive=-200, active=-350):
    return 1 + (g.readings + shift <= passive).astype(int) + (g.readings + shift < active)


def active(g, density=norm.pdf):
    a = g.share * density(g.doubtful, g.active_mean, g.active_sd)
    return a / (a + (1 - g.share) * density(g.doubtful, g.passive_mean, g.passive_sd))


def missed(g, limit=-350):
    below = norm.cdf(limit, g.active_mean, g.active_sd)
    return g.area * g.share * array([below, 1 - below])


def effective(g, z=1.645, root=sqrt):
    size = g.count / (1 + (g.count - 1) * g.correlation)
    return [size, z * g.cover_sd / root(size)]


add(
    "17.1",
    lambda g: g.readings - 75,
    {
        "75 added": lambda g: g.readings + 75,
        "the row of Ag/AgCl": lambda g: g.readings - 118,
        "the difference of the two offsets": lambda g: g.readings - 43,
        "75 typed as 57": lambda g: g.readings - 57,
    },
)
add(
    "17.2",
    classes,
    {
        "the readings not converted": lambda g: classes(g, 0),
        "-250 for the limit of -200": lambda g: classes(g, passive=-250),
        "converted twice": lambda g: classes(g, -150),
        "the readings sorted first": lambda g: np.sort(classes(g)),
    },
)
add(
    "17.3",
    active,
    {
        "the shares left out": using(active, share=0.5),
        "the lesson's share of 0.2, three digits": typed(using(active, share=0.2)),
        "the active standard deviation for both": using(active, passive_sd=lambda g: g.active_sd),
        "the cdf for the density": lambda g: active(g, norm.cdf),
        "one half for each, as they are uncertain": lambda g: [0.5, 0.5],
    },
)
add(
    "17.4",
    missed,
    {
        "the share left out": using(missed, share=1),
        "the passive standard deviation, three digits": typed(
            using(missed, active_sd=lambda g: g.passive_sd)
        ),
        "the limit converted to calomel": lambda g: missed(g, -275),
        "the rest of the deck as the second": lambda g: [missed(g)[0], g.area - missed(g)[0]],
    },
)
add(
    "17.5",
    effective,
    {
        "1.96 from habit": lambda g: effective(g, 1.96),
        "the correlation squared, three digits": typed(
            using(effective, correlation=lambda g: g.correlation**2)
        ),
        "a zero lost from the correlation": using(
            effective, correlation=lambda g: 10 * g.correlation
        ),
        "no root, and the whole width": lambda g: effective(g, 3.29, float),
    },
)
add("17.6", lambda g: lambda diameter, original: 1 - (diameter / original) ** 2)


def patches(g, lag=2):
    areas = g.area / 100 * array([g.damaged, *[5 * g.growth] * 4])
    for visit in range(lag, 5):
        areas[visit] += areas[visit - lag]
    return areas


def patching(g, rate=0.04, years=(0, 5, 10, 15, 20)):
    paid = g.visit + g.patch * patches(g)
    return [paid.sum(), (paid / (1 + rate) ** array(years)).sum()]


def protecting(g, rate=0.04, running=2, end=lambda year: 25):
    def cost(year):
        patched = g.area * (g.damaged + g.growth * year) / 100
        works = g.visit + g.patch * patched + g.protection * g.area
        upkeep = running * g.area / (1 + rate) ** np.arange(year + 1, end(year) + 1)
        return works / (1 + rate) ** year + upkeep.sum()

    return [cost(0), cost(5)]


def waiting(g, back=0.5, rate=0.04):
    years = np.arange(1, 6)
    damaged = g.area * (g.damaged + g.growth * (years - back)) / 100
    charge = (g.charge * damaged / (1 + rate) ** years).sum()
    now, later = protecting(g)
    return [charge, charge + later - now]


def scheme(g, rank=lambda costs: costs[1]):
    options = [
        (np.where(r, g.repair_now, g.safe_now).sum(), np.where(r, g.repair_life, g.safe_life).sum())
        for r in product([0, 1], repeat=3)
    ]
    return list(min((each for each in options if each[0] <= g.budget), key=rank))


add(
    "18.1",
    patches,
    {
        "no patch redone": lambda g: patches(g, 5),
        "patches redone at every visit": lambda g: patches(g, 1),
        "one year's growth between visits": using(patches, growth=lambda g: g.growth / 5),
        "an area of 1000 from habit": using(patches, area=1000),
    },
)
add(
    "18.2",
    patching,
    {
        "the visits left out": using(patching, visit=0),
        "discounted by the visit's number": lambda g: patching(g, years=range(5)),
        "the price of protection for a patch, three digits": typed(
            using(patching, patch=lambda g: g.protection)
        ),
        "a rate of 3 % from habit": lambda g: patching(g, 0.03),
    },
)
add(
    "18.3",
    protecting,
    {
        "no running cost": lambda g: protecting(g, running=0),
        "no growth while waiting": using(protecting, growth=0),
        "neither visit nor patches, three digits": typed(using(protecting, visit=0, patch=0)),
        "a rate of 5 % from habit": lambda g: protecting(g, 0.05),
    },
)
add(
    "18.4",
    waiting,
    {
        "the area at each year's end": lambda g: waiting(g, 0),
        "the price of a patch as the charge": using(waiting, charge=lambda g: g.patch),
        "the area at each year's start, undiscounted": lambda g: waiting(g, 1, 0),
        "the whole later cost as the second, three digits": typed(
            lambda g: array(waiting(g)) + [0, protecting(g)[0]]
        ),
    },
)
add(
    "18.5",
    scheme,
    {
        "the budget ignored": using(scheme, budget=np.inf),
        "the cheapest now": lambda g: scheme(g, lambda costs: costs[0]),
        "the cost now added to the whole-life cost": lambda g: [scheme(g)[0], sum(scheme(g))],
        "the budget quoted as the cost now": lambda g: [g.budget, scheme(g)[1]],
    },
)
add("18.6", lambda g: lambda price, life: price * 0.04 / (1 - 1.04**-life))


def counts(g):
    return array(
        [np.sum((g.before == a) & (g.after == b)) for a, b in [(1, 1), (1, 2), (2, 2), (2, 3)]]
    )


def falls(g):
    n = counts(g)
    return n[1::2] / (n[::2] + n[1::2])


def matrix(g, rates=falls):
    p, q = rates(g)
    return array([[1 - p, p, 0], [0, 1 - q, q], [0, 0, 1]])


def stock(g, years=10, chain=matrix):
    return array([g.good, g.fair, g.poor]) @ np.linalg.matrix_power(chain(g), years)


add(
    "19.1",
    counts,
    {
        "one good bridge missed": lambda g: counts(g) - [1, 0, 0, 0],
        "the poor bridges counted as falls": lambda g: counts(g) + [0, 0, 0, np.sum(g.before == 3)],
        "all now fair counted as stayed fair": lambda g: counts(g) + [0, 0, counts(g)[1], 0],
        "the stays first, then the falls": lambda g: counts(g)[[0, 2, 1, 3]],
    },
)
add(
    "19.2",
    lambda g: 1 / falls(g),
    {
        "falls over stays": lambda g: 1 / falls(g) - 1,
        "falls over all 24 bridges": lambda g: 24 / counts(g)[1::2],
        "the half-life, three digits": typed(lambda g: log(0.5) / log(1 - falls(g))),
        "one over the probability of staying": lambda g: 1 / (1 - falls(g)),
    },
)
add(
    "19.3",
    lambda g: (matrix(g) @ matrix(g))[0],
    {
        "each element squared": lambda g: matrix(g)[0] ** 2,
        "the fair bridge's row": lambda g: (matrix(g) @ matrix(g))[1],
        "the yearly fall doubled": lambda g: matrix(g, lambda g: 2 * falls(g))[0],
        "the good bridges' p for both states, three digits": typed(
            lambda g: np.linalg.matrix_power(matrix(g, lambda g: falls(g)[[0, 0]]), 2)[0]
        ),
    },
)
add(
    "19.4",
    stock,
    {
        "the matrix transposed": lambda g: stock(g, chain=lambda g: matrix(g).T),
        "the two-year matrix ten times": lambda g: stock(g, 20),
        "nine steps, three digits": typed(lambda g: stock(g, 9)),
        "every bridge starts good": using(
            stock, good=lambda g: g.good + g.fair + g.poor, fair=0, poor=0
        ),
    },
)
add("19.5", lambda g: lambda share, gap: 1 / (1 - share ** (1 / gap)))
