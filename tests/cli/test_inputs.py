from argparse import ArgumentParser
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from django.core.management import CommandError

from engine.utils.errors import InputError
from engine.utils.progress import silent
from webapp.cli.inputs import add_input_options, read_inputs


@pytest.fixture(autouse=True)
def files(write):
    write("posts.csv", "author,text\nana,I run\nben,RT @ana: I run\ncam,soup with @ben\ndee,run\n")
    write("more.json", '[{"user": "eli", "text": "soup soup"}]')
    write("under.csv", "key,user,text,about\n1,fay,so good,ana\n1,fay,so true,dee\n")
    write("links.csv", "source,target\nana,ben\nana,eli\n")
    write("topics.csv", "keyword,topic\nrun,Sport\nsoup,Food\n")
    write("fees.csv", "account,fee\n@Ana,$120\nzed,5\n")
    write("accounts.csv", "account,fee\nben,7\n")


def inputs_of(line):
    parser = ArgumentParser()
    parser.add_argument("network", type=Path)
    add_input_options(parser)
    return read_inputs(vars(parser.parse_args(line.split())), silent)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("posts.csv", {"accounts": 4, "links": 2, "posts": 4, "authors": 4}),
        ("posts.csv --join under.csv --reacts-to-column about", {"links": 4, "posts": 6}),
        ("under.csv --id-column key", {"links": 0, "posts": 1}),
        ("posts.csv --reactions mention,quote", {"accounts": 4, "links": 1}),
        ("posts.csv --keywords topics.csv", {"matches": 4, "audience": 4}),
        ("posts.csv --keywords topics.csv --topic food", {"matches": 1, "audience": 1}),
        ("--posts posts.csv --posts more.json", {"posts": 5, "authors": 5}),
        (
            "links.csv --posts posts.csv --posts more.json --keywords topics.csv --topic Food",
            {"interested_authors": 2, "interested_accounts": 1, "audience": 2},
        ),
        ("links.csv --fees fees.csv", {"priced_accounts": 1}),
    ],
)
def test_describe(run, line, expected):
    answer = run(f"describe {line}")
    assert {key: answer[key] for key in expected} == expected
    assert len(set(answer["notes"])) == len(answer["notes"])


def test_one_file_of_posts_is_enough_for_a_campaign(run):
    line = "seeds posts.csv -k 1 --probabilities learned --random-seed 1"
    answer = run(f"{line} --keywords topics.csv --topic sport")
    assert (answer["seeds"], answer["audience"]) == (["ana"], 3)
    assert answer["reach"] == pytest.approx(1.5, rel=0.03)


def test_guesses_can_be_corrected(run, write):
    Path("russian.csv").write_bytes("кто;что;когда\nаня;бег с @боря;01/03/2024\n".encode("cp1251"))
    write("words.txt", "бег")
    columns = "--author-column кто --text-column что --time-column 3 --date-order month-first"
    for encoding in ("cp1251", "russian.csv=cp1251"):
        answer = run(f"describe russian.csv --keywords words.txt --encoding {encoding} {columns}")
        assert (answer["posts"], answer["links"], answer["audience"]) == (1, 1, 1)
        assert not any("date order" in note for note in answer["notes"])
    write("wide.txt", "x;ana;ben\nx;ana;cam\n")
    line = "wide.txt --separator semicolon --header no --source-column 3 --target-column 2"
    network = inputs_of(line).reading.network
    assert network.accounts.names(network.sources) == ["ben", "cam"]


@pytest.mark.parametrize(
    ("options", "fees"),
    [
        ("--fees fees.csv", [120, np.nan, np.nan]),
        ("--fees fees.csv --default-fee 3", [120, 3, 3]),
        ("--accounts accounts.csv", [np.nan, 7, np.nan]),
    ],
)
def test_fees(options, fees):
    np.testing.assert_array_equal(inputs_of(f"links.csv {options}").fees, fees)


def test_each_file_takes_its_own_sheet(run):
    with xlsxwriter.Workbook("book.xlsx") as book:
        for name, row in (("Old", ["ana", 1, 1]), ("New", ["ben", 5, 7])):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Account", "Weight", "Fee"])
            sheet.write_row(1, 0, row)
    line = "links.csv --sheet book.xlsx=New"
    assert list(inputs_of(f"{line} --weights book.xlsx").audience.weights) == [0, 5, 0]
    for option in ("--fees", "--accounts"):
        assert inputs_of(f"{line} {option} book.xlsx").fees[1] == 7
    assert run(f"seeds {line} -k 1 --candidates book.xlsx")["seeds"] == ["ben"]


def test_each_file_takes_its_own_encoding(run):
    Path("net.csv").write_bytes("source,target\nаня,боря\n".encode())
    Path("ru.csv").write_bytes("account,fee\nборя,7\n".encode("cp1251"))
    line = "net.csv --encoding ru.csv=cp1251"
    assert inputs_of(f"{line} --accounts ru.csv").fees[1] == 7
    assert run(f"seeds {line} -k 1 --candidates ru.csv")["seeds"] == ["боря"]


def test_weights_for_planning():
    plain = inputs_of("posts.csv")
    assert (plain.weights_for_planning(), plain.fees) == (None, None)
    targeted = inputs_of("links.csv --posts posts.csv --keywords topics.csv")
    assert list(targeted.weights_for_planning()) == [1, 1, 0]
    with pytest.raises(InputError, match="needs --keywords"):
        inputs_of("links.csv --posts posts.csv").weights_for_planning()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("links.csv --keywords topics.csv", "needs --posts"),
        ("links.csv --reactions reply", "holds links"),
        ("links.csv --probabilities learned", "posts"),
        ("posts.csv --reactions likes", "likes"),
        ("posts.csv --topic food", "needs --keywords"),
        ("posts.csv --keywords topics.csv --topic art", '"Sport" and "Food"'),
        ("--posts posts.csv --fees fees.csv", "needs a NETWORK"),
        ("--posts posts.csv --posts links.csv", r"^links.csv: This looks like a network"),
    ],
)
def test_mistakes(run, line, words):
    with pytest.raises(CommandError, match=words):
        run(f"describe {line}")


def test_a_log_is_described_and_serves_its_own_topic(write, run):
    write(
        "log.csv",
        "reactor,author,Sent,Seen,How,Tags\nben,ana,2024-03-01,2024-04-01,RT,#run\n"
        "cam,ana,2024-03-02,2024-04-02,like,#soup\ndee,ben,2024-03-03,2024-04-03,RT,#run\n",
    )
    facts = run("describe log.csv --until 2024-03-02 --keywords topics.csv --topic sport")
    assert (facts["events"], facts["kinds"]) == (2, {"repost": 1, "like": 1})
    assert (facts["last_time"], facts["suggested_horizon"]) == ("2024-03-02T00:00:00+00:00", None)
    assert (facts["posts"], facts["audience"]) == (2, 1)
    facts = run("describe log.csv --reactions RT --posts posts.csv --time-column log.csv=Seen")
    assert (facts["links"], facts["first_time"]) == (2, "2024-04-01T00:00:00+00:00")
