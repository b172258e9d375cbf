from playwright.sync_api import expect

from tests.browser.steps import check_page, click, see, upload


def test_from_a_budget_to_scoring_a_list(analyst, tmp_path):
    page = analyst
    network, fees = tmp_path / "stars.csv", tmp_path / "fees.csv"
    network.write_text("source,target\nana,<b>ben\nana,cam\nana,dee\neve,fay\n")
    fees.write_text("account,fee\nana,900\neve,100\n<b>ben,400\ncam,600\n")
    upload(page, "Upload a network", network)
    see(page, "6 accounts")
    click(page, "Start a campaign")

    expect(page.get_by_label("Total to spend")).to_be_hidden()
    page.get_by_label("Budget", exact=True).check()
    expect(page.get_by_label("Accounts to recruit")).to_be_hidden()
    page.get_by_label("Total to spend").fill("50")
    page.get_by_label("Upload a file: fee per account").set_input_files(fees)
    click(page, "Run campaign")
    see(page, "Nothing is affordable")
    expect(page.get_by_label("Use the file fees.csv")).to_be_checked()
    check_page(page)
    page.get_by_label("Total to spend").fill("1,000")
    click(page, "Run campaign")

    see(page, "These 2 accounts reach about 4 of the 4 other accounts")
    see(page, "They cost 1,000.")
    for tab in ("Result", "Evidence"):
        click(page, tab)
        expect(page.locator(".chart .legend")).to_contain_text("No list can do better")
    click(page, "Accounts")
    click(page, "ana")
    see(page, "Why this account: ana")
    page.keyboard.press("Escape")
    expect(page.get_by_text("Why this account: ana")).to_be_hidden()

    click(page, "Score my list")
    page.get_by_label("Your accounts", exact=True).fill("<b>ben, cam")
    click(page, "Score this list")
    see(page, "Our list of the same cost reaches about 4 other")
    expect(page.locator("#chart .legend")).to_contain_text("Our list")
    check_page(page)
    click(page, "Accounts")
    expect(page.get_by_role("button", name="<b>ben")).to_be_visible()
    check_page(page)
