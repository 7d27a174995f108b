"""The figures and tables of lesson 06."""

from typing import Any

import numpy as np
from scipy.stats import norm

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

_EVENTS = {"initiation": "Initiation", "cracking": "Severe cracking", "bending": "Bending failure"}
_HEADERS = {name: f"{label} ({unit})" for name, (label, unit) in LABELS.items()}


def draw_margin(axes: Any, s_mean: float, s_sd: float, r_sd: float) -> str:
    """The laws of a resistance and a load, and of their difference."""
    x, g = np.linspace(0, 4, 300), np.linspace(-2, 3, 301)
    axes[0].plot(x, norm.pdf(x, 2, r_sd), label="R, threshold")
    axes[0].plot(x, norm.pdf(x, s_mean, s_sd), label="S, at the bar")
    finish(axes[0], "Chloride content (kg/m³)", "Density", "upper right", yticks=[])
    mean, sd = 2 - s_mean, np.hypot(r_sd, s_sd)
    axes[1].plot(g, norm.pdf(g, mean, sd), color="black")
    axes[1].fill_between(g, norm.pdf(g, mean, sd), where=g <= 0, color="C1")
    axes[1].set(xlabel="Margin g = R − S (kg/m³)", yticks=[])
    return f"β is {sig(mean / sd)}, and the probability of failure {percent(norm.cdf(-mean / sd))}."


def show_inverse_transform() -> None:
    """Even steps of probability, read backwards through two cumulative curves."""
    caption = "Even steps of p give even steps of a uniform law, and crowd round a normal's mean."
    examples = {"surface_kg_m3": laws.uniform(low=3, high=5), "cover_mm": laws.normal(45, 6)}
    with figure(caption, 2, 2.8, sharey=True) as axes:
        for ax, (name, law) in zip(axes, examples.items(), strict=True):
            x = law.mean + np.linspace(-3, 3, 200) * law.sd
            for p in np.arange(0.05, 1, 0.1):
                ax.plot([x[0], law.ppf(p), law.ppf(p)], [p, p, 0], color="C1", linewidth=0.8)
            ax.plot(x, law.cdf(x))
            ax.set(xlabel=_HEADERS[name], xlim=(x[0], x[-1]), ylim=(0, 1.02))
            ax.grid(False)
        axes[0].set_ylabel("Probability p")


def show_laws(title: str, variables: dict[str, laws.Law]) -> None:
    """A row for each variable."""
    rows = [
        {"Variable": _HEADERS[n], "Law": law.family, "Mean": law.mean, "Standard deviation": law.sd}
        for n, law in variables.items()
    ]
    table(title, rows)


def show_sampling(study: Reliability) -> None:
    """The probability of initiation at each listed age."""
    sampled, listed = study.sampled, study.listed
    columns = {
        "Age (years)": study.ages[listed],
        "Probability": sampled.probability[listed],
        "95 % from": sampled.low[listed],
        "95 % to": sampled.high[listed],
        "β": _betas(sampled)[listed],
    }
    title = f"Probability that corrosion has started, from {sig(sampled.samples)} samples"
    table(title, columns, digits=4)
    for gap in study.gaps["sampling"]:
        note(gap)


def draw_convergence(ax: Any, study: Reliability, age: float, run: int) -> str:
    """The estimate as samples are added."""
    counts = np.unique(np.geomspace(10, 2**16, 70).round().astype(int))
    for kind, name in [("random", "Random points"), ("sobol", "Sobol' points")]:
        drawn = mc.draw(study.variables, counts[-1], study.seed + run, sampling=kind)
        failures = np.cumsum(limit_state(age, **drawn) <= 0)[counts - 1]
        ax.semilogx(counts, failures / counts, label=name)
        if kind == "random":
            steps = [mc.estimate(*each) for each in zip(failures, counts, strict=True)]
            low, high = np.transpose([(each.low, each.high) for each in steps])
            band(ax, counts, low, high, label="95 % interval")
    ax.set(xlim=(10, counts[-1]), ylim=(0, min(1.02, 1.5 * high[20])))
    finish(ax, "Number of samples", "Estimated probability", "upper right")
    ax.minorticks_off()
    return (
        f"Of {sig(counts[-1])} random samples, {sig(steps[-1].failures)} fail: the probability "
        f"lies between {percent(low[-1])} and {percent(high[-1])}."
    )


