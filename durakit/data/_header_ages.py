"""Carbonation depths whose headers state the age, as in "Carbonation 4 years (mm)"."""

import re

import numpy as np

from durakit._translation import tr
from durakit.data import cells
from durakit.data._profile_headers import age
from durakit.data.table import Table
from durakit.units import FloatArray, check_years


def series(table: Table) -> list[int]:
    """The columns of depths, if their headers differ in the age and in nothing else."""
    columns = table.find_all("carbonation")
    headers = [table.headers[c] for c in columns]
    ages = {found[0] for found in map(age, headers) if found}
    alike = len(set(map(_other_words, headers))) == 1
    # Beside a column of ages, such depths may be forecasts.
    return columns if alike and 1 < len(ages) == len(columns) and not table.find_all("age") else []


def read(table: Table, columns: list[int], age_years: float | None) -> FloatArray | None:
    """The age [years] of each column, or None if the headers leave the age to something else."""
    found = [age(table.headers[c]) for c in columns]
    if not any(found) or (len(set(found)) == 1 and table.find_all("age")):
        return None
    ages = np.array([each[0] if each else np.nan for each in found])
    if len(columns) == 1 and np.isnan(ages[0]):
        return None
    for column, years in zip(columns, ages, strict=True):
        if not 0 < years <= 300:
            raise table.error(
                tr(
                    "The ages are in the headers, but {header} does not state one possible age. "
                    "Correct it, or name the other columns with the parameter columns.",
                    header=repr(table.headers[column]),
                ),
                code="bad_age",
            )
    if age_years is not None:
        check_years("age_years", age_years, above=True)
        if np.any(np.abs(ages / age_years - 1) > 0.01):
            table.remark(
                "ages_from_file",
                tr("The ages in {file} were used, not age_years.", file=table.file),
            )
    table.log("age", tr("the headers of the depths"), "years")
    return ages


def _other_words(header: str) -> tuple[str, ...]:
    words = re.findall(r"[^\W\d_]+", cells.header_name(header))
    return tuple(word for word in words if not cells.header_unit(word, cells.TIME_WORDS))
