"""What an analyst does in the browser."""

from itertools import permutations

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.services import PASSWORD, wait_for

PHONE = {"width": 360, "height": 740}


def click(page, name):
    button, link = (page.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
    button.or_(link).first.click()


def see(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def check_page(page):
    """axe-core finds no serious fault, and nothing sticks out sideways on a phone."""
    page.wait_for_load_state()
    desktop = page.viewport_size
    for size in (desktop, PHONE):
        page.set_viewport_size(size)
        # Charts are redrawn a moment after the window changes, or seconds on a busy machine.
        for _ in range(300):
            if page.evaluate("document.documentElement.scrollWidth") <= size["width"]:
                break
            page.wait_for_timeout(100)
        else:
            raise AssertionError(f"{page.url} is wider than {size['width']} pixels")
    # The narrow page has all that the wide one has, and its tables scroll besides.
    serious = {
        violation["id"]: [node["html"] for node in violation["nodes"]]
        for violation in Axe().run(page).response["violations"]
        if violation["impact"] in ("serious", "critical")
    }
    assert not serious, (page.url, serious)
    page.set_viewport_size(desktop)


def sign_in(page, server, email, password=PASSWORD):
    page.goto(f"{server.address}/sign-in/")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password", exact=True).fill(password)
    click(page, "Sign in")
    page.wait_for_url(f"{server.address}/")


def join(page, server):
    page.goto(server.link)
    page.get_by_label("Email").fill("ana@example.com")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    click(page, "Create account")
    see(page, "Which accounts should you recruit?")


def preview(page, button, paths):
    click(page, "Data")
    click(page, button)
    page.wait_for_load_state()
    page.get_by_label("Drop your file here").set_input_files(paths)
    see(page, "Check and import")


def upload(page, button, paths):
    preview(page, button, paths)
    click(page, "Import")


def settle(page):
    """On a campaign's page, wait until neither a run nor a review of its roster is under way."""
    page.wait_for_load_state()
    expect(page.locator("#entries")).to_be_visible()
    expect(page.locator(".working")).to_have_count(0)


def run_it_starts(page, campaign, label, path):
    """Send a file on the dataset's page, and open the campaign once it has run unasked."""
    latest = f"{campaign}result/"
    before = page.request.get(latest).url
    page.get_by_label(label).set_input_files(path)
    wait_for(lambda: page.wait_for_timeout(400) or page.request.get(latest).url != before)
    page.goto(campaign)
    settle(page)


def start_long_run(page, tmp_path):
    """In a dense network a sample is slow but small, so this takes minutes and little memory."""
    network = tmp_path / "dense.csv"
    network.write_text("".join(f"n{u},n{v}\n" for u, v in permutations(range(120), 2)) + "x,y\n")
    upload(page, "Upload a network", network)
    see(page, "122 accounts")
    click(page, "Start a campaign")
    page.get_by_label("Accounts to recruit").fill("1")
    page.get_by_label("Chance that a link").select_option("constant")
    page.get_by_label("Chance for every link").fill("0.9")
    page.get_by_text("Advanced").click()
    page.get_by_label("Epsilon").fill("0.005")
    click(page, "Run campaign")
    expect(page.get_by_label("Progress of this stage")).to_be_visible()
