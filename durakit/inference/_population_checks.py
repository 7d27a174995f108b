"""Cautions on the posterior of a population of cores."""

import numpy as np

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import fixed
from durakit.units import FloatArray

FEW_CORES = 5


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
