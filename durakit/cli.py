"""The `durakit` command. Each command imports what it needs, so that starting is quick."""

import argparse
import io
import json
import os
import re
import signal
import subprocess
import sys
import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import durakit
from durakit._translation import tr, trn

if TYPE_CHECKING:
    from durakit.data.roster import Student


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 when done, 2 for bad input and 1 for anything else."""
    options = _parser().parse_args(_guard_values(sys.argv[1:] if arguments is None else arguments))
    from durakit.units import InputError

    # jsonschema would spend over a second loading this optional grammar, which no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe cannot carry "β"
    # Being asked to end must stop the kernels as Ctrl-C does.
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(options.run(options))
    except InputError as error:
        return _fail(str(error), 2)
    except (RuntimeError, OSError) as error:
        return _fail(str(error), 1)
    except KeyboardInterrupt as stop:  # a command that knows the state of its folder says it
        general = tr("Interrupted. What was finished is whole; run again to do the rest.")
        return _fail(str(stop) or general, 1)
    finally:
        signal.signal(signal.SIGTERM, usual)


def _fail(message: str, status: int) -> int:
    print(f"durakit: {message}", file=sys.stderr)
    return status


def _guard_values(arguments: Sequence[str]) -> list[str]:
    """Mark each value of -p with a space, or argparse would take "-1e-3" for an option."""
    marked = {index + 2 for index, word in enumerate(arguments) if word in ("-p", "--parameter")}
    return [
        f" {word}" if index in marked and not re.fullmatch(r"-[pf]|--[a-z-]+", word) else word
        for index, word in enumerate(arguments)
    ]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="durakit", description=tr("A course and a report tool for the durability of concrete.")
    )
    # not translated
    parser.add_argument("--version", action="version", version=f"durakit {durakit.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    add = commands.add_parser("lab", help=tr("copy the course to a folder and open JupyterLab"))
    add.add_argument("folder", nargs="?", type=Path, default="durakit-course", metavar="DIR")
    add.add_argument("--solutions", action="store_true", help=tr("copy the worked solutions too"))
    add.add_argument("--copy-only", action="store_true", help=tr("do not start JupyterLab"))
    add.add_argument("--no-browser", action="store_true", help=tr("print the address only"))
    add.add_argument("--port", type=int, help=tr("the port to serve on"))
    add.set_defaults(run=_lab)

    add = commands.add_parser("app", help=tr("open a form that makes reports, in the browser"))
    add.add_argument(
        "notebook",
        nargs="?",
        default="structure_assessment",
        metavar="NOTEBOOK",
        help=tr("the report to start on: a lesson's name, or a notebook's path"),
    )
    add.add_argument("--no-browser", action="store_true", help=tr("print the address only"))
    add.add_argument("--port", type=int, help=tr("the port to serve on; default: a free one"))
    add.set_defaults(run=_app, slides=False)

    add = commands.add_parser("slides", help=tr("present a lesson, with live sliders"))
    add.add_argument(
        "notebook", metavar="NOTEBOOK", help=tr("a lesson's name, or a notebook's path")
    )
    add.add_argument("--no-browser", action="store_true", help=tr("print the address only"))
    add.add_argument("--port", type=int, help=tr("the port to serve on; default: a free one"))
    add.set_defaults(run=_app, slides=True)

    add = commands.add_parser("list", help=tr("the notebooks, or one notebook's parameters"))
    add.add_argument("notebook", nargs="?", metavar="NOTEBOOK")
    add.set_defaults(run=_list)

    add = commands.add_parser("template", help=tr("write an empty survey workbook to fill in"))
    add.add_argument(
        "--out", type=Path, metavar="FILE", help=tr("default: survey.xlsx; it is never replaced")
    )
    add.set_defaults(run=_template)

    add = commands.add_parser("report", help=tr("run a notebook and write its report"))
    add.add_argument(
        "notebook", metavar="NOTEBOOK", help=tr("a lesson's name, or a notebook's path")
    )
    add.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help=tr("set a parameter; lists and mappings are JSON, and NAME.KEY sets one key"),
    )
    add.add_argument(
        "-f",
        "--file",
        type=Path,
        action="append",
        default=[],
        metavar="PARAMS.yaml",
        help=tr(
            "parameters from YAML, a survey workbook or a report's results.json; -p overrides them"
        ),
    )
    add.add_argument("--out", type=Path, metavar="DIR", help=tr("default: out/NOTEBOOK"))
    add.add_argument("--pdf", action="store_true", help=tr("write report.pdf too"))
    add.add_argument("--docx", action="store_true", help=tr("write report.docx too, for Word"))
    add.add_argument(
        "--docx-template",
        "--template",
        "--reference-doc",
        type=Path,
        metavar="FILE",
        help=tr("a company's .docx or .dotx, for its styles, headers and footers; implies --docx"),
    )
    add.add_argument("--show-code", action="store_true", help=tr("include the notebook's code"))
    add.add_argument("--batch", type=Path, metavar="TABLE", help=tr("make a report for each row"))
    add.add_argument("--jobs", type=int, metavar="N", help=tr("rows at once; default: one a core"))
    add.set_defaults(run=_report)

    sheet = tr("a sheet's name or number, or the path of your own solution; repeat for several")
    add = commands.add_parser("handout", help=tr("write each student's sheets and the answer keys"))
    add.add_argument(
        "--roster", type=Path, metavar="TABLE", help=tr("default: the course's numbers")
    )
    add.add_argument("--out", type=Path, required=True, metavar="DIR")
    add.add_argument(
        "--sheet", action="append", default=[], help=tr("{sheet}; default: all", sheet=sheet)
    )
    add.add_argument("--seed", type=int, help=tr("the class's seed; default: that of DIR, or 0"))
    add.add_argument(
        "--project", action="store_true", help=tr("a simulated structure for each student")
    )
    add.add_argument("--pdf", action="store_true", help=tr("write papers and keys to print too"))
    add.set_defaults(run=_handout)

    add = commands.add_parser("grade", help=tr("mark the sheets that were handed in"))
    add.add_argument(
        "submissions", type=Path, metavar="SUBMISSIONS", help=tr("a folder of notebooks")
    )
    add.add_argument("--roster", type=Path, required=True, metavar="TABLE")
    add.add_argument("--out", type=Path, required=True, metavar="DIR")
    add.add_argument(
        "--sheet",
        action="append",
        default=[],
        help=tr("{sheet}; default: any answered", sheet=sheet),
    )
    add.add_argument("--seed", type=int, help=tr("the seed given to handout; default: 0"))
    add.add_argument(
        "--course-numbers", action="store_true", help=tr("for sheets handed out without a roster")
    )
    add.add_argument(
        "--scale", type=float, metavar="N", help=tr("also give marks out of N, such as 20")
    )
    add.add_argument(
        "--count-open", action="store_true", help=tr("count open questions before any is marked")
    )
    add.set_defaults(run=_grade)
    return parser


def _lab(options: argparse.Namespace) -> int:
    from durakit.catalogue import copy_course, lessons
    from durakit.units import InputError

    folder = options.folder.expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(
            tr("{folder} is a file, not a folder.", folder=folder), code="cannot_write"
        )
    written, kept = copy_course(folder, solutions=options.solutions, setup=options.copy_only)
    print(
        tr(
            "The course is in {folder} ({written} files copied).",
            folder=folder,
            written=len(written),
        ),
        flush=True,
    )
    if kept:
        print(
            trn(
                "{count} changed file was kept. Rename it to get the original beside it.",
                "{count} changed files were kept. Rename one to get the original beside it.",
                len(kept),
            )
        )
    if options.copy_only:
        return 0
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder.resolve()}"]
    command += [f"--LabApp.default_url=/lab/tree/notebooks/{lessons()[0].name}"]
    # The course works offline: no looking for news, updates or extensions.
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    # An upload is one message. Far above our limit, so that a file too large is told so.
    settings: dict[str, Any] = {"websocket_max_message_size": 2**31}
    # A sheet has its lesson's file name, so a style sheet labels their tabs.
    settings["static_custom_path"] = [str(Path(__file__).parent / "classroom" / "tabs")]
    command += [f"--ServerApp.tornado_settings={settings}", "--LabApp.custom_css=True"]
    command += ["--no-browser"] * options.no_browser
    command += [f"--port={options.port}"] * (options.port is not None)
    command += ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    # A user's own "python3" kernel may be another environment, without durakit.
    environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}
    environment.setdefault("PYTHONSTARTUP", str(Path(__file__).parent / "display" / "_startup.py"))
    with subprocess.Popen(command, env=environment) as server:
        try:
            return 1 if server.wait() else 0
        except KeyboardInterrupt:
            server.terminate()
            return 0


def _app(options: argparse.Namespace) -> int:
    from durakit.app._outline import outline_of
    from durakit.catalogue import find_notebook
    from durakit.units import InputError

    path = find_notebook(options.notebook)
    if not options.slides:
        outline_of(path)  # refuses what is no notebook, before Voilà is loaded
    elif not any(cell.get("metadata", {}).get("slideshow") for cell in _cells(path)):
        message = tr(
            "{name} has no slides. Lessons 01 to 09 have them. To make your own, set each "
            "cell's Slide Type in JupyterLab's Property Inspector.",
            name=path.name,
        )
        raise InputError(message, code="no_slides", parameter="notebook")
    from durakit.app._server import serve

    serve(path, options.port, open_browser=not options.no_browser, slides=options.slides)
    return 0


def _list(options: argparse.Namespace) -> int:
    from durakit.catalogue import find_notebook, lessons

    if not options.notebook:
        for path in lessons():
            heading = "".join(_cells(path)[0]["source"]).splitlines()[0]
            print(f"{path.stem:28}{heading.lstrip('# ')}")
        return 0
    from durakit.studies._lesson_inputs import described

    parameters = described(_cells(find_notebook(options.notebook)))
    for each in parameters.values():
        default = json.dumps(each.default, ensure_ascii=False, default=str)
        print(f"{each.name}: {each.type} = {default}")
        if each.description:
            print(
                textwrap.fill(each.description, 96, initial_indent="    ", subsequent_indent="    ")
            )
    if not parameters:
        print(tr("This notebook has no cell tagged `parameters`."))
    return 0


def _cells(path: Path) -> list[dict[str, Any]]:
    """A notebook's cells. The course's own need no checking, and nbformat is slow to import."""
    from durakit.catalogue import lessons

    if path in lessons():
        return list(json.loads(path.read_bytes())["cells"])
    from durakit.reports.runner import load

    return list(load(path).cells)


def _template(options: argparse.Namespace) -> int:
    from durakit.data.template import FILE_NAME, template_bytes
    from durakit.files import write_atomic
    from durakit.units import InputError

    path = (options.out or Path(FILE_NAME)).expanduser()
    if path.is_dir():
        path /= FILE_NAME
    elif not path.suffix:
        path = path.with_suffix(".xlsx")
    if path.suffix.lower() != ".xlsx":
        message = tr(
            "The name {path} must end in .xlsx, which is the workbook's format.", path=path
        )
        raise InputError(message, code="cannot_write")
    if os.path.lexists(path):
        message = tr("{path} exists already, and was kept. Choose another --out.", path=path)
        raise InputError(message, code="file_exists")
    write_atomic(path, template_bytes())
    print(tr("Wrote {folder}", folder=path))
    name = f'"{path}"' if " " in str(path) else path
    command = f"durakit report structure_assessment -f {name}"  # not translated
    print(tr("Fill it in, and then run: {command}", command=command))
    return 0


def _report(options: argparse.Namespace) -> int:
    from durakit.catalogue import find_notebook
    from durakit.reports.report import make_report
    from durakit.units import InputError

    path = find_notebook(options.notebook)
    values = {name: value.removeprefix(" ") for name, value in options.parameter}
    out = (options.out or Path("out", path.stem)).expanduser()
    style = {"pdf": options.pdf, "show_code": options.show_code, "progress": True}
    style |= {"docx": options.docx, "docx_template": options.docx_template, "files": options.file}
    if options.batch:
        from durakit.reports.batch import make_batch

        rows = make_batch(path, options.batch, values, out, jobs=options.jobs, **style)
        for row in rows:
            _mention_kept(row.kept)
            for warning in row.warnings:
                _fail(
                    tr(
                        "warning, row {number} ({name}): {warning}",
                        number=row.number,
                        name=row.name,
                        warning=warning,
                    ),
                    0,
                )
            if row.error:
                _fail(
                    tr(
                        "{batch}, row {number} ({name}): {error}",
                        batch=options.batch,
                        number=row.number,
                        name=row.name,
                        error=row.error,
                    ),
                    0,
                )
        states = [row.state for row in rows]
        counts = ", ".join(f"{states.count(state)} {tr(state)}" for state in dict.fromkeys(states))
        print(tr("Wrote {folder}: {counts}.", folder=out / "index.html", counts=counts))
        return 1 if "failed" in states else 2 if "refused" in states else 0
    if options.jobs is not None:
        raise InputError(tr("--jobs goes with --batch."), code="conflict")
    report = make_report(path, values, out, **style)
    _mention_kept(report.kept)
    for warning in report.warnings:
        _fail(tr("warning: {text}", text=warning), 0)
    if left := report.record.get("left_to_others"):
        print(tr("Not used here, and left to other lessons: {names}.", names=", ".join(left)))
    print(tr("Wrote {folder}", folder=out / "report.html"))
    return 0


def _handout(options: argparse.Namespace) -> int:
    from durakit.classroom.handout import make_handout

    if options.pdf:
        from durakit.reports import papers

        papers.require()
    students = _students(options.roster) if options.roster else ()
    done = make_handout(options.out, students, options.sheet, options.seed, project=options.project)
    _mention_kept(done.kept)
    folder = options.out / "students"
    print(tr("Sheets: {names}.", names=", ".join(done.sheets)))
    if students:
        print(
            tr(
                "Give out {folder} (personal numbers from seed {seed}).",
                folder=folder,
                seed=done.seed,
            )
        )
    else:
        print(tr("Give out {folder} (the course's numbers).", folder=folder))
    print(
        tr("Keep {folder} to yourself: it holds the answer keys.", folder=options.out / "teacher")
    )
    if done.untouched:
        print(
            tr(
                "Left as they were: {untouched} changed files, such as {example}",
                untouched=len(done.untouched),
                example=done.untouched[0],
            )
        )
    for key in done.newer:
        print(
            tr("The new sheets are of a later format than the class's. Their key is {key}", key=key)
        )
    if students and done.seed:
        print(tr("To mark these sheets, give `durakit grade` --seed {seed}.", seed=done.seed))
    if options.pdf:
        names = dict.fromkeys([*options.sheet, *[papers.PROJECT] * options.project])
        printed = papers.make_papers(options.out, students, [*names] or done.sheets, done.seed)
        for warning in printed.warnings:
            _fail(tr("warning: {text}", text=warning), 0)
        for path in printed.to_print:
            print(tr("To print for the whole class: {file}", file=path))
        for path in printed.keys:
            print(tr("The key on paper: {file}", file=path))
    return 0


def _grade(options: argparse.Namespace) -> int:
    from durakit.classroom._gradebooks import advice
    from durakit.classroom.marking import grade

    students, personal = _students(options.roster), not options.course_numbers
    done = grade(
        options.submissions,
        students,
        options.out,
        options.sheet,
        options.seed,
        personal=personal,
        scale=options.scale,
        count_open=options.count_open,
    )
    _mention_kept(done.kept)
    print(tr("Sheets: {names}.", names=", ".join(done.sheets)))
    print(
        tr(
            "Marked {marks} of {students} sheets.",
            marks=len(done.marks),
            students=len(students) * len(done.sheets),
        )
    )
    if kinds := Counter(problem.kind for problem in done.problems):
        counts = ", ".join(f"{count} {tr(kind)}" for kind, count in kinds.items())
        print(tr("To look at, in problems.csv: {counts}.", counts=counts))
    print(
        tr(
            "Wrote {folder}, marks.csv, summary.html and feedback.",
            folder=options.out / "marks.xlsx",
        )
    )
    if (listing := options.out / "changes.csv").exists():
        text = trn(
            "{count} mark has changed since the last marking. {file} lists all changes so far.",
            "{count} marks have changed since the last marking. {file} lists all changes so far.",
            len(done.changes),
            file=listing,
        )
        print(text)
    print(*advice(done), sep="\n")
    print(
        tr(
            "Enter your own marks in {folder}, then run this again.",
            folder=options.out / "teacher_marks.xlsx",
        )
    )
    return 0


def _students(file: Path) -> Sequence["Student"]:
    from durakit.data.roster import read_roster

    roster = read_roster(file)
    print(
        tr(
            "{reading} Ids are from {columns}.",
            reading=roster.reading.summary(),
            columns=roster.reading.columns[0][1],
        )
    )
    for why, rows in roster.reading.left_out_by_reason().items():
        print(
            trn(
                "Row {rows} was left out: {reason}.",
                "Rows {rows} were left out: {reason}.",
                1 if rows.isdigit() else 2,
                rows=rows,
                reason=why,
            )
        )
    for remark in roster.reading.remarks:
        if remark.code != "choose_with_where":  # that advice is for notebooks
            print(remark)
    return roster.students


def _mention_kept(copies: list[Path]) -> None:
    for copy in copies:
        print(tr("A file that you had changed is kept as {copy}", copy=copy))
