import re

from playwright.sync_api import expect

from tests.browser.steps import check_page, click, see, upload

WIDE = "W" * 200


def download(page, name, under=""):
    return save(page, name, under).path().read_bytes()


def save(page, name, under=""):
    page.get_by_text("Export", exact=True).click()
    if under:
        page.get_by_text(under, exact=True).click()
    with page.expect_download() as saved:
        click(page, name)
    return saved.value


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
    check_page(page)
    page.get_by_role("spinbutton", name="Accounts recruited").fill("4")
    page.get_by_role("slider").press("ArrowLeft")
    see(page, "The first 3 accounts reach about 76 of")  # They have 41, 21 and 14 fans.
    expect(page.locator("#first tbody tr")).to_have_count(3)
    expect(page.get_by_role("spinbutton")).to_have_value("3")
    label = page.locator("#chart .annotation")
    expect(label).to_have_text("3 recruits: about 76 others reached")
    box, plot = label.bounding_box(), page.locator("#chart .nsewdrag").bounding_box()
    assert box["y"] + box["height"] <= plot["y"] + 1  # Every line is within the plot.
    picture = save(page, "Chart as SVG")
    assert picture.suggested_filename.endswith("-3-recruits-76-others-reached.svg")
    assert b"3 recruits: about 76 others reached" in picture.path().read_bytes()
    assert download(page, "Chart as PNG").startswith(b"\x89PNG")

    click(page, "Accounts")
    rows = page.locator("#accounts tbody tr")
    expect(rows).to_have_count(3)
    expect(page.locator("#picture svg g")).to_have_count(50)
    check_page(page)
    page.get_by_label("Search the list").fill("<B>59")
    see(page, "Past your k")
    expect(rows).to_have_count(1)

    assert len(download(page, "List as CSV", under="Raw data").splitlines()) == 4
    assert download(page, "Excel workbook").startswith(b"PK")
    page.wait_for_url(re.compile("k=3.*q="))
    page.reload()
    see(page, "Past your k")

    page.get_by_label("Search the list").fill("")
    click(page, "All 60")
    click(page, "Next")
    expect(rows).to_have_count(10)
    page.get_by_text("Export", exact=True).click()
    click(page, "Report to print")
    expect(page.locator("tbody tr")).to_have_count(60)
    expect(page.locator("#curve .legend")).to_be_visible()
    check_page(page)
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) > 1
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})  # A4 within its margins
    assert page.locator("table").evaluate("table => table.getBoundingClientRect().right") <= 688
