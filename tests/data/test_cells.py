"""Units that are stated, rows that look like notes, "not detected", fractions and code pages."""

from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

from durakit.data.accelerated import read_readings
from durakit.data.profiles import read_profiles
from durakit.data.reading import DOUBTFUL
from durakit.data.surveys import read_carbonation, read_covers
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "columns"
MIX = {"age_years": 20, "density_kg_m3": 2400, "cement_kg_m3": 300}


@pytest.fixture(params=["csv"])
def file(tmp_path, request):
    """Writes rows that are parted by bars, and cells by semicolons."""

    def write(text, encoding="utf-8"):
        path = tmp_path / f"lab.{request.param}"
        if request.param == "csv":
            path.write_bytes(text.replace("|", "\n").encode(encoding))
            return path
        with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(text.split("|")):
                sheet.write_row(number, 0, row.split(";"))
        return path

    return write


both_formats = pytest.mark.parametrize("file", ["csv", "xlsx"], indirect=True)


def codes(read):
    return {remark.code for remark in read.reading.remarks}


def one_core(header, title="", units="", cell=""):
    rows = [title, f"core;depth (mm);{header}", units, f"A;5;2{cell}", f"A;15;1{cell}"]
    return "|".join(filter(None, rows))


def test_the_cases_of_units():
    read = read_profiles(CASES / "unit_in_square_brackets.csv", age_years=20, unit="% of concrete")
    assert read.cores[0].contents_kg_m3[0] == pytest.approx(6.13, abs=0.005)
    assert (read.unit, read.kg_m3_per_unit) == ("mg/g of concrete", 2.3)
    read = read_profiles(CASES / "as_sodium_chloride.csv", age_years=20)
    assert read.cores[0].contents_kg_m3[0] == pytest.approx(8.881 * 0.607, rel=1e-3)
    assert "stated_as_salt" in codes(read) and (read.unit, read.kg_m3_per_unit) == ("kg/m³", 1)


@pytest.mark.parametrize(
    ("text", "unit", "kg_m3"),
    [
        (one_core("Chloride, g/kg of concrete"), "", 2.4),
        (one_core("Chlorures (‰ du ciment)"), "", 0.3),
        (one_core("chloride_mg/g_binder"), "kg/m3", 0.3),
        (one_core("Cl [mg Cl/g cement]"), "", 0.3),
        (one_core("Cl (mg g-1 concrete)"), "", 2.4),
        (one_core("Cl (mg/g)"), "mg/g of cement", 0.3),
        (one_core("Cl (mg/g)", title="Results in mg/g of cement"), "", 0.3),
        (one_core("Cl (µg/g)"), "", 0.0024),
        (one_core("Cl (mg/kg)"), "% of cement", 0.0024),
        (one_core("Cl (mg/kg cement)"), "", 0.0003),
        (one_core("Cl (g/100 g cement)"), "", 3),
        (one_core("Cl (pcy)"), "", 0.5933),
        (one_core("Cl", units=";;mg/g concrete"), "ppm", 2.4),
        (one_core("Cl", cell=" ‰ concrete"), "ppm", 2.4),
        (one_core("Cl", title="Chlorides in % of cement"), "kg/m3", 3),
        (one_core("Cl;Unit", cell=";% of cement"), "kg/m3", 3),
        (one_core("Cl (% NaCl by mass of cement)"), "", 3 * 0.6066),
        (one_core("Chlorures en NaCl (kg/m3)"), "", 0.6066),
        (one_core("Calcium chloride (% cement)"), "", 3 * 0.6389),
        (one_core("Chloride, CaCl₂ equivalent (kg/m3)"), "", 0.6389),
        (one_core("Cl (kg/m3)", title="Results are expressed as NaCl"), "", 0.6066),
        (one_core("Cl", cell=" kg/m3 NaCl"), "", 0.6066),
        # What only looks like a unit or a salt.
        (one_core("Cl (kg/m3)", title="Ponded in 165 g/L NaCl"), "", 1),
        (one_core("Cl", title="Ponded in 165 g/L NaCl, then 3 % NaCl"), "kg/m3", 1),
        (one_core("Cl", title="Titrated with 0.1 mol/L silver nitrate, w/c 0.45"), "kg/m3", 1),
        (one_core("Cl", title="Threshold: 0.4 % of cement"), "kg/m3", 1),
        (one_core("Chloride (total)"), "kg/m3", 1),
        (one_core("Chloride (acid-soluble)"), "kg/m3", 1),
        (one_core("Chloride (ASTM C1152)"), "kg/m3", 1),
        (one_core("Chloride (% by mass of cement, water-soluble)"), "", 3),
        (one_core("Chloride (% of dry mass)"), "% of concrete", 24),
        (one_core("Chloride (kg/m3);Unit", cell=";M"), "", 1),
        (one_core("Cl (%)", title="Threshold: 0.4 % of cement"), "% of concrete", 24),
        ("depth (mm);A (splash);B (w/c 0.4)|5;2;3|15;1;2", "kg/m3", 1),
    ],
)
def test_units_of_chloride(file, text, unit, kg_m3):
    read = read_profiles(file(text), unit=unit, **MIX)
    assert read.cores[0].contents_kg_m3 == pytest.approx([2 * kg_m3, kg_m3], rel=1e-3)


