"""What a survey can tell, by a plain analysis of its readings that knows nothing of the truth.

Marks rest on it, so it never changes, and uses none of the kit's fits.
"""

import itertools
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import chdtri

from durakit.classroom._project import structure as simulated
from durakit.classroom._project.structure import ACCEPTED, UNITS, Site, Stream, Structure, Survey
from durakit.units import FloatArray

LONGEST = 200  # years: a longer life counts as this
_DRAWS, _PLACES, _Z = 200, 1000, 1.645


@dataclass(frozen=True)
class Finding:
    """What a zone's readings say. Each array is an estimate and the ends of its 90 % interval."""

    cover: FloatArray
    front: FloatArray
    share: FloatArray  # per cent
    life: FloatArray
    feature: str  # the explanation that fits best, should this be the worst zone


@dataclass(frozen=True)
class Project:
    """A structure, its survey and the findings, each by zone."""

    structure: Structure
    surveys: list[Survey]
    findings: list[Finding]


@lru_cache(maxsize=2048)
def project(key: int) -> Project:
    """The project that has this key. One whose survey hides the feature is drawn again."""
    for attempt in itertools.count():
        structure = simulated.simulate(key, attempt)
        surveys = simulated.survey(structure, Stream(f"survey/{key}/{attempt}"))
        findings = [analyse(structure.site, each) for each in surveys]
        worst = findings[structure.worst]
        others = max(each.share[2] for each in findings if each is not worst)
        if worst.feature == structure.feature and worst.share[1] > max(others, 100 * ACCEPTED):
            break
    return Project(structure, surveys, findings)


def analyse(site: Site, survey: Survey) -> Finding:
    """Fit each core, take the variables as lognormal, and draw their means and variances."""
    contents = np.nan_to_num(survey.chloride, nan=UNITS[site.unit][0] / 2) * site.kg_per_unit
    depleted = int(contents[:, 0].mean() < contents[:, 1].mean())
    reaches = np.geomspace(3, 200, 600)
    shapes, contents = site.profiles(reaches)[:, depleted:], contents[:, depleted:]
    products, squares = contents @ shapes.T, (shapes**2).sum(axis=1)
    best = (products**2 / squares).argmax(axis=1)  # least squares
    surfaces = products[np.arange(best.size), best] / squares[best]
    random, places = Stream("analysis"), []
    for sample in map(np.log, (survey.covers, surfaces, reaches[best], survey.fronts)):
        freedom = sample.size - 1
        spread = sample.std(ddof=1) * np.sqrt(freedom / chdtri(freedom, random.uniform(_DRAWS, 1)))
        mean = sample.mean() + spread * random.normal(_DRAWS, 1) / np.sqrt(sample.size)
        places.append(np.exp(mean + spread * random.normal(_DRAWS, _PLACES)))
    left = site.starts(places, random.normal(_DRAWS, _PLACES)) - site.age
    by_chloride, by_carbonation = np.mean(left <= 0, axis=(1, 2))
    left, ends = left.min(axis=0), [0.5, 0.05, 0.95]
    share = np.quantile(np.mean(left <= 0, axis=1), ends)
    life = np.quantile(np.quantile(left, ACCEPTED, axis=1), ends).clip(0, LONGEST)
    # It is as sound to trust the potentials, where they show more corrosion than the cores.
    active = _mean((survey.potentials < -300).astype(float))
    if active[0] > share[0]:
        share = np.array([active[0], share[1], min(max(share[2], active[2]), 1)])
        life[1] *= active[0] < ACCEPTED
    feature = simulated.DEPLETED if depleted else simulated.BAD_ZONE
    if survey.covers.mean() < 0.7 * site.cover:
        feature = simulated.LOW_COVERS
    if by_carbonation > by_chloride:
        feature = simulated.CARBONATION
    return Finding(_mean(survey.covers), _mean(survey.fronts), 100 * share, life, feature)


def _mean(sample: FloatArray) -> FloatArray:
    return sample.mean() + np.array([0, -_Z, _Z]) * sample.std(ddof=1) / np.sqrt(sample.size)
