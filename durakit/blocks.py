"""What a notebook's outputs say, in a form that JupyterLab and every report format can show.

A block is a JSON mapping with a `kind`, stored in a cell's output under `MIME`. Its strings are
plain text, never markup: each format escapes them itself.
"""

import math
import numbers
from collections.abc import Mapping
from html import escape
from typing import Any, NamedTuple

from durakit._translation import later, tr, trn

MIME = "application/vnd.durakit+json"

Block = dict[str, Any]

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Tone(NamedTuple):
    sign: str  # tells the tone where colour cannot
    colour: str
    tint: str


TONES = {
    "bad": _Tone("✗", "B3261E", "FBE9E7"),
    "caution": _Tone("▲", "9A6700", "FDF5E3"),
    "good": _Tone("✓", "00684C", "E5F5EF"),
}


def sig(value: Any, digits: int = 3, *, trim: bool = False) -> str:
    """A number to `digits` significant digits, for people.

    Parameters
    ----------
    value : float
        The number.
    digits : int, default 3
        Significant digits.
    trim : bool, default False
        Whether to drop trailing zeros.

    Returns
    -------
    str

    Examples
    --------
    >>> sig(20.1315), sig(2), sig(2.0, trim=True), sig(4.8593e-13), sig(12345.6), sig(-0.5)
    ('20.1', '2', '2', '4.86×10⁻¹³', '12\\xa0346', '−0.500')
    """
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    mantissa, _, power = f"{float(value):.{digits - 1}e}".partition("e")
    exponent, suffix = int(power), ""
    if isinstance(value, numbers.Integral) or -3 <= exponent < 7:
        decimals = 0 if isinstance(value, numbers.Integral) else max(digits - 1 - exponent, 0)
        mantissa = f"{value:{',' if abs(value) >= 1e4 else ''}.{decimals}f}"
    else:
        suffix = f"×10{str(exponent).translate(_SUPERSCRIPT)}"
    if trim and "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return _spelt(mantissa) + suffix


def fixed(value: Any, decimals: int = 0) -> str:
    """A number to so many decimals, for people.

    Parameters
    ----------
    value : float
        The number.
    decimals : int, default 0
        Digits after the decimal point.

    Returns
    -------
    str

    Examples
    --------
    >>> fixed(201.06), fixed(-1.256, 2), fixed(-0.001, 1)
    ('201', '−1.26', '0.0')
    """
    if not math.isfinite(value):
        return sig(value)
    return _spelt(f"{value:z{',' if abs(value) >= 1e4 else ''}.{decimals}f}")


def plain(value: Any) -> str:
    """A setting as it was typed, without trailing zeros.

    Parameters
    ----------
    value : float
        The number.

    Returns
    -------
    str

    Examples
    --------
    >>> plain(42.5), plain(50.0)
    ('42.5', '50')
    """
    return sig(value, 6, trim=True)


def as_typed(value: float) -> str:
    """A number as code spells it, for an error that says what to type."""
    return f"{value:g}"


def _spelt(number: str) -> str:
    """The one place where a language's signs and separators are chosen."""
    return number.replace(",", "\N{NO-BREAK SPACE}").replace("-", "−")


def duration(years: Any, digits: int = 3) -> str:
    """A time in years, for people.

    Parameters
    ----------
    years : float
        Time [years]. An infinite one is "never".
    digits : int, default 3
        Significant digits.

    Returns
    -------
    str

    Examples
    --------
    >>> duration(20.1315), duration(1), duration(float("inf"))
    ('20.1 years', '1 year', 'never')
    """
    if math.isinf(years):
        return tr("never")
    shown = float(f"{float(years):.{digits}g}")  # 1.0004 reads as 1, and so is singular
    return trn("{number} year", "{number} years", shown, number=sig(years, digits, trim=True))


def percent(share: Any, digits: int = 3) -> str:
    """A fraction as a percentage.

    Parameters
    ----------
    share : float
        The fraction, 1 for the whole.
    digits : int, default 3
        Significant digits.

    Returns
    -------
    str

    Examples
    --------
    >>> percent(0.229932)
    '23\\xa0%'
    """
    return f"{sig(100 * float(share), digits, trim=True)}\N{NO-BREAK SPACE}%"


