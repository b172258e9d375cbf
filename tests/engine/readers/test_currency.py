import pytest

from engine.readers.accounts.weights import read_fees
from engine.utils.currencies import currency_in


@pytest.mark.parametrize(
    ("title", "fees", "currency"),
    [
        ("Fee", ("€250", "300"), "EUR"),
        ("Fee", ("250 GBP", "£300"), "GBP"),
        ("Fee", ("$250", "$300"), "$"),
        ("Fee", ("US$250", "$300"), "USD"),
        ("Fee", ("R$250", "R$300"), "BRL"),
        ("Fee (CAD)", ("$250", "$300"), "CAD"),
        ("Fee ($)", ("250", "300"), "$"),
        ("fee_eur", ("250", "300"), "EUR"),
        ("feeCHF", ("250", "300"), "CHF"),
        ("Price in euros", ("250", "300"), "EUR"),
        ("Fee (SEK)", ("250", "300"), "SEK"),
        ("Fee (USD)", ("€250", "€300"), "EUR"),
        ("Entry fee", ("250", "300"), ""),
        ("Fee", ("250", "3e2"), ""),
    ],
)
def test_the_currency_comes_from_the_cells_or_else_the_title(tmp_path, title, fees, currency):
    path = tmp_path / "fees.csv"
    path.write_text(f"Account,{title}\nana,{fees[0]}\nben,{fees[1]}\n")
    found = read_fees(path)

    assert found.as_dict() == {"ana": 250, "ben": 300}
    assert currency_in(found.notes, own_fees=False) == currency
