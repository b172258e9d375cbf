"""One campaign through four weeks of new data, as an agency would run it."""

import csv
import io
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.browser.steps import check_page, click, run_it_starts, see, settle, upload

START, WEEK = datetime(2024, 1, 1, tzinfo=UTC), timedelta(weeks=1)
FANS = {"ana": 90, "ben": 70, "cam": 50, "dee": 35, "eve": 20, "fay": 10}
FEES = "ana,500\nben,300\ncam,200\ndee,190\neve,180\nfay,170"


def log(folder, weeks, **changes):
    """In each of these weeks, every fan of an author reposts that author once."""
    rows = [
        f"{author}-fan{n},{author},{(START + (week + (n + 1) / fans) * WEEK).isoformat()}\n"
        for week in weeks
        for author, fans in (FANS | changes).items()
        for n in range(fans)
    ]
    path = folder / f"week-{weeks[0]}.csv"
    path.write_text("reactor,author,time\n" + "".join(rows))
    return path


class Agency:
    def __init__(self, page, app):
        self.page, self.address = page, page.url
        token = app.python(
            "from webapp.teams.tokens import create_token\n"
            f"print(create_token(Membership.objects.get(user__email={page.email!r}), 'Test'))"
        )
        self._api = self.address.replace("/campaigns/", "/api/v1/campaigns/") + "roster"
        self._headers = {"Authorization": f"Bearer {token}"}

    def mark(self, status, *accounts):
        for account in accounts:
            self.page.get_by_label(f"Select {account}", exact=True).check()
        with self.page.expect_navigation():  # The page may still say that the last was saved.
            click(self.page, status)
        see(self.page, "Saved the changes")

    def run_now(self):
        before = self.page.request.get(f"{self.address}result/").url
        click(self.page, "Run now")
        settle(self.page)
        assert self.page.request.get(f"{self.address}result/").url != before

    def holds(self, statuses, advised=()):
        """The page, both sheets, the report and the API all give these accounts and this advice."""
        page = self.page
        settle(page)
        selects = page.locator(".roster select")
        on_page = selects.evaluate_all("all => all.map(s => [s.ariaLabel.slice(10), s.value])")
        assert dict(on_page) == statuses

        roster = page.request.get(self._api, headers=self._headers).json()
        assert [[each["account"], each["status"]] for each in roster["entries"]] == on_page
        standing = [each for each in roster["proposals"] if not each["dismissed"]]
        moves = [
            [[m["account"] for m in each[way]] for way in ("drop", "add")] for each in standing
        ]
        assert moves == list(advised)
        sentences = [each["sentence"] for each in standing]
        assert page.locator(".proposal.switch h2").all_inner_texts() == sentences
        signed, reach, committed = page.locator(".gauges b").all_inner_texts()
        assert int(signed) == list(statuses.values()).count("signed")
        assert committed == f"{roster['money']['committed']:,.0f}"
        assert abs(float(reach) - roster["reach"]["signed"]["reach"]) <= 5

        sheet = page.request.get(f"{self.address}roster.csv").body()
        assert sheet == page.request.get(f"{self._api}/export", headers=self._headers).body()
        book = CalamineWorkbook.from_filelike(
            io.BytesIO(page.request.get(f"{self.address}roster.xlsx").body())
        )
        for rows in (
            csv.reader(io.StringIO(sheet.decode("utf-8-sig"))),
            book.get_sheet_by_index(0).to_python(),
        ):
            assert [[row[0], row[2].lower()] for row in rows][1:] == on_page
        table = page.request.get(f"{self.address}roster/report/").text().split("</table>")[0]
        in_play = {name for name, status in statuses.items() if status != "declined"}
        assert {name for name in FANS if f"<bdi>{name}</bdi>" in table} == in_play
        return roster


def test_four_weeks_of_a_campaign(analyst, app, tmp_path):
    page = analyst
    upload(page, "Upload a network", log(tmp_path, range(8)))
    see(page, "281 accounts")
    data = page.url
    click(page, "Start a campaign")
    page.get_by_label("Budget", exact=True).check()
    page.get_by_label("Total to spend").fill("1,000")
    page.get_by_label("Fee per account", exact=True).fill(FEES)
    page.get_by_label("How far ahead").fill("7")
    page.get_by_label("Unit of the horizon").select_option("d")
    click(page, "Run campaign")
    see(page, "Open the roster")
    first_list = f"{page.url}accounts.csv"
    as_first_exported = page.request.get(first_list).body()
    click(page, "Schedule")
    page.get_by_label("Whenever its data changes").check()
    click(page, "Save schedule")
    see(page, "Next run: when its data changes")
    agency = Agency(page, app)
    agency.holds(dict.fromkeys(["ana", "ben", "cam"], "suggested"))

    def a_week_later(week, **changes):
        page.goto(data)
        run_it_starts(page, agency.address, "Add a newer export", log(tmp_path, [week], **changes))

    agency.mark("Contacted", "ana", "ben", "cam")
    a_week_later(8)
    agency.holds(dict.fromkeys(["ana", "ben", "cam"], "contacted"))
    page.get_by_label("Agreed fee of ana").fill("510")
    agency.mark("Signed", "ana", "ben")
    agency.mark("Declined", "cam")
    roster = {"ana": "signed", "ben": "signed", "cam": "declined"}
    assert agency.holds(roster, [[[], ["dee"]]])["money"]["left"] == 190
    check_page(page)
    click(page, "Adopt this change")
    roster["dee"] = "suggested"
    agency.holds(roster)

    a_week_later(9, cam=300, eve=200)
    agency.holds(roster, [[["dee"], ["eve"]]])
    click(page, "Dismiss")
    agency.run_now()
    agency.holds(roster)
    see(page, f"A switch was dismissed by {page.email}")

    a_week_later(10, cam=300, eve=200, fay=600)
    agency.holds(roster, [[["dee"], ["fay"]]])
    agency.run_now()
    agency.holds(roster, [[["dee"], ["fay"]]])
    click(page, "Adopt the re-plan")
    del roster["dee"]
    roster["fay"] = "suggested"
    agency.holds(roster)

    a_week_later(11, ben=0, cam=300, eve=200, fay=600)
    page.get_by_label("Agreed fee of fay").fill("250")
    agency.mark("Signed", "fay")
    assert agency.holds(roster | {"fay": "signed"})["money"]["left"] == -60
    expect(page.get_by_role("alert").filter(has_text="60 over the budget of 1,000")).to_be_visible()
    assert page.request.get(first_list).body().count(b"\n") == as_first_exported.count(b"\n") == 4
    assert b'"cam"' in page.request.get(first_list).body()