@pytest.mark.parametrize(
    "unit",
    ["mol/L", "mg/L", "g/l", "% of pore solution", "Cl/OH", "mmol/kg", "kg/m2", "g/g", "ppb"]
    + ["% of mortar", "kg/m3 of solution", "mg/100 g", "lb/ft3", "% cement paste"],
)
def test_an_unknown_unit_of_chloride_is_refused_wherever_it_stands(file, unit):
    headers = [f"Cl ({unit})", f"Cl [{unit}]", f"Cl, {unit}", f"cl_{unit}", f"Chloride / {unit}"]
    texts = [*map(one_core, headers), one_core("Cl", cell=f" {unit}")]
    texts += [one_core("Cl", title=f"Results in {unit}"), one_core("Cl", units=f";;{unit}")]
    texts += [one_core("Cl") + f"|Note: chloride in {unit}"]
    texts += [one_core("Cl;Unit", cell=f";{unit}"), f"depth (mm);A [{unit}];B [{unit}]|5;2;3"]
    for text in texts:
        with pytest.raises(InputError) as refusal:
            read_profiles(file(text), unit="% of cement", **MIX)
        assert refusal.value.code == "unknown_unit", text


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("Cl (mM)", "unknown_unit"),
        ("Cl, M", "unknown_unit"),
        ("Cl [M]", "unknown_unit"),
        ("Cl (grains)", "unknown_unit"),
        ("Cl (10^-2 % cement)", "unknown_unit"),
        ("Cl (×10⁻³ kg/m³)", "unknown_unit"),
        ("Cl (mg/g)", "ambiguous_unit"),
        ("Cl (‰)", "ambiguous_unit"),
        ("Chloride NaCl (kg/m3)", "ambiguous_unit"),
        ("Chloride as CaCl2.2H2O (kg/m3)", "ambiguous_unit"),
    ],
)
def test_the_parameter_does_not_settle_a_doubtful_header(file, header, code):
    with pytest.raises(InputError) as refusal:
        read_profiles(file(one_core(header)), unit="% of cement", **MIX)
    assert refusal.value.code in (code, "ambiguous_column", "missing_column")


@both_formats
@pytest.mark.parametrize("unit", ["µm", "ft", "dm", "mils"])
def test_an_unknown_unit_of_length_is_refused_wherever_it_stands(file, unit):
    headers = [f"cover ({unit})", f"cover [{unit}]", f"cover/{unit}", f"cover_{unit}"]
    texts = [f"spot;{header}|A;30|B;40" for header in (*headers, f"Enrobage, {unit}")]
    texts += [f"spot;cover|;{unit}|A;30|B;40", f"All covers in {unit}|spot;cover|A;30|B;40"]
    texts += [f"spot;cover|A;30 {unit}|B;40 {unit}", f"spot;cover;unit|A;30;{unit}|B;40;{unit}"]
    for text in texts:
        with pytest.raises(InputError) as refusal:
            read_covers(file(text), unit="mm")
        assert refusal.value.code == "unknown_unit", text


