"""One of every kind of thing, made as users make them, in a database of its own."""

from base64 import b64encode
from urllib.parse import urlsplit

from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.test.utils import setup_test_environment

from tests.webapp.api.script import Script
from tests.webapp.member import Member, file, work
from tests.webapp.pictures import picture
from webapp.campaigns.models import Run
from webapp.jobs.models import Job
from webapp.sharing.models import ShareLink
from webapp.teams import mail

PASSWORD = "tall green tea"


def stars(**followers):
    """Every account has one influencer, so every link is certain."""
    rows = (f"{hub},{hub}{n}\n" for hub, count in followers.items() for n in range(count))
    return "source,target\n" + "".join(rows)


def posts(*rows):
    return "author,text,time\n" + "".join(f"{who},{text},2024-{day}\n" for who, text, day in rows)


def fill():
    setup_test_environment()
    call_command("migrate", verbosity=0, skip_checks=True)
    owner = Member("owner@example.com")
    members = [owner] + [Member(f"{r}@example.com", owner.team, r) for r in ("analyst", "viewer")]
    for member in [*members, Member("outsider@example.com")]:
        member.user.set_password(PASSWORD)
        member.user.save()
        member.force_login(member.user)
    assert owner.post("/invitations/new/", {"role": "viewer"}).status_code == 200
    mail.post(owner.team, owner.user.email, "Not sent yet", "It waits.", user=owner.user)

    script = Script(owner)
    network, topic = _data(owner, script)
    campaign = _campaigns(owner, script, network, topic)
    shared = _share(script, campaign)
    assert not Job.objects.exclude(state="done").exclude(version__number=4)
    waiting = script("POST", "runs", {"campaign": script.define(network=network, k=2, prove=0)})
    Session.objects.all().delete()
    return {
        "emails": [member.user.email for member in members],
        "password": PASSWORD,
        "token": script.token,
        "campaign": campaign,
        "shared": shared,
        "waiting_run": waiting["id"],
        "results": {
            run.pk: [run.result["seeds"], run.result["reach"]]
            for run in Run.objects.exclude(result=None)
        },
    }


def _data(owner, script):
    table = file("account,label,segment,fee\nana,Ana Núñez,sport,9\neve,Eve,food,4\n", "who.csv")
    network = script.upload(stars(ana=5, eve=2), name="Stars", accounts=table)
    script.push(network, stars(ana=6, eve=3))
    script("POST", f"datasets/{network}/prune", {"keep": 1})
    talk = posts(("ana0", "running with @ana", "01-05"), ("eve0", "running @eve", "03-01"))
    source = script.upload(talk, "posts", name="Talk")
    script("POST", f"datasets/{source}/network", {})
    script.push(source, posts(("eve1", "running late @eve", "03-02")), append="true")
    weights = script.upload("account,weight\nana1,2\neve1,5\n", "weights", name="Buyers")
    script("POST", "topics", {"source": weights, "name": "Buyers"})
    window = {"window_days": 30, "window_from": "newest"}
    topic = script("POST", "topics", {"source": source, "keywords": ["running"], **window})
    owner.draft(file(stars(zoe=2), "Déjà vu.csv"))
    return network, topic["id"]


def _campaigns(owner, script, network, topic):
    weekly = script.define(network=network, name="Weekly")
    script.run(weekly)
    script.push(network, stars(ana=6, eve=12))
    assert script.push(network, "not a network")["state"] == "failed"
    advised = script.run(weekly)
    assert script("GET", f"runs/{advised}")["verdict"] == "switch"
    [switch] = script("GET", f"campaigns/{weekly}/roster")["proposals"]
    script("POST", f"campaigns/{weekly}/roster/adopt", {"proposal": switch["id"]})
    script("PUT", f"campaigns/{weekly}/schedule", {"every": "weekly", "time_zone": "Europe/Paris"})
    script("POST", f"runs/{advised}/repeat")
    listed = {"list_file": file("account\nana\n", "mine.csv")}
    assert owner.post(f"/runs/{advised}/score/", listed).status_code == 302
    work()

    terms = {"budget": 10, "fees": {"ana": 9, "eve": 6}, "default_fee": 20, "exclude": ["ana0"]}
    script.run(script.define(network=network, topic=topic, k=None, **terms))
    signed = [{"account": "eve", "status": "signed", "agreed_fee": 5, "note": "Two posts"}]
    script("PATCH", f"campaigns/{weekly}/roster/entries", {"entries": signed})
    script("POST", "do-not-contact", {"accounts": ["ana5"], "reason": "A rival"})
    work()
    archived = script.define(network=network, k=None, goal="50%", model="lt")
    script.run(archived)
    script("PATCH", f"campaigns/{archived}", {"archived": True})
    return weekly


def _share(script, campaign):
    """Give the path of a link, which is made to last for as long as the release is tested."""
    look = {"name": "Acme", "colour": "#1a5fb4", "logo": b64encode(picture()).decode()}
    details = {"client": script("POST", "clients", look)["id"], "ends_on": "2999-12-31"}
    script("PATCH", f"campaigns/{campaign}", details)
    link = script("POST", f"campaigns/{campaign}/share-links", {"shows_notes": True})
    ShareLink.objects.update(expires_at="2999-12-31T00:00Z")
    return urlsplit(link["url"]).path
