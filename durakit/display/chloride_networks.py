"""Lesson 09's figures and tables on the published study with networks."""

from typing import Any

import numpy as np

from durakit._translation import later, tr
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

_MOMENTS = (later("Mean of Cs"), later("SD of Cs"), later("Mean of D"), later("SD of D"))
_RULE_NAMES = later("likelihoods"), later("one Jeffrey pass"), later("100 Jeffrey passes")
_PLAN_NAMES = later("One step"), later("Two steps"), later("Two steps, two dates")
_RULES = dict(zip(RULES, _RULE_NAMES, strict=True))
_PLANS = dict(zip(study.PLANS, _PLAN_NAMES, strict=True))
_RIVALS = {
    "likelihoods": later("Network, likelihoods"),
    "two_steps": later("Network, two steps"),
    "passes": later("Network, 100 Jeffrey passes"),
}


def show_network(design: Design, posterior: Network, histograms: dict[str, Histogram]) -> None:
    """The network with its evidence and the distributions that it identifies.

    Parameters
    ----------
    design : Design
        The depths and states of the network.
    posterior : Network
        The network, updated with the readings.
    histograms : dict
        The evidence on each node.
    """
    depths = zip(histograms, design.depths_mm, strict=True)
    labels = NODES | {child: tr("C at {depth} mm", depth=_mm(x)) for child, x in depths}
    caption = tr(
        "The Bayesian network for six depths. Below: the histograms of chloride content (kg/m³) "
        "given as evidence, each on its own scale. Above: the distributions identified from them. "
        "Each node is labelled with its mean ± standard deviation."
    )
    with figure(caption) as ax:
        draw_network(ax, posterior, labels, histograms)


def draw_one_depth(axes: Any, given: IdentificationInputs, depth_mm: float, states: int) -> str:
    """The distributions that one depth identifies, against the true ones.

    Parameters
    ----------
    axes : array of Axes
        The panels to draw in.
    given : IdentificationInputs
        The lesson's inputs.
    depth_mm : float
        Depth of the reading [mm].
    states : int
        Number of states of the reading's node.
    """
    network = study.from_one_depth(given, depth_mm, states)
    for ax, node, law in zip(axes, NODES, given.laws, strict=True):
        found = network.marginal(node)
        ax.stairs(found.probabilities, found.edges, fill=True, alpha=0.6, label=tr("Identified"))
        ax.stairs(
            np.diff(law.cdf(found.edges)), found.edges, color="black", label=tr("True distribution")
        )
        ax.set(xlabel=NODES[node], ylabel=tr("Probability"), yticks=[])
        ax.locator_params("x", nbins=4)
    axes[0].set_ylim(0, 1.25 * axes[0].get_ylim()[1])
    axes[0].legend(loc="upper center", ncols=2)  # not translated
    cs_mean, cs_sd, d_mean, d_sd = map(fixed, study.errors(given, network))
    return tr(
        "For Cs, the error is {cs_mean} % in the mean and {cs_sd} % in the standard deviation. For "
        "D, it is {d_mean} % in the mean and {d_sd} % in the standard deviation.",
        cs_mean=cs_mean,
        cs_sd=cs_sd,
        d_mean=d_mean,
        d_sd=d_sd,
    )


def show_depths(given: IdentificationInputs) -> None:
    """The errors from a single depth, by number of states and by depth.

    Parameters
    ----------
    given : IdentificationInputs
        The lesson's inputs.
    """
    found, xlabel = study.by_depth(given), tr("Depth of the reading (mm)")
    depths, scans = found.results
    caption = tr("The error in the mean of Cs converges as the child node gets more states.")
    with chart(caption, xlabel, tr("Error in the mean of Cs (%)"), 2.8) as ax:
        for states, scan in scans.items():
            label = tr("{states} states", states=states)
            ax.plot(depths, scan[:, 0], "--" if states == 400 else "-", label=label)
    say(found.findings[0])
    caption = tr(
        "The errors in the means (left) and in the standard deviations, SD (right), against the "
        "depth of a single reading."
    )
    with figure(caption, 2, 2.9) as axes:
        for index, name in enumerate(_MOMENTS):
            axes[index % 2].plot(depths, scans[200][:, index], label=tr(name))
        for ax in axes:
            ax.axhline(0, color="black", linewidth=0.8)
            finish(ax, xlabel, tr("Error (%)"))
    say(found.findings[1])


