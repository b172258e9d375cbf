"""Time the reading of networks at two sizes, ten times apart. Prints a Markdown table."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np

from engine.readers import NetworkOptions, read_network
from engine.warm_up import warm_up_readers

LINKS_PER_ACCOUNT = 10


@dataclass(frozen=True)
class Format:
    name: str
    links: int
    """At the smaller size."""
    link: str
    top: str = ""
    node: str = ""
    middle: str = ""
    end: str = ""
    values: str = "ignore"

    def lines(self, links: int) -> Iterator[str]:
        accounts = links // LINKS_PER_ACCOUNT
        yield self.top.format(accounts=accounts, links=links)
        yield from map(self.node.format, range(1, accounts + 1))
        yield self.middle
        random = np.random.default_rng(0)
        for _ in range(links // 10_000):
            yield from map(
                self.link.format, *random.integers(1, accounts + 1, (2, 10_000)).tolist()
            )
        yield self.end


FORMATS = (
    Format("Numeric ids", 1_000_000, "{}\t{}\n"),
    Format(
        "CSV of handles, with strengths",
        1_000_000,
        "user_{},user_{},2\n",
        "source,target,weight\n",
        values="strength",
    ),
    Format(
        "Matrix Market",
        1_000_000,
        "{} {}\n",
        "%%MatrixMarket matrix coordinate pattern general\n{accounts} {accounts} {links}\n",
    ),
    Format("Pajek", 100_000, "{} {} 1\n", "*Vertices {accounts}\n", '{0} "u{0}"\n', "*Arcs\n"),
    Format(
        "GML",
        100_000,
        "edge [ source {} target {} ]\n",
        "graph [ directed 1\n",
        'node [ id {0} label "u{0}" ]\n',
        end="]",
    ),
    Format(
        "GraphML",
        100_000,
        '<edge source="n{}" target="n{}"/>\n',
        '<graphml><graph edgedefault="directed">\n',
        '<node id="n{}"/>\n',
        end="</graph></graphml>",
    ),
    Format(
        "GEXF",
        100_000,
        '<edge source="{}" target="{}"/>\n',
        '<gexf><graph defaultedgetype="directed"><nodes>\n',
        '<node id="{0}" label="u{0}"/>\n',
        "</nodes><edges>\n",
        "</edges></graph></gexf>",
    ),
)


def seconds(kind: Format, links: int, repeats: int) -> float:
    """The least processor time of some readings."""
    times = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "network")
        with path.open("w") as file:
            file.writelines(kind.lines(links))
        for _ in range(repeats):
            started = process_time()
            reading = read_network(path, NetworkOptions(values=kind.values))
            times.append(process_time() - started)
            if reading.rows_read != links:
                raise SystemExit(f"{kind.name}: {reading.rows_read:,} of {links:,} rows were read")
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="readings of each file")
    repeats = parser.parse_args().repeats

    warm_up_readers()
    print("| Format | Links | Seconds | Ten times the links | Ratio |")
    print("|---|--:|--:|--:|--:|")
    for kind in FORMATS:
        small, large = (seconds(kind, kind.links * times, repeats) for times in (1, 10))
        figures = f"{kind.links:,} | {small:.2f} | {large:.2f} | {large / small:.1f}"
        print(f"| {kind.name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
