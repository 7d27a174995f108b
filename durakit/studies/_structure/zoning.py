"""A structure's zones, by a column that the user names, or that separates the readings."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from durakit._messages import listed
from durakit._translation import later, tr
from durakit.blocks import sig
from durakit.data.cells import header_name
from durakit.data.condition import Damage, Potentials
from durakit.data.surveys import Covers
from durakit.studies._structure.evidence import Evidence, Rows, Survey
from durakit.studies._structure.zone_columns import ANYWHERE, BLANK, Source, Sources, key_of
from durakit.units import FloatArray, InputError, fold, suggest

WHOLE = later("whole structure")  # a stored name, and translated as a label

_MOST_ZONES = 30
_ZONE_WORDS = re.compile(
    r".*\b(zon[ae]|bereich|[eé]l[eé]ment\w*|bauteil|member|component|part(ie)?|crack\w*|fiss?ur\w*"
    r"|riss\w*|condition|etat|expos\w+|face|facade|side|orientation|bridge|structure|ouvrage)\b.*"
)
_POSITION = re.compile(r".*\b(elev\w*|height|hauteur|altitude|level|niveau|chainage|distance)\b.*")
_NO_ZONE = re.compile(r".*\b(date|year|annee|campaign|campagne|visit|survey|month|time)\b.*")
_PARTS = re.compile(
    r".*\b(level|niveau|floor|storey|etage|deck|tablier|slab|dalle|span|travee|pier|pile|abutment"
    r"|culee|beam|poutre|column|poteau|wall|mur|bay|area)\b.*"
)
# Our assumptions: significance levels.
_ALPHA_IF_NAMED, _ALPHA_IF_NOT = 0.05, 0.005
_STEEL = 3  # where the potentials and the damage start among the sources

Levels = list[NDArray[np.str_] | None]  # for each source; None without the column


@dataclass(frozen=True, eq=False)
class Division:
    """The readings of a zone. `name` is the file's word, and `label` ours.

    `rows` are its cores, carbonation depths and covers.
    """

    name: str
    label: str
    rows: tuple[Rows, Rows, Rows]
    weight: float = 1.0
    potential_rows: Rows = field(default_factory=lambda: np.zeros(0, np.intp))
    damage_rows: Rows = field(default_factory=lambda: np.zeros(0, np.intp))

    @property
    def every_row(self) -> tuple[Rows, ...]:
        """The rows of each source."""
        return *self.rows, self.potential_rows, self.damage_rows


def divide(
    evidence: Evidence, group_by: str, areas: Mapping[str, float], threshold_kg_m3: float
) -> tuple[list[Division], list[str]]:
    """The zones and the headers that made them. With "none", a header that would have."""
    sources = Sources(key_of(group_by)).of_structure(evidence, threshold_kg_m3)
    return _divide(sources, group_by, areas)


def divide_survey(
    potentials: Potentials | None,
    damage: Damage | None,
    covers: Covers | Survey | None,
    group_by: str,
    areas: Mapping[str, float] | None = None,
) -> tuple[list[Division], list[str]]:
    """The same for a survey without samples."""
    sources = Sources(key_of(group_by)).of_survey(potentials, damage, covers)
    return _divide(sources, group_by, areas or {})


def _divide(
    sources: list[Source], group_by: str, areas: Mapping[str, float]
) -> tuple[list[Division], list[str]]:
    cores, fronts, covers, *steel = (np.arange(len(each)) for each in sources)
    whole = Division(WHOLE, tr(WHOLE), (cores, fronts, covers), 1.0, *steel)
    headers = {key: column[0] for each in sources for key, column in each.columns.items()}
    key = key_of(group_by)
    if key and key != "none":
        if key not in headers:
            known = " " + tr("The columns are: {names}.", names=", ".join(headers.values()))
            raise InputError(
                tr(
                    "group_by is {name}, but no file has such a column of labels.",
                    name=repr(group_by),
                )
                + (suggest(group_by, headers.values()) or known * bool(headers)),
                code="no_such_column",
                parameter="group_by",
            )
        levels = _levels(sources, whole, key)
        if _POSITION.fullmatch(key) and len(_names(levels)) > 8:
            levels = min(_cuts(levels, headers[key]), default=levels, key=_tester(sources, whole))
        return _apart(whole, levels, headers[key]), [headers[key]]
    wanted = {fold(name) for name in areas}
    for each in headers if wanted and not key else ():
        levels = _levels(sources, whole, each)
        if wanted <= set(map(fold, _names(levels))):
            return _apart(whole, levels, headers[each]), [headers[each]]
    # A column of the steel alone must not take the samples' own zones away.
    others = {k: h for k, h in headers.items() if any(k in s.columns for s in sources[:_STEEL])}
    first = others if cores.size or fronts.size else headers
    if not (best := _best(sources, whole, first, 1.0) or _best(sources, whole, headers, 1.0)):
        return [whole], []
    used = [headers.pop(best[0])]
    if key:
        return [whole], used
    # Columns of the steel and of the concrete cross only where one file holds both.
    holders = [each for each in sources if best[0] in each.columns]
    headers = {
        k: header
        for k, header in headers.items()
        if (k in others and best[0] in others) or any(k in each.columns for each in holders)
    }
    zones = []
    for zone in _apart(whole, best[1], used[0]):
        # A second column, such as cracks within the splash zone, must be clearer still.
        if not wanted and (inner := _best(sources, zone, headers, 0.2)):
            used.append(headers[inner[0]])
            zones += _apart(zone, inner[1], used[-1])
        else:
            zones.append(zone)
    return zones, list(dict.fromkeys(used))


def _levels(sources: list[Source], zone: Division, key: str) -> Levels:
    return [
        each.columns[key][1][rows] if key in each.columns and rows.size else None
        for each, rows in zip(sources, zone.every_row, strict=True)
    ]


def _names(levels: Levels) -> list[str]:
    names = dict.fromkeys(name for each in levels if each is not None for name in each.tolist())
    return [name for name in names if name != ANYWHERE]


def _cuts(levels: Levels, header: str) -> Iterator[Levels]:
    """Each way of cutting a numeric column, such as the elevation, into a low and a high part."""
    try:
        numbers = {name: float(name.replace(",", ".")) for name in _names(levels) if name != BLANK}
    except ValueError:
        return
    values = sorted(set(numbers.values()))
    word, unit = header_name(header), "".join(re.findall(r"[(\[](.*?)[)\]]", header)[:1])
    for cut in range(1, len(values), len(values) // 20 + 1):
        spans = [
            " to ".join(dict.fromkeys(sig(end, 5, trim=True) for end in (part[0], part[-1])))
            for part in (values[:cut], values[cut:])
        ]
        named = {n: f"{word} {spans[x >= values[cut]]} {unit}".strip() for n, x in numbers.items()}
        yield [None if e is None else np.array([named.get(n, n) for n in e]) for e in levels]


def _best(
    sources: list[Source], zone: Division, headers: Mapping[str, str], strictness: float
) -> tuple[str, Levels] | None:
    """The column that most clearly separates a zone's readings, if any does."""
    found, test = [], _tester(sources, zone)
    for key, header in headers.items():
        levels, named = _levels(sources, zone, key), bool(_ZONE_WORDS.fullmatch(key))
        if not named and (_NO_ZONE.fullmatch(key) or _is_the_date(sources, zone, levels)):
            continue
        cuts = list(_cuts(levels, header)) if _POSITION.fullmatch(key) else []
        limit = strictness * (_ALPHA_IF_NAMED if named or cuts else _ALPHA_IF_NOT)
        ways = cuts if len(cuts) > 2 else [levels]
        if (
            (named or _PARTS.fullmatch(key))
            and len(cuts) <= 2
            and _seen_to_differ(sources, zone, levels)
        ):
            found.append((min(test(levels) / limit, 0.5), key, levels))
        found += [(test(way) * len(ways) / limit, key, way) for way in ways]
    ratio, key, levels = min(found, key=lambda each: each[0], default=(1, "", []))
    return (key, levels) if ratio < 1 else None


