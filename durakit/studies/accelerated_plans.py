"""Plans for an accelerated test, their check by simulation, and the qualification of mixes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from durakit.blocks import percent, plain, sig
from durakit.decisions import plan_search, plans
from durakit.decisions.qualification import Qualification, qualify, qualify_in_chambers
from durakit.studies._accelerated_words import _LABELS, _life_findings, _listed
from durakit.studies.accelerated import FittedMixes
from durakit.units import DAYS_PER_YEAR, FloatArray, InputError

__all__ = ["PlannedTest", "plan_test"]

_Verdict = tuple[str, str, Qualification]  # The mix, where it is compared, and the outcome
_CHAMBERS, _NATURAL = "in the chambers", "at natural CO₂"  # Stored in results.json
_PLACES = {_CHAMBERS: "in the chambers", _NATURAL: "at natural CO₂"}
_PLANS = {"optimal": "Optimal", "compromise": "Compromise", "cheapest": "Cheapest", "even": "Even"}
_VERDICTS = {
    "qualified": "qualifies",
    "less durable": "is less durable",
    "undecided": "is neither qualified nor shown to be worse",
}


@dataclass(frozen=True)
class PlannedTest:
    """The plans by key, and the lives from simulated runs of the optimal one.

    `variance_ratio` is the runs' variance over the formula's, or None where that is no guide.
    """

    fitted: FittedMixes
    options: dict[str, plans.Plan]
    precision: dict[str, float]
    variance: dict[str, float]
    plan_notes: list[str]
    run_lives_years: FloatArray
    variance_ratio: float | None
    check: str
    verdicts: list[_Verdict]
    not_compared: list[str]

    @property
    def findings(self) -> list[str]:
        return [text for text, warns in self._summary() if not warns]

    @property
    def warnings(self) -> list[str]:
        return [text for text, warns in self._summary() if warns]

    @property
    def results(self) -> dict[str, Any]:
        f, costs = self.fitted, self.fitted.settings._search()[0]
        stored = {key: vars(p) | {"cost": p.cost(costs)} for key, p in self.options.items()}
        optional = ("volatility_exponent", "natural")
        return {
            "plan": stored["optimal"],
            "plan_variance": self.variance["optimal"],
            "plan_precision": self.precision["optimal"],
            "life_years": f.life_years,
            "compromise_plan": stored.get("compromise"),
            "cheapest_plan": stored.get("cheapest"),
            "simulated_variance_ratio": self.variance_ratio,
            "model": {k: value for k, value in vars(f.model).items() if value or k not in optional},
            "links": [row._asdict() for row in f.lives],
            "qualification": [{"mix": m, "compared": at} | vars(q) for m, at, q in self.verdicts],
        }

    def _summary(self) -> Iterator[tuple[str, bool]]:
        """Each sentence of the summary in order, and whether it warns."""
        f, s, best = self.fitted, self.fitted.settings, self.options["optimal"]
        costs, wanted = s._search()[0], percent(s.wanted_precision)
        shares = zip(best.specimens, best.co2_percent, strict=True)
        text = (
            f"The best test for a budget of {sig(s.budget, trim=True)} takes {sum(best.specimens)} "
            f"specimens: {_listed(f'{n} at {plain(level)} %' for n, level in shares)} of CO₂, "
            f"read on days {_listed(best.days)}. It costs {sig(best.cost(costs), trim=True)}."
        )
        yield text, False
        if self.variance_ratio is None:
            causes = "The usual causes are the link, a small budget and shallow fronts."
            yield f"{self.check} {causes}", True
        else:
            text = (
                f"If the {_LABELS[f.law[0]]} link holds, it gives the life with a standard error "
                f"of {percent(self.precision['optimal'])}. In {len(self.run_lives_years)} "
                f"simulated runs, the results scatter {sig(np.sqrt(self.variance_ratio))} times "
                "as widely as that."
            )
            yield text, bool(self.variance_ratio >= 1.5)
            text = f"No plan within the limits reaches the wanted {wanted}."
            if cheapest := self.options.get("cheapest"):
                cost = sig(cheapest.cost(costs), trim=True)
                text = f"The cheapest plan that reaches {wanted} costs {cost}."
            if "compromise" in self.options:
                text = (
                    "A plan with a middle level, which can check the link, has a standard error "
                    f"of {percent(self.precision['compromise'])}. {text}"
                )
            yield text, False
        life, doubts = _life_findings(f)
        yield life, False
        yield from ((doubt, True) for doubt in doubts)
        if self.verdicts:
            text = (
                f"To qualify, a mix must be at least as durable as mix {f.reference} with a "
                f"confidence of {percent(s.confidence)}. The confidence that it reaches is in "
                "brackets."
            )
            yield text, False
        parts: dict[str, list[str]] = {}
        for name, place, q in self.verdicts:
            sure = "over " * int(q.confidence > 0.999) + "under " * int(q.confidence < 0.001)
            sure += percent(np.clip(q.confidence, 0.001, 0.999), 1 if q.confidence < 0.001 else 3)
            parts.setdefault(name, []).append(
                f"{_PLACES[place]} it {_VERDICTS[q.verdict]} ({sure})"
            )
        yield from ((f"Mix {name}: {'; '.join(each)}.", False) for name, each in parts.items())
        yield from ((caution, True) for caution in f.warnings + self.not_compared)


def plan_test(fitted: FittedMixes) -> PlannedTest:
    """Find the plans, simulate the optimal one, and compare each mix with the reference."""
    s, model, air = fitted.settings, fitted.model, fitted.settings.natural_co2_percent
    best = plan_search.optimal(model, s.budget, *s._search())
    options, notes = {"optimal": best}, []
    searches: dict[str, Callable[[], plans.Plan]] = {
        "compromise": lambda: plan_search.compromise(model, s.budget, *s._search(), s.middle_share),
        "cheapest": lambda: plan_search.cheapest(model, s.wanted_precision, *s._search()),
    }
    for key, search in searches.items():
        try:
            options[key] = search()
        except InputError as error:
            notes.append(f"There is no {_PLANS[key].lower()} plan. {error}")
    options["even"] = s._even()
    tested = fitted.fits[fitted.reference].levels_percent
    if s.data_file and (best.co2_percent[0] < tested[0] or best.co2_percent[-1] > tested[-1]):
        notes.append(
            f"The readings were taken at {_listed(tested)} % CO₂. The plan goes outside that range,"
            f" so its precision and expected depths rest on the {_LABELS[fitted.law[0]]} link."
        )
    precision = {key: plans.precision(model, plan, air) for key, plan in options.items()}
    variance = {key: plans.variance(model, plan, s.cover_mm, air) for key, plan in options.items()}

    lives = plans.refit_lives_years(model, best, s.cover_mm, s.repeats, s.seed, air)
    lives, ratio = lives[(lives > 0) & (lives < 1e100)], None
    check = (
        "Even the optimal plan leaves the life so uncertain that the asymptotic variance is no "
        "guide."
    )
    if len(lives) >= max(10, s.repeats / 2) and precision["optimal"] < 2:
        roots = np.sqrt(lives * DAYS_PER_YEAR / variance["optimal"])
        ratio = float(roots.var(ddof=1))
        doubt = ((roots - roots.mean()) ** 2).std() / np.sqrt(len(roots))
        check = (
            f"Over {len(lives)} simulated runs of the optimal plan, the variance of √L is "
            f"{sig(ratio)} times the asymptotic one (standard error {sig(doubt, 2)})."
        )
    compared = _qualify(fitted, best)
    return PlannedTest(fitted, options, precision, variance, notes, lives, ratio, check, *compared)


def _qualify(f: FittedMixes, best: plans.Plan) -> tuple[list[_Verdict], list[str]]:
    s, tests, fits = f.settings, f.mixes, f.fits
    if not s.data_file:
        ratio, stream = s.new_drift_ratio, np.random.default_rng([s.seed, 1])
        new = replace(f.model, drift_mean=ratio * s.drift_mean, drift_sd=ratio * s.drift_sd)
        models = {f.reference: f.model, "N (simulated)": new}
        tests, fits = {name: plans.simulate(m, best, stream) for name, m in models.items()}, {}
    verdicts, notes = [], []
    for name, place in ((n, place) for n in tests if n != f.reference for place in _PLACES):
        try:
            if place == _CHAMBERS:
                outcome = qualify_in_chambers(tests[name], tests[f.reference], s.confidence)
            else:
                its, old = (fits.get(n) or s._fit(tests[n], f.law) for n in (name, f.reference))
                outcome = qualify(its, old, s.natural_co2_percent, s.confidence)
            verdicts.append((name, place, outcome))
        except InputError as error:
            notes.append(f"Mix {name} is not compared {_PLACES[place]}. {error}")
    return verdicts, notes
