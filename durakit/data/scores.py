"""Cost and confidence scores, one row for each input of the carbonation models."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from durakit._translation import tr
from durakit.data import cells
from durakit.data._vocabulary import english
from durakit.data.cells import CELL
from durakit.data.table import Columns, Named, Reading, Table, Where, read_table
from durakit.units import fold, suggest

SCORES = ("expert_cost", "expert_confidence", "inspection_cost", "inspection_confidence")

_COST, _CONFIDENCE = r".*\b(cost|cout).*", r".*\bconf.*"
_COLUMNS: Columns = {
    f"{way} {kind}": (rf"(?=.*\b{way}){pattern}",)
    for way in ("expert", "inspection")
    for kind, pattern in (("cost", _COST), ("confidence", _CONFIDENCE))
} | {
    "cost": (_COST,),
    "confidence": (_CONFIDENCE,),
    "input": (r"inputs?|parameters?|parametres?|variables?|entrees?|names?|noms?",),
}

# What people call each input: the lesson's labels, French, and the source's symbols.
_SPELLINGS = {
    "relative_humidity": r"(relative )?humidity|humidite( relative)?|rh|hr( bet)?",
    "porosity": r"porosite|phi|φ",
    "cement_kg_m3": r"cement( content)?|((dosage|teneur) en )?ciment|c",
    "hydration_degree": r"(degree of )?hydration|(degre d )?hydratation|alpha|α",
    "water_cement": r"water cement ratio|w c|(rapport )?e c",
    "strength_mpa": r"(compressive )?strength|resistance( a la| en)? compression|f ?cm?",
    "curing_days": r"curing( time)?|(duree de )?cure|k ?c",
    "temperature_k": r"temperature( c)?|t",
    "co2_percent": r"(teneur en )?co2( level)?",
    "diffusivity_m2s": r"(co2 )?diffusivit[ye]|coefficient de diffusion|d",
    "duracrete_inverse_resistance": r"(inverse resistance|resistance inverse)( of| de)? duracrete",
    "fib_inverse_resistance": r"(inverse resistance|resistance inverse)( of| de)? fib",
}


def read_scores(
    file: str | Path,
    inputs: Sequence[str],
    *,
    where: Where | None = None,
    columns: Named | None = None,
) -> tuple[pd.DataFrame, Reading]:
    """A table with the columns `SCORES` and a row per input, and how it was read.

    Each row must name one of `inputs`, exactly or by a usual name. `columns` names the
    header of "input" or of one of `SCORES` outright.
    """
    table = read_table(
        file,
        _COLUMNS,
        ["expert cost", "cost"],
        sheet=(where or {}).get("sheet"),
        named=columns or {},
        senses={score.replace("_", " "): "score" for score in SCORES},
    )
    table.select(where)
    _complete_names(table)
    named = table.require("input")
    table.log("input", named)
    names: list[str] = []
    for row, text in enumerate(table.texts(named)):
        name = _input_named(text, inputs)
        if name is None:
            cure = suggest(text, inputs).strip() or tr(
                "Use one of: {inputs}.", inputs=", ".join(inputs)
            )
            raise table.cell_error(
                row,
                named,
                tr("{cell} is not an input of the models.", cell=CELL) + f" {cure}",
                code="not_a_choice",
            )
        if name in names:
            raise table.cell_error(
                row,
                named,
                tr(
                    "{cell} scores {name} a second time. Say which row counts with the parameter "
                    "where.",
                    cell=CELL,
                    name=name,
                ),
                code="repeated_name",
            )
        names.append(name)
    scores = {}
    for score in SCORES:
        column = table.require(quantity := score.replace("_", " "))
        scores[score] = values = table.numbers(column, quantity)
        table.refuse(
            ~np.logical_and(values >= 1, values <= 4),
            column,
            tr("A score from 1 to 4 is needed here."),
            code="out_of_range",
        )
    return pd.DataFrame(scores, names), table.reading()


def _complete_names(table: Table) -> None:
    """Take "expert" and "inspection" from brackets, or from the row above as in the source."""
    scored = sorted({*table.find_all("cost"), *table.find_all("confidence")})
    for column in scored:
        table.names[column] = english(" ".join(re.findall("[a-z]+", fold(table.headers[column]))))
    above = fold(" ".join(table.preamble[-1:])).split()
    ways = list(dict.fromkeys(word for word in above if word in ("expert", "inspection")))
    spanning = len(ways) == 2 and set(above[1:]) <= set(ways)
    if spanning and len(scored) == 4 and not table.find_all("expert cost"):
        for place, column in enumerate(scored):
            table.names[column] += f" {ways[place // 2]}"
    if not table.headers[0] and not table.find_all("input"):
        table.names[0] = "input"


def _input_named(text: str, inputs: Sequence[str]) -> str | None:
    words = cells.header_name(text)
    exact = (name for name in inputs if words == cells.header_name(name))
    usual = (name for name in inputs if re.fullmatch(_SPELLINGS.get(name, "(?!)"), words))
    return next(exact, None) or next(usual, None)
