"""The rules that give each link its probability."""

from dataclasses import dataclass

import numpy as np

from engine.network.graph import Network
from engine.utils.arrays import Floats
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted

RULES = ("in-degree", "strength", "file", "learned", "constant", "forecast")

# Probabilities printed to six decimals can sum just past 1; that is rounding, not worth a note.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Rule:
    name: str
    constant: float = 0.0

    @classmethod
    def parse(cls, text: str) -> "Rule":
        """Read `in-degree`, `strength`, `file`, `learned`, `forecast` or `constant:P`."""
        name, colon, value = str(text).strip().lower().partition(":")
        if name not in RULES or (colon and name != "constant"):
            raise InputError(
                f'"{text}" is not a probability rule. '
                "Choose in-degree, strength, file, learned, forecast or constant:P "
                "(such as constant:0.01).",
                field="probabilities",
            )
        if name != "constant":
            return cls(name)
        try:
            constant = float(value.replace(",", "."))
        except ValueError:
            constant = np.nan
        if not 0 <= constant <= 1:
            raise InputError(
                f'The constant probability is "{value}", but it must be a number from 0 to 1, '
                "such as 0.01.",
                field="probabilities",
            )
        return cls(name, constant)

    @property
    def values(self) -> str:
        """What the rule needs a reader to give each link."""
        meanings = {"strength": "strength", "file": "probability", "learned": "learned"}
        return meanings.get(self.name, "ignore")


@dataclass(frozen=True)
class Chances:
    """Each link's probability, in the most compact form that holds it. Exactly one is set."""

    by_degree: Floats | None = None
    """Indexed by in-degree: the probability shared by all links into such an account."""
    by_link: Floats | None = None
    notes: tuple[Note, ...] = ()

    def halved(self) -> "Chances":
        by_degree, by_link = (None if p is None else p / 2 for p in (self.by_degree, self.by_link))
        return Chances(by_degree, by_link)

    def of_links(self, network: Network) -> Floats:
        """One probability per link, in the order of `network.sources`."""
        if self.by_link is not None:
            return self.by_link
        assert self.by_degree is not None
        degrees = network.in_degrees()
        return np.repeat(self.by_degree[degrees], degrees)


def assign(network: Network, rule: Rule, model: str) -> Chances:
    """Give each link the probability that a message crosses it.

    Args:
        network: It must have the values that the rule needs.
        rule: How a link gets its probability.
        model: "ic" or "lt". Under linear threshold, the links into an account are scaled to sum to
            at most 1.
    """
    if rule.name in ("file", "learned", "forecast"):
        if network.probabilities is None:
            how = "with its probability column" if rule.name == "file" else "from posts with it"
            raise InputError(
                f'The rule "{rule.name}" needs a probability for each link, and this network has '
                f'none. Choose "in-degree", or read the network again {how}.',
                field="probabilities",
            )
        return _per_link(network, network.probabilities, model)
    if rule.name == "strength" and network.strengths is not None:
        totals = _sum_into_accounts(network, network.strengths)
        totals[totals == 0] = 1
        return Chances(by_link=network.strengths / totals[network.targets()])

    equal_split = 1 / np.maximum(np.arange(network.largest_in_degree + 1.0), 1)
    if rule.name != "constant":
        return Chances(by_degree=equal_split)
    if model == "ic":
        return Chances(by_degree=np.full_like(equal_split, rule.constant))
    return Chances(
        by_degree=np.minimum(equal_split, rule.constant),
        notes=_scaling_note(np.float64(rule.constant) * network.in_degrees()),
    )


def _per_link(network: Network, probabilities: Floats, model: str) -> Chances:
    if model == "ic":
        return Chances(by_link=probabilities)
    totals = _sum_into_accounts(network, probabilities)
    scaled = probabilities / np.maximum(totals, 1)[network.targets()]
    return Chances(by_link=scaled, notes=_scaling_note(totals))


def _sum_into_accounts(network: Network, values: Floats) -> Floats:
    return np.bincount(network.targets(), values, network.account_count).astype(np.float64)


def _scaling_note(totals: Floats) -> tuple[Note, ...]:
    count = int((totals > 1 + _ROUNDING).sum())
    if not count:
        return ()
    return (
        Note(
            "probabilities_scaled",
            f"The incoming probabilities of {counted(count, 'account')} sum to more than 1, "
            "which the linear threshold model does not allow, so they were scaled down "
            "to sum to 1.",
            accounts=count,
        ),
    )
