"""A structure's zones, by a column that the user names, or that separates the readings."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from durakit._translation import later, tr
from durakit.blocks import sig
from durakit.data.cells import header_name
from durakit.inference._groups import severities
from durakit.studies._structure.evidence import Evidence, Rows, labels_of
from durakit.studies._structure.observed_proportion import OVER, at_bar
from durakit.units import FloatArray, InputError, fold, suggest

WHOLE = later("whole structure")  # a stored name, and translated as a label

_BLANK = "not stated"  # not translated: a stored name
_MOST_ZONES = 30
_ZONE_WORDS = re.compile(
    r".*\b(zon[ae]|bereich|[eé]l[eé]ment\w*|bauteil|member|component|part(ie)?|crack\w*|fiss?ur\w*"
    r"|riss\w*|condition|etat|expos\w+|face|facade|side|orientation|bridge|structure|ouvrage)\b.*"
)
_POSITION = re.compile(r".*\b(elev\w*|height|hauteur|altitude|level|niveau|chainage|distance)\b.*")
_NO_ZONE = re.compile(r".*\b(date|year|annee|campaign|campagne|visit|survey|month|time)\b.*")
# Our assumptions: significance levels, and the least ratios between the means of two zones.
_ALPHA_IF_NAMED, _ALPHA_IF_NOT = 0.05, 0.005
_LEAST_FACTORS = (1.5, 1.25, 1.15)

Levels = list[NDArray[np.str_] | None]  # for cores, fronts and covers; None without the column


@dataclass(frozen=True, eq=False)
class Division:
    """The cores, fronts and covers of a zone. `name` is the file's word, and `label` ours."""

    name: str
    label: str
    rows: tuple[Rows, Rows, Rows]
    weight: float = 1.0


@dataclass(frozen=True, eq=False)
class _Source:
    """One kind of reading: its label columns by name, and how bad each reading is."""

    columns: dict[str, tuple[str, NDArray[np.str_]]]
    scores: FloatArray
    started: NDArray[np.bool_]
    ages: FloatArray


def divide(
    evidence: Evidence, group_by: str, areas: Mapping[str, float], threshold_kg_m3: float
) -> tuple[list[Division], list[str]]:
    """The zones and the headers that made them. With "none", a header that would have."""
    sources = _sources(evidence, threshold_kg_m3)
    cores, fronts, covers = (np.arange(len(each.scores)) for each in sources)
    whole = Division(WHOLE, tr(WHOLE), (cores, fronts, covers))
    headers = {key: column[0] for each in sources for key, column in each.columns.items()}
    key = header_name(group_by) or fold(group_by)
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
    if not (best := _best(sources, whole, headers, 1.0)):
        return [whole], []
    used = [headers.pop(best[0])]
    if key:
        return [whole], used
    zones = []
    for zone in _apart(whole, best[1], used[0]):
        # A second column, such as cracks within the splash zone, must be clearer still.
        if not wanted and (inner := _best(sources, zone, headers, 0.2)):
            used.append(headers[inner[0]])
            zones += _apart(zone, inner[1], used[-1])
        else:
            zones.append(zone)
    return zones, list(dict.fromkeys(used))


def _sources(e: Evidence, threshold_kg_m3: float) -> list[_Source]:
    def columns(labels: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, NDArray[np.str_]]]:
        found = {}
        for header, cells in labels.items():
            # "Splash" and "splash" are one zone, in every file, under the first spelling met.
            named = [spelling.setdefault(fold(c), " ".join(c.split())) or _BLANK for c in cells]
            found[header_name(header) or fold(header)] = header, np.array(named)
        return found

    spelling: dict[str, str] = {}
    cover = e.mean_cover()
    own = np.full(len(e.fronts), cover)
    own[e.mates >= 0] = e.covers.values[e.mates[e.mates >= 0]]
    fronts = e.fronts.values * np.sqrt(e.front_ages.max(initial=0) / e.front_ages)
    return [
        _Source(
            columns(labels_of(e.cores)),
            severities(e.cores, cover) if e.cores else np.zeros((0, 3)),
            np.array(
                [at_bar(core, cover, threshold_kg_m3).state == OVER for core in e.cores], bool
            ),
            np.array([core.age_years for core in e.cores]),
        ),
        _Source(
            columns(e.fronts.labels), np.log(fronts + 1)[:, None], e.fronts.low >= own, e.front_ages
        ),
        _Source(
            columns(e.covers.labels),
            np.log(e.covers.values + 1)[:, None],
            np.zeros(len(e.covers), bool),
            np.ones(len(e.covers)),
        ),
    ]


