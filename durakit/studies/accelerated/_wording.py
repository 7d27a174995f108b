"""What the fits and the plans of an accelerated test say, in words."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from durakit._messages import Message, listed, years_text
from durakit.blocks import percent, plain, sig
from durakit.inference.wiener_fit import WienerFit
from durakit.studies.accelerated._inputs import AcceleratedInputs, search_space
from durakit.studies.accelerated._results import (
    CHAMBERS,
    HELD_KEYS,
    NATURAL,
    ROOT_KEY,
    FittedMixes,
    PlannedTest,
)
from durakit.units import InputError

_NAMES = {"exponential": "exponential", "power": "power", "arrhenius": "Arrhenius"}
LINKS = _NAMES | {HELD_KEYS[key]: f"{name}, b held" for key, name in _NAMES.items()}
LINKS[ROOT_KEY] = "√CO₂ law"
PLACES = {CHAMBERS: "in the chambers", NATURAL: "at natural CO₂"}
PLANS = {"optimal": "Optimal", "compromise": "Compromise", "cheapest": "Cheapest", "even": "Even"}
_VERDICTS = {
    "qualified": "qualifies",
    "less durable": "is less durable",
    "undecided": "is neither qualified nor shown to be worse",
}
_life = partial(years_text, least=0.01, most=1e5)


def refusal(
    s: AcceleratedInputs, mix: str, readings: pd.DataFrame, error: InputError
) -> InputError:
    """Why a mix cannot be fitted. The fit's `stress_coefficient` is `known_coefficient` here."""
    text = str(error)
    parameter = error.parameter if error.parameter in s.declared() else ""
    if error.code == "one_co2_level":
        text = (
            f"All the readings are at {plain(readings['co2_percent'].iloc[0])} % CO2. A second CO2 "
            "level is missing: one cannot tell how CO2 speeds carbonation up. Add one, or hold b "
            "at a known value. For the √CO₂ law, set link to power and known_coefficient to 0.5."
        )
    parameter = parameter or ("data_file" if s.data_file else "")
    return InputError(f"Mix {mix}: {text}", code=error.code, parameter=parameter)


def of_unlinked(mix: str, by_root_law: bool) -> Message:
    """That a mix was never in a chamber."""
    return Message(
        "natural_air_only",
        f"Mix {mix} was kept in natural air only, which says nothing of a chamber. Its life "
        "needs no link, but its depths in a chamber are assumed"
        + (", by the √CO₂ law." if by_root_law else "."),
    )


def of_fit(mix: str, found: WienerFit, in_air: bool) -> Iterator[Message]:
    """The warnings on the fit of one mix."""
    if 0 < found.natural_specimens <= 3:
        yield Message(
            "few_natural_specimens",
            f"Mix {mix} has too few specimens in natural air to show well how specimens differ. "
            "Its interval may be too narrow if they differ by more than 15 %.",
        )
    if in_air and not found.natural_specimens:
        yield Message(
            "no_natural_front",
            f"The specimens of mix {mix} in natural air show no front yet, so its life rests "
            "on the link.",
        )
    if not found.converged:
        yield Message("not_converged", f"The fit of mix {mix} did not converge: do not rely on it.")


def summary(p: PlannedTest) -> Iterator[tuple[str, bool]]:
    """Each sentence of the summary in order, and whether it warns."""
    f = p.fitted
    yield from _of_plans(p)
    life, warnings = _life_findings(f)
    yield life, False
    yield from ((warning, True) for warning in warnings)
    yield from ((finding, False) for finding in _of_qualification(p))
    yield from ((warning, True) for warning in f.warnings + p.not_compared)


def _of_plans(p: PlannedTest) -> Iterator[tuple[Message, bool]]:
    s, best = p.fitted.settings, p.options["optimal"]
    costs, wanted = search_space(s)[0], percent(s.wanted_precision)
    shares = zip(best.specimens, best.co2_percent, strict=True)
    text = (
        f"The best test for a budget of {sig(s.budget, trim=True)} takes {sum(best.specimens)} "
        f"specimens: {listed(f'{n} at {plain(level)} %' for n, level in shares)} of CO₂, "
        f"read on days {listed(best.days)}. It costs {sig(best.cost(costs), trim=True)}."
    )
    yield Message("optimal_plan", text), False
    if p.variance_ratio is None:
        causes = "The usual causes are the link, a small budget and shallow fronts."
        yield Message("variance_no_guide", f"{p.check} {causes}"), True
        return
    text = (
        f"If the {LINKS[p.fitted.law[0]]} link holds, it gives the life with a standard error "
        f"of {percent(p.precision['optimal'])}. In {len(p.run_lives_years)} simulated runs, the "
        f"results scatter {sig(np.sqrt(p.variance_ratio))} times as widely as that."
    )
    understated = bool(p.variance_ratio >= 1.5)
    yield Message("variance_understated" if understated else "precision", text), understated
    code, text = "precision_out_of_reach", f"No plan within the limits reaches the wanted {wanted}."
    if cheapest := p.options.get("cheapest"):
        cost = sig(cheapest.cost(costs), trim=True)
        code, text = "cheapest_plan", f"The cheapest plan that reaches {wanted} costs {cost}."
    if "compromise" in p.options:
        text = (
            "A plan with a middle level, which can check the link, has a standard error "
            f"of {percent(p.precision['compromise'])}. {text}"
        )
    yield Message(code, text), False


