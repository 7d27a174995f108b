"""The texts of a sheet, which need no marks to be translated."""

from collections.abc import Iterator

from durakit.classroom.questions import Sheet


def texts_of(sheet: Sheet) -> Iterator[str]:
    """Each label, title, hint and piece of advice. Whatever shows one calls `tr` on it."""
    yield from (each.label for each in sheet.given.values())
    for question in sheet.questions.values():
        yield from (question.title, *getattr(question, "hints", ()))
        for slip in getattr(question, "slips", ()):
            yield from (slip.name, slip.advice)
