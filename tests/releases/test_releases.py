import shutil

import pytest

import webapp
from tests.releases import NAMES, RELEASES
from tests.storage.homes import Home

PAGES = {"home", "team", "account", "datasets", "dataset", "draft", "topics", "topic", "topic-edit"}
PAGES |= {"campaign", "campaign-edit", "campaign-history", "campaign-schedule", "run", "run-report"}
PAGES |= {"card", "roster-xlsx", "roster-report"}
PAGES |= {"run-deck", "run-workbook", "roster-deck", "roster-workbook"}

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def test_this_release_has_left_its_data():
    assert webapp.__version__ in [release.name for release in RELEASES]


@each_release
def test_every_name_that_it_offered_is_still_there(release, tmp_path):
    offered = (release / "names.txt").read_text().splitlines()
    assert set(offered) - set(Home(tmp_path).call(*NAMES)) == set()


@each_release
def test_its_data_folder_still_works(release, tmp_path):
    home = Home(shutil.copytree(release / "home", tmp_path / "home"))
    assert set(home.call("tests.releases.visit", "visit", release)) >= PAGES


@each_release
def test_its_backup_still_restores(release, tmp_path):
    home = Home(tmp_path / "home")
    routes = home.call("tests.releases.visit", "visit", release, release / "backup.zip")
    assert set(routes) >= PAGES
