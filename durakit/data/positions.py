"""Where the readings of a survey lie, and which of its columns can never be zones."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from durakit._translation import tr
from durakit.data import _rows, cells
from durakit.data._condition_words import is_condition
from durakit.data._vocabulary import english
from durakit.units import FloatArray, fold

__all__ = ["Positions", "find_positions", "never_zones"]

Labels = Mapping[str, Sequence[str]]

_METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0, "in": 0.0254, "ft": 0.3048}
_UNITS = {**cells.LENGTH_WORDS, "ft": r"ft|feet|foot|pieds?|pi", "km": "km"}
_AXIS = r"((grid|local|pos\w*|[ck]oord\w*|distance|axis|axe) )?{0}( ?(pos\w*|[ck]oord\w*|axis))?"
_NUMBERED = r"(grid |scan )?({0})( (no|n|nr|number|index|id))?"
_ALONG = (
    _AXIS.format("x"),
    r"eastings?|east|abscisse|rechtswert",
    r"chainage|chainement|ch|station(ing)?|sta|pk|pm|longitudinal( \w+)?",
    r"(scan )?distance( along.*)?|position along.*",
)
_ACROSS = (
    _AXIS.format("y"),
    r"northings?|north|ordonnee|hochwert",
    r"((lateral|transverse) )?offset( from.*)?|decalage|deport|transvers\w+( \w+)?",
)
_UP = (_AXIS.format("z"), r"height|hauteur|elevation")
_ROW = _NUMBERED.format("row|line|ligne|rangee?|zeile|reihe|fila|linha")
_COLUMN = _NUMBERED.format("col|column|colonne|spalte|columna|coluna")
_CELL = r"grid( (ref\w*|point|cell|square|position|node))?|maille|cell"
_STOREY = re.compile(r"level|floor|storey|niveau|etage")
_AXES = (*_ALONG, *_ACROSS, _ROW)
# Zones drawn by the result itself would set the worst readings apart from their surroundings.
_RATING = re.compile(
    r"(?!.*\bexpos)(.*\b(risk|risque|probab\w+|likelihood|severity|severite|gravite|interpret\w+"
    r"|rating|astm|c876|activity)\b.*|((corrosion|condition|damage|defect|potential) )?"
    r"(class|classe|classification|category|state|status|result|assessment|verdict)"
    r"|(corrosion|condition|damage|defect) (level|grade|score|index))"
)
_NEVER = re.compile(
    "|".join(
        [
            *_AXES,
            _CELL,
            r"lat(itude)?|lon(g|gitude)?|gps.*|[ck]oord\w*|col|i|j",
            # Running numbers.
            r"|no|n|nr|num|numero|number|index|seq\w*|unnamed \d+",
            _NUMBERED.format("reading|measurement|mesure|lecture|record|trace|scan|pass|run"),
            r"(no|n|numero) (de )?(la )?(mesure|lecture)|(scan|file) (name|file)|file",
            # A meter's settings.
            r".*\b(probe|sonde|sensor|capteur|mode|settings?|reglage|gain|signal|frequency|battery"
            r"|calibration|correction|firmware|serial|instrument|device|appareil|meter)\b.*",
            r"((measuring|scan) )?range|(scan|bar) direction|units?|((re)?bar |grid )?spacing",
            r"((set|assumed|nominal|estimated|re ?bar|bar) )*(ø|φ|dia|diam|diameter|diametre)"
            r"( (des? )?(barres?|aciers?|armatures?))?|(re)?bar size",
        ]
    )
)
_MOST_PANELS = 200


@dataclass(frozen=True)
class Positions:
    """Where each reading of a survey was taken.

    Parameters
    ----------
    x, y : ndarray
        Coordinates in the unit of `x_label`, or in grid steps. They are NaN where a reading has
        none, and `y` is 0 along a line.
    panels : ndarray of str
        The plan that each reading lies on, such as a slab or a level. Empty if there is one.
    x_label, y_label : str
        Titles of the axes.
    headers : tuple of str
        The columns that gave the coordinates.
    metres_per_unit : float or None
        The length of one unit [m], or None if the file does not give it.
    """

    x: FloatArray
    y: FloatArray
    panels: NDArray[np.str_]
    x_label: str
    y_label: str
    headers: tuple[str, ...]
    metres_per_unit: float | None

    def part(self, rows: Any) -> "Positions":
        """The positions of some readings, chosen by their indices or by a mask."""
        return replace(self, x=self.x[rows], y=self.y[rows], panels=self.panels[rows])


def find_positions(labels: Labels) -> Positions | None:
    """The positions that a survey's columns of labels give, if any.

    Parameters
    ----------
    labels : mapping
        The cells of each column by header, with one cell for each reading.

    Returns
    -------
    Positions or None
        From x and y, chainage and offset, row and column, or a grid reference such as "B4".
    """
    names = {header: _name(header) for header in labels}

    def axis(*patterns: str) -> tuple[str, FloatArray] | None:
        for header in (h for p in patterns for h in labels if re.fullmatch(p, names[h])):
            if (values := coordinates(labels[header])) is not None:
                return header, values
        return None

    along, across = axis(*_ALONG), axis(*_ACROSS)
    if along and not across:
        across = axis(*_UP)
    if not (along and across) and (row := axis(_ROW)) and (column := axis(_COLUMN)):
        along, across = column, row
    if along is None:
        return _from_references(labels, names)
    (x_label, x), (y_label, y) = along, across or ("", np.zeros(len(along[1])))
    headers = (x_label, y_label) if across else (x_label,)
    units = [_unit(header, labels[header]) for header in headers]
    if units[0] and units[-1] and units[0] != units[-1]:
        y = y * _METRES[units[1]] / _METRES[units[0]]
        y_label = f"{names[y_label]} ({tr(units[0])})"
    return _placed(labels, x, y, x_label, y_label, headers, _METRES.get(units[0] or units[-1]))


def never_zones(labels: Labels) -> set[str]:
    """The columns that must not divide a structure into zones.

    Parameters
    ----------
    labels : mapping
        The cells of each column by header.

    Returns
    -------
    set of str
        The headers of positions, grid indices, running numbers, a meter's settings and readings
        of condition or their ratings. An elevation is not among them, since exposure changes
        with it.
    """
    names = {header: _name(header) for header in labels}
    never = {h for h, name in names.items() if _NEVER.fullmatch(name) or is_condition(h)}

    def indices(pattern: str) -> set[str]:
        found = (h for h, name in names.items() if re.fullmatch(pattern, name))
        return {header for header in found if coordinates(labels[header]) is not None}

    # A station may be a chainage, or a building with a name.
    for header in (h for h in names if re.fullmatch("|".join(_AXES), names[h])):
        if not any(re.search(r"\d", t) for t in set(labels[header])):
            never -= {header} - indices("|".join(_AXES))
    for header in (h for h in names if _RATING.fullmatch(names[h])):
        if not any(re.match(r"X[CDSFA]\d", text) for text in set(labels[header])):
            never.add(header)
    # Alone, a column holds up a building, and a section is a part of it.
    if indices(_ROW) and (columns := indices(_COLUMN)):
        numbered = indices(_NUMBERED.format("section|strip|bande|troncon"))
        never |= columns | {h for h in numbered if not any(map(str.isalpha, set(labels[h])))}
    return never


def coordinates(texts: Sequence[str]) -> FloatArray | None:
    """Numbers, chainages such as "1+250" or grid letters as numbers. None if they are words."""
    distinct = {text for text in set(texts) if not _is_blank(text)}
    marks = "".join(cells.decimal_marks(distinct)) or ".,"
    stems = {re.sub(r"[-+]?\d[\d.,+]*$", "", fold(text)) for text in distinct}
    stem = stems.pop() if len(stems) == 1 and len(distinct) > 1 else ""  # "R1", "R2"
    known = {text: _coordinate(fold(text).removeprefix(stem), marks) for text in distinct}
    values = np.array([known.get(text, np.nan) for text in texts], float)
    written = sum(text in distinct for text in texts)
    return values if written and np.isfinite(values).sum() >= 0.8 * written else None


def _is_blank(text: str) -> bool:
    return cells.is_missing(text) and not (len(text) <= 2 and text.isalpha())  # grid line X


def _coordinate(text: str, marks: str) -> float:
    if re.fullmatch("[a-z]{1,2}", text):
        return float(sum(26**i * (ord(c) - ord("a") + 1) for i, c in enumerate(text[::-1])))
    try:
        value = cells.parse(re.sub(r"(?<=\d)\+(?=\d\d)", "", text), marks)
    except ValueError:
        return np.nan
    if value.unit in ("l", "lt", "left"):  # of the centre line
        return -value.number
    known = value.unit in ("", "r", "rt", "right") or cells.header_unit(value.unit, _UNITS)
    return value.number if known else np.nan


def _name(header: str) -> str:
    """As `cells.header_name`, which would take the y of "Position Y" for years."""
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    text = " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[][^)\]]*[)\]]?", " ", text)))
    name = re.sub(rf"( (in|en|em))? ({'|'.join(_UNITS.values())})$", "", text)
    return name if _NEVER.fullmatch(name) else english(name)


def _unit(header: str, texts: Sequence[str]) -> str:
    in_cell = "".join(re.findall(r"\d(\D+)$", next(filter(None, texts), "")))
    return cells.header_unit(header, _UNITS) or cells.header_unit(in_cell, _UNITS) or ""


def _from_references(labels: Labels, names: Mapping[str, str]) -> Positions | None:
    for header in (h for h, name in names.items() if re.fullmatch(_CELL, name)):
        found = [re.fullmatch(r"([A-Za-z]{1,2})[-/ ]?(\d+)", text) for text in labels[header]]
        x, y = (coordinates([m[part] if m else "" for m in found]) for part in (1, 2))
        if x is not None and y is not None:
            return _placed(labels, x, y, tr("grid letter"), tr("grid number"), (header,), None)
    return None


def _placed(
    labels: Labels,
    x: FloatArray,
    y: FloatArray,
    x_label: str,
    y_label: str,
    headers: tuple[str, ...],
    metres: float | None,
) -> Positions | None:
    known = np.isfinite(x + y)
    if not known.any():
        return None
    x, y = np.where(known, x, np.nan), np.where(known, y, np.nan)
    others = {header: texts for header, texts in labels.items() if header not in headers}
    panels = _panels(others, np.unique((x + 1j * y)[known], return_inverse=True)[1], known)
    return Positions(x, y, panels, x_label, y_label, headers, metres)


def _panels(labels: Labels, points: NDArray[np.intp], known: NDArray[np.bool_]) -> NDArray[np.str_]:
    """Readings lie on separate plans if they are on other floors, or share their coordinates."""
    columns = {}
    for header, texts in labels.items():
        name = _name(header)
        is_line = re.fullmatch(rf"{_ROW}|scan|block", name)
        named = bool(is_line or _rows.is_label(name))
        if 1 < len(set(texts)) <= min(_MOST_PANELS, len(texts) / 2) and (
            is_line
            or not (_NEVER.fullmatch(name) or _RATING.fullmatch(name) or is_condition(header))
        ):
            codes = np.unique([fold(t) for t in set(texts)], return_inverse=True)[1]
            code = dict(zip(set(texts), codes, strict=True))
            columns[header] = named, np.array([code[text] for text in texts])[known]
    chosen = []
    for header in sorted(columns, key=lambda h: (not columns[h][0], columns[h][1].max())):
        named, codes = columns[header]
        split = np.unique(points * (_MOST_PANELS + 1) + codes, return_inverse=True)[1]
        # A column of unknown meaning, which may be another reading, must tell every point apart.
        apart = split.max() + 1 > 1.2 * (points.max() + 1) and (
            named or split.max() + 1 == len(points)
        )
        if apart or _STOREY.fullmatch(_name(header)):
            chosen.append(header)
            points = split
    parts = []
    for header in (h for h in labels if h in chosen):
        first: dict[str, str] = {}
        spelt = {t: first.setdefault(fold(t), t) for t in dict.fromkeys(labels[header])}
        titles = {
            t: s if re.search(r"[^\W\d]{3}", s) else f"{header} {s}" for t, s in spelt.items()
        }
        parts.append([titles[text].strip() for text in labels[header]])
    return np.array(list(map(", ".join, zip(*parts, strict=True))) or [""] * len(known))
