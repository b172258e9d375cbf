"""From the click on "Run campaign" to the drawn chart, on Enron, in Chromium."""

from time import perf_counter

from playwright.sync_api import Page

from benchmarks.measuring import each, heading, medians, row
from benchmarks.pages import enron_page
from tests.browser.steps import click

RUNS = 7


def measure(page: Page, button: str) -> dict[str, float]:
    page.wait_for_timeout(1000)
    before, started = page.url, perf_counter()
    click(page, button)
    page.wait_for_url(lambda url: url != before, wait_until="commit")
    page.wait_for_function("() => document.querySelector('#chart .legend')", polling=20)
    waited = perf_counter() - started
    engine = page.request.get(f"{page.url}result.json").json()["result"]["seconds"]["total"]
    return {"waited": waited, "engine": engine, "beyond": waited - engine}


def main() -> None:
    with enron_page() as page:
        network, first, again = page.url, [], []
        for _ in range(2 + RUNS):
            page.goto(network)
            click(page, "Start a campaign")
            first.append(measure(page, "Run campaign"))
            again.append(measure(page, "Run now"))
    heading("Enron, k = 50", "Click to chart", "Engine", "Beyond the engine")
    # The first two rounds warm the worker's processes.
    row("A new campaign", *each("{:.2f} s", medians(first[2:]).values()))
    row("Run now, with advice", *each("{:.2f} s", medians(again[2:]).values()))


if __name__ == "__main__":
    main()
