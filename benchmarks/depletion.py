"""How often lesson 02 leaves out a depleted outer increment, and how often a sound one.

Simulated surveys of ten cores: python benchmarks/depletion.py
"""

import numpy as np
from scipy.special import erfc

from durakit.data.profiles import Core
from durakit.inference.profile_fit import fit_profiles

CUTS = {
    "three dust increments": [5, 25, 50, 75],
    "four dust increments": [5, 20, 35, 50, 65],
    "eight slices": [0, 5, 10, 15, 20, 30, 40, 50, 70],
}
AGE_YEARS = 35


def survey(edges, kept, error, rng, count=10):
    """Cores whose first increment has `kept` this share of its chloride, and their true D."""
    starts, widths = np.array(edges[:-1], float), np.diff(edges)
    depths = starts[:, None] + widths[:, None] * (np.arange(200) + 0.5) / 200
    truths, cores = 8e-13 * rng.lognormal(0, 0.35, count), []
    for number, diffusivity in enumerate(truths):
        reach_mm = 2000 * np.sqrt(diffusivity * AGE_YEARS * 365.25 * 86400)
        contents = 4 * rng.lognormal(0, 0.25) * erfc(depths / reach_mm).mean(1)
        contents[0] *= kept
        read = contents * rng.lognormal(0, error, widths.size) + rng.normal(0, 0.02, widths.size)
        middles = starts + widths / 2
        cores.append(Core(str(number), middles, read.clip(0), AGE_YEARS, widths_mm=widths))
    return cores, truths


def measure(edges, kept, error, surveys=40, seed=0):
    """The shares of cores whose first increment is left out for its shortfall, and for a peak;
    the median D over the true one; and the share whose D is doubled with no word on it."""
    rng, found, ratios, silent = np.random.default_rng(seed), [], [], []
    for _ in range(surveys):
        cores, truths = survey(edges, kept, error, rng)
        for fit, truth in zip(fit_profiles(cores), truths, strict=True):
            found.append([fit.depleted, not (fit.used[0] or fit.depleted)])
            ratios.append(fit.diffusivity_m2s / truth)
            silent.append(ratios[-1] > 2 and not (fit.depleted or fit.without_first))
    return *np.mean(found, axis=0), float(np.nanmedian(ratios)), float(np.mean(silent))


if __name__ == "__main__":
    print("increments, share kept, reading error: shortfall, peak, D / true D, silently doubled")
    for name, edges in CUTS.items():
        for kept in (1.0, 0.7, 0.45):
            for error in (0.05, 0.15):
                found, peak, ratio, silent = measure(edges, kept, error)
                print(
                    f"{name}, {kept}, {error}: {found:.1%}, {peak:.1%}, {ratio:.2f}, {silent:.1%}"
                )
