import csv
import io

import pytest

from engine.readers.accounts import statuses
from engine.readers.accounts.statuses import parse_statuses, read_statuses
from engine.utils.errors import InputError

EXPORT = [
    ["Account", "Name", "Status", "Agreed fee", "Listed fee", "Note", "Changed by", "handle"],
    ["1234567890123456789", "Ana", "Signed", 1250.5, 900, "=1+1, she said", "a@b.c", "x"],
    ["@ben", "Ben", "Ruled out", None, 300, "# rude", "", "y"],
    ["https://x.com/cam", "", "Suggested", 0, 200, None, "", "z"],
]  # fmt: skip
EXPORTED = [
    ("1234567890123456789", "signed", 1250.5, "=1+1, she said"),
    ("@ben", "ruled_out", None, "# rude"),
    ("https://x.com/cam", "suggested", 0, None),
]


def values(sheet):
    return [(row.account, row.status, row.fee, row.note) for row in sheet.rows]


def read(text):
    return values(parse_statuses(text))


@pytest.mark.parametrize(
    ("separator", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")]
)
def test_a_rosters_export_reads_back_as_it_was(file, separator, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [f"'{cell}" if str(cell).startswith(("=", "@")) else cell for cell in row] for row in EXPORT
    )
    assert values(read_statuses(file(text.getvalue().encode(encoding)))) == EXPORTED


def test_the_sheet_with_statuses_is_found_in_a_workbook(file, workbook):
    content = workbook(Fees=[["Account", "Fee"], ["ana", 5]], Spring=[["Outreach"], [], *EXPORT])
    sheet = read_statuses(file(content))
    assert values(sheet) == EXPORTED
    assert [row.line for row in sheet.rows] == [4, 5, 6]


@pytest.mark.parametrize(
    ("status", "words"),
    [
        ("signed", ["Signed", "BOOKED", "confirmed.", "✅ Contract signed"]),
        ("ruled_out", ["ruled out", "Ruled-Out", "ruled_out", "Rejected"]),
        ("contacted", ["e-mailed", "DM’d", "No reply"]),
        ("declined", ["Declined", "not interested"]),
        ("suggested", ["Suggested", "Not contacted"]),
        (None, ["", "-", "n/a"]),
    ],
)
def test_the_words_that_analysts_write(status, words):
    rows = "".join(f"a{number},{word}\n" for number, word in enumerate(words))
    assert [row[1] for row in read(f"Handle,Status\n{rows}")] == [status] * len(words)


@pytest.mark.parametrize(
    ("word", "why"),
    [
        ("Approved", "could mean Suggested or Signed"),
        ("no", "could mean Declined or Ruled out"),
        ("not signed", "is not a status"),
        ("Signed?", "is not a status"),
        ("✓", "is not a status"),
    ],
)
def test_a_doubtful_word_is_refused_with_its_line_and_the_choices(word, why):
    with pytest.raises(InputError) as refusal:
        read(f"Account,Status\nana,signed\n\nben,{word}\n")
    assert str(refusal.value).startswith(
        f'Line 4 ("ben,{word}") has the status "{word}", which {why}'
    )
    assert "Suggested, Contacted, Signed, Declined or Ruled out" in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "fees"),
    [
        ("Account,Listed fee,Status\nana,900,signed", [None]),
        ("Account,Fee,Final fee (EUR)\nana,900,700", [700]),
        ("Account;Listed fee;Price\nana;9;1.200,50 €\nben;9;\ncam;9;2.000 €", [1200.5, None, 2000]),
        ('Account,Fee\nana,"$1,200"\nben,300\nTotal,1500', [1200, 300]),
    ],
)
def test_only_the_agreed_fee_is_read(text, fees):
    assert [row[2] for row in read(text)] == fees


def test_two_pasted_columns_need_no_titles():
    assert read("https://x.com/ana\tsigned\n@ben\tdeclined") == [
        ("ana", "signed", None, None),
        ("@ben", "declined", None, None),
    ]


def test_rows_about_one_account_are_merged_where_they_agree():
    text = "Account,Status,Fee,Comments\nana,signed,,\n@ANA,booked,5,Hello\n,,,stray\n"
    assert read(text) == [("ana", "signed", 5, "Hello")]
    assert "Skipped 1 row without an account: line 4" in " ".join(parse_statuses(text).notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Account,Status\nana,signed\nAna,declined", 'Lines 2 and 3 give "ana" the statuses'),
        ("Account,Fee\nana,0\nana,6", "the agreed fees 0 and 6. Keep one"),
        ("Account,Note\nana,a\nana,b", 'the notes "a" and "b"'),
        ("Account,Status\n1.23457E+18,signed", "Line 2 .* a spreadsheet has rounded it"),
        ("Account,Fee\nana,-5", r"Line 2 .* a fee must be a number, 0 or more\.$"),
        ("Account;Fee\nana;1.200", "could be 1200 or 1.200"),
        ("Account,Fee\nana,$5\nben,€5", "mixes currencies"),
        ("Account,Note\nana,one, two", "Line 2 .* has 3 cells"),
        ("Account,Listed fee\nana,900", "beside any of Status, Agreed fee and Note"),
        ("ana\nben", "under the title Account"),
        ("Account,Status\n,signed", "has no accounts"),
    ],
)
def test_a_sheet_that_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_sheet_is_never_read_in_part(monkeypatch):
    monkeypatch.setattr(statuses, "MOST_SHEET_BYTES", 100)
    monkeypatch.setattr("engine.readers.tables.source.BLOCK_BYTES", 4096)
    with pytest.raises(InputError, match="Keep only the rows"):
        read("Account,Status\n" + "ana,signed\n" * 1000)
