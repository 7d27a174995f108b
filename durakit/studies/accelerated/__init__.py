"""The readings of an accelerated carbonation test, fitted under each acceleration model."""

from contextlib import suppress

from numpy.linalg import LinAlgError

from durakit import units
from durakit._messages import Message, concerning
from durakit._translation import tr
from durakit.data.accelerated import read_readings
from durakit.decisions import plans
from durakit.inference.wiener import LINKS, Wiener
from durakit.inference.wiener_fit import WienerFit, natural_rows
from durakit.studies import _precedence
from durakit.studies.accelerated import _wording
from durakit.studies.accelerated._inputs import (
    SIMULATED,
    AcceleratedInputs,
    LinkModel,
    even_plan,
    fit_readings,
)
from durakit.studies.accelerated._results import (
    HELD_KEYS,
    REFERENCE_MIX,
    ROOT_KEY,
    FittedMixes,
    LinkLife,
)

__all__ = ["AcceleratedInputs", "FittedMixes", "LinkLife", "Settings", "fit_mixes"]

Settings = AcceleratedInputs  # Its name in lessons copied from earlier releases

_ROOT_LAW: LinkModel = ("power", 0.5)


def fit_mixes(settings: AcceleratedInputs) -> FittedMixes:
    """Read or simulate the readings, and fit every mix under each acceleration model.

    Parameters
    ----------
    settings : AcceleratedInputs
        With a file, its fit replaces the inputs that describe a simulated concrete.

    Returns
    -------
    FittedMixes
        Maximum-likelihood fits of the Wiener process of Nadare, Bigaud, Kobi and Colina.
    """
    s, air = settings, settings.natural_co2_percent
    law = s.link, s.known_coefficient
    assumed = reading = None
    cautions: list[str] = []
    if s.data_file:
        with concerning("data_file"):
            readings, reading = read_readings(s.data_file, where=s.where, columns=s.columns)
        reason = tr("The concrete is fitted to the file's readings, and is not simulated.")
        if s.given("stress_coefficient"):
            reason += " " + tr("To fix b in the fit, set known_coefficient.")
        cautions += _precedence.not_used("simulation_not_used", reason, s, SIMULATED)
    else:
        cautions += _precedence.without_file(s, ["columns"])
        concrete = s.drift_mean, s.drift_sd, s.stress_coefficient, s.volatility
        assumed = Wiener(*concrete, law[0], s.reading_sd_mm or 0)
        try:
            plans.precision(assumed, even_plan(s), air)  # Refuses an impossible concrete
        except LinAlgError:
            message = tr(
                "With this stress_coefficient and drift_mean, no test could measure the drift."
            )
            raise units.InputError(message, code="no_fit", parameter="stress_coefficient") from None
        readings = plans.simulate(assumed, even_plan(s), s.seed).assign(mix=REFERENCE_MIX)
    mixes = {str(name): mix for name, mix in readings.groupby("mix", sort=False)}
    reference = units.check_choice("reference_mix", s.reference_mix or next(iter(mixes)), mixes)
    in_air = {name: natural_rows(mix, air) & bool(s.data_file) for name, mix in mixes.items()}
    unlinked = [name for name in mixes if in_air[name].all()]
    if reference in unlinked and law[1] is None:
        law = _ROOT_LAW

    def fit_mix(name: str, law: LinkModel) -> WienerFit:
        held = _ROOT_LAW if name in unlinked and law[1] is None else law
        try:
            return fit_readings(s, mixes[name], held)
        except units.InputError as error:
            raise _wording.refusal(s, name, mixes[name], error) from None

    fits = {}
    for name in mixes:
        try:
            fits[name] = fit_mix(name, law)
        except units.InputError as error:
            if name == reference:
                raise
            cautions.append(
                Message("mix_not_fitted", tr("One mix is not fitted. {reason}", reason=error))
            )
    cautions += [_wording.of_unlinked(name, law[1] in (None, 0.5)) for name in unlinked]
    for name, found in fits.items():
        cautions += _wording.of_fit(name, found, bool(in_air[name].any()))
    measured = {name: found for name, found in fits.items() if found.model.measured_at(air)}

    rivals: dict[str, LinkModel] = {}
    if all(len(found.levels_percent) > 1 for name, found in fits.items() if name not in unlinked):
        rivals = {name: (name, None) for name in LINKS}
    rivals[ROOT_KEY] = _ROOT_LAW
    if law[1] is not None and law != _ROOT_LAW:
        rivals[HELD_KEYS[law[0]]] = law
    by_link: dict[str, dict[str, WienerFit]] = {name: {} for name in fits}
    alone: dict[tuple[str, str], float | None] = {}
    lives = []
    notes: list[str] = []
    for name, its in by_link.items():
        for rival, its_law in rivals.items():
            try:
                if name not in unlinked or its_law[1] is not None:
                    its[rival] = fit_mix(name, its_law)
            except units.InputError as error:
                notes.append(Message(error.code, str(error)))
        for rival, each in its.items():
            ends = each.life_interval_years(s.cover_mm, air, s.confidence)
            gap = round(each.aic - min(other.aic for other in its.values()), 4)
            life = float(each.model.life_years(s.cover_mm, air))
            lives.append(LinkLife(name, rival, each.model.stress_coefficient, gap, life, *ends))
            if name in measured and name not in unlinked:
                alone[name, rival] = None
                with suppress(units.InputError):  # Too few chambers to fit this model alone
                    chambers = fit_readings(s, mixes[name][~in_air[name]], rivals[rival]).model
                    alone[name, rival] = float(chambers.life_years(s.cover_mm, air))
    if any(len(found.levels_percent) == 2 for found in fits.values()):
        text = tr(
            "Two CO₂ levels cannot distinguish between the acceleration models whose b is fitted, "
            "because each model passes through both levels exactly."
        )
        notes.append(Message("two_levels", text))
    model = assumed or fits[reference].model
    chosen = s, reading, mixes, reference, law, model, fits, measured
    return FittedMixes(*chosen, rivals, by_link, lives, alone, notes, cautions)
