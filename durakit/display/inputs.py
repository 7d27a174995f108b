"""A notebook's inputs: its parameters, its files, and how they were read."""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from IPython.display import display
from threadpoolctl import threadpool_limits

from durakit._declaration import Inputs, refuse_empty_lists
from durakit._legacy.inputs import inputs_of_copied_lesson
from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import MIME, strict
from durakit.display._cells import parameters_run, skipped_inputs
from durakit.display._dead_widgets import advise_when_dead, bundle_of
from durakit.display._staleness import guard, skipped, track
from durakit.display.outputs import note, publish, say, table
from durakit.files import safe_name, write_new
from durakit.parameters import Expression, Parameter, convert_all
from durakit.units import InputError, RangeWarning, check_count

if TYPE_CHECKING:
    from durakit.data.table import Reading

_declaration: type[Inputs] | None = None  # of the lesson that this kernel runs


def begin(inputs: type[Inputs] | None = None, *, restore: bool = False) -> None:
    """Start a lesson; call it in the cell after the parameters.

    Gives each parameter its declared type, refuses names that the notebook does not declare,
    shows the kit's range warnings as notes, and keeps linear algebra to one thread. From then on,
    a cell that would use a result of inputs that have since changed says to run all cells.

    Parameters
    ----------
    inputs : class, optional
        The declaration of a study's inputs, whose ranges and choices are then checked. Without
        it, the parameters are the lines of the form `name: type = value` that have been run.
    restore : bool, default False
        For lessons copied from earlier releases, whose cell of inputs follows the values that
        a report was given: those values win.
    """
    global _declaration
    shell = _shell("begin")
    if _publish_refusal not in shell.events.callbacks["post_run_cell"]:
        shell.events.register("post_run_cell", _publish_refusal)
    _declaration = inputs
    variables, source = shell.user_ns, shell.user_ns["In"][-1]
    parameters, injected = parameters_run(variables["In"], bool(inputs))
    if inputs:
        parameters |= inputs.declared()
    if restore:
        literals = (each for each in injected.values() if type(each.default) is not Expression)
        variables.update({each.name: each.default for each in literals})

    def check() -> dict[str, Any]:
        if not injected and (unset := skipped_inputs(source, variables)):
            raise skipped(unset)
        if restore and not parameters:
            raise skipped(["title"])
        return _checked(parameters, variables)

    values = track(shell).begin(parameters, check, declared=bool(inputs))
    _show_warnings_as_notes()
    # A lesson's matrices are small, and a class or a batch shares the machine's cores.
    threadpool_limits(1)
    publish({"kind": "inputs", "values": strict(values)}, "", "")


def current_inputs() -> dict[str, Any]:
    """The notebook's parameters as they now stand, to hand to a study."""
    values = _shell("current_inputs").user_ns
    if _declaration:
        # A copy of a lesson lacks the inputs that its study has gained since.
        return {name: values[name] for name in _declaration.declared() if name in values}
    return inputs_of_copied_lesson(values, parameters_run(values["In"], False)[1])


def _shell(caller: str) -> Any:
    if (shell := get_ipython()) is None:
        raise RuntimeError(f"{caller}() works inside a notebook only.")
    return shell


