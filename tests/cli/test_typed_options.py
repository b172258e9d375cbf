"""Numbers and names as they are typed in a command and its files."""

import json

import pytest
from django.core.management import CommandError, call_command

LINKS = "source,target\nana,ben\nana,cam\neve,fay\n"


def test_unknown_names_come_first_and_all_are_listed(write, capsys):
    strangers = [f"stranger{number}" for number in range(7)]
    write("links.csv", LINKS)
    write("fees.csv", "account,fee\neve,5\nanna,5\n" + "".join(f"{n},5\n" for n in strangers))

    call_command("seeds", "links.csv", "--fees", "fees.csv", "--budget", "1,000")

    printed = capsys.readouterr()
    assert printed.out.startswith("Warning: Not in the network")
    assert '"anna" (did you mean "ana"?)' in printed.out
    assert all(f'  "{name}"\n' in printed.err for name in strangers)


@pytest.mark.parametrize("flag", ["--goal", "-k", "--horizon"])
def test_a_number_with_two_meanings_is_refused(flag):
    with pytest.raises(CommandError, match=r"5\.000 could mean two things"):
        call_command("seeds", "links.csv", flag, "5.000")


def test_a_scripts_real_numbers_keep_their_meaning_and_get_a_warning(write, capsys):
    write("links.csv", LINKS)
    amounts = "--budget", "3.000", "--default-fee", "1.500", "--goal", "4.125"
    call_command("seeds", "links.csv", *amounts, "--json")

    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert (result["budget"], result["cost"], result["goal"]["reach"]) == (3, 3, 4.125)
    assert printed.err.count("could mean two things") == 3
