"""From a click to its answer, on Enron, in Chromium: a new list, and a replacement."""

from time import perf_counter

from playwright.sync_api import Page

from benchmarks.measuring import each, heading, medians, row
from benchmarks.pages import enron_page
from tests.browser.steps import click, settle

RUNS = 7


def to_chart(page: Page) -> dict[str, float]:
    page.wait_for_timeout(1000)
    before, started = page.url, perf_counter()
    click(page, "Run campaign")
    page.wait_for_url(lambda url: url != before, wait_until="commit")
    page.wait_for_function("() => document.querySelector('#chart .legend')", polling=20)
    waited = perf_counter() - started
    engine = page.request.get(f"{page.url}result.json").json()["result"]["seconds"]["total"]
    return {"waited": waited, "engine": engine, "beyond": waited - engine}


def to_replacement(page: Page) -> dict[str, float]:
    """The strongest account of the roster declines."""
    settle(page)
    page.wait_for_timeout(1000)
    page.locator(".roster tbody input[type=checkbox]").first.check()
    started = perf_counter()
    click(page, "Declined")
    page.wait_for_function("() => document.querySelector('#mend')", polling=20)
    return {"waited": perf_counter() - started}


def main() -> None:
    with enron_page() as page:
        network, charts, replacements = page.url, [], []
        for _ in range(2 + RUNS):
            page.goto(network)
            click(page, "Start a campaign")
            charts.append(to_chart(page))
            click(page, "Open the roster")
            replacements.append(to_replacement(page))
    heading("Enron, k = 50", "Wait", "Engine", "Beyond the engine")
    # The first two rounds warm the worker's processes.
    row("From Run campaign to the chart", *each("{:.2f} s", medians(charts[2:]).values()))
    waited = each("{:.2f} s", medians(replacements[2:]).values())
    row("From a refusal to its replacement", *waited, "", "")


if __name__ == "__main__":
    main()
