"""What the fits and the plans of an accelerated test say, in words."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from durakit._messages import Message, listed, years_text
from durakit._translation import later, tr, trn
from durakit.blocks import percent, plain, sig
from durakit.inference.wiener_fit import WienerFit
from durakit.studies._left_out import left_out
from durakit.studies.accelerated._inputs import AcceleratedInputs, search_space
from durakit.studies.accelerated._results import (
    CHAMBERS,
    HELD_KEYS,
    LESS_DURABLE,
    NATURAL,
    NEW_MIX,
    REFERENCE_MIX,
    ROOT_KEY,
    FittedMixes,
    LinkLife,
    PlannedTest,
)
from durakit.units import InputError

LINKS = {
    "exponential": later("exponential"),
    "power": later("power"),
    "arrhenius": later("Arrhenius"),
    HELD_KEYS["exponential"]: later("exponential (b fixed)"),
    HELD_KEYS["power"]: later("power (b fixed)"),
    HELD_KEYS["arrhenius"]: later("Arrhenius (b fixed)"),
    ROOT_KEY: later("√CO₂"),
}
PLACES = {CHAMBERS: later("in the chambers"), NATURAL: later("at natural CO₂")}
PLANS = {
    "optimal": later("Optimal"),
    "compromise": later("Compromise"),
    "cheapest": later("Cheapest"),
    "even": later("Even"),
}
NO_PLAN = {
    "compromise": later("There is no compromise plan. {reason}"),
    "cheapest": later("There is no cheapest plan. {reason}"),
}
NOT_COMPARED = {
    CHAMBERS: later("Mix {mix} is not compared in the chambers. {reason}"),
    NATURAL: later("Mix {mix} is not compared at natural CO₂. {reason}"),
}
_VERDICTS = {
    (CHAMBERS, "qualified"): later("In the chambers, mix {mix} qualifies ({confidence})."),
    (NATURAL, "qualified"): later("At natural CO₂, mix {mix} qualifies ({confidence})."),
    (CHAMBERS, LESS_DURABLE): later("In the chambers, mix {mix} is less durable ({confidence})."),
    (NATURAL, LESS_DURABLE): later("At natural CO₂, mix {mix} is less durable ({confidence})."),
    (CHAMBERS, "undecided"): later(
        "In the chambers, mix {mix} is neither qualified nor shown to be worse ({confidence})."
    ),
    (NATURAL, "undecided"): later(
        "At natural CO₂, mix {mix} is neither qualified nor shown to be worse ({confidence})."
    ),
}
_life = partial(years_text, least=0.01, most=1e5)


def mix_name(mix: str) -> str:
    """A mix as it is shown. Only the simulated ones have names of ours."""
    return tr(mix) if mix in (REFERENCE_MIX, NEW_MIX) else mix


def model_name(key: str) -> str:
    """An acceleration model as it is shown."""
    return tr(LINKS[key])


def refusal(
    s: AcceleratedInputs, mix: str, readings: pd.DataFrame, error: InputError
) -> InputError:
    """Why a mix cannot be fitted. The fit's `stress_coefficient` is `known_coefficient` here."""
    text = str(error)
    parameter = error.parameter if error.parameter in s.declared() else ""
    if error.code == "one_co2_level":
        text = tr(
            "All the readings are at {level} % CO₂. One level cannot show how CO₂ accelerates "
            "carbonation. Add a second level, or fix b at a known value. For the √CO₂ model, set "
            "link to power and known_coefficient to 0.5.",
            level=plain(readings["co2_percent"].iloc[0]),
        )
    parameter = parameter or ("data_file" if s.data_file else "")
    text = tr("Mix {mix}: {reason}", mix=mix_name(mix), reason=text)
    return InputError(text, code=error.code, parameter=parameter)


def of_unlinked(mix: str, by_root_law: bool) -> Message:
    """That a mix was never in a chamber."""
    text = tr(
        "Mix {mix} was kept in natural air only. Its service life needs no acceleration model, "
        "but its depths in a chamber are assumed.",
        mix=mix,
    )
    if by_root_law:
        text += " " + tr("They follow the √CO₂ model.")
    return Message("natural_air_only", text)


