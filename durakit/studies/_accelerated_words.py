"""What the fits of an accelerated test say of the life, in words."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from durakit.blocks import duration, percent, plain, sig
from durakit.inference.wiener import LINKS
from durakit.studies.accelerated import _HELD_KEYS, _ROOT_KEY, FittedMixes

_NAMES = {"exponential": "exponential", "power": "power", "arrhenius": "Arrhenius"}
_LABELS = _NAMES | {_HELD_KEYS[k]: f"{name}, b held" for k, name in _NAMES.items()}
_LABELS[_ROOT_KEY] = "√CO₂ law"


def _life_findings(f: FittedMixes) -> tuple[str, list[str]]:
    """The sentence on the reference's life, and the warnings that go with it."""
    s, link, measured = f.settings, _LABELS[f.law[0]], f.measured.get(f.reference)
    own = {row.link: row for row in f.lives if row.mix == f.reference}
    used = next((row for key, row in own.items() if s.data_file and f.rivals[key] == f.law), None)
    basis = f"With the parameters {_source(f)} and the {link} link"
    if measured:
        count = measured.natural_specimens
        basis = (
            f"By the {count} specimen{'s' * (count > 1)} of mix {f.reference} kept in natural "
            "air, whatever the link"
        )
    life = (
        f"{basis}, the mean depth takes {_years(f.life_years)} to cross {plain(s.cover_mm)} mm "
        f"of cover at {plain(s.natural_co2_percent)} % CO₂."
    )
    if used:
        ends = f"{_years(used.low_years)} to {_years(used.high_years)}"
        life += f" The {percent(s.confidence)} interval is from {ends}."
    notes = []
    for name in f.measured:
        lost, missed = [], []
        for row in (row for row in f.lives if row.mix == name):
            called = f"the {_LABELS[row.link]}" + " link" * (row.link in LINKS)
            if row.delta_aic > 10:
                lost.append(f"{called} (ΔAIC {sig(row.delta_aic, 2)})")
            alone = f.chambers_alone.get((name, row.link))
            if alone is not None and not row.low_years <= alone <= row.high_years:
                missed.append(f"{_years(alone)} by {called}")
        if lost:
            notes.append(
                f"With its specimens in natural air, the readings of mix {name} rule out "
                f"{_listed(lost)}."
            )
        if missed:
            notes.append(
                f"The chambers alone would have given mix {name} {_listed(missed)}, outside the "
                "interval of its specimens in natural air."
            )
    tested = f.fits[f.reference].levels_percent
    if not measured and not tested[0] <= s.natural_co2_percent <= tested[-1]:
        text = f"That life is an extrapolation from tests at {_listed(np.round(tested, 3))} % CO₂."
        if len(own) > 1:
            others = _listed(f"{_years(row.life_years)} ({_LABELS[k]})" for k, row in own.items())
            which = "same" if s.data_file else "simulated"
            text += f" Fitted to the {which} readings, the links give {others}."
        if len(tested) > 2:
            closest = _listed(_LABELS[key] for key, row in own.items() if row.delta_aic < 2)
            text += f" Best fit in the chambers: {closest}."
            text += " That does not prove a link right at natural CO₂."
        notes.append(text)
    if used and used.delta_aic > 4:
        better = f.law[0] != "power" and own.get("power", used).delta_aic < used.delta_aic
        notes.append(
            f"The {link} link, on which the plan {'rests' if measured else 'and the life rest'}, "
            f"fits these readings worse than another (ΔAIC {sig(used.delta_aic, 2)})."
            + " The power link fits better: run again with link set to power."
            * better
        )
    return life, notes


def _source(f: FittedMixes) -> str:
    return f"fitted to mix {f.reference}" if f.settings.data_file else "given as inputs"


def _years(value: float) -> str:
    if value < 0.01:
        return f"under {plain(0.01)} years"
    return f"over {duration(1e5)}" if value > 1e5 else duration(value)


def _listed(values: Iterable[Any]) -> str:
    *first, last = [value if isinstance(value, str) else plain(value) for value in values]
    return f"{', '.join(first)} and {last}" if first else last
