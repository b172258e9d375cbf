import pytest

from tests.webapp.member import work
from webapp.campaigns.models import Run


@pytest.mark.slow
def test_one_click_gives_a_targeted_result_labelled_as_generated(owner):
    address = owner.post("/campaigns/sample/").url
    work()

    page = owner.read(address) + owner.read(f"{address}evidence/")
    assert "people interested in “Running” are expected to react directly to these 25" in page
    assert "Track record:</b> In the last" in page
    assert "Generated data" in page
    assert "People against spend" in page
    assert "Runners" in page
    assert "Most reactors ever" in page


@pytest.mark.slow
def test_each_team_gets_one_sample_of_its_own(owner, outsider):
    address = owner.post("/campaigns/sample/").url

    assert owner.post("/campaigns/sample/").url == address
    assert outsider.post("/campaigns/sample/").url != address
    assert Run.objects.count() == 2