def _seen_to_differ(sources: list[Source], zone: Division, levels: Levels) -> bool:
    """What was seen on the steel needs no test: one record may speak for a whole zone."""
    count = len(_names(levels))
    for source, rows, names in _placed(sources, zone, levels):
        if source.seen is not None and 1 < count <= _MOST_ZONES:
            _, level, sizes = np.unique(names, return_inverse=True, return_counts=True)
            shares = np.bincount(level, source.seen[rows]) / sizes
            # Damage is always located. Potentials must differ, or leave a zone unsurveyed.
            least = shares.min() if len(shares) == count and source.least_seen else 0
            if shares.max() and shares.max() >= max(2 * least, source.least_seen):
                return True
    return False


def _placed(
    sources: list[Source], zone: Division, levels: Levels
) -> Iterator[tuple[Source, Rows, NDArray[np.str_]]]:
    """Each source that has the column, with the rows that name a level and their names."""
    for source, rows, names in zip(sources, zone.every_row, levels, strict=True):
        if names is not None and (named := names != ANYWHERE).any():
            yield source, rows[named], names[named]


def _refuse_other_names(levels: Levels, header: str) -> None:
    """Zones such as "L2" and "Level 2" may be one, and would get opposite verdicts."""
    sampled = _names(levels[:2])
    for surveyed in (_names([each]) for each in levels[_STEEL:]):
        if sampled and surveyed and not set(sampled) & set(surveyed):
            message = tr(
                "In the column {header}, the samples have {sampled}, but the potentials or the "
                "damage have {surveyed}. Give each zone the same name in every file, or set "
                'group_by to "none".',
                header=repr(header),
                sampled=listed(sampled, 4, quoted=True),
                surveyed=listed(surveyed, 4, quoted=True),
            )
            raise InputError(message, code="unmatched_zones", parameter="group_by")


