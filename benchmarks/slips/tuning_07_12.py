"""Right workings and likely slips for sheets 07 to 12, for `benchmarks/diagnosis.py`.

They are model-written, from the blank sheets and the lessons, without sight of the questions'
slips. No student made them. Each attempt is (sheet, question, mistake, function of the given
numbers), and the mistake is empty for the right working.
"""

from functools import partial

import numpy as np
from scipy import integrate, stats

from durakit.models.chloride import content_kg_m3

ATTEMPTS = []


def question(sheet, label, working, slips):
    """A slip is a function of its own, or the keywords that turn the right working into it."""
    ATTEMPTS.append((sheet, label, "", working))
    for mistake, slip in slips.items():
        ATTEMPTS.append(
            (sheet, label, mistake, slip if callable(slip) else partial(working, **slip))
        )


# Sheet 07


def inspections(g, first=None, last=None, rate=None):
    years = np.arange(g.interval if first is None else first, (last or g.horizon) + 1, g.interval)
    return np.sum(g.inspection_cost / (1 + (rate or g.rate)) ** years)


def costs(g, interval=None, rate=None, short=0, renew=True, as_new=False, yearly=True, tail=True):
    rng = np.random.default_rng(1)
    interval, rate = interval or g.interval, rate or g.rate
    repaired = (g.life, g.life_sd) if as_new else (g.repaired_life, g.repaired_sd)
    crack = rng.normal(g.life, g.life_sd, 100_000)
    inspection = repair = failure = 0
    for year in np.arange(interval, g.horizon + 1 - short, interval):
        today = (1 + rate) ** -year
        found = crack <= year
        inspection += g.inspection_cost * today
        repair += g.repair_cost * today * found.mean()
        failure += g.failure_cost * today * np.mean(found * (year - crack if yearly else 1))
        crack[found] = renew * year + rng.normal(*repaired, found.sum())
    if tail:
        left = np.maximum(g.horizon - crack, 0).mean()
        failure += g.failure_cost * left / (1 + rate) ** g.horizon
    return [inspection, repair, failure, inspection + repair + failure]


def totals(g, **slip):
    return [costs(g, interval, **slip)[3] for interval in g.other_intervals]


def best(g, intervals=None, **slip):
    intervals = [g.interval, *g.other_intervals] if intervals is None else intervals
    total, interval = min((costs(g, each, **slip)[3], each) for each in intervals)
    return [interval, total]


def best_by_position(g):
    every = [costs(g, each)[3] for each in sorted([g.interval, *g.other_intervals])]
    return [np.argmin(every), min(every)]


question(
    "07",
    "1",
    inspections,
    {
        "range stops before the horizon": lambda g: inspections(g, last=g.horizon - 1),
        "an inspection in year 0": {"first": 0},
        "the lesson's today(), at 5 %": {"rate": 0.05},
        "the lesson's horizon of 35 years": {"last": 35},
    },
)
question(
    "07",
    "2",
    costs,
    {
        "the lesson's today(), at 5 %": {"rate": 0.05},
        "the next life counted from year 0, not from the repair": {"renew": False},
        "failure charged once, not for each year": {"yearly": False},
        "a repair lasts as long as the new wall, as in the lesson": {"as_new": True},
    },
)
question(
    "07",
    "3",
    totals,
    {
        "no charge for damage left at the horizon": {"tail": False},
        "range stops before the horizon": {"short": 1},
        "the loop still uses given.interval": lambda g: [costs(g)[3]] * len(g.other_intervals),
        "question 1's inspection cost kept for every interval": lambda g: [
            inspections(g) + sum(costs(g, each)[1:3]) for each in g.other_intervals
        ],
    },
)
question(
    "07",
    "4",
    best,
    {
        "given.interval left out of the comparison": lambda g: best(g, g.other_intervals),
        "argmin's position given as the interval": best_by_position,
        "cost first, then interval": lambda g: best(g)[::-1],
    },
)


