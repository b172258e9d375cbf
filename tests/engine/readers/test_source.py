import bz2
import gzip
import io
import zipfile

import pytest

from engine.readers import read_network
from engine.readers.tables import decoding, source
from engine.utils.errors import InputError

TEXT = "source,target\nzoé,ben\nben,cam\n"
LINKS = {"zoé>ben": 1, "ben>cam": 1}


def zipped(content, *names):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names or ("links.csv", "__MACOSX/._links.csv"):
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(links, encoding, end):
    assert links(TEXT.replace("\n", end).encode(encoding)) == LINKS


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, zipped])
def test_archives_are_opened_unless_cut_short(links, pack):
    assert links(pack(TEXT.encode())) == LINKS
    with pytest.raises(InputError, match="incomplete"):
        links(pack(TEXT.encode())[:-9])


def test_a_late_accent_decides_the_encoding(read, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 4096)
    reading = read(("from,to\n" + "ana,ben\n" * 40_000 + "zoé,ben").encode("cp1252"))
    assert reading.network.accounts.names([2]) == ["zoé"]
    assert decoding.WESTERN_NOTE in reading.notes


def test_a_stray_byte_does_not_garble_the_rest(links):
    assert links(TEXT.encode() + "zoé,cam\n".encode("cp1252")) == LINKS | {"zoé>cam": 1}


def test_a_doubtful_reading_of_another_script_gets_a_warning(read):
    assert "windows-1251" in read("from,to\nаня,боря".encode("cp1251")).warnings[0]
    mixed = "from,to\nZoë,José\nJosé,Müller\nPeña,Zoë\n".encode() + "Zoë,".encode()
    assert "garbled" in read(mixed + "боря".encode("cp1251")).warnings[0]
    assert read(TEXT.encode("cp1252")).warnings == []


def test_the_encoding_can_be_chosen(links):
    assert links("from,to\nаня,боря".encode("cp1251"), encoding="cp1251") == {"аня>боря": 1}
    with pytest.raises(InputError, match="not an encoding"):
        links(TEXT, encoding="zip")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b" \r\n\n", "empty"),
        (bytes(range(256)) * 4, "not text"),
        (zipped(TEXT, "a.csv", "b.csv"), "holds 2 files"),
        (zipped("", "[Content_Types].xml", "xl/workbook.xml"), "workbook is damaged"),
        ("digraph G {\n a -> b\n}", "Graphviz"),
        ('{"source": "a", "target": "b"}\n', "JSON"),
        ('[\n  ["a", "b"],\n  ["b", "c"]\n]', "JSON"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else None,
)
def test_other_files_are_named_and_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_an_endless_line_is_refused(read, monkeypatch):
    monkeypatch.setattr(source, "MOST_LINE_BYTES", 1000)
    with pytest.raises(InputError, match="has a line of over"):
        read("a," * 1000)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("MOST_FILE_BYTES", "more than Seedwise reads"),
        ("MOST_UNPACKED_BYTES", "more than Seedwise reads"),
        ("_ANY_PACKING_BYTES", "500 times its size"),
    ],
)
def test_a_file_past_a_limit_is_refused(read, monkeypatch, limit, message):
    monkeypatch.setattr(source, limit, 100)
    with pytest.raises(InputError, match=message):
        read(gzip.compress(b"a,b\n" * 200_000))


def test_archives_are_opened_three_deep_and_no_further(links):
    packed = gzip.compress(zipped(bz2.compress(TEXT.encode())))
    assert links(packed) == LINKS
    with pytest.raises(InputError, match="inside other archives"):
        links(gzip.compress(packed))


@pytest.mark.parametrize(("name", "message"), [("absent.csv", "does not exist"), ("", "folder")])
def test_a_wrong_path_is_not_shown(tmp_path, name, message):
    with pytest.raises(InputError, match=message) as caught:
        read_network(tmp_path / name)
    assert str(tmp_path) not in str(caught.value)
