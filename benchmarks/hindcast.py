"""The models against later measurements: the figures of `durakit.models.hindcasts`.

Run `python benchmarks/hindcast.py FOLDER`, where the folder holds natural_carbonation.csv and
marine_surface_chloride.csv. The exit status is 1 unless the 90 % interval on the date, from the
first survey, holds 85 to 95 % of the time, with at most half the factor between its ends that the
release dfc3585 has. Each concrete is judged with the spread that the other concretes chose.

A series is one concrete in one exposure. Its readings are rebuilt from the mean and sd of an early
survey, and the forecast is asked when the front will reach the depth that was measured last.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import warnings
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.special import ndtri
from scipy.stats import gmean, sem
from tqdm import tqdm

import durakit
from durakit.inference.survey import SurveyLaw
from durakit.models import carbonation, carbonation_models, duracrete, hindcasts
from durakit.units import RangeWarning

READINGS = (5, 10, 20)
FIRST, LATER = "1–3 years", "4–5 years"
SPREADS = np.arange(21) / 20
TARGET = (0.85, 0.95)
# The age at arrival over that at the survey, from a normal error and the ratio of the depths.
FORMS = {
    "rate": lambda error, ratio: hindcasts.arrival_ratios(error / hindcasts.GROWTH_SPREAD, ratio),
    "logit-normal exponent": lambda error, ratio: ratio ** (1 + np.exp(-error)),
    "lognormal exponent": lambda error, ratio: ratio ** (2 * np.exp(-error)),
}
RELEASE = "dfc3585"  # Its exponent is logit-normal, with a spread of 0.75.
IN_RELEASE = """
import os, runpy, sys, pandas, durakit
assert os.path.samefile(durakit.__path__[0], "durakit"), "This is not the release's durakit."
script, table = sys.argv[1:]
runpy.run_path(script)["assessed"](pandas.read_pickle(table)).to_pickle(table)
"""
ADDITIONS = ["limestone_percent", "slag_percent", "fly_ash_percent", "pozzolan_percent"]


def series(folder):
    """The series that reach 8 years."""
    table = pd.read_csv(folder / "natural_carbonation.csv")
    groups = table.sort_values("age_years").groupby(["mix", "exposure"])
    return [each for _, each in groups if each.age_years.max() >= 8]


def surveys(folder, repeats, seed=0):
    """Rebuilt surveys, each with the measurement that came last."""
    random, rows = np.random.default_rng(seed), []
    for each in series(folder):
        early = each[each.age_years < 5.5]
        last = each.iloc[-1]
        for window, row in ((FIRST, early.iloc[0]), (LATER, early.iloc[-1])):
            law = SurveyLaw.known(row.depth_mm, row.depth_sd_mm)
            rows += [
                {
                    "mix": row.mix,
                    "window": window,
                    "readings": count,
                    "age_years": row.age_years,
                    "depths_mm": random.lognormal(law.log_means, law.log_sds, count),
                    "later_years": last.age_years,
                    "later_mm": last.depth_mm,
                    "ratio": row.depth_mm * (last.age_years / row.age_years) ** 0.5 / last.depth_mm,
                }
                for count in READINGS * repeats
            ]
    return pd.DataFrame(rows)


def judged(cases, low, high):
    """The cases with their 90 % intervals on the date, and how each interval did.

    The interval score, on the logarithm of the date, is the width plus 2 / 0.1 times any miss.
    """
    late, early = np.log(low / cases.later_years), np.log(cases.later_years / high)
    score = np.log(high / low) + 20 * (late.clip(0) + early.clip(0))
    held = (late <= 0) & (early <= 0)
    return cases.assign(factor=high / low, late=late > 0, held=held, score=score)


def candidates(cases):
    """The intervals of a plain lognormal fit, with each form and spread of the growth's error."""
    random, count = np.random.default_rng(0), 1000
    u = ndtri((np.arange(count) + 0.5) / count)
    logs = [np.log(case.later_mm / case.depths_mm) for case in cases.itertuples()]
    ratios = np.exp([x.mean() + sem(x) * random.standard_t(x.size - 1, count) for x in logs])
    found = {}
    for (name, form), spread in product(FORMS.items(), SPREADS):
        ends = np.quantile(form(spread * u, ratios), [0.05, 0.95], axis=1)
        found[name, spread] = judged(cases, *(cases.age_years.to_numpy() * ends))
    return pd.concat(found, names=["form", "spread"]).reset_index(["form", "spread"])


def tuned(tried):
    """The form and the spread with the best mean interval score."""
    return tried.groupby(["form", "spread"]).score.mean().idxmin()


def tuned_without(tried):
    """For each concrete, the form and the spread that the other concretes choose."""
    chosen = {mix: tuned(tried[tried.mix != mix]) for mix in tried.mix.unique()}
    return pd.DataFrame(chosen.values(), list(chosen), ["form", "spread"])


