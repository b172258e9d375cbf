"""Which data a campaign's cards and warnings rest on."""

import hashlib
import json
from dataclasses import dataclass

from engine.facade.basics import InputError
from engine.facade.cards import Material
from engine.facade.data import parse_keywords
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.operations.runs import why_pruned
from webapp.cards.models import SafetyWords
from webapp.datasets.contents import posts_in
from webapp.datasets.models import Kind, Version
from webapp.datasets.networks import network_for
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import Job


@dataclass(frozen=True)
class Basis:
    """A campaign's latest result, with its posts and its brand-safety words."""

    run: Run
    posts: list[Version]
    """The topic's, and those that the network came from."""
    words: str

    @classmethod
    def of(cls, campaign: Campaign) -> "Basis | None":
        if not (run := campaign.latest_result()):
            return None
        topic = run.source if run.source and run.source.dataset.kind != Kind.WEIGHTS else None
        posts = {each.pk: each for each in (topic, _own_posts(run.network)) if each}
        return cls(run, list(posts.values()), words_of(campaign))

    @property
    def can_warn(self) -> bool:
        return bool(self.posts or self.run.network.history)

    @property
    def mark(self) -> str:
        """The same for another run on the same data, which need not be read again."""
        versions = [each.pk for each in (self.run.network, *self.posts)]
        return digest(versions, bool(self.run.network.history), self.run.keywords, self.words)

    @property
    def imports(self) -> list[Job]:
        """Waiting for these keeps their files from being pruned meanwhile."""
        kept = (each.kept_copy() for each in (*self.run.versions, *self.posts))
        return [each.job for each in kept if each]

    def kept_run(self) -> Run:
        """The run, pointed at versions that still have their files. It must not be saved."""
        if pruned := why_pruned(self.run):
            raise InputError(f"{pruned} Run the campaign again.")
        run = Run.objects.defer("result").get(pk=self.run.pk)
        for role in ("network", "source"):
            if version := getattr(run, role):
                setattr(run, role, version.kept_copy())
        return run

    def material(self, attempt: Attempt) -> Material:
        run = self.kept_run()
        rule = "forecast" if run.network.history else run.request["probabilities"]
        kept = (each.kept_copy() for each in self.posts)
        return Material(
            network_for(run.network, rule, attempt)[0],
            [posts_in(each, attempt.progress) for each in kept if each],
            parse_keywords(run.keywords, "saved") if run.keywords else (),
            parse_keywords(self.words) if self.words else (),
        )


def words_of(campaign: Campaign) -> str:
    words = SafetyWords.objects.filter(campaign=campaign).values_list("text", flat=True)
    return words.first() or ""


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _own_posts(network: Version) -> Version | None:
    if network.report.get("texts"):
        return network
    if network.follows and network.follows.kept_copy():
        return network.follows
    posts = network.dataset.own_posts()
    return posts.good_version() if posts and posts.kind == Kind.POSTS else None
