"""A column of half-cell potentials: its unit, its sign and its reference electrode."""

import re
from collections.abc import Sequence

import numpy as np

from durakit._messages import listed
from durakit._translation import later, tr
from durakit.blocks import sig
from durakit.data import cells
from durakit.data._condition_words import VAGUE, volts
from durakit.data._naming import dimension
from durakit.data.cells import CELL
from durakit.data.table import Table
from durakit.units import FloatArray, InputError, fold

# What to add to reach copper/copper sulfate [mV]. Recalled values, for saturated electrolytes.
ELECTRODES = {"CSE": 0.0, "SCE": -75.0, "Ag/AgCl": -118.0}

_SPELLINGS = {
    "CSE": r"cse|ccs|kse|(cu ?)?cu ?so ?4|copper|cuivre|kupfer\w*|cobre",
    "SCE": r"sce|ecs|[ck]alomel\w*|hg ?2 ?cl ?2",
    "Ag/AgCl": r"(ag ?)?ag ?cl|ssce?|silver|argent|silber\w*|plata|prata",
    # Known only so that they are never taken for one of the above.
    "MnO₂": r"mn ?o ?2|manganese",
    "SHE": r"(vs|mv|v) [sn]he|^[sn]he$|enh|hydrogene?",
    "Zn": r"(vs|mv|v) (zn|zinc)",
}
_BARE_METAL = (
    r"(?<!sulfate de )(?<!sulfato de )(?<!chlorure d.)(?<!cloruro de )(?<!cloreto de )"
    r"\b(copper|cuivre|cobre|silver|argent|plata|prata|silber|kupfer)\b"
    r"(?!\W*(sul|chlor|ele[ck]trod|ref|half))"
)
# A weaker filling shifts an electrode by up to 90 mV.
_UNSATURATED = (
    r"\d[\d.,]* ?(m|n|mol\S*) ?(kcl|nacl)|(kcl|nacl)\W*\d[\d.,]* ?(m|n|mol\S*)\b|sea ?water"
    r"|(?<=agcl\W)\W*\d[\d.,]* ?m\b"
)
_QUANTITY = later("potential")
_LARGEST_MV = 1500
_ACTIVE_MV, _PASSIVE_MV = 350, 200  # the limits of ASTM C876, without their sign


def millivolts(table: Table, columns: Sequence[int], titles: Sequence[str]) -> FloatArray:
    """The readings by row and column, against the file's own electrode. NaN where empty."""
    headers = [table.headers[column] for column in columns if table.names[column]]
    return np.transpose([_column(table, column, [*headers, *titles]) for column in columns])


def _column(table: Table, column: int, titles: Sequence[str]) -> FloatArray:
    values, header = table.values(column), table.headers[column]
    numbers = np.array([value.number for value in values])
    spelt = {unit: volts(unit) for unit in {value.unit for value in values}}
    table.refuse(
        np.array(
            [v.below_limit or v.width > 0 or bool(v.unit and not spelt[v.unit]) for v in values]
        ),
        column,
        tr("{cell} is not one potential in mV or V. Correct it.", cell=CELL),
        code="not_a_number",
    )
    units = np.array([spelt[value.unit] for value in values], "U2")
    bare = (units == "") & ~np.isnan(numbers)
    stated = next(filter(None, (volts(fold(text)) for text in (header, *titles))), "")
    if bare.any():
        units[bare] = stated or _unnamed_unit(table, column, numbers[bare], titles)
    table.log(_QUANTITY, column, ", ".join(sorted(set(units) - {""})))
    potentials = np.where(units == "V", np.round(1000 * numbers, 6), numbers)
    _refuse_implausible(table, column, potentials)
    return _signed(table, column, potentials, " ".join([header, *titles]))


