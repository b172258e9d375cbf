"""What a walk over every route needs: one of each thing, their addresses, and a look at a page."""

from html.parser import HTMLParser
from urllib.parse import urlencode

from django.urls import reverse

from tests.webapp.member import POSTS, STARS, Member, file, work
from webapp.rosters.models import Blocked
from webapp.rosters.operations import block
from webapp.sharing.operations import make_link
from webapp.teams.models import ApiToken, Invitation
from webapp.teams.tokens import create_token
from webapp.urls import urlpatterns

PUBLIC = {"health", "sign-in", "sign-out", "join", "password-forgot", "password-reset", "api"}
BY_LINK = [route for route in urlpatterns if str(route.pattern).startswith("shared/")]
PUBLIC |= {route.name for route in BY_LINK}


def furnish(owner, name, network=None, topic=None, **campaign):
    """One of each thing, by the word for it in paths."""
    topic = topic or owner.define_topic(owner.upload(POSTS, "posts", name=name), name=name)
    network = network or owner.upload(name=name)
    campaign["new_client"] = name[:100]
    runs = [owner.run(network, topic=topic.pk, name=name, prove=0.0, **campaign) for _ in range(2)]
    block(owner.team, [f"{name} rival"], name, owner.user.email)
    work()
    colleague = Member(f"secret-{owner.user.email}", owner.team, "analyst")
    create_token(colleague.membership, name)
    owner.post(reverse("invitation-new"), {"role": "viewer", "note": name})
    link, token = make_link(
        runs[0].campaign,
        owner.membership,
        label=name[:100],
        days=1,
        shows_fees=True,
        shows_notes=True,
    )
    return {
        "share-links": link,
        "shared": [reverse(route.name, args=[token]) for route in BY_LINK],
        "jobs": runs[0].job,
        "datasets": network,
        "posts": topic.source,
        "topics": topic,
        "drafts": owner.draft(file(STARS, f"{name}.csv")),
        "campaigns": runs[0].campaign,
        "clients": runs[0].campaign.client,
        "runs": runs[0],
        "members": colleague.membership,
        "do-not-contact": Blocked.objects.latest("pk"),
        "tokens": ApiToken.objects.latest("pk"),
        "invitations": Invitation.objects.latest("pk"),
        "card": "?" + urlencode({"name": runs[0].result["seeds"][0]}),
        "compare-runs": f"?run={runs[0].pk}&run={runs[1].pk}",
        "compare-campaigns": f"?campaign={runs[0].campaign_id}&campaign={runs[1].campaign_id}",
    }


def addresses_of(things):
    """An address of each private route, among these things, by the route's name."""

    def address(route):
        values = {"kind": "network"}
        if "pk" in route.pattern.converters:
            noun = "posts" if route.name == "dataset-network" else str(route.pattern).split("/")[0]
            values["pk"] = things[noun].pk
        path = reverse(route.name, kwargs={key: values[key] for key in route.pattern.converters})
        return path + query if isinstance(query := things.get(route.name), str) else path

    return {route.name: address(route) for route in urlpatterns if route.name not in PUBLIC}


def tags_in(markup):
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(markup)
    return tags


def scripts_in(markup):
    """The tags that hold script of their own, or load something from another host."""

    def offends(name, value):
        value = (value or "").strip().lower()
        foreign = name == "src" and value.startswith(("http", "//"))
        return (
            foreign or name.startswith(("on", "hx-on")) or value.startswith(("javascript:", "js:"))
        )

    return [
        (tag, attributes)
        for tag, attributes in tags_in(markup)
        if (
            tag == "script" and "src" not in attributes and "json" not in attributes.get("type", "")
        )
        or any(offends(*each) for each in attributes.items())
    ]
