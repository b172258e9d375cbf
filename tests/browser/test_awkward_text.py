from xml.etree import ElementTree

from playwright.sync_api import expect

from tests import awkward
from tests.browser.steps import click, see, upload


def test_awkward_names_stay_text_in_the_charts_and_the_picture(analyst, tmp_path):
    page, network = analyst, tmp_path / "<xss onx=1>.csv"
    network.write_text(awkward.network())
    upload(page, "Upload a network", network)
    click(page, "Start a campaign")

    page.get_by_label("Name (optional)").fill(awkward.ACCOUNTS[0])
    page.get_by_label("Accounts to recruit").fill("6")
    click(page, "Run campaign")
    see(page, "These 6 accounts reach")

    click(page, "Accounts")
    expect(page.locator("#picture svg g title").first).to_be_attached()
    assert awkward.ACCOUNTS[1] in page.locator("#picture svg g title").all_text_contents()
    click(page, "Result")
    expect(page.locator("#chart .legend")).to_be_visible()
    hovered = ""
    for point in range(6):
        page.evaluate(
            """(pointNumber) => Plotly.Fx.hover("chart", document.getElementById("chart").data
            .map((_, curveNumber) => ({curveNumber, pointNumber})))""",
            point,
        )
        page.wait_for_timeout(100)  # Plotly draws at most one label in 50 ms.
        hovered += page.locator("#chart .hoverlayer").text_content()
        expect(page.locator("xss, #chart a")).to_have_count(0)
    assert "<xss onx=1><b>B</b>" in hovered
    assert '<a href="javascript:1">' in hovered

    page.get_by_text("Export", exact=True).click()
    with page.expect_download() as saved:
        click(page, "Chart as SVG")
    picture = saved.value.path().read_bytes()
    assert "<b>B</b>" in "".join(ElementTree.fromstring(picture).itertext())
