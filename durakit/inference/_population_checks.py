"""Cautions on the posterior of a population of cores."""

import numpy as np

from durakit._messages import Message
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
                f"Too few cores: with {count}, the spread between places rests as much on the "
                f"prior as on the data. Take at least {FEW_CORES}.",
            )
        )
    factors = np.exp(np.ptp(np.quantile(log_means, [0.05, 0.95], axis=0), axis=0))
    for name, factor in zip(("surface content", "diffusivity"), factors, strict=True):
        if factor > 10:
            cautions.append(
                Message(
                    "wide_interval",
                    f"The readings barely fix the typical {name}: the ends of its 90 % interval "
                    f"differ by a factor of {fixed(factor)}.",
                )
            )
    if (scatter := float(np.median(relative_error))) > 0.3:
        cautions.append(
            Message(
                "poor_fit",
                f"Readings stray from Fick's curve by about {fixed(100 * scatter)} %: "
                "the model describes these cores poorly.",
            )
        )
    return cautions
