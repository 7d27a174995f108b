"""Right workings and likely slips for sheets 01 to 06, for benchmarks/diagnosis.py.

They are model-written from the blank sheets and the lessons, without sight of the questions'
slips. Each attempt is (sheet, question, what went wrong or "" if nothing, function of the numbers).
Do not tune them to the checker: they would then measure nothing.
"""

import numpy as np
from scipy import optimize, stats
from scipy.special import erf, erfc, erfcinv, erfinv

YEAR = 365.25 * 86400
ATTEMPTS = []


def question(sheet, label, working, slips):
    """Add the right working, then each slip as the arguments that it changes in that working."""
    for name, changes in {"": {}, **slips}.items():
        ATTEMPTS.append((sheet, label, name, lambda g, changes=changes: working(g, **changes)))


def reach(d, t):
    return 2 * np.sqrt(d * t)


# Sheet 01


def percentages(g, scale=100, masses=lambda g: [g.cement, g.density]):
    return [scale * g.content / mass for mass in masses(g)]


def profile(g, age, metres=0.01, year=YEAR, law=erfc, z=lambda x, d, t: x / reach(d, t)):
    return g.surface * law(z(g.depths * metres, g.diffusivity, age * year))


def early(g, **changes):
    return profile(g, g.early_age, **changes)


def late(g, age=lambda g: g.late_age, **changes):
    return profile(g, age(g), **changes)


def initiation(g, metres=0.01, year=YEAR, inverse=erfcinv, half=lambda c, z: c / (2 * z)):
    covers = np.array([g.thin_cover, g.thick_cover]) * metres
    return list(half(covers, inverse(g.threshold / g.surface)) ** 2 / g.diffusivity / year)


question(
    "01",
    "1",
    percentages,
    {
        "fractions, not percentages": {"scale": 1},
        "the two in the wrong order": {"masses": lambda g: [g.density, g.cement]},
        "the lesson's cement 300 and density 2400": {"masses": lambda g: [300, 2400]},
    },
)
question(
    "01",
    "2",
    early,
    {
        "depths left in cm": {"metres": 1},
        "depths taken as mm, as in the lesson": {"metres": 0.001},
        "age left in years": {"year": 1},
        "x / 2 * sqrt(D t), without brackets": {"z": lambda x, d, t: x / 2 * np.sqrt(d * t)},
    },
)
question(
    "01",
    "3",
    late,
    {
        "early age left in the copied line": {"age": lambda g: g.early_age},
        "erf for erfc": {"law": erf},
        "the 2 left out": {"z": lambda x, d, t: x / np.sqrt(d * t)},
        "a year of 365.25 * 3600 s, without the 24": {"year": YEAR / 24},
    },
)
question(
    "01",
    "4",
    initiation,
    {
        "answer left in seconds": {"year": 1},
        "covers taken as mm": {"metres": 0.001},
        "erfinv for erfcinv": {"inverse": erfinv},
        "c / 2 * z, without brackets": {"half": lambda c, z: c / 2 * z},
    },
)

# Sheet 02


def slices(g, first=1, offset=2.5):
    return g.tops[first:] + offset, g.contents[first:]


def misfit(g, metres=0.001, total=lambda r: np.sum(r**2), **changes):
    x, measured = slices(g, **changes)
    z = x * metres / reach(g.trial_diffusivity, g.age * YEAR)
    return total(measured - g.trial_surface * erfc(z))


def best_fit(g, age=None, solved_in=1e-12, given_in=1e-12, **changes):
    def model(x, surface, d):
        return surface * erfc(x / 1000 / reach(d * solved_in, (age or g.age) * YEAR))

    start = [4, 1e-12 / solved_in]
    (surface, d), _ = optimize.curve_fit(model, *slices(g, **changes), p0=start, bounds=(0, np.inf))
    return [surface, d * solved_in / given_in]


def years_left(g, past=lambda g: g.age, fitted=best_fit, inverse=erfcinv, year=YEAR):
    surface, d = fitted(g)
    z = inverse(g.threshold / surface)
    return (g.cover / 1000 / (2 * z)) ** 2 / (d * 1e-12) / year - past(g)


