import random

import numpy as np
import pytest

from engine.audience.matching import Matcher
from engine.network.accounts import as_text
from engine.readers.keywords.folding import FoldedTexts, normalise
from engine.readers.keywords.keyword import Keyword


@pytest.mark.parametrize(
    ("keywords", "text", "expected"),
    [
        ("running", "RUNNING, #Running; (running)", "running,running,running"),
        ("running", "outrunning running_club runnings", ""),
        ("running", "@running https://x.co/a-running www.running.de t.co/running", ""),
        ("running", "me@running.org @running.bsky.social running.com", ""),
        ("running", "@ana running.Then running…", "running,running"),
        ("@nike,nike", "@Nike @nikestore Nike™", "@nike,nike"),
        ("#run", "run #running #RUN", "#run"),
        ("trail shoes", "Trail \n\u00a0shoes, trail-shoes", "trail shoes"),
        ("vaccin*", "Vaccines unvaccinated vaccin", "vaccin*,vaccin*"),
        ("vaccin*,vaccine", "vaccine vaccines", "vaccine,vaccin*"),
        ("shoes,trail shoes,a trail", "a trail shoes", "trail shoes"),
        ("run,-for office", "I run for  office", ""),
        ("run,-off", "I run the office", "run"),
        ("café,cafe", "CAFE\u0301", "café"),
        ("straße,don't,c++", "STRASSE don’t C++", "straße,don't,c++"),
        ("跑步,nike", "我喜欢跑步和nike鞋", "跑步,nike"),
        ("#選挙,選挙", "#選挙 #選挙権 #選挙。", "#選挙,選挙,#選挙"),
        ("#ai,#選*", "#AI技術 #選挙", "#選*"),
        ("커피,물", "커피를 커피숍 아이스커피는 물건 물에서도", "커피,물"),
        ("#커피", "#커피는", ""),
        ("कम", "कमी", ""),
        ("🏃", "go🏃🏃", "🏃,🏃"),
    ],
)
def test_matches(keywords, text, expected):
    keywords = keywords.split(",")
    _, found = Matcher([Keyword(keyword) for keyword in keywords]).find([text])
    assert sorted(keywords[index] for index in found) == sorted(filter(None, expected.split(",")))


def test_posts_of_a_batch_stay_apart():
    matcher = Matcher([Keyword("trail shoes"), Keyword("x"), Keyword("-spam")])
    posts, _ = matcher.find(["x", "trail", "shoes", "", "spam x", "x é", "x"])
    assert sorted(posts) == [0, 5, 6]


def test_many_texts_fold_as_each_does_alone():
    pieces = [
        *"aZ<i#  \n\0\x1c\x85\xa0ßİ™’…´é跑🏃",
        "\u0301",
        "\u0307",
        "\u0338",
        "\u00ad",
        "\u2028",
    ]
    draw = random.Random(1)
    texts = ["".join(draw.choices(pieces, k=draw.randint(0, 8))) for _ in range(2000)]
    folded = FoldedTexts.of(as_text(texts)[1:])
    parts = np.split(folded.text, folded.ends[:-1])
    assert [part.tobytes().decode()[:-2].strip(" ") for part in parts] == [
        normalise(text) for text in texts[1:]
    ]
