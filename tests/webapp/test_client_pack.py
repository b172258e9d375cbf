import io
import re
from dataclasses import replace
from itertools import accumulate
from xml.etree import ElementTree

import pytest
from django.template.loader import render_to_string
from PIL import Image

from engine.utils.notes import Note, dump_notes
from tests import awkward
from tests.webapp import weeks
from tests.webapp.api.script import Script
from tests.webapp.member import POSTS, duplicate, file, work
from tests.webapp.packs import Deck, book_of, columns, labelled, parts_of
from tests.webapp.results import numbered, with_seeds
from tests.webapp.rosters import BY, mark
from webapp.cards import screening
from webapp.clients.models import Client
from webapp.packs.brand import Brand
from webapp.packs.contents import roster_pack, run_pack
from webapp.packs.contents.measures import in_weight
from webapp.packs.files import download
from webapp.packs.report import report_of
from webapp.rosters import operations

approx = pytest.approx

# Every link is certain. Ana and her twin have the same 40 fans, so the best connected overlap.
FANS = {"ana": range(40), "twin": range(39), "ben": range(100, 130), "cam": range(200, 220)}
FANS["dee"] = range(300, 310)
LINKS = "source,target,p\n" + "".join(f"{a},f{n},1\n" for a, fans in FANS.items() for n in fans)
TABLE = """name,label,followers,fee,platform,rate card,Internal notes
ana,Ana Alves,12000,€417,Instagram,4171,Slow to answer
twin,,11000,€433,,,
ben,Ben Brook,900,€311,,,
cam,,800,€223,,,
dee,,5,€109,,,
"""


@pytest.fixture
def network(owner):
    network = owner.upload(LINKS, probabilities="file")
    owner.post(network.get_absolute_url(), {"accounts": file(TABLE)})
    work()
    return network


def of_run(member, run, query=""):
    address = run.get_absolute_url()
    deck, book = (member.get(f"{address}{name}{query}") for name in ("deck.pptx", "workbook.xlsx"))
    return Deck(deck), book_of(book), member.read(f"{address}report/{query}")


def of_roster(member, campaign):
    address = campaign.get_absolute_url()
    deck, book = (member.get(f"{address}{name}") for name in ("deck.pptx", "workbook.xlsx"))
    return Deck(deck), book_of(book), member.read(f"{address}roster/report/")


def all_text(pack):
    """Of all three forms, with whatever their files hide."""
    files = (download(pack, kind).content for kind in ("deck", "workbook"))
    texts = [re.sub("<[^>]*>", " ", xml) for content in files for _, xml in parts_of(content)]
    return " ".join([*texts, render_to_string("packs/sheet.html", report_of(pack))])


