from engine.network.storage import open_network
from tests.webapp.member import STARS, file, text, work
from webapp.datasets.models import Dataset, Upload

COUNTS = "source,target,count\na,b,3\nc,b,1\n"


def test_a_failed_import_is_mended_without_uploading_again(owner):
    dataset = owner.upload(COUNTS, probabilities="file")
    assert dataset.usable_version() is None

    assert owner.accept(owner.reopen(dataset), probabilities="strength") == dataset

    assert "3 accounts, 2 links" in owner.read(dataset)
    assert Upload.objects.count() == 1


def test_a_wrong_direction_is_mended_after_the_import(owner):
    dataset = owner.upload("ben,ana\ncam,ana\n")
    owner.accept(owner.reopen(dataset), direction="reverse", name="Fans")

    assert owner.run(dataset).result["seeds"] == ["ana"]
    assert Dataset.objects.get().name == "Fans"


def test_a_file_that_failed_as_the_wrong_kind_is_imported_as_the_right_one(owner):
    draft = owner.reopen(owner.upload(STARS, "weights"))
    assert "Add an accounts table" in text(owner.press(draft, "preview", kind="network"))

    assert "6 accounts, 4 links" in owner.read(owner.accept(draft))
    assert Dataset.objects.get().kind == "network"


def test_leaving_the_preview_changes_nothing(owner):
    dataset = owner.upload()
    draft = owner.reopen(dataset)
    owner.press(draft, "preview", direction="both")
    owner.post(f"/drafts/{draft.pk}/discard/")

    assert dataset.versions.get().how.direction == "auto"
    assert Upload.objects.get().file.size == len(STARS)


def test_new_data_is_read_with_the_datasets_settings(owner):
    dataset = owner.upload("ben,ana\ncam,ana\n", direction="reverse")
    owner.post(dataset.get_absolute_url(), {"file": file("ben,eve\ncam,eve\n")})

    assert owner.run(dataset).result["seeds"] == ["eve"]


def test_a_network_is_not_replaced_by_several_files(owner):
    dataset = owner.upload()
    response = owner.post(dataset.get_absolute_url(), {"file": [file(STARS), file(STARS)]})

    assert "Choose one file" in text(response)
    assert dataset.versions.count() == 1


def test_an_accounts_table_is_added_later_and_stays_with_new_links(owner):
    dataset = owner.upload()
    owner.post(dataset.get_absolute_url(), {"accounts": file("name,label,fee\nana,Ana A.,$90\n")})
    owner.post(dataset.get_absolute_url(), {"file": file(STARS + "ana,gus\n")})
    work()

    version = dataset.newest_version()
    accounts = open_network(version.stored_networks.get().file.path).accounts
    assert accounts.fees()[accounts.find(["ana"])[0]] == 90
    assert version.report["leaders"][0] == {"name": "Ana A.", "links": 4}


def test_a_failed_version_leaves_the_last_good_one_in_use(owner):
    dataset = owner.upload()
    owner.post(dataset.get_absolute_url(), {"file": file("")})
    work()

    assert "go on using version 1" in owner.read(dataset)
    assert owner.run(dataset).network.number == 1


def test_earlier_runs_keep_their_version(owner):
    dataset = owner.upload()
    earlier = owner.run(dataset)
    owner.post(dataset.get_absolute_url(), {"file": file(STARS + "ana,gus\n")})

    later = owner.run(dataset)
    earlier.refresh_from_db()

    assert (later.network.number, later.result["audience"]) == (2, 7)
    assert (earlier.network.number, earlier.result["audience"]) == (1, 6)


def test_an_outsider_cannot(owner, outsider):
    dataset = owner.upload()

    assert outsider.post(dataset.get_absolute_url(), {"file": file(STARS)}).status_code == 404
    assert outsider.post(f"/datasets/{dataset.pk}/reopen/").status_code == 404
    assert dataset.versions.count() == 1
