"""A survey's files, as untidy as a laboratory's. Their form differs between students."""

import csv
import io
from datetime import datetime
from itertools import pairwise
from typing import Any

import numpy as np
import xlsxwriter

from durakit.classroom._project.reference import Project
from durakit.classroom._project.structure import UNITS, Stream

Table = list[list[Any]]

_TITLE = "Simulated data: no real structure"  # not translated
_FORMS = ("xlsx", ";", ",", "\t")


def files(project: Project, key: int) -> dict[str, bytes]:
    """Each file by its name."""
    random = Stream(f"files/{key}")
    tables = {
        "chloride": _chloride(project, random),
        "covers": _covers(project, random),
        "carbonation": _carbonation(project, random),
        "potentials": _potentials(project, random),
        "damage": _damage(project),
    }
    written = {}
    for place, (name, rows) in enumerate(tables.items(), random.choice(range(4))):
        form, rows = _FORMS[place % 4], [[_TITLE], *rows]
        ending = {"xlsx": "xlsx", "\t": "txt"}.get(form, "csv")
        written[f"{name}.{ending}"] = _workbook(rows) if form == "xlsx" else _text(rows, form)
    return written


def _by_zone(project: Project, readings: str) -> list[tuple[str, Any]]:
    pairs = zip(project.structure.zones, project.surveys, strict=True)
    return [(zone.name, getattr(survey, readings)) for zone, survey in pairs]


def _chloride(project: Project, random: Stream) -> Table:  # not translated
    site, layout = project.structure.site, random.choice(("wide", "ranges", "ends"))
    unit, ends = site.unit.replace("ppm", "ppm of concrete"), list(pairwise(site.edges))
    header = {
        "wide": [f"Cl {start}-{end} mm ({unit})" for start, end in ends],
        "ranges": ["Depth (mm)", f"Total chloride ({unit})"],
        "ends": ["From (mm)", "To (mm)", f"Chloride ({unit})"],
    }[layout]
    rows: Table = [["Acid-soluble chloride in drilled dust"], [], ["Zone", "Location", *header]]
    cores = [(zone, core) for zone, each in _by_zone(project, "chloride") for core in each]
    for number, (zone, core) in enumerate(cores, 1):
        cells = [f"<{UNITS[site.unit][0]}" if np.isnan(x) else float(x) for x in core]
        if layout == "wide":
            rows.append([zone, f"D{number}", *cells])
            continue
        for (start, end), cell in zip(ends, cells, strict=True):
            depth = [start, end] if layout == "ends" else [f"{start}-{end}"]
            rows.append([zone, f"D{number}", *depth, cell])
    return rows


def _covers(project: Project, random: Stream) -> Table:  # not translated
    (unit, size), count = random.choice((("mm", 1), ("cm", 10))), random.choice((1, 4, 5))
    header = [f"Cover {n + 1} ({unit})" for n in range(count)] if count > 1 else [f"Cover ({unit})"]
    rows: Table = [["Cover meter survey"], [], ["Zone", *header]]
    for zone, covers in _by_zone(project, "covers"):
        rows += [[zone, *each] for each in (covers / size).reshape(-1, count).tolist()]
    means = np.mean([row[1:] for row in rows[3:]], axis=0).round(1)
    return [*rows, ["Mean", *means.tolist()]]


def _carbonation(project: Project, random: Stream) -> Table:  # not translated
    rows: Table = [[zone, float(x), ""] for zone, each in _by_zone(project, "fronts") for x in each]
    lost = random.choice(range(len(rows)))
    rows.insert(lost, [rows[lost][0], "n/a", "fragment crumbled"])
    header = ["Zone", random.choice(("Carbonation depth (mm)", "Depth of carbonation, mm"))]
    return [["Phenolphthalein on fresh fractures"], [*header, "Remarks"], *rows]


def _potentials(project: Project, random: Stream) -> Table:  # not translated
    electrode, shift = random.choice((("CSE", 0), ("SCE", 74)))
    unit, size = random.choice((("mV", 1), ("V", 1000)))
    readings = _by_zone(project, "potentials")
    rows = [[zone, float(x + shift) / size] for zone, each in readings for x in each]
    return [["Half-cell survey"], [], ["Zone", f"Potential ({unit} vs {electrode})"], *rows]


def _damage(project: Project) -> Table:  # not translated
    pairs = zip(project.structure.zones, project.surveys, strict=True)
    rows = [[zone.name, zone.area, survey.damaged] for zone, survey in pairs]
    return [["Hammer survey"], ["Zone", "Area surveyed (m2)", "Delaminated area (m2)"], *rows]


def _text(rows: Table, separator: str) -> bytes:
    stream, mark = io.StringIO(), "," if separator == ";" else "."
    csv.writer(stream, delimiter=separator).writerows(
        [str(cell).removesuffix(".0").replace(".", mark) for cell in row] for row in rows
    )
    return stream.getvalue().encode()


def _workbook(rows: Table) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        # With today's date in it, a second handout would take the file for an edited one.
        book.set_properties({"created": datetime(2000, 1, 1)})
        sheet = book.add_worksheet("Results")
        sheet.set_column(0, 9, 24)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return stream.getvalue()
