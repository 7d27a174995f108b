"""`SurveyLaw` and `fit_survey`, for copies of earlier lessons. New work uses `spread`."""

from typing import Any


def __getattr__(name: str) -> Any:
    if name not in ("SurveyLaw", "fit_survey"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from durakit._legacy import survey

    return getattr(survey, name)
