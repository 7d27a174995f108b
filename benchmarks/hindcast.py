"""The models against later measurements: the figures of `durakit.models.hindcasts`.

Run `python benchmarks/hindcast.py FOLDER`, where the folder holds natural_carbonation.csv and
marine_surface_chloride.csv. The exit status is 1 if the band on the date misses its target.

A series is one concrete in one exposure. Its readings are rebuilt from the mean and sd of an early
survey, and the forecast is asked when the front will reach the depth that was measured last.
"""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

import durakit
from durakit.inference.survey import SurveyLaw, fit_survey
from durakit.models import carbonation, carbonation_models, duracrete, hindcasts
from durakit.units import RangeWarning

READINGS = (5, 10, 20)
SPREADS = np.arange(25) / 20
TARGET = (0.80, 0.95)
ADDITIONS = ["limestone_percent", "slag_percent", "fly_ash_percent", "pozzolan_percent"]


def series(folder):
    """The series that reach 8 years. Concretes go in turn to halves A and B, in file order."""
    table = pd.read_csv(folder / "natural_carbonation.csv")
    table["half"] = table.mix.map({mix: "AB"[k % 2] for k, mix in enumerate(table.mix.unique())})
    groups = table.sort_values("age_years").groupby(["mix", "exposure"])
    return [each for _, each in groups if each.age_years.max() >= 8]


def surveys(folder, repeats, seed=0):
    """Rebuilt surveys, each with the measurement that came last."""
    random, rows = np.random.default_rng(seed), []
    for each in series(folder):
        early = each[each.age_years < 5.5]
        last = each.iloc[-1]
        for window, row in (("1–3 years", early.iloc[0]), ("4–5 years", early.iloc[-1])):
            law = SurveyLaw.known(row.depth_mm, row.depth_sd_mm)
            rows += [
                {
                    "half": row.half,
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


def held_by_spread(cases):
    """For each survey (row) and spread (column), whether a plain lognormal's band holds."""
    normals = np.random.default_rng(0).standard_normal(2000)
    exponents = np.array([hindcasts.growth_exponents(normals, spread) for spread in SPREADS])
    rows = []
    for case in cases.itertuples():
        growth = np.log(case.later_mm) - fit_survey(case.depths_mm, seed=case.Index + 1).log_means
        earlier = np.mean(growth / exponents < np.log(case.later_years / case.age_years), axis=1)
        rows.append((earlier >= 0.05) & (earlier <= 0.95))
    return pd.DataFrame(rows, cases.index, SPREADS)


def tuned(held):
    """The least spread at which the band holds nine times in ten."""
    return (held.mean() >= 0.9).idxmax()


def assessed(cases):
    """The band on the date that `durakit.assess` gives for each survey, and where the truth is."""
    bands = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fronts.csv")
        for case in tqdm(cases.itertuples(), total=len(cases), disable=None, leave=False):
            # No cover under 5 mm is accepted. Scaling all depths alike leaves the true date alone.
            cover = max(case.later_mm, 5)
            depths = case.depths_mm * cover / case.later_mm
            fronts = {"carbonation depth (mm)": depths, "age (years)": case.age_years}
            pd.DataFrame(fronts).to_csv(path, index=False)
            date = durakit.assess(
                carbonation_file=str(path),
                cover_mean_mm=cover,
                cover_sd_mm=0,
                target_beta=0,
                seed=case.Index,
                samples=256,  # A median needs few: the default moves the band by about 1 %.
            ).whole.target_age
            bands.append((date.low, date.high))
    low, high = np.transpose(bands)
    late, early = low > cases.later_years, high < cases.later_years
    return cases.assign(low=low, high=high, late=late, held=~late & ~early)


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


def show_shares(title, cases, held):
    shares = held.groupby([cases.window, cases.readings]).mean().unstack()
    show(f"{title}: {held.mean():.1%} of {len(held)} surveys", shares)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=10, help="rebuilt surveys to assess, a case")
    arguments = parser.parse_args()
    folder = arguments.folder

    show("From the mix, forecast over measured", mix_ratios(folder))
    show("The sd of its logarithm", mix_errors(folder).groupby("blend").std().T)
    print("\nExponent of kc beyond fib's table: {:.2f} ± {:.2f}".format(*curing_exponent(folder)))
    print(f"fib 34 on CEM I with no cap on curing: {uncapped_ratio(folder):.2f}")
    show("An early surface content over the later one", constant_surface(folder))
    show("DuraCrete's surface content over the measured one", duracrete_surface(folder))

    cases = surveys(folder, 20)
    held = held_by_spread(cases)
    show(f"Root time from a survey, {len(series(folder))} series", root_time(cases))
    show_shares("Its band holds, with no error of the growth law", cases, held[0])
    for tuning, judged in ("AB", "BA"):
        spread = tuned(held[cases.half == tuning])
        title = f"Tuned on half {tuning}, the spread is {spread:g}. On half {judged} the band holds"
        show_shares(title, cases, held.loc[cases.half == judged, spread])

    cases = surveys(folder, arguments.repeats, seed=1)
    found = assessed(cases[cases.half == "B"])
    title = f"durakit.assess, with a spread of {hindcasts.GROWTH_SPREAD:g}. On half B it holds"
    show_shares(title, found, found.held)
    print(f"It lies wholly after the true date, the unsafe side, in {found.late.mean():.1%}.")
    show("Its end over its start, median", (found.high / found.low).groupby(found.window).median())
    return int(not TARGET[0] <= found.held.mean() <= TARGET[1])


if __name__ == "__main__":
    sys.exit(main())
