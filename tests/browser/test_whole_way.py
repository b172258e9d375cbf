from playwright.sync_api import expect

from engine.demo_data import write_sample
from tests.browser.steps import check_page, click, see, upload


def fits_a_laptop(page, *selectors):
    page.set_viewport_size({"width": 1366, "height": 768})
    for selector in selectors:
        expect(page.locator(selector).first).to_be_in_viewport(ratio=1)


def test_from_the_sample_data_to_a_targeted_list(analyst, tmp_path):
    page = analyst
    click(page, "Try with sample data")
    see(page, "are expected to react directly to these 25 accounts")
    fits_a_laptop(page, "#answer", ".record", "#chart", "#first tbody tr:nth-child(5)")
    click(page, "Roster")
    fits_a_laptop(page, ".headline", ".roster tbody tr:nth-child(3)")
    click(page, "Evidence")
    expect(page.locator("#backtest-chart .barlayer .trace")).to_have_count(6)
    see(page, "Generated data")

    files = write_sample(tmp_path, random_seed=2)
    upload(page, "Upload a network", files.network)
    see(page, "3,000 accounts")
    upload(page, "Upload posts", files.posts)
    see(page, "3,000 authors")
    click(page, "Define a topic")
    page.get_by_label("upload a file of keywords").set_input_files(files.keywords)
    click(page, "Save topic")
    see(page, "post about this topic")

    click(page, "Start a campaign")
    expect(page.get_by_label("How far ahead")).to_have_value("7")
    page.get_by_label("Accounts to recruit").fill("5000")
    click(page, "Run campaign")
    see(page, "the network has only 3,000")
    page.get_by_label("Accounts to recruit").fill("10")
    click(page, "Run campaign")
    see(page, "react directly to these 10 accounts within 7 days")
    see(page, "people interested in “running, marathon")
    expect(page.locator("#chart .trace:has(.js-line) .point")).to_have_count(10)
    expect(page.locator("#first tbody tr")).to_have_count(8)

    with page.expect_download() as table:
        page.get_by_text("Export", exact=True).click()
        page.get_by_text("Raw data", exact=True).click()
        click(page, "List as CSV")
    assert len(table.value.path().read_text().splitlines()) == 11
    with page.expect_download() as picture:
        page.get_by_text("Export", exact=True).click()
        click(page, "Chart as PNG")
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")

    check_page(page)
