"""What a campaign asks of the engine: every setting, declared once.

The command line, the campaign form, the REST schemas and a run's frozen copy are made from these
declarations. A new setting also needs a keyword in `engine/api.py` and a column of `Campaign`;
`tests/webapp/test_campaign_settings.py` fails until it has them.
"""

from dataclasses import dataclass
from typing import Annotated

from engine.algorithms import GREEDY_SHARE
from engine.forecast.horizon import Horizon
from engine.network.probabilities import Rule
from engine.planning.setting import Range, Role, Setting, settings_in
from engine.readers.typed_numbers import number_in
from engine.utils.errors import InputError
from engine.utils.memory import parse_size

MODELS = {"ic": "Independent cascade", "lt": "Linear threshold"}
ALGORITHMS = {"dssa": "D-SSA", "ssa": "SSA"}

LEAST_EPSILON = 0.005
"""Samples grow as 1/ε², so this already costs 400 times the default."""
MOST_DELTA = 0.01
"""The paper's default of 1/n would promise nothing on a tiny network."""
MOST_STEPS = 1_000_000
EFFORTS = {0.0: "Quick", 0.95: "Standard", 0.99: "Thorough"}


def _goal_number(goal: object) -> float:
    """A reach or, if it has a % sign, a share. It is 0 if there is no such number."""
    return number_in(str(goal), percent=True) or 0


