"""Right workings and likely slips for sheets 07 to 12, to judge the diagnoses.

They are model-written from the blank sheets, without sight of the questions' slips.
Each attempt is (sheet, question, the mistake or "" for the right working, function of g).
"""

from functools import partial

import numpy as np
from scipy import integrate, stats

from durakit.models.chloride import content_kg_m3

YEAR = 365.25


def shares(values):
    return np.asarray(values) / np.sum(values)


# Sheet 07


def inspections(g, slip=""):
    first = 0 if slip == "year 0" else g.interval
    years = np.arange(first, g.horizon + (slip != "no last"), g.interval)
    rate = 0 if slip == "undiscounted" else g.rate
    return float(np.sum(g.inspection_cost * (1 + rate) ** -years.astype(float)))


def simulate(g, interval, slip=""):
    rng, n = np.random.default_rng(1), 200_000
    fresh = (g.life, g.life_sd) if slip == "as new" else (g.repaired_life, g.repaired_sd)
    crack = rng.normal(g.life, g.life_sd, n)
    parts = np.zeros(3)
    for year in range(int(interval), g.horizon + (slip != "no last"), int(interval)):
        found = crack <= year
        late = found if slip == "once" else found * (year - crack)
        paid = [g.inspection_cost, g.repair_cost * found.mean(), g.failure_cost * late.mean()]
        parts += np.array(paid) * (1 + g.rate) ** -year
        start = crack if slip == "from crack" else year
        crack = np.where(found, start + rng.normal(*fresh, n), crack)
    if slip != "no tail":
        left = np.maximum(g.horizon - crack, 0).mean()
        parts[2] += g.failure_cost * left * (1 + g.rate) ** -g.horizon
    return [*parts, parts.sum()]


def costs(g, slip=""):
    return simulate(g, g.interval, slip)


def totals(g, slip=""):
    return [simulate(g, interval, slip)[3] for interval in g.other_intervals]


def best(g, slip=""):
    intervals = [g.interval, *g.other_intervals]
    found = [simulate(g, interval, slip)[3] for interval in intervals]
    i = int(np.argmax(found) if slip == "dearest" else np.argmin(found))
    if slip == "index":
        return [i, found[i]]
    return [intervals[i], found[i]]


def history(g, slip=""):
    def history_cost(interval, lives, horizon, rate):
        total, repairs, crack = 0.0, 0, lives[0]
        for year in range(int(interval), int(horizon) + (slip != "no last"), int(interval)):
            worth = (1 + rate) ** -year
            total += g.inspection_cost * worth
            if crack <= year:
                total += (g.repair_cost + g.failure_cost * (year - crack)) * worth
                repairs += 1
                life = lives[repairs] if repairs < len(lives) else np.inf
                crack = (crack if slip == "from crack" else year) + life
        if crack < horizon and slip != "no tail":
            total += g.failure_cost * (horizon - crack) * (1 + rate) ** -horizon
        return total

    return history_cost


# Sheet 08


def life(g):
    return stats.weibull_min(g.shape, scale=g.scale)


def yearly_cost(g, slip=""):
    failed = life(g).cdf(g.age)
    planned = 1 if slip == "always planned" else 1 - failed
    cost = g.planned_cost * planned + g.failure_cost * failed
    length = integrate.quad(life(g).sf, 0, g.age)[0]
    return cost / {"age": g.age, "mean life": life(g).mean()}.get(slip, length)


def chain(years, stays, slip=""):
    n = len(stays)
    matrix = np.zeros((n + 1, n + 1))
    for i, stay in enumerate(stays):
        matrix[i, i], matrix[i, i + 1] = 1 - 1 / stay, 1 / stay
    matrix[n, n] = slip != "leaks"
    if slip == "elementwise":
        return (matrix ** int(years))[0]
    power = np.linalg.matrix_power(matrix, int(years) - (slip == "year short"))
    return power[:, 0] if slip == "column" else power[0]


def states(g, slip=""):
    return list(chain(g.age, [g.sound_years, g.rusting_years, g.cracked_years], slip))


def failed_share(g, slip=""):
    def share(years, stays):
        return chain(years, stays, slip)[-2 if slip == "last stay" else -1]

    return share


