"""Answers and numbers as a notebook records them, in strict JSON."""

import numbers
import re
from typing import Any

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import sig, strict
from durakit.classroom.questions import Numbers
from durakit.units import check_count

_MAX_VALUES = 200
_MAX_LETTERS = 10_000

# A notebook stores why an answer cannot be read, and a teacher's entry is tied to that record. So
# these words never change. Each is shown as the sentence beside the pattern that finds it.
CARET = later("In Python, ^ is not a power. Write ** instead: x**2, not x^2.")
CARET_ERROR = r"operand type\(s\) for \^|bitwise_xor"
_EXPLANATIONS = {
    rf"^a caret|^an error.*({CARET_ERROR})": CARET,
    r"^no result": later(
        "Your function returns nothing. End it with return and the result: printing the result, "
        "or only computing it, does not hand it back."
    ),
    r"^at times no result": later(
        "Your function returns nothing for some arguments. Each branch of it needs a return."
    ),
    r"^an error at “(?P<line>.*?)”: (?P<error>.*?)(\. Can you mend it)?$": later(
        "Your function raised an error at “{line}”: {error}. Correct it, and run the cell again."
    ),
    r"^an error: (?P<error>.*?)(\. Can you mend it)?$": later(
        "Your function raised an error: {error}. Correct it, and run the cell again."
    ),
    r"^a list of unequal": later("Your answer is a list whose parts have different lengths."),
    r"^(?P<count>[\d,]+) values\.": later(
        "Your answer has {count} values. Did you pass a whole sample instead of a summary?"
    ),
    r"^a list with a gap": later("Your list has a gap. Is there a ... left to fill in?"),
    r"^True or False": later("Your answer is True or False. Did you write a comparison?"),
    r"^a list of text": later("Your answer is a list of text. Remove the quotes."),
    r"^a complex number": later(
        "Your answer is a complex number. Did you take the root of a negative number?"
    ),
    r"^a function\. Did": later(
        "Your answer is a function. Did you forget to call it, with brackets?"
    ),
    r"^a (?P<kind>\w+)\. Can": later(
        "Your answer has the type {kind}. Take the numbers out of it."
    ),
    r"^NaN": later(
        "Your answer is NaN (not a number). Is there a 0/0, or a root or logarithm of a negative "
        "number?"
    ),
    r"^infinite": later("Your answer is infinite. Is there a division by zero?"),
    r"^a value\.": later(
        "Your answer is a value. Did you call the function? Pass its name alone, without brackets."
    ),
    r"^several numbers": later("Your function returns several numbers from one call."),
}


def check_seed(seed: int) -> int:
    """A class's seed. A browser would round a larger one when it saves a notebook."""
    return check_count("seed", seed, 0, 10**15)


def shown_numbers(given: Numbers) -> dict[str, Any]:
    """The numbers that the student sees, by name."""
    return {name: strict(getattr(given, name)) for name in given.__dir__()}


def answer_text(answer: Any) -> str:
    """A recorded answer, for a table."""
    if isinstance(answer, list):
        return ", ".join(sig(value, 4, trim=True) for value in answer)
    return answer if isinstance(answer, str) else ""


def explained(record: str) -> str:
    """The sentence for what `recordable` stores under "not"."""
    for pattern, text in _EXPLANATIONS.items():
        if found := re.match(pattern, record, re.DOTALL):
            values = found.groupdict()
            if "count" in values:
                values["count"] = values["count"].replace(",", "\N{NO-BREAK SPACE}")
            return tr(text, **values)
    return tr("Your answer cannot be read as numbers.")


def recordable(answer: Any) -> Any:  # not translated
    """`answer` as strict JSON: None, text, a list of finite numbers, or {"not": what it is}."""
    if answer is None or answer is Ellipsis:
        return None
    if isinstance(answer, str):
        text = answer.strip()[:_MAX_LETTERS].encode(errors="replace").decode()
        return text if text.strip(". …") else None
    if isinstance(answer, dict) and isinstance(answer.get("not"), str):
        return {"not": recordable(answer["not"][:200]) or "something else"}
    try:
        values = list(np.asarray(answer, dtype=object).ravel())
    except (ValueError, TypeError, RuntimeError):
        return {"not": "a list of unequal parts"}
    if len(values) > _MAX_VALUES:
        return {"not": f"{len(values):,} values. Did you pass a whole sample instead of a summary"}
    # A list of one-value arrays is what a loop over SciPy's results often makes.
    values = [v.item() if isinstance(v, np.ndarray) and v.size == 1 else v for v in values]
    if all(value is None or value is Ellipsis for value in values):
        return None
    if len(values) == 1 and isinstance(values[0], str):
        return recordable(values[0])
    problem = next(filter(None, map(_not_a_number, values)), "")
    return {"not": problem} if problem else [float(value) for value in values]


def _not_a_number(value: Any) -> str:  # not translated
    if value is None or value is Ellipsis:
        return "a list with a gap. Is there a ... left to fill in"
    if isinstance(value, bool | np.bool_):
        return "True or False. Did you write a comparison"
    if isinstance(value, str):
        return "a list of text. Can you remove the quotes"
    if isinstance(value, complex):
        return "a complex number. Did you take a root of a negative number"
    if callable(value):
        return "a function. Did you forget to call it, with brackets"
    if not isinstance(value, numbers.Real):
        return f"a {type(value).__name__}. Can you take the numbers out of it"
    if value != value:
        return "NaN, not a number. Is there a 0/0, or a root or logarithm of a negative number"
    if not abs(value) < 1e300:  # type: ignore[operator]
        return "infinite. Is there a division by zero"
    return ""