def _of_qualification(p: PlannedTest) -> Iterator[Message]:
    if p.verdicts:
        yield Message(
            "qualification_rule",
            f"To qualify, a mix must be at least as durable as mix {p.fitted.reference} with a "
            f"confidence of {percent(p.fitted.settings.confidence)}. The confidence that it "
            "reaches is in brackets.",
        )
    parts: dict[str, list[str]] = {}
    for name, place, q in p.verdicts:
        sure = "over " * int(q.confidence > 0.999) + "under " * int(q.confidence < 0.001)
        sure += percent(np.clip(q.confidence, 0.001, 0.999), 1 if q.confidence < 0.001 else 3)
        parts.setdefault(name, []).append(f"{PLACES[place]} it {_VERDICTS[q.verdict]} ({sure})")
    for name, each in parts.items():
        yield Message("qualification", f"Mix {name}: {'; '.join(each)}.")


def _life_findings(f: FittedMixes) -> tuple[Message, list[Message]]:
    """The sentence on the reference's life, and the warnings that go with it."""
    s, link, measured = f.settings, LINKS[f.law[0]], f.measured.get(f.reference)
    own = {row.link: row for row in f.lives if row.mix == f.reference}
    used = next((row for key, row in own.items() if s.data_file and f.rivals[key] == f.law), None)
    basis = f"With the parameters {source(f)} and the {link} link"
    if measured:
        count = measured.natural_specimens
        basis = (
            f"By the {count} specimen{'s' * (count > 1)} of mix {f.reference} kept in natural "
            "air, whatever the link"
        )
    life = (
        f"{basis}, the mean depth takes {_life(f.life_years)} to cross {plain(s.cover_mm)} mm "
        f"of cover at {plain(s.natural_co2_percent)} % CO₂."
    )
    if used:
        ends = f"{_life(used.low_years)} to {_life(used.high_years)}"
        life += f" The {percent(s.confidence)} interval is from {ends}."
    notes = []
    for name in f.measured:
        lost, missed = [], []
        for row in (row for row in f.lives if row.mix == name):
            called = f"the {LINKS[row.link]}" + " link" * (row.link in _NAMES)
            if row.delta_aic > 10:
                lost.append(f"{called} (ΔAIC {sig(row.delta_aic, 2)})")
            alone = f.chambers_alone.get((name, row.link))
            if alone is not None and not row.low_years <= alone <= row.high_years:
                missed.append(f"{_life(alone)} by {called}")
        if lost:
            text = (
                f"With its specimens in natural air, the readings of mix {name} rule out "
                f"{listed(lost)}."
            )
            notes.append(Message("links_ruled_out", text))
        if missed:
            text = (
                f"The chambers alone would have given mix {name} {listed(missed)}, outside the "
                "interval of its specimens in natural air."
            )
            notes.append(Message("chambers_disagree", text))
    tested = f.fits[f.reference].levels_percent
    if not measured and not tested[0] <= s.natural_co2_percent <= tested[-1]:
        text = f"That life is an extrapolation from tests at {listed(np.round(tested, 3))} % CO₂."
        if len(own) > 1:
            others = listed(f"{_life(row.life_years)} ({LINKS[k]})" for k, row in own.items())
            which = "same" if s.data_file else "simulated"
            text += f" Fitted to the {which} readings, the links give {others}."
        if len(tested) > 2:
            closest = listed(LINKS[key] for key, row in own.items() if row.delta_aic < 2)
            text += f" Best fit in the chambers: {closest}."
            text += " That does not prove a link right at natural CO₂."
        notes.append(Message("life_extrapolated", text))
    if used and used.delta_aic > 4:
        better = f.law[0] != "power" and own.get("power", used).delta_aic < used.delta_aic
        text = (
            f"The {link} link, on which the plan {'rests' if measured else 'and the life rest'}, "
            f"fits these readings worse than another (ΔAIC {sig(used.delta_aic, 2)})."
            + " The power link fits better: run again with link set to power."
            * better
        )
        notes.append(Message("link_fits_worse", text))
    return Message("life", life), notes


def source(f: FittedMixes) -> str:
    """Where the parameters of the model come from."""
    return f"fitted to mix {f.reference}" if f.settings.data_file else "given as inputs"
