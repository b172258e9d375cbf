import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.server import PATIENCE, Server

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture
def start(tmp_path):
    """Starts Seedwise on one data folder, whose path has spaces and is too long for a socket."""
    home, servers = tmp_path / ("my data " * 15 + "folder"), []

    def start(**options):
        servers.append(Server(home, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def page():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("there is no chromium on PATH")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser.new_page()
        browser.close()
