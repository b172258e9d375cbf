"""Run the benchmarks, each in a process of its own. They print Markdown."""

import argparse
import os
import platform
import subprocess
import sys
from time import perf_counter

import psutil

SPEED_AND_SCALE = (
    "loading", "speed", "imm", "sampling", "viral", "growth", "memory", "importing", "stored",
    "twitter", "click",
)  # fmt: skip
OTHERS = (
    "quality", "proof", "forecast", "forecast_speed", "reading", "matching", "result_page", "soak",
    "release",
)  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help=f"default: {', '.join(SPEED_AND_SCALE)}; also: {', '.join(OTHERS)}",
    )
    names = parser.parse_args().names or SPEED_AND_SCALE
    if unknown := set(names) - {*SPEED_AND_SCALE, *OTHERS}:
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}")
    memory = psutil.virtual_memory().total / 2**30
    print(f"{platform.platform()}, {os.cpu_count()} cores, {memory:.0f} GiB", flush=True)
    failed = []
    for name in names:
        print(f"\n## {name}\n", flush=True)
        started = perf_counter()
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
            failed.append(name)
        print(f"\n({perf_counter() - started:.0f} s)", flush=True)
    if failed:
        raise SystemExit(f"These did not finish: {', '.join(failed)}")


if __name__ == "__main__":
    main()
