"""What each effort proves, and at what cost. Prints Markdown tables."""

import argparse
from statistics import median

from benchmarks.cases import CASES, fees_by_links, load
from engine.network.graph import Network
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.terms import Terms
from engine.warm_up import warm_up


def measure(network: Network, terms: Terms, repeats: int, **settings: object) -> dict[str, float]:
    """Medians over random seeds. Reach is from the engine's own fresh samples."""
    requests = (Request(random_seed=seed, **settings) for seed in range(repeats))  # type: ignore[arg-type]
    results = [plan(network, request, terms) for request in requests]
    return {
        "proven": median(result.proven_share for result in results),
        "reach": median(result.reach for result in results),
        "sets": median(result.samples["selection"] for result in results),
        "seconds": median(result.seconds["total"] for result in results),
    }


def cells(row: dict[str, float]) -> str:
    return f"{row['proven']:.2%} | {row['sets'] / 1e6:.2f}M | {row['seconds']:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="random seeds per case")
    repeats = parser.parse_args().repeats
    warm_up()

    print("| Case | Quick | Standard | Sets | Time | Reach ÷ best known | Thorough | Sets | Time |")
    print("|---" + "|--:" * 8 + "|")
    for case in CASES:
        quick, standard, thorough = (
            measure(case.network, Terms(), count, k=case.k, model=case.model, prove=share)
            for share, count in ((0, repeats), (0.95, repeats), (0.99, 1))
        )
        near = standard["reach"] / case.best_known
        row = f"{quick['proven']:.1%} | {cells(standard)} | {near:.1%} | {cells(thorough)}"
        print(f"| {case} | {row} |", flush=True)

    print("\n| Budget of 50,000 | Reach | Proven | Sets | Time |\n|---|--:|--:|--:|--:|")
    for name, model in dict.fromkeys((case.name, case.model) for case in CASES):
        terms = Terms(fees=fees_by_links(load(name)))
        found = measure(load(name), terms, 1, budget=50_000, model=model)
        print(f"| {name} {model.upper()} | {found['reach']:,.0f} | {cells(found)} |", flush=True)


if __name__ == "__main__":
    main()