@pytest.mark.parametrize(
    ("text", "mm"),
    [
        ("All covers in inches|spot;cover|A;2|B;1", 25.4),
        ("Enrobages (cm)|spot;enrobage|A;2|B;1", 10),
        ("spot;cover|A;2|B;1|Note: covers in cm", 10),
        ("spot;cover|A;2|B;1|Status:;complete|# covers 5; 15; 25 mm", 1),
        ("spot;cover;unit|A;2;cm|B;10;mm", 10),
        ("Cover survey, stations in ft|spot;cover|A;2|B;1", 1),
        ("Cover survey at 3 ft|spot;cover|A;2|B;1", 1),
        ("spot;Cover meter|A;2|B;1", 1),
        ("spot;cover (measured)|A;2|B;1", 1),
    ],
)
def test_the_files_unit_of_length_comes_before_the_parameter(file, text, mm):
    assert read_covers(file(text), unit="mm").covers_mm == pytest.approx([2 * mm, mm])


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_covers, "spot;cover (0.1 mm)|A;300|B;400"),
        (read_covers, "spot;cover (1/16 in)|A;30|B;40"),
        (read_covers, "spot;cover|(name);(ells)|A;30|B;40"),
        (read_carbonation, "age [decades];carbonation (mm)|3;10|3;12"),
        (read_carbonation, "age_cycles;carbonation (mm)|30;10|30;12"),
        (read_carbonation, "age;carbonation|min;mm|30;10|30;12"),
        (read_carbonation, "Ages in decades|age;carbonation (mm)|3;10|3;12"),
        (read_readings, "CO2 (% by mass);time (days);depth (mm)|3;7;2|3;28;4"),
        (read_readings, "CO2 (x1000 ppm);time (days);depth (mm)|500;7;2|500;28;4"),
    ],
)
def test_other_unknown_units(file, read, text):
    with pytest.raises(InputError) as refusal:
        read(file(text))
    assert refusal.value.code == "unknown_unit"


@pytest.mark.parametrize(("unit", "chamber", "air"), [("kPa", 3, 0.04), ("kg/m3", 0.05, 0.0007)])
def test_a_chamber_is_known_by_co2_in_other_units(file, unit, chamber, air):
    text = f"carbonation (mm);age (years);CO2 ({unit})|4;2;"
    assert read_carbonation(file(f"{text}{air}")).depths_mm.tolist() == [4]
    with pytest.raises(InputError, match="accelerated"):
        read_carbonation(file(f"{text}{chamber}"))


def test_a_first_row_without_a_reading_is_no_row_of_units(file):
    assert read_covers(file("spot;cover (mm);side|A;n/a;in|B;40;out")).reading.losses()


def test_a_core_with_nothing_detected_is_a_core(file):
    read = read_profiles(file("depth (mm);A (kg/m3);B (kg/m3)|5;2;BDL|15;1;BDL"), **MIX)
    assert [core.below_limit.all() for core in read.cores] == [False, True]


def test_the_cases_of_names_with_a_hash():
    cores = read_profiles(CASES / "hash_core.csv").cores
    assert (cores[-1].name, cores[-1].contents_kg_m3[-1]) == ("#C7", 2.303)
    assert sorted(read_covers(CASES / "hash_cover.csv").covers_mm)[:3] == [20, 22, 25]


@both_formats
@pytest.mark.parametrize("name", ["#B1", "# B1", "//B1", "// 7", "*C7", "#north", "NB: wet"])
def test_a_row_that_holds_a_reading_is_no_note(file, name):
    rows = f"spot;cover (mm);remark|# Made on site|A;50|{name};22;note: rust|C;55|* by the joint"
    read = read_covers(file(rows))
    assert read.covers_mm.tolist() == [50, 22, 55] and not read.reading.losses()


@pytest.mark.parametrize(
    "text",
    [
        "spot;cover (mm)|A;50|#B1;exposed",
        "spot;cover (mm)|A;50|P3: north;bar exposed",
        "cover (mm);remark|50;dry|exposed;",
        "cover (mm)|50|22: by the joint|55",
        "spot,cover (mm)|A,50|#B1,22,5|C,55",
    ],
)
def test_a_reading_that_cannot_be_read_is_refused_and_is_no_note(file, text):
    with pytest.raises(InputError, match="row 3"):
        read_covers(file(text))


