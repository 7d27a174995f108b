"""Make one report in the current folder, for the form: a request on stdin, events on stdout.

It is a process of its own so that the report's paths are relative. It ends when stdin closes.
"""

import json
import os
import sys
import threading
import time
from pathlib import Path
from typing import Any


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    # On Windows, importing NumPy or starting Python inspects descriptor 0, and hangs while another
    # thread waits to read it (numpy issue 24290).
    pipe, stop = os.dup(0), threading.Event()
    with open(os.devnull, "rb") as null:
        os.dup2(null.fileno(), 0)
    threading.Thread(target=_end_with, args=(pipe, stop), daemon=True).start()
    from durakit._translation import tr
    from durakit.reports import _pandoc, word
    from durakit.reports.report import Job
    from durakit.units import InputError

    try:
        path, template, lacking = Path(request["notebook"]), None, []
        try:
            template = word.prepare() if _pandoc.installed() else None
        except OSError as error:  # pypandoc can be installed without pandoc
            lacking = [tr("PDF and Word files are not available. {error}", error=error)]
        job = Job.prepare(path, request["values"], Path(), bool(template), False, template)
        report = job.run(stop=stop, on_cell=lambda done, cells: _tell(done=done, cells=cells))
        _tell(warnings=[*lacking, *report.warnings])
    except InputError as error:
        _tell(refused=str(error), code=error.code, parameter=error.parameter)
    except Exception as error:  # the page shows it, whatever it is
        if Path("report.html").exists():  # only the PDF or Word file failed
            _tell(warnings=[str(error)])
        else:
            _tell(failed=str(error) or repr(error))


def _tell(**event: Any) -> None:
    print(f"\n{json.dumps(event)}", flush=True)


def _end_with(pipe: int, stop: threading.Event) -> None:
    while os.read(pipe, 1):
        pass
    stop.set()
    time.sleep(0.5)  # for the runner to end the kernel
    os._exit(1)


if __name__ == "__main__":
    main()
