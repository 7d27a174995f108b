"""The study of Tran et al. (2014), repeated on lesson 09's simulated structure.

Each experiment is run only when it is asked for.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from durakit._messages import Message
from durakit._translation import tr, trn
from durakit.blocks import fixed, sig
from durakit.files import write_new
from durakit.inference import chloride_study as paper
from durakit.inference.network import Network
from durakit.studies.identification import IdentificationInputs, Identified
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


def six_depths(given: IdentificationInputs) -> paper.Design:
    """The Bayesian network of Tran et al. (2014) for six depths, before any evidence.

    Parameters
    ----------
    given : IdentificationInputs
        The simulated structure.

    Returns
    -------
    Design
        Its `network`, and `read`, which gives the histogram of the contents at each depth.
    """
    return paper.design(given.depths_every(given.max_depth_mm / 5), given.age_years, given.many)


def save_network(given: IdentificationInputs) -> str:
    """Write the network of `six_depths` as XMLBIF, without overwriting a different file.

    Parameters
    ----------
    given : IdentificationInputs
        Its `xmlbif_path` says where.

    Returns
    -------
    Message
        A sentence that names the file.
    """
    saved = write_new(given.xmlbif_path, six_depths(given).network.to_xmlbif())
    text = tr(
        "The network of the simulated structure, before any evidence, is saved in XMLBIF as "
        "{file}.",
        file=saved.name,
    )
    return Message("network_saved", text)


def errors(given: IdentificationInputs, network: Network) -> FloatArray:
    """The errors (%) on the mean and sd of Cs, then on those of D."""
    return 100 * (paper.moments(network) / given.truth - 1)


def started(
    given: IdentificationInputs,
    network: Network,
    count: int = 10_000,
    background_kg_m3: float = 0.0,
    at: slice = slice(None),
    covers_mm: FloatArray | None = None,
) -> FloatArray:
    """The probability of initiation that a network gives, `at` the forecast's ages.

    It is the average over `covers_mm`, if those replace the cover among the inputs.
    """
    drawn, ages = paper.sample_places(network, count, given.seed), given.ages_years[at]
    covers: Any = given.cover_mm if covers_mm is None else np.resize(covers_mm, count)
    return paper.initiation_probability(drawn, covers, given.threshold, ages, background_kg_m3)


def from_one_depth(given: IdentificationInputs, depth_mm: float, states: int = 200) -> Network:
    """The network after the histogram at one depth, by Jeffrey's rule."""
    design = paper.design(depth_mm, given.age_years, given.many, states)
    return design.network.jeffrey(design.read(given.many), tolerance=0.01)


def by_depth(given: IdentificationInputs) -> Experiment[tuple[FloatArray, dict[int, FloatArray]]]:
    """Depths, and for each number of states the (depth, moment) errors of a single reading."""
    depths = np.linspace(0, given.max_depth_mm, 31)
    scans = {
        states: np.array([errors(given, from_one_depth(given, x, states)) for x in depths])
        for states in (15, 50, 200, 400)
    }
    coarse, fine = (fixed(np.abs(scans[n] - scans[400])[:, 0].max(), 1) for n in (15, 200))
    off = np.abs(scans[200])
    best = off[:, 3].argmin()
    states = tr(
        "Compared with 400 states, the error in the mean of Cs changes by up to {coarse} "
        "percentage points with 15 states, and by up to {fine} with 200. As in the paper, 200 "
        "states are used from here on.",
        coarse=coarse,
        fine=fine,
    )
    one_depth = tr(
        "At the surface, the errors in the mean and the standard deviation of Cs are {mean} % and "
        "{sd} %. The standard deviation of D is best identified at {depth} mm, where its error is "
        "{error} %. For its own example, the paper reports 1 % and 3 % at the surface. It "
        "identifies D best near 110 mm, and the error in its standard deviation always exceeds "
        "150 %.",
        mean=fixed(off[0, 0], 1),
        sd=fixed(off[0, 1], 1),
        depth=sig(depths[best], trim=True),
        error=fixed(off[best, 3]),
    )
    findings = Message("number_of_states", states), Message("one_depth", one_depth)
    return Experiment((depths, scans), findings)


def spacings_mm(given: IdentificationInputs) -> FloatArray:
    """The paper's spacings, widest first, scaled to the depth of the cores."""
    return np.array(paper.PAPER_SPACINGS_MM) * given.max_depth_mm / 150