def trial(g):
    return g.trial_surface, g.trial_diffusivity / 1e-12


question(
    "02",
    "1",
    misfit,
    {
        "skin kept": {"first": 0},
        "tops of the slices for their middles": {"offset": 0},
        "depths left in mm": {"metres": 1},
        "the sum squared, not the squares summed": {"total": lambda r: np.sum(r) ** 2},
    },
)
question(
    "02",
    "2",
    best_fit,
    {
        "skin kept": {"first": 0},
        "tops of the slices for their middles": {"offset": 0},
        "D given in m²/s": {"given_in": 1},
        "D not scaled, so the search stops early": {"solved_in": 1},
    },
)
question(
    "02",
    "3",
    years_left,
    {
        "age at coring not subtracted": {"past": lambda g: 0},
        "trial values for the fitted ones": {"fitted": trial},
        "fit with the skin carried forward": {"fitted": lambda g: best_fit(g, first=0)},
        "erfinv for erfcinv": {"inverse": erfinv},
    },
)

# Sheet 03


def saetta(g, zero=273.15, joules=1000, sign=1, reference=296):
    return np.exp(
        sign * g.activation * joules / 8.314 * (1 / reference - 1 / (g.temperature + zero))
    )


def apparent(g, t0=28 / 365.25, k=None, sign=1, unit=1e-12):
    return (k or g.factor) * g.migration * (t0 / g.age) ** (sign * g.exponent) / unit


def aged_start(g, t0=28 / 365.25, power=lambda x, n: x ** (1 / (1 - n)), k=None, frozen=False):
    needed = (g.wall_cover / 1000 / (2 * erfcinv(g.threshold / g.surface))) ** 2
    if frozen:
        return needed / (apparent(g, unit=1) * YEAR)
    return power(needed / ((k or g.factor) * g.migration * YEAR * t0**g.exponent), g.exponent)


def corner(g, d=lambda g: apparent(g, unit=1), share=lambda z: 1 - erf(z) ** 2, ratio=False):
    return (1 if ratio else g.surface) * share(g.corner_cover / 1000 / reach(d(g), g.age * YEAR))


question(
    "03",
    "1",
    saetta,
    {
        "temperature left in °C": {"zero": 0},
        "U left in kJ/mol": {"joules": 1},
        "1/T - 1/296": {"sign": -1},
        "fib's 293 K for 296 K": {"reference": 293},
    },
)
question(
    "03",
    "2",
    apparent,
    {
        "t0 in days with t in years": {"t0": 28},
        "answer in m²/s": {"unit": 1},
        "k left out": {"k": 1},
        "t / t0 for t0 / t": {"sign": -1},
    },
)
question(
    "03",
    "3",
    aged_start,
    {
        "D of question 2 held constant": {"frozen": True},
        "t0 in days": {"t0": 28},
        "** 1 / (1 - n), without brackets": {"power": lambda x, n: x**1 / (1 - n)},
        "k left out": {"k": 1},
    },
)
question(
    "03",
    "4",
    corner,
    {
        "C / Cs, not multiplied by Cs": {"ratio": True},
        "D0 for the aged diffusivity": {"d": lambda g: g.migration},
        "erfc for erf": {"share": lambda z: 1 - erfc(z) ** 2},
        "D of question 2 without its 1e-12": {"d": apparent},
    },
)

# Sheet 04


def binding(g, lime=0.65, molar=44 / 56, hydration=lambda wc: 1 - np.exp(-3.38 * wc), mix=None):
    cement, wc = mix or (g.cement, g.water_cement)
    return 0.75 * cement * lime * hydration(wc) * molar


def co2_diffusivities(g, unit=1e-4, aged=lambda d, t, n: d * t**-n):
    return aged(g.first_diffusivity, g.ages, g.exponent) / unit


def front(g, ages=None, square_metres=1e-4, year=YEAR, mm=1000, ageing=1, k=None):
    t = g.ages if ages is None else ages
    d = g.first_diffusivity * square_metres * t ** (-g.exponent * ageing)
    return mm * np.sqrt(2 * (k or g.site_factor) * g.co2 * d * t * year / binding(g))