def _unnamed_unit(table: Table, column: int, numbers: FloatArray, titles: Sequence[str]) -> str:
    name, largest = table.names[column], np.abs(numbers).max()
    vague = not name or any(re.fullmatch(pattern, name) for pattern in VAGUE)
    # Covers and resistivities come as the same kind of map, and would all read as passive.
    unsure = vague and numbers.min() >= 0 and not re.search("poten|half", fold(" ".join(titles)))
    unit = "mV" if largest >= 100 else "V" if largest < 1.5 and (numbers % 1).any() else ""
    if unsure or not unit or dimension(table.headers[column]):
        raise table.error(
            tr(
                "The readings do not say that they are potentials in mV or in V. Write "
                "'potential (mV)' or 'potential (V)' in their header, or in the corner of a matrix."
            ),
            code="no_unit",
        )
    table.remark(
        "unit_assumed",
        tr(
            "The potentials name no unit. They were read as {unit}, the only unit that suits "
            "their values.",
            unit=unit,
        ),
    )
    return unit


def _refuse_implausible(table: Table, column: int, potentials: FloatArray) -> None:
    size = np.abs(potentials)
    no_reading = (size == 999) & ~((size > 800) & (size != 999)).any()
    table.refuse(
        (size > _LARGEST_MV) | no_reading,
        column,
        tr(
            "{cell} is not a likely potential of steel in concrete. Check its unit. If it is the "
            "meter's code for no reading, write n/a.",
            cell=CELL,
        ),
        code="implausible_reading",
    )
    tiny = (size > 0) & (size < 1.5) & (size % 1 > 0)
    # A meter that shows tenths of a millivolt shows them in its other readings too.
    if not (size[size >= 1.5] % 1 > 0).any():
        table.refuse(
            tiny,
            column,
            tr("{cell} seems to be in V, but its unit is given as mV. Correct one.", cell=CELL),
            code="implausible_reading",
        )


def _signed(table: Table, column: int, potentials: FloatArray, said: str) -> FloatArray:
    """A voltmeter wired the other way round turns the worst readings into the best."""
    read = potentials[~np.isnan(potentials)]
    sign = re.search(r"(?:^|[(\[ ])([-−–+]|neg\w* )(?:ve )?m?v\b", fold(said))
    if sign and sign[1] == "+":
        return potentials
    if sign and (read < 0).sum() <= (read > 0).sum():
        table.remark(
            "sign_reversed",
            tr("The potentials are given as negative millivolts, so their sign was reversed."),
        )
        return 0.0 - potentials
    if (read > _ACTIVE_MV).any() or (read > _PASSIVE_MV).sum() > 0.1 * read.size:
        raise table.cell_error(
            int(np.nanargmax(potentials)),
            column,
            tr(
                "{cell} is more positive than steel in concrete usually reads. Is the minus sign "
                "missing, or was the voltmeter connected the other way round? If every sign is "
                "reversed, write the unit as (-mV). If the signs are right, write it as (+mV).",
                cell=CELL,
            ),
            code="sign_of_potentials",
        )
    if read.size and read.min() >= 0:
        table.remark(
            "no_negative_potential",
            tr(
                "No potential is negative, which is rare except in dry concrete. If the minus "
                "signs were left out, write the unit as (-mV)."
            ),
        )
    return potentials


def unread_zeros(potentials: FloatArray) -> bool:
    """Whether zeros stand far from every other reading, as where a meter fills gaps with them."""
    others = np.abs(potentials[np.abs(potentials) > 0])
    return bool((potentials == 0).any() and others.size and others.min() > 100)