def _levels(sources: list[_Source], zone: Division, key: str) -> Levels:
    return [
        each.columns[key][1][rows] if key in each.columns and rows.size else None
        for each, rows in zip(sources, zone.rows, strict=True)
    ]


def _names(levels: Levels) -> list[str]:
    return list(dict.fromkeys(str(name) for each in levels if each is not None for name in each))


def _cuts(levels: Levels, header: str) -> Iterator[Levels]:
    """Each way of cutting a numeric column, such as the elevation, into a low and a high part."""
    try:
        numbers = {name: float(name.replace(",", ".")) for name in _names(levels) if name != _BLANK}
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
    sources: list[_Source], zone: Division, headers: Mapping[str, str], strictness: float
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
        found += [(test(way) * len(ways) / limit, key, way) for way in ways]
    ratio, key, levels = min(found, key=lambda each: each[0], default=(1, "", []))
    return (key, levels) if ratio < 1 else None


def _is_the_date(sources: list[_Source], zone: Division, levels: Levels) -> bool:
    """Whether a column only tells one visit from another."""
    for source, rows, names in zip(sources, zone.rows, levels, strict=True):
        if names is not None and np.ptp(ages := source.ages[rows]) > 0:
            return len(set(zip(names, ages, strict=True))) == len(set(names)) == len(set(ages))
    return False


def _tester(sources: list[_Source], zone: Division) -> Callable[[Levels], float]:
    def p_value(levels: Levels) -> float:
        p_values = [1.0]
        for source, rows, names, factor in zip(
            sources, zone.rows, levels, _LEAST_FACTORS, strict=True
        ):
            if names is not None:
                scores, sound = source.scores[rows], ~source.started[rows]
                p_values.append(_anova_p_value(scores, names, factor))
                # A corroding place in the better zone must not blur a difference the others show.
                if not sound.all():
                    p_values.append(_anova_p_value(scores[sound], names[sound], factor))
        return min(p_values)

    return p_value


def _anova_p_value(scores: FloatArray, names: NDArray[np.str_], least_factor: float) -> float:
    """One-way analysis of variance, of the scores and of their ranks, corrected by Bonferroni."""
    _, level, sizes = np.unique(names, return_inverse=True, return_counts=True)
    count, levels = len(names), len(sizes)
    if not 2 <= levels <= min((count + 1) / 2, _MOST_ZONES):
        return 1.0
    p_values = [1.0]
    for column in scores.T:
        for values, floor in ((column, 0.05**2), (stats.rankdata(column), count**2 / 200)):
            means = np.bincount(level, values) / sizes
            if values is column and np.ptp(means) < np.log(least_factor):
                break
            between = sizes @ (means - values.mean()) ** 2 / (levels - 1)
            within = np.sum((values - means[level]) ** 2) / (count - levels) + floor
            p_values.append(float(special.fdtrc(levels - 1, count - levels, between / within)))
    return min(p_values) * (1 + scores.shape[1])


def _apart(zone: Division, levels: Levels, header: str) -> list[Division]:
    """A zone for each level. A file without the column speaks for all of them."""
    names = _names(levels)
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
    # Zones weigh by their cores and fronts, and by their covers if only those have the column.
    weighing = [each for each in levels[:2] if each is not None] or levels[2:]
    counted = np.concatenate([each for each in weighing if each is not None])
    zones = []
    for name in names:
        cores, fronts, covers = (
            rows if each is None else rows[each == name]
            for rows, each in zip(zone.rows, levels, strict=True)
        )
        if not cores.size and not fronts.size:
            cores, fronts = zone.rows[:2]
        plain = len(name) > 2 and not re.fullmatch(r"[-\d.,]+|yes|true|false|oui|non", fold(name))
        label = name if plain and name != _BLANK else f"{header} {name}"
        outer = "" if zone.name == WHOLE else f"{zone.label}, "
        zones.append(
            Division(
                outer + label if outer else name,
                outer + label,
                (cores, fronts, covers if covers.size else zone.rows[2]),
                zone.weight * max(np.sum(counted == name), 1) / len(counted),
            )
        )
    return zones
