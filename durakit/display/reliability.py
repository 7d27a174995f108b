"""The figures and tables of lesson 06."""

from typing import Any

import numpy as np
from scipy.stats import norm

from durakit._translation import later, tr, trn
from durakit.blocks import duration, percent, sig
from durakit.decisions.service_life import TARGET_BETAS
from durakit.display.drawing import band, finish, limit
from durakit.display.figures import figure
from durakit.display.outputs import note, say, table
from durakit.probability import distributions as laws
from durakit.probability import monte_carlo as mc
from durakit.probability.form import form
from durakit.studies.reliability import LABELS, RARE_SAMPLES, Reliability, limit_state, rare_event

__all__ = [
    "draw_convergence",
    "draw_events",
    "draw_margin",
    "draw_standard_space",
    "show_events",
    "show_form",
    "show_inverse_transform",
    "show_laws",
    "show_rare_event",
    "show_sampling",
]

_EVENTS = {
    "initiation": later("Corrosion initiation"),
    "cracking": later("Severe cracking"),
    "bending": later("Failure in bending"),
}
_AGE = later("Age (years)")
_FROM, _TO = later("95 % confidence: from"), later("95 % confidence: to")


def draw_margin(axes: Any, s_mean: float, s_sd: float, r_sd: float) -> str:
    """The densities of a resistance and a load, and of their difference.

    Parameters
    ----------
    axes : array of Axes
        The panels to draw in.
    s_mean : float
        Mean of the load S [kg/m³].
    s_sd : float
        Standard deviation of S [kg/m³].
    r_sd : float
        Standard deviation of the resistance R [kg/m³].
    """
    x, g = np.linspace(0, 4, 300), np.linspace(-2, 3, 301)
    axes[0].plot(x, norm.pdf(x, 2, r_sd), label=tr("Resistance R"))
    axes[0].plot(x, norm.pdf(x, s_mean, s_sd), label=tr("Load S"))
    axes[0].set(xlabel=tr("Chloride content (kg/m³)"), ylabel=tr("Probability density"), yticks=[])
    axes[0].set_ylim(0, 1.25 * norm.pdf(0, 0, min(r_sd, s_sd)))
    axes[0].legend(loc="upper center", ncols=2)  # not translated
    mean, sd = 2 - s_mean, np.hypot(r_sd, s_sd)
    axes[1].plot(g, norm.pdf(g, mean, sd), color="black")
    axes[1].fill_between(g, norm.pdf(g, mean, sd), where=g <= 0, color="C1")
    axes[1].set(xlabel=tr("Safety margin g = R − S (kg/m³)"), yticks=[])
    return tr(
        "The reliability index β is {beta}, and the probability of failure is {probability}.",
        beta=sig(mean / sd),
        probability=percent(norm.cdf(-mean / sd)),
    )


def show_inverse_transform() -> None:
    """Inverse transform sampling of a uniform and a normal distribution."""
    caption = tr(
        "Inverse transform sampling. Evenly spaced values of p give evenly spaced values of a "
        "uniform variable (left), and values that gather around the mean of a normal one (right)."
    )
    examples = {"surface_kg_m3": laws.uniform(low=3, high=5), "cover_mm": laws.normal(45, 6)}
    with figure(caption, 2, 2.8, sharey=True) as axes:
        for ax, (name, law) in zip(axes, examples.items(), strict=True):
            x = law.mean + np.linspace(-3, 3, 200) * law.sd
            for p in np.arange(0.05, 1, 0.1):
                ax.plot([x[0], law.ppf(p), law.ppf(p)], [p, p, 0], color="C1", linewidth=0.8)
            ax.plot(x, law.cdf(x))
            ax.set(xlabel=_header(name), xlim=(x[0], x[-1]), ylim=(0, 1.02))
            ax.grid(False)
        axes[0].set_ylabel(tr("Cumulative probability p"))


def show_laws(title: str, variables: dict[str, laws.Law]) -> None:
    """A row for each variable.

    Parameters
    ----------
    title : str
        The table's caption.
    variables : dict
        Each random variable's distribution, by name.
    """
    columns = {
        tr("Variable"): [_header(name) for name in variables],
        tr("Distribution"): [
            tr(law.family) if law.sd else tr("constant") for law in variables.values()
        ],
        tr("Mean"): [law.mean for law in variables.values()],
        tr("Standard deviation"): [law.sd for law in variables.values()],
    }
    table(title, columns)


