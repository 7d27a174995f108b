"""A user's own notebook declares its inputs by its comments alone: see docs/app.md."""

import re
from collections.abc import Mapping
from dataclasses import replace

from durakit._declaration import Input, column
from durakit._quantities import Quantity
from durakit.parameters import Parameter
from durakit.studies._inputs import ProfileTable
from durakit.studies.design_options._inputs import OPTION_KEYS

_ASIDE = re.compile(
    r"; |, (?=(?:where|if|without|used|which|such as|unless|each|for the|counting|before|from"
    r"|or|another name|to \w+)\b[^:]*$)"
)
_FILES = {
    "logo": r"\blogo\b",
    "profiles": r"\b(chloride|of) profiles\b",
    "carbonation": r"\bcarbonation (depths|file)\b",
    "covers": r"\bcover (readings|file|survey)\b|\bof covers\b",
    "potentials": r"\bhalf-cell\b|\bpotentials\b",
    "damage": r"\bdelamination\b|\bdamage survey\b",
    "accelerated_test": r"\bspecimen, co[₂2]|\baccelerated test\b",
    "scores": r"\bconfidence scores\b",
    "options": r"\beach option\b|\bdesign options\b",
}
_UNITS = {"_mm": "mm", "_years": "years", "_m2s": "m²/s", "_percent": "%", "_kg_m3": "kg/m³"}


def inputs_from_comments(parameters: Mapping[str, Parameter], source: str) -> dict[str, Input]:
    """Each parameter as an input. Those that a study declares stay as they are."""
    sections = _sections(source)
    own = {name: each for name, each in parameters.items() if not isinstance(each, Input)}
    files = {name: _holds(each) for name, each in own.items() if name.endswith("_file")}
    inputs = {}
    for name, each in parameters.items():
        if not isinstance(each, Input):
            keys = _keys(each, files.get(f"{name}_file", ""))
            each = replace(
                _described(each),
                section=sections.get(name, ""),
                holds=files.get(name, ""),
                keys=keys,
            )
            if name in ("unit", "depth_unit") and each.default == "" and any(files.values()):
                each = ProfileTable.declared()[name]
        inputs[name] = each
    return inputs


def _described(parameter: Parameter) -> Input:
    """A short label with its unit, the rest of the comment as help, and any choices it lists.

    >>> entry = _described(Parameter("age", "float", 5, "Age, if the file does not say (years)"))
    >>> entry.heading, entry.help
    ('Age (years)', 'If the file does not say.')
    """
    bare = Input(parameter.name, parameter.type, parameter.default, parameter.description)
    text = parameter.description.strip() or _capital(parameter.name.replace("_", " "))
    listing = re.fullmatch(r"(.+?)(?: \((.+)\)|: (.+))", text)
    if listing and parameter.type == "str":
        items = listing[2] or listing[3]
        choices = tuple(re.split("; " if "; " in items else ", | or ", items))
        if len(choices) > 1 and parameter.default in choices:
            return replace(bare, label=listing[1], choices=choices)
    unit, asides = "", []
    if found := re.fullmatch(r"(.+?) \(((?:[^()]|\([^()]*\))*)\)(, or \w+)?", text):
        text, inside = found[1], found[2]
        if parameter.type == "str" or re.match(r"(empty|null):", inside):
            asides.append(inside)
        else:
            unit, *asides = inside.split("; ")
        asides += [f"Or type “{found[3].split()[-1]}”"] if found[3] else []  # not translated
    label, *rest = _ASIDE.split(text, maxsplit=1)
    if label.count("(") > label.count(")"):
        label, rest = text, []
    if parameter.name.endswith("_file") and ": " in label:
        label, rest = label.partition(": ")[0], [label.partition(": ")[2], *rest]
    notes = (re.sub(r"^null:", "empty:", each).rstrip(".") for each in [*rest, *asides])
    # A capital would turn "mm" into "Mm".
    help = " ".join(f"{each if each.startswith('mm') else _capital(each)}." for each in notes)
    return replace(bare, label=label, quantity=Quantity(unit), help=help)


def _holds(parameter: Parameter) -> str:
    """The kind of file that a parameter's comment speaks of, or else its name."""
    texts = (parameter.description.lower(), parameter.name.replace("_", " "))
    found = (kind for text in texts for kind, words in _FILES.items() if re.search(words, text))
    return next(found, "")


def _keys(parameter: Parameter, file_holds: str) -> dict[str, Input]:
    """The columns of a list of mappings: those of its default, and those that its comment names."""
    rows = parameter.default if isinstance(parameter.default, list) else []
    used = [key for row in rows if isinstance(row, dict) for key in row]
    listed = re.search(r"any of (.+)", parameter.description)  # not translated
    named = re.split(r",? and |,? or |, ", listed[1].rstrip(".")) if listed else []
    keys = {}
    for key in [*used, *filter(str.isidentifier, named)]:
        ending = next((ending for ending in _UNITS if str(key).endswith(ending)), "")
        words = _capital(str(key).removesuffix(ending).replace("_", " "))
        keys[key] = column(words, _UNITS.get(ending, ""))
    return keys | (OPTION_KEYS if file_holds == "options" else {})


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _sections(source: str) -> dict[str, str]:
    """A comment on a line of its own, after an empty line, heads the parameters below it."""
    heading, placed = "", {}
    lines = source.splitlines()
    for above, line in zip(["start", *lines], lines, strict=False):
        if line.startswith("#") and not above.strip():
            heading = line.strip("#-= ") or heading
        elif found := re.match(r"(\w+) *[:=]", line):
            placed[found[1]] = heading
    return placed
