"""Seeded orders of all that can happen to a roster, judged by a model that shares no code with it.

Each hub reaches itself and its own followers for certain. The model knows accounts in lower case,
while the data spells them now one way and now another. ROSTER_SEEDS=100-400 tries other orders.
"""

import logging
import os
import random
from contextlib import suppress

import pytest

from engine.facade.basics import InputError
from tests.webapp import rosters
from tests.webapp.member import perform
from tests.webapp.rosters import BY, summary
from tests.webapp.scheduling import push, stars, unexplained  # noqa: F401
from webapp.campaigns import operations as campaigns
from webapp.campaigns.models import Campaign, Listing
from webapp.jobs.models import Job
from webapp.rosters import operations
from webapp.rosters.tasks import tend

HUBS = ["ana", "ben", "cam", "dee", "eve", "fay"]
REFUSALS = ("declined", "ruled_out")
STEPS = 40
FIRST, LAST = map(int, os.environ.get("ROSTER_SEEDS", "0-5").split("-"))


def lower(names):
    found = [name.lower() for name in names]
    assert len(set(found)) == len(found), f"An account is there twice: {names}"
    return set(found)


def names_in(proposal, way):
    return lower([each["account"] for each in proposal.change[way]])


class Model:
    """What the people have decided, and the settings that they have saved."""

    def __init__(self):
        self.held, self.signed, self.refused, self.blocked = set(), set(), set(), set()
        self.agreed, self.settings = {}, {}
        self.is_filled = self.is_automatic = False

    @property
    def barred(self):
        return (self.refused | self.blocked) - self.signed

    def mark(self, name, status, fee):
        for group, belongs in (
            (self.held, status not in REFUSALS),
            (self.signed, status == "signed"),
            (self.refused, status in REFUSALS),
        ):
            (group.add if belongs else group.discard)(name)
        if fee is not None:
            self.agreed[name] = fee

    def cost(self, names):
        return sum(self.agreed.get(name, self.settings["fees"].get(name, 0)) for name in names)

    def check_offer(self, names):
        """A whole list that Seedwise proposes or adopts."""
        assert self.signed <= names
        assert not names & self.barred
        if (budget := self.settings["budget"]) is not None:
            assert self.cost(names - self.signed) <= max(budget - self.cost(self.signed), 0)
        if (k := self.settings["k"]) is not None:
            assert len(names) <= max(k, len(self.signed))


