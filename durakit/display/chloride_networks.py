"""Lesson 09's figures and tables on the published study with networks."""

from typing import Any

import numpy as np

from durakit.blocks import fixed, sig
from durakit.display.drawing import band, chart, finish
from durakit.display.figures import figure
from durakit.display.identification import MEANINGS, NODES, draw_curves
from durakit.display.network import draw_network
from durakit.display.outputs import note, progress, say, table
from durakit.inference.chloride_study import RULES, Design
from durakit.inference.histogram import Histogram
from durakit.inference.network import Network
from durakit.studies import chloride_networks as study
from durakit.studies.identification import IdentificationInputs, Identified

__all__ = [
    "draw_one_depth",
    "show_depths",
    "show_few_profiles",
    "show_forecasts",
    "show_network",
    "show_rivals",
    "show_spacings",
]

_MOMENTS = ("Mean of Cs", "Sd of Cs", "Mean of D", "Sd of D")
_HEADERS = [f"{name} (%)" for name in _MOMENTS]
_RULES = dict(zip(RULES, ["likelihoods", "one Jeffrey pass", "100 Jeffrey passes"], strict=True))
_PLANS = dict(zip(study.PLANS, ["One step", "Two steps", "Two steps, two dates"], strict=True))
_RIVALS = {
    "likelihoods": "Network, likelihoods",
    "two_steps": "Network, two steps",
    "passes": "Network, 100 Jeffrey passes",
}


def show_network(design: Design, posterior: Network, histograms: dict[str, Histogram]) -> None:
    """The network with its evidence and the laws that it identifies."""
    depths = zip(histograms, design.depths_mm, strict=True)
    labels = NODES | {child: f"C at {_mm(x)}" for child, x in depths}
    with figure(
        "The network for six depths. Below, the histograms of content (kg/m³) given as evidence, "
        "each on its own scale. Above, the laws that they identify. Each is labelled with its "
        "mean ± standard deviation."
    ) as ax:
        draw_network(ax, posterior, labels, histograms)


def draw_one_depth(axes: Any, given: IdentificationInputs, depth_mm: float, states: int) -> str:
    """The laws that one depth identifies, against the true ones."""
    network = study.from_one_depth(given, depth_mm, states)
    for ax, node, law in zip(axes, NODES, given.laws, strict=True):
        found = network.marginal(node)
        ax.stairs(found.probabilities, found.edges, fill=True, alpha=0.6, label="Identified")
        ax.stairs(np.diff(law.cdf(found.edges)), found.edges, color="black", label="True")
        ax.set(xlabel=NODES[node], ylabel="Probability", yticks=[])
        ax.locator_params("x", nbins=4)
    axes[0].legend(loc="upper right")
    off = zip(_MOMENTS, study.errors(given, network), strict=True)
    return "Errors. " + "; ".join(f"{name}: {fixed(error)} %" for name, error in off) + "."


def show_depths(given: IdentificationInputs) -> None:
    """The errors from a single depth, by number of states and by depth."""
    found, xlabel = study.by_depth(given), "Depth of the reading (mm)"
    depths, scans = found.results
    caption = "Convergence: the error on the mean of Cs as the child gets more states."
    with chart(caption, xlabel, "Error on the mean of Cs (%)", 2.8) as ax:
        for states, scan in scans.items():
            ax.plot(depths, scan[:, 0], "--" if states == 400 else "-", label=f"{states} states")
    say(found.findings[0])
    with figure("The error against the depth of a single reading.", 2, 2.9) as axes:
        for index, name in enumerate(_MOMENTS):
            axes[index % 2].plot(depths, scans[200][:, index], label=name)
        for ax in axes:
            ax.axhline(0, color="black", linewidth=0.8)
            finish(ax, xlabel, "Error (%)")
    say(found.findings[1])