def gamma(g, slip=""):
    mean = g.a * g.age**g.b
    shape = mean if slip == "mean as shape" else mean / g.theta
    if slip == "loc":
        return stats.gamma.sf(g.limit, shape, g.theta)
    law = stats.gamma(shape, scale=g.theta)
    return law.cdf(g.limit) if slip == "cdf" else law.sf(g.limit)


# Sheet 09


def jeffrey(g, q):
    return q * shares(g.prior * g.high) + (1 - q) * shares(g.prior * (1 - g.high))


def posterior(grid, prior, sd, depths, readings, age, surface, slip=""):
    grid = np.asarray(grid) * (1 if slip == "units" else 1e-12)
    belief = prior
    for depth, reading in zip(depths, readings, strict=True):
        z = (reading - content_kg_m3(depth, age, surface, grid)) / sd
        likelihood = np.exp(-(z**2) * (1 if slip == "no half" else 0.5))
        belief = (prior if slip == "last only" else belief) * likelihood
        if slip != "unscaled":
            belief = shares(belief)
    return belief


def after_core(g, slip=""):
    prior = np.full(5, 0.2) if slip == "no prior" else g.candidate_prior
    core = (g.reading_sd, g.depths, g.readings, g.age, g.surface)
    return list(posterior(g.candidates, prior, *core, slip))


def mean_d(g, slip=""):
    def mean_diffusivity(reading_sd, depths, readings, age, surface):
        grid = np.linspace(0.05, 10, 200)
        core = (reading_sd, depths, readings, age, surface)
        belief = posterior(grid, np.full(200, 1 / 200), *core, slip)
        if slip == "mode":
            return grid[np.argmax(belief)]
        return np.sum(grid * belief) * (1e-12 if slip == "si" else 1)

    return mean_diffusivity


# Sheet 10


def factors(g, slip=""):
    climate = ((1 - g.humidity**5) / (1 - 0.65**5)) ** (1 if slip == "no power" else 2.5)
    if slip == "bracket":
        climate = ((1 - g.humidity) ** 5 / (1 - 0.65) ** 5) ** 2.5
    power = 0.567 if slip == "sign" else -0.567
    return [climate, (g.curing / 7) ** power, (g.longer_curing / 7) ** power]


def depth(g, slip=""):
    climate, curing, _ = factors(g)
    t = g.age * (1 if slip == "years" else YEAR * 86400)
    weather = (28 / (g.age * (1 if slip == "t0" else YEAR))) ** 0.1
    metres = np.sqrt(2 * climate * curing * 6.1e-4 * g.diffusivity * t / g.binding) * weather
    return metres * (1 if slip == "metres" else 1000)


def beta(g, slip=""):
    if slip == "normal":
        return (g.cover - g.front) / np.hypot(g.cover * g.cover_cov, g.front * g.front_cov)
    covs = np.array([g.cover_cov, g.front_cov])
    variances = covs**2 if slip == "cov" else np.log(1 + covs**2)
    logs = np.log([g.cover, g.front]) - (0 if slip == "log mean" else variances / 2)
    return (logs[0] - logs[1]) / np.sqrt(variances.sum())


def updated(g, slip=""):
    n = 1 if slip == "one" else g.count
    power = 1 if slip == "unsquared" else 2
    weights = np.array([1 / g.prior_sd**power, n / g.reading_sd**power])
    mean = shares(weights) @ [g.prior_mean, g.survey_mean]
    return [mean, weights.sum() ** (-1 if slip == "variance" else -0.5)]


def front(g, slip=""):
    def forecast(reading, age, speed_mean, speed_sd, reading_sd):
        speeds = np.linspace(0, 10, 1001)
        prior = np.exp(-0.5 * ((speeds - speed_mean) / speed_sd) ** 2)
        z = (reading - speeds * (1 if slip == "no age" else np.sqrt(age))) / reading_sd
        half = 1 if slip == "no half" else 0.5
        mean = np.sum(speeds * shares(prior * np.exp(-half * z**2)))
        return mean * np.sqrt({"speed": 1, "at age": age}.get(slip, 50))

    return forecast


# Sheet 11


def elasticities(rh):
    return np.array([-1.1 * rh / (1 - rh), 0.9, -0.5])


def importance(g, slip=""):
    table = np.array([g.elasticity, g.pearson, g.mean_shift, g.sd])
    if slip != "signs":
        table = np.abs(table)
    if slip != "raw":
        table = table / table.sum(axis=1, keepdims=True)
    weights = np.full(4, 0.25) if slip == "equal" else np.array([0.3, 0.1, 0.2, 0.4])
    return shares(weights @ table) if slip == "raw" else weights @ table


