"""What was seen on the steel of a zone: half-cell potentials, and damage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv

from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import fixed
from durakit.data.condition import Damage, Potentials
from durakit.data.positions import Positions, find_positions
from durakit.inference.half_cell import (
    ACTIVE_MV,
    PASSIVE_MV,
    Populations,
    astm_shares,
    fit_populations,
)
from durakit.inference.spatial import effective_size
from durakit.studies._structure.condition_phrases import ACTIONS, PHOTOS_ALONE, WARNINGS
from durakit.studies._structure.phrases import APPROACHING, EXCEEDED
from durakit.units import FloatArray, InputError

# Our assumptions. The proportion of an area from which a finding is more than local:
WIDESPREAD = 0.01
# Below this, saturated concrete may lack the oxygen to corrode (RILEM TC 154, recalled).
SATURATED_MV = -900.0
_MANY_UNCERTAIN = 0.1
_FEW = 10

_Rows = NDArray[np.intp]


@dataclass(frozen=True)
class Share:
    """A proportion with its 90 % confidence interval, from `count` readings or records.

    `effective` is the number of independent locations that they are worth. It is infinite for
    areas that were measured, and not sampled. `bounds` are the least and the most that the readings
    themselves allow, before sampling error. With `of_locations`, each record only said yes or no.
    """

    value: float
    low: float
    high: float
    count: int
    effective: float
    bounds: tuple[float, float] | None = None
    of_locations: bool = False

    @property
    def sampled(self) -> bool:
        """Whether it is a proportion of locations, and so has a sampling error."""
        return bool(np.isfinite(self.effective))


@dataclass(frozen=True)
class Seen:
    """The potentials and damage of one zone, or of all. What was not recorded is None.

    `damaged` is delamination, cracking or lost section, and `section_loss` the largest fraction
    lost. `partial` says that some of the zones that were combined had no such survey. `listed`
    holds "delaminated" or "cracked" where a list of defects shows that kind, but not its extent.
    """

    astm: dict[str, float] | None = None
    populations: Populations | None = None
    limit_mv: float | None = None
    active: Share | None = None
    damaged: Share | None = None
    delaminated: Share | None = None
    cracked: Share | None = None
    section_loss: float | None = None
    partial: bool = False
    listed: frozenset[str] = frozenset()
    potentials_mv: FloatArray = field(
        default_factory=lambda: np.empty(0), repr=False, compare=False
    )

    @property
    def unmeasured(self) -> bool:
        """Whether damage was seen, but not what proportion of the area it covers."""
        return bool(self.listed and not self.damaged)

    @property
    def _serious(self) -> bool:
        """Damage that is more than local, or that may be."""
        return bool(_value(self.damaged) >= WIDESPREAD or self.section_loss or self.unmeasured)

    def status(self, accepted: float) -> str | None:
        """The least status that the steel demands, if any. It never gives an all-clear."""
        active, damaged = _value(self.active), _value(self.damaged)
        if active >= accepted or self._serious:
            return EXCEEDED
        return APPROACHING if damaged or active >= WIDESPREAD else None

    def actions(self) -> list[Message]:
        """What the owner should do about it, the most urgent first."""
        return _messages(
            ACTIONS,
            make_safe=_value(self.delaminated) or "delaminated" in self.listed,
            structural_check=self.section_loss,
            repair_damage=self._serious,
            repair_locally=_value(self.damaged) and not self._serious,
            confirm_active=_value(self.active),
        )

    def warnings(self) -> list[Message]:
        """What limits the survey, and where its potentials and its damage disagree."""
        extent = {"unknown_extent": self.unmeasured, "partial_survey": self.partial}
        if self.active is None or self.astm is None:
            return _messages(WARNINGS, **extent)
        active, fit, by_class = self.active, self.populations, self.limit_mv is None
        corroding, damaged = _value(active) >= WIDESPREAD, _value(self.damaged)
        lower_mv = fit.lower_mv if fit and fit.distinct and by_class else np.nan
        return _messages(
            WARNINGS,
            damage_without_activity=not corroding and self._serious,
            activity_without_damage=corroding and self.damaged and not (damaged or self._serious),
            saturated_concrete=self.potentials_mv.min(initial=0) < SATURATED_MV,
            uncertain_potentials=by_class and self.astm["uncertain"] >= _MANY_UNCERTAIN,
            uncertain_population=ACTIVE_MV <= lower_mv <= PASSIVE_MV,
            few_potentials=active.count < _FEW,
            correlated_potentials=active.count >= _FEW
            and active.effective < min(_FEW, active.count / 2),
            **extent,
        )


def seen(
    potentials: Potentials | None,
    damage: Damage | None,
    potential_rows: ArrayLike | None = None,
    damage_rows: ArrayLike | None = None,
    area_m2: float | None = None,
) -> Seen:
    """What the given rows of each survey show. Without rows, the whole survey is taken.

    `area_m2` is the area that the records of damage cover, for a file that does not give it.
    """
    values, active, fit = np.empty(0), None, None
    if potentials is not None:
        rows = _chosen(len(potentials.potentials_mv), potential_rows)
        if (values := potentials.potentials_mv[rows]).size:
            fit = fit_populations(values)
            active = _active(values, fit, _part(find_positions(potentials.labels), rows))
    shares: list[Share | None] = [None, None, None]
    loss, listed = None, []
    if damage is not None:
        rows = _chosen(len(damage.weights), damage_rows)
        if damage.defects_only:
            shares = _of_area(damage, rows, area_m2)
            kinds = zip(("delaminated", "cracked"), shares[1:], strict=True)
            listed = [k for k, share in kinds if not share and np.any(getattr(damage, k)[rows] > 0)]
        else:
            shares = _damage(damage, rows)
            listed = sorted(set(damage.unmeasured[rows].tolist()) - {""})
            if listed and not _value(shares[0]):
                shares[0] = None  # damage without an extent is not "no damage"
        losses = damage.section_loss[rows]
        loss = None if np.isnan(losses).all() else float(np.nanmax(losses))
    astm = astm_shares(values) if values.size else None
    limit = fit.limit_mv if fit else None
    damaged, delaminated, cracked = shares
    return Seen(
        astm,
        fit,
        limit,
        active,
        damaged,
        delaminated,
        cracked,
        loss,
        listed=frozenset(listed),
        potentials_mv=values,
    )


def overall(parts: Sequence[Seen], weights: ArrayLike) -> Seen:
    """Zones together, as a stratified sample. The populations are fitted to all their readings.

    A proportion is that of the zones that were surveyed; its interval allows for the others.
    """
    if len(parts) == 1:
        return parts[0]
    sizes = np.asarray(weights, dtype=float)
    kinds = [
        [getattr(part, name) for part in parts]
        for name in ("active", "damaged", "delaminated", "cracked")
    ]
    listed = frozenset(kind for part in parts for kind in part.listed)
    # The other zones must not stand for damage whose extent is unknown.
    unknown = [
        False,
        any(p.unmeasured for p in parts),
        "delaminated" in listed,
        "cracked" in listed,
    ]
    kinds = [[None] * len(parts) if no else kind for kind, no in zip(kinds, unknown, strict=True)]
    active, damaged, delaminated, cracked = (_combined(kind, sizes) for kind in kinds)
    classed = [(part.astm, size) for part, size in zip(parts, sizes, strict=True) if part.astm]
    total = sum(size for _, size in classed)
    astm = None
    if total:
        astm = {key: float(sum(w * a[key] for a, w in classed) / total) for key in classed[0][0]}
    values = np.concatenate([np.empty(0), *(part.potentials_mv for part in parts)])
    fit = fit_populations(values)
    losses = [part.section_loss for part in parts if part.section_loss is not None]
    return Seen(
        astm,
        fit,
        fit.limit_mv if fit else None,
        active,
        damaged,
        delaminated,
        cracked,
        max(losses, default=None),
        partial=any(any(kind) and not all(kind) for kind in kinds[:2]),
        listed=listed,
        potentials_mv=values,
    )


def refuse_photos_alone(photos: object, simulated: bool) -> None:
    """A user's photographs must not illustrate simulated readings."""
    if photos and simulated:
        raise InputError(tr(PHOTOS_ALONE), code="photos_without_readings", parameter="photos")


