import gzip
import io
import shutil
import zipfile
from random import Random

import pytest
import xlsxwriter

from engine.readers import preview_network
from tests.webapp.api.script import Script
from tests.webapp.member import STARS, file, text, work
from webapp.datasets import files, networks
from webapp.datasets.models import Dataset, StoredNetwork, Upload
from webapp.files import cache, local
from webapp.files.environment import file_storage


def forget_copies():
    cache.release()
    shutil.rmtree(cache.folder())


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("links.csv", content)
    return packed.getvalue()


@pytest.mark.parametrize("pack", [bytes, zipped, lambda content: gzip.compress(content, 0)])
def test_a_preview_downloads_only_the_ends_of_a_large_file(bucket, db, tmp_path, pack):
    random = Random(1)
    rows = "".join(f"{random.randbytes(99).hex()},b{n}\n" for n in range(10_000))
    content = pack(f"source,target\n{rows * 6}".encode())
    (whole := tmp_path / "whole").write_bytes(content)

    seen = preview_network(files.path_to_preview(files.keep(file(content, "links.csv.gz"))))
    assert (seen.problem, seen.example[1]) == (None, "b0")
    assert seen == preview_network(whole)
    assert bucket.bytes_sent < local.START_BYTES + local.END_BYTES + 10_000 < len(content)


def test_a_workbook_too_large_to_preview_is_still_imported(owner, monkeypatch):
    monkeypatch.setattr(files, "MOST_WORKBOOK_PREVIEW_BYTES", 100)
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(STARS.splitlines()):
            sheet.write_row(number, 0, line.split(","))
    draft = owner.draft(file(content.getvalue(), "links.xlsx"))

    assert "too large to preview" in owner.read(draft)
    assert owner.accept(draft).good_version().contents == "6 accounts, 4 links"


def test_a_page_takes_a_large_network_only_if_it_is_here_already(bucket, owner, monkeypatch):
    monkeypatch.setattr(networks, "_MOST_BYTES_FOR_A_PAGE", 100)
    network = owner.upload()
    stored = StoredNetwork.objects.get()
    assert networks.network_at_hand(stored).link_count == 4

    forget_copies()
    before = bucket.bytes_sent
    assert owner.send_campaign(network).status_code == 302
    assert bucket.bytes_sent == before


def test_a_bucket_that_is_away_fails_work_with_its_reason_and_costs_nothing(bucket, owner):
    script = Script(owner)
    campaign = script.define(prove=0)
    run = script("POST", "runs", {"campaign": campaign})["id"]
    names = bucket.names()
    forget_copies()
    bucket.stop()

    reason = "The bucket that holds Seedwise's files cannot be reached."
    work()
    assert reason in script("GET", f"runs/{run}")["error"]
    assert (
        reason
        in script.send("POST", "datasets", form={"file": file(STARS), "kind": "network"}).text
    )
    owner.raise_request_exception = False
    page = owner.post("/datasets/new/network/", {"file": file(STARS)})
    assert (page.status_code, reason in text(page)) == (503, True)

    bucket.start()
    assert script.result(campaign)["reach"] == 4
    assert (Dataset.objects.count(), Upload.objects.count(), bucket.names()) == (1, 1, names)


def test_a_misnamed_bucket_is_not_taken_for_a_lost_file(bucket, owner, settings):
    draft = owner.draft(file(STARS))
    forget_copies()
    settings.STORAGES = settings.STORAGES | {
        "default": file_storage({"SEEDWISE_BUCKET": "s3://misnamed"})
    }
    assert "does not exist. Make it, or correct SEEDWISE_BUCKET." in owner.read(draft)


@pytest.mark.parametrize("address", ["name", "https://name", "s3://", "s3://name/../up"])
def test_an_address_that_is_no_bucket_is_refused(address):
    with pytest.raises(SystemExit, match="s3://name"):
        file_storage({"SEEDWISE_BUCKET": address})