def show_spacings(given: IdentificationInputs, found: study.Experiment[Any]) -> None:
    """The errors of `by_spacing`'s networks.

    Parameters
    ----------
    given : IdentificationInputs
        The lesson's inputs.
    found : Experiment
        What `by_spacing` returned.
    """
    steps = study.spacings_mm(given)
    off = {key: study.errors(given, network) for key, network in found.results.items()}
    caption = tr("The errors in the means and standard deviations (SD), against the spacing.")
    with figure(caption, (2, 2), 4.4, sharex=True) as axes:
        for index, ax in enumerate(axes):
            for rule, label in _RULES.items():
                ax.plot(steps, [off[rule, step][index] for step in steps], "o-", label=tr(label))
            ax.axhline(0, color="black", linewidth=0.8)
            finish(
                ax,
                tr("Spacing (mm)") if index > 1 else "",
                tr("Error (%)"),
                "",
                title=tr(_MOMENTS[index]),
            )
        # not translated
        ax.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    rows = [(tr(_RULES[rule]), step, *each) for (rule, step), each in off.items()]
    _table(
        tr("Errors by rule and spacing"),
        [tr("Rule"), tr("Spacing (mm)"), *_headers()],
        rows,
        limit=0,
    )
    _tell(found)


def show_forecasts(given: IdentificationInputs, spaced: study.Experiment[Any]) -> None:
    """The probability of initiation from `by_spacing`'s networks, and from single depths.

    Parameters
    ----------
    given : IdentificationInputs
        The lesson's inputs.
    spaced : Experiment
        What `by_spacing` returned.
    """
    found = study.forecasts(given, spaced.results)
    whole = {
        tr("Every {spacing} mm, {rule}", spacing=_mm(x), rule=tr(_RULES[rule])): y
        for (rule, x), y in found.results[0].items()
    }
    single = {tr("At {depth} mm", depth=_mm(x)): y for x, y in found.results[1].items()}
    caption = tr("The probability of initiation, from whole profiles (left) and one depth (right).")
    with figure(caption, 2) as axes:
        for ax, curves in zip(axes, [whole, single], strict=True):
            draw_curves(ax, given.ages_years, curves, given.true_curve)
            ax.legend(fontsize=7.5)
    _tell(found)


def show_few_profiles(given: IdentificationInputs) -> None:
    """The errors of repeated inspections of 15 profiles.

    Parameters
    ----------
    given : IdentificationInputs
        The lesson's inputs.
    """
    with progress(tr("Simulating inspections")) as advance:
        found = study.few_profiles(given, advance)
    rows, curves = [], {}
    for (plan, rule), (rms, first) in found.results.items():
        rows.append((tr(_PLANS[plan]), tr(_RULES[rule]), *rms))
        if rule == RULES[0]:
            curves[tr(_PLANS[plan])] = study.started(given, first)
    headers = [tr("Plan"), tr("Rule"), *_headers(), tr("Error in probability")]
    _table(tr("Root-mean-square errors with 15 profiles"), headers, rows, digits=2)
    caption = tr("The probability of initiation from the first 15 profiles, taken as likelihoods.")
    with figure(caption, height=2.9) as ax:
        draw_curves(ax, given.ages_years, curves, given.true_curve)
        # Two dates often give the same curve as one, and would hide it.
        for line in ax.lines[2 : len(curves)]:
            line.set_linestyle(":")
        ax.legend()
    _tell(found)


def show_rivals(identified: Identified) -> None:
    """The networks beside the hierarchical model, on its cores.

    Parameters
    ----------
    identified : Identified
        What `identify` returned.
    """
    given, found = identified.settings, study.rivals(identified)
    names, summary = list(MEANINGS)[:4], identified.population.summary()
    rows = [(tr("Hierarchical model"), *(summary[name][0] for name in names))]
    rows += [(tr(_RIVALS[key]), *moments) for key, (moments, _) in found.results.items()]
    if not identified.reading:
        exact = np.ravel([(each.mean(), each.std(ddof=1)) for each in given.cored])
        rows += [
            (tr("True values of these cores"), *exact),
            (tr("True values of the structure"), *given.truth),
        ]
    _tell(found)
    _table(
        tr("The methods on the same cores"),
        [tr("Method"), *(tr(MEANINGS[name]) for name in names)],
        rows,
    )
    curves = {tr(_RIVALS[key]): curve for key, (_, curve) in found.results.items()}
    caption = tr(
        "The prediction of each method. Only the hierarchical model gives a 90 % credible "
        "interval, which is shaded."
    )
    with figure(caption, height=2.9) as ax:
        band(ax, given.ages_years, identified.band[0], identified.band[1])
        true = None if identified.reading else given.true_curve
        draw_curves(
            ax, given.ages_years, {tr("Hierarchical model"): identified.forecast} | curves, true
        )


def _mm(depth_mm: float) -> str:
    return sig(depth_mm, trim=True)


def _headers() -> list[str]:
    return [f"{tr(name)} (%)" for name in _MOMENTS]


def _table(title: str, headers: list[str], rows: list[Any], **how: Any) -> None:
    table(title, [dict(zip(headers, row, strict=True)) for row in rows], **how)


def _tell(found: study.Experiment[Any]) -> None:
    for warning in found.warnings:
        note(warning)
    for finding in found.findings:
        say(finding)