def by_spacing(given: IdentificationInputs) -> Experiment[dict[tuple[str, float], Network]]:
    """Identify Cs and D from whole profiles, at the six spacings of Tran et al. (2014).

    Parameters
    ----------
    given : IdentificationInputs
        The simulated structure.

    Returns
    -------
    Experiment
        Its `results` hold the updated network for each rule of combination and spacing [mm].
    """
    spacings = spacings_mm(given)
    found: dict[tuple[str, float], Network] = {}
    for step in spacings:
        design = paper.design(given.depths_every(step), given.age_years, given.many)
        evidence = design.read(given.many)
        found |= {(rule, step): design.identify(evidence, rule) for rule in paper.RULES}
    widest, finest = (errors(given, found[_LIKELIHOODS, x])[3] for x in spacings[[0, -1]])
    sizes = tr(
        "When the histograms are taken as likelihoods, the error in the standard deviation of D is "
        "{widest} % at the widest spacing and {finest} % at the finest.",
        widest=sig(widest, 2),
        finest=sig(finest, 2),
    )
    verdict = (
        tr("This agrees with the paper, which finds that a finer spacing identifies D better.")
        if abs(finest) < abs(widest)
        else tr("Unlike in the paper, a finer spacing does not identify D better here.")
    )
    why = tr(
        "Multiplying the likelihoods counts the same cores again at each depth, which narrows the "
        "identified distributions."
    )
    finding = " ".join([sizes, verdict, why])
    return Experiment(found, (Message("spacing", finding),))


def forecasts(
    given: IdentificationInputs, networks: dict[tuple[str, float], Network]
) -> Experiment[tuple[dict[tuple[str, float], FloatArray], dict[float, FloatArray]]]:
    """The probability of initiation from some of `by_spacing`'s networks, and from one depth."""
    steps, depths = spacings_mm(given), np.linspace(0, given.max_depth_mm, 31)[[0, 6, 14, 22]]
    keys = [*((_LIKELIHOODS, step) for step in steps[[0, 2, 5]]), (_PASSES, steps[2])]
    whole = {key: started(given, networks[key]) for key in keys}
    single = {x: started(given, from_one_depth(given, x)) for x in depths}
    first, second = (
        np.abs([*each.values()] - given.true_curve).max(axis=1) for each in (whole, single)
    )
    finding = tr(
        "The largest difference from the true probability is {low} to {high} with whole profiles, "
        "and {single_low} to {single_high} with one depth.",
        low=fixed(first.min(), 2),
        high=fixed(first.max(), 2),
        single_low=fixed(second.min(), 2),
        single_high=fixed(second.max(), 2),
    )
    return Experiment((whole, single), (Message("forecast_gap", finding),))


def few_profiles(
    given: IdentificationInputs, advance: Callable[[float], None] = lambda done: None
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
        text = tr(
            "With likelihoods, the largest difference from the true probability is typically {one} "
            "in one step, {two} in two steps, and {later} with a second date. In this model only "
            "x/√t matters, so a later reading is equivalent to a shallower one. A second date can "
            "test the model, but it adds no new location.",
            one=one,
            two=two,
            later=later,
        )
        findings.append(Message("few_profiles", text))
    lost = trn(
        "{count} of the {total} trials gave impossible evidence, and is left out.",
        "{count} of the {total} trials gave impossible evidence, and are left out.",
        refused,
        total=_REPEATS * len(trials),
    )
    warning = Message("trials_left_out", lost)
    return Experiment(found, tuple(findings), (warning,) if refused else ())


def rivals(identified: Identified) -> Experiment[dict[str, tuple[FloatArray, FloatArray]]]:
    """The four moments and the forecast that networks give on the hierarchical model's cores."""
    given, population = identified.settings, identified.population
    background = population.summary()["background_kg_m3"][0]
    found, warnings = {}, []
    try:
        if identified.chosen.cast_in:
            message = tr(
                "It assumes the same initial chloride content in every core, so it would mistake "
                "cast-in chloride for fast diffusion."
            )
            raise InputError(message, code="cast_in_chloride")
        depths, ages, readings = paper.common_readings(identified.chosen.cores, given.skin_mm)
        surfaces, diffusivities = population.cores.T if given.data_file else given.many
        span = (np.append(surfaces, max(map(max, readings))), diffusivities)
        widths = paper.common_widths(identified.chosen.cores, depths, ages)
        design = paper.design(depths, ages, span, background_kg_m3=background, widths_mm=widths)
        evidence = design.evidence(readings)
        found["likelihoods"] = design.identify(evidence)
        found["two_steps"] = design.identify(evidence, two_step=True)
        found["passes"] = design.identify(evidence, _PASSES)
    except InputError as error:
        text = tr("The Bayesian network could not be applied to these cores.")
        warnings.append(Message(error.code, f"{text} {error}"))
    if found:
        list(found.values())[-1].warn_at_edges(0.2)
    covers = identified.covers_mm
    results = {
        key: (paper.moments(network), started(given, network, 5000, background, covers_mm=covers))
        for key, network in found.items()
    }
    return Experiment(results, warnings=tuple(warnings))
