"""Run a notebook through papermill, in this Python environment and the current folder."""

import copy
import logging
import os
import subprocess
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import nbformat
from nbformat import NotebookNode

from durakit._translation import tr
from durakit.blocks import MIME, Block
from durakit.parameters import Parameter, convert_all
from durakit.studies._lesson_inputs import inputs_of
from durakit.units import InputError

if TYPE_CHECKING:
    from durakit.reports._kernels import Kernels

_WIDGET = "application/vnd.jupyter.widget-view+json"
# A kernel's ports are chosen before it starts, and another program may take one meanwhile.
_STARTS = 3
# A send only joins a queue, but waits for ever if that program answered in another protocol.
_SEND_MS = 2000


class NotebookError(RuntimeError):
    """A notebook failed for a reason other than bad input."""


def load(path: Path) -> NotebookNode:
    """A notebook file, or an error that says why it is not one."""
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        for cell in notebook.cells:
            cell.metadata.setdefault("tags", [])
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        reason = str(error).splitlines()[0][:100]
        raise InputError(
            tr("{path} is not a Jupyter notebook: {reason}", path=path, reason=reason),
            code="bad_notebook",
        ) from None
    return notebook


def parameters_of(notebook: NotebookNode) -> dict[str, Parameter]:
    """The notebook's parameters. Those of a lesson know their ranges and choices."""
    return inputs_of(notebook.cells)


def execute(
    notebook: NotebookNode,
    values: Mapping[str, Any] | None = None,
    *,
    progress: bool = False,
    stop: threading.Event | None = None,
    on_cell: Callable[[int, int], None] | None = None,
    source: "Kernels | None" = None,
) -> NotebookNode:
    """A run copy of `notebook`, without widgets, which would be dead outside their kernel.

    Setting `stop` from another thread ends the kernel, and with it the run. `on_cell` is told how
    many cells of code are done, and how many there are. A batch gives the `source` of its kernels.
    """
    values = convert_all(parameters_of(notebook), values or {})
    # Imported here so that refused parameters do not wait for them.
    import papermill
    import zmq
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient.exceptions import DeadKernelError

    class OwnKernel(AsyncKernelManager):
        """Ignores installed kernelspecs: a user's own `python3` may be another environment."""

        def __init__(self, **options: Any) -> None:
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

        def client(self, **options: Any) -> Any:
            client = super().client(**options)
            client.context.setsockopt(zmq.SNDTIMEO, _SEND_MS)
            return client

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            # A report that is made from a notebook must not take that notebook for its own.
            options["env"] = {k: v for k, v in os.environ.items() if k != "JPY_SESSION_NAME"}
            if source:
                self.provisioner = source.provisioner(self)
            await super().start_kernel(**options, stderr=subprocess.DEVNULL)
            provisioner: Any = self.provisioner
            kernels.append(provisioner.process)
            if stop:
                threading.Thread(target=_kill_on, args=(stop, kernels[-1]), daemon=True).start()

    def refuse_exit(cell: NotebookNode, execute_reply: Any, **_: Any) -> None:
        """papermill takes sys.exit() for success, and exit() ends the kernel a moment later."""
        reply = execute_reply["content"]
        refusals.extend(_blocks(cell, "refusal"))
        asked = any(each.get("source") == "ask_exit" for each in reply.get("payload", []))
        if asked or reply.get("ename") == "SystemExit":
            raise NotebookError(
                tr(
                    "The notebook exits before its end, so no report was written. It does so in "
                    "this cell:\n{source}",
                    source=cell.source,
                )
                + f"\nSystemExit: {reply.get('evalue')}" * bool(reply.get("evalue"))
            )

    def note_start(cell: NotebookNode, **_: Any) -> None:
        if on_cell:
            on_cell(min(len(started), cells - 1), cells)
        started.append(cell.source)

    # papermill adds a cell for the values.
    cells = bool(values) + sum(
        c.cell_type == "code" and bool(c.source.strip()) for c in notebook.cells
    )
    started: list[str] = []
    refusals: list[Block] = []
    kernels: list[subprocess.Popen[bytes]] = []
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    bar = {"desc": "Running", "unit": "cell", "leave": False}

    def attempt() -> NotebookNode:
        return papermill.execute_notebook(
            copy.deepcopy(notebook),
            None,
            values,
            kernel_name="python3",
            language="python",
            progress_bar=bar if progress else False,
            store_widget_state=False,
            kernel_manager_class=OwnKernel,
            shutdown_kernel="immediate",
            start_timeout=120,
            on_cell_execute=note_start,
            on_cell_executed=refuse_exit,
        )

    try:
        for left in reversed(range(_STARTS)):
            try:
                result = attempt()
                break
            except (RuntimeError, zmq.Again):
                if started or not left or (stop and stop.is_set()):
                    raise
    except zmq.Again:
        raise NotebookError(
            tr("Python could not be reached on its local port. Run again.")
        ) from None
    except DeadKernelError:
        raise NotebookError(
            tr(
                "Python stopped, perhaps for lack of memory, so no report was written. It "
                "stopped in this cell:\n{started}",
                started="".join(started[-1:]),
            )
        ) from None
    except papermill.PapermillExecutionError as error:
        if error.ename == "InputError":
            # A notebook that never calls begin() publishes no code.
            about = refusals[-1]["about"] if refusals else {"code": "invalid"}
            raise InputError(error.evalue, **about) from None
        raise NotebookError(
            tr(
                "{kind}: {text}\nin this cell of the notebook:\n{source}",
                kind=error.ename,
                text=error.evalue,
                source=error.source,
            )
        ) from None
    finally:
        # Ctrl-C while the kernel starts escapes papermill's own clean-up.
        for kernel in kernels:
            kernel.kill()
            kernel.wait()
    if on_cell:
        on_cell(cells, cells)
    for cell in result.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(_WIDGET, None)
    return result


def _kill_on(stop: threading.Event, kernel: "subprocess.Popen[bytes]") -> None:
    while kernel.poll() is None:
        if stop.wait(0.2):
            kernel.kill()
            return


def blocks_of(notebook: NotebookNode, kind: str) -> list[Block]:
    """The blocks of one kind in a run notebook, in order."""
    return [block for cell in notebook.cells for block in _blocks(cell, kind)]


def _blocks(cell: NotebookNode, kind: str) -> list[Block]:
    blocks = (output.get("data", {}).get(MIME, {}) for output in cell.get("outputs", []))
    return [block for block in blocks if block.get("kind") == kind]


def results_of(notebook: NotebookNode) -> dict[str, Any]:
    """Everything that a run notebook recorded."""
    recorded = (block["values"] for block in blocks_of(notebook, "results"))
    return {name: value for values in recorded for name, value in values.items()}
