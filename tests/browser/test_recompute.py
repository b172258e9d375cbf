"""With real beat, broker and worker, a campaign keeps itself current."""

from playwright.sync_api import expect

from tests.browser.steps import check_page, click, see, upload


def test_schedule_repeat_duplicate_archive_and_delete(analyst, app, tmp_path):
    page, network = analyst, tmp_path / "stars.csv"
    network.write_text("source,target\nana,ben\nana,cam\neve,fay\n")
    upload(page, "Upload a network", network)
    see(page, "5 accounts")
    click(page, "Start a campaign")
    click(page, "Run campaign")
    see(page, "Open the roster")

    zone = {"timezoneId": "Australia/Adelaide"}
    page.context.new_cdp_session(page).send("Emulation.setTimezoneOverride", zone)
    click(page, "Schedule")
    expect(page.get_by_label("Time zone")).to_have_value("Australia/Adelaide")
    page.get_by_label("Every month").check()
    expect(page.get_by_label("Day of the week")).to_be_hidden()
    page.get_by_label("Day of the month").select_option("The last")
    check_page(page)
    click(page, "Save schedule")
    see(page, "On the last day of every month at 08:00 (Australia/Adelaide)")
    click(page, "Pause")
    see(page, "The schedule is paused")

    click(page, "Method")
    click(page, "Repeat this run")
    see(page, "exactly the same as the original")

    page.get_by_text("More", exact=True).click()
    click(page, "Duplicate")
    see(page, "The copy is made when")
    check_page(page)
    click(page, "Save without running")
    see(page, "has not run yet")
    page.get_by_text("More", exact=True).click()
    check_page(page)
    click(page, "Archive")
    see(page, "It does not run until it is restored")
    page.get_by_text("More", exact=True).click()
    click(page, "Delete…")
    check_page(page)
    click(page, "Delete campaign")
    see(page, "was deleted")
