import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

from tests.browser.steps import check_page, click, see, sign_in
from tests.conftest import ROOT
from tests.services import PASSWORD, PATIENCE

GUEST = "benedicta.with-a-long-name@marketing.example.com"


def choose_password(page, label, password):
    page.get_by_label(label, exact=True).fill(password)
    page.get_by_label(f"{label} again").fill(password)
    check_page(page)


def test_a_viewer_is_invited_makes_a_token_and_is_reset_and_removed(analyst, app):
    page = analyst
    click(page, "Team")
    click(page, "Invite someone")
    page.get_by_label("Viewer").check()
    check_page(page)
    click(page, "Make the link")
    link = page.get_by_label("Invitation link").input_value()
    click(page, "Copy")
    see(page, re.compile("Copied|Selected"))
    check_page(page)
    page.reload()
    page.goto(f"{app.address}/team/")
    assert page.get_by_role("button", name="Withdraw").count() == 1

    page.goto(link)
    page.get_by_label("Email").fill(GUEST)
    choose_password(page, "Password", PASSWORD)
    click(page, "Create account")
    click(page, "Account")
    click(page, "New token")
    page.get_by_label("Name").fill("Nightly export")
    click(page, "Make the token")
    click(page, "Done")
    see(page, "never used")
    check_page(page)
    click(page, "Sign out")

    sign_in(page, app, page.email)
    click(page, "Team")
    page.get_by_label(f"Role of {GUEST}").select_option("analyst")
    click(page, "Change role")
    see(page, "is now analyst")
    check_page(page)
    click(page, "Reset password")
    page.goto(page.get_by_label("Reset link").input_value())
    choose_password(page, "New password", "short black coffee")
    click(page, "Set password")
    see(page, "Your new password is set")
    click(page, "Sign out")

    sign_in(page, app, page.email)
    click(page, "Team")
    click(page, "Remove")
    see(page, "Nightly export")
    check_page(page)
    click(page, "Remove from the team")
    see(page, "no longer in the team")


def test_a_printed_link_that_is_sent_twice_at_once_makes_one_account(app):
    command = [sys.executable, ROOT / "manage.py", "new_team"]
    link = subprocess.check_output(command, env=app.environment, text=True).strip()
    assert link.startswith(f"{app.address}/join/")

    def join(number):
        csrf = "a" * 32
        fields = {"email": f"at-once-{number}@example.com", "csrfmiddlewaretoken": csrf}
        body = urlencode(fields | {"password1": PASSWORD, "password2": PASSWORD})
        headers = {
            "Cookie": f"csrftoken={csrf}",
            "Content-Type": "application/x-www-form-urlencoded",
        }
        with closing(HTTPConnection("127.0.0.1", app.port, timeout=PATIENCE)) as connection:
            connection.request("POST", urlsplit(link).path, body, headers)
            return connection.getresponse().status

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(join, range(2))) in ([200, 302], [302, 404])