def _active(values: FloatArray, fit: Populations | None, positions: Positions | None) -> Share:
    """By the two populations where they apply, and else by the classes of ASTM C876."""
    if fit and fit.limit_mv is not None:
        active = perhaps = fit.probability_active(values)
    else:
        active, perhaps = (values < ACTIVE_MV).astype(float), (values <= PASSIVE_MV).astype(float)
    bounds = float(np.mean(active * (values >= SATURATED_MV))), float(perhaps.mean())
    effective = _worth(active + perhaps, positions)
    return share_of(float(active.mean()), values.size, effective, bounds)


def _damage(damage: Damage, rows: _Rows) -> list[Share | None]:
    """The damaged, delaminated and cracked proportions."""
    positions = _part(find_positions(damage.labels), rows)
    weights, losses = damage.weights[rows], damage.section_loss[rows]
    kinds = np.stack([damage.delaminated, damage.cracked])
    areas = bool(np.any(damage.weights != 1))
    extents = areas or bool(np.any((kinds > 0) & (kinds < 1)))
    kinds = kinds[:, rows]

    def share(least: FloatArray, most: FloatArray) -> Share | None:
        known = np.flatnonzero(~np.isnan(least))
        if not weights[known].sum():
            return None
        value, top = (float(np.average(a[known], weights=weights[known])) for a in (least, most))
        effective, variance = np.inf, float(least[known].var())
        if not areas and (variance > 1e-12 or not 0 < value < 1):
            effective = _worth(least[known], _part(positions, known))
            if extents and variance > 1e-12:
                # Korn and Graubard: a measured proportion tells more than a yes or a no.
                effective *= value * (1 - value) / variance * (1 - 1 / known.size)
        return replace(
            share_of(value, known.size, effective, (value, top)), of_locations=not extents
        )

    # Cracking and delamination mostly overlap. Lost section marks a location, but has no extent.
    least = np.fmax(*kinds) if extents else np.fmax(np.fmax(*kinds), np.sign(losses))
    most = np.fmax(least, np.minimum(np.nansum(kinds, axis=0), 1))
    return [share(least, most), *(share(kind, kind) for kind in kinds)]


