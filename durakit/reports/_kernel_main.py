"""The program behind a batch's kernels. It imports the libraries, and never sees a row's values.

`_kernel_main.py IMPORTS CHANNEL` forks a kernel for each request on that file descriptor.
`_kernel_main.py IMPORTS -f CONNECTION_FILE` becomes one kernel itself, where forking is unsafe.
"""

import gc
import os
import signal
import sys
from contextlib import suppress


def _load(imports: str) -> None:
    """Import as a kernel would, but without collecting garbage among what will never be freed."""
    gc.disable()
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # slow to load, and of no use here
    import ipykernel.debugger
    import ipykernel.kernelapp  # noqa: F401

    del sys.modules["debugpy"]
    with suppress(ImportError):  # what a starting kernel would load
        import IPython.core.completerlib
        import IPython.core.debugger
        import IPython.core.oinspect  # noqa: F401
        import tornado.queues  # noqa: F401

    # A kernel sets the backend, and looks in the current folder just before the installed packages.
    if not os.environ.get("MPLBACKEND"):
        os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    installed = (os.path.basename(p) in ("site-packages", "dist-packages") for p in sys.path)
    if not sys.flags.safe_path:
        sys.path.insert(next((i for i, found in enumerate(installed) if found), 0), "")
    with suppress(Exception):  # the notebook meets it again, and names the cell
        exec(imports, {})
    with suppress(ValueError):
        sys.path.remove("")
    if pandas := sys.modules.get("pandas"):  # which took this for a terminal
        pandas.set_option("display.max_columns", 20)
    gc.freeze()
    gc.enable()


def _warm() -> None:
    """Draw one fixed figure, so that no row need look for the fonts or load the PNG writer."""
    if figures := sys.modules.get("durakit.display.figures"):
        with suppress(Exception), figures.styled():
            canvas, axes = figures.new_figure(1, 2, {})
            axes.plot([0, 1], label="a")
            axes.set(xlabel="x", title="a")
            axes.legend()
            figures.to_png(canvas, figures.PRINT_DPI)
    gc.freeze()


def _serve(descriptor: int) -> list[str]:
    """Answer a list of arguments with a new pid, and a pid with whether that kernel has ended.

    Only a forked process returns, with its arguments.
    """
    from multiprocessing.connection import Connection

    _warm()
    kernels: set[int] = set()
    with Connection(descriptor) as channel, suppress(EOFError, OSError):
        while True:
            request = channel.recv()
            if isinstance(request, int):
                if request in kernels and os.waitpid(request, os.WNOHANG)[0]:
                    kernels.remove(request)
                channel.send(request not in kernels)
            elif pid := os.fork():
                kernels.add(pid)
                channel.send(pid)
            else:
                os.setsid()
                if random := sys.modules.get("numpy.random"):  # Python reseeds only its own
                    random.seed()
                return list(request)
    for pid in kernels:  # the batch is over, or was killed
        os.kill(pid, signal.SIGKILL)
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
    os._exit(0)


def _main(imports: str, *arguments: str) -> None:
    if not sys.flags.safe_path:
        del sys.path[0]  # this folder, whose html.py would hide Python's
    forks = arguments[0].isdigit()
    if forks:
        os.environ["JPY_PARENT_PID"] = str(os.getpid())  # a kernel ends when its parent does
    _load(imports)
    sys.argv[1:] = _serve(int(arguments[0])) if forks else arguments
    from ipykernel.kernelapp import IPKernelApp

    IPKernelApp.launch_instance()


if __name__ == "__main__":
    _main(*sys.argv[1:])
