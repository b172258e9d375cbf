import pytest
from django.core.management import CommandError, call_command

LINKS = "source,target\nana,a1\nana,a2\nana,a3\nben,b1\nben,b2\ncam,c1\n"
PEOPLE = "account,followers,fee\nana,1.2M,90\nben,12.5K,50\ncam,900,20\n"


@pytest.fixture(autouse=True)
def files(write):
    write("links.csv", LINKS)
    write("people.csv", PEOPLE)
    write("ana.txt", "ana\n")
    write("roster.csv", "Account,Status,Agreed fee\nana,Declined,\ncam,Signed,25\n")


def test_seeds_takes_several_filters(run):
    line = "seeds links.csv --accounts people.csv -k 1 --where followers<=100K"

    assert run(line)["seeds"] == ["ben"]
    assert run(f"{line} --where fee<50")["seeds"] == ["cam"]
    with pytest.raises(CommandError, match='only "name", "followers" and "fee"'):
        run(f"{line} --where country=Spain")


def test_score_takes_the_limits_of_seeds(run):
    answer = run("score links.csv ana.txt --accounts people.csv --exclude ana.txt --where fee>20")

    assert answer["ours"]["seeds"] == ["ben"]
    assert "list_not_allowed" in [note["code"] for note in answer["coded_notes"]]


def test_mend_reads_a_sheet_and_a_do_not_contact_list(run, write, capsys):
    line = "mend links.csv --accounts people.csv --roster roster.csv --budget 100 --random-seed 1"
    write("blocked.txt", "@Ben\n")

    assert [each["account"] for each in run(line)["mend"]["add"]] == ["ben"]
    assert run(f"{line} --do-not-contact blocked.txt")["mend"] is None

    call_command(*line.split())
    printed = " ".join(capsys.readouterr().out.split())
    assert "25 committed and 25 planned. The signed fees leave 75 of the budget of 100." in printed
    assert "for 75. Change Account Adds Fee add ben" in printed


def test_a_fault_in_the_sheet_names_the_sheet(run, write):
    write("roster.csv", "Account,Status\nana,perhaps\n")

    with pytest.raises(CommandError, match=r'roster\.csv: Line 2 .* has the status "perhaps"'):
        run("mend links.csv --roster roster.csv -k 2")
