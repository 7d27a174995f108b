"""Make each name in the glossary an index entry of its lesson, which search ranks first."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

_ROW = re.compile(r"(?m)^\|(.*?)\|.*?\|(.*?)\|(.*?)\| \[.*\]\(\.\./(.*)\.ipynb\) \|$")


@dataclass(frozen=True)
class Term:
    names: tuple[str, ...]  # the term, its synonyms, then its French names
    lesson: str


def terms(glossary: Path) -> list[Term]:
    """The rows of the glossary that link to a lesson."""
    return [
        Term(tuple(filter(None, map(str.strip, ";".join(names).split(";")))), lesson)
        for *names, lesson in _ROW.findall(glossary.read_text(encoding="utf-8"))
    ]


def add_entries(app: Sphinx, page: nodes.document) -> None:
    """Point each term at its row of the glossary, and at the section that teaches it."""
    every = terms(Path(app.confdir) / "glossary.md")
    if app.env.docname == "glossary":
        rows = {row[0].astext(): row for row in page.findall(nodes.row)}
        for term in every:
            row = rows[term.names[0]]
            row["ids"].append(nodes.make_id(f"term {term.names[0]}"))
            page += _entries(term, row)
    for term in every:
        if term.lesson == app.env.docname:
            page += _entries(term, _section(term, page))


def _entries(term: Term, target: nodes.Element) -> addnodes.index:
    names = sorted({*term.names, *map(_as_typed, term.names)})
    anchor = target["ids"][0]
    return addnodes.index(entries=[("single", name, anchor, "main", None) for name in names])


def _section(term: Term, page: nodes.document) -> nodes.Element:
    """The first section with the term in its heading, or else in its text, or else the page."""
    whole, *sections = page.findall(nodes.section)
    for name in term.names:
        pattern = re.compile(rf"\b{re.escape(_as_typed(name))}", re.IGNORECASE)
        for kind in (nodes.title, nodes.paragraph):
            for section in sections:
                texts = (each.astext() for each in section.children if isinstance(each, kind))
                if any(pattern.search(_as_typed(text)) for text in texts):
                    return section
    return whole


def _as_typed(name: str) -> str:
    """Without accents, subscripts or long dashes, which few readers type."""
    letters = unicodedata.normalize("NFKD", name.replace("–", "-"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
