"""Test plans: the optimiser against exhaustive search, the asymptotic variance against refits,
how often a mix that is no better qualifies, and the life that specimens in natural air give.

python benchmarks/plans.py [RUNS]
"""

import sys
import time
import warnings
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np
import pandas as pd

from durakit.decisions import plan_search, plans
from durakit.decisions.plan_search import Limits
from durakit.decisions.plans import Costs, Plan
from durakit.decisions.qualification import qualify, qualify_in_chambers
from durakit.inference.wiener import Wiener
from durakit.inference.wiener_fit import fit
from durakit.units import DAYS_PER_YEAR, InputError, RangeWarning

EXAMPLE = Wiener(0.15, 0.015, 0.6, 0.2)
COVER_MM = 25
LIFE_YEARS = EXAMPLE.life_years(COVER_MM)


def exhaustive(model, budget, costs, limits):
    """The least variance of every affordable plan, a batch of allocations at a time."""
    root = np.sqrt(model.life_years(COVER_MM) * DAYS_PER_YEAR)
    slope = root * np.array([1 / model.drift_mean, 0, 0.04, 0])
    each = range(limits.min_specimens_per_level, limits.max_specimens + 1)
    least, tried = np.inf, 0
    for size, readings in product(
        range(2, limits.max_levels + 1), range(2, limits.max_readings + 1)
    ):
        every = np.array([n for n in product(each, repeat=size) if sum(n) <= limits.max_specimens])
        for days in combinations(limits.days, readings):
            counts = every[costs.total(size, days[-1], every.sum(axis=1), readings) <= budget]
            one = [plans.information(model, Plan([s], [1], days)) for s in limits.levels_percent]
            for chosen in combinations(one, size):
                variances = np.linalg.solve(np.tensordot(counts, chosen, 1), slope) @ slope
                least, tried = variances.min(initial=least), tried + len(counts)
    return least, tried


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def search_table():
    print("| Problem | Plans | Exhaustive Avar | Ours | Our CPU time (s) | Times faster |")
    print("|---|--:|--:|--:|--:|--:|")
    problems = {
        "Default": (EXAMPLE, 5000, Limits()),
        "Reading error 0.5 mm": (replace(EXAMPLE, reading_sd_mm=0.5), 5000, Limits()),
        "Budget 10,000, 40 specimens": (EXAMPLE, 10_000, Limits(max_specimens=40)),
    }
    for name, (model, budget, limits) in problems.items():
        plan, ours = timed(plan_search.optimal, model, budget, Costs(), limits)
        (least, tried), theirs = timed(exhaustive, model, budget, Costs(), limits)
        found = plans.variance(model, plan, COVER_MM)
        print(
            f"| {name} | {tried:,} | {least:.3f} | {found:.3f} | {ours:.3f} | {theirs / ours:.0f} |"
        )


def refit_table(runs):
    print(
        f"| Plan, {runs} runs | Specimens | Variance of D over Avar | Bias of D | 95 % covers "
        "| Equal mix passes: at natural CO2 | in the chambers |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    designs = {
        "Ten times the optimal": Plan((0.5, 3), (210, 20), (28, 90)),
        "Optimal": plan_search.optimal(EXAMPLE, 5000, Costs(), Limits()),
        "Even": Plan((1, 2, 3), (4, 4, 4), (7, 28, 70)),
        "Smallest": plan_search.optimal(EXAMPLE, 820, Costs(), Limits()),
    }
    for name, plan in designs.items():
        rng = np.random.default_rng(0)
        tables, fits = [], []
        for _ in range(runs):
            readings = plans.simulate(EXAMPLE, plan, rng)
            with suppress(InputError):  # Counted in the row's name
                fits.append(fit(readings))
                tables.append(readings)
        name += f" ({runs - len(fits)} without a fit)" * (len(fits) < runs)
        roots = np.sqrt([found.model.life_years(COVER_MM) * DAYS_PER_YEAR for found in fits])
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            low, high = np.transpose([found.life_interval_years(COVER_MM) for found in fits])
        ratios = (roots - roots.mean()) ** 2 / plans.variance(EXAMPLE, plan, COVER_MM)
        bias = roots.mean() / np.sqrt(LIFE_YEARS * DAYS_PER_YEAR) - 1
        covered = np.mean((low < LIFE_YEARS) & (high > LIFE_YEARS))
        print(
            f"| {name} | {sum(plan.specimens)} | {ratios.mean():.2f} ± "
            f"{ratios.std() / np.sqrt(runs):.2f} | {100 * bias:+.1f} % | {100 * covered:.1f} % | "
            f"{passes(qualify, fits):.1f} % | {passes(qualify_in_chambers, tables):.1f} % |"
        )


def natural_table(runs):
    """Drifts have a CoV of 10 %, and the volatility is 0.3 times the drift or 0.3 throughout."""
    print(
        f"| Truth, {runs} runs | Natural specimens | Chambers (%) | 95 % covers | Median high over "
        "low | √CO2 law ruled out |"
    )
    print("|---|--:|---|--:|--:|--:|")
    truths = {
        "√CO2": lambda co2: 0.3 * (co2 / 0.04) ** 0.5,
        "CO2^0.3": lambda co2: 0.3 * (co2 / 0.04) ** 0.3,
        "Exponential": lambda co2: 0.3 * np.exp(0.1 * co2),
        "Saturating": lambda co2: 0.3 * (co2 / 0.04 / (1 + co2 / 2)) ** 0.5,
    }
    designs = [(1, (10,)), (2, (10,)), (3, (2, 10)), (12, (1, 3, 10, 20)), (4, ())]
    rng = np.random.default_rng(0)
    for (name, drift), (count, chambers) in product(truths.items(), designs):
        life = (COVER_MM / drift(0.04)) ** 2 / DAYS_PER_YEAR
        parts = [Plan([0.04], [count], (28, 90, 180, 365))]
        parts += [Plan([level], [3], (7, 14, 28)) for level in chambers]
        rows = []
        for run in range(runs):
            tables = []
            for part in parts:
                mean = drift(part.co2_percent[0])
                process = Wiener(mean, mean / 10, 0, 0.3 * (mean if run % 2 else 1))
                tables.append(plans.simulate(process, part, rng))
            readings = pd.concat(tables)
            with suppress(InputError):  # Counted in the row's name
                root_law = fit(readings, "power", stress_coefficient=0.5)
                free = fit(readings, "power") if chambers else root_law
                rows.append([*free.life_interval_years(COVER_MM), root_law.aic - free.aic])
        low, high, gap = np.transpose(rows)
        refused = f" ({runs - len(rows)} without a fit)" * (len(rows) < runs)
        print(
            f"| {name}{refused} | {count} | {', '.join(map(str, chambers)) or 'none'} | "
            f"{100 * np.mean((low < life) & (life < high)):.0f} % | {np.median(high / low):.2f} | "
            f"{100 * np.mean(gap > 10):.0f} % |"
        )


def passes(test, runs):
    """The percentage of runs that qualify against the run before. A refusal is no pass."""
    passed = 0
    for pair in pairwise(runs):
        with suppress(InputError):
            passed += test(*pair).verdict == "qualified"
    return 100 * passed / (len(runs) - 1)


if __name__ == "__main__":
    search_table()
    print()
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 4000
    refit_table(runs)
    print()
    natural_table(max(runs // 100, 2))
