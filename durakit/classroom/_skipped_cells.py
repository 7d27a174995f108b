"""What a kernel knows of a sheet's checks, and the advice when cells have been skipped."""

import ast
import re
import sys
import traceback
from dataclasses import dataclass, field
from types import TracebackType
from typing import Any

from durakit._messages import RUN_ALL, listed
from durakit._translation import tr, trn
from durakit.classroom._records import CARET, CARET_ERROR

_CHECK = re.compile(r"""\.check\(\s*["']?(\w+)""")
_PARAMETERS = ("student", "class_seed")


@dataclass
class Progress:
    """The answers checked since the sheet was opened. `identity` tells one sheet from another."""

    identity: object
    labels: list[str]
    answers: dict[str, Any] = field(default_factory=dict)

    def unchecked(self, before: str | None = None) -> list[str]:
        """The questions whose check has not been run: all, or those before one."""
        labels = self.labels[: self.labels.index(before)] if before else self.labels
        return [label for label in labels if label not in self.answers]


def not_run(labels: list[str]) -> str:
    """That these checks have not been run."""
    return trn(
        "The check of question {questions} has not been run since the notebook was opened.",
        "The checks of questions {questions} have not been run since the notebook was opened.",
        len(labels),
        questions=listed(labels),
    )


def resumed(fresh: Progress) -> Progress:
    """The kernel's progress on this sheet, so that opening it again loses no answer."""
    if not (shell := _kernel_shell()):
        return fresh
    before = shell.meta.get(__name__)
    shell.meta[__name__] = before if before and before.identity == fresh.identity else fresh
    return shell.meta[__name__]


def watch_errors() -> None:
    """Have the kernel explain the errors of a skipped cell, unless they have a handler already."""
    shell, ours = _kernel_shell(), (NameError, TypeError)
    if not shell or any(issubclass(kind, shell.custom_exceptions) for kind in ours):
        return
    usual = shell.CustomTB  # IPython has room for one handler, and Google Colab uses it

    def handle(shell: Any, kind: type, *rest: Any, **more: Any) -> Any:
        if issubclass(kind, ours):
            return _show_error(shell, kind, *rest, **more)
        return usual(kind, *rest, **more)

    shell.set_custom_exc((*shell.custom_exceptions, *ours), handle)


def running_cell() -> str:
    """The code of the cell that the kernel is running; "" outside a kernel."""
    return shell.history_manager.input_hist_parsed[-1] if (shell := _kernel_shell()) else ""


def _kernel_shell() -> Any:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None


def _show_error(
    shell: Any, kind: type, error: Exception, stack: TracebackType, tb_offset: int | None = None
) -> None:
    cell = shell.history_manager.input_hist_parsed[-1]
    if re.search(CARET_ERROR, str(error)):
        lines = [tr(CARET), f"{kind.__name__}: {error}", traceback.extract_tb(stack)[-1].line or ""]
        vars(error)["_render_traceback_"] = lambda: lines
    elif advice := _advice(error, cell, shell.meta.get(__name__)):
        # The error and its line stay in view, since it may yet be the student's own mistake.
        line = traceback.extract_tb(stack)[-1].line
        said = f"{kind.__name__}: {error}"
        if line:
            check = tr(
                "If the error remains, check your own code. Python reported “{error}” at: {line}",
                error=said,
                line=line,
            )
        else:
            check = tr(
                "If the error remains, check your own code. Python reported “{error}”.", error=said
            )
        lines = [f"{advice} {tr(RUN_ALL)}", check]
        vars(error)["_render_traceback_"] = lambda: lines
    shell.showtraceback((kind, error, stack), tb_offset=tb_offset)


def _advice(error: Exception, cell: str, progress: Progress | None) -> str:
    """Why a cell above is the likely cause; or "", if it is not."""
    if type(error) is NameError and error.name in _PARAMETERS and "open_sheet(" in cell:
        return tr("The cell above has not been run since the notebook was opened.")
    if not progress:
        return ""
    if type(error) is NameError:
        own = [label for label in _CHECK.findall(cell) if label in progress.labels]
        # A cell without a check may stand anywhere, so only a sheet with none run is suspect.
        skipped = progress.unchecked(own[0]) if own else [] if progress.answers else progress.labels
        return not_run(skipped) if skipped else ""
    # Python's own word for the three dots of a blank answer.
    if "ellipsis" in str(error) and not _has_dots(cell):
        return tr(
            "A value from a cell above is still three dots. Fill it in, if you have not done so "
            "yet."
        )
    return ""


def _has_dots(cell: str) -> bool:
    nodes = ast.walk(ast.parse(cell))
    return any(isinstance(node, ast.Constant) and node.value is Ellipsis for node in nodes)
