"""Simulated structures whose true state is known, in plain NumPy and SciPy: nothing of durakit.

A family is a law of *places*, with one free level, such as a mean diffusivity. For each structure
that level is set so that a share drawn at random (log-uniform, mostly 0.5 to 60 %) corrodes today.
The truth is then counted on 200,000 fresh places, and a few others are measured. Those are drawn
blindly, as on site: a small group of bad places may be missed altogether.

    parameters, truth = simulate("dropped_bars", seed=0, folder=folder)

The families in AS_SAMPLED break the fitted model's assumptions as site work does. Their truth is
the remaining life in years: a third are due within five years, and a third have over 40 left.
"""

import csv
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from pathlib import Path
from zlib import crc32

import numpy as np
from scipy.special import erfc, erfcinv, expit, ndtr

YEAR_S = 365.25 * 86_400
THRESHOLD_KG_M3, THRESHOLD_COV = 1.5, 0.19
PLACES = 200_000
DEPTHS_MM = np.arange(5.0, 70, 10)
ACCEPTED = ndtr(-1.3)
# The ends of the increments, in mm.
DUST = ((5, 25, 50, 75), (0, 20, 40, 60), (5, 20, 35, 50, 65), (0, 15, 30, 45, 60))
SLICES = (0, 10, 20, 30, 40, 50, 60)


@dataclass(frozen=True)
class Places:
    """One value for each place, or one for all. Contents are in kg/m³ and lengths in mm.

    `diffusivity` is the apparent one at `age`. `at_bar` has crept along the bar, and only there.
    Diffusion starts at the depth `shift`. `outer` scales the depth that has lost chloride.
    """

    age: np.ndarray
    cover: np.ndarray
    threshold: np.ndarray = np.inf
    surface: np.ndarray = 0.0
    diffusivity: np.ndarray = 1e-12
    background: np.ndarray = 0.0
    at_bar: np.ndarray = 0.0
    front: np.ndarray = 0.0
    shift: np.ndarray = 0.0
    outer: np.ndarray = 0.0

    def content(self, depth_mm):
        reach_mm = 2000 * np.sqrt(self.diffusivity * self.age * YEAR_S)
        return self.background + self.surface * erfc(
            np.maximum(depth_mm - self.shift, 0) / reach_mm
        )

    def starts(self):
        """The age at initiation, under a constant diffusivity and a front that grows as √t."""
        needed = np.clip((self.threshold - self.background) / self.surface, 1e-9, 1 - 1e-9)
        reach_mm = np.maximum(self.cover - self.shift, 0) / erfcinv(needed)
        by_chloride = (reach_mm / 2000) ** 2 / self.diffusivity / YEAR_S
        return np.minimum(by_chloride, self.age * (self.cover / np.maximum(self.front, 1e-9)) ** 2)

    def corroding(self):
        by_chloride = self.content(self.cover) + self.at_bar >= self.threshold
        return by_chloride | (self.front >= self.cover)

    def but(self, chosen, other):
        """These places, with those `chosen` taken from `other`."""
        names = [each.name for each in fields(self)]
        return Places(*(np.where(chosen, getattr(other, n), getattr(self, n)) for n in names))


def lognormal(normal, mean, cov):
    variance = np.log1p(cov**2)
    return mean * np.exp(np.sqrt(variance) * normal - variance / 2)


def salted(site, covers_mm=(40, 55)):
    """A law of places under chloride, and the parameters that type its cover."""
    typed = round(site.uniform(*covers_mm))
    spread = round(typed * site.uniform(0.1, 0.2))
    age, usual_surface = site.integers(15, 46), site.uniform(3, 8)
    surface_cov, diffusivity_cov = site.uniform(0.15, 0.35), site.uniform(0.25, 0.5)
    rho, background = site.uniform(-0.3, 0.3), site.uniform(0.05, 0.2)

    def law(random, count, diffusivity, surface=usual_surface):
        u = random.standard_normal((4, count))
        return Places(
            age=age,
            cover=lognormal(u[0], typed, spread / typed),
            threshold=lognormal(u[1], THRESHOLD_KG_M3, THRESHOLD_COV),
            surface=lognormal(u[2], surface, surface_cov),
            diffusivity=lognormal(
                rho * u[2] + np.sqrt(1 - rho**2) * u[3], diffusivity, diffusivity_cov
            ),
            background=background,
        )

    return law, {"cover_mean_mm": typed, "cover_sd_mm": spread}


