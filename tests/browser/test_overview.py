from playwright.sync_api import expect

from tests.browser.steps import check_page, click, see

_TWO_CAMPAIGNS = """
import time
from django.core.files.base import ContentFile
from webapp.campaigns.operations import save_and_run, start_run
from webapp.datasets.operations import add_files, create_dataset
from webapp.datasets.reading import Reading

def links(star):
    rows = ["source,target", "ana,ben", "eve,fay", *(f"{{star}},n{{n}}" for n in range(4))]
    return [ContentFile("\\n".join(rows).encode(), "links.csv")]

def finish():
    deadline = time.monotonic() + 180
    while Job.objects.filter(team=team, state__in=["queued", "running"]).exists():
        assert time.monotonic() < deadline
        time.sleep(0.1)

team = Team.objects.get(memberships__user__email={email!r})
network = create_dataset(team, "network", "Fans", links("ana"), Reading())
spring = save_and_run(Campaign(team=team, name="Spring", network=network, k=1)).campaign
finish()
add_files(network, links("eve"))
start_run(spring)
save_and_run(Campaign(team=team, name="Summer", network=network, k=2))
finish()
"""


def test_from_home_to_history_and_both_comparisons(analyst, app):
    page = analyst
    check_page(page)
    app.python(_TWO_CAMPAIGNS.format(email=page.email))
    zone = {"timezoneId": "Asia/Kathmandu"}
    page.context.new_cdp_session(page).send("Emulation.setTimezoneOverride", zone)

    page.reload()
    see(page, "Needs attention")
    see(page, "A re-plan adds")
    assert "GMT+5:45" in page.locator("time").first.get_attribute("title")
    check_page(page)

    page.get_by_label("Compare Spring").check()
    page.get_by_label("Compare Summer").check()
    click(page, "Compare campaigns")
    see(page, "“Summer” reaches the largest share")
    expect(page.locator(".legendtext")).to_have_text(["Spring", "Summer"])
    assert page.locator(".legend").bounding_box()["y"] >= page.locator(".chart").bounding_box()["y"]
    check_page(page)

    click(page, "Back to campaigns")
    click(page, "History of Spring")
    expect(page.locator(".chart .point")).to_have_count(2)
    # The chart's axis is on the reader's clock too.
    drawn, given = page.evaluate(
        "() => { const c = document.querySelector('.chart');"
        " return [c.calcdata[1][0].x, c.data[1].x[0]] }"
    )
    assert round((drawn - given) / 60_000) == 5 * 60 + 45
    check_page(page)

    for box in page.get_by_label("Compare run").all():
        box.check()
    click(page, "Compare two runs")
    expect(page.locator("#entered")).to_contain_text("eve")
    expect(page.locator("#left")).to_contain_text("ana")
    check_page(page)
