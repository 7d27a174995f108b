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
from durakit.blocks import brief, sig
from durakit.data.spreadsheet import csv_bytes, xlsx_bytes
from durakit.files import checksum, explained
from durakit.reports import folder, html

FILES = ("index.html", "summary.csv", "summary.xlsx")

_LEDGER = ".index.json"  # checksums of what we wrote, to tell it from a user's edits
_LONGEST_LIST = 8
_COLUMNS_SHOWN = 12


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


def summarise(record: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """A report's parameters, and those of its results that fit in a cell each."""
    parameters = {}
    for name, given in record["parameters"].items():
        keyed = {f"{name}.{k}": v for k, v in given.items()} if isinstance(given, dict) else None
        for key, value in ({name: given} if keyed is None else keyed).items():
            parameters[key] = value if isinstance(value, int | float) else brief(value)
    parameters.pop("title", None)
    return {"parameters": parameters, "results": dict(_flatten("", record["results"]))}


def write(out: Path, notebook: str, table: str, rows: list[Row]) -> None:
    """Write the index and the summary, with the parameters that differ and all short results."""
    done = [row.summary for row in rows if row.summary]
    columns = [
        ("parameters", name)
        for name in dict.fromkeys(name for each in done for name in each["parameters"])
        if len({each["parameters"].get(name) for each in done}) > 1
    ]
    results = dict.fromkeys(name for each in done for name in each["results"])
    columns += [("results", name) for name in results]
    given = {name for part, name in columns if part == "parameters"}
    headers = [f"result {n}" if p == "results" and n in given else n for p, n in columns]
    cells = [[row.summary.get(part, {}).get(name) for part, name in columns] for row in rows]
    sheet: list[list[Any]] = [["name", "row", "status", *headers, "report", "error"]]
    for row, values in zip(rows, cells, strict=True):
        link = None if row.error else f"{row.folder}/report.html"
        status = row.state if row.error else "ok"
        sheet.append([row.name, row.number, status, *values, link, row.error or None])
    files = {
        "index.html": _page(notebook, table, rows, headers, cells).encode(),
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
    notebook: str, table: str, rows: list[Row], headers: list[str], cells: list[list[Any]]
) -> str:
    def text(value: Any) -> str:
        return sig(value, 3, trim=True) if isinstance(value, float) else escape(brief(value))

    def cell(name: str, values: Mapping[str, Any]) -> str:
        low, high = (values.get(f"{name}_interval[{end}]") for end in ("low", "high"))
        band = f"<br><small>{text(low)} to {text(high)}</small>" if low != high else ""
        side = "right" if band or not isinstance(values[name], str) else ""
        return f'<td class="{side}" style="text-align:right">{text(values[name])}{band}</td>'

    ends = {f"{name}_interval[{end}]" for name in headers for end in ("low", "high")}
    shown = [name for name in headers if name not in ends][:_COLUMNS_SHOWN]
    lines = []
    for row, values in zip(rows, cells, strict=True):
        name = escape(row.name)
        if row.error:
            problem = f"Row {row.number}, {row.state}: {escape(row.error)}"
            lines.append(f'<td>{name}</td><td class="note" colspan="{len(shown)}">{problem}</td>')
        else:
            link = f'<a href="./{quote(row.folder)}/report.html">{name}</a>'
            named = dict(zip(headers, values, strict=True))
            lines.append(f"<td>{link}</td>{''.join(cell(each, named) for each in shown)}")
    titles = (escape(h).replace("_", " ").replace("[", " [") for h in shown)
    body = (
        f"<p>Rows with a report: {sum(not row.error for row in rows)} of {len(rows)}. "
        "The table shows the parameters that differ, then the first results, with their "
        "intervals in small type. Each report gives its own cautions. All values are in "
        '<a href="summary.xlsx">summary.xlsx</a> and <a href="summary.csv">summary.csv</a>.</p>'
        '<div class="scroll"><table><thead><tr><th>Report</th>'
        + "".join(f'<th style="text-align:right">{title}</th>' for title in titles)
        + "</tr></thead><tbody>"
        + "".join(f"<tr>{line}</tr>" for line in lines)
        + "</tbody></table></div>"
    )
    byline = f"{datetime.date.today()} · durakit {durakit.__version__}"
    return html.page(f"Reports of {table}", [notebook, byline], body, wide=True)
