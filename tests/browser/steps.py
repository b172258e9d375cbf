"""What an analyst does in the browser."""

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


def upload(page, button, path):
    click(page, "Data")
    click(page, button)
    page.get_by_label("File", exact=True).set_input_files(path)
    click(page, "Upload")


def start_long_run(page, tmp_path):
    """Little spreads and the guarantee is as tight as can be, so this takes very many samples."""
    network = tmp_path / "pairs.csv"
    network.write_text("".join(f"a{n},b{n}\n" for n in range(20_000)))
    upload(page, "Upload a network", network)
    see(page, "40,000 accounts")
    click(page, "Start a campaign")
    page.get_by_label("Accounts to recruit").fill("1")
    page.get_by_text("Advanced").click()
    page.get_by_label("Epsilon").fill("0.005")
    click(page, "Run campaign")
    expect(page.get_by_label("Progress of this stage")).to_be_visible()
