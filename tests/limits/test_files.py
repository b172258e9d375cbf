"""Small files that ask for enormous memory or time, read at the real limits under a cap."""

import bz2
import gzip
import io
import json
import lzma
import struct
import zipfile
import zlib

import pytest
import xlsxwriter

from tests.limits import capped

READER = """
import json, sys
from pathlib import Path
from engine import InputError, readers

def read_posts(path):
    readers.summarise_posts(readers.read_posts(path))

def outcome(read, path):
    try:
        read(path)
    except InputError as error:
        return str(error)
    return "read"

for line in sys.stdin:
    kind, path = json.loads(line)
    read = readers.read_network if kind == "network" else read_posts
    print(json.dumps(outcome(read, Path(path))), flush=True)
"""
MEGABYTE = 1 << 20
SHEET = "xl/worksheets/sheet1.xml"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def workbook(change):
    """A sound workbook's members, as `change` leaves them."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet().write_row(0, 0, ["ana", "ben"])
    archive = zipfile.ZipFile(content)
    members = {name: archive.read(name) for name in archive.namelist()}
    return members | change(members)


def cells(*rows):
    def change(members):
        return {SHEET: members[SHEET].replace(b"</sheetData>", b"".join(rows) + b"</sheetData>")}

    return zipped(workbook(change))


def expanding(members, name, start, piece, times, declared=None):
    """A zip in which one member is `start` and then `piece` many times, packed only once."""
    packer = zlib.compressobj(9, wbits=-15)
    first, again = (packer.compress(t) + packer.flush(zlib.Z_FULL_FLUSH) for t in (start, piece))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for other in members.keys() - {name}:
            archive.writestr(other, members[other])
        archive.writestr(name, first + again * times + packer.flush())
        entry = archive.getinfo(name)
        entry.compress_type = zipfile.ZIP_DEFLATED
        entry.file_size = declared or len(start) + len(piece) * times
        entry.CRC = zlib.crc32((start + piece)[:declared])
    return content.getvalue()


def strings(times, **options):
    name, piece = "xl/sharedStrings.xml", b"<si><t>a</t></si>" * (MEGABYTE // 17)
    return expanding(workbook(lambda _: {}), name, b"<sst>", piece, times, **options)


def many_members():
    """One entry of the directory, a million times."""
    one = zipped({"a": ""})
    start, end = one.index(b"PK\1\2"), one.index(b"PK\5\6")
    closing = one[end : end + 12] + struct.pack("<I", (end - start) * 10**6) + one[end + 16 :]
    return one[:start] + one[start:end] * 10**6 + closing


def greedy_xz():
    """Its header asks for a dictionary of 4 GB."""
    packed = bytearray(lzma.compress(b"a,b\n"))
    packed[16] = 40
    packed[20:24] = struct.pack("<I", zlib.crc32(packed[12:20]))
    return bytes(packed)


def entities(root):
    steps = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    graph = '<graph><edge source="&e12;" target="b"/></graph>'
    return f'<?xml version="1.0"?><!DOCTYPE g [<!ENTITY e0 "ha">{steps}]><{root}>{graph}</{root}>'


LINES = (b"a" * 4000 + b"," + b"a" * 12_382 + b"\n") * 64
FILES = {
    "gz": (lambda: gzip.compress(LINES) * 10_000, "times its size"),
    "bz2": (lambda: bz2.compress(LINES) * 100_000, "times its size"),
    "xz": (lambda: lzma.compress(LINES * 4) * 10_000, "times its size"),
    "zip": (lambda: expanding({}, "a.csv", b"a,b\n", LINES, 4000), "times its size"),
    "greedy xz": (greedy_xz, "memory"),
    "many members": (many_members, "thousands of files"),
    "large workbook": (lambda: strings(3000), "workbook"),
    "packed workbook": (lambda: strings(1900), "workbook"),
    "lying workbook": (lambda: strings(1900, declared=1000), "workbook"),
    "far cell": (lambda: cells(b'<row><c r="XFD1048576"><v>1</v></c></row>'), "cells"),
    "far cell, oddly put": (lambda: cells(b"<row><c r='XFD1048576'><v>1</v></c></row>"), "cells"),
    "far cell, out of order": (
        lambda: cells(
            b'<row><c r="XFD1048576"><v>1</v></c></row>', b'<row><c r="A2"><v>1</v></c></row>' * 99
        ),
        "cells",
    ),
    "sparse sheet": (lambda: cells(b'<row><c r="CU1000000"><v>1</v></c></row>'), "cells"),
    "endless line": (lambda: gzip.compress(b"a" * MEGABYTE) * 10_000, "16 MB"),
    "endless quote": (
        lambda: gzip.compress(b'a,b\n"') + gzip.compress(b"a" * MEGABYTE) * 10_000,
        "MB",
    ),
    "deep JSON": (lambda: b'{"a":' * 10**6, "levels"),
    "deep JSON list": (lambda: b"[" * 10**6, "JSON"),
    "deep GML": (lambda: b"graph [\n" + b"a [\n" * 10**6, "levels"),
    "GraphML entities": (lambda: entities("graphml").encode(), "entit"),
    "GEXF entities": (lambda: entities("gexf").encode(), "entit"),
    "Pajek": (lambda: b"*Vertices 4000000000\n*Arcs\n1 2\n", "accounts"),
    "Pajek matrix": (lambda: b"*Vertices 4000000000\n*Matrix\n0 1\n", "2 cells"),
    "Matrix Market": (
        lambda: b"%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 1\n1 2\n",
        "accounts",
    ),
}


@pytest.fixture(scope="module")
def read():
    """Gives what the capped process said. If one file ends that process, the next gets another."""
    processes = []

    def read(kind, path):
        if not processes or processes[-1].poll() is not None:
            processes.append(capped.start(READER, stdin=-1))
        print(json.dumps([kind, str(path)]), file=processes[-1].stdin, flush=True)
        said = processes[-1].stdout.readline()
        assert said, f"the reader ended with {processes[-1].wait()}"
        return json.loads(said)

    yield read
    for process in processes:
        process.kill()
        process.communicate()


def test_the_cap_leaves_room_for_a_sound_file(read, tmp_path):
    (tmp_path / "file").write_bytes(cells())
    assert read("network", tmp_path / "file") == "read"


@pytest.mark.parametrize("name", FILES)
def test_it_is_refused_within_the_cap(read, tmp_path, name):
    make, words = FILES[name]
    (tmp_path / "file").write_bytes(make())

    said = read("posts" if "JSON" in name else "network", tmp_path / "file")

    assert words in said
