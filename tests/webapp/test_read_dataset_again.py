from tests.webapp.member import STARS, file, work

COUNTS = "source,target,count\na,b,3\nc,b,1\n"


def test_a_failed_import_is_mended_without_uploading_again(owner):
    dataset = owner.upload(COUNTS, probabilities="file")
    assert dataset.usable_version() is None

    owner.post(dataset.get_absolute_url(), {"probabilities": "strength"})
    work()

    assert "3 accounts, 2 links" in owner.read(dataset)
    assert len({version.upload.name for version in dataset.versions.all()}) == 1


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

    assert "of the network's 7 accounts" in owner.read(owner.run(dataset))
    assert "of the network's 6 accounts" in owner.read(earlier)


def test_an_outsider_cannot(owner, outsider):
    dataset = owner.upload()

    assert outsider.post(dataset.get_absolute_url(), {"direction": "both"}).status_code == 404
    assert dataset.versions.count() == 1
