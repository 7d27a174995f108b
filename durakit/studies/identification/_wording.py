"""What the identification of a set of cores says: its findings, and which cover it used."""

import numpy as np

from durakit._messages import Message
from durakit.blocks import duration, fixed, plain, sig
from durakit.studies.identification._inputs import IdentificationInputs
from durakit.studies.identification._results import Identified
from durakit.units import FloatArray


def findings(found: Identified) -> list[Message]:
    """The population, and the forecast at its last age."""
    summary = found.population.summary()

    def told(name: str, unit: str) -> str:
        middle, low, high = map(sig, summary[name])
        return f"{middle} {unit} ({low} to {high})"

    end, low, high = (fixed(100 * each, 1) for each in (found.forecast[-1], *found.band[:, -1]))
    return [
        Message(
            "surface_content",
            f"From {len(found.population.core_names)} {found.kind} cores, by the hierarchical "
            "method, with 90 % intervals: the surface content has a mean of "
            f"{told('surface_mean_kg_m3', 'kg/m³')} and a standard deviation of "
            f"{told('surface_sd_kg_m3', 'kg/m³')}.",
        ),
        Message(
            "diffusivity",
            f"The diffusivity has a mean of {told('diffusivity_mean_m2s', 'm²/s')} and a "
            f"standard deviation of {told('diffusivity_sd_m2s', 'm²/s')}.",
        ),
        Message(
            "initiation",
            f"Under {_span(found.covers_mm)} mm of cover, the probability that corrosion has "
            f"started by {duration(found.settings.horizon_years)} is {end} % ({low} to {high} %).",
        ),
    ]


def of_file_covers(covers_mm: FloatArray, cores: int, inputs: IdentificationInputs) -> Message:
    """That the forecast takes its cover from the file, and how."""
    sentences = ["The cover is the file's, since cover_mm is not given."]
    if covers_mm.size < cores:
        sentences.append(
            f"Only {covers_mm.size} of the {cores} cores give one, and stand for the others."
        )
    if np.ptp(covers_mm):
        sentences.append(
            f"The covers differ, with a mean of {sig(covers_mm.mean(), trim=True)} mm: the "
            "probability is the average over them."
        )
    if inputs.with_study:
        sentences.append(f"The simulated structure keeps a cover of {plain(inputs.cover_mm)} mm.")
    return Message("cover_from_file", " ".join(sentences))


def of_unused_covers(covers_mm: FloatArray, typed_mm: float) -> list[Message]:
    """A warning, unless the file's covers are the one that was typed."""
    text = (
        f"The file's cover of {_span(covers_mm)} mm is not used, since cover_mm is "
        f"{plain(typed_mm)} mm. Leave cover_mm out to use the file's."
    )
    return [] if np.allclose(covers_mm, typed_mm) else [Message("file_covers_not_used", text)]


def _span(values: FloatArray) -> str:
    low, high = plain(values.min()), plain(values.max())
    return f"{low} to {high}" if np.ptp(values) else low