def draw_standard_space(ax: Any, study: Reliability, age: float) -> str:
    """The failure region and design point of two variables, the others being at their means."""
    pair, variables = study.scattered[-2:], study.variables
    plane: dict[str, Any] = {n: law if n in pair else law.mean for n, law in variables.items()}
    grid = np.meshgrid(*2 * [np.linspace(-5, 5, 81)])
    values = {name: variables[name].from_standard(u) for name, u in zip(pair, grid, strict=True)}
    g = limit_state(age, **plane | values)
    if g.min() < 0:
        ax.contourf(*grid, g, [g.min(), 0], colors="C1", alpha=0.25)
    ax.fill([], [], color="C1", alpha=0.25, label="Failure")
    ax.plot(*np.random.default_rng(study.seed).standard_normal((2, 600)), ".C7", markersize=2)
    found = form(limit_state, plane, ages_years=age)
    if found.converged:
        point = found.standard_point
        ax.axline(point, point + [-point[1], point[0]], color="C1", linestyle="--", label="Tangent")
        ax.plot([0, point[0]], [0, point[1]], "-o", markevery=[1], label="Design point, at β")
    first, second = (f"u of the {LABELS[name][0].lower()}" for name in pair)
    finish(ax, first, second, "outside", xlim=(-5, 5), ylim=(-5, 5), aspect="equal")
    if not found.converged:
        return f"FORM finds no design point: {found.status}."
    return f"With these two variables alone, β is {sig(found.beta)}."


def show_form(study: Reliability) -> None:
    """FORM beside sampling, its design points and its importances."""
    found, listed, curve = study.first_order, study.listed, study.curve
    ages, years = {"Age (years)": study.ages[listed]}, study.ages[curve]
    columns = {
        "β by FORM": found.beta[listed],
        "Probability by FORM": found.probability[listed],
        "Probability by sampling": study.sampled.probability[listed],
    }
    table("FORM beside Monte Carlo", ages | columns, digits=4)
    for gap in study.gaps["form"]:
        note(gap)
    table(
        "Design point: the likeliest values with which corrosion has just started",
        ages | {_HEADERS[name]: found.design_point[name][listed] for name in study.scattered},
    )
    with figure("Left: β against age. Right: each variable's share of the scatter.", 2) as axes:
        axes[0].plot(years, study.sampled.beta[curve], label="Monte Carlo")
        axes[0].plot(years, found.beta[curve], "--", label="FORM")
        limit(axes[0], study.target_beta, "Target")
        finish(axes[0], "Age (years)", "Reliability index β", xlim=(0, years[-1]), ylim=(-4, 6))
        for name in study.scattered:
            axes[1].plot(years, found.importance[name][curve], label=LABELS[name][0])
        finish(axes[1], "Age (years)", "Importance", xlim=(0, years[-1]), ylim=(0, 1))


def show_rare_event(study: Reliability) -> None:
    """The three methods at a young age."""
    if (found := rare_event(study)) is None:
        say("FORM finds no design point at any age, so importance sampling has nowhere to start.")
        return
    age, counted, weighted, by_form = found
    columns = {
        "Method": ["Monte Carlo", "Importance sampling", "FORM"],
        "Probability": [e.probability if e.failures else "no failure" for e in (counted, weighted)]
        + [by_form],
        "95 % from": [counted.low, weighted.low, None],
        "95 % to": [counted.high, weighted.high, None],
    }
    title = f"Initiation at {duration(age)}, with {sig(RARE_SAMPLES)} samples for each method"
    table(title, columns)


def draw_events(ax: Any, study: Reliability) -> None:
    """The three probabilities against age, each from the age of its first failure."""
    years = study.ages[study.curve]
    for k, (name, each) in enumerate(study.events.items()):
        # A log scale has no place for 0: a band that reached it would be drawn as a wedge.
        seen = np.where(each.failures > 0, [each.probability, each.low, each.high], np.nan)
        probability, low, high = seen[:, study.curve]
        ax.plot(years, probability, label=_EVENTS[name])
        band(ax, years, low, high, f"C{k}")
    ax.set(xlabel="Age (years)", xlim=(0, years[-1]))


def show_events(study: Reliability) -> None:
    """Initiation, cracking and bending failure, and the targets of the codes."""
    show_laws("The beam's further variables", study.beam)
    kept = study.events["initiation"].samples
    caption = (
        f"The three probabilities from {sig(kept)} samples, on a plain and on a log scale. "
        "Each curve starts at the first failure. Bands are 95 % intervals."
    )
    with figure(caption, 2) as axes:
        for ax in axes:
            draw_events(ax, study)
        finish(axes[0], "Age (years)", "Probability", ylim=(0, 1.02))
        axes[1].set_ylim(1 / kept, 1.5)
        axes[1].set_yscale("log")
    columns: dict[str, Any] = {"Age (years)": study.ages[study.listed]}
    for name in ("cracking", "bending"):
        columns[f"{_EVENTS[name]}: probability"] = study.events[name].probability[study.listed]
        columns[f"{_EVENTS[name]}: β"] = _betas(study.events[name])[study.listed]
    table("Severe cracking and bending failure", columns)
    betas = np.array(list(TARGET_BETAS.values()))
    targets = {"Limit state": TARGET_BETAS, "Target β": betas, "Probability": norm.cdf(-betas)}
    title = "Target reliability, over the service life (fib) or over 50 years (EN 1990)"
    table(title, targets, digits=2)


def _betas(e: mc.Estimate) -> list[float | str]:
    return [
        f"above {sig(low)}" if p == 0 else f"below {sig(high)}" if p == 1 else beta
        for p, beta, low, high in zip(e.probability, e.beta, e.beta_low, e.beta_high, strict=True)
    ]