def test_each_figure_of_a_run_at_k(owner, viewer, network):
    run = owner.run(network, k=4, include="dee", exclude="f1", name="Spring")
    deck, book, report = of_run(viewer, run, "?k=3")

    assert run.result["seeds"] == ["dee", "ana", "ben", "cam"]
    totals, alternative = [11, 52, 83], [11, 52, 53]
    assert [point["reach"] for point in run.result["curve"][:3]] == approx(totals)
    summary = " ".join(str(cell) for cell in labelled(book["Summary"]))
    for said in (deck.text(), summary, report):
        assert "The first 3 of the 4 accounts recommended on" in said
        assert "The first 3 accounts reach about 80 of the 102 other accounts" in said
    assert [[*row.values()] for row in deck.accounts()] == [
        ["1", "dee", "", "Must include", "5", "+11", "11", "€109"],
        ["2", "Ana Alves", "ana", "", "12,000", "+41", "52", "€417"],
        ["3", "Ben Brook", "ben", "", "900", "+31", "83", "€311"],
    ]
    assert deck.series("Reach against accounts") == {
        "This list": approx([0, *totals]),
        "Best-connected accounts": approx([0, *alternative]),
    }
    random = run.result["explanation"]["baselines"][1]["curve"][2]["reach"]
    assert deck.series("Against") == {"Accounts reached": approx([83, 53, random])}
    assert "reaches 57% further than the same number of best-connected" in deck.text("Against")
    assert "\n".join(["80", "Other accounts reached"]) in deck.text("The answer")

    sheet = book["Accounts"]
    assert columns(sheet) == {
        "No.": [1, 2, 3],
        "Account": ["dee", "Ana Alves", "Ben Brook"],
        "Handle or id": [None, "ana", "ben"],
        "Must include": ["Yes", None, None],
        "Accounts reached: added": approx([11, 41, 31]),
        "Accounts reached: running total": approx(totals),
        "Fee": [109, 417, 311],
        "Followers": [5, 12000, 900],
        "platform": [None, "Instagram", None],
        "rate card": [None, 4171, None],
        "Profile": [None, "https://www.instagram.com/ana/", None],
    }
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("C2", "A1:K4")
    assert (sheet["G2"].number_format, sheet["H2"].number_format) == ('"€"#,##0', "#,##0")
    assert sheet["K3"].hyperlink.target == sheet["K3"].value
    shown = labelled(book["Summary"]) | labelled(book["Comparison"])
    names = ["Other accounts reached", "Fees", "This list", "Best-connected accounts"]
    assert [shown[name] for name in names] == [80, 837, 83, 53]
    (chart,) = book["Summary"]._charts
    assert chart.series[0].yVal.numRef.f == "'Reach curve'!$C$2:$C$5"
    assert columns(book["Reach curve"])["Accounts reached"] == approx([0, *totals, 0, *alternative])
    assert labelled(book["Assumptions"])["Excluded"] == '"f1".'
    assert report.count('<span class="badge">Must include') == 1

    api = Script(viewer)
    sent = api.send("GET", f"runs/{run.pk}/export?format=deck&k=3")
    assert "spring-first-3-deck.pptx" in sent["Content-Disposition"]
    assert Deck(sent).text() == deck.text()
    assert api.send("GET", f"runs/{run.pk}/export?format=workbook&k=5").status_code in (400, 422)


def test_a_roster_has_its_own_figures_and_names_nobody_who_dropped_out(owner, network):
    run = owner.run(network, aim="budget", k="", budget="960")
    campaign = run.campaign
    assert sorted(run.result["seeds"]) == ["ana", "ben", "cam"]
    mark(campaign, "declined", "ana", note="Works for a rival")
    mark(campaign, "signed", "ben", fee=350.5, note="Pays late")
    deck, book, report = of_roster(owner, campaign)

    rows = columns(book["Accounts"])
    fees, reach = {"Ben Brook": 350.5, "cam": 223}, {"Ben Brook": 31, "cam": 21}
    assert dict(zip(rows["Account"], rows["Fee"], strict=True)) == fees
    totals = list(accumulate(reach[name] for name in rows["Account"]))
    assert rows["Accounts reached: running total"] == approx(totals)
    assert deck.series("Reach against spend")["The roster"] == approx([0, *totals])
    assert columns(book["Reach curve"])["Spend on fees (EUR)"][:3] == [0, *accumulate(rows["Fee"])]
    assert deck.series("Against")["Accounts reached"][:2] == approx([52, 41])
    assert {row["Status"]: row["Fee"] for row in deck.accounts()} == {
        "Signed": "€350.50",
        "Suggested": "* €223",
    }
    for said in (deck.text(), report):
        assert "The campaign's roster" in said
        assert "€960 for fees." in said
    sent = Script(owner).send("GET", f"campaigns/{campaign.pk}/roster/export?format=workbook")
    assert columns(book_of(sent)["Accounts"]) == rows

    operations.block(owner.team, ["@CAM"], "", BY)
    work()
    warning = Note("any", 'Not found: "Ana Alves".', "warning")
    run.summary |= dump_notes([warning], "warnings")
    of_the_run = all_text(run_pack(run))
    for said in (all_text(roster_pack(campaign)), of_the_run):
        assert not re.search(r"\b(ana|Alves|cam|Works for|Pays late|Slow to)\b", said)
    assert "2 accounts on this list are no longer available" in of_the_run
    assert "Not found: an account that is no longer available." in of_the_run

    mark(campaign, "signed", "twin", fee=700)
    pack = roster_pack(campaign)
    assert "and not the roster" in pack.comparison.caption
    assert pack.comparison.bars[0][0] == "The recommended list"
    assert pack.comparison.bars[0][1].value == approx(run.result["reach"])
    assert "Pays late" in all_text(roster_pack(campaign, notes=True))