def assessed(cases, spreads=None):
    """How the interval of `durakit.assess` did. `spreads` gives each concrete its own spread."""
    dates = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fronts.csv")
        for case in tqdm(cases.itertuples(), total=len(cases), disable=None, leave=False):
            # No cover under 5 mm is accepted. Scaling all depths alike leaves the true date alone.
            cover = max(case.later_mm, 5)
            depths = case.depths_mm * cover / case.later_mm
            fronts = {"carbonation depth (mm)": depths, "age (years)": case.age_years}
            pd.DataFrame(fronts).to_csv(path, index=False)
            spread = hindcasts.GROWTH_SPREAD if spreads is None else spreads[case.mix]
            with patch.object(hindcasts, "GROWTH_SPREAD", spread):
                date = durakit.assess(
                    carbonation_file=str(path),
                    cover_mean_mm=cover,
                    cover_sd_mm=0,
                    target_beta=0,
                    seed=case.Index,
                    samples=256,  # A median needs few: the default moves the band by about 1 %.
                ).whole.target_age
            dates.append((date.low, date.high, date.value))
    low, high, central = np.transpose(dates)
    return judged(cases, low, high).assign(central=central / cases.later_years)


def assessed_by_release(cases, checkout=None):
    """`assessed`, in a process that imports `RELEASE` from a checkout, or else from git."""
    script = Path(__file__).resolve()
    with tempfile.TemporaryDirectory() as folder:
        if checkout is None:
            checkout = Path(folder, "release.zip")
            archive = ["git", "archive", "-o", checkout, RELEASE, "durakit"]
            subprocess.run(archive, cwd=script.parents[1], check=True)
            shutil.unpack_archive(checkout, checkout := Path(folder))
        table = Path(folder, "cases.pickle")
        cases.to_pickle(table)
        subprocess.run([sys.executable, "-c", IN_RELEASE, script, table], cwd=checkout, check=True)
        return pd.read_pickle(table)


def summary(found, by):
    """Shares in %, the median factor between the ends, and the central date over the true one."""
    groups = found.groupby(by)
    columns = {
        "holds": 100 * groups.held.mean(),
        "wholly late": 100 * groups.late.mean(),
        "factor": groups.factor.median(),
        "score": groups.score.mean(),
    }
    if "central" in found:
        columns["central"] = groups.central.agg(gmean)
    return pd.DataFrame(columns)


def meets_target(found, released):
    """Whether the interval from the first survey holds, at half the release's factor."""
    first, before = (each[each.window == FIRST] for each in (found, released))
    narrow = first.factor.median() <= before.factor.median() / 2
    return bool(narrow and TARGET[0] <= first.held.mean() <= TARGET[1])


def root_time(cases):
    """Forecast over measured depth by root time: its geometric mean, and its logarithm's sd."""
    logs = np.log(cases.ratio).groupby(cases.window)
    return pd.DataFrame({"ratio": np.exp(logs.mean()), "log sd": logs.std(ddof=0)})


def mix_errors(folder, longest_days=np.inf):
    """ln(forecast / measured) for each series' last depth, by each model, from the mix alone."""
    rows = []
    for each in series(folder):
        row = each.iloc[-1]
        ratio, binder = row.water_binder, row.binder_kg_m3
        # Powers: hydration takes 0.23 kg of water for a kg of cement, at 3/4 of its volume.
        porosity = binder * (ratio - 0.75 * 0.23 * carbonation.hydration(ratio)) / 1000
        days = min(row.curing_days, longest_days)
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            concrete = carbonation_models.describe(
                ratio, binder, porosity, row.strength_28d_mpa, days, 0.72, 0.04, 29, row.exposure
            )
            depths = {
                name: carbonation_models.depth_mm(model, row.age_years, concrete)
                for name, model in carbonation_models.MODELS.items()
            }
            co2, sheltered = 400 * carbonation.CO2_KG_M3_PER_PPM, row.exposure == "sheltered"
            depths["The course's"] = carbonation.depth_mm(
                row.age_years, ratio, binder, co2, "urban", sheltered
            )
        keys = {"blend": bool(row[ADDITIONS].sum()), "mix": row.mix, "days": row.curing_days}
        rows.append(keys | {name: np.log(depth / row.depth_mm) for name, depth in depths.items()})
    return pd.DataFrame(rows).set_index(["blend", "mix", "days"])


def mix_ratios(folder):
    """Geometric means by model, in the columns of `hindcasts.MIX_RATIOS`."""
    errors, short = mix_errors(folder), mix_errors(folder, 7)
    columns = {
        "CEM I": errors.loc[False],
        "CEM I, 7 days": short.loc[False],
        "blends": errors.loc[True],
        "blends, 7 days": short.loc[True],
    }
    return pd.DataFrame({name: np.exp(each.mean()) for name, each in columns.items()})