def _checked(parameters: Mapping[str, Parameter], variables: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the parameters, in their types."""
    typed, injected = parameters_run(variables["In"], bool(_declaration))
    if not _declaration:  # a type may have been edited since `begin`
        parameters = {name: typed.get(name, each) for name, each in parameters.items()}
    names = [name for name in [*parameters, *injected] if name in variables]
    values = convert_all(parameters, {name: variables[name] for name in names})
    refuse_empty_lists(parameters, values)
    if isinstance(values.get("seed"), int):
        check_count("seed", values["seed"], 0, 2**63)
    return values


def _publish_refusal(result: Any) -> None:
    """Only an error's text leaves the kernel, so its code and parameter go as a block."""
    error = result and (result.error_before_exec or result.error_in_exec)
    if isinstance(error, InputError):
        about = {"code": error.code, "parameter": error.parameter}
        publish({"kind": "refusal", "about": about}, "", "")


def show_reading(reading: "Reading") -> None:
    """Show how a file was read: its columns and units, and what was left out and why.

    Parameters
    ----------
    reading : Reading
        The `reading` of what a reader returned.
    """
    say(reading.summary())
    table(
        tr("How {file} was read", file=reading.file),
        [
            {tr("Quantity"): tr(q), tr("Taken from"): source, tr("Unit"): tr(unit)}
            for q, source, unit in reading.columns
        ],
    )
    if reading.left_out or reading.left_out_cells:
        rows = [
            {tr("Rows"): rows, tr("Reason"): why}
            for why, rows in reading.left_out_by_reason().items()
        ]
        table(tr("Left out of {file}", file=reading.file), rows, limit=20)
    if reading.unused_columns:
        unused = [
            {tr("Column"): h, tr("Numbers"): n, tr("Reason"): why}
            for h, n, why in reading.unused_columns
        ]
        table(tr("Columns of numbers not used in {file}", file=reading.file), unused, limit=20)
    for remark in reading.remarks:
        note(remark)


def upload(show: Callable[[Path], None], parameter: str = "data_file") -> None:
    """A button that saves the user's file in `uploads/` and calls `show` with its path.

    Parameters
    ----------
    show : callable
        Shows what was read. An `InputError` from it becomes a note.
    parameter : str, default "data_file"
        The input that the user should then set.
    """
    from durakit.data.decoding import MAX_BYTES

    button = widgets.FileUpload(
        accept=".csv,.tsv,.txt,.xlsx,.xls,.ods", description=tr("Upload a table")
    )
    button.layout.width = "190px"
    output = widgets.Output()
    stale = guard()

    def receive(_: Any) -> None:
        if not button.value:
            return
        files = button.value
        if isinstance(files, dict):  # ipywidgets 7, as on Google Colab
            files = [each | {"name": name} for name, each in files.items()]
        sent = files[-1]
        name = Path(sent["name"])
        target = Path("uploads", safe_name(name.stem) + name.suffix)
        output.clear_output(wait=True)
        # This frees the memory, and lets the same file be sent again.
        button.set_trait("value", type(button.value)())
        with output:
            if advice := stale():
                note(advice)
                return
            if len(sent["content"]) > MAX_BYTES:
                text = tr(
                    "{name} is larger than the limit of {max_bytes} MB. Split it.",
                    name=name,
                    max_bytes=MAX_BYTES // 10**6,
                )
                note(Message("too_large", text))
                return
            try:
                path = write_new(target, bytes(sent["content"]))
            except OSError as error:
                note(Message("not_saved", str(error)))
                return
            say(
                tr(
                    "Saved. To run the whole notebook on this file, set this in the cell of "
                    "inputs and run all cells: {parameter} = {path}",
                    parameter=parameter,
                    path=repr(path.as_posix()),
                )
            )
            try:
                show(path)
            except InputError as error:
                note(Message(error.code, str(error)))

    button.observe(receive, "value")
    box = widgets.VBox([button, output])
    display({**bundle_of(box), MIME: {"kind": "live"}, "text/plain": ""}, raw=True)
    advise_when_dead()


def _show_warnings_as_notes() -> None:
    shell = get_ipython()
    usual = getattr(warnings.showwarning, "_usual", warnings.showwarning)
    shown: set[tuple[int, str]] = set()

    def show(message: Any, category: type[Warning], *rest: Any, **more: Any) -> None:
        key = (shell.execution_count if shell else 0, str(message))
        if not issubclass(category, RangeWarning):
            usual(message, category, *rest, **more)
        elif key not in shown:
            shown.add(key)
            note(message)

    show._usual = usual  # type: ignore[attr-defined]
    warnings.showwarning = show
    warnings.simplefilter("always", RangeWarning)