def _of_area(damage: Damage, rows: _Rows, area_m2: float | None) -> list[Share | None]:
    """The same from damaged areas in m². Without the whole area, only a zero is a proportion."""
    sizes, loose, cracked = (
        each[rows] for each in (damage.damaged_m2, damage.delaminated, damage.cracked)
    )

    def share(found: FloatArray, sizes: FloatArray) -> Share | None:
        total, count = float(sizes[found > 0].sum()), int(np.sum(~np.isnan(found)))
        if np.isnan(total) or (total and not area_m2) or np.isnan(sizes[found >= 0]).all():
            return None
        value = min(total / (area_m2 or 1), 1.0)
        return share_of(value, count, np.inf, (value, value))

    # A record with both kinds gives only the larger area, so neither kind's own is known.
    own = np.where((loose > 0) & (cracked > 0), np.nan, sizes)
    return [share(np.fmax(loose, cracked), sizes), share(loose, own), share(cracked, own)]


def _worth(values: FloatArray, positions: Positions | None) -> float:
    """The effective sample size, but at least √n, which is our assumption.

    The correlogram of a map with one large corroding area never levels off, so alone it makes the
    map worth one reading. Yet the larger a map is, the more of its zone it has seen.
    """
    return max(effective_size(values, positions), values.size**0.5)


def _combined(shares: Sequence[Share | None], weights: FloatArray) -> Share | None:
    known = [share for share in shares if share]
    sizes = weights[[share is not None for share in shares]]
    if not sizes.sum():
        return None
    surveyed, sizes = float(sizes.sum() / weights.sum()), sizes / sizes.sum()
    value = min(float(sizes @ [share.value for share in known]), 1.0)
    least, most = sizes @ [share.bounds or (share.value, share.value) for share in known]
    inverse = float(sizes**2 @ [1 / share.effective for share in known])
    count = sum(share.count for share in known)
    part = share_of(
        value, count, 1 / inverse if inverse else np.inf, (float(least), min(float(most), 1))
    )
    low, high = surveyed * part.low, 1 - surveyed * (1 - part.high)
    of_locations = all(share.of_locations for share in known)
    return replace(part, low=min(low, value), high=max(high, value), of_locations=of_locations)


def share_of(value: float, count: int, effective: float, bounds: tuple[float, float]) -> Share:
    """With Clopper and Pearson's interval at the effective size, outwards from the `bounds`."""
    low, high = bounds
    if np.isfinite(effective):
        hits, most = low * effective, high * effective
        low = betaincinv(hits, effective - hits + 1, 0.05) if hits > 1e-3 else 0
        high = betaincinv(most + 1, effective - most, 0.95) if effective - most > 1e-3 else 1
    return Share(value, float(low), float(high), count, effective, bounds)


def _chosen(size: int, rows: ArrayLike | None) -> _Rows:
    every = np.arange(size)
    return every if rows is None else every[np.asarray(rows)] if np.size(rows) else every[:0]


def _part(positions: Positions | None, rows: _Rows) -> Positions | None:
    return None if positions is None else positions.part(rows)


def _value(share: Share | None) -> float:
    """Rounded, so that 3 m² of 300 m² is 1 % however it was summed."""
    return round(share.value, 9) if share else 0.0


def _messages(texts: Mapping[str, str], **applies: object) -> list[Message]:
    limits = {"active": ACTIVE_MV, "passive": PASSIVE_MV, "saturated": SATURATED_MV}
    shown = {name: fixed(limit) for name, limit in limits.items()}
    return [Message(code, tr(text, **shown)) for code, text in texts.items() if applies.get(code)]
