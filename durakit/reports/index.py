"""The index page and summary table that compare the reports of a batch."""

import datetime
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import durakit
from durakit._translation import later, tr, trn
from durakit.blocks import TONES, brief, sig
from durakit.data.spreadsheet import csv_bytes, xlsx_bytes
from durakit.files import checksum, explained
from durakit.reports import folder, html, runner
from durakit.reports._worst_zone import FIGURES, figure_text, status_text, urgency, worst_zone
from durakit.studies._structure.zoning import WHOLE

FILES = ("index.html", "summary.csv", "summary.xlsx")

_LEDGER = ".index.json"  # checksums of what we wrote, to tell it from a user's edits
_LONGEST_LIST = 8
_COLUMNS_SHOWN = 12
_WORST = "worst zone"  # not translated: a stored name
STATES = later("made"), later("up to date"), later("refused"), later("failed")

_Column = tuple[str, str]  # a part of a row's summary, and a name in it


@dataclass(frozen=True)
class Row:
    """What became of a row. `state` is "made", "up to date", "refused" (bad input) or "failed"."""

    number: int
    name: str
    folder: str
    state: str
    error: str = ""
    summary: dict[str, dict[str, Any]] = field(default_factory=dict)
    kept: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def summarise(record: Mapping[str, Any], report: Path | None = None) -> dict[str, dict[str, Any]]:
    """A report's parameters, and those of its results that fit in a cell each.

    With the `report`'s folder, its verdict and its worst zone too.
    """
    parameters = {}
    for name, given in record["parameters"].items():
        keyed = {f"{name}.{k}": v for k, v in given.items()} if isinstance(given, dict) else None
        for key, value in ({name: given} if keyed is None else keyed).items():
            parameters[key] = value if isinstance(value, int | float) else brief(value)
    parameters.pop("title", None)
    summary = {"parameters": parameters, "results": dict(_flatten("", record["results"]))}
    if report and (
        headlines := runner.blocks_of(runner.load(report / folder.NOTEBOOK), "headline")
    ):
        summary |= {"verdict": headlines[0], _WORST: worst_zone(record["results"])}
    return summary


def write(
    out: Path, notebook: str, table: str, rows: list[Row], labels: Mapping[str, str] | None = None
) -> None:
    """Write the index and the summary, with the parameters that differ and all short results."""
    done = [row.summary for row in rows if row.summary]
    columns = [
        ("parameters", name)
        for name in dict.fromkeys(name for each in done for name in each["parameters"])
        if len({each["parameters"].get(name) for each in done}) > 1
    ]
    results = dict.fromkeys(name for each in done for name in each["results"])
    columns += [("results", name) for name in results]
    taken = {"status", *(name for part, name in columns if part == "parameters")}
    # not translated
    headers = [f"result {n}" if p == "results" and n in taken else n for p, n in columns]
    cells = [[row.summary.get(part, {}).get(name) for part, name in columns] for row in rows]
    # The results describe the whole structure, so its worst zone has columns of its own.
    zones = [dict(_flatten("", _zone(row))) for row in rows]
    for name in dict.fromkeys(name for zone in zones for name in zone):
        headers.append(f"{_WORST}.{name}")
        for values, zone in zip(cells, zones, strict=True):
            values.append(zone.get(name))
    sheet: list[list[Any]] = [["name", "row", "status", *headers, "report", "error"]]
    for row, values in zip(rows, cells, strict=True):
        link = None if row.error else f"{row.folder}/report.html"
        status = row.state if row.error else "ok"
        sheet.append([row.name, row.number, status, *values, link, row.error or None])
    files = {
        "index.html": _page(notebook, table, rows, columns, labels or {}).encode(),
        "summary.csv": csv_bytes(sheet),
        "summary.xlsx": xlsx_bytes({"Summary": sheet}),
    }
    try:
        ours = dict(json.loads((out / _LEDGER).read_bytes()))
    except (OSError, ValueError, TypeError):
        ours = {}
    foreign = []
    for path in (out / name for name in files):
        with explained(path):
            if path.is_file() and checksum(path) != ours.get(path.name):
                foreign.append(path)
    files[_LEDGER] = json.dumps({name: checksum(c) for name, c in files.items()}).encode()
    folder.replace({out / name: content for name, content in files.items()}, foreign)


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for key, each in value.items():
            yield from _flatten(f"{name}.{key}" if name else key, each)
    elif not isinstance(value, list):
        yield name, "never" if value is None and "years" in name else value
    elif len(value) <= _LONGEST_LIST and not any(isinstance(each, list | dict) for each in value):
        ends = "interval" in name and len(value) == 2 and "intervals" not in name
        labels = ("low", "high") if ends else range(1, len(value) + 1)
        for label, each in zip(labels, value, strict=True):
            yield from _flatten(f"{name}[{label}]", each)