def front_arrives(g, mm=10, power=lambda x, n: x ** (2 / (1 - n))):
    return power(g.cover * mm / front(g, 1.0), g.exponent)


question(
    "04",
    "1",
    binding,
    {
        "lime as 65, not 0.65": {"lime": 65},
        "44/56 left out": {"molar": 1},
        "exp(-3.38) * w/c": {"hydration": lambda wc: 1 - np.exp(-3.38) * wc},
        "the lesson's mix, 400 kg/m³ and 0.45": {"mix": (400, 0.45)},
    },
)
question(
    "04",
    "2",
    co2_diffusivities,
    {
        "answer in cm²/s": {"unit": 1},
        "minus sign of the exponent lost": {"aged": lambda d, t, n: d * t**n},
        "ages in seconds": {"aged": lambda d, t, n: d * (t * YEAR) ** -n},
        "the lesson's exponent, 0.218": {"aged": lambda d, t, n: d * t**-0.218},
    },
)
question(
    "04",
    "3",
    front,
    {
        "D left in cm²/s": {"square_metres": 1},
        "age left in years under the root": {"year": 1},
        "answer in metres": {"mm": 1},
        "D1 at every age": {"ageing": 0},
    },
)
question(
    "04",
    "4",
    front_arrives,
    {
        "cover in cm against a front in mm": {"mm": 1},
        "square-root law, without ageing": {"power": lambda x, n: x**2},
        "** 2 / (1 - n), without brackets": {"power": lambda x, n: x**2 / (1 - n)},
        "power 1 / (1 - n), as for chlorides": {"power": lambda x, n: x ** (1 / (1 - n))},
    },
)

# Sheet 05


def diameters(g, sides=2, years=lambda g: g.age - g.initiation, new=lambda g: g.diameter):
    rates = np.array([g.low_rate, g.medium_rate, g.high_rate])
    return new(g) - sides * 0.0116 * rates * years(g)


def sections(g, area=lambda g, d: np.pi * d**2 / 4, **changes):
    return area(g, diameters(g, **changes))


def moments(g, bars=None, mm=10, unit=1e6, with_new=True, block=lambda f, fc, b: f / (fc * b)):
    left = np.r_[np.pi * g.diameter**2 / 4, sections(g)] if with_new else sections(g)
    force = (bars or g.bars) * left * g.yield_strength
    return force * (g.effective_depth * mm - 0.59 * block(force, g.strength, g.width * mm)) / unit


def crack_days(g, creep=2.35, zones=2, unit=1, ring=None, rate=None):
    c, hole = g.cover, g.diameter + zones * 0.015
    psi = ring(hole, c) if ring else hole**2 / (2 * c * (c + hole))
    fct, e = 0.94 * np.sqrt(g.strength), 4500 * np.sqrt(g.strength) / (1 + creep)
    shape = hole * (1 + 0.18 + psi)
    bracket = 2 * c * fct / g.diameter + 2 * 0.015 * e / shape
    return 7117.5 * shape / ((rate or g.medium_rate) * e) * bracket / unit


question(
    "05",
    "1",
    diameters,
    {
        "loss on one side only": {"sides": 1},
        "initiation not subtracted from the age": {"years": lambda g: g.age},
        "the lesson's bar of 20 mm": {"new": lambda g: 20},
    },
)
question(
    "05",
    "2",
    sections,
    {
        "pi d², diameter as radius": {"area": lambda g, d: np.pi * d**2},
        "all the bars, not one": {"area": lambda g, d: g.bars * np.pi * d**2 / 4},
        "one-sided loss carried forward": {"sides": 1},
        "d * 2 for d ** 2": {"area": lambda g, d: np.pi * d * 2 / 4},
    },
)
question(
    "05",
    "3",
    moments,
    {
        "one bar, not all": {"bars": 1},
        "depth and width left in cm": {"mm": 1},
        "answer in N·mm": {"unit": 1},
        "/ fc * b, without brackets": {"block": lambda f, fc, b: f / fc * b},
    },
)
question(
    "05",
    "4",
    crack_days,
    {
        "creep left out of E": {"creep": 0},
        "psi as hole² / 2 * c * (c + hole)": {"ring": lambda hole, c: hole**2 / 2 * c * (c + hole)},
        "answer in years": {"unit": 365.25},
        "the lesson's rate of 3 µA/cm²": {"rate": 3},
    },
)

