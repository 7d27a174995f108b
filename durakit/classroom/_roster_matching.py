"""Match each submitted file to a student of the roster, from its path alone.

What Canvas, Moodle or Blackboard wrote into a name is read by its place there. Any other folder
or file name is searched for whole identifiers and names.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from durakit.data._roster_words import PARTICIPANT
from durakit.data.roster import Student
from durakit.files import safe_name
from durakit.units import fold

_ATTEMPT = r"attempt|tentative|versuch|intento|tentativ[ao]|poging"
# Each ends with the name that the student gave the file.
BLACKBOARD = re.compile(rf"(.+?)_(?:{_ATTEMPT})_\d{{4}}(?:-\d\d){{5}}(.*)", re.IGNORECASE)
MOODLE = re.compile(r"(.*?)(?:_(\d+))?_+assignsubmission_(.*)")
_CANVAS = re.compile(r"(.*?)_(?:late_)?(\d+)_(\d+)_(.*)")
_CANVAS_ANONYMOUS = re.compile(r"(?:late_)?anon_([a-z\d]{5})_\d+_(.*)")

_WORD = re.compile(r"[^\W_]+")
_DAY, _MONTH = r"(0?[1-9]|[12]\d|3[01])", r"(0?[1-9]|1[0-2])"
_DATE = re.compile(
    rf"(?<![^\W_])(20\d\d[-_.]{_MONTH}[-_.]{_DAY}|{_DAY}[-_.]{_DAY}[-_.]20\d\d)"
    r"([-_ t]\d\d([-_.:h]\d\d){1,2}|t\d{4,6})?(?!\d)"
)
# Numbers that are as likely a group, a sheet, an attempt, a year or a day as a student.
_SMALL_OR_YEAR = r"\d\d?|20[2-4]\d"
_PACKED_DATE = r"20[2-4]\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
_COUNTED = rf"{_ATTEMPT}|try|version|submission|abgabe|entrega"
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_STROKES = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


@dataclass(frozen=True)
class Sender:
    """The students who may have sent a file, and the `others` whom its path names as well."""

    students: set[str] = field(default_factory=set)
    others: set[str] = field(default_factory=set)
    guessed: bool = False


@dataclass(frozen=True)
class _Match:
    """What one name in a path says. A `system` wrote it; a `weak` one may be just a number.

    A `loose` one is a few words of a longer name.
    """

    students: set[str]
    weak: bool = False
    guessed: bool = False
    system: bool = False
    loose: bool = False


class RosterMatcher:
    """The senders of a class's `files`, which are paths within the folder of submissions."""

    def __init__(
        self, students: Sequence[Student], sheets: Sequence[str], files: Sequence[str]
    ) -> None:
        self._folders = {_plain(safe_name(each.id)): each.id for each in students}
        self._ids: dict[str, set[str]] = defaultdict(set)
        self._names: dict[str, set[str]] = defaultdict(set)
        self._moodle: dict[str, set[str]] = defaultdict(set)
        self._canvas: dict[str, set[str]] = defaultdict(set)
        for each in students:
            self._learn(each)
        named = "|".join(
            r"[\W_]*".join(map(re.escape, _WORD.findall(_plain(each)))) for each in sheets
        )
        self._sheets = re.compile(rf"(?<![^\W_])({named})([- ]\d\d?)?(?![^\W_])")
        heads = (BLACKBOARD.match(part) for file in files for part in _plain(file).split("/"))
        self._assignments = {self._split(head[1])[0] for head in heads if head} - {""}
        self._matches = {file: self._read(file) for file in files}
        self._below: dict[str, set[frozenset[str]]] = defaultdict(set)
        for matches in self._matches.values():
            for (place, _), (_, match) in zip(matches, matches[1:], strict=False):
                self._below[place].add(frozenset(match.students))
        self._class_size = len({frozenset(c[-1][1].students) for c in self._matches.values() if c})

    def sender_of(self, file: str) -> Sender:
        """The outermost name settles it, since a student chooses what lies within."""
        matches = [
            match for place, match in self._matches[file] if not self._is_shared(place, match)
        ]
        for at, match in enumerate(matches):
            if not match.weak:
                rest = matches[:at] + [each for each in matches[at + 1 :] if not each.weak]
                others = {
                    student
                    for each in rest
                    if not each.students & match.students
                    for student in each.students
                }
                return Sender(match.students, others, match.guessed)
        matches = [each for each in matches if not each.guessed] or matches
        students = {student for each in matches for student in each.students}
        return Sender(students, guessed=any(each.guessed for each in matches))

    def _is_shared(self, place: str, match: _Match) -> bool:
        """Folder "1" over several students is a group's, and "CIV 220" over most is the class's."""
        below = len(self._below[place])
        vague = match.loose or match.guessed or not match.students
        return below > 1 and (match.weak or (vague and below > self._class_size / 2))

    def _learn(self, student: Student) -> None:
        for each in (student.id, *student.identifiers):
            for spelling in (each, each.partition("@")[0]):
                self._ids[" ".join(_words(spelling))].add(student.id)
            if participant := re.fullmatch(PARTICIPANT, fold(each)):
                self._moodle[participant[1]].add(student.id)
        row = {fold(header): cell for header, cell in student.columns}
        if "sis login id" in row and row.get("id"):  # not translated
            self._canvas[row["id"]].add(student.id)
        # A roster of names alone has them as its ids.
        name = _plain(student.name or (student.id if re.fullmatch(r"\D+ \D+", student.id) else ""))
        dropped = name.encode("ascii", "ignore").decode()
        spellings = [name, name.translate(_UMLAUTS)] + [dropped] * (len(dropped) > 0.7 * len(name))
        for words in map(_words, spellings):
            for at in range(len(words)):
                self._names["".join(words[at:] + words[:at])].add(student.id)
        self._ids.pop("", None)

    def _read(self, file: str) -> list[tuple[str, _Match]]:
        """The matches in a path, outermost first, each with the path as far as it."""
        parts, found = _plain(file).split("/"), []
        for depth, part in enumerate(parts, 1):
            if depth == len(parts):
                part = re.sub(r"\.[a-z]\w*$", "", part)
            for match in self._in_part(part):
                if match.students or match.system:
                    found.append(("/".join(parts[:depth]), match))
        return found

    def _in_part(self, part: str) -> list[_Match]:
        if part in self._folders:
            return [_Match({self._folders[part]}, _is_weak(part))]
        # A student may give a file any name, even one like another system's: the first counts.
        marks = []
        if blackboard := BLACKBOARD.fullmatch(part):
            marks.append((blackboard.start(2), self._by_blackboard(blackboard[1]), blackboard[2]))
        if moodle := MOODLE.fullmatch(part):
            marks.append((moodle.start(3), self._by_moodle(moodle[1], moodle[2]), moodle[3]))
        # Neither of its numbers is a student's, unless somebody is really called Anon.
        anonymous = _CANVAS_ANONYMOUS.fullmatch(part)
        if anonymous and not (anonymous[1].isdigit() and self._whole("anon")):
            return [_Match(set(), system=True), *self._in_part(anonymous[2])]
        # Blanked, since "x_2201_01_chloride" and "x_2027_10_02" look like Canvas's.
        bare = _DATE.sub(_blanked, self._sheets.sub(_blanked, part))
        canvas = _CANVAS.fullmatch(bare)
        match = canvas and self._by_canvas(canvas[1], canvas[2], canvas[3])
        if canvas and match and (not marks or (match.students and not match.guessed)):
            marks.append((canvas.start(4), match, canvas[4]))
        if not marks:
            return [self._search(part)]
        _, match, rest = min(marks, key=lambda each: each[0])
        return [match, *self._in_part(rest)]

    def _split(self, head: str) -> tuple[str, set[str]]:
        """Blackboard's "assignment_username", of which either may hold underscores."""
        pieces = head.split("_")
        for at in range(len(pieces) > 1, len(pieces)):
            if students := self._whole("_".join(pieces[at:])):
                return "_".join(pieces[:at]), students
        return "", set()

    def _by_blackboard(self, head: str) -> _Match:
        assignment, students = self._split(head)
        # Beside "hw_user2", "hw_x_user1" is likely from an "x_user1" who is not on the roster.
        longer = any(assignment.startswith(f"{each}_") for each in self._assignments)
        return _Match(students, guessed=longer, system=True)

    def _by_moodle(self, name: str, number: str | None) -> _Match:
        named = [self._whole(name)] if self._whole(name) else map(self._whole, name.split("_"))
        students = _agree([*named, self._moodle.get(number or "", set())])
        if students:
            return _Match(students, system=True)
        # "Group A-Given Surname", or somebody else whose name holds a student's.
        inside = self._search(name)
        return _Match(set() if inside.weak else inside.students, guessed=True, system=True)

    def _by_canvas(self, name: str, user: str, attachment: str) -> _Match | None:
        named, numbered = self._whole(name), self._ids.get(user, set())
        if user in self._canvas:
            return _Match(_agree([named, self._canvas[user]]), system=True)
        # Canvas's own numbers are not in every roster, and may equal another student's id.
        if named:
            return _Match(named & numbered or named, guessed=bool(self._canvas), system=True)
        if len(attachment) < 3 or _is_weak(attachment):
            return None
        return _Match(numbered, guessed=True, system=True)

    def _whole(self, text: str) -> set[str]:
        return self._spelt(_words(text))

    def _spelt(self, words: list[str]) -> set[str]:
        return self._ids.get(" ".join(words), set()) | self._names.get("".join(words), set())

    def _search(self, part: str) -> _Match:
        text = _DATE.sub(" ", self._sheets.sub(" ", part))
        words = _words(re.sub(r"\(\d\d?\)|-copy\d+", " ", text))
        if whole := self._spelt(words):
            return _Match(whole, _is_weak(" ".join(words)))
        spans = {
            (start, end): found
            for start in range(len(words))
            for end in range(start + 1, len(words) + 1)
            # "week 1" does not name student 1: a short id must stand alone.
            if not re.fullmatch(rf"\w\w?|{_SMALL_OR_YEAR}", " ".join(words[start:end]))
            and (found := self._spelt(words[start:end]))
        }
        sure: list[set[str]] = []
        unsure: list[set[str]] = []
        for (start, end), found in spans.items():
            if any(a <= start and end <= b and b - a > end - start for a, b in spans):
                continue  # "ann" within "ann.lee"
            label, before = " ".join(words[start:end]), words[start - 1] if start else ""
            counts = label.isdigit() and re.fullmatch(f"{_COUNTED}|{_PACKED_DATE}", before)
            (unsure if counts or _is_weak(label) else sure).append(found)
        return _Match(_agree(sure or unsure), weak=not sure, guessed=not sure, loose=True)


def _agree(candidates: list[set[str]]) -> set[str]:
    """Those whom every sign fits, as an id tells namesakes apart; or else all who are named."""
    signs = [each for each in candidates if each]
    return set.intersection(*signs) or set.union(*signs) if signs else set()


def _is_weak(label: str) -> bool:
    return bool(re.fullmatch(f"{_SMALL_OR_YEAR}|{_PACKED_DATE}", label))


def _blanked(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def _words(text: str) -> list[str]:
    return _WORD.findall(fold(text).translate(_STROKES))