@dataclass(frozen=True, kw_only=True)
class Request:
    """Every setting of one run. Making one checks all that needs no network."""

    k: Annotated[
        int | None,
        Setting(
            role=Role.AIM,
            range=Range(at_least=1),
            must_be="a whole number, 1 or more",
            name_in_errors="k",
            label="Accounts to recruit (k)",
            cli_help="how many accounts to recruit",
            api_help="How many accounts to recruit; with a budget or a goal, an optional limit.",
        ),
    ] = None
    budget: Annotated[
        float | None,
        Setting(
            role=Role.AIM,
            range=Range(at_least=0),
            is_money=True,
            must_be="a number, 0 or more",
            label="Total to spend",
            help="In the currency of the fees. You get the list that reaches furthest for it.",
            cli_help="the most to spend on fees",
            api_help="The most to spend on fees.",
            metavar="B",
        ),
    ] = None
    goal: Annotated[
        str | None,
        Setting(
            role=Role.AIM,
            accepts=lambda goal: _goal_number(goal) > 0,
            holds_number=True,
            must_be="a reach above 0 such as 5000, or a share of the audience such as 25%",
            max_length=40,
            examples=("25%", 5000),
            label="Reach to meet",
            help="A reach such as 5,000, or a share of the audience such as 25%. You get the "
            "shortest list found that meets it or, with fees, the cheapest.",
            cli_help="find the smallest or cheapest list for this",
            api_help="A reach, or a share of the audience, to meet with the shortest or cheapest "
            "list.",
            metavar="REACH|PERCENT%",
        ),
    ] = None
    prove: Annotated[
        float,
        Setting(
            role=Role.METHOD,
            range=Range(at_least=0, below=1),
            must_be="a share from 0 to below 1, such as 0.95",
            label="Effort",
            cli_help="the share of the best possible reach to prove (default: {default}; 0 is "
            "quickest)",
            api_help="The share of the best possible reach to try to prove, from 0 to below 1.",
            metavar="SHARE",
        ),
    ] = 0.95
    """0 stops where the paper stops."""
    explain: Annotated[
        bool,
        Setting(
            role=Role.EXECUTION,
            label="Explain",
            cli_help="add baselines, each account's role, what to expect, and other scenarios",
        ),
    ] = False
    model: Annotated[
        str,
        Setting(
            role=Role.SPREAD,
            choices=MODELS,
            label="How the message spreads",
            cli_help="default: {default}",
        ),
    ] = "ic"
    probabilities: Annotated[
        str,
        Setting(
            role=Role.SPREAD,
            parser=Rule.parse,
            max_length=60,
            from_network=True,
            examples=("in-degree", "strength", "file", "learned", "forecast", "constant:0.01"),
            label="Chance that a link passes the message on",
            cli_help="in-degree (default), strength, file, learned (from posts) or constant:P",
            api_help="With null, the network's own rule.",
            metavar="RULE",
        ),
    ] = "in-degree"
    horizon: Annotated[
        str | None,
        Setting(
            role=Role.SPREAD,
            parser=Horizon.parse,
            holds_number=True,
            max_length=20,
            from_network=True,
            examples=("7d", "12h", "2w"),
            label="How far ahead",
            help="Counted from the last reaction in the data.",
            cli_help="how far a forecast looks, such as 12h, 7d or 2w (default: as suggested)",
            api_help="How far ahead the rule `forecast` looks, in hours, days or weeks from the "
            "last reaction.\nWith null, each run takes what its data suggests.",
        ),
    ] = None
    steps: Annotated[
        int | None,
        Setting(
            role=Role.SPREAD,
            range=Range(at_least=1, at_most=MOST_STEPS),
            must_be=f"a whole number from 1 to {MOST_STEPS:,}. Leave it out for no limit",
            label="Deadline, in steps",
            help="How many links the message may cross before the campaign ends. Left empty, "
            "there is no limit, but a forecast counts only direct reactions, which are one step.",
            cli_help="the most links that the message crosses (default: no limit, or 1 in a "
            "forecast)",
            api_help="The most links that the message may cross. With null, no limit, but 1 under "
            "a forecast.",
            metavar="N",
        ),
    ] = None
    algorithm: Annotated[
        str,
        Setting(
            role=Role.METHOD,
            choices=ALGORITHMS,
            label="Algorithm",
            help="It makes the first list, for a plain number of accounts. "
            "D-SSA usually needs fewer samples.",
            cli_help="default: {default}",
            api_help="",
        ),
    ] = "dssa"
    epsilon: Annotated[
        float,
        Setting(
            role=Role.METHOD,
            range=Range(at_least=LEAST_EPSILON, below=GREEDY_SHARE),
            must_be=f"at least {LEAST_EPSILON} and below 1 − 1/e (about 0.632). "
            "The usual choice is 0.1",
            name_in_errors="Epsilon (ε)",
            label="Epsilon (ε)",
            help="The first list's slack. Halving it takes about four times the samples.",
            cli_help="its error (default: {default})",
            api_help="",
            metavar="E",
        ),
    ] = 0.1
    delta: Annotated[
        float | None,
        Setting(
            role=Role.METHOD,
            range=Range(above=0, below=1),
            must_be="above 0 and below 1. Leave it out to use 1 / the number of accounts",
            name_in_errors="Delta (δ)",
            label="Delta (δ)",
            help=f"The risk that the proof fails, at most {MOST_DELTA}. "
            "Left empty, it is 1 / the number of accounts.",
            cli_help="chance that a proof fails (default: 1/accounts)",
            api_help="The chance that the proof fails. With null, 1 / the number of accounts, "
            f"at most {MOST_DELTA}.",
            metavar="D",
        ),
    ] = None
    random_seed: Annotated[
        int | None,
        Setting(
            role=Role.METHOD,
            range=Range(at_least=0, below=2**63),
            must_be=f"a whole number from 0 to {2**63 - 1}",
            label="Random seed",
            help="The same number gives the same result. Left empty, each run draws its own.",
            cli_help="repeats a run exactly",
            api_help="With null, each run draws its own.",
            metavar="N",
        ),
    ] = None
    threads: Annotated[
        int | None,
        Setting(
            role=Role.EXECUTION,
            range=Range(at_least=1),
            must_be="a whole number, 1 or more",
            label="Threads",
            cli_help="default: all cores",
            metavar="N",
        ),
    ] = None
    """The result does not depend on it."""
    memory: Annotated[
        str | None,
        Setting(
            role=Role.EXECUTION,
            parser=parse_size,
            examples=("4GB",),
            label="Most memory to use",
            cli_help="such as 4GB (default: 45% of the free memory)",
            metavar="SIZE",
        ),
    ] = None

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            if setting.parser and (text := getattr(self, name)) is not None:
                setting.parser(text)
        if not self.forecasts and self.horizon is not None:
            raise InputError(
                'A horizon applies only to the probability rule "forecast". '
                "Choose that rule, or leave the horizon out.",
                field="horizon",
            )
        if self.k is None and self.budget is None and self.goal is None:
            raise InputError("Say how many accounts to recruit (k), a budget or a goal.", field="k")
        for name, setting in SETTINGS.items():
            setting.check(getattr(self, name))

    @property
    def forecasts(self) -> bool:
        return Rule.parse(self.probabilities).name == "forecast"

    def goal_reach(self, audience: float) -> float:
        """The goal as a reach; 0 without one."""
        return _goal_number(self.goal) * (audience if "%" in str(self.goal) else 1)

    def check_size(self, account_count: int) -> None:
        """Refuse a list that is longer than the network."""
        if self.k is not None and self.k > account_count:
            raise InputError(
                f"You asked for {self.k:,} accounts, but the network has only {account_count:,}. "
                f"Choose k from 1 to {account_count:,}.",
                field="k",
            )


SETTINGS = settings_in(Request)
CAMPAIGN_SETTINGS = {name: each for name, each in SETTINGS.items() if each.role != Role.EXECUTION}
"""Those that a campaign keeps."""


def settings_for(*roles: Role) -> dict[str, Setting]:
    """The settings that have one of the `roles`, by name, in the order of the roles."""
    return {name: each for role in roles for name, each in SETTINGS.items() if each.role == role}
