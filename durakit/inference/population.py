"""The population of Cs and D behind a set of chloride cores: a hierarchical Bayesian model.

Each core has its own (ln Cs, ln D), drawn from one bivariate normal distribution. Each reading is
the mean over its increment of the error-function solution for its core, over a shared initial
content (the background), plus an error with standard deviation `relative_error` × content +
`absolute_error_kg_m3`. The hyperparameters, the background and the error are sampled together by
MCMC.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from durakit._messages import Message
from durakit._quantities import CONTENT, DIFFUSIVITY
from durakit._translation import tr, trn
from durakit.blocks import fixed, plain
from durakit.data.profiles import Core
from durakit.inference import _population_sampler as _sampler
from durakit.inference._chains import diagnose
from durakit.inference._convection import outside_skin
from durakit.inference._population_checks import FEW_CORES, depletion_cautions, posterior_cautions
from durakit.models.chloride import content_kg_m3, mean_fraction
from durakit.units import (
    FloatArray,
    InputError,
    check,
    check_content,
    check_count,
    check_length,
)

_WARM_UP_SWEEPS = (20, 40, 60)
_SWEEPS = 200
_MAX_SWEEPS = 4000
_MAX_R_HAT = 1.05
_MIN_EFFECTIVE_DRAWS = 200


@dataclass(frozen=True, eq=False)
class Population:
    """Posterior draws of a population: row i of every array belongs to the same draw.

    `log_means` and `log_sds` have a column for ln Cs (kg/m³, background included) and one for ln D
    (m²/s); `correlation` is between those logarithms. `cores` gives each core's posterior median
    (Cs, D), in the order of `core_names`. `outliers` lists the (core, depth in mm) of readings that
    were probably gross errors, and so counted for little. `cautions` are sentences that a report
    should show. `r_hat` and `effective_draws` are the worst over all unknowns.
    """

    log_means: FloatArray
    log_sds: FloatArray
    correlation: FloatArray
    background_kg_m3: FloatArray
    relative_error: FloatArray
    absolute_error_kg_m3: FloatArray
    core_names: tuple[str, ...]
    cores: FloatArray
    outliers: tuple[tuple[str, float], ...]
    cautions: tuple[Message, ...]
    few_cores: bool
    converged: bool
    r_hat: float
    effective_draws: float

    def draws(self) -> dict[str, FloatArray]:
        """Draws of the means and standard deviations of Cs and D, and of the other unknowns."""
        means = np.exp(self.log_means + self.log_sds**2 / 2)
        sds = means * np.sqrt(np.expm1(self.log_sds**2))
        return {
            "surface_mean_kg_m3": means[:, 0],
            "surface_sd_kg_m3": sds[:, 0],
            "diffusivity_mean_m2s": means[:, 1],
            "diffusivity_sd_m2s": sds[:, 1],
            "correlation": self.correlation,
            "background_kg_m3": self.background_kg_m3,
            "relative_error": self.relative_error,
            "absolute_error_kg_m3": self.absolute_error_kg_m3,
        }

    def summary(self, level: float = 0.9) -> dict[str, tuple[float, float, float]]:
        """(median, low, high) of each of `draws`: the equal-tailed credible interval at `level`."""
        tail = (1 - float(check("level", level, 0, 1, hint="90 % is 0.9."))) / 2
        return {
            name: tuple(np.quantile(values, [0.5, tail, 1 - tail]).tolist())
            for name, values in self.draws().items()
        }

    def sample(self, count: int = 1, seed: int = 0) -> tuple[FloatArray, FloatArray]:
        """Cs (kg/m³) and D (m²/s) at `count` new locations for each draw, as (draw, place) arrays.

        A row shows spatial variability (aleatory), and rows differ by epistemic uncertainty. The
        far tails that few cores leave are capped at the most that the chloride model accepts.
        """
        shape = (2, len(self.correlation), check_count("count", count, 1, 10**5))
        a, b = _generator(seed).normal(size=shape)
        rho = self.correlation[:, None]
        z = np.stack([a, rho * a + np.sqrt(1 - rho**2) * b])
        surface, diffusivity = np.exp(self.log_means.T[..., None] + self.log_sds.T[..., None] * z)
        return (
            np.minimum(surface, CONTENT.high),
            np.minimum(diffusivity, DIFFUSIVITY.high),
        )

    def predict_kg_m3(
        self, depths_mm: ArrayLike, age_years: float, seed: int = 0, widths_mm: ArrayLike = 0.0
    ) -> FloatArray:
        """Posterior predictive readings of a new core, without outliers, as (draw, depth).

        With `widths_mm`, they are the means over increments centred on `depths_mm`.
        """
        surface, diffusivity = self.sample(1, seed)
        depths, background = np.ravel(depths_mm), self.background_kg_m3[:, None]
        expected = content_kg_m3(depths, age_years, surface, diffusivity, background)
        if np.any(widths_mm):
            share = mean_fraction(depths, np.ravel(widths_mm), age_years, diffusivity)
            expected = background + (surface - background) * share
        sd = self.relative_error[:, None] * expected + self.absolute_error_kg_m3[:, None]
        return np.maximum(_generator(seed).spawn(1)[0].normal(expected, sd), 0)


def fit_population(
    cores: Sequence[Core],
    *,
    skip_mm: float = 0.0,
    background_kg_m3: float | None = None,
    draws: int = 2000,
    seed: int = 0,
) -> Population:
    """Sample the population that `cores` come from. They may differ in age and in depths.

    Readings within `skip_mm` of the face are left out. The background is estimated unless given. A
    reading below a detection limit is left-censored. The chains run until R-hat and the effective
    sample size are acceptable, or give up and say so. Time is linear in the number of readings.
    """
    draws = check_count("draws", draws, 100, 10**5)
    if background_kg_m3 is not None:
        background_kg_m3 = float(check_content("background_kg_m3", background_kg_m3))
    names, data, cautions = _gather(cores, float(check_length("skip_mm", skip_mm)))
    cautions += depletion_cautions(cores, skip_mm, background_kg_m3 or 0.0)
    # Small problems get more chains: they cost little more than one.
    chains = int(np.clip(2000 // len(data.core), 4, 16))
    sampler = _sampler.Sampler(data, background_kg_m3, chains, _generator(seed))
    for sweeps in _WARM_UP_SWEEPS:
        sampler.run(sweeps)
    history = sampler.run(max(_SWEEPS, -(-draws // chains)))
    while True:
        r_hat, effective = diagnose(history[..., : 8 if background_kg_m3 is None else 7])
        converged = bool(r_hat.max() < _MAX_R_HAT and effective.min() >= _MIN_EFFECTIVE_DRAWS)
        if converged or len(history) >= _MAX_SWEEPS:
            break
        # The oldest draws go, in case the warm-up was too short.
        more = sampler.run(max(len(history) // 2, _SWEEPS // 2))
        history = np.concatenate([history[len(history) // 10 :], more])

    pooled = history.transpose(1, 0, 2).reshape(-1, 8)
    kept = sampler.rng.permutation(pooled[np.linspace(0, len(pooled) - 1, draws).astype(int)])
    relative, absolute, background = _sampler.natural_noise(kept[:, 5:]).T
    cautions += posterior_cautions(len(names), kept[:, :2], relative)
    if not converged:
        cautions.append(
            Message(
                "not_converged",
                tr(
                    "The Markov chain Monte Carlo sampler did not converge (R-hat {r_hat}, "
                    "{draws} effective draws), so do not rely on these figures. Look for cores "
                    "that do not follow Fick's law, or that belong to another population.",
                    r_hat=fixed(r_hat.max(), 2),
                    draws=fixed(effective.min()),
                ),
            )
        )
    return Population(
        log_means=kept[:, :2],
        log_sds=np.exp(kept[:, 2:4]),
        correlation=np.tanh(kept[:, 4]),
        background_kg_m3=background,
        relative_error=relative,
        absolute_error_kg_m3=absolute,
        core_names=names,
        cores=np.exp(sampler.typical_cores.T),
        outliers=tuple(
            (names[data.core[i]], float(data.depths_mm[i]))
            for i in np.flatnonzero(sampler.outlier_probability > 0.5)
        ),
        cautions=tuple(cautions),
        few_cores=len(names) < FEW_CORES,
        converged=converged,
        r_hat=float(r_hat.max()),
        effective_draws=float(effective.min()),
    )


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(check_count("seed", seed, 0, 2**53))


def _gather(
    cores: Sequence[Core], skip_mm: float
) -> tuple[tuple[str, ...], _sampler.Readings, list[Message]]:
    """The names and readings of the usable cores, and a caution about the others."""
    names: list[str] = []
    empty, rows = [], []
    for core in cores:
        used = outside_skin(core, skip_mm)
        # A blank correction can leave a reading a little below zero.
        check_content(
            tr("A chloride content of core {name}", name=core.name), np.abs(core.contents_kg_m3)
        )
        columns = np.broadcast_arrays(
            len(names),
            core.depths_mm,
            core.age_years,
            core.contents_kg_m3,
            core.below_limit,
            core.widths_mm,
        )
        if used.any():
            rows.append(np.array(columns, dtype=float)[:, used])
            names.append(core.name)
        else:
            empty.append(core.name)
    if len(names) < 2:
        said = tr(
            "Too few cores: at least 2 are needed to estimate the variability, and {number} can "
            "be used.",
            number=len(names),
        )
        if empty:
            said += " " + trn(
                "{count} core had no reading at or below skip_mm, {depth} mm.",
                "{count} cores had no reading at or below skip_mm, {depth} mm.",
                len(empty),
                depth=plain(skip_mm),
            )
        raise InputError(said, code="too_few_cores")
    index, depths, ages, contents, below, widths = np.concatenate(rows, axis=1)
    if below.all() or np.ptp(contents) == 0:
        raise InputError(
            tr(
                "The readings are all equal or all below the detection limit: they show no "
                "chloride profile to identify."
            ),
            code="no_profile",
        )
    core_of = index.astype(np.intp)
    first = np.flatnonzero(np.diff(core_of, prepend=-1))
    data = _sampler.Readings(core_of, first, depths, ages, contents, np.flatnonzero(below), widths)
    left_out = Message(
        "cores_left_out",
        tr(
            "These cores were left out, because they have no reading at {depth} mm or deeper: "
            "{cores}.",
            depth=plain(skip_mm),
            cores=", ".join(empty),
        ),
    )
    return tuple(names), data, [left_out] if empty else []
