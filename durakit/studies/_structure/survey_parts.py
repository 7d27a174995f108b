"""The parts of a survey, each labelled with its file or sheet, and then joined."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.data._joining import one_account, spellings
from durakit.data.profiles import Profiles
from durakit.studies._structure.survey_files import SHEET, Part, SurveyFiles, labels_in
from durakit.units import fold

FILE = "file"  # not translated: a header that `group_by` may name


def read_parts(
    files: SurveyFiles, parameters: Sequence[str], group_by: str
) -> dict[str, list[Part]]:
    """The labelled parts of each parameter."""
    parts = {parameter: files.read(parameter) for parameter in parameters}
    for header in (FILE, SHEET):
        first: list[str] = []
        for parameter, own in parts.items():
            names = [(p.sheet or "") if header == SHEET else _file_name(p, own) for p in own]
            if len(set(names)) < 2:
                continue
            names = [name or _file_name(p, own) for name, p in zip(names, own, strict=True)]
            first = first or names
            # "covers_pier2.csv" is of the zone of "cores_pier2.csv".
            zone_of = dict(zip(_telling(first), first, strict=True))
            zones = [zone_of.get(words, "") for words in _telling(names)]
            key = header
            if set(map(fold, names)) & set(map(fold, first)):
                pass
            elif all(zones):
                names = zones
            else:
                key = f"{parameter.removesuffix('_file')} {header}"
                if fold(group_by) == header:
                    own[0] = own[0].remarked(_unmatched(names, first))
            own[:] = [
                replace(p, labels={**p.labels, key: n}) for p, n in zip(own, names, strict=True)
            ]
    return {
        parameter: [replace(part, records=labelled(part.records, part)) for part in own]
        for parameter, own in parts.items()
    }


def labelled(records: Any, part: Part) -> Any:
    """Records with the labels of their part. A file's own column of that name comes first."""
    taken = set(map(fold, labels_in(records)))
    new = {header: name for header, name in part.labels.items() if header not in taken}
    if not new:
        return records
    if isinstance(records, Profiles):
        cores = tuple(replace(core, labels={**core.labels, **new}) for core in records.cores)
        return replace(records, cores=cores)
    labels = {**records.labels, **{h: (name,) * len(records.rows) for h, name in new.items()}}
    if beside := getattr(records, "covers", None):
        return replace(records, labels=labels, covers=labelled(beside, part))
    return replace(records, labels=labels)


def joined_profiles(parts: Sequence[Part]) -> Profiles | None:
    """All the cores, in the first part's unit. A name that several parts use gains the part's."""
    if len(parts) < 2:
        return parts[0].records if parts else None
    uses = Counter(name for part in parts for name in {fold(c.name) for c in part.records.cores})
    spelt = spellings([labels_in(part.records) for part in parts])
    cores = tuple(
        replace(
            core,
            name=placed(core.name, part.labels) if uses[fold(core.name)] > 1 else core.name,
            labels={spelt[fold(header)]: cell for header, cell in core.labels.items()},
        )
        for part in parts
        for core in part.records.cores
    )
    reading = one_account([part.records.reading for part in parts])
    return replace(parts[0].records, cores=cores, reading=reading)


def placed(name: str, labels: Mapping[str, str]) -> str:
    """A location's name, with its file or sheet if it has those `labels`."""
    return f"{name} ({', '.join(labels.values())})" if labels else name


def _file_name(part: Part, parts: Sequence[Part]) -> str:
    namesakes = {each.path for each in parts if each.path.name == part.path.name}
    return part.path.name if len(namesakes) == 1 else part.path.as_posix()


def _telling(names: Sequence[str]) -> list[tuple[str, ...]]:
    """Each name's words and numbers, without those that all of them have."""
    bare = (re.sub(r"\.(csv|tsv|txt|xlsx?|ods)$", "", fold(name)) for name in names)
    words = [re.findall(r"[^\W\d_]+|\d+", name) for name in bare]
    common = set.intersection(*map(set, words))
    return [tuple(word for word in each if word not in common) or tuple(each) for each in words]


def _unmatched(names: Sequence[str], zones: Sequence[str]) -> Message:
    text = tr(
        "The names {names} do not tell which of the zones {zones} each belongs to, so their "
        "readings serve every zone. Name them alike, or give each a column of zones.",
        names=listed(map(repr, dict.fromkeys(names)), 4),
        zones=listed(map(repr, dict.fromkeys(zones)), 4),
    )
    return Message("parts_unmatched", text)
