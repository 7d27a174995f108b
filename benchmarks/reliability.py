"""Monte Carlo and FORM beside OpenTURNS and the release, on the course's exercise at 100 ages.

Run `python benchmarks/reliability.py`. Both sides use one thread and are timed by the best CPU time
of several runs. The exit status is 1 if a target is missed or the two disagree. With the argument
`form`, only FORM is timed.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import openturns as ot
import psutil
import release
from tqdm import tqdm

from durakit.models import chloride
from durakit.probability.distributions import normal, uniform
from durakit.probability.form import form
from durakit.probability.monte_carlo import life_probability, monte_carlo
from durakit.units import MAX_SAMPLES, SECONDS_PER_YEAR

AGES = np.arange(1.0, 101)
SAMPLES = 10**6
FORM_TARGET = 30
VARIABLES = {
    "cover_mm": 50,
    "surface_kg_m3": uniform(low=4, high=6),
    "threshold_kg_m3": uniform(2, 0.2),
    "diffusivity_m2s": normal(3e-12, 6e-13, low=0),
}

# OpenTURNS gets the diffusivity in units of 1e-12 and untruncated: both help it.
THRESHOLD = VARIABLES["threshold_kg_m3"]
JOINT = ot.JointDistribution(
    [ot.Uniform(4, 6), ot.Uniform(THRESHOLD.low, THRESHOLD.high), ot.Normal(3, 0.6)]
)


def margin(cover_mm, surface_kg_m3, threshold_kg_m3, diffusivity_m2s, age_years):
    content = chloride.content_kg_m3(cover_mm, age_years, surface_kg_m3, diffusivity_m2s)
    return threshold_kg_m3 - content


def peer_margin(age):
    reach = 0.05 / (2 * np.sqrt(1e-12 * age * SECONDS_PER_YEAR))
    return ot.SymbolicFunction(["s", "c", "d"], [f"c - s * erfc({reach} / sqrt(d))"])


def peer_sample():
    ot.RandomGenerator.SetSeed(0)
    return JOINT.getSample(SAMPLES)


def peer_probabilities():
    sample = peer_sample()
    return np.array([np.mean(np.asarray(peer_margin(age)(sample)) <= 0) for age in AGES])


def peer_betas():
    betas = np.full(AGES.size, np.nan)
    for i, age in enumerate(AGES):
        output = ot.CompositeRandomVector(peer_margin(age), ot.RandomVector(JOINT))
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(JOINT.getMean())
        analysis = ot.FORM(solver, ot.ThresholdEvent(output, ot.LessOrEqual(), 0))
        try:
            analysis.run()
        except (RuntimeError, TypeError):
            continue
        betas[i] = analysis.getResult().getGeneralisedReliabilityIndex()
    return betas


def probabilities(samples=SAMPLES, progress=None):
    life = chloride.initiation_years
    return life_probability(life, VARIABLES, AGES, samples, progress=progress).probability


def failures(**options):
    return monte_carlo(margin, VARIABLES, SAMPLES, ages_years=AGES, **options).failures


def released_seconds():
    code = "import reliability as r; print(r.timed(r.failures, 2)[0])"
    with release.unpacked() as tree:
        variables = release.environment(tree)
        variables["PYTHONPATH"] += os.pathsep + str(Path(__file__).resolve().parent)
        return float(subprocess.check_output([sys.executable, "-P", "-c", code], env=variables))


def timed(run, repeats):
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = run()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def timed_forms():
    """(seconds, β) of OpenTURNS, then ours. They take turns, so that both meet the same load."""
    rounds = [
        (timed(peer_betas, 1), timed(lambda: form(margin, VARIABLES, ages_years=AGES).beta, 7))
        for _ in range(5)
    ]
    return [min(side, key=lambda run: run[0]) for side in zip(*rounds, strict=True)]


def largest_run():
    """Seconds and peak resident MB, of the whole process with its imports, for 10⁸ samples."""
    process, sizes = psutil.Process(), []
    with tqdm(total=100, desc="10⁸ samples", leave=False, disable=None) as bar:

        def watch(done):
            sizes.append(process.memory_info().rss / 1e6)
            bar.update(round(100 * done) - bar.n)

        seconds, _ = timed(lambda: probabilities(MAX_SAMPLES, watch), 1)
    return seconds, max(sizes)


def main():
    ot.Log.Show(ot.Log.NONE)
    ot.TBB.Disable()
    (peer_form, peer_beta), (our_form, our_beta) = timed_forms()
    beta_gap = np.nanmax(np.abs(our_beta - peer_beta))
    form_passes = peer_form >= FORM_TARGET * our_form and beta_gap < 1e-3
    if sys.argv[1:] == ["form"]:
        print(
            f"FORM: {our_form:.3g} s; OpenTURNS {peer_form:.3g} s; ratio {peer_form / our_form:.1f}"
            f" (target {FORM_TARGET}). Largest difference in β: {beta_gap:.1e}."
        )
        return 0 if form_passes else 1
    long_seconds, peak_mb = largest_run()
    peer_mc, peer_p = timed(peer_probabilities, 2)
    our_mc, our_p = timed(probabilities, 7)
    general, counts = timed(failures, 2)
    bisected, same_counts = timed(lambda: failures(monotonic=True), 7)
    released = released_seconds()

    print(f"| Task, 100 ages | durakit | OpenTURNS {ot.__version__} | Ratio | Target |")
    print("|---|---|---|---|---|")
    for task, ours, theirs, target in [
        ("P(t), 10⁶ samples, from initiation times", our_mc, peer_mc, "50"),
        ("P(t), 10⁶ samples, limit state with bisection", bisected, peer_mc, "15"),
        ("P(t), 10⁶ samples, limit state at each age", general, peer_mc, "none"),
        (f"The same, on release {release.RELEASE}", released, peer_mc, "none"),
        ("FORM", our_form, peer_form, FORM_TARGET),
    ]:
        print(f"| {task} | {ours:.3g} s | {theirs:.3g} s | {theirs / ours:.1f} | {target} |")
    print(f"| P(t), 10⁸ samples | {long_seconds:.3g} s, {peak_mb:.0f} MB | | | 500 MB |")
    p_gap = np.abs(our_p - peer_p).max()
    print(
        f"\nLargest differences: {p_gap:.1e} in P, {beta_gap:.1e} in β. FORM converges at "
        f"{np.isfinite(our_beta).sum()} ages; OpenTURNS's at {np.isfinite(peer_beta).sum()}."
    )
    fast = peer_mc >= 50 * our_mc and form_passes and peak_mb < 500
    fast &= peer_mc >= 15 * bisected and (counts == same_counts).all()
    return 0 if fast and p_gap < 3e-3 else 1


if __name__ == "__main__":
    sys.exit(main())
