"""Whom a report is for and who signs it, from the parameters that a notebook has for them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from durakit._translation import later, tr
from durakit.blocks import brief
from durakit.reports._logo import Logo, read_logo

_FACTS = {"client": later("Client"), "project": later("Project"), "revision": later("Revision")}
_SIGNERS = {"author": later("Prepared by"), "checker": later("Checked by")}
PARAMETERS = ("title", *_FACTS, *_SIGNERS, "logo_file")


@dataclass(frozen=True)
class TitleBlock:
    """Pairs of a label and its text. Each signer gets room to sign."""

    facts: tuple[tuple[str, str], ...] = ()
    signers: tuple[tuple[str, str], ...] = ()
    logo: Logo | None = None


def title_block(parameters: Mapping[str, Any]) -> TitleBlock:
    """What `parameters` set of the title block. A bad logo is refused."""

    def pairs(labels: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
        values = {tr(label): parameters.get(name) for name, label in labels.items()}
        texts = {label: _one_line(value) for label, value in values.items()}
        return tuple((label, text) for label, text in texts.items() if text)

    file = str(parameters.get("logo_file") or "")
    return TitleBlock(pairs(_FACTS), pairs(_SIGNERS), read_logo(file) if file.strip() else None)


def _one_line(value: Any) -> str:
    if value in (None, "", [], {}):
        return ""
    lines = (" ".join(line.split()).rstrip(",") for line in brief(value).splitlines())
    return ", ".join(filter(None, lines))
