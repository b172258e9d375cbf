"""Remake docs/images/ from the generated sample, on a server and a data folder of its own.

Run `.venv/bin/python -m scripts.guide_images` after `scripts/test` has installed the test tools.
"""

import shutil
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Locator, Page, expect, sync_playwright

from engine.demo_data import write_sample
from tests.browser.conftest import QUIET
from tests.browser.server import Server
from tests.browser.steps import click, join, preview, run_it_starts, see, settle
from tests.services import PATIENCE

IMAGES = Path(__file__).parent.parent / "docs" / "images"
MOST_BYTES = 150_000
MARGIN = 10


def save(page: Page, name: str, first: Locator, last: Locator) -> None:
    """A picture of the page's column, from the top of `first` to the foot of `last`."""
    # The page loads again when a job ends.
    expect(page.locator("progress:visible:not(.gauges *)")).to_have_count(0)
    expect(last).to_be_visible()
    page.wait_for_load_state()
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    column, top, foot = (each.bounding_box() for each in (page.locator("main"), first, last))
    height = foot["y"] + foot["height"] - top["y"] + 2 * MARGIN
    shot = page.screenshot(clip=column | {"y": top["y"] - MARGIN, "height": height})
    smaller = BytesIO()
    Image.open(BytesIO(shot)).convert("RGB").quantize().save(smaller, "PNG", optimize=True)
    picture = smaller.getvalue()
    if len(picture) >= MOST_BYTES:
        raise SystemExit(f"{name}.png would take {len(picture):,} bytes. Show less of the page.")
    (IMAGES / f"{name}.png").write_bytes(picture)


def walk(page: Page, folder: Path) -> None:
    network, home = write_sample(folder).network, page.url
    title = page.locator("main > .title, .campaign-head").first
    card = page.locator("main .card").first

    click(page, "Try with sample data")
    expect(page.locator("#chart .legend")).to_be_visible()
    save(page, "result", title, card)
    leaders = set(page.request.get(f"{page.url}result.json").json()["result"]["seeds"][:4])

    click(page, "Schedule")
    campaign = page.url.removesuffix("schedule/")
    page.get_by_label("Whenever its data changes").check()
    click(page, "Save schedule")

    page.goto(campaign)
    ticks = page.locator(".roster tbody input[type=checkbox]")
    for status, rows in (("Signed", (5, 6, 7)), ("Declined", (8,))):
        settle(page)
        for row in rows:
            ticks.nth(row).check()
        click(page, status)
    settle(page)
    save(page, "roster", title, page.locator(".roster tbody tr").nth(2))
    click(page, "Adopt this change")

    click(page, "Topics")
    click(page, "Running")
    save(page, "topic", title, card)

    preview(page, "Upload a network", network)
    direction = page.locator(".card:has(.question)")
    save(page, "preview", direction, direction)

    # A week later, the leading recruits have lost their followers.
    later, links = folder / "next-week.csv", network.read_text().splitlines()
    later.write_text("\n".join(link for link in links if link.split(",")[1] not in leaders))
    click(page, "Data")
    click(page, "Sample network")
    run_it_starts(page, campaign, "Replace the file", later)
    see(page, "A re-plan adds")

    page.goto(home)
    save(page, "home", title, card)


def main() -> None:
    expect.set_options(timeout=PATIENCE * 1000)
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": 1216, "height": 1600}, locale="en-GB")
        server = Server(Path(folder, "data"))
        try:
            join(page, server.ready())
            walk(page, Path(folder))
        finally:
            server.stop()


if __name__ == "__main__":
    main()