def test_without_fees_no_sum_of_money_is_left(owner, network):
    run = owner.run(network, aim="budget", k="", budget="967")
    mark(run.campaign, "signed", "ana", fee=987)
    sums = r"€|(?<![\d.])(967|987|417|4,?171|311|223|951|1,?521)(?![\d.])|(?i:\bbudget|\bfees?\b)"

    for make, subject in ((roster_pack, run.campaign), (run_pack, run)):
        assert re.search(sums, all_text(make(subject)))
        said = all_text(make(subject, fees=False))
        assert "Ana Alves" in said
        assert not re.findall(sums, said)


def test_a_forecast_gives_people_the_cost_per_thousand_and_its_backtest(owner):
    settings = {"k": 2, "probabilities": "forecast", "horizon": "7d", "fees": "ana,30\nben,20"}
    run = owner.run(owner.upload(weeks.log(7)), **settings)
    forecast, backtest = run.result["forecast"], run.result["backtest"]
    people = [point["reach"] for point in forecast["curve"]]

    for deck, book, report in (of_run(owner, run), of_roster(owner, run.campaign)):
        assert next(iter(deck.series("Reach against").values())) == approx([0, *people])
        rows = columns(book["Accounts"])
        assert rows["People expected to react: running total"] == approx(people)
        shown = labelled(book["Summary"])
        assert shown["People expected to react"] == round(people[-1])
        assert shown["Cost per thousand people"] == approx(50_000 / people[-1], rel=0.03)
        record = {
            "Forecast": approx([each["forecast"]["reach"] for each in backtest["windows"]]),
            "Reacted to our list": [each["observed"] for each in backtest["windows"]],
            "Reacted to the simple ranking": [w[backtest["rival"]] for w in backtest["windows"]],
        }
        assert deck.series("Track record") == record
        assert {name: columns(book["Track record"])[name] for name in record} == record
        assert record["Reacted to our list"][-1] == len(weeks.reactors(7, ["ana", "ben"]))
        assert backtest["summary"] in deck.text()
        assert backtest["summary"] in report


def test_a_topic_counts_heads_and_an_older_result_gives_shares(owner):
    posts = POSTS.replace("author,text", "author,text,url").replace(
        "I like running", "I like running,https://x.com/eve/status/1"
    )
    topic = owner.define_topic(owner.upload(posts, "posts"))
    run = owner.run(owner.upload(), topic=topic.pk)
    screening.tend()
    work()
    assert (run.result["seeds"], run.result["reach"]) == (["eve"], 3)

    for deck, book, _ in (of_run(owner, run), of_roster(owner, run.campaign)):
        assert deck.series("Against")["Interested accounts reached"][:2] == approx([2, 0])
        assert columns(book["Accounts"])["Interested accounts reached: added"] == approx([2])
        assert "as the brief asks, it reaches further than they do" in deck.text("Against")
        assert columns(book["Accounts"])["Profile"] == ["https://x.com/eve"]

    del run.result["heads"]
    run.save()
    deck, book, report = of_run(owner, run)
    assert deck.accounts()[0]["Total"] == "100%"
    assert labelled(book["Summary"])["Share of the topic's interest reached"] == 1
    assert "weight" not in deck.text() + report


def test_a_long_list_and_long_warnings_are_whole_and_stay_on_their_slides(owner):
    seeds = [f"{'東京マラソン' * (n % 9)}{name}" for n, name in enumerate(numbered(60))]
    run = with_seeds(owner.run(owner.upload()), seeds, heads=None)
    warnings = [Note("any", f"Warning {n}: {'so it goes, ' * 30}end.", "warning") for n in range(9)]
    run.summary |= dump_notes(warnings, "warnings")
    run.save()
    deck, book, report = of_run(owner, run)

    assert [row["Account"] for row in deck.accounts()] == columns(book["Accounts"])["Account"]
    assert (
        re.findall(r'"row"><bdi>(.*?)</bdi>', report)
        == seeds
        == columns(book["Accounts"])["Account"]
    )
    for said in (deck.text(), " ".join(map(str, labelled(book["Summary"]))), report):
        assert all(warning in said for warning in warnings)
    assert max((shape.top + shape.height) / 12_700 for shape in deck.shapes()) <= 540
    assert max((s.top + s.height) / 12_700 for s in deck.shapes() if s.has_table) <= 494


