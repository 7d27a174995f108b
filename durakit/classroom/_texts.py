"""The texts of a sheet, which need no marks to be translated."""

from collections.abc import Iterator

from durakit.classroom.questions import Choice, Function, Numeric, Sheet


def texts_of(sheet: Sheet) -> Iterator[str]:
    """Each label, unit, title, hint and piece of advice. Whatever shows one calls `tr` on it."""
    for each in sheet.given.values():
        yield from (each.label, each._variable.unit)
    for question in sheet.questions.values():
        yield from (question.title, *question.hints)
        if isinstance(question, Choice):
            yield from question.reasons.values()
        if isinstance(question, Numeric):
            yield from question.units_of(1)
            for slip in question.slips:
                yield from (slip.name, slip.advice)
        if isinstance(question, Function):
            yield question.result
            for argument in question._variables.values():
                yield from (argument.label, argument.unit)