@pytest.mark.parametrize(
    "text",
    [
        "spot;cover (mm)|A;50|# checked on a block;22|C;55",
        "cover (mm)|50|Spot 4: 22|55",
        "cover (mm)|50|# 22|55",
        "spot;cover (mm)|A;50|Minimum;22|C;55",
        "spot;cover (mm)|A;50|C;55|#Mean;52.5",
    ],
)
def test_a_number_in_a_note_or_a_summary_counts_as_a_loss(file, text):
    read = read_covers(file(text))
    assert read.covers_mm.tolist() == [50, 55] and len(read.reading.losses()) == 1


def test_not_detected_is_as_a_limit_of_a_tenth(file):
    text = (CASES / "not_detected.csv").read_text("utf-8")
    read = read_profiles(CASES / "not_detected.csv", age_years=20)
    typed = read_profiles(file(text.replace("not detected", "<0.1")), age_years=20)
    for ours, theirs in zip(read.cores, typed.cores, strict=True):
        assert np.array_equal(ours.contents_kg_m3, theirs.contents_kg_m3)
        assert np.array_equal(ours.below_limit, theirs.below_limit)
    assert "undetected_as_limit" in codes(read) and not read.reading.left_out


@pytest.mark.parametrize(
    "word",
    ["ND", "n.d.", "BDL", "<LOD", "< LQ", "non détecté", "Trace", "n.n.", "below detection limit"],
)
def test_words_for_not_detected(file, word):
    long = f"core;depth (mm);Cl (% concrete)|A;5;0.2|A;15;0.002|A;25;{word}|A;35;n/a"
    wide = f"depth (mm);A (% concrete);B (% concrete)|5;0.2;0.3|15;0.002;0.1|25;{word};{word}"
    for text in (long, wide):
        core = read_profiles(file(text), **MIX).cores[0]
        assert core.contents_kg_m3 == pytest.approx([4.8, 0.048, 0.048])
        assert core.below_limit.tolist() == [False, False, True]


@both_formats
@pytest.mark.parametrize(
    "text",
    [
        "Detection limit: 0.02 %|depth (mm);Cl (% cement)|5;2|15;1|25;ND",
        "LOD = 25 ppm|depth (mm);Cl (% cement)|5;2|15;1|25;ND",
        "depth (mm);Cl (% cement)|5;2|15;1|25;ND|ND: below 0.02",
        "depth (mm);Cl (% cement)|5;2|15;1|25;ND (<0.02)",
        "depth (mm);Cl (% cement)|5;2|15;<0.02|25;BDL",
        "depth (mm);Cl (% cement);LOD|5;2;0.02|15;1;0.02|25;BDL;0.02",
    ],
)
def test_the_files_own_detection_limit(file, text):
    (core,) = read_profiles(file(text), **MIX).cores
    assert core.contents_kg_m3[-1] == pytest.approx(0.06) and core.below_limit[-1]


def test_nd_above_a_high_reading_was_not_determined(file):
    text = "core;depth (mm);Cl (kg/m3)|A;5;6|A;15;n.d.|A;25;3|B;5;4|B;15;n.d.|B;25;n.d."
    read = read_profiles(file(text), **MIX)
    assert [core.depths_mm.tolist() for core in read.cores] == [[5, 25], [5, 15, 25]]
    assert {"nd_as_low", "nd_as_missing"} <= codes(read) & set(DOUBTFUL)


def test_not_detected_in_a_survey(file):
    text = "carbonation (mm);cover (mm)|12;30|not detected;not detected|n.d.;35"
    fronts = read_carbonation(file(text), age_years=20)
    assert fronts.depths_mm.tolist() == [12, 0] and fronts.covers.covers_mm.tolist() == [30, 35]
    for reading in (fronts.reading, fronts.covers.reading):
        assert [why.code for _, why in reading.left_out] == ["undetected_or_undetermined"]


def test_the_cases_of_depths():
    (core,) = read_profiles(CASES / "range_wave_dash.csv", age_years=20).cores
    assert core.depths_mm.tolist() == [10, 30, 50, 70]
    (core,) = read_profiles(CASES / "inch_fractions.csv", age_years=20).cores
    assert core.depths_mm == pytest.approx([12.7, 25.4, 38.1, 50.8])