def show_sampling(study: Reliability) -> None:
    """The probability of initiation at each listed age.

    Parameters
    ----------
    study : Reliability
        What `study_reliability` returned.
    """
    sampled, listed = study.sampled, study.listed
    columns = {
        tr(_AGE): study.ages[listed],
        tr("Probability"): sampled.probability[listed],
        tr(_FROM): sampled.low[listed],
        tr(_TO): sampled.high[listed],
        tr("Reliability index β"): _betas(sampled)[listed],
    }
    title = tr(
        "Probability of corrosion initiation, from {samples} samples", samples=sig(sampled.samples)
    )
    table(title, columns, digits=4)
    for gap in study.gaps["sampling"]:
        note(gap)


def draw_convergence(ax: Any, study: Reliability, age: float, run: int) -> str:
    """The estimate as samples are added.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    study : Reliability
        What `study_reliability` returned.
    age : float
        Age [years].
    run : int
        Which set of random numbers to use.
    """
    counts = np.unique(np.geomspace(10, 2**16, 70).round().astype(int))
    for kind, name in [("random", tr("Random points")), ("sobol", tr("Sobol' points"))]:
        drawn = mc.draw(study.variables, counts[-1], study.seed + run, sampling=kind)
        failures = np.cumsum(limit_state(age, **drawn) <= 0)[counts - 1]
        ax.semilogx(counts, failures / counts, label=name)
        if kind == "random":
            steps = [mc.estimate(*each) for each in zip(failures, counts, strict=True)]
            low, high = np.transpose([(each.low, each.high) for each in steps])
            band(ax, counts, low, high, label=tr("95 % confidence interval"))
    ax.set(xlim=(10, counts[-1]), ylim=(0, min(1.02, 1.5 * high[20])))
    finish(ax, tr("Number of samples"), tr("Estimated probability"), "outside")
    ax.minorticks_off()
    samples, failed = sig(counts[-1]), int(steps[-1].failures)
    if not failed:
        return tr(
            "None of the {samples} random samples fails. With 95 % confidence, the probability is "
            "under {high}.",
            samples=samples,
            high=percent(high[-1]),
        )
    return trn(
        "Of {samples} random samples, {number} fails. The 95 % confidence interval of the "
        "probability is {low} to {high}.",
        "Of {samples} random samples, {number} fail. The 95 % confidence interval of the "
        "probability is {low} to {high}.",
        failed,
        samples=samples,
        number=sig(failed),
        low=percent(low[-1]),
        high=percent(high[-1]),
    )


def draw_standard_space(ax: Any, study: Reliability, age: float) -> str:
    """The failure region and design point of two variables, the others being at their means.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    study : Reliability
        What `study_reliability` returned.
    age : float
        Age [years].
    """
    pair, variables = study.scattered[-2:], study.variables
    plane: dict[str, Any] = {n: law if n in pair else law.mean for n, law in variables.items()}
    grid = np.meshgrid(*2 * [np.linspace(-5, 5, 81)])
    values = {name: variables[name].from_standard(u) for name, u in zip(pair, grid, strict=True)}
    g = limit_state(age, **plane | values)
    if g.min() < 0:
        ax.contourf(*grid, g, [g.min(), 0], colors="C1", alpha=0.25)
    ax.fill([], [], color="C1", alpha=0.25, label=tr("Failure domain"))
    ax.plot(*np.random.default_rng(study.seed).standard_normal((2, 600)), ".C7", markersize=2)
    found = form(limit_state, plane, ages_years=age)
    if found.converged:
        point = found.standard_point
        along = point + [-point[1], point[0]]
        ax.axline(point, along, color="C1", linestyle="--", label=tr("Tangent"))
        ax.plot([0, point[0]], [0, point[1]], "-o", markevery=[1], label=tr("Design point"))
    first, second = (
        tr("{variable}, standardised (u)", variable=tr(LABELS[name][0])) for name in pair
    )
    finish(ax, first, second, "outside", xlim=(-5, 5), ylim=(-5, 5), aspect="equal")
    if not found.converged:
        return tr(
            "FORM finds no design point at this age ({reason}).", reason=tr(str(found.status))
        )
    return tr("With only these two variables random, β is {beta}.", beta=sig(found.beta))


