"""GML: keys and values, where a value may be a list of more in square brackets."""

import html
import re
from collections.abc import Iterator

from engine.readers.networks.edge_list import EdgeList
from engine.readers.networks.graph_records import Graph, cut_short, require_depth
from engine.readers.report import Report
from engine.readers.tables.source import MOST_LINE_BYTES, Source
from engine.utils.errors import InputError
from engine.utils.progress import Progress
from engine.utils.wording import quoted

_TOKEN = re.compile(r'\n|[\[\]]|"[^"]*"?|#[^\n]*|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,8};")
_OWN_KEYS = ("id", "label", "source", "target", "directed")
_DIRECTIONS = {"1": "directed", "true": "directed", "0": "undirected", "false": "undirected"}


def read_gml(source: Source, report: Report, progress: Progress) -> EdgeList:
    graph, key, direction = Graph(), None, None
    path: list[str] = []
    item: dict[str, str] = {}
    item_line = graphs = 0
    for line, token in _tokens(source, progress):
        if token == "]" and key is None and path:
            if (closed := path.pop()) in ("node", "edge") and path == ["graph"]:
                _add(graph, closed, item_line, item)
        elif key is None:
            if not (token[0].isalpha() or token[0] == "_"):
                raise _misplaced(line, token, "a key such as node, edge or label")
            key = token
        elif token == "[":
            path.append(key.lower())
            require_depth(len(path), line)
            if len(path) == 2:
                item, item_line = {}, line
            elif path == ["graph"] and (graphs := graphs + 1) > 1:
                report.warn(
                    "several_graphs", "The file holds several graphs. Only the first was read."
                )
                path.clear()
                break
            key = None
        elif token == "]":
            raise _misplaced(line, token, f"a value for {quoted(key)}")
        else:
            if len(path) == 2:
                item.setdefault(key.lower() if key.lower() in _OWN_KEYS else key, _value(token))
            elif path == ["graph"] and key.lower() == "directed":
                direction = _DIRECTIONS.get(_value(token).lower())
            key = None
    if path and not source.stopped_early:
        raise cut_short("a [ is never closed")
    report.add(*source.notes)
    reason = "GML is undirected unless it says otherwise"
    return graph.edge_list(
        direction != "directed", "the file calls its graph undirected" if direction else reason
    )


def _add(graph: Graph, kind: str, line: int, item: dict[str, str]) -> None:
    if kind == "node":
        graph.nodes.add(line, [item.pop("id", "") or item.get("label", "")], item)
    else:
        direction = _DIRECTIONS.get(item.pop("directed", "").lower(), "")
        graph.edges.add(line, [item.pop("source", ""), item.pop("target", ""), direction], item)


def _tokens(source: Source, progress: Progress) -> Iterator[tuple[int, str]]:
    line, rest = 1, ""
    for block in source.blocks():
        progress("Reading the graph", source.share_read)
        tokens, rest = _TOKEN.findall(rest + block.decode()), ""
        for token in tokens:
            if token == "\n":
                line += 1
            elif token[0] == '"':
                if token[-1] == '"':
                    yield line, token
                    line += token.count("\n")
                else:
                    rest = token
            elif token[0] != "#":
                yield line, token
        if len(rest) > MOST_LINE_BYTES:
            break
    if rest and not source.stopped_early:
        raise InputError(f"Line {line} opens a quotation mark that is not closed. Close it.")


def _value(token: str) -> str:
    if token[0] != '"':
        return token
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])


def _misplaced(line: int, token: str, expected: str) -> InputError:
    return InputError(
        f"Line {line} has {quoted(token)} where GML needs {expected}. "
        "Correct the line, or export the graph again."
    )