def history_cost(g, short=0, renew=True, tail=True, fixed_rate=None):
    def function(interval, lives, horizon, rate):
        rate = fixed_rate or rate
        total, repairs, crack = 0, 0, lives[0]
        for year in range(interval, horizon + 1 - short, interval):
            total += g.inspection_cost / (1 + rate) ** year
            if crack <= year:
                total += (g.repair_cost + g.failure_cost * (year - crack)) / (1 + rate) ** year
                repairs += 1
                crack = (year if renew else crack) + lives[repairs]
        if tail and crack < horizon:
            total += g.failure_cost * (horizon - crack) / (1 + rate) ** horizon
        return total

    return function


question(
    "07",
    "7",
    history_cost,
    {
        "range stops before the horizon": {"short": 1},
        "the next life counted from the crack, not from the repair": {"renew": False},
        "the lesson's today(), at 5 %": {"fixed_rate": 0.05},
        "given.rate used, not the argument": lambda g: history_cost(g, fixed_rate=g.rate),
    },
)


# Sheet 08


def life(g):
    return stats.weibull_min(g.shape, scale=g.scale)


def cycle_cost(g):
    return g.planned_cost * life(g).sf(g.age) + g.failure_cost * life(g).cdf(g.age)


def cycle_years(g):
    return integrate.quad(life(g).sf, 0, g.age)[0]


def matrix(g):
    leave = 1 / np.array([g.sound_years, g.rusting_years, g.cracked_years])
    return np.diag([*(1 - leave), 1]) + np.diag(leave, 1)


def states(g, years=0):
    return np.linalg.matrix_power(matrix(g), int(g.age) + years)[0]


def states_in_place(g):
    sound, rusting, cracked, failed = 1, 0, 0, 0
    for _ in range(int(g.age)):
        sound = sound * (1 - 1 / g.sound_years)
        rusting = rusting * (1 - 1 / g.rusting_years) + sound / g.sound_years
        cracked = cracked * (1 - 1 / g.cracked_years) + rusting / g.rusting_years
        failed = failed + cracked / g.cracked_years
    return [sound, rusting, cracked, failed]


def loss(g):
    return g.a * g.age**g.b


def hazard(law, age):
    return law.pdf(age) / law.sf(age)


question(
    "08",
    "1",
    lambda g: hazard(life(g), g.age),
    {
        "the density alone": lambda g: life(g).pdf(g.age),
        "divided by F, not 1 - F": lambda g: life(g).pdf(g.age) / life(g).cdf(g.age),
        "the lesson's count over the coming year": lambda g: (
            (life(g).cdf(g.age + 1) - life(g).cdf(g.age)) / life(g).sf(g.age)
        ),
        "1/eta dropped in the derivative": lambda g: g.shape * (g.age / g.scale) ** (g.shape - 1),
    },
)
question(
    "08",
    "2",
    lambda g: cycle_cost(g) / cycle_years(g),
    {
        "divided by the age, not the mean length": lambda g: cycle_cost(g) / g.age,
        "divided by the mean life": lambda g: cycle_cost(g) / life(g).mean(),
        "F and 1 - F swapped in the cost": lambda g: (
            (g.planned_cost * life(g).cdf(g.age) + g.failure_cost * life(g).sf(g.age))
            / cycle_years(g)
        ),
        "the lesson's prices, 100 and 600": lambda g: (
            (100 * life(g).sf(g.age) + 600 * life(g).cdf(g.age)) / cycle_years(g)
        ),
    },
)
question(
    "08",
    "3",
    states,
    {
        "range(1, age): one year short": {"years": -1},
        "** on the matrix, element by element": lambda g: (matrix(g) ** g.age)[0],
        "matrix @ start, not start @ matrix": lambda g: (
            np.linalg.matrix_power(matrix(g), int(g.age)) @ [1, 0, 0, 0]
        ),
        "shares overwritten within the year": states_in_place,
    },
)
question(
    "08",
    "4",
    lambda g: stats.gamma(loss(g) / g.theta, scale=g.theta).sf(g.limit),
    {
        "the mean used as the shape": lambda g: stats.gamma(loss(g), scale=g.theta).sf(g.limit),
        "cdf, not sf": lambda g: stats.gamma(loss(g) / g.theta, scale=g.theta).cdf(g.limit),
        "theta passed by position, so as loc": lambda g: stats.gamma(loss(g) / g.theta, g.theta).sf(
            g.limit
        ),
        "the exponent b left out, as in the lesson's tie": lambda g: stats.gamma(
            g.a * g.age / g.theta, scale=g.theta
        ).sf(g.limit),
    },
)


