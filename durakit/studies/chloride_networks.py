"""The study of Tran et al. (2014), repeated on lesson 09's simulated structure.

Each experiment is run only when it is asked for.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from durakit.blocks import fixed, sig
from durakit.files import write_new
from durakit.inference import chloride_study as paper
from durakit.inference.network import Network
from durakit.studies._identification_settings import Settings
from durakit.studies.identification import Identified
from durakit.units import FloatArray, InputError

__all__ = [
    "PLANS",
    "Experiment",
    "by_depth",
    "by_spacing",
    "errors",
    "few_profiles",
    "forecasts",
    "from_one_depth",
    "rivals",
    "save_network",
    "six_depths",
    "spacings_mm",
    "started",
]

PLANS = ("one_step", "two_steps", "two_dates")
_LIKELIHOODS, _, _PASSES = paper.RULES
_REPEATS, _FEW = 20, 15
_Results = TypeVar("_Results")


@dataclass(frozen=True, eq=False)
class Experiment(Generic[_Results]):
    """What one part of the study found."""

    results: _Results
    findings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def six_depths(given: Settings) -> paper.Design:
    """The network that the lesson draws and saves."""
    return paper.design(given.depths_every(given.max_depth_mm / 5), given.age_years, given.many)


def save_network(given: Settings) -> str:
    """Write that network to `xmlbif_path`, or beside a file that is already there."""
    saved = write_new(given.xmlbif_path, six_depths(given).network.to_xmlbif())
    return (
        f"The network of the simulated structure, before evidence, is saved in XMLBIF as "
        f"{saved.name}."
    )


def errors(given: Settings, network: Network) -> FloatArray:
    """The errors (%) on the mean and sd of Cs, then on those of D."""
    return 100 * (paper.moments(network) / given.truth - 1)


def started(
    given: Settings,
    network: Network,
    count: int = 10_000,
    background_kg_m3: float = 0.0,
    at: slice = slice(None),
) -> FloatArray:
    """The probability of initiation that a network's laws give, `at` the forecast's ages."""
    drawn, ages = paper.sample_places(network, count, given.seed), given.ages_years[at]
    return paper.initiation_probability(
        drawn, given.cover_mm, given.threshold, ages, background_kg_m3
    )


def from_one_depth(given: Settings, depth_mm: float, states: int = 200) -> Network:
    """The network after the histogram at one depth, by Jeffrey's rule."""
    design = paper.design(depth_mm, given.age_years, given.many, states)
    return design.network.jeffrey(design.read(given.many), tolerance=0.01)


def by_depth(given: Settings) -> Experiment[tuple[FloatArray, dict[int, FloatArray]]]:
    """Depths, and for each number of states the (depth, moment) errors of a single reading."""
    depths = np.linspace(0, given.max_depth_mm, 31)
    scans = {
        states: np.array([errors(given, from_one_depth(given, x, states)) for x in depths])
        for states in (15, 50, 200, 400)
    }
    coarse, fine = (fixed(np.abs(scans[n] - scans[400])[:, 0].max(), 1) for n in (15, 200))
    off = np.abs(scans[200])
    best = off[:, 3].argmin()
    findings = (
        f"Against 400 states, that error moves by up to {coarse} points with 15 states and "
        f"{fine} with 200. As in the paper, 200 are used from here on.",
        f"At the surface, the mean and sd of Cs are off by {fixed(off[0, 0], 1)} % and "
        f"{fixed(off[0, 1], 1)} %. The sd of D is best found at {sig(depths[best], trim=True)} "
        f"mm, where it is off by {fixed(off[best, 3])} %. For its own example, the paper reports "
        "1 % and 3 % at the surface, D best near 110 mm, and its sd always over 150 % off.",
    )
    return Experiment((depths, scans), findings)


def spacings_mm(given: Settings) -> FloatArray:
    """The paper's spacings, widest first, scaled to the depth of the cores."""
    return np.array(paper.PAPER_SPACINGS_MM) * given.max_depth_mm / 150


def by_spacing(given: Settings) -> Experiment[dict[tuple[str, float], Network]]:
    """The network that whole profiles give, by rule and spacing."""
    spacings = spacings_mm(given)
    found: dict[tuple[str, float], Network] = {}
    for step in spacings:
        design = paper.design(given.depths_every(step), given.age_years, given.many)
        evidence = design.read(given.many)
        found |= {(rule, step): design.identify(evidence, rule) for rule in paper.RULES}
    widest, finest = (errors(given, found[_LIKELIHOODS, x])[3] for x in spacings[[0, -1]])
    verdict = ", and so it is here." if abs(finest) < abs(widest) else "; that is not so here."
    finding = (
        f"As likelihoods, the histograms give an error on the sd of D of {sig(widest, 2)} % at "
        f"the widest spacing and {sig(finest, 2)} % at the finest. The paper finds that finer is "
        f"better for D{verdict} Multiplied likelihoods count the same cores again at each depth, "
        "which narrows the laws."
    )
    return Experiment(found, (finding,))


