"""The paper's stop and the default run with its proof, alternating with PyNetIM's IMM."""

from statistics import geometric_mean

from benchmarks import peer
from benchmarks.cases import CASES, Case
from benchmarks.measuring import each, heading, medians, row
from benchmarks.simulator import Simulator
from engine.warm_up import warm_up

RANDOM_SEEDS = range(3)
_STOPS_A_SEED = 3
"""The size at which D-SSA stops varies twofold, and its runs are short, so it gets more seeds."""
_TIMES = ("stop 1", "stop 2", "default 1", "default 2")


def measure(case: Case) -> dict[str, float]:
    judge, runs, stops = Simulator(case.network, case.model), [], []
    for seed in RANDOM_SEEDS:
        theirs, seconds = peer.imm(case, seed)
        for own in range(seed * _STOPS_A_SEED, (seed + 1) * _STOPS_A_SEED):
            quick = {threads: case.plan(own, threads=threads, prove=0) for threads in (1, 2)}
            stops.append({f"stop {n}": result.seconds["select"] for n, result in quick.items()})
        one, two = (case.plan(seed, threads=threads) for threads in (1, 2))
        runs.append(
            {
                "peer": seconds,
                "default 1": one.seconds["total"],
                "default 2": two.seconds["total"],
                "proven": one.proven_share,
                "peer reach": judge.reach(theirs, 2 * case.trials),
                "reach": judge.reach(case.network.accounts.find(one.seeds), 2 * case.trials),
            }
        )
    return medians(runs) | medians(stops)


def main() -> None:
    warm_up(explain=False)
    speed_ups = "Stop: speed-up, 1 thread", "2", "Default: speed-up, 1 thread", "2"
    heading("Case", "IMM", "Default", *speed_ups, "Proven", "Reach ÷ IMM's")
    ratios = []
    for case in CASES:
        found = measure(case)
        ratios.append([found["peer"] / found[name] for name in _TIMES])
        times = each("{:.2f} s", (found["peer"], found["default 1"]))
        shares = each("{:.1%}", (found["proven"], found["reach"] / found["peer reach"]))
        row(case, *times, *each("{:,.0f}", ratios[-1]), *shares)
    means = map(geometric_mean, zip(*ratios, strict=True))
    row("Geometric mean", "", "", *each("**{:,.0f}**", means), "", "")


if __name__ == "__main__":
    main()