def failed_share(g, power=np.linalg.matrix_power, swap=False, past_last=1, short=0):
    def function(years, stays):
        n = len(stays)
        chain = np.zeros((n + 1, n + 1))
        for i in range(n):
            leave = 1 - 1 / stays[i] if swap else 1 / stays[i]
            chain[i, i], chain[i, i + 1] = 1 - leave, leave
        chain[n, n] = 1
        return power(chain, max(years - short, 0))[0, n - 1 + past_last]

    return function


question(
    "08",
    "7",
    failed_share,
    {
        "** on the matrix, element by element": {"power": np.power},
        "staying and moving on swapped": {"swap": True},
        "shares[n - 1] returned: the state before failure": {"past_last": 0},
        "range(1, years): one year short": {"short": 1},
    },
)


# Sheet 09


def shares(values):
    return np.abs(values) / np.abs(values).sum()


def jeffrey(g, q=None):
    q = g.share if q is None else q
    return q * shares(g.prior * g.high) + (1 - q) * shares(g.prior * (1 - g.high))


question(
    "09",
    "1",
    lambda g: shares(g.prior * g.high),
    {
        "not divided by the sum": lambda g: g.prior * g.high,
        "the prior left out": lambda g: shares(g.high),
        "the likelihoods given as the posterior": lambda g: g.high,
    },
)
question(
    "09",
    "2",
    lambda g: shares(g.prior * g.high * (1 - g.high)),
    {
        "started again from the prior": lambda g: shares(g.prior * (1 - g.high)),
        "the second reading taken as high": lambda g: shares(g.prior * g.high**2),
        "the first posterior times 1 - high, not divided by the sum": lambda g: (
            shares(g.prior * g.high) * (1 - g.high)
        ),
        "brackets missing: after_high * 1 - high": lambda g: (
            (shares(g.prior * g.high) - g.high) / (shares(g.prior * g.high) - g.high).sum()
        ),
    },
)
question(
    "09",
    "3",
    jeffrey,
    {
        "question 2's answer used as P(D | low)": lambda g: (
            g.share * shares(g.prior * g.high)
            + (1 - g.share) * shares(g.prior * g.high * (1 - g.high))
        ),
        "likelihood evidence: normalised only at the end": lambda g: shares(
            g.prior * (g.share * g.high + (1 - g.share) * (1 - g.high))
        ),
        "P(D | low) taken as 1 - P(D | high)": lambda g: (
            g.share * shares(g.prior * g.high) + (1 - g.share) * (1 - shares(g.prior * g.high))
        ),
        "the lesson's share of 0.8": {"q": 0.8},
    },
)
question(
    "09",
    "4",
    lambda g: np.sqrt(g.fitted_sd**2 - g.error_sd**2),
    {
        "sds subtracted, not variances": lambda g: g.fitted_sd - g.error_sd,
        "no square root": lambda g: g.fitted_sd**2 - g.error_sd**2,
        "variances added": lambda g: np.hypot(g.fitted_sd, g.error_sd),
    },
)


def posterior(grid, belief, sd, depths, readings, age, surface):
    for depth_mm, reading in zip(depths, readings, strict=True):
        predicted = content_kg_m3(depth_mm, age, surface, grid * 1e-12)
        belief = shares(belief * stats.norm.pdf(reading, predicted, sd))
    return belief


def after_core(g, prior=None, used=slice(None), sd=None, age=None, surface=None):
    prior = g.candidate_prior if prior is None else prior
    core = g.depths[used], g.readings[used], age or g.age, surface or g.surface
    return posterior(g.candidates, prior, sd or g.reading_sd, *core)


def mean_diffusivity(g, summary=np.dot, used=slice(None), lesson=False):
    def function(reading_sd, depths, readings, age, surface):
        grid = np.linspace(0.05, 10, 200)
        if lesson:
            reading_sd, age, surface = 0.3, 10, 5
        core = depths[used], readings[used], age, surface
        return summary(grid, posterior(grid, np.ones(200) / 200, reading_sd, *core))

    return function


