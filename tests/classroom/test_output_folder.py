import os
import signal
import time
from contextlib import contextmanager, redirect_stderr
from pathlib import Path

import pytest

from durakit.classroom._output_folder import publish, working_in
from durakit.cli import main
from tests.classroom.test_teacher_table import room  # noqa: F401


def test_marks_that_are_open_elsewhere_leave_every_file_as_it_was(tmp_path, monkeypatch):
    names, replace = ("marks.csv", "marks.xlsx", "summary.html"), os.replace
    publish(tmp_path, dict.fromkeys(names, b"old"))

    def locked(source, target):
        if os.path.basename(target) == "marks.xlsx":
            raise PermissionError(13, "Permission denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(OSError, match="marks.xlsx"):
        publish(tmp_path, dict.fromkeys(names, b"new"))
    assert [(tmp_path / name).read_bytes() for name in names] == [b"old"] * 3


forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX signals")


def contents(folder):
    """But for workbooks and lists, which hold the time."""
    return {
        path.relative_to(folder).as_posix(): path.is_file()
        and (
            path.suffix == ".xlsx"
            or "-" in path.name
            or "changes" in path.name
            or path.read_bytes()
        )
        for path in folder.rglob("*")
    }


@contextmanager
def paused(command, step, said):
    """Run a command in a process that waits at its third draft or swap. Yields its `kill`."""
    (reached, tell), (wait, go) = os.pipe(), os.pipe()
    if not (pid := os.fork()):
        try:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            owner, name = (Path, "write_bytes") if step == "draft" else (os, "replace")
            real, calls = getattr(owner, name), []

            def slow(*arguments):
                calls.append(real(*arguments))
                if len(calls) == 3:
                    os.write(tell, b".")
                    os.read(wait, 1)

            setattr(owner, name, slow)
            with said.open("w") as stream, redirect_stderr(stream):
                main(command)
        finally:
            os._exit(0)
    os.close(tell)
    try:
        assert os.read(reached, 1)
        yield lambda number: os.kill(pid, number)
    finally:
        os.write(go, b".")
        os.waitpid(pid, 0)
        for each in (reached, wait, go):
            os.close(each)


@pytest.fixture(params=["grade", "handout"])
def job(request, room):  # noqa: F811
    """A command that will change a folder, the folder, and what it must hold afterwards."""
    roster, out = room.folder / "roster.csv", room.folder / "out"
    command = [request.param, "--roster", str(roster), "--sheet", "01"]
    command += [str(room.folder / "students")] * (request.param == "grade")
    for ids, folders in (("id\n007\n", ["out", "due"]), ("id\n007\n7\nc\n", ["due"])):
        roster.write_text(ids)
        for folder in folders:
            assert main([*command, "--out", str(room.folder / folder)]) == 0
            for name in ("notes.partial", ".mine.partial"):
                (room.folder / folder / name).write_text("the teacher's")
    return [*command, "--out", str(out)], out, contents(room.folder / "due")


@forks
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("step", ["draft", "swap"])
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_run_leaves_the_old_or_the_new_and_says_which(job, step, name, tmp_path):
    command, out, due = job
    before, said = contents(out), tmp_path / "said"
    with paused(command, step, said) as send:
        live = contents(out)
        assert main(command) == 2  # a second run is refused, and clears nothing
        assert contents(out) == live != before
        send(getattr(signal, name))
    if name != "SIGKILL":
        assert contents(out) == (before if step == "draft" else due)
        assert ("wrote nothing" if step == "draft" else "is written") in said.read_text()
    else:
        assert (out / "DURAKIT-UNFINISHED.txt").exists() == (step == "swap")
        with working_in(out):
            pass
        assert contents(out) == (before if step == "draft" else due)
    assert main(command) == 0
    assert contents(out) == due


def test_an_earlier_versions_draft_is_cleared_once_it_is_old(tmp_path, monkeypatch):
    draft, mine = tmp_path / f".{'a' * 32}.partial", tmp_path / ".mine.partial"
    draft.touch(), mine.touch()
    publish(tmp_path, {"a": b""})
    assert draft.exists()
    monkeypatch.setattr(time, "time", lambda: mine.stat().st_ctime + 3600)
    publish(tmp_path, {"a": b""})
    assert mine.exists() and not draft.exists()
