import csv
import io
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from engine.readers.accounts.statuses import read_statuses
from tests.webapp.member import duplicate, file, work
from tests.webapp.rosters import BY, decide, mark, rerun
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from webapp.rosters import operations
from webapp.rosters.operations import Edit

USUAL = {"ana": 40, "ben": 30, "cam": 20, "dee": 10}
TABLE = """name,label,followers,fee,user_id,rate,Status
ana,Ana Alves,12000,400,1234567890123456789,2.5,active
ben,=Ben,many,300,17,0,
cam,,900,200,007,,
dee,,5,100,8,1,
"""
TITLES = ["Account", "Name", "Status", "Agreed fee", "Listed fee", "Note", "Added reach"]


@pytest.fixture
def campaign(owner):
    network = owner.upload(stars(**USUAL))
    owner.post(network.get_absolute_url(), {"accounts": file(TABLE)})
    work()
    return owner.run(network, aim="budget", budget="900", name="Spring").campaign


def table(member, campaign):
    text = member.get(f"/campaigns/{campaign.pk}/roster.csv").content.decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text, newline="")))


def workbook(member, campaign):
    return member.get(f"/campaigns/{campaign.pk}/roster.xlsx")


def sheets(member, campaign):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(member, campaign).content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def report(member, campaign):
    return member.read(f"/campaigns/{campaign.pk}/roster/report/")


def test_held_accounts_come_first_and_a_proposal_stands_apart(viewer, campaign):
    mark(campaign, "declined", "ana", note="Works for a rival")
    mark(campaign, "signed", "ben", fee=350.5, note="=Pays late")

    rows, book = table(viewer, campaign), sheets(viewer, campaign)
    assert rows[0] == book["Roster"][0] == [*TITLES, "Changed by", "Changed at", "Followers"]
    assert [row[:8] for row in rows[1:]] == [
        ["cam", "", "Suggested", "", "200", "", "21", "Seedwise"],
        ["ben", "'=Ben", "Signed", "350.5", "300", "'=Pays late", "31", BY],
        ["ana", "Ana Alves", "Declined", "", "400", "Works for a rival", "", BY],
    ]
    assert book["Roster"][2][:7] == ["ben", "=Ben", "Signed", 350.5, 300, "=Pays late", 31]
    assert book["Proposals"][1:] == [["Replacement", "Add", "dee", "", 100, 11, ""]]
    facts = dict(book["Summary"])
    assert [facts[f"Reach {which}"] for which in ("signed", "planned")] == [31, 52]
    assert [facts[f"Fees {which}"] for which in ("signed", "planned")] == [350.5, 550.5]
    assert facts["Left after signed fees"] == 549.5

    page = report(viewer, campaign)
    assert "<strong>50</strong> <span>beyond the recruits; 30 from those who have signed" in page
    assert "dee" not in page
    assert not [secret for secret in ("Alves", "rival", "Pays late") if secret in page]

    decide(campaign, "mend", operations.dismiss)
    assert list(sheets(viewer, campaign)) == ["Roster", "Summary"]


def test_it_is_the_roster_and_not_the_newest_list(owner):
    campaign = owner.run(owner.upload(stars(ana=9, ben=5))).campaign
    assert rerun(campaign, stars(ana=9, ben=19)).result["seeds"] == ["ben"]

    assert [row[0] for row in table(owner, campaign)[1:]] == ["ana"]
    moves = [row[:3] for row in sheets(owner, campaign)["Proposals"][1:]]
    assert moves == [["Switch", "Drop", "ana"], ["Switch", "Add", "ben"]]


def test_counts_are_numbers_and_ids_are_text(owner, campaign):
    operations.set_preferences(campaign, BY, columns=["followers", "user_id", "rate", "Status"])

    titles, *rows = sheets(owner, campaign)["Roster"]
    assert titles[9:] == ["Followers", "user_id", "rate", "Status (accounts table)"]
    assert {row[0]: row[9:] for row in rows} == {
        "ana": [12000, "1234567890123456789", 2.5, "active"],
        "ben": ["many", "17", 0, ""],
        "cam": [900, "007", "", ""],
    }
    assert "<td><bdi>1234567890123456789</bdi></td>" in report(owner, campaign)
    assert "rate: 2.5" in report(owner, campaign)
    response = workbook(owner, campaign)
    assert "spring-roster.xlsx" in response["Content-Disposition"]
    first = zipfile.ZipFile(io.BytesIO(response.content)).read("xl/worksheets/sheet1.xml").decode()
    assert 'sqref="C2:C1005"><formula1>"Suggested,Contacted,Signed,Declined,Ruled out"' in first


def test_a_client_is_warned_of_the_budget_but_not_told_of_the_do_not_contact_list(owner, campaign):
    mark(campaign, "signed", "ana", fee=950)
    operations.block(owner.team, ["ana"], "", BY)
    work()

    warnings = [text for item, text in sheets(owner, campaign)["Summary"] if item == "Warning"]
    assert "50 over the budget" in warnings[0]
    assert "do-not-contact" in warnings[1]
    assert warnings[0] in report(owner, campaign)
    assert "do-not-contact" not in report(owner, campaign)


def test_a_client_is_not_told_that_an_included_account_declined(owner, campaign):
    campaign = owner.run(campaign.network, k=2, include="ana").campaign
    mark(campaign, "declined", "ana")

    assert "Ana Alves" in dict(sheets(owner, campaign)["Summary"])["Warning"]
    assert "Alves" not in report(owner, campaign)


def test_a_roster_without_figures_says_why(owner, campaign):
    operations.change(campaign, [Edit("ana", "declined")], BY)
    assert {row[6] for row in table(owner, campaign)[1:]} == {""}
    facts = dict(sheets(owner, campaign)["Summary"])
    assert "Reach planned" not in facts
    assert "being measured" in facts["Not measured"]

    unrun = duplicate(campaign)
    assert len(table(owner, unrun)) == len(sheets(owner, unrun)["Roster"]) == 1
    assert "no result yet" in report(owner, unrun)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_it_is_read_back_as_it_was(owner, campaign, extension, tmp_path):
    operations.set_preferences(campaign, BY, columns=["user_id", "Status"])
    mark(campaign, "ruled_out", "ana", note='-5% "off",\nor more')
    mark(campaign, "signed", "ben", fee=1.125)
    saved = tmp_path / f"roster.{extension}"
    saved.write_bytes(owner.get(f"/campaigns/{campaign.pk}/{saved.name}").content)

    gap = "\n" if extension == "csv" else " "  # The lines of a workbook's cell are joined.
    assert [(r.account, r.status, r.fee, r.note) for r in read_statuses(saved).rows] == [
        ("cam", "suggested", None, None),
        ("ben", "signed", 1.125, None),
        ("ana", "ruled_out", None, f'-5% "off",{gap}or more'),
    ]