def gain(g, slip=""):
    weights = np.ones(3) if slip == "unweighted" else importance(g)
    start = 0 if slip == "levels" else 1
    confidence = weights @ (g.inspection_confidence - start * g.expert_confidence)
    return confidence / abs(weights @ (g.inspection_cost - start * g.expert_cost))


def humidity(g, slip=""):
    def humidity_importance(rh, rh_cov, porosity_cov, binding_cov, weight):
        sizes = np.abs(elasticities(g.humidity if slip == "given" else rh))
        scatters = sizes * [rh_cov, porosity_cov, binding_cov]
        if slip == "squared":
            scatters = scatters**2
        if slip == "swapped":
            weight = 1 - weight
        return weight * shares(sizes)[0] + (1 - weight) * shares(scatters)[0]

    return humidity_importance


# Sheet 12


def life_days(g, co2=0.04):
    return (g.cover / (g.drift * np.exp(g.b * co2))) ** 2


def scatter(g, slip=""):
    speed = 1 if slip == "no speed" else np.exp(g.b * g.co2)
    drift = g.drift_sd * speed * np.sqrt(g.day)
    wander = g.volatility * g.day ** (0.5 if slip == "clock" else 0.25)
    return drift + wander if slip == "added" else np.hypot(drift, wander)


def drifts(g, co2=0.04, slip=""):
    rise = np.log(g.drift_at_3 / g.drift_at_1)
    b = rise / (1 if slip == "no span" else 2)
    origin = 0 if slip == "anchor" else 1
    return [g.drift_at_1 * np.exp(b * (co2 - origin)), g.drift_at_1 * co2 ** (rise / np.log(3))]


def bill(g, slip=""):
    days = sum(g.days) if slip == "sum" else max(g.days)
    chambers = 1 if slip == "one chamber" else 3
    levels = 1 if slip == "one level" else 3
    return 15 * days * chambers + levels * g.specimens * (60 + 20 * len(g.days))


def plan(g, slip=""):
    def plan_variance(n_low, total, low, high, cov):
        h = np.log(0.04 / low) / np.log(high / low)
        variance_low = cov**2 / n_low
        variance_high = cov**2 / (total if slip == "total" else total - n_low)
        if slip == "literal":
            return variance_low + h**2 * (variance_high + variance_low)
        power = 1 if slip == "unsquared" else 2
        return (1 - h) ** power * variance_low + h**power * variance_high

    return plan_variance


def errors(g, factor=200, power=0.5):
    plans = [(g.n_low_a, g.total_a, g.low_co2_a), (g.n_low_b, g.total_b, g.low_co2_b)]
    return [factor * plan(g)(*each, g.high_co2, g.drift_cov) ** power for each in plans]


def slip(working, name):
    return partial(working, slip=name)


