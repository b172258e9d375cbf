"""Every setting that `Request` declares must arrive by every way in. None is listed here."""

import inspect
from dataclasses import asdict

import networkx as nx
import pytest
from django.core.management import call_command, load_command_class

import engine
from engine.planning.request import CAMPAIGN_SETTINGS, SETTINGS, Request, settings_for
from engine.planning.setting import Role
from tests.webapp.api.script import Script
from webapp.api.routes import schema
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.operations import repeat_run
from webapp.campaigns.snapshot import freeze_unchecked, inputs_of, question_of, settings_of
from webapp.jobs.models import Job
from webapp.results.overview.differences import differences

CHOOSING_ONLY = {"prove", "algorithm", "epsilon"}
NOT_FOR_SCORING = {*settings_for(Role.AIM), *CHOOSING_ONLY}
NOT_FOR_BACKTESTS = {"delta", "explain", *CHOOSING_ONLY}
FIXED_IN_PYTHON_BACKTESTS = {"model", "probabilities", "steps", "random_seed", "memory"}


def unusual(setting):
    """A value that is allowed, and is not the default."""
    if setting.type is bool:
        return not setting.default
    numbers = {int: [2, 20, 2000], float: [0.99, 0.25, 20.0]}.get(setting.type, [])
    values = [n for n in numbers if n in setting.range] or setting.choices or setting.examples
    return next(value for value in values if value != setting.default)


UNUSUAL = {name: unusual(setting) for name, setting in SETTINGS.items()}
UNUSUAL |= {"probabilities": "forecast"}  # which the horizon needs
KEPT = {name: UNUSUAL[name] for name in CAMPAIGN_SETTINGS}


def all_but(names):
    return {name: value for name, value in UNUSUAL.items() if name not in names}


class Asked(Exception):
    """Stops a call where the engine would start, and carries its request."""


def stop(*arguments, **_):
    raise Asked(next(each for each in arguments if isinstance(each, Request)))


@pytest.mark.parametrize(
    ("function", "arguments", "lacks"),
    [
        (engine.choose_seeds, [], set()),
        (engine.score_seeds, [["ana"]], NOT_FOR_SCORING),
        (engine.mend_roster, [{"ana": "signed"}], NOT_FOR_BACKTESTS),
        (engine.backtest_seeds, [], NOT_FOR_BACKTESTS | FIXED_IN_PYTHON_BACKTESTS),
    ],
)
def test_the_python_api(function, arguments, lacks, monkeypatch):
    for name in ("plan", "score", "mend", "backtest"):
        monkeypatch.setattr(engine.api, name, stop)
    network = engine.api.from_networkx(nx.DiGraph([("ana", "ben")]), engine.api.Rule("in-degree"))
    given, parameters = all_but(lacks), inspect.signature(function).parameters

    with pytest.raises(Asked) as asked:
        function(network, *arguments, **given)

    assert asdict(asked.value.args[0]).items() >= given.items()
    assert all(parameters[name].default == SETTINGS[name].default for name in given)


@pytest.mark.parametrize(
    ("command", "files", "lacks"),
    [("seeds", 1, set()), ("score", 2, NOT_FOR_SCORING), ("backtest", 1, NOT_FOR_BACKTESTS)],
)
def test_the_command_line(command, files, lacks):
    parser = load_command_class("webapp.cli", command).create_parser("seedwise", command)
    given, words = all_but(lacks), ["file.csv"] * files
    for name, value in given.items():
        flag = "-k" if name == "k" else f"--{'no-' if value is False else ''}{name}"
        words += [flag.replace("_", "-"), *([] if isinstance(value, bool) else [str(value)])]

    assert vars(parser.parse_args(words)).items() >= given.items()


def test_the_columns(db):
    for name, setting in CAMPAIGN_SETTINGS.items():
        column = Campaign._meta.get_field(name)
        assert Campaign().settings()[name] == (None if setting.from_network else setting.default)
        assert column.to_python(str(KEPT[name])) == KEPT[name]
        assert column.null == (setting.optional and setting.type is not str)
        if setting.type is str:
            assert column.max_length >= (setting.max_length or max(map(len, setting.choices)))
    call_command("makemigrations", "campaigns", check=True, dry_run=True)


def test_the_other_columns_of_a_campaign_are_offered_and_frozen_too(owner):
    campaign = Campaign(team=owner.team, network=owner.upload())
    own = {column.name for column in Campaign._meta.fields} - {"id", "team", "created_at"}
    own -= {"currency"}
    described = schema()["components"]["schemas"]

    assert own - {"archived"} <= set(owner.get("/campaigns/new/").context["form"].fields)
    assert own <= set(described["CampaignChanges"]["properties"])
    assert own <= set(described["Campaign"]["properties"])
    frozen = settings_of(freeze_unchecked(campaign))
    assert own - {"name", "archived", *Campaign.DETAILS} <= {*frozen, *frozen["request"]}


@pytest.fixture
def network(owner, monkeypatch):
    """One that takes any settings together, such as a forecast though it has no times."""
    monkeypatch.setattr("webapp.campaigns.snapshot.check_at_once", lambda run: None)
    return owner.upload()


def test_from_the_rest_api_to_a_run_and_its_repeat(owner, network):
    api = Script(owner)
    campaign = api("POST", "campaigns", {"network": network.pk, **KEPT})
    run = Run.objects.get(pk=api("POST", "runs", {"campaign": campaign["id"]})["id"])
    Job.objects.update(state="done")

    assert campaign.items() >= KEPT.items()
    assert settings_of(run)["request"].items() >= KEPT.items()
    assert asdict(Request(**repeat_run(run).request)).items() >= KEPT.items()


def test_from_the_form_to_a_run_and_back(owner, network):
    typed = KEPT | {"aim": "goal", "most_accounts": KEPT["k"], "most_spend": KEPT["budget"]}
    typed |= {"horizon": KEPT["horizon"][:-1], "horizon_unit": KEPT["horizon"][-1]}

    assert owner.send_campaign(network, **typed).status_code == 302

    run = Run.objects.get()
    page = owner.get(f"/campaigns/{run.campaign_id}/edit/")
    assert run.request.items() >= KEPT.items()
    assert page.context["form"].initial.items() >= typed.items()
    assert [name for name in KEPT if f'name="{name}"' not in page.text] == []


def test_a_change_to_any_setting_is_noticed(owner, network):
    def frozen(**changes):
        base = {"k": 1, "probabilities": "forecast", "random_seed": 1}
        return freeze_unchecked(Campaign(team=owner.team, network=network, **base | changes))

    usual = frozen()
    for name, value in (KEPT | {"probabilities": "strength"}).items():
        changed = frozen(**{name: value})
        same_question = SETTINGS[name].role == Role.METHOD
        assert inputs_of(changed) != inputs_of(usual), name
        assert (question_of(changed) == question_of(usual)) == same_question, name
        assert differences(usual, changed), name


def test_a_run_from_before_a_setting_had_its_default(owner, network):
    campaign = Campaign(team=owner.team, network=network, k=1, random_seed=1)
    old, new = freeze_unchecked(campaign), freeze_unchecked(campaign)
    old.request = {"k": 1, "probabilities": "in-degree", "random_seed": 1}

    assert inputs_of(old) == inputs_of(new)
