"""The seeds and their pictured surroundings, for Gephi."""

import io
from typing import Any
from xml.etree.ElementTree import SubElement

import networkx as nx
from networkx.readwrite.gexf import GEXFWriter

from engine.facade.results import Result
from webapp.campaigns.changes import setting_changes
from webapp.campaigns.models import Run
from webapp.results import wording
from webapp.results.drawing import picture_of
from webapp.results.exports.people import people_by_account
from webapp.results.table import label_of
from webapp.results.xml_text import legal

_SEED = {"size": 12.0, "color": {"r": 15, "g": 118, "b": 110, "a": 1.0}}
_OTHER = {"size": 4.0, "color": {"r": 132, "g": 145, "b": 142, "a": 1.0}}
_WIDTH = 1000


def as_gexf(run: Run, result: Result, k: int) -> bytes:
    graph, fees = nx.DiGraph(), result.fees
    columns = (result.seeds, result.gains, result.curve, people_by_account(run, result, k))
    for account, gain, point, people in zip(*columns, strict=False):
        figures = {"rank": point.k, "gain": float(gain), "reach": float(point.reach)}
        figures |= {"fee": round(fees[point.k - 1], 6)} if fees else {}
        figures |= {name: float(count) for name, count in people.items() if count is not None}
        _add(graph, account, label_of(result, account), seed=True, viz=dict(_SEED), **figures)
    pictured = _add_surroundings(graph, result, k)

    writer = GEXFWriter(nx.relabel_nodes(graph, _ids(list(graph))))
    del writer.graph_element.attrib["name"]  # NetworkX writes it, but the schema has none.
    SubElement(writer.xml.find("meta"), "description").text = (
        f"{legal(wording.title(run))}. "
        f"Not the whole network. It holds {k:,} of the list's {len(result.seeds):,} seeds, and a "
        f"draw of {len(graph) - k:,} accounts that the first {pictured:,} link to, with "
        f"{graph.number_of_edges():,} links from those seeds. A link's weight is its probability. "
        "An account's chance is that of being reached by the full list."
        + (
            f" Out of date: {legal(' '.join(changes))}"
            if (changes := setting_changes(run, run.campaign))
            else ""
        )
    )
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


def _add(graph: nx.DiGraph, account: str, label: str | None, **attributes: Any) -> None:
    graph.add_node(account, label=legal(label or account), **attributes)


def _add_surroundings(graph: nx.DiGraph, result: Result, k: int) -> int:
    """Return how many seeds have theirs."""
    if not (picture := picture_of(result)):
        return 0
    accounts = picture["accounts"]
    links = [link for link in picture["links"] if link["source"] < k]
    linked = {link["target"] for link in links}
    for place, each in enumerate(accounts):
        name = each["account"]
        if name not in graph:
            if place not in linked:
                continue
            _add(graph, name, each["label"], seed=False, viz=dict(_OTHER))
        node = graph.nodes[name]
        node.update(chance=float(each["chance"]), audience_weight=float(each["weight"]))
        node["viz"]["position"] = {"x": each["x"] * _WIDTH, "y": (1 - each["y"]) * _WIDTH, "z": 0.0}
    for link in links:
        ends = (accounts[link["source"]]["account"], accounts[link["target"]]["account"])
        graph.add_edge(*ends, weight=link["p"])
    return min(k, sum(each["rank"] is not None for each in accounts))


def _ids(accounts: list[str]) -> dict[str, str]:
    """Other ids for the accounts that XML cannot spell, each still unlike all the rest."""
    taken, ids = set(accounts), {}
    for account in accounts:
        if (spelling := legal(account)) != account:
            while spelling in taken:
                spelling += "'"
            taken.add(spelling)
            ids[account] = spelling
    return ids
