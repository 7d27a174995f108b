"""Cautions on the posterior of a population of cores."""

from collections.abc import Sequence

import numpy as np

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import fixed
from durakit.data.profiles import Core
from durakit.inference._convection import outside_depletion, outside_skin
from durakit.units import FloatArray

FEW_CORES = 5


def depletion_cautions(
    cores: Sequence[Core], skip_mm: float, background_kg_m3: float
) -> list[Message]:
    """A caution if a quarter of the cores or more are fitted with a depleted increment."""
    used = [outside_skin(core, skip_mm) for core in cores]
    sound = outside_depletion(cores, used, background_kg_m3)
    count = sum(bool((a != b).any()) for a, b in zip(used, sound, strict=True))
    text = tr(
        "In {number} of the {total} cores, the first increment that was fitted lies well under the "
        "curve through the deeper ones. It is probably depleted, which makes Cs too low and D too "
        "high. Set skip_mm to the depth of the convection zone, or to the carbonation depth.",
        number=count,
        total=len(cores),
    )
    return [Message("depleted_but_fitted", text)] if 4 * count >= len(cores) else []


def posterior_cautions(
    count: int, log_means: FloatArray, relative_error: FloatArray
) -> list[Message]:
    """Reasons to distrust a posterior even if its sampler converged."""
    cautions = []
    if count < FEW_CORES:
        cautions.append(
            Message(
                "few_cores",
                tr(
                    "Too few cores: with {number}, the variability between locations depends as "
                    "much on the prior as on the data. Take at least {needed}.",
                    number=count,
                    needed=FEW_CORES,
                ),
            )
        )
    factors = np.exp(np.ptp(np.quantile(log_means, [0.05, 0.95], axis=0), axis=0))
    texts = (
        later(
            "The readings barely determine the typical surface chloride content: the ends of its "
            "90 % credible interval differ by a factor of {factor}."
        ),
        later(
            "The readings barely determine the typical diffusion coefficient: the ends of its 90 "
            "% credible interval differ by a factor of {factor}."
        ),
    )
    for text, factor in zip(texts, factors, strict=True):
        if factor > 10:
            cautions.append(Message("wide_interval", tr(text, factor=fixed(factor))))
    if (scatter := float(np.median(relative_error))) > 0.3:
        cautions.append(
            Message(
                "poor_fit",
                tr(
                    "The readings differ from the fitted solution of Fick's law by about "
                    "{percent} %, so the model describes these cores poorly.",
                    percent=fixed(100 * scatter),
                ),
            )
        )
    return cautions
