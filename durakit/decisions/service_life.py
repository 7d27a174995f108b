"""Target reliability, and the age at which a structure falls to it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from durakit._translation import later, tr
from durakit.blocks import fixed, plain
from durakit.data.decoding import decode, read_bytes
from durakit.decisions._life import check_life
from durakit.probability._arguments import check_scalar
from durakit.probability.distributions import Law
from durakit.units import FloatArray, InputError, check

# Target β over a 50-year reference period (EN 1990, annexes B and C), and over the design service
# life for depassivation (fib Bulletin 34).
TARGET_BETAS = {
    later("depassivation (fib Bulletin 34)"): 1.3,
    later("irreversible serviceability (EN 1990, RC2)"): 1.5,
    later("ultimate, low consequences (EN 1990, RC1)"): 3.3,
    later("ultimate, medium consequences (EN 1990, RC2)"): 3.8,
    later("ultimate, high consequences (EN 1990, RC3)"): 4.3,
}
_CURE = later("Give the results.json of a report of 06_monte_carlo or 13_structure_assessment.")


@dataclass(frozen=True)
class ServiceLife:
    """An age, and the 95 % confidence interval that sampling leaves on it. inf is "never"."""

    years: float
    low_years: float
    high_years: float


def years_to_target(life: Law | ArrayLike, target_beta: float) -> ServiceLife:
    """The age at which P(life ≤ age) reaches Φ(−β), from a distribution or a sample of lives.

    The interval comes from order statistics, and is distribution-free. A sample too small to hold
    that quantile is refused.

    >>> from durakit.probability.distributions import normal
    >>> print(f"{years_to_target(normal(40, 8), 1.5).years:.1f}")
    28.0
    """
    beta = check_scalar("target_beta", check("target_beta", target_beta, -8, 8))
    lives = check_life("life", life)
    if isinstance(life, Law):
        years = max(float(life.from_standard(-beta)), 0.0)
        return ServiceLife(years, years, years)
    if not isinstance(lives, np.ndarray):
        raise InputError(
            tr("Give the life as a durakit distribution or as a sample of years."),
            code="wrong_type",
            parameter="life",
        )
    share = special.ndtr(-beta)
    low, high = stats.binom.ppf([0.025, 0.975], lives.size, share).astype(int)
    if low < 1 or high >= lives.size:
        needed = np.ceil(4 / special.ndtr(-abs(beta)))
        raise InputError(
            tr(
                "{samples} samples are too few to find the age at which β is {beta}. Use at least "
                "{needed}.",
                samples=fixed(lives.size),
                beta=plain(beta),
                needed=fixed(needed),
            ),
            code="too_few_samples",
        )
    middle = int(np.ceil(share * lives.size))
    return ServiceLife(*(float(lives[rank - 1]) for rank in (middle, low, high + 1)))


def read_record(path: str | Path) -> tuple[Path, Any]:
    """The results.json that should hold a life, also from its folder, and its content."""
    path, cure = Path(path).expanduser(), tr(_CURE)
    file = path / "results.json" if path.is_dir() else path
    try:
        return file, json.loads(decode(read_bytes(file), file.name)[0])
    except InputError as error:
        raise InputError(f"{error} {cure}", code=error.code) from None
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(
            tr("{file} is not valid JSON ({error}).", file=file, error=error) + f" {cure}",
            code="unreadable_file",
        ) from None


def read_lives(path: str | Path, name: str = "life_years") -> FloatArray:
    """The sample of lives that a report recorded in its results.json, or in that file's folder."""
    file, record = read_record(path)
    try:
        lives = record["results"][name]
    except (KeyError, TypeError):
        lives = None
    if not isinstance(lives, list) or not lives:
        raise InputError(
            tr("{file} holds no list of results named {name}.", file=file, name=repr(name))
            + f" {tr(_CURE)}",
            code="no_results",
        )
    # Strict JSON has no infinity: "never" is written as null.
    years = [np.inf if life is None else life for life in lives]
    return check(
        tr("{name} in {file}", name=name, file=file), years, 0, unit="years", infinite=True
    )
