"""Whether a file that a shared `where` cannot filter may hold other parts of the structure."""

import re
from collections.abc import Collection, Mapping, Sequence

from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.blocks import brief
from durakit.data.cells import header_name
from durakit.studies._structure.file_settings import Texts, paths_in
from durakit.units import InputError, fold

_MEMBER = re.compile(
    r"\b(zon[ae]|bereich|element[eo]?|bauteil|member|component|composant|part(ie)?|structure|bridge"
    r"|pont|ouvrage|bauwerk|building|batiment|pier|pile|pfeiler|pilar|span|travee|abutment|culee"
    r"|support|appui|beam|girder|poutre|column|poteau|wall|mur|deck|tablier|slab|dalle|level|niveau"
    r"|floor|storey|etage)s?(?![a-z])"
)
_WHOLE = re.compile("structure|bridge|pont|ouvrage|bauwerk|building|batiment")
_MOST_CLASSES = 12
_SAYS_LITTLE = re.compile(r"[-\d.,]*|.|yes|no|true|false|oui|non")  # it may match by chance


def is_akin(name: str, wanted: Texts) -> bool:
    """Whether a name holds a wanted one, or differs from it only in its number or letter.

    >>> [is_akin(name, "Pier 2") for name in ("pier 1 north", "PIER-B", "P3", "Deck", "2")]
    [True, True, False, False, False]
    """
    for value in (
        fold(each) for each in paths_in(wanted) if not _SAYS_LITTLE.fullmatch(fold(each))
    ):
        stem = re.sub(r"[\W_]*(\d+\w?|\b\w)$", "", value)
        # Locations are often P1, P2 and so on, whichever pier they are on.
        if len(stem) > 2 and re.search(rf"(?<![a-z]){re.escape(stem)}(?![a-z])", fold(name)):
            return True
    return False


def is_named(name: str, wanted: Texts) -> bool:
    """Whether the name of a file or a sheet holds a wanted one.

    >>> [is_named(name, "Pier 2") for name in ("covers_pier2", "Pier 21", "Pier 1, day 2")]
    [True, False, False]
    """
    telling = (each for each in paths_in(wanted) if not _SAYS_LITTLE.fullmatch(fold(each)))
    return any(_words(each) in _words(name) for each in telling)


def is_of_another(name: str, wanted: Texts) -> bool:
    """Whether a file's name has the wanted word with another number, as "pier1" for "Pier 2"."""
    stems = (re.fullmatch(r"( .{3,} )\d+ ", _words(each)) for each in paths_in(wanted))
    numbered = any(re.search(rf"{re.escape(s[1])}\d{{1,3}} ", _words(name)) for s in stems if s)
    return numbered and not is_named(name, wanted)


def _words(name: str) -> str:
    words = re.findall(r"[^\W\d_]+|\d+", fold(name))
    return f" {' '.join(word.lstrip('0') or word for word in words)} "


def column_to_choose_by(
    name: str, wanted: Texts, labels: Mapping[str, Sequence[str]], leading: Collection[str]
) -> str:
    """The header of a column that may stand for the column `name` of `where`, if any does.

    `leading` are the headers of the file that has that column, which all mean something else.
    """
    values = {fold(value) for value in paths_in(wanted)}
    telling = {value for value in values if not _SAYS_LITTLE.fullmatch(value)}
    of_a_member = _MEMBER.search(" ".join([header_name(name), *values]))
    others = set(map(header_name, leading))
    ranks = {}
    for header, cells in labels.items():
        names = {fold(cell) for cell in set(cells) if cell}
        if header_name(header) in others or not names:
            continue
        of_members = bool(_MEMBER.search(header_name(header)))
        # A column of free remarks may hold the word by chance.
        if names & telling and (of_a_member or of_members or len(names) <= _MOST_CLASSES):
            ranks[header] = 0
        elif not of_a_member:
            continue
        elif any(is_akin(each, wanted) for each in names):
            ranks[header] = 1
        elif of_members and (len(names) > 1 or not _WHOLE.search(header_name(header))):
            ranks[header] = 2 if names & values else 3
        elif len(names) > 1 and all(map(_MEMBER.match, names)):
            ranks[header] = 3
    return min(ranks, key=ranks.__getitem__, default="")


def ask_rows(
    file: str, key: str, name: str, wanted: Texts, header: str, cells: Sequence[str]
) -> InputError:
    """Which rows of a file count? `key` names the file in `file_settings`."""
    names = [cell for cell in dict.fromkeys(cells) if cell]
    same = [cell for cell in names if fold(cell) in map(fold, paths_in(wanted))]
    message = tr(
        "The parameter where keeps {name} {value}, but {file} has no such column, and its column "
        "{header} holds {names}. Say which of its rows count, as in {example}. To use them all, "
        "give {whole}.",
        name=repr(name),
        value=brief(wanted),
        file=file,
        header=repr(header),
        names=listed(map(repr, names), 6),
        example=option(f"{key}.where.{header}", same or "…"),
        whole=option(f"{key}.where", "{}"),
    )
    return InputError(message, code="where_not_shared", parameter="file_settings")


def ask_sheet(file: str, key: str, name: str, wanted: Texts, titles: Sequence[str]) -> InputError:
    """Which sheet of a workbook counts?"""
    message = tr(
        "The readings are chosen by {name} {value}, but {file} has its readings on the sheets "
        "{names}. Say which sheet counts, or list several, as in {example}.",
        name=repr(name),
        value=brief(wanted),
        file=file,
        names=listed(map(repr, titles), 6),
        example=option(f"{key}.sheet", [t for t in titles if is_named(t, wanted)] or "…"),
    )
    return InputError(message, code="where_not_shared", parameter="file_settings")


def ask_file(file: str, key: str, name: str, wanted: Texts) -> InputError:
    """Does a file count, though it is named after another member?"""
    message = tr(
        "The parameter where keeps {name} {value}, but {file} has no such column, and is named "
        "after another part. Leave the file out, or to use all its rows, give {whole}.",
        name=repr(name),
        value=brief(wanted),
        file=file,
        whole=option(f"{key}.where", "{}"),
    )
    return InputError(message, code="where_not_shared", parameter="file_settings")


def not_filtered(file: str, name: str, wanted: Texts) -> Message:
    """The remark on a file that was used whatever `where` says of the column `name`."""
    text = tr(
        "{file} was not filtered by {name} {value}, which it does not have.",
        file=file,
        name=repr(name),
        value=brief(wanted),
    )
    return Message("where_not_applied", text)


def option(name: str, value: Texts) -> str:  # not translated
    """One of `file_settings`, as it is typed on the command line."""
    values = [f'"{each}"' for each in paths_in(value)]
    name = f"file_settings.{name}"
    name = name if re.fullmatch(r"[\w./-]+", name) else f'"{name}"'
    return f"-p {name} " + (values[0] if len(values) == 1 else f"'[{', '.join(values)}]'")
