import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.server import Server
from tests.browser.steps import sign_in
from tests.prerequisites import missing
from tests.services import PATIENCE

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# Without a graphics card, emulating one takes most of a browser's time.
LIGHT = ["--disable-gpu", "--disable-software-rasterizer"]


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


@pytest.fixture(scope="package")
def app(tmp_path_factory):
    """One running Seedwise, with an inbox, that tests share by each having a team of its own."""
    folder = tmp_path_factory.mktemp("app")
    (folder / "inbox").mkdir()
    server = Server(folder / "data", SEEDWISE_INBOX=str(folder / "inbox"))
    try:
        yield server.ready()
    finally:
        server.stop()


@pytest.fixture(scope="package")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        missing("there is no chromium on PATH")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET + LIGHT)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    """It fails the test if anything is left in `page.faults`: console errors, and requests to a
    second host. A test that provokes an error on purpose takes it out."""
    context = browser.new_context()
    context.set_default_timeout(PATIENCE * 1000)
    page, hosts = context.new_page(), set()
    page.faults = []

    def note_host(request):
        if not request.url.startswith("data:"):
            hosts.add(urlsplit(request.url.removeprefix("blob:")).netloc)

    context.on("console", lambda said: said.type == "error" and page.faults.append(said.text))
    context.on("weberror", lambda event: page.faults.append(event.error))
    context.on("request", note_host)
    yield page
    context.close()
    assert not page.faults
    assert len(hosts) <= 1, hosts


@pytest.fixture
def analyst(page, app):
    """A page signed in as `page.email`, the owner of a new and empty team."""
    page.email = app.add_owner()
    sign_in(page, app, page.email)
    return page
