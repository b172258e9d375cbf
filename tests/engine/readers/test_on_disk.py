"""Networks that are built on disk, with a threshold so low that a few rows pass it."""

import errno
import io
import os
import random
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from engine.network import spill
from engine.network.storage import open_network, verify_network
from engine.readers import NetworkOptions, read_network
from engine.utils.errors import Cancelled, InputError
from engine.utils.progress import silent

NAMES = [
    [str(number) for number in range(12)],
    ["1", "2.0", "3", "1.0", "4", ""],
    ["ana", "@Ana", "ben", "BEN", "zoé", "cam", "007", "7", "#N/A"],
]
CHAIN = "".join(f"{number} {number + 1}\n" for number in range(1, 200))


@pytest.fixture
def threshold(monkeypatch):
    return lambda rows: monkeypatch.setattr(spill, "MOST_ROWS_IN_MEMORY", rows)


def random_table(seed):
    draw = random.Random(seed)
    names, values = draw.choice(NAMES), draw.choice(["ignore", "strength", "probability"])
    types = draw.choice([None, None, ["Directed", "Undirected"]])
    has_values = values != "strength" or draw.random() < 0.7
    lines = ["Source,Target" + ",Weight" * has_values + ",Type" * bool(types)]
    for _ in range(draw.randint(10, 60)):
        cells = draw.choices(names, k=2)
        if has_values and values == "probability":
            # Close enough to agree, and different enough to show which one is kept.
            cells.append(repr(0.25 + draw.random() * 1e-10))
        elif has_values:
            cells.append(draw.choice([repr(draw.random()), '"1,200"', "0.1", "", "-1"]))
        lines.append(",".join([*cells, draw.choice(types)] if types else cells))
    direction = draw.choice(["auto", "auto", "reverse", "both"])
    options = NetworkOptions(direction=direction, values=values, skip_bad_rows=True)
    return "\n".join(lines), options, draw.random() < 0.5


def assert_same(network, expected):
    everyone = range(expected.account_count)
    assert network.accounts.names(everyone) == expected.accounts.names(everyone)
    for name in ("offsets", "sources", "strengths", "probabilities"):
        np.testing.assert_array_equal(getattr(network, name), getattr(expected, name), strict=True)
    np.testing.assert_array_equal(network.out_degrees(), expected.out_degrees(), strict=True)


@pytest.mark.parametrize("seed", range(80))
def test_the_disk_gives_exactly_the_network_and_report_that_memory_does(
    seed, file, threshold, tmp_path
):
    text, options, any_rule = random_table(seed)
    expected = read_network(path := file(text), options, any_rule=any_rule)
    threshold(1 + seed % 4 if seed % 2 else 9)
    with (store := tmp_path / "network").open("w+b") as stored:
        found = read_network(path, options, any_rule=any_rule, store=stored if seed % 3 else None)
    assert expected.network.audience_sizes is None
    assert found.network.audience_sizes is not None or found.rows_read - found.rows_skipped < 10
    assert_same(found.network, expected.network)
    assert replace(found, network=None) == replace(expected, network=None)
    if seed % 3:
        verify_network(store)
        assert_same(open_network(store), expected.network)


@pytest.mark.parametrize(
    "text",
    ["200 199\n" + CHAIN, "1 1\n2 2\n3 3\n4 4\n", "1 2\n" * 50, CHAIN],
    ids=["counts first", "self-links alone", "one link", "sorted"],
)
def test_lopsided_files_come_out_the_same(text, read, threshold):
    expected = read(text)
    threshold(3)
    found = read(text)
    assert_same(found.network, expected.network)
    assert found.notes == expected.notes


def test_long_runs_of_repeats_are_merged_in_small_windows(read, threshold):
    ends = np.random.default_rng(0).integers(1, 40, (3000, 2))
    text = "".join(f"{u},{v},0.{u * v}{row}1\n" for row, (u, v) in enumerate(ends))
    expected = read(text, values="strength", direction="both")
    threshold(1000)
    assert_same(read(text, values="strength", direction="both").network, expected.network)


