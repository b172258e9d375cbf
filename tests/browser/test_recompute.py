"""With real beat, broker and worker, a campaign keeps itself current."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import check_page, click, run_it_starts, see, upload


def split(source, folder, is_first):
    with source.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    paths = [folder / source.name, folder / f"rest-{source.name}"]
    for path, wanted in zip(paths, (True, False), strict=True):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([header, *(row for row in rows if is_first(row) == wanted)])
    return paths


def result_of(page, campaign):
    run = page.request.get(f"{campaign}result/").url
    return page.request.get(f"{run}result.json").json()["result"]


def roster_on(page):
    return page.locator(".roster tbody th a").all_inner_texts()


def test_congress_before_and_after_6_january(analyst, app, real_data, tmp_path):
    page, congress = analyst, real_data / "congress"
    early, late = split(congress / "tweets.csv", tmp_path, lambda row: row[2] < "2021-01-06")
    upload(page, "Upload a network", congress / "network.csv")
    see(page, "475 accounts")
    network = page.url
    upload(page, "Upload posts", early)
    see(page, "Define a topic")
    posts = page.url
    click(page, "Define a topic")
    page.get_by_label("upload a file of keywords").set_input_files(congress / "keywords.txt")
    click(page, "Save topic")
    see(page, "post about this topic")
    click(page, "Start a campaign")
    page.get_by_label("Accounts to recruit").fill("10")
    page.get_by_label("Chance that a link").select_option("file")
    page.get_by_text("Advanced").click()
    page.get_by_label("Random seed").fill("1")
    click(page, "Run campaign")
    see(page, "These 10 accounts reach")

    click(page, "Schedule")
    page.get_by_label("Whenever its data changes").check()
    campaign = page.url.removesuffix("schedule/")
    click(page, "Save schedule")
    see(page, "Next run: when its data changes")
    first = result_of(page, campaign)

    page.goto(posts)
    run_it_starts(page, campaign, "Add more posts", late)
    whole = result_of(page, campaign)
    assert first["audience"] < whole["audience"] == 457
    assert whole["reach"] == pytest.approx(108.9, rel=0.03)
    # The audience grew by two fifths, but the first list serves the new one nearly as well.
    see(page, "Keep this list.")
    assert set(whole["seeds"]) != set(first["seeds"])
    assert roster_on(page) == first["seeds"]
    check_page(page)

    click(page, "Edit")
    page.get_by_text("Advanced").click()
    page.get_by_label("Random seed").fill("2")
    click(page, "Save and run")
    click(page, "Open the roster")
    see(page, "Keep this list.")

    # Links both ways: with these small probabilities a seed's worth is mostly its own weight.
    top = set(first["seeds"][:3])
    cut, _ = split(congress / "network.csv", tmp_path, lambda row: top.isdisjoint(row))
    page.goto(network)
    run_it_starts(page, campaign, "Replace the file", cut)
    said = page.locator(".proposal").first.inner_text()
    assert re.search(
        r"replace 3 accounts.*a change of \+\d+%[a-z ]* \(95% interval", said, re.DOTALL
    )
    assert all(name in said.split("Would enter")[0] for name in top)
    assert roster_on(page) == first["seeds"]
    check_page(page)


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