def _page(
    notebook: str, table: str, rows: list[Row], columns: list[_Column], labels: Mapping[str, str]
) -> str:
    """Where the reports have verdicts, each in its own words, worst first. Otherwise the first
    results, in the table's order."""
    has_verdicts = any(row.summary.get("verdict") for row in rows)
    ends = {f"{name}_interval[{end}]" for _, name in columns for end in ("low", "high")}
    shown = [c for c in columns if c[1] not in ends and (c[0] == "parameters" or not has_verdicts)]
    shown = shown[:_COLUMNS_SHOWN]
    has_zones = any(_zone(row).get("name") for row in rows)
    figures = [key for key in FIGURES if any(key in _zone(row) for row in rows)]
    of_zone = [tr("Status today"), tr("Worst zone"), *(tr(FIGURES[key]) for key in figures)]
    of_zone *= has_zones
    lines = []
    for row in sorted(rows, key=_urgency) if has_verdicts else rows:
        name, span = escape(row.name), len(shown) + has_verdicts + len(of_zone)
        if row.error:
            problem = tr("Row {row} has no report. {error}", row=row.number, error=row.error)
            lines.append(f'<td>{name}</td><td class="note" colspan="{span}">{escape(problem)}</td>')
            continue
        cells = [f'<td><a href="./{quote(row.folder)}/report.html">{name}</a></td>']
        cells += [_zone_cells(_zone(row), figures)] * has_zones
        cells += [_verdict_cell(row.summary.get("verdict"))] * has_verdicts
        cells += [_cell(row.summary[part], key) for part, key in shown]
        lines.append("".join(cells))
    titles = [tr("Report"), *of_zone, *[tr("Conclusion")] * has_verdicts]
    sides = ["right" if 3 <= at <= len(of_zone) else "left" for at in range(len(titles))]
    headers = [
        f'<th style="text-align:{side}">{escape(title)}</th>'
        for title, side in zip(titles, sides, strict=True)
    ]
    for part, key in shown:
        title = labels.get(key) if part == "parameters" else None
        title = title or key.replace("_", " ").replace("[", " [")
        headers.append(f'<th style="text-align:right">{escape(title)}</th>')
    made = sum(not row.error for row in rows)
    opening = [
        trn(
            "{count} of {total} rows has a report.",
            "{count} of {total} rows have a report.",
            made,
            total=len(rows),
        ),
        tr("The most urgent come first. Read each report for its evidence and its cautions.")
        if has_verdicts
        else tr(
            "The table shows the inputs that differ, then the first results, with their "
            "intervals in small type. Read each report for its cautions."
        ),
    ]
    if has_zones:
        opening.append(
            tr("The figures are those of the worst zone, with their intervals in small type.")
        )
    links = {kind: f'<a href="summary.{kind}">summary.{kind}</a>' for kind in ("xlsx", "csv")}
    more = tr("All the values are in {xlsx} and {csv}.", **links)
    body = (
        f"<p>{escape(' '.join(opening))} {more}</p>"
        f'<div class="scroll"><table><thead><tr>{"".join(headers)}</tr></thead><tbody>'
        + "".join(f"<tr>{line}</tr>" for line in lines)
        + "</tbody></table></div>"
    )
    byline = f"{datetime.date.today()} · durakit {durakit.__version__}"  # not translated
    return html.page(tr("Reports of {table}", table=table), [notebook, byline], body, wide=True)


def _urgency(row: Row) -> tuple[float, ...]:
    """A row without a report comes first: nobody knows that it is sound."""
    if not (verdict := row.summary.get("verdict")):
        return (-1,)
    status, *extent = urgency(_zone(row))
    tone = list(TONES).index(verdict["tone"])
    # A survey without a status, which clears nothing, ranks with the cautions.
    return (status if status_text(_zone(row)) else tone), tone, *extent


def _zone(row: Row) -> dict[str, Any]:
    return row.summary.get(_WORST, {})


def _zone_cells(zone: Mapping[str, Any], figures: list[str]) -> str:
    """The status, the name and the figures of one zone."""
    name = tr(WHOLE) if zone.get("name") == WHOLE else brief(zone.get("name") or "")
    cells = [
        f"<td><b>{escape(status_text(zone) or tr('Not rated'))}</b></td><td>{escape(name)}</td>"
    ]
    for key in figures:
        text = escape(figure_text(key, zone[key])) if key in zone else "–"
        low, high = (figure_text(key, end) for end in zone.get(f"{key}_interval", (0, 0)))
        ends = escape(tr("{low} to {high}", low=low, high=high))
        text += f"<br><small>{ends}</small>" * (low != high)
        cells.append(f'<td class="right" style="text-align:right">{text}</td>')
    return "".join(cells)


def _verdict_cell(verdict: Mapping[str, Any] | None) -> str:
    if not verdict:
        return "<td></td>"
    tone = TONES[verdict["tone"]]
    sign = f'<b style="color:#{tone.colour}">{tone.sign}</b>'
    return (
        f'<td style="background:#{tone.tint};min-width:20em">{sign} {escape(verdict["text"])}</td>'
    )


def _cell(values: Mapping[str, Any], name: str) -> str:
    def text(value: Any) -> str:
        return sig(value, 3, trim=True) if isinstance(value, float) else escape(brief(value))

    low, high = (values.get(f"{name}_interval[{end}]") for end in ("low", "high"))
    ends = tr("{low} to {high}", low=text(low), high=text(high))
    interval = f"<br><small>{ends}</small>" if low != high else ""
    side = "right" if interval or not isinstance(values.get(name), str) else ""
    return f'<td class="{side}" style="text-align:right">{text(values.get(name))}{interval}</td>'
