"""Right workings and likely slips for sheets 01 to 06: the set on which the checker is judged.

They are model-written, from the blank sheets, without sight of the questions' slips.
Each working is right by default, and a keyword argument makes one mistake in it.
"""

import numpy as np
from scipy import optimize, special, stats

YEAR = 365.25 * 86400


def same(value):
    return value


def profile(g, age, metres=0.01, year=YEAR, two=2):
    return g.surface * special.erfc(g.depths * metres / (two * np.sqrt(g.diffusivity * age * year)))


def rust_function(metres=0.01, inverse=special.erfcinv, four=4, year=YEAR):
    def years_to_rust(cover_cm, surface, threshold, diffusivity):
        z = inverse(threshold / surface)
        return (cover_cm * metres) ** 2 / (four * z**2 * diffusivity) / year

    return years_to_rust


def initiation(g, **slip):
    years = rust_function(**slip)
    return [years(c, g.surface, g.threshold, g.diffusivity) for c in (g.thin_cover, g.thick_cover)]


def squares_function(year=YEAR, mm=1000, total=lambda residuals: np.sum(residuals**2)):
    def sum_of_squares(scaled_d, surface, age_years, depths_mm, measured):
        reach_mm = 2 * np.sqrt(scaled_d * 1e-12 * age_years * year) * mm
        return total(measured - surface * special.erfc(depths_mm / reach_mm))

    return sum_of_squares


def misfit(g, first=1, middle=2.5, **slip):
    depths, measured = g.tops[first:] + middle, g.contents[first:]
    scaled = g.trial_diffusivity * 1e12
    return squares_function(**slip)(scaled, g.trial_surface, g.age, depths, measured)


def fit(g, first=1, middle=2.5, scale=1):
    def model(x, surface, scaled):
        return surface * special.erfc(x / 1000 / (2 * np.sqrt(scaled * 1e-12 * g.age * YEAR)))

    best, _ = optimize.curve_fit(model, g.tops[first:] + middle, g.contents[first:], p0=[5, 1])
    return [best[0], best[1] * scale]


def years_left(g, spent=1, trial=False, **slip):
    surface, d = (g.trial_surface, g.trial_diffusivity) if trial else fit(g, scale=1e-12)
    return rust_function(**slip)(g.cover / 10, surface, g.threshold, d) - spent * g.age


def warmth(g, joules=1000, kelvin=273.15, sign=1):
    return np.exp(sign * g.activation * joules / 8.314 * (1 / 296 - 1 / (g.temperature + kelvin)))


def apparent(g, t0=28 / 365.25, with_k=True):
    return (g.factor if with_k else 1) * g.migration * 1e12 * (t0 / g.age) ** g.exponent


def aged_initiation(g, t0=28 / 365.25, frozen=False, root=True):
    spread = (g.wall_cover / 1000 / (2 * special.erfcinv(g.threshold / g.surface))) ** 2
    if frozen:
        return spread / (apparent(g) * 1e-12 * YEAR)
    power = spread / (g.factor * g.migration * YEAR * t0**g.exponent)
    return power ** (1 / (1 - g.exponent)) if root else power


def corner(g, wall=False, share=lambda z: 1 - special.erf(z) ** 2, relative=False):
    cover = g.wall_cover if wall else g.corner_cover
    z = cover / 1000 / (2 * np.sqrt(apparent(g) * 1e-12 * g.age * YEAR))
    return share(z) * (1 if relative else g.surface)


def solver_function(power=2, bar=2, keep=1):
    def content_at_bar(count, step_years, slice_mm, diffusivity, surface):
        old = np.zeros(12)
        share = diffusivity * step_years / slice_mm**power
        old[0] = surface
        for _ in range(count):
            new = old.copy()
            for i in range(1, len(old) - 1):
                new[i] = keep * old[i] + share * (old[i - 1] - 2 * old[i] + old[i + 1])
            old = new
        return old[bar]

    return content_at_bar


def binding(g, lime=0.65, molar=44 / 56, hydration=lambda rest: 1 - rest):
    return 0.75 * g.cement * lime * hydration(np.exp(-3.38 * g.water_cement)) * molar


def co2_diffusivities(g, scale=1e4, sign=-1, year=1):
    return g.first_diffusivity * (g.ages * year) ** (sign * g.exponent) * scale


def front(g, mm=10, year=YEAR):
    d = g.first_diffusivity * g.ages**-g.exponent
    return mm * np.sqrt(2 * g.site_factor * d * g.co2 * g.ages * year / binding(g))


def carbonation_years(g, cover=1, power=lambda n: 1 / (1 - n)):
    first = 2 * g.site_factor * g.first_diffusivity * g.co2 * YEAR / binding(g)
    return ((g.cover * cover) ** 2 / first) ** power(g.exponent)


