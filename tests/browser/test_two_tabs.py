"""A page that follows work, while things happen in another tab."""

from playwright.sync_api import expect

from tests.browser.steps import click, see, sign_in, upload
from tests.webapp.member import STARS

_KEEP_READING = """
imports = Job.objects.filter(team__memberships__user__email={email!r})
imports.update(state="running", heartbeat_at="2999-01-01T00:00Z")
"""


def test_a_waiting_page_tells_signed_out_from_unreachable_from_gone(analyst, app, tmp_path):
    page, other = analyst, analyst.context.new_page()
    (network := tmp_path / "stars.csv").write_text(STARS)
    upload(page, "Upload a network", network)
    click(page, "Start a campaign")
    app.python(_KEEP_READING.format(email=page.email))  # So the run waits for as long as needed.
    click(page, "Run campaign")
    notice = page.locator("#trouble p:visible")

    page.route("**/progress/", lambda route: route.abort())
    expect(notice).to_contain_text("Seedwise is not answering")
    page.unroute("**/progress/")
    expect(notice).to_have_count(0)

    other.goto(page.url)
    click(other, "Sign out")
    expect(notice).to_contain_text("Your sign-in has ended")
    sign_in(other, app, page.email)
    expect(notice).to_have_count(0)

    click(page, "Run now")  # Its form is from before that sign-in.
    see(page, "You can leave this page")
    other.goto(page.url)
    other.get_by_text("More", exact=True).click()
    click(other, "Delete…")
    click(other, "Delete campaign")
    see(page, "This run is not here")
    assert not [fault for fault in page.faults if not isinstance(fault, str)]
    page.faults.clear()  # The browser logs each request that failed.
