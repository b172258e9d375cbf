import json
import shutil
import zipfile

import pytest
from django.core.management import CommandError, call_command

from tests.releases import RELEASES
from tests.storage.homes import Home
from tests.webapp.member import STARS
from webapp.backups import archive, saving
from webapp.cli import data_folder
from webapp.datasets import operations
from webapp.datasets.models import Dataset, StoredNetwork, Upload
from webapp.datasets.pruning import prune
from webapp.files.store import store

GOOD = RELEASES[0] / "backup.zip"


def tables_in(path):
    tables = {}
    with archive.verified(path) as (zipped, _):
        for line in map(json.loads, zipped.read("rows.jsonl").splitlines()):
            if isinstance(line, dict):
                rows, columns = tables.setdefault(line["table"], []), line["columns"]
            else:
                rows.append(dict(zip(columns, line, strict=True)))
    return tables


def files_in(path):
    with archive.verified(path) as (_, manifest):
        return manifest.files


def test_files_that_go_and_come_meanwhile_do_not_spoil_it(
    transactional_db, owner, tmp_path, monkeypatch, capsys
):
    doomed, pruned = owner.upload(), owner.upload(STARS + "ana,gil\n")
    copy = saving._copy

    def copy_amid_changes(zipped, name):
        checksum = copy(zipped, name)
        monkeypatch.setattr(saving, "_copy", copy)
        operations.delete_dataset(doomed)
        owner.accept(owner.reopen(pruned), direction="reverse")
        assert prune(pruned, keep=1) == 1
        return checksum

    monkeypatch.setattr(saving, "_copy", copy_amid_changes)
    call_command("backup", backup := tmp_path / "backup")

    tables = tables_in(backup)
    assert [row["id"] for row in tables["datasets.dataset"]] == [pruned.pk]
    assert [row["kept"] for row in tables["datasets.version"]] == [False, True]
    assert set(files_in(backup)) == {row.objects.get().file.name for row in (Upload, StoredNetwork)}
    assert "gone or damaged" not in capsys.readouterr().err
    assert backup.stat().st_mode & 0o777 == 0o600


def test_it_names_files_that_were_lost_before_and_saves_the_rest(
    transactional_db, owner, tmp_path, capsys
):
    owner.upload()
    store.delete(lost := StoredNetwork.objects.get().file.name)
    with (upload := Upload.objects.get().file).open("ab") as file:
        file.write(b"x,y\n")
    call_command("backup", backup := tmp_path / "backup")

    said = capsys.readouterr().err
    assert all(f"{name} was already gone or damaged" in said for name in (lost, upload.name))
    assert list(files_in(backup)) == [upload.name]
    with pytest.raises(CommandError, match="already exists"):
        call_command("backup", backup)


def test_it_holds_no_session_link_or_secret():
    tables, facts = tables_in(GOOD), json.loads((GOOD.parent / "facts.json").read_text())
    assert not {"sessions.session", "teams.invitation", "teams.resetlink"} & set(tables)
    assert len(tables["teams.apitoken"]) == 1
    assert not any(facts[secret] in json.dumps(tables) for secret in ("token", "password"))


def altered(path, change):
    """A well-formed zip archive, whose members and manifest `change` has had its way with."""
    with zipfile.ZipFile(GOOD) as good, zipfile.ZipFile(path, "w") as other:
        members = {name: good.read(name) for name in good.namelist()}
        manifest = json.loads(members.pop("manifest.json"))
        change(members, manifest)
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            other.writestr(name, content)


def renamed(name):
    def change(members, manifest):
        old, checksum = manifest["files"].popitem()
        manifest["files"][name], members[f"files/{name}"] = checksum, members[f"files/{old}"]

    return change


@pytest.fixture
def refusal(settings, tmp_path):
    """With no access to the database, so that touching it would fail the test."""
    settings.DATA_FOLDER = tmp_path / "home"

    def refusal(path):
        with pytest.raises(CommandError, match="was not restored") as raised:
            call_command("restore", path)
        assert {each.name for each in tmp_path.iterdir()} <= {path.name}
        return str(raised.value)

    return refusal


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda _, manifest: manifest.update(format=3, files=None), "A newer Seedwise"),
        (lambda _, manifest: manifest["migrations"].append(["jobs", "9999"]), "A newer Seedwise"),
        (lambda _, manifest: manifest.update(migrations=None), "damaged"),
        (lambda members, _: members.update({"rows.jsonl": b"[]"}), "damaged"),
        (lambda members, _: members.pop(min(members)), "damaged"),
        *(
            (renamed(name), "damaged")
            for name in ("../up", "uploads/../../up", "/uploads/a", "secret-key", "uploads/..")
        ),
    ],
)
def test_an_archive_that_is_newer_or_altered_is_refused_at_once(refusal, tmp_path, change, reason):
    altered(path := tmp_path / "backup", change)
    assert reason in refusal(path)


def test_an_archive_that_is_cut_flipped_or_absent_is_refused_at_once(refusal, tmp_path):
    content, path = GOOD.read_bytes(), tmp_path / "backup"
    assert "No such file" in refusal(path)
    for place in (content.index(b"source,target"), content.index(b"rows.jsonl") + 200):
        for damaged in (content[:place], content[:place] + b"\xff\0" + content[place + 2 :]):
            path.write_bytes(damaged)
            assert "damaged" in refusal(path)


def test_it_overwrites_no_data_no_files_and_no_running_seedwise(settings, tmp_path, owner):
    settings.DATA_FOLDER = tmp_path
    with data_folder.taken(tmp_path), pytest.raises(CommandError, match="already running"):
        call_command("restore", GOOD)
    with pytest.raises(CommandError, match="There is data here"):
        call_command("restore", GOOD)
    assert not Dataset.objects.exists()

    owner.team.delete()
    shutil.copytree(GOOD.parent / "home" / "files", settings.MEDIA_ROOT)
    with pytest.raises(CommandError, match="There are stored files here"):
        call_command("restore", GOOD)


def test_an_older_shape_is_saved_in_one_snapshot_and_restored_into_the_newest(tmp_path):
    (old := tmp_path / "old").mkdir()
    backup = tmp_path / "backup"
    Home(old).call("tests.storage.older", "back_up_amid_writes", backup)
    assert "teams.apitoken" not in tables_in(backup)

    (new := tmp_path / "new").mkdir()
    assert Home(new).call("tests.storage.older", "restore_over_empty_tables", backup) == {
        "teams": [["Early\0bird", "2024-01-02 03:04:05.678901+00:00"]],
        "jobs": [["queued", 1], ["done", 1]],
        "tokens": 0,
    }