def test_users_text_stays_text(owner):
    network = owner.upload(awkward.network(), name=awkward.TEXT)
    owner.post(network.get_absolute_url(), {"accounts": file(awkward.LABELS)})
    work()
    run = owner.run(network, k=6, name=awkward.TEXT, new_client=awkward.TEXT, prove=0.0)
    pack = run_pack(run)
    names = ["<r>x</r>", "{=1+1}", "https://example.com", "007", "שרה (כהן)!", "mailto:a@b"]
    plain = [replace(a, id=n, label="") for a, n in zip(pack.lists[0].accounts, names, strict=True)]
    pack.lists.append(replace(pack.lists[0], title="Our list", accounts=plain))
    deck, book = Deck(download(pack, "deck")), download(pack, "workbook")

    for content in (deck.content, book.content):
        for name, xml in parts_of(content):
            tags = {node.tag.rpartition("}")[2] for node in ElementTree.fromstring(xml).iter()}
            assert not tags & {"xss", "hyperlink", "hlinkClick"}, name
            assert "f" not in tags or "/charts/" in name
    sheets = book_of(book)
    assert columns(sheets["Our list"])["Account"] == names
    assert [row["Account"] for row in deck.accounts("Our list")] == names
    assert awkward.SHOWN in deck.slides[0].shapes.title.text
    assert all(row["Account"].startswith("=1+1") for row in deck.accounts())
    assert {cell.data_type for cell in sheets["The accounts"]["B"]} == {"s"}


@pytest.mark.parametrize(("part", "shown"), [(1e-6, "0%"), (0.5, "0.25%"), (108, "54%")])
def test_a_share_has_few_digits(part, shown):
    assert in_weight(200).figure(part).text == shown


def _contrast(*colours):
    """By WCAG 2."""

    def luminance(colour):
        levels = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
        linear = [c / 12.92 if c <= 0.03928 else ((c + 0.055) / 1.055) ** 2.4 for c in levels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    return max(map(luminance, colours)) / min(map(luminance, colours))


def test_any_colour_can_be_read():
    levels = ["00", "40", "77", "aa", "e0", "ff"]
    for colour in (f"#{r}{g}{b}" for r in levels for g in levels for b in levels):
        brand = Brand(colour=colour)
        assert _contrast(brand.on_colour, colour) >= 4.5
        assert _contrast(brand.text, brand.pale) >= 4.5
        assert _contrast(brand.stroke, "#ffffff") >= 3


def test_it_takes_the_clients_name_logo_and_colour_even_before_a_result(owner):
    logo = io.BytesIO()
    Image.new("RGB", (300, 50)).save(logo, "PNG")
    campaign = duplicate(owner.run(owner.upload()).campaign)
    campaign.client = Client.objects.create(
        team=owner.team, name="Lemon & Co", colour="#ffe94d", logo=logo.getvalue()
    )
    campaign.save()
    deck, book, report = of_roster(owner, campaign)

    for said in (deck.text(), " ".join(map(str, labelled(book["Summary"]))), report):
        assert "For Lemon & Co" in said
        assert "no result yet" in said
    pictures = [shape for shape in deck.shapes() if hasattr(shape, "image")]
    assert [each.image.blob for each in pictures] == [logo.getvalue()] * len(deck.slides)
    assert pictures[0].width / pictures[0].height == approx(6, rel=0.001)
    assert (
        '<a:accent1><a:srgbClr val="FFE94D"/>'
        in dict(parts_of(deck.content))["ppt/theme/theme1.xml"]
    )
    header = book["Accounts"]["A1"]
    assert (header.fill.fgColor.rgb, header.font.color.rgb) == ("FFFFE94D", "FF000000")
    assert len(book["Summary"]._images) == 1
    assert campaign.client.logo_uri in report
