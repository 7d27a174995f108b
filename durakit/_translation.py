"""Text for people, in the language of the run.

`DURAKIT_LANGUAGE` names a catalogue of `durakit/locale`, or gives the path of a .po file. Without
it, and for whatever a catalogue lacks, the text is English.
"""

import functools
import gettext
import io
import os
from pathlib import Path

VARIABLE = "DURAKIT_LANGUAGE"


def tr(text: str, /, **values: object) -> str:
    """A whole sentence or label, translated, with its named placeholders filled.

    A number goes in as text, from one of the formatters of `durakit.blocks`.

    >>> tr("The cover is {cover} mm.", cover="30")
    'The cover is 30 mm.'
    """
    translated = _catalogue(language()).gettext(text) if text else text
    return translated.format(**values) if values else translated


def trn(singular: str, plural: str, count: float, /, **values: object) -> str:
    """As `tr`, in the form that suits `count`, which is also the placeholder `{count}`.

    >>> trn("{count} core was read.", "{count} cores were read.", 3)
    '3 cores were read.'
    """
    # gettext takes whole numbers. A fraction has the form of the plural.
    whole = int(count) if float(count).is_integer() else 2
    form = _catalogue(language()).ngettext(singular, plural, whole)
    return form.format(**{"count": count} | values)


def later(text: str) -> str:
    """Mark the text of a constant for the catalogue. Whatever shows it calls `tr` on it then."""
    return text


def language() -> str:
    """The language that was asked for; empty for English."""
    return os.environ.get(VARIABLE, "")


@functools.cache
def _catalogue(name: str) -> gettext.NullTranslations:
    path = Path(name) if name.endswith(".po") else Path(__file__).parent / "locale" / f"{name}.po"
    if not path.is_file():
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with path.open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
