"""A known table, laid out and saved at random, gives the same readings or a refusal."""

import random

import pytest
from pytest import approx

from durakit.data.profiles import read_profiles
from durakit.data.surveys import read_carbonation, read_covers
from durakit.units import InputError
from tests.data import sheets

TRIALS = 50
SUB_HEADERS = [(1, 2, 3, 4), tuple("abcd"), tuple(f"reading {i}" for i in range(1, 5)), ()]


def survey(rng, headers, unit_in_mm):
    """Rows of header, rows of body, the merges within the header, and the readings in mm."""
    across, named = rng.choice([1, 1, 2, 3, 4]), rng.choice([str, "P{}".format])
    body = [
        [named(spot), *(rng.randint(30, 600) / 10 for _ in range(across))]
        for spot in range(1, rng.randint(5, 12))
    ]
    readings = []
    for index, row in enumerate(body):
        for column in range(1, across + 1):
            if index < len(body) - 2 and rng.random() < 0.25:
                row[column] = rng.choice([None, None, "n/a", "#DIV/0!"])
            else:
                readings.append(row[column])
                row[column] = round(row[column] / unit_in_mm, 2)
    head, merges = [["point", rng.choice(headers), *[None] * (across - 1)]], []
    if across > 1:
        merges.append((0, 1, 0, across))
        if subs := rng.choice(SUB_HEADERS):
            head.append([None, *subs[:across]])
            merges += [(0, 0, 1, 0)] * rng.randint(0, 1)
    return head, body, merges, sorted(readings)


def covers(rng):
    unit, scale = rng.choice([("mm", 1), ("cm", 10)])
    headers = [f"{name} ({unit})" for name in ("Cover", "enrobage", "Betondeckung")]
    return *survey(rng, headers, scale), lambda path: sorted(read_covers(path).covers_mm)


def fronts(rng):
    headers = ["Carbonation depth (mm)", "profondeur de carbonatation [mm]"]
    return (
        *survey(rng, headers, 1),
        lambda path: sorted(read_carbonation(path, age_years=30).depths_mm),
    )


def profiles(rng):
    depths = [2.5, 7.5, 15, 25, 40][: rng.randint(3, 5)]
    cores = {name: [rng.randint(1, 900) / 100 for _ in depths] for name in "ABC"}
    if rng.random() < 0.5:
        head, merges, once = [["core", "depth (mm)", "chloride (kg/m3)"]], [], rng.random() < 0.5
        body = [
            [None if once and i else name, depths[i], content]
            for name, contents in cores.items()
            for i, content in enumerate(contents)
        ]
    else:
        head, merges = [["depth (mm)", *(f"{name} (kg/m3)" for name in cores)]], []
        if rng.random() < 0.5:
            head = [["depth (mm)", "chloride (kg/m3)", None, None], [None, *cores]]
            merges = [(0, 0, 1, 0), (0, 1, 0, 3)]
        body = [list(row) for row in zip(depths, *cores.values(), strict=True)]

    def read(path):
        found = read_profiles(path, age_years=20).cores
        return [x for core in found for x in (*core.depths_mm, *core.contents_kg_m3)]

    return head, body, merges, [x for each in cores.values() for x in depths + each], read


def lay_out(rng, head, body, merges):
    above = rng.choice([[], [], [["Survey of pier 3"], []], [["Job", 2207], ["Page", 1], []]])
    rows, starts, cut = [*above, *head], [len(above)], rng.randint(1, len(body) - 1)
    rows += body[:cut] + [[]] * rng.randint(0, 1)
    if rng.random() < 0.25:
        starts.append(len(rows))
        rows += head
    rows += body[cut:]
    hidden = (len(rows) - 1,) * rng.randint(0, 1)
    strengths = [[], ["cube", "strength (MPa)"], ["S1", 41], ["S2", 44]]
    rows += rng.choice([[], [], [[], ["Measured in dry weather"]], strengths])
    margin = rng.choice([0, 0, 1, 2])
    merges = [(t + s, a + margin, b + s, z + margin) for s in starts for t, a, b, z in merges]
    return sheets.Sheet([[None] * margin + row for row in rows], merges, hidden)


def save(rng, path, sheet):
    if rng.random() < 0.5:
        rng.choice(sheets.WORKBOOKS)(path, sheet)
    else:
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        sheets.delimited(path, sheet, rng.choice(",;\t"), rng.choice(".,"), encoding)


@pytest.mark.parametrize("table", [covers, fronts, profiles])
def test_the_same_readings_or_a_refusal(tmp_path, table):
    refused = []
    for seed in range(TRIALS):
        rng, path = random.Random(seed), tmp_path / f"{seed}"
        head, body, merges, expected, read = table(rng)
        sheet = lay_out(rng, head, body, merges)
        save(rng, path, sheet)
        try:
            assert read(path) == approx(expected), sheet
        except InputError as refusal:
            refused.append(str(refusal))
    assert len(refused) < TRIALS / 5, refused
