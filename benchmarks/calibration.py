"""How often the assessment's 90 % band on today's share holds the truth, on simulated structures.

python benchmarks/calibration.py [--count 50] [--families NAME ...] [--jobs N] [--released]

A family passes if the band holds the truth at least 80 % of the time and lies wholly below it at
most 10 %. A tidy one must also be at most 1.5 times as wide as with the released method: one
lognormal population, as lesson 13 of release ee75921 fitted it. A refusal counts as a miss.

The families whose truth is not the fitted model are judged on the remaining life. At most 5 % of
the structures due within five years may be called satisfactory. Of those with over 40 years left,
at most 5 % may be called exceeded, and at least 80 % must be called satisfactory. The interval must
hold the truth at least 80 % of the time.
"""

import argparse
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from tempfile import TemporaryDirectory

import numpy as np
from threadpoolctl import threadpool_limits

import durakit
from benchmarks.structures import (
    AS_SAMPLED,
    FAMILIES,
    THRESHOLD_COV,
    THRESHOLD_KG_M3,
    TIDY,
    simulate,
)
from durakit.data.profiles import read_profiles
from durakit.data.surveys import read_carbonation, read_covers
from durakit.decisions.assessment import Structure, advise_inspection, forecast
from durakit.decisions.inspection import InspectionTerms
from durakit.decisions.next_measurement import rank_doubts
from durakit.inference.population import fit_population
from durakit.inference.profile_fit import fit_profile
from durakit.inference.survey import SurveyLaw, fit_survey
from durakit.models.corrosion import published_rate_ua_cm2
from durakit.probability.distributions import lognormal
from durakit.units import InputError, RangeWarning

DRAWS, SAMPLES = 200, 1024
LEAST_HELD, MOST_BELOW, MOST_WIDENING = 0.8, 0.1, 1.5
DUE_YEARS, SOUND_YEARS = 5, 40
MOST_WRONG, LEAST_CLEARED = 0.05, 0.8


@dataclass(frozen=True)
class Trial:
    """One structure's truth and band. The band is NaN where its files were refused."""

    seed: int
    truth: float
    low: float = np.nan
    high: float = np.nan
    widening: float = np.nan
    refusal: str = ""

    # A share simulated on SAMPLES places cannot be told more finely than one of them.
    @property
    def held(self):
        return self.low - 1 / SAMPLES <= self.truth <= self.high + 1 / SAMPLES

    @property
    def below(self):
        return self.high + 1 / SAMPLES < self.truth


def released_structure(given):
    """The structure as the released lesson fitted it, and its age today."""
    ages, population, carbonation = [], None, None
    if "data_file" in given:
        fits = [fit_profile(c, "auto", "fit") for c in read_profiles(given["data_file"]).cores]
        cores = [fit.core_without_skin() for fit in fits if fit.diffusive]
        if len(cores) < 2:
            raise InputError("Too few cores for an assessment.")
        population, ages = fit_population(cores, seed=0), [core.age_years for core in cores]
    cored = list(ages)
    if "carbonation_file" in given:
        fronts = read_carbonation(given["carbonation_file"])
        speeds = np.maximum(fronts.depths_mm, 0.5) / np.sqrt(fronts.ages_years)
        carbonation = fit_survey(speeds, seed=1)
        ages += list(fronts.ages_years)
    if "cover_file" in given:
        cover = fit_survey(read_covers(given["cover_file"]).covers_mm, seed=2)
    else:
        cover = SurveyLaw.known(given["cover_mean_mm"], given["cover_sd_mm"])
    rate, rate_sd = published_rate_ua_cm2("cyclic wet-dry")
    structure = Structure(
        cover=cover,
        cores=population,
        carbonation=carbonation,
        cored_age_years=np.median(cored or ages),
        ageing_exponent=0.0,
        threshold_kg_m3=lognormal(THRESHOLD_KG_M3, cov=THRESHOLD_COV),
        chloride_rate_ua_cm2=lognormal(rate, rate_sd),
        carbonation_rate_ua_cm2=lognormal(0.5, cov=rate_sd / rate),
    )
    return structure, given.get("today_age_years", max(ages))


def released_now(given):
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        structure, today = released_structure(given)
        return forecast(structure, draws=DRAWS, samples=SAMPLES).initiation.probability(today)


def released_in_full(given):
    """All that the released lesson computed, at its default sizes."""
    structure, today = released_structure(given)
    ahead = forecast(structure)
    for lives in (ahead.initiation, ahead.cracking):
        lives.probability(np.linspace(0, today + 50, 121))
    for exponent in (0.0, 0.2, 0.4, 0.6):
        forecast(replace(structure, ageing_exponent=exponent)).initiation.age_at(1.3)
    rank_doubts(structure, 1.3, samples=4096, seed=0)
    intervals = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25]
    advise_inspection(ahead.cracking, today, intervals, InspectionTerms(50, 0.04, 20, 150, 200))


def assessed_now(given):
    return durakit.assess(**given, draws=DRAWS, samples=SAMPLES).whole.now


def trial(family, seed, method=assessed_now):
    with TemporaryDirectory() as folder:
        given, truth = simulate(family, seed, folder)
        try:
            now = method(given)
        except InputError as error:
            return Trial(seed, truth, refusal=str(error))
        except Exception as error:
            error.add_note(f"on structure {seed} of the family {family}")
            raise
        done = Trial(seed, truth, float(now.low), float(now.high))
        if family not in TIDY:
            return done
        before = released_now(given)
    widths = [max(float(each.high - each.low), 1 / SAMPLES) for each in (now, before)]
    return replace(done, widening=widths[0] / widths[1])


