import os

import pytest

from durakit.classroom._output_folder import publish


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
