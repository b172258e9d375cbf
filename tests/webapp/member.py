"""A signed-in user who does things through the pages, and a worker for the jobs that follow."""

from html import unescape

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from webapp.campaigns.models import Run
from webapp.celery import app
from webapp.datasets.models import Dataset
from webapp.jobs.models import Job, State
from webapp.jobs.runner import perform
from webapp.teams.models import Membership, Owned, Team, User
from webapp.topics.models import Topic

# Every account has one influencer, so by default every link is certain and reach is exact.
STARS = "source,target\nana,ben\nana,cam\nana,dee\neve,fay\n"
POSTS = "author,text\nfay,running and running\neve,I like running\nben,baking bread\n"


def work():
    """Do every waiting job here and now, oldest first."""
    app.loader.import_default_modules()
    for job in Job.objects.filter(state=State.QUEUED).order_by("pk"):
        perform(job.pk)


def file(content, name="file.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def text(response):
    return " ".join(unescape(response.text).split())


class Member(Client):
    def __init__(self, email):
        super().__init__()
        self.user = User.objects.create(email=email)
        self.team = Team.objects.create(name=email)
        Membership.objects.create(team=self.team, user=self.user, role="owner")
        self.force_login(self.user)

    def read(self, page):
        response = self.get(page.get_absolute_url() if isinstance(page, Owned) else page)
        assert response.status_code == 200
        return text(response)

    def upload(self, content=STARS, kind="network", filename="file.csv", **fields):
        response = self.post(f"/datasets/new/{kind}/", {"file": file(content, filename), **fields})
        return self._finish(response, Dataset)

    def define_topic(self, source, keywords="running", **fields):
        fields = {"source": source.pk, "keywords": keywords, "weighting": "mentions"} | fields
        return self._finish(self.post("/topics/new/", fields), Topic)

    def send_campaign(self, network, url="/campaigns/new/", **fields):
        usual = {"k": 1, "model": "ic", "algorithm": "dssa", "epsilon": 0.1, "random_seed": 1}
        return self.post(url, {"network": network.pk, **usual, **fields})

    def run(self, network, **fields):
        return self._finish(self.send_campaign(network, **fields), Run)

    def _finish(self, response, model):
        assert response.status_code == 302, response.context["form"].errors
        work()
        return model.objects.latest("pk")