def of_fit(mix: str, found: WienerFit, in_air: bool) -> Iterator[Message]:
    """The warnings on the fit of one mix."""
    if 0 < found.natural_specimens <= 3:
        text = tr(
            "Mix {mix} has too few specimens in natural air to show the variability between "
            "specimens. Its confidence interval may be too narrow if they differ by more than "
            "15 %.",
            mix=mix,
        )
        yield Message("few_natural_specimens", text)
    if in_air and not found.natural_specimens:
        text = tr(
            "The specimens of mix {mix} in natural air show no carbonation yet, so its service "
            "life depends on the acceleration model.",
            mix=mix,
        )
        yield Message("no_natural_front", text)
    if not found.converged:
        text = tr("The fit of mix {mix} did not converge. Do not rely on it.", mix=mix_name(mix))
        yield Message("not_converged", text)


def summary(p: PlannedTest) -> Iterator[tuple[str, bool]]:
    """Each sentence of the summary in order, and whether it warns."""
    f = p.fitted
    yield from _of_plans(p)
    yield _of_life(f), False
    yield from ((warning, True) for warning in [*_against_natural_air(f), *_of_extrapolation(f)])
    yield from ((finding, False) for finding in _of_qualification(p))
    yield from (
        (warning, True) for warning in [*f.warnings, *p.not_compared, *left_out([f.reading])]
    )


def _of_plans(p: PlannedTest) -> Iterator[tuple[Message, bool]]:
    s, best = p.fitted.settings, p.options["optimal"]
    costs, wanted = search_space(s)[0], percent(s.wanted_precision)
    text = tr(
        "The optimal test for a budget of {budget} uses {count} specimens: {shares}. They are "
        "measured on days {days}. The test costs {cost}.",
        budget=sig(s.budget, trim=True),
        count=plain(sum(best.specimens)),
        shares=listed(
            tr("{count} at {level} % CO₂", count=plain(n), level=plain(level))
            for n, level in zip(best.specimens, best.co2_percent, strict=True)
        ),
        days=listed(best.days),
        cost=sig(best.cost(costs), trim=True),
    )
    yield Message("optimal_plan", text), False
    if p.variance_ratio is None:
        causes = tr(
            "The usual causes are the acceleration model, a small budget and small carbonation "
            "depths."
        )
        yield Message("variance_no_guide", f"{p.check} {causes}"), True
        return
    text = tr(
        "If the {model} acceleration model is right, this test estimates the service life with a "
        "standard error of {error}. In {runs} simulated tests, the standard deviation of the "
        "estimates was {ratio} times that standard error.",
        model=model_name(p.fitted.law[0]),
        error=percent(p.precision["optimal"]),
        runs=plain(len(p.run_lives_years)),
        ratio=sig(np.sqrt(p.variance_ratio)),
    )
    understated = bool(p.variance_ratio >= 1.5)
    yield Message("variance_understated" if understated else "precision", text), understated
    code = "precision_out_of_reach"
    text = tr("No plan within the limits reaches the target standard error of {aim}.", aim=wanted)
    if cheapest := p.options.get("cheapest"):
        code = "cheapest_plan"
        text = tr(
            "The cheapest plan that reaches the target standard error of {aim} costs {cost}.",
            aim=wanted,
            cost=sig(cheapest.cost(costs), trim=True),
        )
    if "compromise" in p.options:
        compromise = tr(
            "A plan with a middle CO₂ level, which can check the acceleration model, has a "
            "standard error of {error}.",
            error=percent(p.precision["compromise"]),
        )
        text = f"{compromise} {text}"
    yield Message(code, text), False


def _of_qualification(p: PlannedTest) -> Iterator[Message]:
    if p.verdicts:
        text = tr(
            "To qualify, a mix must be at least as durable as mix {mix} with a confidence of "
            "{confidence}. The confidence that each mix reaches is given in brackets.",
            mix=mix_name(p.fitted.reference),
            confidence=percent(p.fitted.settings.confidence),
        )
        yield Message("qualification_rule", text)
    sentences: dict[str, list[str]] = {}
    for name, place, q in p.verdicts:
        reached = percent(q.confidence)
        if q.confidence > 0.999:
            reached = tr("over {share}", share=percent(0.999))
        elif q.confidence < 0.001:
            reached = tr("under {share}", share=percent(0.001))
        text = tr(_VERDICTS[place, q.verdict], mix=mix_name(name), confidence=reached)
        sentences.setdefault(name, []).append(text)
    yield from (Message("qualification", " ".join(each)) for each in sentences.values())


