"""Awkward text in every place that takes text, through every page, header, mail and export."""

import csv
import io
import re
import zipfile
from xml.etree import ElementTree

import pytest
from django.db import connection, transaction
from django.db.models import Model

from tests import awkward
from tests.awkward import ACCOUNTS, SHOWN, TEXT
from tests.webapp.api.script import Script
from tests.webapp.member import file, text, work
from tests.webapp.scheduling import push, settle
from tests.webapp.walk import addresses_of, furnish, scripts_in, tags_in
from webapp.campaigns.models import Run

pytestmark = pytest.mark.postgres


def check(response, address):
    assert response.status_code < 500, address
    assert response.status_code not in (403, 404), address  # These would have read no text.
    assert all(value.isprintable() for value in response.headers.values()), address
    if "html" in response["Content-Type"]:
        assert "xss" not in dict(tags_in(response.text)), address
        assert "<b>B</b>" not in response.text, address
        assert not scripts_in(response.text), address
        assert not re.search(r"amp;777\b", response.text), address


def is_deleted(thing):
    return isinstance(thing, Model) and not type(thing).objects.filter(pk=thing.pk).exists()


@pytest.mark.slow
def test_it_stays_text_everywhere(owner, settings, mailoutbox):
    settings.EMAIL_HOST = "localhost"
    network = owner.upload(awkward.network(), filename=f"{TEXT}.csv", name=TEXT)
    owner.post(network.get_absolute_url(), {"accounts": file(awkward.LABELS, "<xss>.csv")})
    posts = owner.upload(awkward.POSTS, "posts", filename="<xss>\0" + "W" * 500, name=TEXT)
    topic = owner.define_topic(posts, awkward.KEYWORDS, name=TEXT)
    owner.post("/team/rename/", {"name": TEXT})
    things = furnish(owner, TEXT, network, topic, k=len(ACCOUNTS))
    run, addresses = things["runs"], addresses_of(things)
    nul = "\ufffd" if connection.vendor == "postgresql" else "\0"
    assert set(run.result["seeds"]) == {name.replace("\0", nul) for name in ACCOUNTS}
    owner.post(addresses["run-score"], {"list": "@SUM(A1)\n<xss>nobody"})
    work()
    scored = Run.objects.latest("pk")
    drafts = [owner.draft(file(awkward.POSTS), kind="posts"), owner.draft(file(awkward.network()))]

    others = [each.get_absolute_url() for each in (posts, scored, *drafts)] + things["shared"]
    pages = {address: owner.get(address, follow=True) for address in [*addresses.values(), *others]}
    for address, page in pages.items():
        check(page, address)
    for name in (
        "home",
        "team",
        "datasets",
        "dataset",
        "topic",
        "run",
        "run-report",
        "compare-runs",
    ):
        assert SHOWN in text(pages[addresses[name]]), name
    for address in (things["shared"][0], *map(addresses.get, ("campaign-share", "client"))):
        assert SHOWN in text(pages[address]), address
    for part in owner.get(addresses["run-selection"], {"q": TEXT}).json()["parts"].values():
        assert "<xss" not in part

    sheet = pages[addresses["run-csv"]].content.decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(sheet, newline="")) for cell in row]
    assert f"'{ACCOUNTS[0]}" in cells
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]
    book = zipfile.ZipFile(io.BytesIO(pages[addresses["run-xlsx"]].content))
    for content in [*map(book.read, book.namelist()), pages[addresses["run-gexf"]].content]:
        tags = {node.tag.rpartition("}")[2] for node in ElementTree.fromstring(content).iter()}
        assert not tags & {"xss", "hyperlink"}
    assert not any(b"<f>" in book.read(name) for name in book.namelist())
    exported = pages[addresses["run-json"]].json()
    assert (exported["campaign"], exported["result"]["seeds"]) == (TEXT, run.result["seeds"])
    assert Script(owner)("GET", f"runs/{run.pk}/result")["seeds"] == run.result["seeds"]

    campaign = owner.run(network, name=TEXT, prove=0.0).campaign
    push(network, awkward.network(leader=1))
    settle()
    switch = owner.post(f"/campaigns/{campaign.pk}/run/").url
    settle()
    for address in (switch, f"/campaigns/{campaign.pk}/history/", "/"):
        check(owner.get(address), address)
    letter = mailoutbox[0].message()
    assert (letter["Bcc"], letter.get_content_type()) == (None, "text/plain")
    assert mailoutbox[0].subject.isprintable()
    assert SHOWN in mailoutbox[0].subject
    assert SHOWN in mailoutbox[0].body.partition("Entering: ")[2]


@pytest.mark.parametrize("value", [f"{TEXT}\0", TEXT + "W" * 5000], ids=["NUL", "long"])
@pytest.mark.slow
def test_any_field_of_any_form_takes_it_or_says_why_not(owner, client, value):
    things = furnish(owner, "Plain")
    visits = [(owner, address) for address in addresses_of(things).values()]
    for visitor, address in [*visits, (client, "/sign-in/")]:
        page = visitor.get(address)
        check(page, address)
        tags = tags_in(page.text) if "html" in page["Content-Type"] else []
        names = {each["name"] for _, each in tags if "name" in each}
        fields = dict.fromkeys(names | {"name", "role", "keep", "version", "next"}, value)
        check(visitor.get(address.partition("?")[0], fields), address)
        with transaction.atomic():
            check(visitor.post(address, fields, follow=True), address)
            # Text that a form took stays for the later pages to show, but nothing stays deleted.
            transaction.set_rollback(any(map(is_deleted, things.values())))