question(
    "09",
    "7",
    after_core,
    {
        "the lesson's flat prior": {"prior": np.ones(5)},
        "each reading updates the prior, so only the last counts": {"used": slice(-1, None)},
        "the lesson's reading error of 0.3 left in": {"sd": 0.3},
        "the lesson's likelihoods() unchanged: 10 years, 5 kg/m3, 0.3": {
            "sd": 0.3,
            "age": 10,
            "surface": 5,
        },
    },
)
question(
    "09",
    "8",
    mean_diffusivity,
    {
        "the peak returned, not the mean": {"summary": lambda grid, p: grid[p.argmax()]},
        "np.mean of D times its probability": {"summary": lambda grid, p: np.mean(grid * p)},
        "each reading updates the prior, so only the last counts": {"used": slice(-1, None)},
        "the lesson's likelihoods() unchanged: 10 years, 5 kg/m3, 0.3": {"lesson": True},
    },
)


# Sheet 10

YEAR = 365.25 * 86400


def factors(g, humidity=None, power=-0.567):
    ke = ((1 - (humidity or g.humidity) ** 5) / (1 - 0.65**5)) ** 2.5
    return [ke, (g.curing / 7) ** power, (g.longer_curing / 7) ** power]


def depth(g, year=YEAR, t0=28 * 86400, mm=1000, w=0.1):
    ke, kc, _ = factors(g)
    t = g.age * year
    return mm * np.sqrt(2 * ke * kc * 6.1e-4 * g.diffusivity * t / g.binding) * (t0 / t) ** w


def beta(g, median=1, growth=0, root=0.5):
    cover, front = np.log(1 + g.cover_cov**2), np.log(1 + g.front_cov**2)
    margin = np.log(g.cover / g.front) - median * (cover - front) / 2
    return (margin - growth) / (cover + front) ** root


def updated(g, n=None, power=2, root=0.5):
    prior, survey = 1 / g.prior_sd**power, (n or g.count) / g.reading_sd**power
    total = prior + survey
    return [(prior * g.prior_mean + survey * g.survey_mean) / total, total**-root]


question(
    "10",
    "1",
    factors,
    {
        "the exponent's minus sign lost": {"power": 0.567},
        "(1 - RH)**5 for 1 - RH**5": lambda g: [
            ((1 - g.humidity) ** 5 / (1 - 0.65) ** 5) ** 2.5,
            *factors(g)[1:],
        ],
        "outer brackets missing: only the denominator raised to 2.5": lambda g: [
            (1 - g.humidity**5) / (1 - 0.65**5) ** 2.5,
            *factors(g)[1:],
        ],
        "the lesson's humidity of 0.6 left in": {"humidity": 0.6},
    },
)
question(
    "10",
    "2",
    depth,
    {
        "the age left in years under the root": {"year": 1, "t0": 28 / 365.25},
        "t0 in days, over t in seconds": {"t0": 28},
        "left in metres": {"mm": 1},
        "t0 = 28 over the age in years": {"t0": 28 * YEAR},
    },
)
question(
    "10",
    "3",
    beta,
    {
        "the formula for normal laws": lambda g: (
            (g.cover - g.front) / np.hypot(g.cover * g.cover_cov, g.front * g.front_cov)
        ),
        "ln(mean) without -zeta**2/2": {"median": 0},
        "the lesson's growth term kept, from given.age to 50 years": lambda g: beta(
            g, growth=0.4 * np.log(50 / g.age)
        ),
        "no square root in the denominator": {"root": 1},
    },
)
question(
    "10",
    "4",
    updated,
    {
        "the variance given as s": {"root": 1},
        "n left out": {"n": 1},
        "sds not squared in the weights": {"power": 1},
        "m/s**2 given as m": lambda g: [updated(g)[0] / updated(g)[1] ** 2, updated(g)[1]],
    },
)


