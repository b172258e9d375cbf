"""Time D-SSA beside PyNetIM's C++ OPIM-C, alternating the two. Prints a Markdown table."""

import argparse
from statistics import geometric_mean, median
from time import perf_counter

import pynetim

from benchmarks.cases import CASES, Case
from benchmarks.simulator import Simulator, in_degree_probabilities
from engine.plan import plan, warm_up
from engine.request import Request

EPSILON = 0.1


def measure(case: Case, repeats: int) -> dict[str, float]:
    """Medians of the seconds from a ready network to each side's stop, and of simulated reach."""
    network = case.network
    links = list(zip(network.sources.tolist(), network.targets().tolist(), strict=True))
    graph = pynetim.IMGraph(links, in_degree_probabilities(network).tolist(), renumber=False)
    judge = Simulator(network, case.model)
    runs = []
    for seed in range(repeats):
        peer = pynetim.OPIMCAlgorithm(graph, case.model.upper(), random_seed=seed)
        started = perf_counter()
        their_seeds = peer.run(case.k, EPSILON, 1 / network.account_count)
        run = {"peer": perf_counter() - started}
        for threads in (1, 2):
            request = Request(
                k=case.k,
                model=case.model,
                epsilon=EPSILON,
                prove=0,
                random_seed=seed,
                threads=threads,
            )
            ours = plan(network, request)
            run[f"threads {threads}"] = ours.seconds["select"]
        run["peer reach"] = judge.reach(their_seeds, case.trials // 4)
        run["reach"] = judge.reach(network.accounts.find(ours.seeds), case.trials // 4)
        runs.append(run)
    return {name: median(run[name] for run in runs) for name in runs[0]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=9, help="random seeds per case")
    repeats = parser.parse_args().repeats

    warm_up()
    print("| Case | OPIM-C | 1 thread | 2 threads | Speed-up, 1 thread | Reach ÷ OPIM-C's |")
    print("|---|--:|--:|--:|--:|--:|")
    rows = []
    for case in CASES:
        rows.append(row := measure(case, repeats))
        times = (f"{1000 * row[name]:.1f} ms" for name in ("peer", "threads 1", "threads 2"))
        speed_up, reach = row["peer"] / row["threads 1"], row["reach"] / row["peer reach"]
        print(f"| {case} | {' | '.join(times)} | {speed_up:.1f} | {reach:.3f} |", flush=True)
    for threads in (1, 2):
        mean = geometric_mean(row["peer"] / row[f"threads {threads}"] for row in rows)
        print(f"\nGeometric mean speed-up on {threads} thread(s): {mean:.1f}")


if __name__ == "__main__":
    main()
