"""A signed-in user who does things through the pages, and a worker for the jobs that follow."""

from functools import cache
from html import unescape
from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.operations import copy_of, save_campaign
from webapp.celery import app
from webapp.datasets.models import Draft
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import Job, State
from webapp.jobs.runner import carry_out
from webapp.teams.models import Membership, Owned, Team, User
from webapp.topics.models import Topic

# Every account has one influencer, so by default every link is certain and reach is exact.
STARS = "source,target\nana,ben\nana,cam\nana,dee\neve,fay\n"
POSTS = "author,text\nfay,running and running\neve,I like running\nben,baking bread\n"


@cache
def _find_tasks():
    app.loader.import_default_modules()  # Slow, as it runs Django's checks.


TABS = ("", "accounts/", "evidence/", "method/")


def perform(job_id):
    """Do a job out of turn, unless it is taken, over, or still waiting for another."""
    if attempt := Attempt.claim(job_id):
        carry_out(attempt)


def work():
    """Do every waiting job here and now, oldest first."""
    _find_tasks()
    for job in Job.objects.filter(state=State.QUEUED).order_by("pk"):
        perform(job.pk)


def duplicate(campaign):
    return save_campaign(copy_of(campaign))


def file(content, name="file.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def text(response):
    return " ".join(unescape(response.text).split())


class FormValues(HTMLParser):
    """What one form of a page would send if it were left untouched."""

    def __init__(self, form_id):
        super().__init__()
        self.values, self._form_id, self._inside, self._select = {}, form_id, False, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self._inside = attrs.get("id") == self._form_id
        elif not self._inside:
            return
        elif tag == "select":
            self._select = attrs["name"]
        elif tag == "option" and ("selected" in attrs or self._select not in self.values):
            self.values[self._select] = attrs["value"] or ""
        elif tag == "input" and ("checked" in attrs or attrs["type"] not in ("radio", "checkbox")):
            unsaid = "on" if "checked" in attrs else ""
            self.values.setdefault(attrs["name"], []).append(attrs.get("value") or unsaid)


class Member(Client):
    def __init__(self, email, team=None, role="owner"):
        super().__init__()
        self.user = User.objects.create(email=email)
        self.team = team or Team.objects.create(name=email)
        self.membership = Membership.objects.create(team=self.team, user=self.user, role=role)
        self.force_login(self.user)

    def read(self, page):
        response = self.get(page.get_absolute_url() if isinstance(page, Owned) else page)
        assert response.status_code == 200
        return text(response)

    def read_tabs(self, run):
        """All of a run's pages, one after another."""
        return " ".join(self.read(f"/runs/{run.pk}/{tab}") for tab in TABS)

    def upload(self, content=STARS, kind="network", filename="file.csv", **fields):
        """Import with these settings and no others, whatever the preview thinks of them."""
        draft = self.draft(file(content, filename), kind=kind)
        fields = {"kind": draft.kind, "probabilities": "in-degree"} | fields
        self._finish(self.post(draft.get_absolute_url(), fields | {"action": "import-anyway"}), Job)
        return Draft.objects.get(pk=draft.pk).dataset

    def draft(self, *files, kind="network"):
        return self._finish(self.post(f"/datasets/new/{kind}/", {"file": files}), Draft)

    def press(self, draft, action, follow=False, **changes):
        """Send the preview's form as a browser would: as it is shown, but for `changes`."""
        shown = FormValues("settings")
        shown.feed(self.get(draft.get_absolute_url()).text)
        fields = shown.values | changes | {"action": action}
        return self.post(draft.get_absolute_url(), fields, follow=follow)

    def accept(self, draft, **changes):
        self._finish(self.press(draft, "import", **changes), Job)
        return Draft.objects.get(pk=draft.pk).dataset

    def reopen(self, dataset):
        return self._finish(self.post(f"/datasets/{dataset.pk}/reopen/"), Draft)

    def define_topic(self, source, keywords="running", **fields):
        fields = {"source": source.pk, "keywords": keywords, "weighting": "mentions"} | fields
        return self._finish(self.post("/topics/new/", fields), Topic)

    def send_campaign(self, network, url="/campaigns/new/", **fields):
        usual = {name: value for name, value in Campaign().settings().items() if value is not None}
        usual |= {"k": 1, "random_seed": 1}
        return self.post(url, {"network": network.pk, **usual, **fields})

    def run(self, network, **fields):
        return self._finish(self.send_campaign(network, **fields), Run)

    def _finish(self, response, model):
        assert response.status_code == 302, response.context["form"].errors
        work()
        return model.objects.latest("pk")
