import networkx as nx
import pytest

from engine import InputError, mend_roster

# The star around 10 has ten accounts, and so on. Every link is certain.
STARS = nx.DiGraph([(size, f"{size}-{n}") for size in (10, 8, 6, 4, 2) for n in range(1, size)])
FEES = {10: 100, 8: 80, 6: 60, 4: 40, 2: 20}


def names(members):
    return [each["account"] for each in members]


def test_a_refusal_is_replaced_and_the_rest_is_left_alone():
    answer = mend_roster(STARS, {10: "Declined", 4: "signed", 2: "contacted"}, 3, random_seed=1)

    assert names(answer["accounts"]) == [4, 2]
    assert [round(answer[name]["reach"]) for name in ("signed", "planned")] == [4, 6]
    assert (names(answer["mend"]["add"]), answer["mend"]["drop"]) == ([8], [])
    assert (set(names(answer["replan"]["add"])), names(answer["replan"]["drop"])) == ({8, 6}, [2])
    assert answer["replan"]["reason"] == "reach"
    assert answer["replan"]["beyond_mend"]["share"] == pytest.approx(4 / 14, abs=0.03)
    assert answer["money"] is None


def test_a_replacement_fits_what_the_agreed_fees_leave():
    roster = {10: ("signed", 130), 8: "ruled out"}
    answer = mend_roster(STARS, roster, fees=FEES, budget=180, do_not_contact=[4], random_seed=1)

    assert answer["money"] == {"budget": 180, "committed": 130, "planned": 130, "left": 50}
    assert (names(answer["mend"]["add"]), answer["mend"]["cost"]) == ([2], 150)


def test_what_needs_a_second_look_is_a_warning():
    roster = {10: ("signed", 200), "8x": "declined"}
    answer = mend_roster(STARS, roster, fees=FEES, budget=180, do_not_contact=10)

    assert (answer["money"]["left"], answer["mend"]) == (-20, None)
    codes = {note["code"] for note in answer["coded_notes"] if note["level"] == "warning"}
    assert codes == {"signed_over_budget", "refused_unknown", "signed_blocked"}


def test_a_drawn_random_seed_repeats_the_answer():
    first = mend_roster(STARS, {10: "declined"}, 2, probabilities="constant:0.5")
    again = {"probabilities": "constant:0.5", "random_seed": first["random_seed"]}

    assert mend_roster(STARS, {10: "declined"}, 2, **again) == first


@pytest.mark.parametrize(
    ("roster", "words"),
    [
        ({10: "yes"}, "could mean Suggested or Signed"),
        ({10: ("signed", -1)}, "0 or more"),
        ({"zed": "signed"}, "None of the roster's accounts"),
        ({}, "it is empty"),
        ({10: "signed", "@10": "declined"}, "are one account"),
        ([10], "a mapping"),
    ],
)
def test_a_bad_roster_is_refused(roster, words):
    with pytest.raises(InputError, match=words):
        mend_roster(STARS, roster, 2)