@pytest.mark.parametrize("dash", [*"〜～∼‒―‑−ー÷→…", "--", " .. "])
def test_dashes(file, dash):
    text = f"depth (mm);Cl (kg/m3)|0{dash}20;5|20{dash}50;3"
    (core,) = read_profiles(file(text), **MIX).cores
    assert (core.depths_mm.tolist(), core.widths_mm.tolist()) == ([10, 35], [20, 30])


@pytest.mark.parametrize(
    ("cell", "start", "end"),
    [
        ("3/4", 0.75, 0.75),
        ("1 1/8", 1.125, 1.125),
        ('1-1/2"', 1.5, 1.5),
        ("½", 0.5, 0.5),
        ("1¼", 1.25, 1.25),
        ("1 ¼ in", 1.25, 1.25),
        ("1-½", 1.5, 1.5),
        ("0-½", 0, 0.5),
        ("0-1/2", 0, 0.5),
        ("1/2-1", 0.5, 1),
        ("½–1½", 0.5, 1.5),
        ("1-1½", 1, 1.5),
        ("1-1 1/2", 1, 1.5),
        ("1-1/2 to 2", 1.5, 2),
        ("1/2″ - 3/4″", 0.5, 0.75),
    ],
)
def test_fractions_of_an_inch(file, cell, start, end):
    for header, unit in (("depth (in)", ""), ("depth", "in")):
        text = f"{header};Cl (pcy)|{cell};5|3;1"
        (core,) = read_profiles(file(text), depth_unit=unit, **MIX).cores
        assert np.transpose(core.increments_mm)[0] == pytest.approx([25.4 * start, 25.4 * end])


@pytest.mark.parametrize(("unit", "cell"), [("mm", "5/10"), ("mm", "1/2"), ("in", "1/2/2020")])
def test_what_may_be_a_date_is_still_refused(file, unit, cell):
    with pytest.raises(InputError, match="is a date"):
        read_covers(file(f"spot;cover ({unit})|A;2|B;{cell}"))


def test_the_korean_case():
    read = read_covers(CASES / "korean_code_page.csv", columns={"cover": "피복두께(mm)"})
    assert read.covers_mm[:3].tolist() == [31, 18, 26]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("かぶり", "cp932"),
        ("かぶり", "euc_jp"),
        ("保护层", "gbk"),
        ("保護層", "cp950"),
        ("Слой", "koi8-r"),
        ("ระยะ", "cp874"),
        ("Krytí výztuže", "cp1250"),
        ("피복", "utf-8"),
        ("피복", "utf-16"),
    ],
)
def test_a_named_header_settles_the_encoding(file, name, encoding):
    path = file(f"No;{name} (mm)|1;31|2;18", encoding)
    assert read_covers(path, columns={"cover": name}).covers_mm.tolist() == [31, 18]


@pytest.mark.parametrize("factor", ["x10", "x10^-1", "× 10⁻²", "10⁻³", "*100", "/ 10", "x 0.1"])
@pytest.mark.parametrize("form", ["{name} {factor} ({unit})", "{name} ({unit}) {factor}"])
def test_a_multiplier_outside_the_brackets_is_refused(file, form, factor):
    chloride = form.format(name="Chloride", unit="% cement", factor=factor)
    cover = form.format(name="Cover", unit="mm", factor=factor)
    with pytest.raises(InputError) as of_content:
        read_profiles(file(one_core(chloride)), **MIX)
    with pytest.raises(InputError) as of_length:
        read_covers(file(f"spot;{cover}|A;30|B;40"))
    assert of_content.value.code == of_length.value.code == "unknown_unit"


@pytest.mark.parametrize("words", ["box 10", "10 x 10 grid", "pier 10-2", "on 12/10"])
def test_a_name_or_a_size_is_no_multiplier(file, words):
    assert read_covers(file(f"spot;Cover {words} (mm)|A;30|B;40")).covers_mm.tolist() == [30, 40]


@pytest.mark.parametrize(("name", "told"), [("#calibration block", True), ("#C7", False)])
def test_a_reading_behind_a_comment_mark_is_remarked_on(file, name, told):
    remarks = read_covers(file(f"spot;cover (mm)|A;30|B;40|{name};50")).reading.remarks
    assert ("marked_rows_read" in [remark.code for remark in remarks]) == told
