"""Plans for an accelerated test, their check by simulation, and the qualification of mixes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from durakit._declaration import study
from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.blocks import plain, sig
from durakit.decisions import plan_search, plans
from durakit.decisions.qualification import qualify, qualify_in_chambers
from durakit.studies.accelerated import _wording, fit_mixes
from durakit.studies.accelerated._inputs import (
    AcceleratedInputs,
    even_plan,
    fit_readings,
    search_space,
)
from durakit.studies.accelerated._results import (
    CHAMBERS,
    NATURAL,
    NEW_MIX,
    FittedMixes,
    PlannedTest,
    Verdict,
)
from durakit.units import DAYS_PER_YEAR, InputError

__all__ = ["PlannedTest", "plan_test", "study_test_plan"]


@study(AcceleratedInputs)
def study_test_plan(inputs: AcceleratedInputs) -> PlannedTest:
    """Fit the readings of an accelerated test and plan the next: `fit_mixes`, then `plan_test`.

    Returns
    -------
    PlannedTest
    """
    return plan_test(fit_mixes(inputs))


def plan_test(fitted: FittedMixes) -> PlannedTest:
    """Find the plans, simulate the optimal one, and compare each mix with the reference.

    Parameters
    ----------
    fitted : FittedMixes
        From `fit_mixes`. Its inputs give the budget, the costs and the limits.

    Returns
    -------
    PlannedTest
        The optimal plan minimises the asymptotic variance of the square root of the service
        life, the criterion of Nadare, Bigaud, Kobi and Colina.
    """
    s, model, air = fitted.settings, fitted.model, fitted.settings.natural_co2_percent
    space = search_space(s)
    _check_highest_level(fitted)
    best = plan_search.optimal(model, s.budget, *space)
    options = {"optimal": best}
    notes: list[str] = []
    searches: dict[str, Callable[[], plans.Plan]] = {
        "compromise": lambda: plan_search.compromise(model, s.budget, *space, s.middle_share),
        "cheapest": lambda: plan_search.cheapest(model, s.wanted_precision, *space),
    }
    for key, search in searches.items():
        try:
            options[key] = search()
        except InputError as error:
            text = tr(_wording.NO_PLAN[key], reason=error)
            notes.append(Message(f"no_{key}_plan", text))
    options["even"] = even_plan(s)
    tested = fitted.fits[fitted.reference].levels_percent
    if s.data_file and (best.co2_percent[0] < tested[0] or best.co2_percent[-1] > tested[-1]):
        text = tr(
            "The readings were taken at {levels} % CO₂. The plan goes outside that range, so its "
            "standard error and its expected depths depend on the {model} acceleration model.",
            levels=listed(tested),
            model=_wording.model_name(fitted.law[0]),
        )
        notes.append(Message("plan_outside_readings", text))
    precision = {key: plans.precision(model, plan, air) for key, plan in options.items()}
    variance = {key: plans.variance(model, plan, s.cover_mm, air) for key, plan in options.items()}

    lives = plans.refit_lives_years(model, best, s.cover_mm, s.repeats, s.seed, air)
    lives, ratio = lives[(lives > 0) & (lives < 1e100)], None
    check = Message(
        "variance_no_guide",
        tr(
            "Even the optimal plan leaves the service life so uncertain that its standard error "
            "cannot be calculated reliably."
        ),
    )
    if len(lives) >= max(10, s.repeats / 2) and precision["optimal"] < 2:
        roots = np.sqrt(lives * DAYS_PER_YEAR / variance["optimal"])
        ratio = float(roots.var(ddof=1))
        error_of_ratio = ((roots - roots.mean()) ** 2).std() / np.sqrt(len(roots))
        check = Message(
            "variance_checked",
            tr(
                "In {runs} simulated tests with the optimal plan, the variance of √L was {ratio} "
                "times the asymptotic variance. This ratio has a standard error of {error}.",
                runs=plain(len(lives)),
                ratio=sig(ratio),
                error=sig(error_of_ratio, 2),
            ),
        )
    compared = _qualify(fitted, best)
    found = PlannedTest(fitted, options, precision, variance, notes, lives, ratio, check, *compared)
    return replace(found, summary=list(_wording.summary(found)))


def _check_highest_level(f: FittedMixes) -> None:
    """A fitted acceleration model may diverge above the tested levels. No typed b is at fault."""
    s = f.settings
    try:
        plans.precision(f.model, even_plan(s), s.natural_co2_percent)
    except InputError as error:
        if error.parameter != "stress_coefficient":
            raise
        raise InputError(
            tr(
                "At CO₂ levels of up to {level} %, the fitted acceleration model gives an "
                "unrealistic drift. Lower max_co2_percent, or set link to another model.",
                level=plain(s.max_co2_percent),
            ),
            code=error.code,
            parameter="max_co2_percent",
        ) from None


def _qualify(f: FittedMixes, best: plans.Plan) -> tuple[list[Verdict], list[str]]:
    s, tests, fits = f.settings, f.mixes, f.fits
    if not s.data_file:
        ratio, stream = s.new_drift_ratio, np.random.default_rng([s.seed, 1])
        new = replace(f.model, drift_mean=ratio * s.drift_mean, drift_sd=ratio * s.drift_sd)
        models = {f.reference: f.model, NEW_MIX: new}
        tests, fits = {name: plans.simulate(m, best, stream) for name, m in models.items()}, {}
    verdicts = []
    notes: list[str] = []
    for name, place in (
        (n, place) for n in tests if n != f.reference for place in (CHAMBERS, NATURAL)
    ):
        try:
            if place == CHAMBERS:
                outcome = qualify_in_chambers(tests[name], tests[f.reference], s.confidence)
            else:
                its, old = (
                    fits.get(n) or fit_readings(s, tests[n], f.law) for n in (name, f.reference)
                )
                outcome = qualify(its, old, s.natural_co2_percent, s.confidence)
            verdicts.append((name, place, outcome))
        except InputError as error:
            text = tr(_wording.NOT_COMPARED[place], mix=_wording.mix_name(name), reason=error)
            notes.append(Message("mix_not_compared", text))
    return verdicts, notes
