"""Using all that a release left behind, in a process that has it as its data."""

import json
import re
from html import unescape
from pathlib import Path
from urllib.parse import urljoin, urlsplit

from django.core.management import call_command
from django.test import Client
from django.test.utils import setup_test_environment
from django.urls import resolve

from tests.webapp.api.script import Script
from tests.webapp.member import work
from webapp.datasets.models import StoredNetwork, Version
from webapp.datasets.tasks import watch_pushed_data
from webapp.jobs.models import Job
from webapp.rosters.tasks import tend

EXPORTS = ("accounts.csv", "accounts.xlsx", "network.gexf", "result.json", "report/", "selection/")


def visit(release, backup=None):
    """Give the names of the routes that were opened."""
    facts = json.loads(Path(release, "facts.json").read_text())
    setup_test_environment()
    if backup:
        call_command("restore", backup)
    else:
        call_command("migrate", verbosity=0, skip_checks=True)
    stored = set(StoredNetwork.objects.values_list("file", flat=True))

    owner = Client()
    form = {"username": facts["emails"][0], "password": facts["password"]}
    assert owner.post("/sign-in/", form).status_code == 302
    exports = [f"/runs/{run}/{export}" for run in facts["results"] for export in EXPORTS]
    routes = _walk(owner, ["/", *exports])
    for run, expected in facts["results"].items():
        result = owner.get(f"/runs/{run}/result.json").json()["result"]
        assert [result["seeds"], result["reach"]] == expected
    assert all(email in owner.get("/team/").text for email in facts["emails"])

    if "shared" in facts:  # Release 1.0.0 had no share links.
        page = Client().get(facts["shared"]).text
        assert all(part in page for part in ("Two posts", "#1a5fb4", "data:image/png;base64,iVBOR"))

    _use_token(facts)
    _upgrade()
    assert stored == set(StoredNetwork.objects.values_list("file", flat=True)), "it was rebuilt"
    return sorted(routes)


def _upgrade():
    """The versions gain their tables unasked and once, and are otherwise as they were."""
    versions = Version.objects.order_by("pk")
    before = list(versions.values_list("fingerprint", "report__links", "report__posts"))
    for _ in range(len(before)):
        watch_pushed_data()
        work()
    assert list(versions.values_list("fingerprint", "report__links", "report__posts")) == before
    assert not Job.objects.filter(kind="upgrade").exclude(state="done", upgraded__kept=True)
    posts = versions.filter(dataset__name="Talk")
    assert [version.tables.get().holds for version in posts] == ["posts", "posts"]
    histories = [version.history for version in versions.filter(follows__in=posts)]
    assert [(each.events, each.first[:10], each.last[:10]) for each in histories] == [
        (2, "2024-01-05", "2024-03-01"),
        (3, "2024-01-05", "2024-03-02"),
    ]


def _walk(client, paths):
    """Open these, and every page that they lead to."""
    for path in paths:
        response = client.get(path, follow=True)
        assert response.status_code == 200, path
        if "html" in response["Content-Type"]:
            for link in re.findall(r'<a [^>]*href="(/[^"]*)"', response.text):
                address = urlsplit(urljoin(path, unescape(link)))
                names_account = address.query.startswith("name=")
                found = address.path + (f"?{address.query}" if names_account else "")
                if found not in paths:
                    paths.append(found)
    return {resolve(urlsplit(path).path).url_name for path in paths}


def _use_token(facts):
    script = Script()
    script.client = Client(headers={"Authorization": f"Bearer {facts['token']}"})

    def outcome(run):
        result = script("GET", f"runs/{run}/result")
        return [result["seeds"], round(result["reach"])]  # It estimates a whole number.

    for noun in ("datasets", "topics", "campaigns", "runs"):
        listed = script("GET", noun)["items"]
        assert listed
        for each in listed:
            assert script("GET", f"{noun}/{each['id']}")["id"] == each["id"]
    assert outcome(min(facts["results"])) == [["ana"], 7]
    assert script("GET", f"campaigns/{facts['campaign']}/schedule")["every"] == "weekly"

    tend()
    work()
    roster = script("GET", f"campaigns/{facts['campaign']}/roster")
    assert [each["account"] for each in roster["entries"]] == ["eve"]
    assert (roster["reach"]["planned"]["reach"], roster["proposals"]) == (13, [])
    assert outcome(facts["waiting_run"]) == [["eve", "ana"], 20]
    assert outcome(script.run(facts["campaign"])) == [["eve"], 13]
