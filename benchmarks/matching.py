"""A million posts against 1,000 keywords: peak memory, and time against a tenth of the posts.

The posts are matched from CSV, from JSON lines, and as an import stores them.

Run it as `python -m benchmarks.matching`. It exits non-zero if a target is missed.
"""

import argparse
import csv
import json
import random
import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime, timedelta
from multiprocessing import get_context
from pathlib import Path
from string import ascii_lowercase
from tempfile import TemporaryDirectory
from time import process_time

from engine.audience.weights import match_posts
from engine.readers import parse_keywords, read_posts
from engine.readers.posts.stored_posts import open_posts, save_posts

MOST_MEGABYTES = 500
MOST_RATIO = 13
MOST_STORED_SECONDS = 5

_draw = random.Random(1)
WORDS = sorted(
    {"".join(_draw.choices(ascii_lowercase, k=_draw.randint(4, 9))) for _ in range(20_000)}
)
KEYWORDS = "\n".join(
    [*WORDS[:700], *(f"#{word}" for word in WORDS[700:800])]
    + [f"{word}*" for word in WORDS[800:900]]
    + [f"{first} {second}" for first, second in zip(WORDS[900:990], WORDS[:90], strict=True)]
    + [f"-{word}" for word in WORDS[990:1000]]
)


def generated(count: int) -> Iterator[tuple[str, str, str, str]]:
    """Id, time, author and text. A fifth are reposts, cut short as X's exports cut them."""
    draw, start = random.Random(2), datetime(2024, 3, 1, tzinfo=UTC)
    original = ""
    for number in range(count):
        author = f"user{draw.randrange(count // 5)}"
        if number % 5 == 4:
            text = f"{original[:110]}…"
        else:
            text = " ".join(draw.choices(WORDS, k=20)) + draw.choice(["", " café 🏃", " @user1"])
            original = f"RT @{author}: {text}"
        time = (start + timedelta(seconds=number)).isoformat()
        yield str(1763489351072050371 + 10 * number), time, author, text


def write(path: Path, count: int) -> None:
    if path.suffix == ".parquet":
        write(upload := path.with_suffix(".csv"), count)
        save_posts(read_posts(upload), path)
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        if path.suffix == ".csv":
            writer = csv.writer(file)
            writer.writerow(["id", "created_at", "username", "text"])
            writer.writerows(generated(count))
            return
        for post_id, time, author, text in generated(count):
            post = {"id": post_id, "created_at": time, "text": text, "user": {"username": author}}
            print(json.dumps(post), file=file)


def measure(warm_up: Path, path: Path) -> tuple[int, int, float, float]:
    """Posts, matches, processor seconds and peak megabytes. It needs a process of its own."""
    keywords = parse_keywords(KEYWORDS)
    opened = open_posts if path.suffix == ".parquet" else read_posts
    match_posts(opened(warm_up), keywords)
    started = process_time()
    interest = match_posts(opened(path), keywords)
    seconds = process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return (
        interest.posts,
        interest.matches,
        seconds,
        peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--posts", type=int, default=1_000_000)
    most, met = parser.parse_args().posts, True
    print("| Format | Posts | Matches | CPU seconds | Peak MB |\n|---|--:|--:|--:|--:|")
    with TemporaryDirectory() as folder:
        for suffix in ("csv", "jsonl", "parquet"):
            warm_up, path = Path(folder, f"few.{suffix}"), Path(folder, f"posts.{suffix}")
            write(warm_up, 100)
            times = []
            for count in (most // 10, most):
                write(path, count)
                with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                    posts, matches, seconds, peak = pool.submit(measure, warm_up, path).result()
                print(
                    f"| {suffix} | {posts:,} | {matches:,} | {seconds:.1f} | {peak:.0f} |",
                    flush=True,
                )
                met &= posts == count and peak < MOST_MEGABYTES
                times.append(seconds)
            met &= times[1] < MOST_RATIO * times[0]
            met &= suffix != "parquet" or times[1] < MOST_STORED_SECONDS
    targets = (
        f"Under {MOST_MEGABYTES} MB, under {MOST_RATIO} times the time, "
        f"and under {MOST_STORED_SECONDS} s once stored"
    )
    print(f"\n{targets}: {'met' if met else 'MISSED'}.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