# Sheet 06


def thresholds(g, half=3**0.5, place=lambda low, high, u: low + (high - low) * u):
    return place(g.threshold - half * g.threshold_sd, g.threshold + half * g.threshold_sd, g.u)


def probabilities(g, half=3**0.5, metres=0.01, sd=None, fails=np.less_equal, scale=1):
    rng, n = np.random.default_rng(1), 100_000
    surface = rng.uniform(g.surface - 1, g.surface + 1, n)
    threshold = g.threshold + half * g.threshold_sd * rng.uniform(-1, 1, n)
    d = rng.normal(g.diffusivity, sd or 0.2 * g.diffusivity, n)
    with np.errstate(invalid="ignore"):
        margins = [
            threshold - surface * erfc(g.cover * metres / reach(d, t * YEAR)) for t in g.ages
        ]
    return [scale * np.mean(fails(margin, 0)) for margin in margins]


def exceeds(g, shift=0.5, tail=stats.norm.sf, law="lognormal"):
    if law == "normal":
        return tail(g.high_rate, g.rate, g.rate_sd)
    if law == "raw":
        return tail(np.log(g.high_rate), g.rate, g.rate_sd)
    zeta = np.sqrt(np.log(1 + (g.rate_sd / g.rate) ** 2))
    return tail(np.log(g.high_rate), np.log(g.rate) - shift * zeta**2, zeta)


def samples(g, chance=lambda beta: stats.norm.cdf(-beta), count=lambda p: (1 - p) / (p * 0.1**2)):
    return count(chance(g.beta))


question(
    "06",
    "3",
    thresholds,
    {
        "ends at mean ± sd": {"half": 1},
        "ends at mean ± sqrt(12) sd": {"half": 12**0.5},
        "mean + sd * u": {"half": 1, "place": lambda a, b, u: (a + b) / 2 + (b - a) / 2 * u},
        "low + high * u": {"place": lambda low, high, u: low + high * u},
    },
)
question(
    "06",
    "4",
    probabilities,
    {
        "threshold drawn within mean ± sd": {"half": 1},
        "cover left in cm": {"metres": 1},
        "the CoV of 0.2 as D's standard deviation": {"sd": 0.2},
        "safe samples counted": {"fails": np.greater},
    },
)
question(
    "06",
    "5",
    exceeds,
    {
        "mean and sd passed as those of the logarithm": {"law": "raw"},
        "zeta² / 2 not taken off": {"shift": 0},
        "probability of staying below": {"tail": stats.norm.cdf},
        "a normal law": {"law": "normal"},
    },
)
question(
    "06",
    "6",
    samples,
    {
        "Phi(beta) for Phi(-beta)": {"chance": stats.norm.cdf},
        "0.1 not squared": {"count": lambda p: (1 - p) / (p * 0.1)},
        "/ P * 0.1², without brackets": {"count": lambda p: (1 - p) / p * 0.1**2},
        "pdf for cdf": {"chance": lambda beta: stats.norm.pdf(-beta)},
    },
)

# The tasks in which the student writes a function


def years_to_rust(g, metres=0.01, year=YEAR, own=False, half=lambda c, z: c / (2 * z)):
    def function(cover_cm, surface, threshold, diffusivity):
        z = erfcinv(g.threshold / g.surface if own else threshold / surface)
        return half(cover_cm * metres, z) ** 2 / (g.diffusivity if own else diffusivity) / year

    return function


def sum_of_squares(g, scale=1e-12, mm=1000, own=False, total=lambda r: np.sum(r**2)):
    def function(scaled_d, surface, age_years, depths_mm, measured):
        reach_mm = reach(scaled_d * scale, (g.age if own else age_years) * YEAR) * mm
        return total(measured - surface * erfc(depths_mm / reach_mm))

    return function