def show_spacings(given: IdentificationInputs, found: study.Experiment[Any]) -> None:
    """The errors of `by_spacing`'s networks."""
    steps = study.spacings_mm(given)
    off = {key: study.errors(given, network) for key, network in found.results.items()}
    with figure("The error against the spacing of the readings.", (2, 2), 4.4, sharex=True) as axes:
        for index, ax in enumerate(axes):
            for rule, label in _RULES.items():
                ax.plot(steps, [off[rule, step][index] for step in steps], "o-", label=label)
            ax.axhline(0, color="black", linewidth=0.8)
            finish(ax, "Spacing (mm)" if index > 1 else "", "Error (%)", "", title=_MOMENTS[index])
        ax.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    rows = [(_RULES[rule], step, *each) for (rule, step), each in off.items()]
    _table("Errors by rule and spacing", ["Rule", "Spacing (mm)", *_HEADERS], rows, limit=0)
    _tell(found)


def show_forecasts(given: IdentificationInputs, spaced: study.Experiment[Any]) -> None:
    """The probability of initiation from `by_spacing`'s networks, and from single depths."""
    found = study.forecasts(given, spaced.results)
    whole = {f"Every {_mm(x)}, {_RULES[rule]}": y for (rule, x), y in found.results[0].items()}
    single = {f"At {_mm(x)}": y for x, y in found.results[1].items()}
    caption = "The probability of initiation, from whole profiles (left) and from one depth."
    with figure(caption, 2) as axes:
        for ax, curves in zip(axes, [whole, single], strict=True):
            draw_curves(ax, given.ages_years, curves, given.true_curve)
            ax.legend(fontsize=7.5)
    _tell(found)


def show_few_profiles(given: IdentificationInputs) -> None:
    """The errors of repeated inspections of 15 profiles."""
    with progress("Simulating inspections") as advance:
        found = study.few_profiles(given, advance)
    rows, curves = [], {}
    for (plan, rule), (rms, first) in found.results.items():
        rows.append((_PLANS[plan], _RULES[rule], *rms))
        if rule == RULES[0]:
            curves[_PLANS[plan]] = study.started(given, first)
    headers = ["Plan", "Rule", *_HEADERS, "Gap in probability"]
    _table("RMS errors with 15 profiles", headers, rows, digits=2)
    caption = "The probability of initiation from the first 15 profiles, taken as likelihoods."
    with figure(caption, height=2.9) as ax:
        draw_curves(ax, given.ages_years, curves, given.true_curve)
        # Two dates often give the same curve as one, and would hide it.
        for line in ax.lines[2 : len(curves)]:
            line.set_linestyle(":")
        ax.legend()
    _tell(found)


def show_rivals(identified: Identified) -> None:
    """The networks beside the hierarchical model, on its cores."""
    given, found = identified.settings, study.rivals(identified)
    names, summary = list(MEANINGS)[:4], identified.population.summary()
    rows = [("Hierarchical", *(summary[name][0] for name in names))]
    rows += [(_RIVALS[key], *moments) for key, (moments, _) in found.results.items()]
    if not identified.reading:
        exact = np.ravel([(each.mean(), each.std(ddof=1)) for each in given.cored])
        rows += [("These cores' true values", *exact), ("The whole structure", *given.truth)]
    _tell(found)
    _table("The methods on the same cores", ["From", *(MEANINGS[name] for name in names)], rows)
    curves = {_RIVALS[key]: curve for key, (_, curve) in found.results.items()}
    with figure("The methods' forecasts. Only the hierarchical one has a band.", height=2.9) as ax:
        band(ax, given.ages_years, identified.band[0], identified.band[1])
        true = None if identified.reading else given.true_curve
        draw_curves(ax, given.ages_years, {"Hierarchical": identified.forecast} | curves, true)


def _mm(depth_mm: float) -> str:
    return f"{sig(depth_mm, trim=True)} mm"


def _table(title: str, headers: list[str], rows: list[Any], **how: Any) -> None:
    table(title, [dict(zip(headers, row, strict=True)) for row in rows], **how)


def _tell(found: study.Experiment[Any]) -> None:
    for warning in found.warnings:
        note(warning)
    for finding in found.findings:
        say(finding)
