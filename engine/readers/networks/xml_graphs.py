"""GraphML and GEXF, streamed. Namespaces are ignored, since real files misspell them."""

from collections import defaultdict
from dataclasses import dataclass
from xml.parsers import expat

from engine.readers.networks.edge_list import EdgeList
from engine.readers.networks.graph_records import Graph, cut_short, require_depth
from engine.readers.report import Report
from engine.readers.tables.source import MOST_LINE_BYTES, Source
from engine.utils.errors import InputError
from engine.utils.progress import Progress

Attributes = dict[str, str]
# XML forbids these, but exports of posts hold them all the same.
_CONTROL = bytes(set(range(32)) - set(b"\t\n\r"))
_ON_TAG: tuple[str, ...] = ("weight", "label", "name")
_DIRECTIONS = {"true": "directed", "1": "directed", "false": "undirected", "0": "undirected"}


@dataclass
class _Item:
    """A node or an edge whose end tag is still to come."""

    kind: str
    line: int
    cells: list[str]
    attributes: Attributes


class _XmlGraph:
    """Both formats declare attributes with ids, titles and defaults, and then use the ids."""

    def __init__(self, report: Report) -> None:
        self.report, self.graph = report, Graph()
        self.undirected, self.reason = False, "the file calls its graph undirected"
        self.titles: dict[tuple[str, str], str] = {}
        self.defaults: defaultdict[str, Attributes] = defaultdict(dict)
        self.declaring: list[tuple[str, str]] = []
        self.items: list[_Item] = []
        self._text: list[str] = []
        self._depth = self._graphs = self._progressed = 0
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = parser.specified_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def read(self, source: Source, progress: Progress) -> EdgeList:
        fed, parser = 0, self._parser
        try:
            for chunk in source.chunks():
                progress("Reading the graph", source.share_read)
                chunk = chunk.translate(None, _CONTROL)
                chunk = chunk if fed else chunk.lstrip(b"\xef\xbb\xbf \t\r\n")
                parser.Parse(chunk)
                fed += len(chunk)
                if fed - self._progressed > MOST_LINE_BYTES:
                    raise InputError(
                        f"Line {parser.CurrentLineNumber} has a tag or text of over "
                        f"{MOST_LINE_BYTES >> 20} MB. Export the graph again without it."
                    )
            if not source.stopped_early:
                if self._depth:
                    raise cut_short(f"it ends on line {parser.CurrentLineNumber}, inside a tag")
                parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise InputError(
                f"Line {error.lineno} is not sound XML at character {error.offset + 1} "
                f"({expat.ErrorString(error.code)}). Export the graph again, or correct the line: "
                "& and < in a name must be written &amp; and &lt;."
            ) from None
        self.report.add(*source.notes)
        return self.graph.edge_list(self.undirected, self.reason)

    def opened(self, tag: str, given: Attributes) -> None:
        raise NotImplementedError

    def closed(self, tag: str, text: str) -> None:
        """Take the text of any other element, in a format that has a use for it."""

    def begin(self, kind: str, given: Attributes, *cells: str) -> None:
        on_tag = {name: given[name] for name in _ON_TAG if name in given}
        self.items.append(_Item(kind, self._parser.CurrentLineNumber, list(cells), on_tag))

    def declare(self, kinds: list[str], key: str, title: str) -> None:
        self.declaring = [(kind, title) for kind in kinds]
        self.titles |= {(kind, key): title for kind in kinds}

    def _start(self, tag: str, given: Attributes) -> None:
        self._depth += 1
        self._progressed = self._parser.CurrentByteIndex
        require_depth(self._depth, self._parser.CurrentLineNumber)
        self._text.clear()
        tag = tag.rpartition(":")[2]
        if tag == "graph" and not self.items:
            self._graphs += 1
        if self._graphs > 1:
            self.report.warn(
                "several_graphs", "The file holds several graphs. Only the first was read."
            )
        else:
            self.opened(tag, given)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        tag = tag.rpartition(":")[2]
        if self._graphs > 1:
            return
        if tag in ("node", "edge") and self.items:
            item = self.items.pop()
            records = self.graph.nodes if item.kind == "node" else self.graph.edges
            records.add(item.line, item.cells, self.defaults[item.kind] | item.attributes)
        elif tag == "default":
            for kind, title in self.declaring:
                self.defaults[kind][title] = "".join(self._text).strip()
        else:
            self.closed(tag, "".join(self._text).strip())
        self._text.clear()

    def _refuse_entity(self, *_: object) -> None:
        raise InputError(
            f"Line {self._parser.CurrentLineNumber} has an XML entity of the file's own, which "
            "Seedwise does not expand. Export the graph again, or write the text out in full."
        )


