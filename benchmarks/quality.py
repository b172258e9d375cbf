"""Judge the lists at the paper's stop by forward simulation. Prints Markdown tables."""

from statistics import median

from benchmarks.cases import CASES, Case, load
from benchmarks.simulator import Simulator
from engine.planning.plan import plan
from engine.planning.request import ALGORITHMS, Request

RANDOM_SEEDS = range(9)
PAPER_POOLS = {1: 96_000, 500: 24_000, 1000: 24_000}
"""D-SSA on Enron under LT, from the paper's Table 3."""


def judge(case: Case, algorithm: str) -> tuple[float, float]:
    """The median simulated reach, and the stated reach's largest departure from simulation."""
    simulator, reaches, errors = Simulator(case.network, case.model), [], []
    for seed in RANDOM_SEEDS:
        result = case.plan(seed, algorithm=algorithm, prove=0)
        reaches.append(simulator.reach(case.network.accounts.find(result.seeds), case.trials))
        errors.append(abs(result.reach / reaches[-1] - 1))
    return median(reaches), max(errors)


def main() -> None:
    print("| Case | Best known | D-SSA | SSA | Largest error of the stated reach |")
    print("|---|--:|--:|--:|--:|")
    for case in [*CASES, Case("Enron", "lt", 10_000, 36_200)]:
        reaches, errors = zip(*(judge(case, algorithm) for algorithm in ALGORITHMS), strict=True)
        cells = " | ".join(f"{reach:,.0f} ({reach / case.best_known:.1%})" for reach in reaches)
        print(f"| {case} | {case.best_known:,} | {cells} | {max(errors):.1%} |", flush=True)

    print("\n| k | Paper's pool | Ours, median | Ours, range |\n|--:|--:|--:|--:|")
    for k, theirs in PAPER_POOLS.items():
        requests = (Request(k=k, model="lt", prove=0, random_seed=seed) for seed in RANDOM_SEEDS)
        pools = [plan(load("Enron"), request).samples["selection"] for request in requests]
        print(f"| {k} | {theirs:,} | {median(pools):,} | {min(pools):,} to {max(pools):,} |")


if __name__ == "__main__":
    main()
