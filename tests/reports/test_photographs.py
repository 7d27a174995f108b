"""Photographs reach every format of a report, upright and with their captions as text."""

import base64
import html
import io
import re
import zipfile
from pathlib import Path

import pypdf
import pytest
from PIL import Image

from durakit.catalogue import sample_file
from durakit.cli import main
from durakit.display import photographs
from durakit.reports.parameter_file import read_parameters
from durakit.units import InputError

CAPTION = "<b>Soffit</b> $x$ #h(9cm)"


def test_a_report_shows_photographs_and_finds_them_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job").mkdir()
    picture, exif = Image.new("RGB", (400, 200), "blue"), Image.Exif()
    picture.paste("red", (0, 0, 200, 200))
    exif[0x0112] = 6  # the camera was turned, so that the left half is the top
    picture.save("job/site.1.jpg", exif=exif)
    Path("job/p.yaml").write_text(f"photos:\n  job/site.1.jpg: '{CAPTION}'\n")
    arguments = ["report", "condition_survey", "-f", "job/p.yaml", "--out", "job/out"]
    arguments += ["-p", "cover_file", str(sample_file("simulated_deck_covers.csv"))]
    assert main([*arguments, "--pdf", "--docx"]) == 0

    page = Path("job/out/report.html").read_text("utf-8")
    assert html.escape(CAPTION) in page and CAPTION not in page
    (data,) = re.findall(r"data:image/jpeg;base64,([^\"]+)", page)
    shown = Image.open(io.BytesIO(base64.b64decode(data)))
    top, bottom = (shown.getpixel((shown.width // 2, y)) for y in (10, shown.height - 10))
    assert top[0] > 200 > top[2] and bottom[2] > 200 > bottom[0] and not shown.getexif()
    assert any(CAPTION in p.extract_text() for p in pypdf.PdfReader("job/out/report.pdf").pages)
    assert any(n.endswith(".jpg") for n in zipfile.ZipFile("job/out/report.docx").namelist())

    Path("job").rename("moved")
    results = Path("moved/out/results.json")
    ((file, caption),) = read_parameters(results, "17_condition_survey")["photos"].items()
    assert Path(file).samefile("moved/site.1.jpg") and caption == CAPTION
    picture.save(file)
    with pytest.raises(InputError) as refusal:
        read_parameters(results, "17_condition_survey")
    assert refusal.value.code == "file_changed"


@pytest.mark.parametrize("content", [None, b"", b"text", b"\xff\xd8\xff\xe0 cut short"])
def test_what_is_no_photograph_is_refused_by_name(tmp_path, content):
    if content is not None:
        (tmp_path / "site.jpg").write_bytes(content)
    with pytest.raises(InputError, match=r"site\.jpg") as refusal:
        photographs({str(tmp_path / "site.jpg"): "A beam"})
    assert refusal.value.parameter == "photos"
