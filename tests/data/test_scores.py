import pytest

from durakit.data.scores import read_scores
from durakit.models.carbonation_models import describe
from durakit.units import InputError

HEADER = "input,expert_cost,expert_confidence,inspection_cost,inspection_confidence\n"


def read(folder, text, **options):
    (folder / "scores.csv").write_text(text, encoding="utf-8")
    return read_scores(folder / "scores.csv", [*describe(), "slump_mm"], **options)[0]


def test_french_headers_in_any_order_and_the_sources_symbols(tmp_path):
    found = read(
        tmp_path,
        "Ouvrage;Confiance inspection;Coût inspection;Paramètre;Coût expert;Conf. expert\n"
        "A;3;4;HR;2;2,5\nA;4;3;ϕ;1;2\nA;4;4;Dosage en ciment (kg/m³);1;4\nB;1;1;HR;1;1\n",
        where={"Ouvrage": "A"},
    )
    assert found.index.tolist() == ["relative_humidity", "porosity", "cement_kg_m3"]
    assert found.to_numpy().tolist() == [[2, 2.5, 4, 3], [1, 2, 3, 4], [1, 4, 4, 4]]


@pytest.mark.parametrize(
    "header",
    [
        ",Inspection,,Expert,\n,Coût,Conf,Coût,Conf",
        "Input,Inspection,Inspection,Expert,Expert\nInput,Cost,Confidence,Cost,Confidence",
        "Input,Cost (inspection),Confidence (inspection),Cost (expert),Confidence (expert)",
    ],
)
def test_the_way_may_stand_above_or_in_brackets(tmp_path, header):
    assert read(tmp_path, header + "\nHR,3,4,1,2\n").to_numpy().tolist() == [[1, 2, 3, 4]]


def test_a_title_does_not_say_which_columns_are_the_experts(tmp_path):
    with pytest.raises(InputError, match="No column is named 'expert cost'") as error:
        read(tmp_path, "Inspection and expert scores\nInput,Cost,Conf,Cost,Conf\nHR,3,4,1,2\n")
    assert error.value.code == "missing_column"


def test_every_input_is_known_by_its_own_name(tmp_path):
    names = [*describe(), "slump_mm"]
    assert read(tmp_path, HEADER + "".join(f"{n},1,2,3,4\n" for n in names)).index.tolist() == names


@pytest.mark.parametrize(
    ("rows", "code", "message"),
    [
        ("porosty,1,2,3,4\n", "not_a_choice", "row 2.*Did you mean 'porosity'"),
        ("RH,1,2,3,4\nhumidity,1,2,3,4\n", "repeated_name", "row 3.*second time"),
        ("RH,1,2,3,5\n", "out_of_range", "inspection_confidence.*score from 1 to 4"),
        ("RH,1,,3,4\n", "out_of_range", "expert_confidence.*score from 1 to 4"),
    ],
)
def test_bad_rows(tmp_path, rows, code, message):
    with pytest.raises(InputError, match=message) as error:
        read(tmp_path, HEADER + rows)
    assert error.value.code == code