def carbonated(site, covers_mm=(25, 40), rho=0.0):
    """A law of places under carbonation. `rho` correlates the logarithms of front and cover."""
    age, cover = site.integers(20, 61), site.uniform(*covers_mm)
    cover_cov, front_cov = site.uniform(0.12, 0.25), site.uniform(0.2, 0.4)

    def law(random, count, front):
        u = random.standard_normal((2, count))
        return Places(
            age=age,
            cover=lognormal(u[0], cover, cover_cov),
            front=lognormal(rho * u[0] + np.sqrt(1 - rho**2) * u[1], front, front_cov),
        )

    return law


def find_level(site, law, low, high, least=0.005, most=0.6):
    """The level between `low` and `high` at which a share between `least` and `most` corrodes."""
    wanted, seed = np.exp(site.uniform(np.log(least), np.log(most))), site.integers(2**32)
    for _ in range(12):
        level = np.sqrt(low * high)
        share = law(np.random.default_rng(seed), 5000, level).corroding().mean()
        low, high = (level, high) if share < wanted else (low, level)
    return level


def tune(site, law, *bounds, **shares):
    """A way to draw places from `law` at such a level, and the share that truly corrodes."""
    level = find_level(site, law, *bounds, **shares)
    return (lambda count: law(site, count, level)), law(site, PLACES, level).corroding().mean()