def forecasts(
    given: Settings, networks: dict[tuple[str, float], Network]
) -> Experiment[tuple[dict[tuple[str, float], FloatArray], dict[float, FloatArray]]]:
    """The probability of initiation from some of `by_spacing`'s networks, and from one depth."""
    steps, depths = spacings_mm(given), np.linspace(0, given.max_depth_mm, 31)[[0, 6, 14, 22]]
    keys = [*((_LIKELIHOODS, step) for step in steps[[0, 2, 5]]), (_PASSES, steps[2])]
    whole = {key: started(given, networks[key]) for key in keys}
    single = {x: started(given, from_one_depth(given, x)) for x in depths}
    gaps = (np.abs([*each.values()] - given.true_curve).max(axis=1) for each in (whole, single))
    first, second = (f"{fixed(gap.min(), 2)} to {fixed(gap.max(), 2)}" for gap in gaps)
    finding = (
        f"The largest gap to the true curve is {first} from whole profiles, and {second} from "
        "one depth."
    )
    return Experiment((whole, single), (finding,))


def few_profiles(
    given: Settings, advance: Callable[[float], None] = lambda done: None
) -> Experiment[dict[tuple[str, str], tuple[FloatArray, Network]]]:
    """Inspections of 15 profiles, by plan and rule.

    Each gives the RMS of its four errors and of its largest gap in probability, and the network
    of its first trial.
    """
    depths, age = given.depths_every(spacings_mm(given)[-1]), given.age_years
    once = paper.design(depths, age, given.many)
    twice = paper.design(depths[:, None], [age, age + given.second_visit_years], given.many)
    plans = dict(zip(PLANS, [(once, False), (once, True), (twice, True)], strict=True))
    trials: dict[tuple[str, str], list[Network]] = {
        (plan, rule): [] for rule in paper.RULES[:2] for plan in PLANS
    }
    refused = 0
    for repeat in range(_REPEATS):
        surface, diffusivity = (each[_FEW * repeat : _FEW * (repeat + 1)] for each in given.many)
        seen = {design: design.read((surface, diffusivity)) for design in (once, twice)}
        for (plan, rule), networks in trials.items():
            design, two_step = plans[plan]
            try:
                networks.append(design.identify(seen[design], rule, two_step))
            except InputError:
                refused += 1
        advance((repeat + 1) / _REPEATS)

    def rms(networks: list[Network], at: slice = slice(1, None, 3)) -> FloatArray:
        gaps = [np.abs(started(given, n, 2000, at=at) - given.true_curve[at]) for n in networks]
        off = np.column_stack([[errors(given, n) for n in networks], np.max(gaps, axis=1)])
        return np.asarray(np.sqrt(np.mean(off**2, axis=0)))

    found = {key: (rms(networks), networks[0]) for key, networks in trials.items() if networks}
    findings = []
    if all((plan, _LIKELIHOODS) in found for plan in PLANS):
        one, two, later = (fixed(found[plan, _LIKELIHOODS][0][-1], 2) for plan in PLANS)
        findings.append(
            f"With likelihoods, the largest gap to the true probability is typically {one} in one "
            f"step, {two} in two steps, and {later} with a second date. Under this model a later "
            "reading equals a shallower one, since only x/√t matters: a second date can test the "
            "model, but it adds no new place."
        )
    lost = f"{refused} of {_REPEATS * len(trials)} trials gave impossible evidence"
    return Experiment(found, tuple(findings), (f"{lost}, and are left out.",) if refused else ())


def rivals(identified: Identified) -> Experiment[dict[str, tuple[FloatArray, FloatArray]]]:
    """The four moments and the forecast that networks give on the hierarchical model's cores."""
    given, population = identified.settings, identified.population
    background = population.summary()["background_kg_m3"][0]
    found, warnings = {}, []
    try:
        if identified.chosen.cast_in:
            raise InputError("It takes one background for all, and would turn the rest into D.")
        depths, ages, readings = paper.common_readings(identified.chosen.cores, given.skin_mm)
        surfaces, diffusivities = population.cores.T if given.data_file else given.many
        span = (np.append(surfaces, max(map(max, readings))), diffusivities)
        design = paper.design(depths, ages, span, background_kg_m3=background)
        evidence = design.evidence(readings)
        found["likelihoods"] = design.identify(evidence)
        found["two_steps"] = design.identify(evidence, two_step=True)
        found["passes"] = design.identify(evidence, _PASSES)
    except InputError as error:
        warnings.append(f"The network could not finish on these cores. {error}")
    if found:
        list(found.values())[-1].warn_at_edges(0.2)
    results = {k: (paper.moments(n), started(given, n, 5000, background)) for k, n in found.items()}
    return Experiment(results, warnings=tuple(warnings))