def forecast(g, half=0.5, clock=np.sqrt, until=np.sqrt):
    def function(reading, age, speed_mean, speed_sd, reading_sd):
        speeds = np.linspace(0, 10, 1001)
        prior = np.exp(-half * ((speeds - speed_mean) / speed_sd) ** 2)
        z = (reading - speeds * clock(age)) / reading_sd
        return speeds @ shares(prior * np.exp(-(z**2) / 2)) * until(50)

    return function


question(
    "10",
    "7",
    forecast,
    {
        "the lesson's sqrt(16) left in": {"clock": lambda age: 4},
        "the mean of K returned, not carried to 50 years": {"until": lambda age: 1},
        "the prior's bell without its / 2": {"half": 1},
        "the lesson's reading error of 2 left in": lambda g: (
            lambda reading, age, speed_mean, speed_sd, reading_sd: forecast(g)(
                reading, age, speed_mean, speed_sd, 2
            )
        ),
    },
)


# Sheet 11


def elasticities(g):
    return np.array([-1.1 * g.humidity / (1 - g.humidity), 0.9, -0.5])


def by_steps(g, humidity):
    """Finite differences of 1 %, as in the lesson."""
    return (
        np.array([((1 - humidity) / (1 - g.humidity)) ** 1.1, 1.01**0.9, 1.01**-0.5]) - 1
    ) / 0.01


def importance(g, share=shares, weights=(0.3, 0.1, 0.2, 0.4)):
    indicators = [g.elasticity, g.pearson, g.mean_shift, g.sd]
    return sum(weight * share(each) for weight, each in zip(weights, indicators, strict=True))


def changes(g):
    return g.inspection_confidence - g.expert_confidence, g.inspection_cost - g.expert_cost


def gain(g, weights=None):
    weights = importance(g) if weights is None else weights
    confidence, cost = changes(g)
    return weights @ confidence / abs(weights @ cost)


question(
    "11",
    "1",
    elasticities,
    {
        "the square root forgotten": lambda g: 2 * elasticities(g),
        "the exponent taken as the elasticity of RH": lambda g: [-1.1, 0.9, -0.5],
        "signs dropped": lambda g: np.abs(elasticities(g)),
        "RH raised by 0.01, not by 1 %": lambda g: by_steps(g, g.humidity + 0.01),
    },
)
ATTEMPTS.append(("11", "1", "", lambda g: by_steps(g, g.humidity * 1.01)))
question(
    "11",
    "2",
    lambda g: shares((elasticities(g) * g.covs) ** 2),
    {
        "not squared": lambda g: shares(elasticities(g) * g.covs),
        "not divided by the sum": lambda g: (elasticities(g) * g.covs) ** 2,
        "given.elasticity used, not question 1's": lambda g: shares((g.elasticity * g.covs) ** 2),
        "brackets missing: e * cov**2": lambda g: (
            elasticities(g) * g.covs**2 / np.sum(elasticities(g) * g.covs**2)
        ),
    },
)
question(
    "11",
    "3",
    importance,
    {
        "no absolute values": {"share": lambda each: each / each.sum()},
        "weighted first, turned into shares last": lambda g: shares(importance(g, np.abs)),
        "absolute values in the sum only": {"share": lambda each: each / np.abs(each).sum()},
        "a plain mean of the four shares": {"weights": [0.25] * 4},
    },
)
question(
    "11",
    "4",
    gain,
    {
        "scores not weighted by importance": {"weights": np.ones(3)},
        "cost over confidence": lambda g: 1 / gain(g),
        "the weighted mean of each input's own gain": lambda g: (
            importance(g) @ (changes(g)[0] / np.abs(changes(g)[1]))
        ),
        "the inspection's scores, not their changes": lambda g: (
            importance(g) @ g.inspection_confidence / (importance(g) @ g.inspection_cost)
        ),
    },
)


def humidity_importance(g, size=lambda rh: 1.1 * rh / (1 - rh), power=1, swap=False):
    def function(rh, rh_cov, porosity_cov, binding_cov, weight):
        sizes = np.array([size(rh), 0.9, 0.5])
        scatters = (sizes * [rh_cov, porosity_cov, binding_cov]) ** power
        weight = 1 - weight if swap else weight
        return weight * shares(sizes)[0] + (1 - weight) * shares(scatters)[0]

    return function