def row(family, trials):
    """A family's line of the table, and whether it passes."""
    truths = [100 * each.truth for each in trials]
    held, below = np.mean([(each.held, each.below) for each in trials], axis=0)
    banded = [each for each in trials if not each.refusal]
    width = np.median([each.high - each.low for each in banded] or [np.nan])
    widening = np.median([each.widening for each in banded] or [np.nan])
    passes = held >= LEAST_HELD and below <= MOST_BELOW and not widening > MOST_WIDENING
    ratio = "" if np.isnan(widening) else f"{widening:.2f}"
    return (
        f"{family:20}{min(truths):6.1f} to{max(truths):3.0f}{100 * held:8.0f}{100 * below:9.0f}"
        f"{100 * width:9.1f}{ratio:>12}{len(trials) - len(banded):9}  {'' if passes else 'FAILS'}"
    ), passes


@dataclass(frozen=True)
class LifeTrial:
    """One structure's true remaining life, the predicted one with its interval, and the status."""

    seed: int
    truth: float
    value: float
    low: float
    high: float
    status: str

    @property
    def held(self):
        return self.low <= self.truth <= self.high


def life_trial(family, seed):
    with TemporaryDirectory() as folder:
        given, truth = simulate(family, seed, folder)
        done = durakit.assess(**given, draws=DRAWS, samples=SAMPLES)
    left = done.whole.years_left
    return LifeTrial(seed, truth, *map(float, (left.value, left.low, left.high)), done.status)


def life_row(family, trials):
    """A line of the table of remaining lives, and whether the family passes."""
    due = [each.status for each in trials if each.truth <= DUE_YEARS]
    sound = [each.status for each in trials if each.truth > SOUND_YEARS]
    missed, alarms = due.count("satisfactory"), sound.count("exceeded")
    cleared = sound.count("satisfactory")
    held, above = np.mean([(each.held, each.low > each.truth) for each in trials], axis=0)
    passes = (
        missed <= MOST_WRONG * len(due)
        and alarms <= MOST_WRONG * len(sound)
        and cleared >= LEAST_CLEARED * len(sound)
        and held >= LEAST_HELD
    )
    counts = [f"{missed} of {len(due)}", f"{alarms} of {len(sound)}", f"{cleared} of {len(sound)}"]
    return (
        f"{family:20}{counts[0]:>18}{counts[1]:>17}{counts[2]:>21}{100 * held:8.0f}"
        f"{100 * above:9.0f}  {'' if passes else 'FAILS'}"
    ), passes


def timing(with_assess):
    jobs = {"released method": released_in_full}
    if with_assess:
        jobs["assess"] = lambda given: durakit.assess(**given).results
    print("\n15 cores with both surveys, in full, at the default sizes; the best of 3:")
    best = dict.fromkeys(jobs, np.inf)
    with TemporaryDirectory() as folder:
        given, _ = simulate("both_agents", 0, folder, cores=15)
        for name, job in [*jobs.items()] * 3:
            start = time.process_time()
            with warnings.catch_warnings(action="ignore", category=RangeWarning):
                job(given)
            best[name] = min(best[name], time.process_time() - start)
    for name, seconds in best.items():
        print(f"{name:20}{seconds:6.2f} s of CPU{seconds / best['released method']:6.2f} times")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--count", type=int, default=50, help="structures of each family; 0 for the timing alone")
    add("--first", type=int, default=0, help="the first seed: judge on others than you tuned on")
    names = [*FAMILIES, *AS_SAMPLED]
    add("--families", nargs="+", choices=names, default=names, metavar="NAME")
    add("--jobs", type=int, default=1, help="processes")
    add("--released", action="store_true", help="judge the released method instead")
    add("--misses", action="store_true", help="list each band that misses")
    add("--no-timing", action="store_true")
    options = parser.parse_args()
    method = released_now if options.released else assessed_now
    seeds, passed = range(options.first, options.first + options.count), []
    chosen = options.families if seeds else ()
    by_share = [name for name in chosen if name in FAMILIES]
    by_life = [name for name in chosen if name in AS_SAMPLED and not options.released]
    with ProcessPoolExecutor(options.jobs, initializer=threadpool_limits, initargs=(1,)) as pool:
        if by_share:
            print(f"{'Family':20}{'Truth %':>12}  Held %  Below %  Width %  × released  Refused")
        for family in by_share:
            trials = list(pool.map(partial(trial, family, method=method), seeds))
            line, passes = row(family, trials)
            passed.append(passes)
            print(line.rstrip(), flush=True)
            for each in trials if options.misses else ():
                if not each.held:
                    band = each.refusal or f"{each.low:.2%} to {each.high:.2%}"
                    print(f"    seed {each.seed}: truth {each.truth:.2%}, {band}", flush=True)
        if by_life:
            calls = "Due: satisfactory  Sound: exceeded  Sound: satisfactory"
            print(f"{'Family':21}{calls}  Held %  Above %")
        for family in by_life:
            lives = list(pool.map(partial(life_trial, family), seeds))
            line, passes = life_row(family, lives)
            passed.append(passes)
            print(line.rstrip(), flush=True)
            for one in lives if options.misses else ():
                if not one.held:
                    band = f"{one.low:.0f} to {one.high:.0f}, {one.status}"
                    print(f"    seed {one.seed}: truth {one.truth:.0f} years, {band}", flush=True)
    if not options.no_timing:
        with threadpool_limits(1):
            timing(not options.released)
    return 0 if all(passed) else 1


if __name__ == "__main__":
    raise SystemExit(main())