def front_function(mm=10, counted=lambda t, n_m: t * (1 / t) ** n_m * YEAR):
    def front_depth(t, d1, n, cs, a, k_site, n_m):
        return mm * np.sqrt(2 * k_site * d1 * t**-n * cs / a * counted(t, n_m))

    return front_depth


def diameters(g, sides=2, waited=1):
    rates = np.array([g.low_rate, g.medium_rate, g.high_rate])
    lost = sides * 0.0116 * rates * (g.age - waited * g.initiation)
    return g.diameter - lost


def sections(g):
    return np.pi * diameters(g) ** 2 / 4


def moments(g, one_bar=False, mm=10, scale=1e6):
    areas = np.array([np.pi * g.diameter**2 / 4, *sections(g)])
    force = areas * (1 if one_bar else g.bars) * g.yield_strength
    return force * (g.effective_depth * mm - 0.59 * force / (g.strength * g.width * mm)) / scale


def crack_days(g, creep=2.35, zones=2, divide=lambda top, a, b: top / (a * b)):
    hole = g.diameter + 2 * 0.015
    pressure = 2 * g.cover * 0.94 * np.sqrt(g.strength) / g.diameter
    psi = divide(hole**2, 2 * g.cover, g.cover + hole)
    modulus = 4500 * np.sqrt(g.strength) / (1 + creep)
    return 7117.5 * (zones * 0.015 + hole * (1.18 + psi) * pressure / modulus) / g.medium_rate


def capacity_function(clip=lambda years: max(years, 0), sides=2, scale=1e6):
    def capacity(t, t_ini, rate, d0, count, fy, fc, d, b):
        diameter = d0 - sides * 0.0116 * rate * clip(t - t_ini)
        force = count * np.pi * diameter**2 / 4 * fy
        return force * (d - 0.59 * force / (fc * b)) / scale

    return capacity


def thresholds(g, half=3**0.5):
    return g.threshold + half * g.threshold_sd * (2 * g.u - 1)


def probabilities(g, half=3**0.5, year=YEAR, failed=np.greater_equal):
    rng, size = np.random.default_rng(1), 100_000
    surface = rng.uniform(g.surface - 1, g.surface + 1, size)
    threshold = g.threshold + half * g.threshold_sd * rng.uniform(-1, 1, size)
    d = np.maximum(rng.normal(g.diffusivity, 0.2 * g.diffusivity, size), 1e-20)
    contents = [surface * special.erfc(g.cover / 100 / (2 * np.sqrt(d * t * year))) for t in g.ages]
    return [failed(content, threshold).mean() for content in contents]


def exceeds(g, shift=0.5, raw=False):
    zeta = np.sqrt(np.log(1 + (g.rate_sd / g.rate) ** 2))
    lam = np.log(g.rate) - shift * zeta**2
    if raw:
        lam, zeta = g.rate, g.rate_sd
    return stats.norm.sf((np.log(g.high_rate) - lam) / zeta)


def samples(g, sign=-1, power=2, law=stats.norm.cdf):
    p = law(sign * g.beta)
    return (1 - p) / (p * 0.1**power)


def form_function(shift=0.5, root=np.sqrt, nudge=0.001):
    def form_beta(t, c_mean, c_sd, d_mean, d_sd, cs, cth):
        zeta = root(np.log(1 + (d_sd / d_mean) ** 2))
        lam = np.log(d_mean) - shift * zeta**2

        def margin_at(u1, u2):
            c, d = c_mean + c_sd * u1, np.exp(lam + zeta * u2)
            return cth - cs * special.erfc(c / (2 * np.sqrt(d * t)))

        u1, u2 = 0, 0
        for _ in range(10):
            g = margin_at(u1, u2)
            s1 = (margin_at(u1 + 0.001, u2) - g) / nudge
            s2 = (margin_at(u1, u2 + 0.001) - g) / nudge
            steepness = np.sqrt(s1**2 + s2**2)
            beta = (g - s1 * u1 - s2 * u2) / steepness
            u1, u2 = -beta * s1 / steepness, -beta * s2 / steepness
        return beta

    return form_beta


ERFINV = "erfinv in place of erfcinv"

