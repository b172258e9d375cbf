import pytest

from engine.readers import PostsOptions, read_posts, summarise_posts
from engine.readers.tables import source


@pytest.fixture
def summary(file):
    def summary(times, **options):
        rows = "".join(f'u{number},hello,"{time}"\n' for number, time in enumerate(times))
        path = file(f"author,text,date\n{rows}")
        return summarise_posts(read_posts(path, PostsOptions(**options)))

    return summary


@pytest.mark.parametrize(
    "written",
    [
        "2024-03-21T14:05:00.000Z",
        "2024-03-21 06:05:00 -0800",
        "2024/3/21 19:35+05:30",
        "Thu Mar 21 14:05:00 +0000 2024",
        "Thu Mar 21 07:05:00 PDT 2024",
        "Thu, 21 Mar 2024 14:05:00 GMT",
        "Thu Mar 21 2024 15:05:00 GMT+0100 (CET)",
        "21-Mar-2024 02:05PM",
        "March 21st, 2024 at 2:05 p.m.",
        "2:05 PM - 21 Mar 2024",
        "21. März 2024, 14:05 Uhr",
        "jeudi 21 mars 2024 14:05",
        "21.03.24 14:05",
        "3/21/2024 2:05:00 PM",
        "20240321T140500Z",
        "2024/3/21 下午2:05:00",
        "2024年3月21日(木) 午後2時05分",
        "2024. 3. 21. 오후 2:05:00",
        "21/03/2024 2:05 μ.μ.",
        "21/03/2024 14h05",
        "2024-03-21 PM 2:05",
        "Thu Mar 21 23:05:00 KST 2024",
        "2024-03-22 1:05 AM AEDT",
        "2024-03-21 23:05:00 Asia/Tokyo",
        "2024-03-21 10:05:00 America/Marigot",
        "2024-03-21T15:05:00+01:00[Europe/Paris]",
        "March 21, 2024 10:05 AM ET",
        "March 21, 2024 7:05 am (Pacific Time)",
        "2024-03-21 21:05 (GMT+7)",
        "1711029900",
        "1711029900123",
        "45372,586805556",
    ],
)
def test_spellings(summary, written):
    found = summary([written])
    assert (found.first_time, found.date_order_settled) == ("2024-03-21T14:05:00+00:00", True)
    assert not [note for note in found.notes if note.level == "warning"]


def test_a_named_zone_changes_its_clocks(summary):
    found = summary([f"2024-03-31 {clock} Europe/Paris" for clock in ("01:30", "03:30")])
    assert (found.first_time[11:16], found.last_time[11:16]) == ("00:30", "01:30")


@pytest.mark.parametrize(
    ("written", "clock", "words"),
    [
        ("2024-03-21 19:35 IST", "14:05", "IST was taken to be that of India (UTC+05:30)"),
        ("Thu Mar 21 14:05:00 XQT 2024", "14:05", '"XQT", which is not a zone'),
        ("2024-03-21 14:05 Mars/Olympus", "14:05", '"Mars/Olympus"'),
        ("2024-03-21 2:05 ptg", "02:05", '"ptg"'),
        ("2024/3/21 深夜2:05", "02:05", '"深夜"'),
    ],
)
def test_a_doubtful_zone_or_marker_is_a_warning(summary, written, clock, words):
    found = summary([written])
    [warning] = [note for note in found.notes if note.level == "warning"]
    assert (found.first_time[11:16], words in warning) == (clock, True)


def test_the_last_row_can_settle_the_order(summary, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 4096)
    for last, first_time in (("13/12/2024", "2024-03-01"), ("12/13/2024", "2024-01-03")):
        found = summary(["01/03/2024"] * 1000 + [last])
        assert (found.first_time[:10], found.date_order_settled) == (first_time, True)


def test_an_order_that_nothing_settles_is_known_and_can_be_chosen(summary):
    times = ["03/01/2024 12:10 AM", "03/02/2024 12:10 PM"]
    guessed = summary(times)
    assert (guessed.first_time[:16], guessed.last_time[:16]) == (
        "2024-03-01T00:10",
        "2024-03-02T12:10",
    )
    assert not guessed.date_order_settled
    assert any("choose the date order" in note for note in guessed.notes)
    chosen = summary(times, date_order="day-first")
    assert (chosen.first_time[:10], chosen.date_order_settled) == ("2024-01-03", True)


def test_dates_in_both_orders_settle_nothing(summary):
    assert not summary(["13/01/2024", "01/14/2024", "01/02/2024"]).date_order_settled


def test_odd_dates_keep_their_posts(summary):
    found = summary(["yesterday", "0000-10-14T15:15:10", "2024-02-30", "9" * 60, "", "2024-03-01"])
    assert (found.posts, found.first_time[:10], found.last_time[:10]) == (6, *["2024-03-01"] * 2)
    assert any("Kept 4 rows without a time" in note for note in found.notes)


def test_the_clock_may_have_a_column_of_its_own(file):
    path = file("date,time,username,tweet\n2024-03-21,14:05:00,ana,hello")
    assert summarise_posts(read_posts(path)).first_time == "2024-03-21T14:05:00+00:00"
