from pathlib import Path

from playwright.sync_api import expect

from tests.browser.steps import check_page, click, see, upload
from tests.services import wait_for
from tests.webapp.test_add_version import posts


def test_keeping_posts_current(analyst, app, tmp_path):
    page = analyst

    def export(name, *days):
        (tmp_path / name).write_text(posts(*days))
        return tmp_path / name

    upload(page, "Upload posts", export("january.csv", 1, 2, 3, 4))
    see(page, "4 posts, 4 authors")
    see(page, "has 5 accounts, 4 links")  # The page loads again when that import ends.
    page.wait_for_load_state()
    dataset, folder = page.url, Path(page.locator(".folder").first.inner_text())
    an_upload_is_cancelled(page, export("more.csv", 4, 5))
    page.get_by_label("Add more posts").set_input_files(tmp_path / "more.csv")
    see(page, "5 posts, 5 authors")

    page.get_by_label("Replace the posts").set_input_files(export("cut.csv", 1))
    see(page, "Version 3 shrank suspiciously")
    check_page(page)
    click(page, "Data")
    see(page, "so version 2 stays in use")
    check_page(page)
    page.goto(dataset)
    click(page, "Use it anyway")
    see(page, "Version 3 is now in use")

    folder.mkdir(parents=True, exist_ok=True)  # The first scan may not have come yet.
    (folder / "night.csv").write_text(posts(9, 10))
    # The rest of the file's wait is skipped, not the scan, the copy or the import.
    wait_for(lambda: app.python(_HURRY) == "1")
    wait_for(lambda: "3 posts, 3 authors" in page.request.get(dataset).text())
    page.goto(dataset)
    see(page, "Appended from the inbox")
    check_page(page)

    a_topic_with_a_window_comes_and_goes(page, dataset)
    page.get_by_text("Prune old versions").click()
    click(page, "See what would go")
    see(page, "No run needs them")
    check_page(page)
    click(page, "Prune 3 versions")
    see(page, "Pruning 3 versions freed")
    page.get_by_label("Name of the dataset").fill("Winter")
    click(page, "Rename")
    expect(page.get_by_role("heading", level=1)).to_have_text("Winter")


_HURRY = """
from django.db.models import F
from webapp.datasets.inbox.scan import STEADY, scan
scan()
print(Arrival.objects.filter(name="night.csv").update(steady_since=F("steady_since") - STEADY))
"""


def an_upload_is_cancelled(page, path):
    held = []
    page.route(page.url, lambda route: held.append(route), times=1)
    page.get_by_label("Add more posts").set_input_files(path)
    click(page, "Cancel the upload")
    see(page, "The upload was cancelled")
    assert not page.faults


def a_topic_with_a_window_comes_and_goes(page, dataset):
    click(page, "Define a topic")
    page.get_by_label("Keywords", exact=True).fill("running")
    page.get_by_label("Only the last so many days").fill("3")
    check_page(page)
    click(page, "Save topic")
    see(page, "No post falls in the 3 days")
    click(page, "Edit topic")
    page.get_by_label("The newest post").check()
    click(page, "Save topic")
    see(page, "holds 2 of 3 posts")
    check_page(page)

    page.goto(dataset)
    click(page, "Delete…")
    see(page, "This dataset is still needed")
    check_page(page)
    click(page, "running")
    click(page, "Delete…")
    check_page(page)
    click(page, "Delete topic")
    see(page, "was deleted")
    page.goto(dataset)


def test_a_job_that_ends_does_not_undo_a_click(analyst):
    page, held, ends = analyst, [], []

    def answer_poll(route):
        route.fulfill(headers={"HX-Refresh": "true"} if held else {})
        ends.extend(held)

    page.route("**/poll", answer_poll)
    page.route("**/datasets/", lambda route: held.append(route), times=1)
    page.wait_for_load_state()
    page.evaluate(_POLL_AND_LEAVE)
    for _ in range(100):
        if len(ends) < 3:
            page.wait_for_timeout(100)
    assert len(ends) >= 3  # A page that had loaded again would have stopped asking.
    held[0].continue_()
    page.wait_for_url("**/datasets/")


_POLL_AND_LEAVE = """() => {
  const poll = '<p hx-get="/poll" hx-trigger="every 100ms" hx-swap="none"></p>';
  document.body.insertAdjacentHTML("beforeend", poll);
  htmx.process(document.body);
  setTimeout(() => document.querySelector('a[href="/datasets/"]').click());
}"""
