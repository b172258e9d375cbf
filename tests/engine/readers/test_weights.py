import pytest

from engine.readers import read_weights
from engine.utils.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "ana,1200.5\nben,2",
        "ana 1200.5\nben 2",
        'Handle,Fee\nana,"$1,200.50"\nben,$2',
        "Konto;Gewicht\nana;1.200,50 €\nben;2,00 €",
        "weight\tfollowers\taccount\n1 200,5\t7\tana\n2\t9\tben",
        ",account,weight\n0,ana,1200.5\n1,ben,2",
        "account,weight\nana,1200\nben,2\n@ANA,0.5",
        "account,weight\nana,1200.5\nben,2\nTotal,1202.5",
        "account,weight\nana,１２００．５\nben,200%",
    ],
)
def test_spellings(file, text):
    assert read_weights(file(text)).as_dict() == {"ana": 1200.5, "ben": 2}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ana;1.200\nben;0,5", 1200),
        ("ana;1,200\nben;0,5", 1.2),
        ("ana;1,200\nben;0.5", 1200),
        ("ana;1.200\nben;1.000.000", 1200),
        ('ana,"1,200"\nben,5', 1200),
        ("ana\t$1,200\nben\t$5", 1200),
        ("ana,1.200\nben,5", 1.2),
    ],
)
def test_the_column_settles_a_doubtful_number(file, text, expected):
    assert read_weights(file(text)).as_dict()["ana"] == expected


@pytest.mark.parametrize("number", ["-1", "(5)", "inf", "nan", "1e999", "lots", "", "1.2.3"])
def test_a_bad_weight_stops_the_reading_unless_skipped(file, number):
    path = file(f"account,weight\nana,1\nben,{number}")
    with pytest.raises(InputError, match="Line 3"):
        read_weights(path)
    assert read_weights(path, skip_bad_rows=True).as_dict() == {"ana": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ana;1.200\nben;5", "could be 1200 or 1.200"),
        ("name,likes,shares\nana,1,2", 'could be in column "likes" and column "shares"'),
        ("ana\nben", "one column"),
    ],
)
def test_doubt_is_a_question(file, text, message):
    with pytest.raises(InputError, match=message):
        read_weights(file(text))
