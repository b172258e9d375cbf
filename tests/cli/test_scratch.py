import os
import subprocess
import sys

from tests.conftest import ROOT

# As in a pool: a shared value, which is kept in a folder of multiprocessing's, and a child.
SERVICE = """
import os, billiard
from webapp.cli.data_folder import own_scratch_until_exit
own_scratch_until_exit()
billiard.Value("i")
child = billiard.Process()
child.start()
child.join()
print(*os.listdir(os.environ["TMPDIR"]))
"""


def test_a_service_with_a_pool_ends_without_an_error_and_leaves_nothing(tmp_path):
    ended = subprocess.run(
        [sys.executable, "-c", SERVICE],
        env=os.environ | {"TMPDIR": str(tmp_path)},
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )

    assert "pymp-" in ended.stdout
    assert ended.stderr == ""
    assert not list(tmp_path.iterdir())
