"""A new kernel for each row of a batch, forked from a process that has only imported libraries."""

import ast
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner
from nbformat import NotebookNode

# Windows has no fork, and the system libraries of macOS do not survive one.
_FORKS = sys.platform == "linux"
_MAIN = str(Path(__file__).with_name("_kernel_main.py"))
# A user's own module may do anything on import, so it is left to each row.
_LIBRARIES = {"durakit", "matplotlib", "numpy", "pandas", "scipy"}


def _opening_imports(notebook: NotebookNode) -> Iterator[str]:
    """The imports of libraries that precede all code that could change what an import does."""
    for cell in notebook.cells:
        try:
            statements = ast.parse(cell.source).body if cell.cell_type == "code" else []
        except (SyntaxError, ValueError):  # a magic command, for one
            return
        for node in statements:
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", None)
                names = {(module or alias.name).split(".")[0] for alias in node.names}
                if not names <= _LIBRARIES | sys.stdlib_module_names:
                    return
                if names & _LIBRARIES:
                    yield ast.unparse(node)
            elif not isinstance(node, ast.Assign | ast.AnnAssign) or any(
                isinstance(part, ast.Call | ast.Attribute) for part in ast.walk(node)
            ):
                return


class Kernels:
    """Starts the kernels of one notebook, from any thread. Close it to end them all."""

    def __init__(self, notebook: NotebookNode) -> None:
        self._command = [sys.executable, _MAIN, "\n".join(_opening_imports(notebook))]
        self._lock = threading.Lock()
        self._server: subprocess.Popen[bytes] | None = None

    def provisioner(self, manager: Any) -> LocalProvisioner:
        """What launches the kernel of a manager."""
        return _Provisioner(self, kernel_spec=manager.kernel_spec, parent=manager)

    def fork(self, arguments: list[str], environment: dict[str, str]) -> int | None:
        """The pid of a new kernel, or None if none can be forked."""
        if not _FORKS:
            return None
        with self._lock:
            if not self._server:  # not before, since every row may be up to date
                self._channel, theirs = Pipe()
                with theirs:
                    self._server = subprocess.Popen(
                        [*self._command, str(theirs.fileno())],
                        stdin=subprocess.DEVNULL,
                        stderr=subprocess.DEVNULL,
                        env=environment,
                        pass_fds=[theirs.fileno()],
                        start_new_session=True,  # Ctrl-C is for the batch to handle
                    )
        return self.ask(arguments)

    def ask(self, request: list[str] | int) -> int | None:
        """The answer of the forking process, or None if it has died."""
        with self._lock, suppress(EOFError, OSError):
            self._channel.send(request)
            return int(self._channel.recv())
        return None

    def close(self) -> None:
        """End the forking process, once the rows have ended."""
        if self._server:
            self._channel.close()
            self._server.wait()


class _Forked:
    """As much of `subprocess.Popen` as a provisioner uses, for a child of the forking process."""

    stdin = stdout = stderr = None

    def __init__(self, kernels: Kernels, pid: int) -> None:
        self._kernels, self.pid, self._ended = kernels, pid, False

    def poll(self) -> int | None:
        if not self._ended:
            answer = self._kernels.ask(self.pid)
            if answer is None:  # an orphan, which nobody could watch
                self.kill()
            self._ended = answer != 0
        return 1 if self._ended else None

    def wait(self) -> int:
        while self.poll() is None:
            time.sleep(0.01)
        return 1

    def send_signal(self, number: int) -> None:
        if not self._ended:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    terminate = kill


class _Provisioner(LocalProvisioner):
    def __init__(self, kernels: Kernels, **options: Any) -> None:
        super().__init__(**options)
        self._kernels = kernels

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        arguments = cmd[cmd.index("-f") :]
        if pid := self._kernels.fork(arguments, options["env"]):
            process: Any = _Forked(self._kernels, pid)
            self.process, self.pid, self.pgid = process, pid, pid
            return self.connection_info
        return await super().launch_kernel([*self._kernels._command, *arguments], **options)
