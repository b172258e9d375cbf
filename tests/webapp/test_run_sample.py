from tests.webapp.member import work
from webapp.campaigns.models import Run


def test_one_click_gives_a_targeted_result_labelled_as_generated(owner):
    address = owner.post("/campaigns/sample/").url
    work()

    page = owner.read(address)
    assert "These 25 accounts reach" in page
    assert "audience for “Running”" in page
    assert "Generated data" in page
    assert "Reach against spend" in page
    assert "Runners" in page
    assert "Interested accounts reached" in page


def test_each_team_gets_one_sample_of_its_own(owner, outsider):
    address = owner.post("/campaigns/sample/").url

    assert owner.post("/campaigns/sample/").url == address
    assert outsider.post("/campaigns/sample/").url != address
    assert Run.objects.count() == 2
