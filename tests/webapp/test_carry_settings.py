"""New files must mean what the old ones meant, or be turned down."""

import pytest

from tests.webapp.test_add_version import push

STAR_FIRST, STAR_LAST = "star,ana\nstar,ben\nstar,cam\n", "ana,star\nben,star\ncam,star\n"


@pytest.mark.parametrize(
    ("old", "chosen", "new"),
    [
        ("follower,followee\n" + STAR_LAST, {}, STAR_LAST),
        ("follower,followee\n" + STAR_LAST, {}, "source,target\n" + STAR_LAST),
        ("follower,followee\n" + STAR_LAST, {}, "followee,follower\n" + STAR_FIRST),
        ("follower,followee\n" + STAR_LAST, {}, "leader,fan\n" + STAR_FIRST),
        (
            "follower,followee\n" + STAR_LAST,
            {"direction": "reverse"},
            "followee,follower\n" + STAR_FIRST,
        ),
        ("source,target\n" + STAR_LAST, {"direction": "reverse"}, "target,source\n" + STAR_FIRST),
        ("source,target\n" + STAR_FIRST, {}, STAR_FIRST),
        ("user,contact\n" + STAR_FIRST, {}, "contact,user\n" + STAR_LAST),
        ("boss,aide\n" + STAR_FIRST, {"header": "true"}, "aide,boss\n" + STAR_LAST),
        (
            "user,contact,member\nx,ana,star\ny,ben,star\nz,cam,star\n",
            {"source_column": 2, "target_column": 1},
            "member,user,contact\nstar,x,ana\nstar,y,ben\nstar,z,cam\n",
        ),
    ],
)
def test_the_star_stays_the_influencer(owner, old, chosen, new):
    dataset = owner.upload(old, **chosen)
    for version in (dataset.good_version(), push(dataset, new), push(dataset, old)):
        assert version.job.error == ""
        assert version.report["leaders"] == [{"name": "star", "links": 3}]


@pytest.mark.parametrize(
    ("old", "chosen", "new", "message"),
    [
        (STAR_FIRST, {}, "follower,followee\n" + STAR_LAST, "should be read in reverse"),
        (STAR_FIRST, {}, "# Undirected graph\n" + STAR_LAST, "should be read both ways"),
        (
            "source,target,boss\na,b,c\n",
            {"target_column": 2},
            "source,target,place\na,b,Paris\n",
            'read from "boss", which cannot be found',
        ),
        (
            "".join(f"n{i},n{i + 1}\n" for i in range(20)),
            {},
            "".join(f"n{i + 1},n{i}\n" for i in range(20)),
            "now point the other way",
        ),
    ],
)
def test_a_file_whose_meaning_may_have_changed_is_not_used(owner, old, chosen, new, message):
    dataset = owner.upload(old, **chosen)

    assert message in push(dataset, new).job.error
    assert dataset.good_version().number == 1


def test_a_column_of_probabilities_is_followed_by_its_title(owner):
    old = "source,target,low,high\na,b,0,1\n"
    dataset = owner.upload(old, probabilities="file", value_column=3)
    push(dataset, "source,target,high,low\na,b,1,0\n")

    run = owner.run(dataset)
    assert (run.network.number, run.result["reach"]) == (2, 2)


def test_dates_keep_the_order_that_earlier_posts_showed(owner):
    dataset = owner.upload("author,time,text\nana,01/25/2021,hi there\n", "posts")
    version = push(dataset, "author,time,text\nben,02/03/2021,so long\n", append=True)
    assert version.report["period"][1].startswith("2021-02-03")

    other = push(dataset, "author,time,text\ncam,25/03/2021,well then\n", append=True)
    assert "written day-first" in other.job.error


def test_authors_stay_in_their_column_when_a_likelier_one_appears(owner):
    dataset = owner.upload("name,text\nana,hi there\nben,so long\n", "posts")
    version = push(dataset, "author,name,text\nx,ana,hi again\nx,ben,so soon\nx,cam,oh well\n")

    assert version.report["authors"] == 3