def brief(value: Any) -> str:
    """Any parameter or result as short text, without quotes or braces.

    >>> brief({"bridge": "SSK", "covers": [30.0, 42.5], "sheltered": True})
    'bridge: SSK; covers: 30, 42.5; sheltered: yes'
    """
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real):
        return plain(value)
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {brief(each)}" for key, each in value.items()) or "–"
    if isinstance(value, list | tuple):
        return ", ".join(brief(each) for each in value) or "–"
    return "–" if value is None or value == "" else str(value)


def strict(value: Any) -> Any:
    """`value` as strict JSON: arrays become lists, and infinities and NaN become None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [strict(each) for each in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def table_block(
    title: str,
    columns: Mapping[str, Any],
    *,
    digits: int = 3,
    infinite: str = later("never"),
    limit: int = 150,
) -> Block:
    """A table from equally long columns. `rows` holds the values, `shown` the first as text."""
    cells = [[_plain(cell) for cell in column] for column in columns.values()]
    rows = [
        [tr(infinite) if cell == math.inf else cell for cell in row]
        for row in zip(*cells, strict=True)
    ]
    # Values that are already round are settings, or were rounded on purpose: no trailing zeros.
    round_ = [all(c == float(f"{c:.5g}") for c in column if _finite(c)) for column in cells]
    shown = [
        [
            sig(cell, digits, trim=trim) if _is_number(cell) else brief(cell)
            for cell, trim in zip(row, round_, strict=True)
        ]
        for row in rows[:limit]
    ]
    return {
        "kind": "table",
        "title": title,
        "columns": [str(name) for name in columns],
        "numeric": [any(map(_is_number, column)) for column in cells],
        "rows": strict(rows),
        "shown": shown,
    }


def lines_of(text: str) -> list[str]:
    """The lines of a text, whichever system ended them."""
    return text.strip().splitlines() or [""]


def text_html(text: str) -> str:
    """Plain text as HTML, with its line breaks."""
    return "<br>".join(map(escape, lines_of(text)))


def headline_html(block: Block) -> str:
    """A headline block as HTML."""
    tone = TONES[block["tone"]]
    return (
        f'<p style="border-left:6px solid #{tone.colour};background:#{tone.tint};color:#1c2126;'
        'padding:.55em .8em;font-size:1.2em;line-height:1.3;font-weight:700;display:flex;gap:.6em">'
        f'<span role="img" aria-label="{block["tone"]}" style="color:#{tone.colour}">{tone.sign}'
        f"</span><span>{escape(block['text'])}</span></p>"
    )


def steps_html(block: Block) -> str:
    """A steps block as HTML."""
    return f"<ol>{''.join(f'<li>{text_html(item)}</li>' for item in block['items'])}</ol>"


def table_footnote(block: Block) -> str:
    """What a reader must know of rows that are not shown."""
    shown, total = len(block["shown"]), len(block["rows"])
    if shown == total:
        return ""
    return tr(
        "The first {shown} of {total} rows are shown. A report's tables.xlsx holds them all.",
        shown=sig(shown),
        total=sig(total),
    )


def table_html(block: Block, label: str = "") -> str:
    """A table block as HTML."""
    sides = ["right" if numeric else "left" for numeric in block["numeric"]]

    def row(tag: str, cells: list[str]) -> str:
        parts = (
            f'<{tag} class="{side}" style="text-align:{side}">{escape(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(parts)}</tr>"

    footnote = table_footnote(block)
    return (
        '<table style="margin-left:0;table-layout:auto">'
        '<caption style="caption-side:top;text-align:left;font-weight:600;color:inherit;'
        'width:max-content;max-width:min(50em,85vw)">'
        f"{escape(label + block['title'])}</caption>"
        f"<thead>{row('th', block['columns'])}</thead>"
        f"<tbody>{''.join(row('td', cells) for cells in block['shown'])}</tbody></table>"
        + (f"<p><small>{footnote}</small></p>" if footnote else "")
    )


def _plain(cell: Any) -> Any:
    return cell.tolist() if hasattr(cell, "tolist") else cell


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool)


def _finite(cell: Any) -> bool:
    return _is_number(cell) and math.isfinite(cell)
