import pytest

from durakit.data.decoding import decode
from durakit.data.surveys import read_covers

WESTERN = [
    "élément;enrobage (mm)\nPoutre côté mer;42\nCulée Œuvre, près de l’île;40\nÉTÉ À NÎMES;3",
    "âge;teneur (kg/m³);T (°C)\n12;0,5;20",
    "Bauteil;Betondeckung (mm)\nStütze Süd;42\nAußenwand, Höhe 2 m;40\nÜberbau Größe;38",
    "nombre;año\nMuñoz Ibáñez;2\n¿Sí? ¡Olé! nº 3, 1ª;4",
    "seção;carbonatação (mm)\nFundação São João;4\nINSPEÇÃO;5",
    "id;navn\n1;Søren Kjærgård\n2;Åsa Öberg\n3;Niccolò Forlì",
    "id;nom\n1;Hélène Bohème\n2;Irène Mèche\n3;Athènes",
    "cover (mm);note\n40;±2 µm – ½ “ok” £5 €3 m²",
    "é",
    "Škoda Žižek\nJosé O’Brien\nÞór Guðmundsson",
]
OTHERS = [
    ("cp1250", "id;jméno\n1;Jiří Dvořák\n2;Věra Černá"),
    ("cp1250", "element;cover (mm)\nSłup północny;42\nŚciana wewnętrzna;40"),
    ("cp1250", "element;cover (mm)\nPłyta;42"),
    ("cp1251", "элемент;cover (mm)\nКолонна северная;42\nБалка;40"),
    ("cp1251", "element;cover (mm)\nбалка;42\nплита;40"),
    ("cp1253", "element;cover (mm)\nΥποστύλωμα βόρειο;42\nΔοκός;40"),
    ("cp1254", "id;ad\n1;Ayşe Yılmaz\n2;Çağrı Öztürk"),
    ("gbk", "构件;cover (mm)\n北侧桥墩;42\n主梁底面;40"),
    ("cp850", "élément;Stütze Süd"),
    ("gbk", "element;cover (mm)\n桥墩;42\n盖梁;40"),
    ("cp949", "id;name\n1;김민준\n2;이서연"),
    ("mac-roman", "Stütze Süd"),
    ("cp932", "部材;cover (mm)\n橋脚の北側;42\nコンクリート床版;40"),
    ("cp949", "부재;cover (mm)\n교각 북쪽;42\n바닥판 하면;40"),
    ("cp950", "構件;cover (mm)\n北側橋墩;42\n主梁底面;40"),
    ("mac-roman", "élément;enrobage (mm)\nCulée côté mer;42"),
]


@pytest.mark.parametrize("text", WESTERN)
def test_western_text_stays_windows_1252(text):
    assert decode(text.encode("cp1252"), "f") == (text, "WINDOWS-1252")


@pytest.mark.parametrize(("encoding", "text"), OTHERS)
def test_other_code_pages_are_recognised(encoding, text):
    assert decode(text.encode(encoding), "f")[0] == text


def test_a_guessed_code_page_is_said_and_its_labels_can_be_chosen(tmp_path):
    (tmp_path / "f.csv").write_text("zone;cover (mm)\nКолонна;42\nБалка;40\n", "cp1251")
    covers = read_covers(tmp_path / "f.csv", where={"zone": "балка"})
    assert covers.covers_mm.tolist() == [40]
    assert any(
        each.code == "encoding_guessed" and "1251" in each for each in covers.reading.remarks
    )