question(
    "11",
    "7",
    humidity_importance,
    {
        "shares of the variance, as in question 2": {"power": 2},
        "question 1's elasticities reused, at given.humidity": lambda g: humidity_importance(
            g, size=lambda rh: -elasticities(g)[0]
        ),
        "the exponent taken as the elasticity of RH": {"size": lambda rh: 1.1},
        "the two weights swapped": {"swap": True},
    },
)


# Sheet 12


def years(g, co2=0.04, power=2, year=365.25):
    return (g.cover / (g.drift * np.exp(g.b * co2))) ** power / year


def scatters(g):
    """The sds due to the specimen's own drift and to the wandering."""
    return g.drift_sd * np.exp(g.b * g.co2) * g.day**0.5, g.volatility * g.day**0.25


def drifts(g, co2=0.04, gap=2):
    ratio = g.drift_at_3 / g.drift_at_1
    return [
        g.drift_at_1 * np.exp(np.log(ratio) / gap * (co2 - 1)),
        g.drift_at_1 * co2 ** (np.log(ratio) / np.log(3)),
    ]


def bill(g, chambers=3, batches=3, days=max, readings=None):
    readings = readings or len(g.days)
    return chambers * 15 * days(g.days) + batches * g.specimens * (60 + 20 * readings)


question(
    "12",
    "1",
    years,
    {
        "left in days": {"year": 1},
        "400 ppm taken as 0.0004": {"co2": 0.0004},
        "the chamber's CO2, not natural air": lambda g: years(g, g.co2),
        "not squared": {"power": 1},
    },
)
question(
    "12",
    "2",
    lambda g: np.hypot(*scatters(g)),
    {
        "sds added, not variances": lambda g: sum(scatters(g)),
        "Brownian variance t, not sqrt(t)": lambda g: np.hypot(
            scatters(g)[0], g.volatility * g.day**0.5
        ),
        "the link left off the drift's sd": lambda g: np.hypot(
            g.drift_sd * g.day**0.5, scatters(g)[1]
        ),
        "the variance given": lambda g: np.hypot(*scatters(g)) ** 2,
    },
)
question(
    "12",
    "3",
    drifts,
    {
        "400 ppm taken as 0.0004": {"co2": 0.0004},
        "the exponential's A taken as the drift at 1 %": lambda g: [
            drifts(g, 1.04)[0],
            drifts(g)[1],
        ],
        "np.exp forgotten after polyval": lambda g: np.log(drifts(g)),
        "the lesson's level of 0.5 % left in": {"co2": 0.5},
    },
)
question(
    "12",
    "4",
    bill,
    {
        "one chamber paid, not three": {"chambers": 1},
        "given.specimens taken as the total": {"batches": 1},
        "chambers paid for the sum of the days": {"days": sum},
        "each specimen read once": {"readings": 1},
    },
)


def plan_variance(g, scale=np.log, low_weight=lambda h: 1 - h, power=2, rest=True):
    def function(n_low, total, low, high, cov):
        h = (scale(0.04) - scale(low)) / (scale(high) - scale(low))
        n_high = total - n_low if rest else total
        return cov**2 * (low_weight(h) ** power / n_low + h**power / n_high)

    return function


def errors(g, factor=200, root=0.5):
    plans = [(g.n_low_a, g.total_a, g.low_co2_a), (g.n_low_b, g.total_b, g.low_co2_b)]
    return [factor * plan_variance(g)(*plan, g.high_co2, g.drift_cov) ** root for plan in plans]


question(
    "12",
    "7",
    plan_variance,
    {
        "the weights not squared": {"power": 1},
        "y_low given the weight 1, not 1 - h": {"low_weight": lambda h: 1},
        "the total used as the number at the upper level": {"rest": False},
        "h without logarithms, as for the lesson's link": {"scale": lambda level: level},
    },
)
question(
    "12",
    "8",
    errors,
    {
        "the drift's error, not doubled for the life": {"factor": 100},
        "fractions, not per cent": {"factor": 2},
        "no square root": {"root": 1},
    },
)
