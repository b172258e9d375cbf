import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.webapp.api.script import Script, refusal
from tests.webapp.member import POSTS, STARS, file
from webapp.api import rate
from webapp.api.models import Usage
from webapp.api.validation import MOST_JSON_BYTES
from webapp.campaigns.models import Campaign
from webapp.datasets.models import Dataset

pytestmark = pytest.mark.postgres


def test_unknown_paths_and_methods(api):
    for path in ("", "docs", "runs/x", "runs/-1", "runs/" + "9" * 5000):
        assert api.refused("GET", path) == (404, None)
    assert api.refused("GET", f"runs/{10**30}") == (404, "id")
    assert api.refused("GET", f"datasets/{api.upload()}/versions/{10**30}") == (404, "number")
    response = api.send("PUT", "runs")
    assert refusal(response) == (405, None)
    assert response["Allow"] == "GET, POST"


def test_malformed_json(api):
    for body in ("", "{", "[]", "null", b"\xff{}", "[" * 100_000, '{"k": %s}' % ("9" * 5000)):
        assert api.refused("POST", "campaigns", body) == (400, None), body[:20]


def test_a_wrong_value_is_refused_by_its_field(api):
    network = api.upload()
    wrong = {
        "name": ['"a\\u0000"', '"\\ud800"', f'"{"n" * 201}"', "null", "1"],
        "k": ["true", '"1"', "1.5", "0", "7", str(2**31), str(10**30), '1, "k": 2'],
        "budget": ["NaN", "Infinity", "1e999", "-1", str(10**400)],
        "epsilon": ["NaN", "0", "null", str(10**400)],
        "goal": ['"lots"', '""', "0", "true", "1e300", "1e-300", str(10**400)],
        "topic": [str(2**63), "0"],
        "random_seed": [str(2**63), "-1"],
        "probabilities": ['"constant:nan"', '"often"'],
        "switch_threshold": ["3"],
        "include": ['"ana"', '["\\u0000"]', '["nobody"]'],
        "candidates": ["[]"],
        "fees": ["{}", '{"ana": NaN}', '{"\\udfff": 1}'],
        "archived": ["true"],
        "K": ["1"],
    }
    for field, values in wrong.items():
        for value in values:
            k = "" if field == "k" else '"k": 1,'
            body = f'{{"network": {network}, {k} "{field}": {value}}}'
            assert api.refused("POST", "campaigns", body) == (422, field), value
    assert api.refused("POST", "campaigns", {"network": network}) == (422, "k")
    assert api.refused("POST", "campaigns", '{"\\ud800": 1}') == (422, "?")
    assert not Campaign.objects.exists()


def test_every_wrong_field_is_named(api):
    response = api.send("POST", "campaigns", {"include": ["ana", 7], "model": "x"})

    fields = {error["field"] for error in response.json()["errors"]}
    assert fields == {"network", "include.1", "model"}


@pytest.mark.parametrize(
    "query", ["page=2", "limit=0", "limit=201", "limit=1&limit=2", f"offset={10**30}", "name=%00"]
)
def test_a_wrong_parameter(api, query):
    assert api.refused("GET", f"datasets?{query}") == (422, query.partition("=")[0])


def test_a_body_is_refused_where_none_is_taken(api):
    assert api.refused("POST", "runs/1/repeat", {"k": 5}) == (422, "k")


def test_a_wrong_upload_keeps_nothing(api, settings):
    for field, value in [
        ("file", "links.csv"),
        ("file", []),
        ("file", [file(STARS), file(STARS)]),
        ("accounts", [file(STARS), file(STARS)]),
        ("name", file(STARS)),
        ("name", "a\0"),
        ("kind", "graph"),
        ("directoin", "both"),
        ("source_column", "0"),
        ("probabilities", "often"),
    ]:
        form = {"file": file(STARS), "kind": "network", field: value}
        assert api.refused("POST", "datasets", form=form) == (422, field)
    form = {"file": file(POSTS), "kind": "posts", "accounts": file(STARS)}
    assert api.refused("POST", "datasets", form=form) == (422, "accounts")
    assert api.refused("POST", "datasets", {"kind": "network"}) == (415, "file")
    form = {"file": file(POSTS), "kind": "network", "reactions": ["repost", "like"]}
    assert api.refused("POST", "datasets", form=form) == (422, "reactions.1")
    assert not Dataset.objects.exists()
    assert not settings.MEDIA_ROOT.exists()


def test_malformed_multipart(api):
    whole = encode_multipart(BOUNDARY, {"kind": "posts", "file": [file(POSTS), file(POSTS)]})
    for body, content_type in [
        (whole, "multipart/form-data"),
        (b"nonsense", MULTIPART_CONTENT),
        (whole[:-30], MULTIPART_CONTENT),
    ]:
        response = api.client.generic("POST", "/api/v1/datasets", body, content_type)
        assert refusal(response) == (400, None), body


def test_too_much_is_refused_unread(api, settings):
    def announce(path, content_type, size):
        # The test client fails any read beyond the two bytes that are really there.
        return api.client.generic("POST", path, "{}", content_type, CONTENT_LENGTH=str(size + 1))

    assert refusal(announce("/api/v1/campaigns", "application/json", MOST_JSON_BYTES))[0] == 413
    too_large = announce("/api/v1/datasets", MULTIPART_CONTENT, settings.MOST_UPLOAD_BYTES)
    assert refusal(too_large) == (413, "file")
    form = {"kind": "posts", "file": [file(POSTS) for _ in range(101)]}
    assert api.refused("POST", "datasets", form=form) == (413, "file")


def test_each_token_has_its_own_rate(owner, api, settings, monkeypatch):
    settings.API_REQUESTS_A_MINUTE = 2
    monkeypatch.setattr(rate, "time", lambda: 6000 + 45)

    responses = [api.send("GET", "runs") for _ in range(3)]

    assert [response.status_code for response in responses] == [200, 200, 429]
    assert refusal(responses[2]) == (429, None)
    assert responses[2]["Retry-After"] == "15"
    assert Script(owner).send("GET", "runs").status_code == 200
    for now in (6060, 6180):
        monkeypatch.setattr(rate, "time", lambda now=now: now)
        assert api.send("GET", "runs").status_code == 200
    assert Usage.objects.count() == 1


def test_a_crash_is_logged_and_tells_nothing(api, monkeypatch, caplog):
    def crash(*args, **filters):
        raise OSError("/srv/secret")

    monkeypatch.setattr("webapp.api.runs.listed", crash)

    response = api.send("GET", "runs")

    assert refusal(response) == (500, None)
    assert "secret" not in response.text
    assert "/srv/secret" in caplog.text