class _GraphMl(_XmlGraph):
    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self._key = ""
        self._graph_directions: list[str] = []

    def opened(self, tag: str, given: Attributes) -> None:
        if tag == "data":
            self._key = given.get("key", "")
        elif tag == "edge":
            inherited = "".join(self._graph_directions[-1:])
            direction = _DIRECTIONS.get(given.get("directed", "").lower(), inherited)
            self.begin(tag, given, given.get("source", ""), given.get("target", ""), direction)
        elif tag == "node":
            self.begin(tag, given, given.get("id", ""))
        elif tag == "key":
            kind, key = given.get("for", "all"), given.get("id", "")
            kinds = ["node", "edge"] if kind == "all" else [kind]
            self.declare(kinds, key, given.get("attr.name", key))
        elif tag == "graph":
            self._graph_directions.append(given.get("edgedefault", "").lower())
            self.undirected = self._graph_directions[0] == "undirected"
        elif tag == "hyperedge":
            self.report.warn(
                "hyperedges", "The file's hyperedges, which join many nodes at once, were not read."
            )

    def closed(self, tag: str, text: str) -> None:
        if tag == "graph":
            self._graph_directions.pop()
        elif self.items and text:
            item = self.items[-1]
            if tag == "data":
                item.attributes[self.titles.get((item.kind, self._key), self._key)] = text
            elif tag in ("NodeLabel", "EdgeLabel", "Label.Text"):  # yEd's
                item.attributes.setdefault("label", text)

    def _start(self, tag: str, given: Attributes) -> None:
        # yEd follows a label's text with tags that say where to draw it.
        if self._text and tag.endswith("LabelModel"):
            self.closed("NodeLabel", "".join(self._text).strip())
        super()._start(tag, given)


class _Gexf(_XmlGraph):
    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self._class = "node"
        self._valued: set[str] = set()

    def opened(self, tag: str, given: Attributes) -> None:
        if tag == "attvalue" and self.items:
            item, key = self.items[-1], given.get("for", given.get("id", ""))
            if key in self._valued:
                self.report.note(
                    "changing_values", "Where a value changes over time, its last one was taken."
                )
            self._valued.add(key)
            item.attributes[self.titles.get((item.kind, key), key)] = given.get("value", "")
        elif tag in ("node", "edge"):
            self._valued.clear()
            cells = ("id",) if tag == "node" else ("source", "target", "type")
            self.begin(tag, given, *[given.get(name, "") for name in cells])
        elif tag == "attributes":
            self._class = given.get("class", "node").lower()
        elif tag == "attribute":
            key = given.get("id", "")
            self.declare([self._class], key, given.get("title", key))
        elif tag == "graph":
            self.undirected = given.get("defaultedgetype", "").lower() != "directed"
            if "defaultedgetype" not in given:
                self.reason = "GEXF is undirected unless it says otherwise"


def read_graphml(source: Source, report: Report, progress: Progress) -> EdgeList:
    return _GraphMl(report).read(source, progress)


def read_gexf(source: Source, report: Report, progress: Progress) -> EdgeList:
    return _Gexf(report).read(source, progress)