def write(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        file.write("# Simulated data: no real structure\n")
        csv.writer(file).writerows([header, *rows])
    return str(path)


def write_cores(site, folder, *groups, depths_mm=DEPTHS_MM, zones=()):
    """Core each place of each group. The laboratory's error is 5 % + 0.02 kg/m³."""
    rows, digits, number = [], site.integers(2, 4), 0
    for index, places in enumerate(groups):
        true = places.content(depths_mm[:, None])
        holds_bar = np.abs(depths_mm[:, None] - places.cover).argmin(axis=0)
        true[holds_bar, np.arange(holds_bar.size)] += places.at_bar
        read = np.maximum(site.normal(true, 0.05 * true + 0.02), 0).round(digits)
        for age, core in zip(np.broadcast_to(places.age, holds_bar.shape), read.T, strict=True):
            number += 1
            label = [f"C{number}", *zones[index : index + 1], age]
            rows += [[*label, *reading] for reading in zip(depths_mm, core, strict=True)]
    header = ["core", *["zone"] * bool(zones), "age (years)", "depth (mm)", "chloride (kg/m3)"]
    return {"data_file": write(folder / "cores.csv", header, rows)}


def gauge(site, lengths_mm, least=0):
    """Lengths as read on site: within half a millimetre or so, then rounded to 1 or 0.5 mm."""
    step = site.choice([1, 1, 0.5])
    return np.maximum(np.round(site.normal(lengths_mm, 0.5) / step) * step, least)


def write_surveys(site, folder, draw, cell=lambda read, true: read):
    """Fronts and covers, at different places. `cell` is what gets written for a front."""
    places, others = draw(site.integers(20, 61)), draw(site.integers(20, 61))
    cells = map(cell, gauge(site, places.front), places.front)
    fronts = [[np.max(places.age), each] for each in cells]
    covers = gauge(site, others.cover, least=1)[:, None]
    header = ["age (years)", "carbonation depth (mm)"]
    return {
        "carbonation_file": write(folder / "fronts.csv", header, fronts),
        "cover_file": write(folder / "covers.csv", ["cover (mm)"], covers),
    }


def some_cores(site):
    return site.integers(8, 16)


def tidy_cores(site, folder):
    """One lognormal population that follows Fick's law."""
    law, typed = salted(site)
    draw, truth = tune(site, law, 1e-14, 2e-11)
    return write_cores(site, folder, draw(some_cores(site))) | typed, truth


def tidy_fronts(site, folder):
    """Lognormal fronts and covers, independent."""
    draw, truth = tune(site, carbonated(site), 2, 80)
    return write_surveys(site, folder, draw), truth


def cast_in_some_pours(site, folder):
    """Little comes in from outside, but 20 to 50 % of the pours were mixed with chloride."""
    base, typed = salted(site)
    share, surface = site.uniform(0.2, 0.5), site.uniform(0.3, 1)

    def law(random, count, content):
        places = base(random, count, 5e-13, surface)
        cast = lognormal(random.standard_normal(count), content, 0.1)
        return places.but(random.random(count) < share, replace(places, background=cast))

    draw, truth = tune(site, law, 0.5, 4, least=0.02)
    return write_cores(site, folder, draw(some_cores(site))) | typed, truth


def cast_in_varying(site, folder):
    """Cast-in chloride everywhere, differing from core to core, under a mild ingress."""
    base, typed = salted(site)
    cov, surface = site.uniform(0.25, 0.6), site.uniform(0.3, 2)

    def law(random, count, content):
        cast = lognormal(random.standard_normal(count), content, cov)
        return replace(base(random, count, 3e-13, surface), background=cast)

    draw, truth = tune(site, law, 0.1, 4)
    return write_cores(site, folder, draw(some_cores(site))) | typed, truth


def soaked_short_cores(site, folder):
    """Pure Fick, so far advanced that the cores are nearly flat. They stop short of most bars."""
    base, typed = salted(site, (38, 48))
    diffusivity = site.uniform(4e-12, 15e-12)

    def law(random, count, surface):
        return base(random, count, diffusivity, surface)

    draw, truth = tune(site, law, 0.3, 15, least=0.02, most=0.97)
    cores = write_cores(site, folder, draw(some_cores(site)), depths_mm=DEPTHS_MM[:4])
    return cores | typed, truth


def high_at_the_bar(site, folder):
    """At 20 to 40 % of places chloride has crept along the bar: one high reading, and real."""
    base, typed = salted(site)
    share = site.uniform(0.2, 0.4)

    def law(random, count, content):
        crept = lognormal(random.standard_normal(count), content, 0.2)
        at_bar = np.where(random.random(count) < share, crept, 0)
        return replace(base(random, count, 1.5e-13), at_bar=at_bar)

    draw, truth = tune(site, law, 0.4, 3, least=0.03, most=0.4)
    return write_cores(site, folder, draw(some_cores(site))) | typed, truth


def _two_exposures(site, share):
    """A splashed part, of that share of the surface, and a deck with far less chloride."""
    base, typed = salted(site)
    splash, deck = site.uniform(6, 12), site.uniform(0.7, 2)

    def law(random, count, diffusivity):
        wet, dry = (base(random, count, diffusivity, surface) for surface in (splash, deck))
        return dry.but(random.random(count) < share, wet)

    return base, (splash, deck), law, typed


def two_zones(site, folder):
    """Splash zone and deck, named in a column. Half of the structures give their areas."""
    total = some_cores(site)
    splashed = site.integers(4, total - 3)
    areas = {"splash": int(site.integers(100, 600)), "deck": int(site.integers(400, 1200))}
    given = {"areas_m2": areas} if site.random() < 0.5 else {}
    share = areas["splash"] / sum(areas.values()) if given else splashed / total
    base, surfaces, law, typed = _two_exposures(site, share)
    level = find_level(site, law, 1e-14, 2e-11, most=0.9 * share)
    truth = law(site, PLACES, level).corroding().mean()
    counts = (splashed, total - splashed)
    groups = [base(site, n, level, each) for n, each in zip(counts, surfaces, strict=True)]
    return write_cores(site, folder, *groups, zones=("splash", "deck")) | typed | given, truth


def two_populations(site, folder):
    """The same two exposures, but no column tells them apart."""
    share = site.uniform(0.25, 0.6)
    _, _, law, typed = _two_exposures(site, share)
    draw, truth = tune(site, law, 1e-14, 2e-11, most=0.9 * share)
    return write_cores(site, folder, draw(some_cores(site))) | typed, truth


def two_dates(site, folder):
    """Ageing concrete, cored young and again later. Half are assessed years after that."""
    base, typed = salted(site)
    exponent, early, late = site.uniform(0.2, 0.6), site.integers(5, 11), site.integers(20, 31)
    today = int(late + site.choice([0, site.integers(5, 16)]))

    def at(places, age):
        return replace(places, age=age, diffusivity=places.diffusivity * (today / age) ** exponent)

    draw, truth = tune(site, lambda *arguments: at(base(*arguments), today), 1e-14, 2e-11)
    groups = [at(draw(site.integers(4, 8)), age) for age in (early, late)]
    cores = write_cores(site, folder, *groups, depths_mm=np.array([2.5, 7.5, *DEPTHS_MM[1:-1]]))
    return cores | typed | {"today_age_years": today}, truth


def dropped_bars(site, folder):
    """8 to 20 % of the bars were trodden down, to a cover of 8 to 18 mm."""
    base, share = carbonated(site, (35, 50)), site.uniform(0.08, 0.2)

    def law(random, count, front):
        places = base(random, count, front)
        dropped = replace(places, cover=random.uniform(8, 18, count))
        return places.but(random.random(count) < share, dropped)

    draw, truth = tune(site, law, 2, 80)
    return write_surveys(site, folder, draw), truth


def paired_survey(site, folder):
    """Front and cover at the same spots. Mostly, the thinner the cover the deeper the front."""
    rho = site.uniform(0.4, 0.85) * site.choice([-1, -1, -1, 1])
    draw, truth = tune(site, carbonated(site, rho=rho), 2, 80)
    places = draw(site.integers(20, 61))
    pairs = zip(gauge(site, places.front), gauge(site, places.cover, least=1), strict=True)
    rows = [[spot, places.age, *pair] for spot, pair in enumerate(pairs, 1)]
    header = ["spot", "age (years)", "carbonation depth (mm)", "cover (mm)"]
    file = write(folder / "survey.csv", header, rows)
    return {"carbonation_file": file, "cover_file": file}, truth


def fronts_off_the_core(site, folder):
    """8 to 30 % of places are porous, and their fronts often run off a core of 40 mm."""
    base, share, deep = carbonated(site, (25, 35)), site.uniform(0.08, 0.3), site.uniform(40, 60)

    def law(random, count, front):
        places = base(random, count, front)
        porous = replace(places, front=lognormal(random.standard_normal(count), deep, 0.2))
        return places.but(random.random(count) < share, porous)

    draw, truth = tune(site, law, 8, 60, least=0.8 * share)
    return write_surveys(site, folder, draw, lambda read, _: ">40" if read > 40 else read), truth


def wet_spots(site, folder):
    """10 to 35 % of places stay wet and hardly carbonate. They are written 0 or <1."""
    base, share = carbonated(site), site.uniform(0.1, 0.35)

    def law(random, count, front):
        places = base(random, count, front)
        wet = replace(places, front=random.uniform(0, 0.9, count))
        return places.but(random.random(count) < share, wet)

    def cell(read, true):
        return 0 if true < 0.45 else "<1" if true < 1 else read

    draw, truth = tune(site, law, 2, 80)
    return write_surveys(site, folder, draw, cell), truth


def both_agents(site, folder, cores=None):
    """Chloride and carbonation advance together on one surveyed cover."""
    base, _ = salted(site, (30, 45))
    front_cov, balance = site.uniform(0.2, 0.4), site.uniform(0.7, 1.4)

    def law(random, count, front):
        places = base(random, count, 1.0)
        diffusivity = (balance * front / 1500) ** 2 / (places.age * YEAR_S)
        fronts = lognormal(random.standard_normal(count), front, front_cov)
        return replace(places, diffusivity=diffusivity * places.diffusivity, front=fronts)

    draw, truth = tune(site, law, 2, 80)
    files = write_cores(site, folder, draw(cores or some_cores(site)))
    return files | write_surveys(site, folder, draw), truth


def cracking_seen(site, folder):
    """Tidy cores, and an inspection of 200 places. Rust takes 3 to 25 years to crack them."""
    law, typed = salted(site)
    draw, truth = tune(site, law, 1e-14, 2e-11, least=0.02)
    seen = draw(200)
    delay = lognormal(site.standard_normal(200), site.uniform(3, 25), 0.5)
    inspection = {"cracked_share_seen": float(np.mean(seen.starts() + delay <= seen.age))}
    return write_cores(site, folder, draw(some_cores(site))) | typed | inspection, truth


def tune_life(site, law):
    """A way to draw places from `law` at some diffusivity, and the years that are truly left."""
    wanted = site.uniform(*[(-2, 5), (5, 40), (40, 100)][site.integers(3)])
    trial = replace(law(site, 20_000, 1e-12), front=0.0)
    level = 1e-12 * np.quantile(trial.starts(), ACCEPTED) / (trial.age + wanted)
    places = law(site, PLACES, level)
    left = max(np.quantile(places.starts(), ACCEPTED) - places.age, 0)
    return (lambda count: law(site, count, level)), left


def write_increments(site, folder, places, increments, kept=lambda depth_mm: 1.0):
    """The mean over each increment, read to 5 to 15 % + 0.02 kg/m³.

    `kept` is the share of the diffusion profile that is left at a depth, at each place.
    """
    error, rows = site.uniform(0.05, 0.15), []
    for start, end in increments:
        depths = start + (end - start) * (np.arange(50)[:, None] + 0.5) / 50
        true = np.mean(places.content(depths) * kept(depths), axis=0)
        read = np.maximum(site.normal(true, error * true + 0.02), 0).round(2)
        rows += [[f"D{n + 1}", places.age, f"{start}-{end}", x] for n, x in enumerate(read)]
    header = ["location", "age (years)", "depth (mm)", "chloride (kg/m3)"]
    return {"data_file": write(folder / "dust.csv", header, sorted(rows, key=lambda r: r[0]))}


def some_increments(site, sliced=0.0):
    """Three or four dust increments or, with the probability `sliced`, slices of a core."""
    return list(pairwise(SLICES if site.random() < sliced else DUST[site.integers(len(DUST))]))


def dust(site, folder):
    """Fick's law, seen only through three or four thick increments."""
    law, typed = salted(site, (35, 55))
    draw, left = tune_life(site, law)
    files = write_increments(site, folder, draw(some_cores(site)), some_increments(site))
    return files | typed, left


def shifted(site, folder):
    """Diffusion starts behind a convection zone of 5 to 14 mm, whose content rises inwards."""
    base, typed = salted(site, (35, 55))
    depth, at_face = site.uniform(5, 14), site.uniform(0.2, 0.9)

    def law(random, count, diffusivity):
        shift = lognormal(random.standard_normal(count), depth, 0.3)
        return replace(base(random, count, diffusivity), shift=shift)

    draw, left = tune_life(site, law)
    places = draw(some_cores(site))

    def kept(depth_mm):
        return at_face + (1 - at_face) * np.minimum(depth_mm / places.shift, 1)

    return write_increments(site, folder, places, some_increments(site, 0.3), kept) | typed, left


def depleted(site, folder, surveyed=False):
    """The outer 8 to 24 mm have lost chloride, and the profile behind them is unchanged.

    In half of the structures the loss ends abruptly, and in the others it tapers from the face.
    """
    base, typed = salted(site, (45, 60) if surveyed else (35, 55))
    depth, cov, loss = site.uniform(8, 24), site.uniform(0.1, 0.35), site.uniform(0.3, 0.8)
    abrupt, carbonated_share = site.random() < 0.5, site.uniform(0.6, 1.1)

    def law(random, count, diffusivity):
        front = lognormal(random.standard_normal(count), carbonated_share * depth, cov)
        return replace(base(random, count, diffusivity), front=front * surveyed, outer=front)

    draw, left = tune_life(site, law)
    places = draw(some_cores(site))
    count = places.cover.size
    ends = places.outer / carbonated_share * lognormal(site.standard_normal(count), 1, 0.1)
    losses = np.clip(site.normal(loss, 0.1, count), 0, 0.95)

    def kept(depth_mm):
        if abrupt:
            return 1 - losses * expit((ends - depth_mm) / 1.5)
        return 1 - losses * np.maximum(1 - (depth_mm / ends) ** 2, 0)

    files = write_increments(site, folder, places, some_increments(site, 0.3), kept)
    if surveyed:
        # Half of the surveys are made at the sampled locations, and the others elsewhere.
        name, fronts = ("D", places.front) if site.random() < 0.5 else ("K", draw(20).front)
        rows = [[f"{name}{n + 1}", places.age, x] for n, x in enumerate(gauge(site, fronts))]
        header = ["location", "age (years)", "carbonation depth (mm)"]
        files["carbonation_file"] = write(folder / "fronts.csv", header, rows)
    return files | typed, left


def depleted_surveyed(site, folder):
    """The same, with carbonation depths of 0.6 to 1.1 times the depleted depth."""
    return depleted(site, folder, surveyed=True)


def gaps(site, folder):
    """Deep bars. Slices stop at 30 to 45 mm, and one more is cut far behind the bars."""
    base, typed = salted(site, (60, 100))
    surface, deep = site.uniform(5, 18), int(site.integers(130, 190))
    draw, left = tune_life(site, lambda *arguments: base(*arguments, surface))
    ends = [(0, 6, 12, 20, 30), (0, 10, 20, 30, 40), (0, 15, 30, 45)][site.integers(3)]
    increments = [*pairwise(ends), (deep, deep + 10)]
    return write_increments(site, folder, draw(some_cores(site)), increments) | typed, left


def clustered(site, folder):
    """Covers read in two to four patches of a deck, where neighbouring covers are alike."""
    law, typed = salted(site, (35, 55))
    draw, left = tune_life(site, law)
    corners = site.uniform(0, [80, 10], (site.integers(2, 5), 1, 2)).round(1)
    spots = (corners + 0.5 * np.indices((5, 5)).reshape(2, -1).T).reshape(-1, 2).round(1)
    apart = np.linalg.norm(spots[:, None] - spots, axis=2)
    alike, reach_m = site.uniform(0.4, 0.8), site.uniform(2, 10)
    correlation = alike * np.exp(-apart / reach_m) + (1 - alike) * np.eye(len(spots))
    normal = np.linalg.cholesky(correlation) @ site.standard_normal(len(spots))
    mean, sd = typed["cover_mean_mm"], typed["cover_sd_mm"]
    rows = np.column_stack([spots, gauge(site, lognormal(normal, mean, sd / mean), least=1)])
    files = write_increments(site, folder, draw(some_cores(site)), pairwise(SLICES))
    header = ["x (m)", "y (m)", "cover (mm)"]
    return files | {"cover_file": write(folder / "covers.csv", header, rows)}, left


AS_SAMPLED = {
    family.__name__: family
    for family in (dust, shifted, depleted, depleted_surveyed, gaps, clustered)
}
FAMILIES = {
    family.__name__: family
    for family in (
        tidy_cores,
        tidy_fronts,
        cast_in_some_pours,
        cast_in_varying,
        soaked_short_cores,
        high_at_the_bar,
        two_zones,
        two_populations,
        two_dates,
        dropped_bars,
        paired_survey,
        fronts_off_the_core,
        wet_spots,
        both_agents,
        cracking_seen,
    )
}
TIDY = ("tidy_cores", "tidy_fronts")


def simulate(family, seed, folder, **options):
    """Write a structure's files into `folder`. Returns its parameters and its truth."""
    site = np.random.default_rng([crc32(family.encode()), seed])
    parameters, truth = (FAMILIES | AS_SAMPLED)[family](site, Path(folder), **options)
    return parameters, float(truth)
