"""The time of each default report, and how time and memory grow with cores and with batch rows.

Run `python benchmarks/reports.py [defaults] [cores] [batch] [rows] [plan] [scheme]`. The exit
status is 1 if a report is over its limit, if ten times the input takes more than ten times as much,
if a batch is not twice as quick as in the release, or if 100,000 potentials add over 15 s.
"""

import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import release

from durakit.catalogue import lessons
from durakit.models import chloride
from durakit.studies.repair_scheme import plan_repairs


def measure(*arguments):
    """Seconds, and the peak MB of the command and its kernels together."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "durakit", "report", *map(str, arguments), "--out", out]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.1)
        if process.returncode:
            sys.exit(f"Failed: {' '.join(command)}")
        return np.array([time.perf_counter() - start, peak / 1e6])


def defaults(_):
    print("| Report | Seconds | With --pdf | With --pdf, over the limit |\n|---|---|---|---|")
    for lesson in lessons():
        limit = 30 if lesson.stem[:2] in ("09", "10", "13", "18") else 15
        plain, pdf = measure(lesson.stem)[0], measure(lesson.stem, "--pdf")[0]
        print(f"| {lesson.stem} | {plain:.1f} | {pdf:.1f} | {pdf / limit:.2f} |", flush=True)
        yield pdf <= limit


def growth(name, small, large):
    ratios = large / small
    sizes = [f"{seconds:.1f} s, {megabytes:.0f} MB" for seconds, megabytes in (small, large)]
    print(f"| {name} | {' | '.join(sizes)} | {ratios[0]:.1f} | {ratios[1]:.1f} |", flush=True)
    return ratios.max() <= 10


def simulated_cores(folder, count):
    rng, depths = np.random.default_rng(0), np.arange(5, 80, 10)
    lines = ["core,age (years),depth (mm),chloride (kg/m3)"]
    for core in range(count):
        exact = chloride.content_kg_m3(
            depths, 20, 6 * rng.lognormal(0, 0.25), 1e-12 * rng.lognormal(0, 0.35)
        )
        read = np.abs(exact + (0.05 * exact + 0.02) * rng.standard_normal(depths.size))
        lines += [f"C{core},20,{x},{c:.3f}" for x, c in zip(depths, read, strict=True)]
    (folder / f"{count}.csv").write_text("\n".join(lines))
    return folder / f"{count}.csv"


def cores(folder):
    print("| Report | 100 cores | 1,000 cores | Time ratio | Memory ratio |\n|---|---|---|---|---|")
    files = [simulated_cores(folder, count) for count in (100, 1000)]
    for name in ("02_profile_fitting", "09_chloride_identification", "13_structure_assessment"):
        yield growth(name, *(measure(name, "-p", "data_file", file) for file in files))


def batch(folder):
    print("| Batch | 10 rows | 100 rows | Time ratio | Memory ratio |\n|---|---|---|---|---|")
    found = []
    for count in (10, 100):
        rows = (f"wall {row},{15 + row / 5}" for row in range(count))
        (folder / "batch.csv").write_text("\n".join(["name,cover_mm", *rows]))
        found.append(measure("04", "--batch", folder / "batch.csv"))
    yield growth("04_carbonation_front", *found)


def rows(folder, count=12):
    """A batch of lesson 04 in release dfc3585 and today, which must give the same results."""
    lines = (f"wall {row},{15 + row}" for row in range(count))
    (folder / "rows.csv").write_text("\n".join(["name,cover_mm", *lines]))

    def run(tree, *arguments):
        out, before = Path(tempfile.mkdtemp(dir=folder)), np.array(os.times())
        command = [sys.executable, "-P", "-m", "durakit", "report", "04", *arguments, "--out", out]
        options = {"cwd": folder, "env": release.environment(tree), "capture_output": True}
        subprocess.run(command, check=True, **options)
        *_, user, system, elapsed = os.times() - before  # of child processes; 0 on Windows
        records = (json.loads(path.read_bytes()) for path in sorted(out.glob("*/results.json")))
        return (elapsed, user + system), [record["results"] for record in records]

    with release.unpacked("dfc3585") as old:
        for tree in (old, release.TODAY):  # so that neither is timed while Python compiles it
            compileall.compile_dir(tree / "durakit", quiet=2)
        (then, expected), (now, found) = (
            run(tree, "--batch", "rows.csv") for tree in (old, release.TODAY)
        )
    assert found == expected and len(found) == count
    print(f"| Seconds for {count} rows | Release | Today | Times as fast |\n|---|---|---|---|")
    for name, a, b in zip(["Elapsed", "Processor"], then, now, strict=True):
        print(f"| {name} | {a:.1f} | {b:.1f} | {a / (b or np.nan):.2f} |")
    yield then[0] >= 2 * now[0]


def plan(folder):
    """A simulated half-cell map of a 50 × 20 m deck, with one corroding area, in lesson 13."""
    x, y = (axis.ravel() / 10 for axis in np.mgrid[:500, :200])
    mv = np.random.default_rng(0).normal(-150, 30, x.size)
    mv -= 300 * (np.hypot(x - 20, y - 8) < 5)
    header = "x (m),y (m),Potential (mV CSE)"
    np.savetxt(folder / "map.csv", np.c_[x, y, mv], "%.1f,%.1f,%.0f", header=header, comments="")
    report = ["13_structure_assessment", "--pdf", "-p", "data_file", simulated_cores(folder, 12)]
    report += ["-p", "cover_mm", 50]
    found = []
    for more in ([], ["-p", "potential_file", folder / "map.csv"]):
        before = sum(os.times()[2:4])  # of child processes; always 0 on Windows
        found.append([measure(*report, *more)[0], sum(os.times()[2:4]) - before])
    print("| Seconds | Without a map | With one | Difference | Ratio |\n|---|---|---|---|---|")
    for name, (a, b) in zip(["Elapsed", "Processor"], np.transpose(found), strict=True):
        print(f"| {name} | {a:.1f} | {b:.1f} | {b - a:.1f} | {b / (a or np.nan):.2f} |")
    yield found[1][0] - found[0][0] < 15


def ten_zones(folder):
    """A simulated car park, from sound to badly contaminated, with a budget that binds."""
    rng, depths = np.random.default_rng(0), np.arange(5, 70, 12)
    files = {
        "data_file": ["core,zone,depth (mm),chloride (kg/m3)"],
        "carbonation_file": ["zone,carbonation depth (mm)"],
        "cover_file": ["zone,cover (mm)"],
    }
    for zone, surface in enumerate(np.linspace(1.5, 8, 10)):
        for core in range(6):
            concrete = surface * rng.lognormal(0, 0.2), 7e-13 * rng.lognormal(0, 0.3)
            read = chloride.content_kg_m3(depths, 30, *concrete) * rng.lognormal(0, 0.05, 6)
            rows = zip(depths, read + 0.1, strict=True)
            files["data_file"] += [f"C{zone}{core},Bay {zone},{x},{c:.2f}" for x, c in rows]
        files["carbonation_file"] += [f"Bay {zone},{x:.0f}" for x in rng.lognormal(2.5, 0.3, 8)]
        files["cover_file"] += [f"Bay {zone},{x:.0f}" for x in rng.lognormal(3.8, 0.15, 20)]
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    given = {"age_years": 30, "cracked_share_seen": 0.04, "budget": 400_000}
    given["areas_m2"] = {f"Bay {zone}": 800 for zone in range(10)}
    return given | {name: str(folder / f"{name}.csv") for name in files}


def scheme(folder):
    """The repair scheme of ten zones: the study alone, and the whole report."""
    given, start = ten_zones(folder), time.process_time()
    assert len(plan_repairs(**given).results["zones"]) == 10
    print(f"Ten zones, the study: {time.process_time() - start:.1f} s of processor", flush=True)
    (folder / "project.json").write_text(json.dumps(given))
    seconds, megabytes = measure("18_repair_scheme", "--pdf", "-f", folder / "project.json")
    print(f"Ten zones, the report with --pdf: {seconds:.1f} s, {megabytes:.0f} MB")
    yield seconds < 30


if __name__ == "__main__":
    parts = {part.__name__: part for part in (defaults, cores, batch, rows, plan, scheme)}
    with tempfile.TemporaryDirectory() as scratch:
        met = [ok for name in sys.argv[1:] or parts for ok in parts[name](Path(scratch))]
    sys.exit(not all(met))
