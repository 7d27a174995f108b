"""What the identification of a set of cores says: its findings, and which cover it used."""

import numpy as np

from durakit._messages import Message
from durakit._translation import tr, trn
from durakit.blocks import duration, fixed, plain, sig
from durakit.studies._first_increment import what_settles_it
from durakit.studies.identification._inputs import IdentificationInputs
from durakit.studies.identification._results import Identified
from durakit.units import FloatArray


def findings(found: Identified) -> list[Message]:
    """The population, and the forecast at its last age."""
    summary = found.population.summary()

    def told(mean: str, sd: str) -> dict[str, str]:
        names = ("mean", "mean_low", "mean_high", "sd", "sd_low", "sd_high")
        return dict(zip(names, map(sig, [*summary[mean], *summary[sd]]), strict=True))

    cores = len(found.population.core_names)
    source = (
        tr("The hierarchical model was fitted to {cores} measured cores.", cores=cores)
        if found.reading
        else tr("The hierarchical model was fitted to {cores} simulated cores.", cores=cores)
    )
    surface = tr(
        "The surface chloride content has an estimated mean of {mean} kg/m³ (90 % credible "
        "interval: {mean_low} to {mean_high}) and a standard deviation of {sd} kg/m³ ({sd_low} to "
        "{sd_high}).",
        **told("surface_mean_kg_m3", "surface_sd_kg_m3"),
    )
    diffusivity = tr(
        "The apparent diffusion coefficient has an estimated mean of {mean} m²/s (90 % credible "
        "interval: {mean_low} to {mean_high}) and a standard deviation of {sd} m²/s ({sd_low} to "
        "{sd_high}).",
        **told("diffusivity_mean_m2s", "diffusivity_sd_m2s"),
    )
    return [
        Message("surface_content", f"{source} {surface}"),
        Message("diffusivity", diffusivity),
        Message("initiation", _initiation(found)),
    ]


def _initiation(found: Identified) -> str:
    end, low, high = (fixed(100 * each, 1) for each in (found.forecast[-1], *found.band[:, -1]))
    where = {"cover": _span(found.covers_mm), "age": duration(found.settings.horizon_years)}
    if max(found.forecast[-1], found.band[1, -1]) < 0.0005:
        return tr(
            "With a cover of {cover} mm, the predicted probability of corrosion initiation by an "
            "age of {age} is under 0.1 %.",
            **where,
        )
    if min(found.forecast[-1], found.band[0, -1]) > 0.9995:
        return tr(
            "With a cover of {cover} mm, the predicted probability of corrosion initiation by an "
            "age of {age} is over 99.9 %.",
            **where,
        )
    return tr(
        "With a cover of {cover} mm, the predicted probability of corrosion initiation by an age "
        "of {age} is {probability} % (90 % credible interval: {low} to {high} %).",
        **where,
        probability=end,
        low=low,
        high=high,
    )


def with_rival(initiation: Message, other: Identified) -> Message:
    """The forecast's sentence, which must not be quoted without the one that rivals it."""
    text = tr(
        "Without the first increment of the cores, it is {probability} %.",
        probability=fixed(100 * other.forecast[-1], 1),
    )
    return Message(initiation.code, f"{initiation} {text}")


def of_first_increment(other: Identified, hangs: bool) -> Message:
    """What the cores give without their first increment, and whether that matters."""
    summary = other.population.summary()
    opening = (
        tr(
            "The result depends on the first increment of the cores, which may be depleted or "
            "enriched: the increments are too few to tell."
        )
        if hangs
        else tr(
            "The first increment of the cores agrees with the deeper ones, but they are too few to "
            "rule out that it is depleted."
        )
    )
    values = tr(
        "Without it, the mean of Cs is {surface} kg/m³, the mean of D is {diffusivity} m²/s, and "
        "the probability of corrosion initiation by an age of {age} is {probability} % (90 % "
        "credible interval: {low} to {high} %).",
        surface=sig(summary["surface_mean_kg_m3"][0]),
        diffusivity=sig(summary["diffusivity_mean_m2s"][0]),
        age=duration(other.settings.horizon_years),
        probability=fixed(100 * other.forecast[-1], 1),
        low=fixed(100 * other.band[0, -1], 1),
        high=fixed(100 * other.band[1, -1], 1),
    )
    sentences = [opening, values, what_settles_it()]
    if not other.population.converged:
        sentences.insert(2, tr("That second fit did not converge, so its figures are rough."))
    return Message("hangs_on_first" if hangs else "first_unchecked", " ".join(sentences))


def of_file_covers(covers_mm: FloatArray, cores: int, inputs: IdentificationInputs) -> Message:
    """That the forecast takes its cover from the file, and how."""
    sentences = [tr("The cover is taken from the file, since cover_mm is not given.")]
    if covers_mm.size < cores:
        sentences.append(
            trn(
                "Only {count} of the {total} cores has a cover, which is taken to represent them "
                "all.",
                "Only {count} of the {total} cores have a cover, and these are taken to represent "
                "them all.",
                covers_mm.size,
                total=cores,
            )
        )
    if np.ptp(covers_mm):
        sentences.append(
            tr(
                "The covers differ, and their mean is {mean} mm. The probability is averaged over "
                "all of them.",
                mean=sig(covers_mm.mean(), trim=True),
            )
        )
    if inputs.with_study:
        sentences.append(
            tr("The simulated structure keeps a cover of {cover} mm.", cover=plain(inputs.cover_mm))
        )
    return Message("cover_from_file", " ".join(sentences))


def of_unused_covers(covers_mm: FloatArray, typed_mm: float) -> list[Message]:
    """A warning, unless the file's covers are the one that was typed."""
    text = tr(
        "The cover of {measured} mm in the file is not used, since cover_mm is {typed} mm. Leave "
        "cover_mm out to use the cover in the file.",
        measured=_span(covers_mm),
        typed=plain(typed_mm),
    )
    return [] if np.allclose(covers_mm, typed_mm) else [Message("file_covers_not_used", text)]


def _span(values: FloatArray) -> str:
    low, high = plain(values.min()), plain(values.max())
    return tr("{low} to {high}", low=low, high=high) if np.ptp(values) else low