ATTEMPTS = [
    ("01", "1", "", lambda g: [100 * g.content / g.cement, 100 * g.content / g.density]),
    ("01", "1", "fractions, not %", lambda g: [g.content / g.cement, g.content / g.density]),
    (
        "01",
        "1",
        "order swapped",
        lambda g: [100 * g.content / g.density, 100 * g.content / g.cement],
    ),
    ("01", "1", "ratios upside down", lambda g: [g.cement / g.content, g.density / g.content]),
    ("01", "2", "", lambda g: profile(g, g.early_age)),
    ("01", "2", "depths left in cm", lambda g: profile(g, g.early_age, metres=1)),
    ("01", "2", "age left in years", lambda g: profile(g, g.early_age, year=1)),
    ("01", "2", "depths taken as mm", lambda g: profile(g, g.early_age, metres=0.001)),
    ("01", "3", "", lambda g: profile(g, g.late_age)),
    ("01", "3", "early age kept", lambda g: profile(g, g.early_age)),
    ("01", "3", "age left in years", lambda g: profile(g, g.late_age, year=1)),
    ("01", "3", "the 2 dropped", lambda g: profile(g, g.late_age, two=1)),
    ("01", "4", "", initiation),
    ("01", "4", ERFINV, lambda g: initiation(g, inverse=special.erfinv)),
    ("01", "4", "answer in seconds", lambda g: initiation(g, year=1)),
    ("01", "4", "the 2 not squared", lambda g: initiation(g, four=2)),
    ("01", "7", "", lambda g: rust_function()),
    ("01", "7", "erfc in place of its inverse", lambda g: rust_function(inverse=special.erfc)),
    ("01", "7", "cover divided by 1000", lambda g: rust_function(metres=0.001)),
    ("01", "7", ERFINV, lambda g: rust_function(inverse=special.erfinv)),
    ("02", "1", "", misfit),
    ("02", "1", "skin kept", lambda g: misfit(g, first=0)),
    ("02", "1", "tops, not middles", lambda g: misfit(g, middle=0)),
    ("02", "1", "depths left in mm", lambda g: misfit(g, mm=1)),
    ("02", "2", "", fit),
    ("02", "2", "skin kept", lambda g: fit(g, first=0)),
    ("02", "2", "tops, not middles", lambda g: fit(g, middle=0)),
    ("02", "2", "D in m²/s", lambda g: fit(g, scale=1e-12)),
    ("02", "3", "", years_left),
    ("02", "3", "age at coring not subtracted", lambda g: years_left(g, spent=0)),
    ("02", "3", ERFINV, lambda g: years_left(g, inverse=special.erfinv)),
    ("02", "3", "trial values, not fitted", lambda g: years_left(g, trial=True)),
    ("02", "6", "", lambda g: squares_function()),
    ("02", "6", "reach left in metres", lambda g: squares_function(mm=1)),
    ("02", "6", "sum squared", lambda g: squares_function(total=lambda r: np.sum(r) ** 2)),
    ("02", "6", "squares not summed", lambda g: squares_function(total=np.square)),
    ("03", "1", "", warmth),
    ("03", "1", "U left in kJ", lambda g: warmth(g, joules=1)),
    ("03", "1", "temperature left in °C", lambda g: warmth(g, kelvin=0)),
    ("03", "1", "bracket reversed", lambda g: warmth(g, sign=-1)),
    ("03", "2", "", apparent),
    ("03", "2", "t0 in days, t in years", lambda g: apparent(g, t0=28)),
    ("03", "2", "k left out", lambda g: apparent(g, with_k=False)),
    ("03", "2", "answer in m²/s", lambda g: apparent(g) * 1e-12),
    ("03", "3", "", aged_initiation),
    ("03", "3", "D of question 2 held constant", lambda g: aged_initiation(g, frozen=True)),
    ("03", "3", "power 1/(1-n) left out", lambda g: aged_initiation(g, root=False)),
    ("03", "3", "t0 in days, t in years", lambda g: aged_initiation(g, t0=28)),
    ("03", "4", "", corner),
    ("03", "4", "not multiplied by Cs", lambda g: corner(g, relative=True)),
    ("03", "4", "erfc for erf", lambda g: corner(g, share=lambda z: 1 - special.erfc(z) ** 2)),
    ("03", "4", "the wall's cover", lambda g: corner(g, wall=True)),
    ("03", "7", "", lambda g: solver_function()),
    ("03", "7", "slice not squared", lambda g: solver_function(power=1)),
    ("03", "7", "returns old[1]", lambda g: solver_function(bar=1)),
    ("03", "7", "old[i] not added to the change", lambda g: solver_function(keep=0)),
    ("04", "1", "", binding),
    ("04", "1", "lime as 65", lambda g: binding(g, lime=65)),
    ("04", "1", "44/56 left out", lambda g: binding(g, molar=1)),
    ("04", "1", "hydration without its 1 -", lambda g: binding(g, hydration=same)),
    ("04", "2", "", co2_diffusivities),
    ("04", "2", "answer in cm²/s", lambda g: co2_diffusivities(g, scale=1)),
    ("04", "2", "exponent's minus lost", lambda g: co2_diffusivities(g, sign=1)),
    ("04", "2", "ages in seconds", lambda g: co2_diffusivities(g, year=YEAR)),
    ("04", "3", "", front),
    ("04", "3", "answer in cm", lambda g: front(g, mm=1)),
    ("04", "3", "t left in years", lambda g: front(g, year=1)),
    ("04", "3", "D left as multiples of 1e-4", lambda g: front(g, year=YEAR * 1e4)),
    ("04", "4", "", carbonation_years),
    ("04", "4", "ageing ignored", lambda g: carbonation_years(g, power=lambda n: 1)),
    ("04", "4", "cover in cm against a front in mm", lambda g: carbonation_years(g, cover=0.1)),
    ("04", "4", "power 1-n for 1/(1-n)", lambda g: carbonation_years(g, power=lambda n: 1 - n)),
    ("04", "7", "", lambda g: front_function()),
    ("04", "7", "returns cm", lambda g: front_function(mm=1)),
    ("04", "7", "time left in years", lambda g: front_function(counted=lambda t, m: t ** (1 - m))),
    (
        "04",
        "7",
        "t0 = 1 over t in seconds",
        lambda g: front_function(counted=lambda t, m: (t * YEAR) ** (1 - m)),
    ),
    ("05", "1", "", diameters),
    ("05", "1", "loss on one side only", lambda g: diameters(g, sides=1)),
    ("05", "1", "rusting from casting", lambda g: diameters(g, waited=0)),
    ("05", "1", "one side only, and from casting", lambda g: diameters(g, sides=1, waited=0)),
    ("05", "2", "", sections),
    ("05", "2", "diameter as radius", lambda g: 4 * sections(g)),
    ("05", "2", "all the bars", lambda g: g.bars * sections(g)),
    ("05", "2", "section lost, not left", lambda g: np.pi * g.diameter**2 / 4 - sections(g)),
    ("05", "3", "", moments),
    ("05", "3", "one bar only", lambda g: moments(g, one_bar=True)),
    ("05", "3", "d and b left in cm", lambda g: moments(g, mm=1)),
    ("05", "3", "N·mm divided by 1000", lambda g: moments(g, scale=1e3)),
    ("05", "4", "", crack_days),
    ("05", "4", "creep left out", lambda g: crack_days(g, creep=0)),
    ("05", "4", "porous zone counted once", lambda g: crack_days(g, zones=1)),
    (
        "05",
        "4",
        "psi's denominator unbracketed",
        lambda g: crack_days(g, divide=lambda top, a, b: top / a * b),
    ),
    ("05", "7", "", lambda g: capacity_function()),
    ("05", "7", "no max before initiation", lambda g: capacity_function(clip=same)),
    ("05", "7", "loss on one side only", lambda g: capacity_function(sides=1)),
    ("05", "7", "N·mm divided by 1000", lambda g: capacity_function(scale=1e3)),
    ("06", "3", "", thresholds),
    ("06", "3", "bounds at mean ± sd", lambda g: thresholds(g, half=1)),
    ("06", "3", "mean + sd × p", lambda g: g.threshold + g.threshold_sd * g.u),
    ("06", "3", "half-width of √12 sd", lambda g: thresholds(g, half=12**0.5)),
    ("06", "4", "", probabilities),
    ("06", "4", "threshold within mean ± sd", lambda g: probabilities(g, half=1)),
    ("06", "4", "ages left in years", lambda g: probabilities(g, year=1)),
    ("06", "4", "inequality reversed", lambda g: probabilities(g, failed=np.less)),
    ("06", "5", "", exceeds),
    ("06", "5", "mean and sd used as those of the log", lambda g: exceeds(g, raw=True)),
    ("06", "5", "lambda is ln of the mean", lambda g: exceeds(g, shift=0)),
    ("06", "5", "probability of staying below", lambda g: 1 - exceeds(g)),
    ("06", "6", "", samples),
    ("06", "6", "P is Φ(+β)", lambda g: samples(g, sign=1)),
    ("06", "6", "0.1 not squared", lambda g: samples(g, power=1)),
    ("06", "6", "P from the density, not the tail", lambda g: samples(g, law=stats.norm.pdf)),
    ("06", "8", "", lambda g: form_function()),
    ("06", "8", "lambda is ln of the mean", lambda g: form_function(shift=0)),
    ("06", "8", "zeta without its root", lambda g: form_function(root=same)),
    ("06", "8", "slopes not divided by the nudge", lambda g: form_function(nudge=1)),
]
