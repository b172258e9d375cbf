"""The script in docs/programmer/api.md, as it stands there, against a real server and worker."""

import os
import re
import subprocess
import sys

from tests.conftest import ROOT
from tests.services import PATIENCE

LINKS = "source,target\nana,ben\nana,cam\nana,dee\neve,fay\neve,gus\nhal,ivy\nhal,jo\nhal,kim\n"
TOKEN = """
from webapp.teams.tokens import create_token
print(create_token(Membership.objects.get(user__email={email!r}), "nightly"))
"""
# A new version comes in the afternoon, and someone runs the campaign on it.
RUN_NOW = """
import time
from django.core.files.base import ContentFile
from webapp.campaigns.operations import start_run
from webapp.datasets.operations import add_files

campaign = Campaign.objects.get(team__memberships__user__email={email!r})
add_files(campaign.network, [ContentFile({links!r}.encode(), "links.csv")])
run, deadline = start_run(campaign), time.monotonic() + 180
while not Job.objects.get(pk=run.job_id).done:
    assert time.monotonic() < deadline
    time.sleep(0.1)
"""


def test_the_nightly_script_sets_up_keeps_and_switches_even_after_run_now(app, tmp_path):
    (script,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/programmer/api.md").read_text(), re.S
    )
    (tmp_path / "nightly.py").write_text(script)
    (tmp_path / "links.csv").write_text(LINKS)
    email = app.add_owner()
    token = app.python(TOKEN.format(email=email))
    variables = {"SEEDWISE_URL": app.address, "SEEDWISE_TOKEN": token, "no_proxy": "127.0.0.1"}
    saved = tmp_path / "roster.csv"

    def night(text, *authors):
        rows = "".join(f"{author},{text}\n" for author in authors)
        (tmp_path / "posts.csv").write_text(f"author,text\n{rows}")
        saved.unlink(missing_ok=True)
        command = [sys.executable, "nightly.py", "links.csv", "posts.csv"]
        return subprocess.check_output(
            command, cwd=tmp_path, env=os.environ | variables, text=True, timeout=PATIENCE
        )

    assert night("I love running", "ben", "cam", "dee", "fay", "gus") == "ana, eve reach 5 of 5\n"
    assert "eve" in saved.read_text(encoding="utf-8")

    assert night("baking bread", "ivy") == "ana, eve reach 5 of 5\n"

    links = LINKS.replace("eve,fay\neve,gus", "eve,lou\nhal,fay\nhal,gus")
    (tmp_path / "links.csv").write_text(links)
    app.python(RUN_NOW.format(email=email, links=links))
    third = night("baking bread", "jo")
    assert third == "A re-plan adds 67%: replace 1 account.\nana, hal reach 5 of 5\n"
    assert "hal" in saved.read_text(encoding="utf-8")
