"""The chain fitted to condition ratings: Ontario's bridges, simulated stocks, and a large file.

Run `python benchmarks/stock.py [ontario] [coverage] [size] --data FOLDER`, where the folder holds
ontario_concrete_bci.csv. The exit status is 1 unless Ontario's stays are within 15 % of the
reference, the 90 % intervals hold 85 to 95 % of the true stays, and a million ratings take under
30 s and 1 GB. Memory is that of the largest process, as Linux reports it.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from durakit.decisions.rating_chain import compare_groups, fit_chain
from durakit.decisions.rating_histories import check_histories, hindcast, split_histories

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.decisions import stocks

STAYS = [6, 4, 15, 20]


def ontario(options):
    histories, met = stocks.ontario(options.data), True
    print(histories.counts, check_histories(histories, hindcast(histories)), sep="\n")
    for years, reference in stocks.ONTARIO_STAYS.items():
        stays = fit_chain(histories.pairs(*years), 5).stays_years
        print(f"{years}: stays {stays.round(1)}, {(stays / reference).round(2)} of the reference")
        met &= np.allclose(stays, reference, rtol=0.15)
    for years, reference in stocks.ONTARIO_HINDCASTS.items():
        test = stocks.hindcast_to_2012(histories, *years)
        print(
            f"{years}: of {test.structures}, under 70 forecast {test.forecast[3:].sum():.0f}, seen "
            f"{test.observed[3:].sum():.0f}, no change {test.no_change[3:].sum():.0f}; scores "
            f"{test.forecast_error:.3f} and {test.no_change_error:.3f}; reference {reference}"
        )
    return met


def coverage(options):
    met = True
    for size, fractional in [(40, False), (300, False), (300, True), (2000, True)]:
        held, alarms = [], []
        for seed in range(options.stocks):
            ratings = stocks.simulate(STAYS, size, [size, seed], fractional=fractional)
            histories = split_histories(ratings, 5)
            pairs = histories.pairs()
            fit = fit_chain(pairs, 5)
            low, high = fit.intervals_years.T
            held.append((low <= STAYS) & (high >= STAYS))
            groups = [compare_groups(pairs, 5, by).matters for by in ("age", "group")]
            fired = bool(check_histories(histories, hindcast(histories)))
            alarms.append([*groups, fired, not fit.converged])
        print(
            f"{size} structures, {fractional=}: held {np.mean(held):.3f} "
            f"{np.mean(held, 0).round(2)}; of {len(held)} stocks, false alarms of age, group and "
            f"the checks, and fits that failed: {np.sum(alarms, 0)}"
        )
        met &= 0.85 <= np.mean(held) <= 0.95
    return met


def size(options):
    ratings = stocks.simulate(STAYS, 100_000, 0, ratings=10, gap=3)
    ratings["rating"] = 95 - 10 * ratings.pop("state")
    ratings = ratings.rename(columns={"group": "material"}).astype({"year": int})
    inputs = "ratings_file='stock.csv', state_limits=[90, 80, 70, 60], group_by='material'"
    jobs = {
        "study": f"from durakit.studies.bridge_stock import study_stock; study_stock({inputs})",
        "report": f"import durakit; durakit.make_report('19_bridge_stock', dict({inputs}), 'out')",
    }
    met = True
    with tempfile.TemporaryDirectory() as folder:
        ratings.to_csv(Path(folder, "stock.csv"), index=False)
        for name, code in jobs.items():
            start = time.perf_counter()
            process = subprocess.Popen([sys.executable, "-c", code], cwd=folder)
            _, status, usage = os.wait4(process.pid, 0)
            seconds, megabytes = time.perf_counter() - start, usage.ru_maxrss / 1024
            cpu = usage.ru_utime + usage.ru_stime
            print(f"{name}: {seconds:.1f} s ({cpu:.1f} s of CPU), {megabytes:.0f} MB, {status=}")
            met &= status == 0 and seconds < 30 and megabytes < 1000
    return met


if __name__ == "__main__":
    parts = {"ontario": ontario, "coverage": coverage, "size": size}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--data", type=Path, help="without it, Ontario is left out")
    parser.add_argument("--stocks", type=int, default=200, help="of each kind")
    options = parser.parse_args()
    names = options.parts or [name for name in parts if options.data or name != "ontario"]
    results = [parts[name](options) for name in names]
    sys.exit(not all(results))