def _is_the_date(sources: list[Source], zone: Division, levels: Levels) -> bool:
    """Whether a column only tells one visit from another."""
    for source, rows, names in zip(sources, zone.every_row, levels, strict=True):
        if names is not None and source.ages is not None and np.ptp(ages := source.ages[rows]) > 0:
            return len(set(zip(names, ages, strict=True))) == len(set(names)) == len(set(ages))
    return False


def _tester(sources: list[Source], zone: Division) -> Callable[[Levels], float]:
    def p_value(levels: Levels) -> float:
        p_values = [1.0]
        for source, rows, names in _placed(sources, zone, levels):
            scores, least = source.scores[rows], source.least_difference
            p_values.append(_anova_p_value(scores, names, least))
            # A corroding place in the better zone must not blur a difference the others show.
            if source.started is not None and not (sound := ~source.started[rows]).all():
                p_values.append(_anova_p_value(scores[sound], names[sound], least))
        return min(p_values)

    return p_value


def _anova_p_value(scores: FloatArray, names: NDArray[np.str_], least: float) -> float:
    """One-way analysis of variance, of the scores and of their ranks, corrected by Bonferroni."""
    _, level, sizes = np.unique(names, return_inverse=True, return_counts=True)
    count, levels = len(names), len(sizes)
    if not 2 <= levels <= min((count + 1) / 2, _MOST_ZONES):
        return 1.0
    p_values = [1.0]
    for column in scores.T:
        for values, floor in ((column, 0.05**2), (stats.rankdata(column), count**2 / 200)):
            means = np.bincount(level, values) / sizes
            if values is column and np.ptp(means) < least:
                break
            between = sizes @ (means - values.mean()) ** 2 / (levels - 1)
            within = np.sum((values - means[level]) ** 2) / (count - levels) + floor
            p_values.append(float(special.fdtrc(levels - 1, count - levels, between / within)))
    return min(p_values) * (1 + scores.shape[1])


def _apart(zone: Division, levels: Levels, header: str) -> list[Division]:
    """A zone for each level. A file without the column speaks for all of them."""
    if not (names := _names(levels)):
        return [zone]
    _refuse_other_names(levels, header)
    if len(names) > _MOST_ZONES:
        raise InputError(
            tr(
                "The column {header} has {count} values, but the limit is {most} zones. Group by "
                "another column, or select part of the file with where.",
                header=repr(header),
                count=len(names),
                most=_MOST_ZONES,
            ),
            code="too_many_zones",
            parameter="group_by",
        )
    # Zones weigh by their cores and fronts, or else by the longest survey that has the column.
    samples, surveys = ([x for x in part if x is not None] for part in (levels[:2], levels[2:]))
    counted = np.concatenate(samples) if samples else max(surveys, key=len)
    counted = counted[counted != ANYWHERE]
    zones = []
    for name in names:
        cores, fronts, covers, *steel = (
            rows if each is None else rows[(each == name) | (each == ANYWHERE)]
            for rows, each in zip(zone.every_row, levels, strict=True)
        )
        if not cores.size and not fronts.size:
            cores, fronts = zone.rows[:2]
        plain = len(name) > 2 and not re.fullmatch(r"[-\d.,]+|yes|true|false|oui|non", fold(name))
        # Reports put the word "zone" before a label.
        plain = plain or (key_of(header) == "zone" and zone.name == WHOLE)
        label = name if plain and name != BLANK else f"{header} {name}"
        outer = "" if zone.name == WHOLE else f"{zone.label}, "
        zones.append(
            Division(
                outer + label if outer else name,
                outer + label,
                # A forecast needs a cover, but a survey reports only those of the zone.
                (
                    cores,
                    fronts,
                    covers if covers.size or not (cores.size or fronts.size) else zone.rows[2],
                ),
                zone.weight * max(np.sum(counted == name), 1) / max(len(counted), 1),
                *steel,
            )
        )
    return zones
