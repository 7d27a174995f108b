"""Try the function that a student has built, and draw it beside the right one."""

import ast
import base64
import dis
import inspect
import io
import numbers
import re
import textwrap
import traceback
from typing import Any

import numpy as np

from durakit._translation import tr
from durakit.classroom._diagnosis import evaluate, matches
from durakit.classroom._records import CARET_ERROR, recordable
from durakit.classroom.questions import Function, Numbers

_POINTS = 25


def try_function(  # not translated: `_records.explained` words what is stored here
    question: Function, given: Numbers, function: Any, raises: tuple[type[Exception], ...] = ()
) -> Any:
    """What the function returns in each case, to be recorded. Marking sees only this.

    An error in the function is recorded too, unless it is one that `raises`.
    """
    if function is None or function is Ellipsis:
        return None
    if not callable(function):
        return {"not": "a value. Did you call the function? Pass its name alone, without brackets"}
    results = []
    for arguments in question.cases(given):
        try:
            results.append(_call(function, arguments))
        except raises:
            raise
        except Exception as error:  # whatever the student's code raises is feedback
            if "ellipsis" in str(error):
                return None
            if re.search(CARET_ERROR, str(error)):
                return {"not": "a caret"}
            line = traceback.extract_tb(error.__traceback__)[-1].line
            place = (
                f" at “{line}”" if line and "_call" not in line and "function(*" not in line else ""
            )
            return {"not": f"an error{place}: {type(error).__name__}: {error}. Can you mend it"}
    if any(np.size(result) != 1 for result in results):
        return {"not": "several numbers from one call. Does your function return just one"}
    if all(result is None for result in results):
        return None if _is_untouched(function) else {"not": "no result"}
    if any(result is None for result in results):
        return {"not": "at times no result"}
    # Between whole numbers, ^ raises nothing.
    if isinstance(values := recordable(results), list) and _uses_caret(function):
        is_right = matches(question, np.array(values), evaluate(question, given)).all()
        return results if is_right else {"not": "a caret"}
    return results


def has_caret(source: str) -> bool:
    """Whether some code has a ^ between numbers, as opposed to comments, texts or conditions."""
    try:
        nodes = list(ast.walk(ast.parse(textwrap.dedent(source))))
    except (SyntaxError, ValueError):
        return False
    return any(
        isinstance(node.op, ast.BitXor)
        and not any(isinstance(side, ast.Compare) for side in ast.iter_child_nodes(node))
        for node in nodes
        if isinstance(node, ast.BinOp | ast.AugAssign)
    )


def _uses_caret(function: Any) -> bool:
    try:
        # The source comes first, since 10^3 is already a 9 in the compiled code.
        return has_caret(inspect.getsource(function))
    except (OSError, TypeError):
        return any(step.argrepr in ("^", "^=") for step in _steps(function) if "OP" in step.opname)


def _is_untouched(function: Any) -> bool:
    """Whether it is still a skeleton: it reads no name, not even an argument."""
    steps = _steps(function)
    reads = any("LOAD" in step.opname and step.opname != "LOAD_CONST" for step in steps)
    return bool(steps) and not reads


def _steps(function: Any) -> list[dis.Instruction]:
    return list(dis.get_instructions(function)) if inspect.isfunction(function) else []


def picture(question: Function, given: Numbers, function: Any) -> str:
    """Both curves against the first argument, as a PNG in base 64."""
    # Imported here, since matplotlib would double a sheet's start.
    from matplotlib.figure import Figure

    cases = [tuple(case) for case in question.cases(given)]
    firsts = [case[0] for case in cases]
    if np.ndim(firsts[0]) or len(set(firsts)) < 2:
        x, xlabel = list(range(1, len(cases) + 1)), tr("Test case")
    else:
        x = np.linspace(min(firsts), max(firsts), _POINTS).tolist()
        if all(isinstance(each, numbers.Integral) for each in firsts):
            x = sorted({round(each) for each in x})
        cases, xlabel = (
            [(each, *cases[0][1:]) for each in x],
            tr(next(iter(question.arguments.values()))),
        )
    right = [np.ravel(question.compute(question.case_of(given, case)))[0] for case in cases]
    canvas = Figure(figsize=(5.6, 2.7), layout="constrained")
    ax = canvas.subplots()
    ax.plot(x, right, color="#999999", linewidth=4, label=tr("Right answer"))
    ax.plot(
        x,
        [_or_gap(function, case) for case in cases],
        "o-",
        color="#0072B2",
        ms=3,
        lw=1,
        label=tr("Your function"),
    )
    unit = f" ({tr(question.unit)})" * bool(question.unit)
    ax.set(xlabel=xlabel, ylabel=tr(question.result) + unit)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    stream = io.BytesIO()
    canvas.savefig(stream, format="png", dpi=100)
    return base64.b64encode(stream.getvalue()).decode()


def _call(function: Any, arguments: Any) -> Any:
    # A fresh array each time, in case the function changes it.
    with np.errstate(all="ignore"):
        return function(*(np.array(each, float) if np.ndim(each) else each for each in arguments))


def _or_gap(function: Any, arguments: Any) -> float:
    try:
        value = float(np.ravel(_call(function, arguments))[0])
    except Exception:  # the checked cases worked; elsewhere the curve has a gap
        return np.nan
    return value if abs(value) < 1e300 else np.nan