def show_form(study: Reliability) -> None:
    """FORM beside sampling, its design points and its sensitivity factors.

    Parameters
    ----------
    study : Reliability
        What `study_reliability` returned.
    """
    found, listed, curve = study.first_order, study.listed, study.curve
    ages, years = {tr(_AGE): study.ages[listed]}, study.ages[curve]
    columns = {
        tr("β by FORM"): found.beta[listed],
        tr("Probability by FORM"): found.probability[listed],
        tr("Probability by Monte Carlo"): study.sampled.probability[listed],
    }
    table(tr("FORM compared with Monte Carlo simulation"), ages | columns, digits=4)
    for gap in study.gaps["form"]:
        note(gap)
    table(
        tr("Design point: the most probable values for which corrosion starts at each age"),
        ages | {_header(name): found.design_point[name][listed] for name in study.scattered},
    )
    caption = tr(
        "Left: the reliability index against age. Right: the squared sensitivity factors, which "
        "give each variable's share of the variance of the linearised limit state function."
    )
    with figure(caption, 2) as axes:
        axes[0].plot(years, study.sampled.beta[curve], label=tr("Monte Carlo"))
        axes[0].plot(years, found.beta[curve], "--", label=tr("FORM"))
        limit(axes[0], study.target_beta, tr("Target"))
        finish(axes[0], tr(_AGE), tr("Reliability index β"), xlim=(0, years[-1]), ylim=(-4, 6))
        for name in study.scattered:
            axes[1].plot(years, found.importance[name][curve], label=tr(LABELS[name][0]))
        finish(
            axes[1], tr(_AGE), tr("Squared sensitivity factor α²"), xlim=(0, years[-1]), ylim=(0, 1)
        )


def show_rare_event(study: Reliability) -> None:
    """The three methods at a young age.

    Parameters
    ----------
    study : Reliability
        What `study_reliability` returned.
    """
    if (found := rare_event(study)) is None:
        say(tr("FORM finds no design point at any age, so importance sampling cannot be used."))
        return
    age, counted, weighted, by_form = found
    columns = {
        tr("Method"): [tr("Monte Carlo"), tr("Importance sampling"), tr("FORM")],
        tr("Probability"): [
            e.probability if e.failures else tr("no sample fails") for e in (counted, weighted)
        ]
        + [by_form],
        tr(_FROM): [counted.low, weighted.low, None],
        tr(_TO): [counted.high, weighted.high, None],
    }
    title = tr(
        "Probability of corrosion initiation at {age}, with {samples} samples for each simulation",
        age=duration(age),
        samples=sig(RARE_SAMPLES),
    )
    table(title, columns)


def draw_events(ax: Any, study: Reliability) -> None:
    """The three probabilities against age, each from the age of its first failure."""
    years = study.ages[study.curve]
    for k, (name, each) in enumerate(study.events.items()):
        # A log scale has no place for 0: a band that reached it would be drawn as a wedge.
        seen = np.where(each.failures > 0, [each.probability, each.low, each.high], np.nan)
        probability, low, high = seen[:, study.curve]
        ax.plot(years, probability, label=tr(_EVENTS[name]))
        band(ax, years, low, high, f"C{k}")
    ax.set(xlabel=tr(_AGE), xlim=(0, years[-1]))


def show_events(study: Reliability) -> None:
    """Initiation, cracking and bending failure, and the targets of the codes.

    Parameters
    ----------
    study : Reliability
        What `study_reliability` returned.
    """
    show_laws(tr("The additional random variables of the beam"), study.beam)
    kept = study.events["initiation"].samples
    caption = tr(
        "The three probabilities from {samples} samples, on a linear scale (left) and a "
        "logarithmic scale (right). Each curve starts when its first sample fails. The shaded "
        "areas are 95 % confidence intervals.",
        samples=sig(kept),
    )
    with figure(caption, 2) as axes:
        for ax in axes:
            draw_events(ax, study)
        finish(axes[0], tr(_AGE), tr("Probability"), ylim=(0, 1.02))
        axes[1].set_ylim(1 / kept, 1.5)
        axes[1].set_yscale("log")
    columns: dict[str, Any] = {tr(_AGE): study.ages[study.listed]}
    for name in ("cracking", "bending"):
        event, estimate = tr(_EVENTS[name]), study.events[name]
        columns[tr("{event}: probability", event=event)] = estimate.probability[study.listed]
        columns[tr("{event}: β", event=event)] = _betas(estimate)[study.listed]
    table(tr("Severe cracking and failure in bending"), columns)
    betas = np.array(list(TARGET_BETAS.values()))
    targets = {
        tr("Limit state"): [tr(name) for name in TARGET_BETAS],
        tr("Target β"): betas,
        tr("Probability"): norm.cdf(-betas),
    }
    title = tr("Target reliability, over the service life (fib) or over 50 years (EN 1990)")
    table(title, targets, digits=2)


def _header(name: str) -> str:
    label, unit = LABELS[name]
    return f"{tr(label)} ({unit})"


def _betas(e: mc.Estimate) -> list[float | str]:
    return [
        tr("above {beta}", beta=sig(low))
        if p == 0
        else tr("below {beta}", beta=sig(high))
        if p == 1
        else beta
        for p, beta, low, high in zip(e.probability, e.beta, e.beta_low, e.beta_high, strict=True)
    ]
