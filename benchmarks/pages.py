"""A running Seedwise, and Chromium on the page of the Enron network in it."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks import DATA
from tests.browser.server import Server
from tests.browser.steps import join, see, upload

_PATIENCE = 600_000


@contextmanager
def enron_page() -> Iterator[Page]:
    with TemporaryDirectory() as home, sync_playwright() as playwright:
        server = Server(Path(home) / "data")
        try:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.set_default_timeout(_PATIENCE)
            expect.set_options(timeout=_PATIENCE)
            join(page, server.ready())
            upload(page, "Upload a network", DATA / "networks" / "enron.txt.gz")
            see(page, "36,692 accounts")
            yield page
        finally:
            server.stop()
