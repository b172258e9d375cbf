"""A program that holds a member's token, and no session."""

import json

from django.test import Client

from tests.webapp.member import STARS, file, work
from webapp.teams.tokens import create_token


class Script:
    def __init__(self, member=None):
        self.token = member and create_token(member.membership, "nightly")
        headers = {"Authorization": f"Bearer {self.token}"} if member else {}
        self.client = Client(enforce_csrf_checks=True, headers=headers)

    def send(self, method, path, body=None, form=None):
        if form is not None:
            return self.client.post(f"/api/v1/{path}", form)
        if not isinstance(body, str | bytes):
            body = "" if body is None else json.dumps(body)
        return self.client.generic(method, f"/api/v1/{path}", body, "application/json")

    def __call__(self, *request, **options):
        response = self.send(*request, **options)
        assert response.status_code in (200, 201, 204), response.content
        return response.json() if response.content else None

    def refused(self, *request, **options):
        return refusal(self.send(*request, **options))

    def upload(self, content=STARS, kind="network", **settings):
        dataset = self("POST", "datasets", form={"file": file(content), "kind": kind, **settings})
        work()
        return dataset["id"]

    def push(self, dataset, content, **fields):
        versions = f"datasets/{dataset}/versions"
        version = self("POST", versions, form={"file": file(content), **fields})
        work()
        return self("GET", f"{versions}/{version['number']}")

    def define(self, **settings):
        settings = {"k": 1, "random_seed": 1} | settings
        settings["network"] = settings.get("network") or self.upload()
        return self("POST", "campaigns", settings)["id"]

    def run(self, campaign):
        run = self("POST", "runs", {"campaign": campaign})
        work()
        return run["id"]

    def result(self, campaign):
        return self("GET", f"runs/{self.run(campaign)}/result")


def refusal(response):
    """The status and the first field at fault, from an error that must have the one shape."""
    assert response["Content-Type"] == "application/json"
    assert list(response.json()) == ["errors"], response.content
    for error in (errors := response.json()["errors"]):
        assert list(error) == ["field", "message"]
        assert error["message"]
    return response.status_code, errors[0]["field"]