class Story:
    """Does things to one campaign, and tells the model of those that were not refused."""

    def __init__(self, owner, seed):
        self.rng, self.model, self.team = random.Random(seed), Model(), owner.team
        self.aim = ("k", "budget", "goal")[seed % 3]
        self.seen, self.tried, self.barred_at_start, self.listed_ever = [], [], {}, set()
        self.data = {1: self.followers()}
        network = owner.upload(stars(**self.data[1]))
        self.campaign = Campaign(team=self.team, network=network, prove=0.0, random_seed=seed)
        while not self.model.settings:
            with suppress(InputError):
                self.change_settings()
        self.run()

    def followers(self):
        present = self.rng.sample(HUBS, self.rng.choice([2, 5, 5, 6, 6, 6]))
        spell = self.rng.choice([str.lower, str.lower, str.title])
        return {spell(name): self.rng.randint(1, 12) for name in present}

    def other_settings(self):
        """A campaign with them, unsaved, and the same as the model keeps them."""
        rng, campaign = self.rng, self.campaign
        campaign = Campaign.objects.get(pk=campaign.pk) if campaign.pk else campaign
        aim = rng.choice([self.aim] * 4 + ["k", "budget", "goal"])
        campaign.k = rng.randint(1, 4) if aim == "k" or rng.random() < 0.2 else None
        has_budget = aim == "budget" or (aim == "goal" and rng.random() < 0.3)
        campaign.budget = rng.choice([0, 20, 50, 70, 100]) if has_budget else None
        campaign.goal = str(rng.randint(4, 25)) if aim == "goal" else ""
        fees = {}
        if has_budget or rng.random() < 0.4:
            fees = {name: rng.choice([0, 10, 20, 20, 30, 50]) for name in rng.sample(HUBS, 5)}
        self.listed_ever |= set(fees.items())
        texts = {
            "fees": "".join(f"{name},{fee}\n" for name, fee in fees.items()),
            **{name: rng.choice(HUBS) * (rng.random() < 0.2) for name in ("include", "exclude")},
        }
        for name, text in texts.items():
            setattr(campaign, name, Listing(team=self.team, text=text) if text else None)
        return campaign, {"k": campaign.k, "budget": campaign.budget, "fees": fees}

    def change_settings(self):
        campaign, settings = self.other_settings()
        self.campaign = campaigns.save_campaign(campaign)
        self.model.settings = settings
        if self.rng.random() < 0.8:
            self.run()

    def new_data(self):
        followers = self.followers()
        push(self.campaign.network, stars(**followers))
        self.data[self.campaign.network.newest_version().number] = followers
        self.run()

    def run(self):
        self.campaign.refresh_from_db()
        self.barred_at_start.setdefault(campaigns.start_run(self.campaign), self.model.barred)

    def mark(self):
        rng, model = self.rng, self.model
        among = sorted(rng.choice([model.held, model.held, model.refused, HUBS]) or HUBS)
        names = rng.sample(among, rng.choice([1, 1, 1, len(among)]))
        status = rng.choice(["suggested", "contacted", "signed", "signed", *REFUSALS])
        fee = rng.choice([None, None, 0, 15, 45, 120])
        typed = [rng.choice([name, f"@{name.upper()}"]) for name in names]
        operations.change(self.campaign, [operations.Edit(n, status, fee) for n in typed], BY)
        for name in names:
            model.mark(name, status, fee)

    def block(self):
        name = self.rng.choice(HUBS)
        operations.block(self.team, [name.upper()], "", BY)
        self.model.blocked.add(name)
        if name in self.model.held - self.model.signed:
            self.model.mark(name, "ruled_out", None)

    def unblock(self):
        if blocked := self.team.do_not_contact.last():
            operations.unblock(blocked)
            self.model.blocked.remove(blocked.name.lower())

    def some_advice(self):
        """Mostly advice that stands, and else any that was ever shown."""
        standing = summary(self.campaign).proposals
        choices = standing if standing and self.rng.random() < 0.7 else self.seen
        return self.rng.choice(choices) if choices else None

    def adopt(self):
        if proposal := self.some_advice():
            operations.adopt(self.campaign, proposal.id, BY)
            self.model.held = lower(proposal.accounts)
            self.model.check_offer(self.model.held)

    def dismiss(self):
        if proposal := self.some_advice():
            operations.dismiss(self.campaign, proposal.id, BY)

    def try_settings(self):
        campaign, settings = self.other_settings()
        run = campaigns.try_settings(campaign)
        self.tried.append((run, settings))
        self.barred_at_start[run] = self.model.barred

    def adopt_what_if(self):
        if not self.tried:
            return
        run, settings = self.rng.choice(self.tried[-2:])
        run.refresh_from_db()
        operations.adopt_what_if(run, BY)
        model, held = self.model, lower(rosters.held(self.campaign))
        assert held <= lower(run.result["seeds"]) | model.signed
        model.held, model.settings, model.is_filled = held, settings, True
        model.check_offer(held)

    def toggle_automatic(self):
        self.model.is_automatic = not self.model.is_automatic
        operations.set_preferences(self.campaign, BY, self.model.is_automatic)

    def step(self):
        weights = {
            self.mark: 7, self.new_data: 3, self.run: 1, self.adopt: 4, self.dismiss: 1,
            self.block: 1, self.unblock: 1, self.change_settings: 1, self.try_settings: 1.5,
            self.adopt_what_if: 2, self.toggle_automatic: 1,
        }  # fmt: skip
        (event,) = self.rng.choices(list(weights), list(weights.values()))
        try:
            event()
            print(event.__name__, vars(self.model))  # A failing test shows its story.
        except InputError as refusal:
            print(event.__name__, "was refused:", refusal)
        self.check()
        self.do_jobs(self.rng.choice([0, 1, 9, 9, 9]))

    def do_jobs(self, most):
        """One at a time and in any order that the queue allows, with a check after each."""
        tend()
        for _ in range(most):
            waiting = Job.objects.filter(state="queued").order_by("pk")
            if not (ready := [job for job in waiting if not job.awaited()]):
                return
            perform((job := self.rng.choice(ready)).pk)
            job.refresh_from_db()
            print("   ", job.kind, job.state, job.error)
            # Data may be held back, or settings allow no list. A roster can always be reviewed.
            assert job.state == "done" or job.kind != "review"
            self.follow_job()
            self.check()

    def follow_job(self):
        """Only the first result and automatic adoption may change the roster unasked."""
        model = self.model
        if not model.is_filled and (first := self.campaign.latest_result()):
            model.is_filled = True
            model.held |= lower(first.result["seeds"]) - model.barred
        if model.is_automatic and (held := lower(rosters.held(self.campaign))) != model.held:
            model.check_offer(held)
            model.held = held

    def check(self):
        model, now = self.model, summary(self.campaign)
        assert lower([entry.account for entry in now.entries]) == model.held | model.refused
        assert lower([entry.account for entry in now.held]) == model.held
        assert lower([entry.account for entry in now.signed]) == model.signed
        assert not model.held & model.barred
        for entry in now.signed:
            if (name := entry.account.lower()) not in model.agreed and entry.fee is not None:
                assert (name, entry.fee) in self.listed_ever
                model.agreed[name] = entry.fee
            assert entry.fee == model.agreed.get(name)

        for proposal in now.proposals:
            after = (model.held - names_in(proposal, "drop")) | names_in(proposal, "add")
            assert after == lower(proposal.accounts) != model.held
            model.check_offer(after)
            assert proposal.change["reach"]["reach"] == self.reach(now, after)
        self.seen += now.proposals
        if now.reach_planned:
            assert now.reach_planned["reach"] == self.reach(now, model.held)
            assert now.reach_signed["reach"] == self.reach(now, model.signed)

    def reach(self, now, names):
        reached = set()
        for hub, count in self.data[now.roster.run.network.number].items():
            followers = {f"{hub.lower()}{number}" for number in range(count)}
            reached |= followers | {hub.lower()} if hub.lower() in names else followers & names
        return pytest.approx(len(reached))

    def finish(self):
        for _ in range(3):
            self.do_jobs(99)
        assert not Job.objects.filter(state="queued").exists()
        assert summary(self.campaign).roster.is_current or not self.campaign.latest_result()
        for run, barred in self.barred_at_start.items():
            run.refresh_from_db()
            assert not (run.result and lower(run.result["seeds"]) & barred)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_no_order_of_events_breaks_a_promise(owner, caplog, seed):
    story = Story(owner, seed)
    for _ in range(STEPS):
        story.step()
    story.finish()
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]
