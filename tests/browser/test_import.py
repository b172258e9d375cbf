from playwright.sync_api import expect

from tests.browser.steps import check_page, click, preview, see
from tests.webapp.logs import ROWS, log

TWEETS = (
    "author,text\n"
    "ana,Out running again\n"
    "ben,RT @ana: Out running again\n"
    "cam,Baking bread with @ben today\n"
)
DROP = """([name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([content], name));
  const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector("h1").dispatchEvent(drop);
}"""


def test_previewing_mending_and_importing(analyst, tmp_path):
    page = analyst
    fans = tmp_path / "fans.csv"
    fans.write_text("a,b\n" + "".join(f"fan{i},star\n" for i in range(30)))

    one_dropped_export_leads_to_a_campaign(page)
    a_reversed_file_is_turned_in_the_preview(page, fans)
    dates_are_typed_under_the_chart_of_a_log(page, tmp_path / "log.csv")
    the_forms_work_without_scripts(page, fans)


def one_dropped_export_leads_to_a_campaign(page):
    click(page, "Upload a network")
    page.wait_for_load_state()
    page.evaluate(DROP, ["tweets.csv", TWEETS])
    expect(page.get_by_label("Also make a network")).to_be_checked()
    click(page, "Import")
    see(page, "3 posts, 3 authors")
    click(page, "Define a topic")
    page.get_by_label("Keywords", exact=True).fill("running")
    click(page, "Save topic")
    see(page, "Found 2 of 2 interested authors in the network")
    click(page, "Start a campaign")
    page.get_by_label("Accounts to recruit").fill("2")
    click(page, "Run campaign")
    see(page, "These 2 accounts reach")


def a_reversed_file_is_turned_in_the_preview(page, fans):
    page.set_viewport_size({"width": 360, "height": 740})
    preview(page, "Upload a network", fans)
    see(page, "looks reversed")
    page.get_by_role("radio").nth(1).check()
    expect(page.get_by_text("looks reversed")).to_have_count(0)
    expect(page.get_by_role("radio").nth(1)).to_be_focused()
    check_page(page)
    page.get_by_label("Name").fill("Fans")
    click(page, "Import")
    see(page, "star (30 links)")
    expect(page.get_by_role("heading", level=1)).to_have_text("Fans")


def dates_are_typed_under_the_chart_of_a_log(page, path):
    path.write_text(log(*ROWS))
    preview(page, "Upload a network", path)
    page.get_by_label("First date").press_sequentially("03032024", delay=50)
    page.get_by_label("Name").focus()
    see(page, "Grey bars are outside")
    expect(page.get_by_label("First date")).to_have_value("2024-03-03")


def the_forms_work_without_scripts(page, fans):
    signed_in = page.context.storage_state()
    plain = page.context.browser.new_page(java_script_enabled=False, storage_state=signed_in)
    plain.goto(page.url)
    click(plain, "Data")
    click(plain, "Upload a network")
    plain.get_by_label("Drop your file here").set_input_files(fans)
    click(plain, "Upload")
    plain.get_by_label("The first row is").select_option("Data")
    click(plain, "Update the preview")
    see(plain, "a influences b")
    click(plain, "Import")
    see(plain, "Network · fans.csv")