def uncapped_ratio(folder):
    """The ratio of fib 34 for CEM I, if its curing factor went on beyond the table."""
    errors = mix_errors(folder, 7).loc[False]["fib 34"]
    factors = carbonation.curing_factor(errors.index.get_level_values("days"), longest_days=1000)
    return np.exp(np.mean(errors + np.log(factors) / 2))


def curing_exponent(folder):
    """The exponent of kc that the concretes kept beyond fib's table show, and its standard error.

    A regression with one point a concrete, and one level for CEM I and another for blends.
    """
    errors = mix_errors(folder, 7)["fib 34"].groupby(["blend", "mix", "days"]).mean().reset_index()
    errors = errors[errors.days > carbonation.LONGEST_CURING_DAYS]
    design = np.column_stack([np.log(errors.days), errors.blend, np.ones(len(errors))])
    fit, squares, *_ = np.linalg.lstsq(design, -2 * errors["fib 34"])
    return fit[0], np.sqrt(squares[0] / (len(errors) - 3) * np.linalg.inv(design.T @ design)[0, 0])


def constant_surface(folder):
    """A series' first surface content from an age on, over its last at twice that age or more."""
    table = pd.read_csv(folder / "marine_surface_chloride.csv")
    means = table.groupby(["series", "age_years"], as_index=False).surface_percent_concrete.mean()
    rows = {}
    for age in hindcasts.EARLY_SURFACE_RATIOS:
        groups = means[means.age_years >= age].groupby("series")
        ratios = groups.first() / groups.last()
        logs = np.log(ratios.surface_percent_concrete[ratios.age_years <= 0.5])
        rows[age] = {"ratio": np.exp(logs.mean()), "series": len(logs)}
    return pd.DataFrame.from_dict(rows, orient="index")


def duracrete_surface(folder):
    """DuraCrete's surface content over the measured one, for Portland cement from 2 years on."""
    table = pd.read_csv(folder / "marine_surface_chloride.csv")
    table = table.query("age_years >= 2 and fly_ash_kg_m3 + silica_fume_kg_m3 + slag_kg_m3 == 0")
    density = table[["cement_kg_m3", "fine_kg_m3", "coarse_kg_m3", "water_kg_m3"]].sum(axis=1)
    measured = table.surface_percent_concrete * density / table.cement_kg_m3
    given = list(map(duracrete.surface_percent_binder, table.water_binder, table.zone))
    logs = np.log(np.array(given) / measured).groupby(table.zone)
    return pd.DataFrame({"ratio": np.exp(logs.mean()), "values": logs.size()})


def show(title, table):
    print(f"\n{title}\n{table.round(2).to_string()}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=3, help="rebuilt surveys to assess, a case")
    parser.add_argument("--release", type=Path, help=f"a checkout of {RELEASE}; by default, git's")
    arguments = parser.parse_args()
    folder = arguments.folder

    show("From the mix, forecast over measured", mix_ratios(folder))
    show("The sd of its logarithm", mix_errors(folder).groupby("blend").std().T)
    print("\nExponent of kc beyond fib's table: {:.2f} ± {:.2f}".format(*curing_exponent(folder)))
    print(f"fib 34 on CEM I with no cap on curing: {uncapped_ratio(folder):.2f}")
    show("An early surface content over the later one", constant_surface(folder))
    show("DuraCrete's surface content over the measured one", duracrete_surface(folder))

    cases = surveys(folder, 10)
    show(f"Root time from a survey, {len(series(folder))} series", root_time(cases))
    tried = candidates(cases)
    alone = tried[(tried.form == "rate") & (tried.spread == 0)]
    show("A lognormal fit, with no error of the growth", summary(alone, ["window", "readings"]))
    best = pd.concat(
        each[each.spread == tuned(each)[1]] for _, each in tried.groupby("form", sort=False)
    )
    show("Each form at its best, on the tuning set", summary(best, ["form", "spread", "window"]))
    chosen = tuned_without(tried)
    print("\nAll the concretes choose the {}, with a spread of {:g}.".format(*tuned(tried)))
    show("With one concrete left out, the others choose", chosen.value_counts())

    cases = surveys(folder, arguments.repeats, seed=1)
    released = assessed_by_release(cases, arguments.release)
    found = assessed(cases, chosen.spread)
    for title, each in [
        (f"durakit.assess at {RELEASE}", released),
        ("durakit.assess, each concrete with the spread that the others chose", found),
    ]:
        show(f"{title}: {len(each)} surveys", summary(each, "window"))
        show("By the number of readings", summary(each, ["window", "readings"]))
    met = meets_target(found, released) and set(chosen.form) == {"rate"}
    print("\nThe target is met." if met else "\nThe target is missed.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
