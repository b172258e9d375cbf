from engine.network.accounts import Accounts


def test_find_ignores_case_form_spaces_and_the_at_sign():
    accounts = Accounts.named(["@Ana_Runs", "zoé", "Straße", "İpek"])
    wanted = [" ana_runs ", "@ZOE\u0301", "STRASSE", "ipek", "\u200eａｎａ_runs\u00a0", "ben"]
    assert list(accounts.find(wanted)) == [0, 1, 2, 3, 0, -1]


def test_names_are_text_and_never_positions():
    accounts = Accounts.named(["7", "007", "1345470388260675584"])
    assert list(accounts.find(["007", "0", "1345470388260675585"])) == [1, -1, -1]


def test_the_exact_spelling_wins():
    assert list(Accounts.named(["Ana", "ana"]).find(["ana", "ANA"])) == [1, 0]


def test_nothing_to_find():
    assert len(Accounts.named(["ana"]).find([])) == 0


def test_names_are_found_across_the_parts_of_a_long_table(monkeypatch):
    monkeypatch.setattr("engine.network.accounts._NAMES_AT_ONCE", 2)
    accounts = Accounts.named(["Ana", "ben", "cam", "ana", "BEN"])
    assert list(accounts.find(["ana", "ANA", "Ben", "@cam", "dee"])) == [3, 0, 1, 2, -1]
