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


def test_the_nightly_script_sets_up_then_keeps_then_switches(app, tmp_path):
    (script,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/programmer/api.md").read_text(), re.S
    )
    (tmp_path / "nightly.py").write_text(script)
    (tmp_path / "links.csv").write_text(LINKS)
    token = app.python(TOKEN.format(email=app.add_owner()))
    variables = {"SEEDWISE_URL": app.address, "SEEDWISE_TOKEN": token, "no_proxy": "127.0.0.1"}
    saved = tmp_path / "recruit.csv"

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

    assert night("baking bread", "ivy").endswith("keep it.\n")
    assert not saved.exists()

    third = night("running marathons", "ivy", "jo", "kim")
    assert third.startswith("hal, ana reach 9 of 11\nReplacing 1 account adds")
    assert "hal" in saved.read_text(encoding="utf-8")
