"""New data that may be incomplete or misread stays out of use, whichever way it comes."""

import pytest

from tests.webapp.member import file, work
from tests.webapp.test_add_version import push
from tests.webapp.weeks import log
from webapp.datasets.models import Draft


def links(count):
    return "source,target\n" + "".join(f"star{n % 7},fan{n}\n" for n in range(count))


def posts(count):
    return "author,text\n" + "".join(f"fan{n},I like running {n}\n" for n in range(count))


def weights(count):
    return "account,weight\n" + "".join(f"fan{n},{n % 5 + 1}\n" for n in range(count))


def codes(version):
    return [note["code"] for note in version.report.get("coded_warnings", [])]


@pytest.mark.parametrize(
    ("kind", "rows"), [("network", links), ("posts", posts), ("weights", weights)]
)
def test_a_large_loss_or_a_cut_row_is_held_back_and_a_smaller_loss_is_told(owner, kind, rows):
    dataset = owner.upload(rows(133), kind)

    assert push(dataset, rows(85)).setback == "shrank suspiciously"
    cut = push(dataset, rows(140) + "fa")
    assert (cut.job.state, dataset.good_version().number) == ("failed", 1)
    assert push(dataset, rows(113)).job.done
    assert "from 133 in version 1 to 113, which is 15% fewer" in owner.read(dataset)


def test_a_file_that_stops_in_mid_row_is_held_back_even_if_it_grew(owner):
    dataset = owner.upload(log(1))
    cut = log(2).rpartition(",")[0]

    assert push(dataset, cut).setback == "seems cut short"
    owner.accept(owner.reopen(dataset))
    assert dataset.newest_version().setback == "seems cut short"
    appended = push(dataset, cut, append=True)  # Nothing that was here is lost by it.
    assert appended.job.done
    assert "cut_short_file" in codes(appended)


def test_a_log_may_roll_over_into_a_quieter_period_but_not_lose_its_end(owner):
    dataset = owner.upload(log(3))
    assert push(dataset, log(2)).held_back
    assert push(dataset, log(4, first=3)).held_back

    quieter = "".join(row for n, row in enumerate(log(4, first=2).splitlines(True)) if n % 3 != 2)
    rolled = push(dataset, quieter)
    assert rolled.job.done
    assert "data_shrank" in codes(rolled)


def test_a_version_that_is_turned_round_stays_held_back_until_it_is_read_the_other_way(owner):
    dataset = owner.upload("".join(f"star{n % 7},fan{n}\n" for n in range(40)))
    assert push(dataset, "".join(f"fan{n},star{n % 7}\n" for n in range(40))).held_back

    owner.accept(owner.reopen(dataset))
    assert dataset.trouble() == "Version 3 has its links turned round, so version 1 stays in use."
    owner.accept(owner.reopen(dataset), direction="reverse")
    assert dataset.good_version().number == 4


def test_another_file_after_a_failed_first_import_is_previewed_afresh(owner):
    dataset = owner.upload("a,b,c\nx,y,7\n", probabilities="file", direction="reverse")
    error = dataset.newest_version().job.error

    page = owner.post(dataset.get_absolute_url(), {"file": file(links(9), "good.csv")})
    work()
    draft = Draft.objects.get(imported=False)
    assert (page.url, dataset.versions.count()) == (draft.get_absolute_url(), 1)
    assert error not in owner.read(draft)

    assert owner.accept(draft) == dataset
    version = dataset.good_version()
    assert (version.report["direction"], version.how.probabilities) == ("forward", "in-degree")
    assert str(draft) == "good"
