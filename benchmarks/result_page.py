"""The result page on Enron, for a short list and for 20,000 accounts, in a real Chromium.

python -m benchmarks.result_page [FOLDER]    (a folder keeps screenshots and the reports)
"""

import re
import sys
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Page

from benchmarks.cases import load
from benchmarks.pages import enron_page
from engine.planning.picture import picture
from engine.planning.request import Request
from engine.planning.run import open_run
from engine.planning.terms import Terms
from engine.utils.progress import silent
from engine.utils.wording import counted
from tests.browser.steps import click

# From the event to the frame after the table, the sentence and the marker have changed.
_LATENCY = """async ([selector, value]) => {
  const table = document.querySelector("#chosen, #first");
  const changed = new Promise((done) =>
    new MutationObserver(done).observe(table, { childList: true }));
  const input = document.querySelector(selector), start = performance.now();
  input.value = value;
  input.dispatchEvent(new Event("input"));
  await changed;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - start;
}"""


def fetch(page: Page, address: str, times: int) -> str:
    seconds = []
    for _ in range(times):
        start = perf_counter()
        response = page.request.get(address)
        seconds.append(perf_counter() - start)
        assert response.ok, address
    return f"{len(response.body()) / 1000:,.0f} kB in {1000 * median(seconds):,.0f} ms"


def measure(page: Page, k: int, folder: Path | None) -> None:
    address = page.url
    print(f"k = {k:,}\n  page from the server: {fetch(page, address, 5)}")
    start = perf_counter()
    page.goto(address)
    page.locator("#chart .legend").wait_for()
    print(f"  until the chart is drawn: {1000 * (perf_counter() - start):,.0f} ms")
    if folder:
        page.screenshot(path=folder / f"result-{k}.png", full_page=True)
    moves = {
        "slider": ("#slider", [k * step // 10 for step in range(1, 11)]),
        "search": ("[type=search]", [*range(1, 10), "nobody"]),
    }
    for name, (selector, values) in moves.items():
        if name == "search":
            page.goto(f"{address}accounts/")
        waits = [page.evaluate(_LATENCY, [selector, value]) for value in values]
        print(f"  {name}: median {median(waits):.0f} ms, worst {max(waits):.0f} ms")
    for name in ("accounts.csv", "accounts.xlsx", "network.gexf", "result.json"):
        print(f"  {name}: {fetch(page, address + name, 1)}")
    page.goto(f"{address}report/")
    page.locator(".chart .legend").first.wait_for()
    for paper in ("A4", "Letter"):
        printed = page.pdf(format=paper, path=folder and folder / f"report-{k}-{paper}.pdf")
        count = len(re.findall(rb"/Type\s*/Page\b", printed))
        print(f"  report on {paper}: {counted(count, 'page')}")


def time_picture() -> None:
    network, seconds = load("Enron"), []
    with open_run(network, Request(k=1), Terms(), silent) as run:
        for _ in range(5):
            start = perf_counter()
            picture(run, run.best_linked[:20_000], 1 / network.in_degrees().clip(1))
            seconds.append(perf_counter() - start)
    print(f"The worker draws the picture in {1000 * median(seconds):,.0f} ms")


def main() -> None:
    time_picture()
    folder = Path(sys.argv[1]) if sys.argv[1:] else None
    with enron_page() as page:
        network = page.url
        for k in (10, 20_000):
            page.goto(network)
            click(page, "Start a campaign")
            page.get_by_label("Accounts to recruit").fill(str(k))
            click(page, "Run campaign")
            page.locator("#answer").wait_for()
            measure(page, k, folder)


if __name__ == "__main__":
    main()