@pytest.mark.parametrize("rows", [2, 100])
def test_conflicting_probabilities_are_named_by_their_lines(rows, read, threshold):
    threshold(rows)
    text = "source,target,probability\nb,a,0.5\nc,a,0.1\nc,b,0.1\nd,a,0.1\na,b,0.25\n"
    with pytest.raises(InputError, match=r'Lines 2 and 6 .* "b" to "a" .* 0\.5 and 0\.25'):
        read(text, values="probability", direction="both")


@pytest.mark.parametrize("rows", [2, 100])
def test_repeats_are_counted_only_if_a_rule_may_need_them(rows, file, threshold):
    threshold(rows)
    path, strength = file("a b\nb a\nb c\n"), NetworkOptions(direction="both", values="strength")
    plain = replace(strength, values="ignore")
    assert read_network(path, plain, any_rule=False).network.strengths is None
    assert list(read_network(path, plain).network.strengths) == [2, 2, 1, 1]
    assert list(read_network(path, strength, any_rule=False).network.strengths) == [2, 2, 1, 1]


def test_a_full_disk_is_named_and_nothing_is_left(file, threshold, tmp_path, monkeypatch):
    class Filling(io.BytesIO):
        def write(self, data):
            if len(opened) > 2:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return super().write(data)

    opened = []
    monkeypatch.setattr(spill, "TemporaryFile", lambda **_: opened.append(Filling()) or opened[-1])
    threshold(10)
    with pytest.raises(InputError, match="disk ran out of room"):
        read_network(file(CHAIN), folder=tmp_path)
    assert {each.closed for each in opened} == {True}


def test_a_cancelled_merge_leaves_nothing(file, threshold, tmp_path):
    def cancel(stage, done):
        if stage == "Building the network" and done:
            raise Cancelled

    threshold(10)
    path, before = file(CHAIN), psutil.Process().num_fds()
    with pytest.raises(Cancelled):
        read_network(path, progress=cancel, folder=tmp_path)
    assert not list(tmp_path.iterdir())
    assert psutil.Process().num_fds() <= before


def test_a_folder_held_in_memory_is_passed_over(tmp_path, monkeypatch):
    mounts = [SimpleNamespace(mountpoint=tmp_path / "memory", fstype="tmpfs")]
    monkeypatch.setattr(psutil, "disk_partitions", lambda **_: mounts)
    monkeypatch.setattr(spill, "gettempdir", lambda: tmp_path)
    (inside := tmp_path / "memory" / "inside").mkdir(parents=True)
    assert spill.disk_folder(inside) == tmp_path
    mounts.append(SimpleNamespace(mountpoint="/", fstype="tmpfs"))
    with pytest.raises(InputError, match="TMPDIR"):
        spill.disk_folder(inside)


def test_names_that_cannot_fit_are_refused(read, monkeypatch):
    monkeypatch.setattr(spill, "_RESERVE", 0)
    monkeypatch.setattr(spill, "free_memory", lambda: 1000)
    with pytest.raises(InputError, match="too large to import"):
        read(CHAIN)


def test_a_reader_that_keeps_growing_is_stopped_while_there_is_room(monkeypatch):
    sizes = SimpleNamespace(rss=1 << 30, shared=0)
    monkeypatch.setattr(psutil.Process, "memory_info", lambda _: sizes)
    monkeypatch.setattr(spill, "free_memory", lambda: 200 << 20)
    watch = spill.watching_memory(silent)
    sizes.rss, sizes.shared = 9 << 30, 8 << 30  # Mapped pages can be dropped.
    watch("Reading posts", 0.1)
    sizes.shared = 7 << 30
    with pytest.raises(InputError, match="too large to import"):
        watch("Reading posts", 0.2)
