"""How often the readers are right, ask, refuse or are wrong, on simulated files of random layout.

    python benchmarks/layouts.py [--trials 500] [--show wrong] [--no-release]

The same files are read by today's code and by a release. `tests/data/layouts.py` writes them.
"""

import argparse
import pickle
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

TODAY = Path(__file__).resolve().parents[1]
sys.path += [str(TODAY), str(TODAY / "benchmarks")]  # after PYTHONPATH, which chooses the library

import release  # noqa: E402

from tests.data import layouts  # noqa: E402

RELEASE = "dfc3585"
TABLES = {
    "Covers": (layouts.covers, False),
    "Carbonation depths": (layouts.fronts, False),
    "Profiles": (layouts.profiles, False),
    "Covers with decoys": (layouts.covers, True),
    "Carbonation depths with decoys": (layouts.fronts, True),
    "Profiles with decoys": (layouts.profiles, True),
    "Grids": (layouts.grids, False),
    "Tallies": (layouts.tallies, False),
}
OUTCOMES = ("right", "asked", "refused", "wrong")


def read_all(folder):
    """Read each file with the library that this process imported, and answer its questions."""
    results = []
    for path, table in pickle.loads((folder / "files").read_bytes()):
        kind, result = layouts.outcome(path, table)
        then = ""
        if kind == "asked" and hasattr(result, "quantity"):
            then, after = layouts.answered(path, table, result)
            result = result if then == "right" else after
        results.append((kind, then, str(result)))
    (folder / "results").write_bytes(pickle.dumps(results))


def results_of(tree, folder):
    command = [sys.executable, "-P", __file__, "--read", folder]
    subprocess.run(command, check=True, env=release.environment(tree))
    return pickle.loads((folder / "results").read_bytes())


def print_table(title, names, results):
    print(f"\n{title}\n\n| Table | Files | Right | Asked | Refused otherwise | Wrong |")
    print("|---" * 6 + "|")
    for name in TABLES:
        counts = Counter(r[0] for each, r in zip(names, results, strict=True) if each == name)
        shares = " | ".join(f"{100 * counts[kind] / counts.total():.1f} %" for kind in OUTCOMES)
        print(f"| {name} | {counts.total()} | {shares} |")
    if then := Counter(then for _, then, _ in results if then):
        print(
            f"\nOf {then.total()} questions, {then['right']} gave the right readings once", end=" "
        )
        print(f"answered, and {then['wrong']} gave wrong ones.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--trials", type=int, default=500, help="files of each kind")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--show", nargs="*", default=[], choices=[*OUTCOMES, "unanswered"])
    parser.add_argument("--no-release", action="store_true", help="read with today's code only")
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.read:
        return read_all(options.read)
    with tempfile.TemporaryDirectory() as temporary:
        folder, names, files, sheets = Path(temporary), [], [], []
        for name, (make, decoyed) in TABLES.items():
            for seed in range(options.first_seed, options.first_seed + options.trials):
                path = folder / f"{name} {seed}"
                table, sheet = layouts.write(path, make, seed, decoyed)
                names.append(name)
                files.append((path, table))
                sheets.append(sheet)
        (folder / "files").write_bytes(pickle.dumps(files))
        results = results_of(TODAY, folder)
        for (path, table), sheet, (kind, then, said) in zip(files, sheets, results, strict=True):
            if kind in options.show or ("unanswered" in options.show and then not in ("", "right")):
                print(f"{path.name}: {kind} {then}: {table.head}\n  {sheet}\n  {said!r}")
        print_table("Today", names, results)
        if not options.no_release:
            with release.unpacked(RELEASE) as tree:
                print_table(f"Release {RELEASE}", names, results_of(tree, folder))


if __name__ == "__main__":
    main()
