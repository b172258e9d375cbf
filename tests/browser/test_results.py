import re

from playwright.sync_api import expect

from tests.browser.steps import check_page, click, see, upload

WIDE = "W" * 200


def download(page, name, under=""):
    page.get_by_text("Export", exact=True).click()
    if under:
        page.get_by_text(under, exact=True).click()
    with page.expect_download() as saved:
        click(page, name)
    return saved.value.path().read_bytes()


def test_choosing_k_searching_exporting_and_printing(analyst, tmp_path):
    page, network = analyst, tmp_path / f"{WIDE}.csv"
    links = [(f"<b>{u}{WIDE}", f"fan{u}-{v}") for u in range(60) for v in range(1 + 40 // (u + 1))]
    network.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in links))
    upload(page, "Upload a network", network)
    click(page, "Start a campaign")
    page.get_by_label("Accounts to recruit").fill("60")
    click(page, "Run campaign")
    see(page, "These 60 accounts reach")
    see(page, "Returns flatten after")
    expect(page.locator("#picture svg g")).to_have_count(50)
    check_page(page)

    rows = page.locator("#accounts tbody tr")
    click(page, "Next")
    expect(rows).to_have_count(10)
    page.get_by_role("spinbutton", name="Accounts recruited").fill("4")
    page.get_by_role("slider").press("ArrowLeft")
    see(page, "The first 3 accounts reach")
    expect(rows).to_have_count(3)
    expect(page.get_by_role("spinbutton")).to_have_value("3")
    expect(page.locator("#chart .shapelayer").get_by_text("k = 3")).to_be_visible()
    page.get_by_label("Search the list").fill("<B>59")
    see(page, "Past your k")
    expect(rows).to_have_count(1)

    assert len(download(page, "List as CSV", under="Raw data").splitlines()) == 4
    assert download(page, "Excel workbook").startswith(b"PK")
    assert download(page, "Chart as PNG").startswith(b"\x89PNG")
    assert re.search(rb"^<svg.*k = 3", download(page, "Chart as SVG"), re.DOTALL)
    page.wait_for_url(re.compile("k=3"))
    page.reload()
    see(page, "The first 3 accounts reach")

    click(page, "All 60")
    page.get_by_text("Export", exact=True).click()
    click(page, "Report to print")
    expect(page.locator("tbody tr")).to_have_count(60)
    expect(page.locator("#curve .legend")).to_be_visible()
    check_page(page)
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) <= 4