ATTEMPTS = [
    ("07", "1", "", inspections),
    ("07", "1", "left out the inspection at the horizon", slip(inspections, "no last")),
    ("07", "1", "counted an inspection in year 0", slip(inspections, "year 0")),
    ("07", "1", "did not discount", slip(inspections, "undiscounted")),
    ("07", "2", "", costs),
    ("07", "2", "repairs last as long as the new wall", slip(costs, "as new")),
    ("07", "2", "new life starts at the crack, not the repair", slip(costs, "from crack")),
    ("07", "2", "failure cost paid once, not per year", slip(costs, "once")),
    ("07", "3", "", totals),
    ("07", "3", "forgot the damage left at the horizon", slip(totals, "no tail")),
    ("07", "3", "left out the inspection at the horizon", slip(totals, "no last")),
    ("07", "3", "repairs last as long as the new wall", slip(totals, "as new")),
    ("07", "4", "", best),
    ("07", "4", "gave the index, not the interval", slip(best, "index")),
    ("07", "4", "gave the cost first", lambda g: best(g)[::-1]),
    ("07", "4", "repairs last as long as the new wall", slip(best, "as new")),
    ("07", "7", "", history),
    ("07", "7", "left out the inspection at the horizon", slip(history, "no last")),
    ("07", "7", "new life starts at the crack, not the repair", slip(history, "from crack")),
    ("07", "7", "forgot the damage left at the horizon", slip(history, "no tail")),
    ("08", "1", "", lambda g: life(g).pdf(g.age) / life(g).sf(g.age)),
    ("08", "1", "gave the density", lambda g: life(g).pdf(g.age)),
    ("08", "1", "divided by F, not 1 - F", lambda g: life(g).pdf(g.age) / life(g).cdf(g.age)),
    ("08", "1", "dropped 1/eta", lambda g: g.shape * (g.age / g.scale) ** (g.shape - 1)),
    ("08", "2", "", yearly_cost),
    ("08", "2", "divided by the renewal age", slip(yearly_cost, "age")),
    ("08", "2", "divided by the whole mean life", slip(yearly_cost, "mean life")),
    ("08", "2", "paid the planned cost in every cycle", slip(yearly_cost, "always planned")),
    ("08", "3", "", states),
    ("08", "3", "raised the matrix element by element", slip(states, "elementwise")),
    ("08", "3", "multiplied on the wrong side", slip(states, "column")),
    ("08", "3", "one year too few", slip(states, "year short")),
    ("08", "4", "", gamma),
    ("08", "4", "gave the chance of staying below", slip(gamma, "cdf")),
    ("08", "4", "took the mean as the shape", slip(gamma, "mean as shape")),
    ("08", "4", "passed theta as scipy's loc", slip(gamma, "loc")),
    ("08", "7", "", failed_share),
    ("08", "7", "raised the matrix element by element", slip(failed_share, "elementwise")),
    ("08", "7", "returned the state before failure", slip(failed_share, "last stay")),
    ("08", "7", "multiplied on the wrong side", slip(failed_share, "column")),
    ("09", "1", "", lambda g: shares(g.prior * g.high)),
    ("09", "1", "did not normalise", lambda g: g.prior * g.high),
    ("09", "1", "left out the prior", lambda g: shares(g.high)),
    ("09", "1", "gave the likelihoods", lambda g: g.high),
    ("09", "2", "", lambda g: shares(g.prior * g.high * (1 - g.high))),
    ("09", "2", "used only the low reading", lambda g: shares(g.prior * (1 - g.high))),
    ("09", "2", "took both readings as high", lambda g: shares(g.prior * g.high**2)),
    ("09", "2", "did not normalise again", lambda g: shares(g.prior * g.high) * (1 - g.high)),
    ("09", "3", "", lambda g: jeffrey(g, g.share)),
    (
        "09",
        "3",
        "averaged before normalising",
        lambda g: shares(g.prior * (g.share * g.high + (1 - g.share) * (1 - g.high))),
    ),
    (
        "09",
        "3",
        "used question 2's answer as the posterior after low",
        lambda g: (
            g.share * shares(g.prior * g.high)
            + (1 - g.share) * shares(g.prior * g.high * (1 - g.high))
        ),
    ),
    ("09", "3", "swapped q and 1 - q", lambda g: jeffrey(g, 1 - g.share)),
    ("09", "4", "", lambda g: np.sqrt(g.fitted_sd**2 - g.error_sd**2)),
    ("09", "4", "subtracted standard deviations", lambda g: g.fitted_sd - g.error_sd),
    ("09", "4", "added the variances", lambda g: np.hypot(g.fitted_sd, g.error_sd)),
    ("09", "4", "gave the variance", lambda g: g.fitted_sd**2 - g.error_sd**2),
    ("09", "7", "", after_core),
    ("09", "7", "left out the prior", slip(after_core, "no prior")),
    ("09", "7", "did not convert D to m2/s", slip(after_core, "units")),
    ("09", "7", "kept only the last reading", slip(after_core, "last only")),
    ("09", "8", "", mean_d),
    ("09", "8", "kept only the last reading", slip(mean_d, "last only")),
    ("09", "8", "did not convert D to m2/s", slip(mean_d, "units")),
    ("09", "8", "returned m2/s", slip(mean_d, "si")),
    ("10", "1", "", factors),
    ("10", "1", "lost the minus of the curing exponent", slip(factors, "sign")),
    ("10", "1", "forgot the power 2.5", slip(factors, "no power")),
    ("10", "1", "wrote (1 - RH)^5 above and below", slip(factors, "bracket")),
    ("10", "2", "", depth),
    ("10", "2", "left t in years under the root", slip(depth, "years")),
    ("10", "2", "divided 28 days by years", slip(depth, "t0")),
    ("10", "2", "answered in metres", slip(depth, "metres")),
    ("10", "3", "", beta),
    ("10", "3", "used the formula for normal laws", slip(beta, "normal")),
    ("10", "3", "took ln(mean) as the mean logarithm", slip(beta, "log mean")),
    ("10", "3", "took the CoV as the sd of the logarithm", slip(beta, "cov")),
    ("10", "4", "", updated),
    ("10", "4", "gave the variance for s", slip(updated, "variance")),
    ("10", "4", "forgot n", slip(updated, "one")),
    ("10", "4", "did not square the standard deviations", slip(updated, "unsquared")),
    ("10", "7", "", front),
    ("10", "7", "returned K, not the depth", slip(front, "speed")),
    ("10", "7", "compared K itself with the reading", slip(front, "no age")),
    ("10", "7", "forecast at the reading's age", slip(front, "at age")),
    ("11", "1", "", lambda g: elasticities(g.humidity)),
    ("11", "1", "forgot the square root", lambda g: 2 * elasticities(g.humidity)),
    ("11", "1", "took -1.1 for the humidity", lambda g: [-1.1, 0.9, -0.5]),
    ("11", "1", "lost the humidity's minus", lambda g: elasticities(g.humidity) * [-1, 1, 1]),
    ("11", "2", "", lambda g: shares((elasticities(g.humidity) * g.covs) ** 2)),
    ("11", "2", "did not square", lambda g: shares(abs(elasticities(g.humidity) * g.covs))),
    ("11", "2", "did not normalise", lambda g: (elasticities(g.humidity) * g.covs) ** 2),
    ("11", "2", "used given.elasticity", lambda g: shares((g.elasticity * g.covs) ** 2)),
    ("11", "3", "", importance),
    ("11", "3", "kept the signs", slip(importance, "signs")),
    ("11", "3", "weighted raw indicators, then normalised", slip(importance, "raw")),
    ("11", "3", "used equal weights", slip(importance, "equal")),
    ("11", "4", "", gain),
    ("11", "4", "did not weight the scores", slip(gain, "unweighted")),
    ("11", "4", "used the inspected scores, not the changes", slip(gain, "levels")),
    ("11", "4", "inverted the ratio", lambda g: 1 / gain(g)),
    ("11", "7", "", humidity),
    ("11", "7", "shared variances, not standard deviations", slip(humidity, "squared")),
    ("11", "7", "swapped the weights", slip(humidity, "swapped")),
    ("11", "7", "reused the elasticities at given.humidity", slip(humidity, "given")),
    ("12", "1", "", lambda g: life_days(g) / YEAR),
    ("12", "1", "answered in days", life_days),
    ("12", "1", "took 400 ppm as 0.0004", lambda g: life_days(g, 0.0004) / YEAR),
    ("12", "1", "used the chamber's CO2", lambda g: life_days(g, g.co2) / YEAR),
    ("12", "2", "", scatter),
    ("12", "2", "gave B the variance t, not its root", slip(scatter, "clock")),
    ("12", "2", "added standard deviations", slip(scatter, "added")),
    ("12", "2", "left out exp(bS)", slip(scatter, "no speed")),
    ("12", "3", "", drifts),
    ("12", "3", "took 400 ppm as 0.0004", partial(drifts, co2=0.0004)),
    ("12", "3", "took the drift at 1 % as the exponential's mu", slip(drifts, "anchor")),
    ("12", "3", "did not divide by 3 - 1 for b", slip(drifts, "no span")),
    ("12", "4", "", bill),
    ("12", "4", "paid for one chamber only", slip(bill, "one chamber")),
    ("12", "4", "counted one chamber's specimens", slip(bill, "one level")),
    ("12", "4", "added up the reading days", slip(bill, "sum")),
    ("12", "7", "", plan),
    ("12", "7", "did not square the weights", slip(plan, "unsquared")),
    ("12", "7", "took y_low and the difference as independent", slip(plan, "literal")),
    ("12", "7", "put all the specimens at the high level", slip(plan, "total")),
    ("12", "8", "", errors),
    ("12", "8", "forgot the factor 2 from drift to life", partial(errors, factor=100)),
    ("12", "8", "gave fractions, not %", partial(errors, factor=2)),
    ("12", "8", "took no root of the variance", partial(errors, power=1)),
]
