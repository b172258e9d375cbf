import random

import pytest

from engine.readers.tables.source import Source

WESTERN = (
    "José Müller Søren François Zoë Peña Núñez Åsa Sørensen Ibáñez Anaïs Benoît Inês Simões "
    "Guðrún Þór Niccolò Weiß Pääkkönen O’Brien “Ana” Café™ €1.200 m² 20°C ¡Hola! Bœuf Šimon …"
)


def read(file, text, encoding):
    source = Source(file(text.encode(encoding)))
    return source.head(1 << 20).decode(), source


@pytest.mark.parametrize(
    ("text", "encoding", "name"),
    [
        ("Иван,Пётр\nПётр,Анна\n", "cp1251", "Cyrillic"),
        ("ana,Сегодня мы пробежали десять километров по лесу\n", "koi8-r", "Cyrillic"),
        ("张三,李四\n李四,王五\n", "gbk", "Simplified Chinese"),
        ("ana,今天我們在山裡跑了十公里，天氣很好\n", "big5", "Traditional Chinese"),
        ("田中,佐藤\n佐藤,鈴木\n", "cp932", "Japanese"),
        ("ana,오늘 아침에 친구와 커피를 마셨다\n", "cp949", "Korean"),
        ("ana,Σήμερα τρέξαμε δέκα χιλιόμετρα στο δάσος\n", "cp1253", "Greek"),
        ("Małgorzata,Paweł\n", "cp1250", "Central European"),
        (
            "ana,Bugün arkadaşımla dışarıda koştum ve çok eğlendik, yarın da koşacağız\n",
            "cp1254",
            "Turkish",
        ),
        ("ana,Schöne Grüße aus München, wir laufen später über die Brücke\n", "mac-roman", "Mac"),
    ],
)
def test_a_code_page_is_detected_and_named(file, text, encoding, name):
    found, source = read(file, text, encoding)
    assert found == text
    assert [(note.code, name in note) for note in source.notes] == [("code_page", True)]


@pytest.mark.parametrize("rows", [1, 3, 30])
def test_western_names_stay_western(file, rows):
    rng = random.Random(rows)
    for _ in range(20):
        text = "".join(",".join(rng.sample(WESTERN.split(), 2)) + "\n" for _ in range(rows))
        found, source = read(file, text, "cp1252")
        assert (found, source.encoding_found) == (text, "windows-1252")


def test_a_letter_may_lie_across_two_blocks(file):
    text = "a" + "緑茶を飲みました。\n" * 60_000
    assert b"".join(Source(file(text.encode("cp932"))).blocks()).decode() == text
