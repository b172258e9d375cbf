"""Time to the paper's stop, alternating with PyNetIM's OPIM-C."""

from statistics import geometric_mean

from benchmarks import peer
from benchmarks.cases import CASES, Case
from benchmarks.measuring import each, heading, medians, row
from benchmarks.simulator import Simulator
from engine.warm_up import warm_up

RANDOM_SEEDS = range(9)


def measure(case: Case) -> dict[str, float]:
    judge, runs = Simulator(case.network, case.model), []
    for seed in RANDOM_SEEDS:
        theirs, seconds = peer.opim_c(case, seed)
        one, two = (case.plan(seed, threads=threads, prove=0) for threads in (1, 2))
        runs.append(
            {
                "peer": seconds,
                "one": one.seconds["select"],
                "two": two.seconds["select"],
                "peer reach": judge.reach(theirs, case.trials // 8),
                "reach": judge.reach(case.network.accounts.find(one.seeds), case.trials // 8),
            }
        )
    return medians(runs)


def main() -> None:
    warm_up(explain=False)
    heading("Case", "OPIM-C", "1 thread", "2 threads", "Speed-up, 1", "2", "Reach ÷ OPIM-C's")
    ratios = []
    for case in CASES:
        found = measure(case)
        ratios.append([found["peer"] / found[threads] for threads in ("one", "two")])
        times = each("{:.1f} ms", (1000 * found[name] for name in ("peer", "one", "two")))
        row(
            case, *times, *each("{:.1f}", ratios[-1]), f"{found['reach'] / found['peer reach']:.2f}"
        )
    means = map(geometric_mean, zip(*ratios, strict=True))
    row("Geometric mean", "", "", "", *each("**{:.1f}**", means), "")


if __name__ == "__main__":
    main()