def content_at_bar(g, power=2, bar=2, in_place=False, keeps=1):
    def function(count, step_years, slice_mm, diffusivity, surface):
        old = np.zeros(12)
        share = diffusivity * step_years / slice_mm**power
        old[0] = surface
        for _ in range(count):
            new = old.copy()
            source = new if in_place else old
            for i in range(1, len(old) - 1):
                flows = (source[i - 1] - source[i]) + (source[i + 1] - source[i])
                new[i] = keeps * source[i] + share * flows
            old = new
        return old[bar]

    return function


def front_depth(g, mm=10, counted=lambda t, n_m: t * (1 / t) ** n_m * YEAR):
    def function(t, d1, n, cs, a, k_site, n_m):
        return mm * np.sqrt(2 * k_site * d1 * t**-n * cs / a * counted(t, n_m))

    return function


def capacity(g, least=0, sides=2, all_bars=True, mm=1):
    def function(t, t_ini, rate, d0, count, fy, fc, d, b):
        diameter = d0 - sides * 0.0116 * rate * max(t - t_ini, least)
        force = (count if all_bars else 1) * np.pi * diameter**2 / 4 * fy
        return force * (d * mm - 0.59 * force / (fc * b * mm)) / 1e6

    return function


def form_beta(g, shift=0.5, root=0.5, sign=-1, year=1):
    def function(t, c_mean, c_sd, d_mean, d_sd, cs, cth):
        zeta = np.log(1 + (d_sd / d_mean) ** 2) ** root
        lam = np.log(d_mean) - shift * zeta**2

        def margin_at(u1, u2):
            return cth - cs * erfc((c_mean + c_sd * u1) / reach(np.exp(lam + zeta * u2), t * year))

        u1, u2 = 0, 0
        for _ in range(10):
            margin = margin_at(u1, u2)
            s1 = (margin_at(u1 + 0.001, u2) - margin) / 0.001
            s2 = (margin_at(u1, u2 + 0.001) - margin) / 0.001
            steepness = np.sqrt(s1**2 + s2**2)
            beta = (margin - s1 * u1 - s2 * u2) / steepness
            u1, u2 = sign * beta * s1 / steepness, sign * beta * s2 / steepness
        return beta

    return function


question(
    "01",
    "7",
    years_to_rust,
    {
        "cover divided by 1000": {"metres": 0.001},
        "seconds returned": {"year": 1},
        "given's contents and D left in the copied working": {"own": True},
        "c / 2 * z, without brackets": {"half": lambda c, z: c / 2 * z},
    },
)
question(
    "02",
    "6",
    sum_of_squares,
    {
        "scaled_d without its 1e-12": {"scale": 1},
        "reach left in metres": {"mm": 1},
        "given.age for the argument": {"own": True},
        "the sum squared, not the squares summed": {"total": lambda r: np.sum(r) ** 2},
    },
)
question(
    "03",
    "7",
    content_at_bar,
    {
        "slice_mm not squared": {"power": 1},
        "the bar at index 1, counting from the surface as first": {"bar": 1},
        "new neighbours for old": {"in_place": True},
        "the flows alone, without old[i]": {"keeps": 0},
    },
)
question(
    "04",
    "7",
    front_depth,
    {
        "cm multiplied by 1000, as if metres": {"mm": 1000},
        "t in seconds in the bracket, t0 = 1": {
            "counted": lambda t, n_m: t * YEAR * (1 / (t * YEAR)) ** n_m
        },
        "time left in years": {"counted": lambda t, n_m: t * (1 / t) ** n_m},
        "the bracket alone, without t": {"counted": lambda t, n_m: (1 / t) ** n_m * YEAR},
    },
)
question(
    "05",
    "7",
    capacity,
    {
        "no max, so the bars grow before initiation": {"least": -np.inf},
        "loss on one side only": {"sides": 1},
        "count left out": {"all_bars": False},
        "d and b times 10, copied from question 3": {"mm": 10},
    },
)
question(
    "06",
    "8",
    form_beta,
    {
        "zeta² / 2 not taken off": {"shift": 0},
        "root left out of zeta": {"root": 1},
        "minus sign of the next point lost": {"sign": 1},
        "age in seconds with D in mm²/year": {"year": YEAR},
    },
)