def electrodes(table: Table, column: int, titles: Sequence[str], given: str) -> list[str]:
    """The electrode of each row. The file must agree with itself, and overrules `given`."""
    said = [(repr(table.headers[column]), _named(table.headers[column]))]
    said.append((tr("the title"), set().union(*map(_named_in_title, titles))))
    default = [(tr("the parameter electrode"), {electrode_named(given)})] if given else []
    own = table.find("electrode")
    stated = [""] * len(table.rows) if own is None else table.texts(own)
    if own is not None and len(written := set(stated) - {""}) == 1:
        stated = [*written] * len(stated)
    units = [re.sub(r"^[^a-zA-Z]*", "", text) for text in table.texts(column)]
    found: dict[tuple[str, str], str] = {}
    for index, (cell, unit) in enumerate(zip(stated, units, strict=True)):
        if (cell, unit) not in found:
            if own is not None and not (_named(cell) or cells.is_missing(cell)):
                raise table.cell_error(index, own, _unknown(CELL), code="unknown_electrode")
            here = [(repr(text), _named(text)) for text in (cell, unit)]
            claims = [each for each in said + here if each[1]]
            settled = any(len(named) == 1 for _, named in claims)
            found[cell, unit] = _agreed(table, claims if settled else claims + default)
    names = sorted(set(found.values()))
    if default and set(names) != default[0][1]:
        text = tr(
            "The file names its electrode, {names}. That was used, and not the parameter "
            "electrode.",
            names=listed(names),
        )
        table.remark("electrode_of_file", text)
    source: int | str = next((s for s, named in said[1:] + default if named), column)
    source = own if own is not None else column if said[0][1] else source
    unit_of_column = table.units[column]
    table.log(later("electrode"), source, ", ".join(names))
    table.units[column] = unit_of_column
    for name in (name for name in names if ELECTRODES[name]):
        text = tr(
            "Potentials against {electrode} were converted to copper/copper sulfate (CSE) by "
            "subtracting {offset} mV. This value is recalled from the literature, and holds for "
            "saturated potassium chloride.",
            electrode=name,
            offset=sig(-ELECTRODES[name], 3, trim=True),
        )
        table.remark("electrode_converted", text)
    return [found[key] for key in zip(stated, units, strict=True)]


def electrode_named(text: str) -> str:
    """The key of `ELECTRODES` for the parameter `electrode`, in any usual spelling."""
    if len(chosen := _named(text)) != 1 or not chosen <= ELECTRODES.keys():
        raise InputError(
            tr(
                "electrode is {name}, but it must be one of {choices}.",
                name=repr(text),
                choices=", ".join(ELECTRODES),
            ),
            code="not_a_choice",
            parameter="electrode",
        )
    return chosen.pop()


def _named(text: str) -> set[str]:
    words = " ".join(re.findall(r"[a-z\d]+", re.sub(r"\b(m?v|e)(?=cse|sce)", r"\1 ", fold(text))))
    found = {name for name, p in _SPELLINGS.items() if re.search(rf"\b({p})\b", words)}
    if filling := re.search(_UNSATURATED, fold(text)):
        return {name if name == "CSE" else f"{name} ({filling[0]})" for name in found}
    return found


def against_cse(table: Table, columns: list[int]) -> list[int]:
    """Of columns that give the same readings before and after conversion, the converted one."""
    own = [c for c in columns if _named(table.headers[c]) == {"CSE"}]
    if len(own) != 1 or len(columns) != 2:
        return columns
    shifts = np.diff([[value.number for value in table.values(c)] for c in columns], axis=0)
    return own if np.isfinite(shifts).all() and np.ptp(shifts) <= 2 else columns


def _named_in_title(line: str) -> set[str]:
    """Silver Street is no electrode, and nor is a firm with the initials of one."""
    text = re.sub(_BARE_METAL, "", fold(line))
    about = r"ele[ck]trod|\bref\w*|\bvs\b|\bm?v\b|volt|against|poten|half"
    about += r"|so ?4|sul|chlor|agcl|alomel|\(\w+\)"
    return _named(text) if re.search(about, text) or len(text.split()) == 1 else set()


def _agreed(table: Table, said: list[tuple[str, set[str]]]) -> str:
    common = set.intersection(*(named for _, named in said)) if said else set(ELECTRODES)
    if not common:
        claims = (f"{'/'.join(sorted(named))} ({source})" for source, named in said)
        raise table.error(
            tr(
                "The reference electrode is given as {claims}. Correct the one that is wrong.",
                claims=listed(claims),
            ),
            code="conflict",
            parameter="electrode",
        )
    if len(common) > 1:
        raise table.error(
            tr(
                "The file does not say which reference electrode the potentials were measured "
                "against, and electrodes differ by over 100 mV. Set electrode to CSE "
                "(copper/copper sulfate), SCE (saturated calomel) or Ag/AgCl."
            ),
            code="no_electrode",
            parameter="electrode",
        )
    if (name := common.pop()) not in ELECTRODES:
        raise table.error(_unknown(name), code="unknown_electrode")
    return name


def _unknown(name: str) -> str:
    return tr(
        "The electrode {name} is not one of {choices}. Convert the potentials to one of these, "
        "and name it in the file.",
        name=name,
        choices=", ".join(ELECTRODES),
    )
