"""What an analyst does in the browser."""

from itertools import permutations

from playwright.sync_api import expect


def click(page, name):
    button, link = (page.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
    button.or_(link).first.click()


def see(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def join(page, server):
    page.goto(server.link)
    page.get_by_label("Email").fill("ana@example.com")
    page.get_by_label("Password", exact=True).fill("tall green tea")
    page.get_by_label("Password again").fill("tall green tea")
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


def start_long_run(page, tmp_path):
    """In a dense network a sample is slow but small, so this takes minutes and little memory."""
    network = tmp_path / "dense.csv"
    network.write_text("".join(f"n{u},n{v}\n" for u, v in permutations(range(500), 2)) + "x,y\n")
    upload(page, "Upload a network", network)
    see(page, "502 accounts")
    click(page, "Start a campaign")
    page.get_by_label("Accounts to recruit").fill("1")
    page.get_by_label("Chance that a link").select_option("constant")
    page.get_by_label("Chance for every link").fill("0.9")
    page.get_by_text("Advanced").click()
    page.get_by_label("Epsilon").fill("0.005")
    click(page, "Run campaign")
    expect(page.get_by_label("Progress of this stage")).to_be_visible()
