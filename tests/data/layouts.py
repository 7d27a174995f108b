"""Simulated readings, laid out and saved at random, and what the readers make of each file."""

import random
import re
from dataclasses import dataclass

from pytest import approx

from durakit.data.profiles import read_profiles
from durakit.data.surveys import read_carbonation, read_covers
from durakit.units import InputError
from tests.data import decoys, sheets

SUB_HEADERS = [(1, 2, 3, 4), tuple("abcd"), tuple(f"reading {i}" for i in range(1, 5)), ()]


@dataclass
class Known:
    """A table, its true readings, and the headers with which its author would answer questions."""

    quantity: str
    head: list
    body: list
    merges: list  # within the header
    readings: list
    answers: dict

    def insert(self, at, header, cells):
        self.merges = [(t, a + (a >= at), b, z + (a >= at)) for t, a, b, z in self.merges]
        above = [header, *[None] * (len(self.head) - 1)]
        for row, cell in zip(self.head + self.body, above + cells, strict=True):
            row.insert(at, cell)


def with_decoys(rng, table, kinds, unit, scale, places):
    """Add decoys at any of the `places`, which are indices of columns, or at the end."""
    ends = [rng.choice([*places, len(table.head[0])]) for _ in kinds]
    for at, kind in sorted(zip(ends, kinds, strict=True), reverse=True):
        table.insert(at, *decoys.column(rng, kind, table.quantity, unit, scale, len(table.body)))
    return table


def under(header, part):
    """The header of one column under a merged header, as a question shows it."""
    return re.sub(r" (?=[(\[])", f" {part} ", header)


def survey(rng, quantity, headers, unit, decoyed):
    kinds, header = decoys.choose(rng, quantity, unit) if decoyed else ([], rng.choice(headers))
    unit_in_mm = {"mm": 1, "cm": 10}[unit]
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
    head, merges, answer = [["point", header, *[None] * (across - 1)]], [], [header]
    if across > 1:
        merges.append((0, 1, 0, across))
        # Saved as text, columns with no sub-header lose their name, so no answer can name them.
        if subs := rng.choice(SUB_HEADERS[:-1] if decoyed else SUB_HEADERS):
            head.append([None, *subs[:across]])
            merges += [(0, 0, 1, 0)] * rng.randint(0, 1)
        answer = [under(header, part) for part in (subs or SUB_HEADERS[0])[:across]]
    answers = {quantity: answer, "spot": ["point"]}
    table = Known(quantity, head, body, merges, sorted(readings), answers)
    return with_decoys(rng, table, kinds, unit, 60 / unit_in_mm, [0, 1, 1])


def covers(rng, decoyed):
    unit = rng.choice(["mm", "cm"])
    headers = [f"{name} ({unit})" for name in ("Cover", "enrobage", "Betondeckung")]
    return survey(rng, "cover", headers, unit, decoyed)


def fronts(rng, decoyed):
    headers = ["Carbonation depth (mm)", "profondeur de carbonatation [mm]"]
    return survey(rng, "carbonation", headers, "mm", decoyed)


def profiles(rng, decoyed):
    kinds, header = decoys.choose(rng, "chloride", "") if decoyed else ([], "chloride (kg/m3)")
    depths = [2.5, 7.5, 15, 25, 40][: rng.randint(3, 5)]
    cores = {name: [rng.randint(1, 900) / 100 for _ in depths] for name in "ABC"}
    answers = {"depth": ["depth (mm)"]}
    if rng.random() < 0.5:
        head, merges, once = [["core", "depth (mm)", header]], [], rng.random() < 0.5
        body = [
            [None if once and i else name, depths[i], content]
            for name, contents in cores.items()
            for i, content in enumerate(contents)
        ]
        answers, places = answers | {"core": ["core"], "chloride": [header]}, [0, 1, 2, 2]
    else:
        head, merges = [["depth (mm)", *(f"{name} (kg/m3)" for name in cores)]], []
        answers["chloride"], places = head[0][1:], [0, 1]
        if rng.random() < 0.5:
            head = [["depth (mm)", header, None, None], [None, *cores]]
            merges = [(0, 0, 1, 0), (0, 1, 0, 3)]
            answers["chloride"] = [under(header, name) for name in cores]
        body = [list(row) for row in zip(depths, *cores.values(), strict=True)]
    readings = [x for each in cores.values() for x in depths + each]
    table = Known("chloride", head, body, merges, readings, answers)
    return with_decoys(rng, table, kinds, "", 9, places)


def grids(rng, _):
    quantity = rng.choice(["cover", "carbonation"])
    title, step = rng.choice(decoys.PLAIN[quantity]).format("mm"), rng.choice([0.25, 0.5, 1])
    top, side = (
        rng.choice([list("ABCDEF"), [1, 2, 3, 4, 5, 6], [i * step for i in range(6)]])[:size]
        for size in (rng.randint(3, 6), rng.randint(2, 6))
    )
    body = [[name, *(rng.randint(3, 60) for _ in top)] for name in side]
    head = rng.choice([[[title, *top]], [[title], [None, *top]], [[title], ["y\\x", *top]]])
    return Known(quantity, head, body, [], sorted(x for row in body for x in row[1:]), {})


def tallies(rng, _):
    quantity = rng.choice(["cover", "carbonation"])
    header = rng.choice(decoys.PLAIN[quantity]).format("mm")
    count = rng.choice(["Count", "Frequency", "Number of readings", "Effectif", "Anzahl", "n"])
    counts = {5 + 10 * i: rng.randint(1, 30) for i in range(rng.randint(3, 7))}
    written = rng.choice([int, lambda x: f"{x - 5} to {x + 5}", lambda x: f"{x - 5}-{x + 5}"])
    body = [[written(x), n] for x, n in counts.items()]
    readings = [x for x, n in counts.items() for _ in range(n)]
    return Known(quantity, [[header, count]], body, [], readings, {"count": [count]})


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


def write(path, make, seed, decoyed):
    """Save a table at random. Returns what is known of it, and its sheet."""
    rng = random.Random(seed)
    table = make(rng, decoyed)
    sheet = lay_out(rng, table.head, table.body, table.merges)
    save(rng, path, sheet)
    return table, sheet


def read(path, quantity, columns):
    if quantity == "cover":
        return sorted(read_covers(path, columns=columns).covers_mm)
    if quantity == "carbonation":
        return sorted(read_carbonation(path, age_years=30, columns=columns).depths_mm)
    cores = read_profiles(path, age_years=20, columns=columns).cores
    return [x for core in cores for x in (*core.depths_mm, *core.contents_kg_m3)]


def outcome(path, table, columns=None):
    """One of "right", "wrong", "asked" and "refused", with the readings or the refusal."""
    try:
        found = read(path, table.quantity, columns)
    except InputError as refusal:
        # The benchmark also runs a release whose questions are plain errors.
        asked = hasattr(refusal, "choices") or "could each be" in str(refusal)
        return "asked" if asked else "refused", refusal
    return "right" if found == approx(table.readings) else "wrong", list(map(float, found))


def answered(path, table, question):
    """The outcome once each question has been given the right header, and no other."""
    kind, columns = "asked", {}
    while kind == "asked" and question.quantity in table.answers.keys() - columns.keys():
        columns[question.quantity] = table.answers[question.quantity]
        kind, question = outcome(path, table, columns)
    return kind, question