def _lives(f: FittedMixes) -> tuple[dict[str, LinkLife], LinkLife | None]:
    """The reference's life by acceleration model, and the one in use if a file gave it."""
    own = {row.link: row for row in f.lives if row.mix == f.reference}
    used = (row for key, row in own.items() if f.settings.data_file and f.rivals[key] == f.law)
    return own, next(used, None)


def _of_life(f: FittedMixes) -> Message:
    s = f.settings
    life = tr(
        "At {level} % CO₂, the mean carbonation depth is predicted to take {time} to reach the "
        "cover of {cover} mm.",
        level=plain(s.natural_co2_percent),
        time=_life(f.life_years),
        cover=plain(s.cover_mm),
    )
    if used := _lives(f)[1]:
        life += " " + tr(
            "The {confidence} confidence interval is from {low} to {high}.",
            confidence=percent(s.confidence),
            low=_life(used.low_years),
            high=_life(used.high_years),
        )
    basis = source(f)
    if measured := f.measured.get(f.reference):
        basis = trn(
            "This comes from the {count} specimen of mix {mix} kept in natural air, and needs no "
            "acceleration model.",
            "This comes from the {count} specimens of mix {mix} kept in natural air, and needs no "
            "acceleration model.",
            measured.natural_specimens,
            mix=f.reference,
        )
    return Message("life", f"{life} {basis}")


def _by_model(years: float, key: str) -> str:
    return tr("{time} by the {model} model", time=_life(years), model=model_name(key))


def _against_natural_air(f: FittedMixes) -> Iterator[Message]:
    for name in f.measured:
        rejected, missed = [], []
        for row in (row for row in f.lives if row.mix == name):
            if row.delta_aic > 10:
                model, gap = model_name(row.link), sig(row.delta_aic, 2)
                rejected.append(tr("the {model} model (ΔAIC {gap})", model=model, gap=gap))
            alone = f.chambers_alone.get((name, row.link))
            if alone is not None and not row.low_years <= alone <= row.high_years:
                missed.append(_by_model(alone, row.link))
        if rejected:
            text = tr(
                "With its specimens in natural air, the readings of mix {mix} rule out {models}.",
                mix=name,
                models=listed(rejected),
            )
            yield Message("links_ruled_out", text)
        if missed:
            text = tr(
                "The chambers alone would have given mix {mix} a service life of {lives}. That is "
                "outside the confidence interval from its specimens in natural air.",
                mix=name,
                lives=listed(missed),
            )
            yield Message("chambers_disagree", text)


def _of_extrapolation(f: FittedMixes) -> Iterator[Message]:
    s, (own, used), measured = f.settings, _lives(f), f.reference in f.measured
    tested = f.fits[f.reference].levels_percent
    if not measured and not tested[0] <= s.natural_co2_percent <= tested[-1]:
        text = tr(
            "That service life is extrapolated from tests at {levels} % CO₂.",
            levels=listed(np.round(tested, 3)),
        )
        if len(own) > 1:
            lives = listed(_by_model(row.life_years, key) for key, row in own.items())
            text += " " + (
                tr("The same readings give {lives}.", lives=lives)
                if s.data_file
                else tr("The simulated readings give {lives}.", lives=lives)
            )
        if len(tested) > 2:
            best = [model_name(key) for key, row in own.items() if row.delta_aic < 2]
            text += " " + trn(
                "The {models} model fits best in the chambers, which does not prove it right at "
                "natural CO₂.",
                "The {models} models fit best in the chambers, which does not prove them right at "
                "natural CO₂.",
                len(best),
                models=listed(best),
            )
        yield Message("life_extrapolated", text)
    if used and used.delta_aic > 4:
        text = tr(
            "The {model} acceleration model fits these readings worse than another model does "
            "(ΔAIC {gap}).",
            model=model_name(f.law[0]),
            gap=sig(used.delta_aic, 2),
        )
        text += " " + (
            tr("The plan depends on it.")
            if measured
            else tr("The plan and the service life depend on it.")
        )
        if f.law[0] != "power" and own.get("power", used).delta_aic < used.delta_aic:
            text += " " + tr("The power model fits better: run again with link set to power.")
        yield Message("link_fits_worse", text)


def source(f: FittedMixes) -> str:
    """Where the parameters of the model come from."""
    model = model_name(f.law[0])
    if f.settings.data_file:
        return tr(
            "The prediction uses the {model} acceleration model, fitted to mix {mix}.",
            model=model,
            mix=f.reference,
        )
    return tr(
        "The prediction uses the {model} acceleration model, with the parameters given as inputs.",
        model=model,
    )
