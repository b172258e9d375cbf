"""A newcomer's way from the set-up link to a result, over plain HTTP."""

import re
from urllib.parse import urlsplit

from tests.services import PASSWORD, PATIENCE, Api, session

EMAIL = "ana@example.com"
# Each account has one influencer, so every link is certain.
STARS = b"source,target\nana,ben\nana,cam\nana,dee\neve,fay\n"


def make_decoys(folder):
    """Packages with Seedwise's names, such as a user's current folder may hold."""
    for name in ("engine", "webapp"):
        (folder / name).mkdir(parents=True)
        (folder / name / "__init__.py").write_text(f"raise SystemExit('the wrong {name}')")
    return folder


def set_up_link(output):
    found = re.search(r"https?://\S+/join/\S+", output)
    return found and found[0]


class Visitor:
    """Keeps its own cookies, since `requests` would send secure ones over HTTPS only."""

    def __init__(self, address, headers=None):
        self.address, self.headers, self.cookies = address, headers or {}, {}

    def send(self, method, path, **options):
        cookies = "; ".join(f"{name}={each.value}" for name, each in self.cookies.items())
        options |= {"headers": self.headers | {"Cookie": cookies}, "timeout": PATIENCE}
        with session() as client:
            response = client.request(method, self.address + path, allow_redirects=False, **options)
        self.cookies |= {each.name: each for each in response.cookies}
        return response

    def read(self, path):
        response = self.send("GET", path)
        assert response.status_code == 200, (path, response.status_code)
        return response.text

    def submit(self, path, **fields):
        self.read(path)
        fields["csrfmiddlewaretoken"] = self.cookies["csrftoken"].value
        return self.send("POST", path, data=fields)

    def join(self, link):
        """Make the first account, and give its API client."""
        account = {"email": EMAIL, "password1": PASSWORD, "password2": PASSWORD}
        assert self.submit(urlsplit(link).path, **account).status_code == 302
        token = re.search(r"seedwise_\w{30,}", self.submit("/tokens/new/", name="tests").text)[0]
        return Api(self.address, token, EMAIL, self.headers)

    def do_the_main_job(self, api):
        network = api.upload(STARS)
        version = api.ended(f"datasets/{network}/versions/1")
        assert version["state"] == "done", version
        run = api.ended(f"runs/{api.run(network)}")
        assert run["state"] == "done", run
        result = api("GET", f"runs/{run['id']}/result")
        assert result["seeds"] == ["ana"]
        assert round(result["reach"]) == 4

        page = self.read(f"/runs/{run['id']}/")
        files = set(re.findall(r'"(/static/[^"]+)"', page))
        assert {"css", "js"} <= {name.rpartition(".")[2] for name in files}
        assert all(self.read(name) for name in files)
        assert "ana" in self.read(f"/runs/{run['id']}/accounts.csv")
