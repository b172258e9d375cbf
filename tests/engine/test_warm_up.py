import subprocess
import sys

import pytest

from tests.conftest import ROOT

SCRIPT = """
import gc
from pathlib import Path
import numpy as np
from numba.core.dispatcher import Dispatcher
from engine.planning.plan import plan, score
from engine.warm_up import warm_up
from engine.planning.request import Request
from engine.network.storage import open_network, save_network
from engine.planning.terms import Terms
from tests.graphs import random_network

def compiled():
    kernels = [each for each in gc.get_objects() if isinstance(each, Dispatcher)]
    return {(kernel.__name__, str(types)) for kernel in kernels for types in kernel.signatures}

save_network(random_network(300, 2500), Path(sys.argv[1]))
network = open_network(Path(sys.argv[1]))
warm_up()
before = compiled()
terms = Terms(weights=np.arange(300.0), fees=np.arange(300.0), include=np.array([4], np.int32))
for settings in [
    {"k": 5, "model": "lt", "algorithm": "ssa", "probabilities": "file"},
    {"k": 5, "probabilities": "constant:0.5"},
    {"goal": "30%", "probabilities": "strength"},
    {"budget": 500},
]:
    request = Request(prove=0, explain=True, **settings)
    plan(network, request, Terms() if "k" in settings else terms)
score(network, np.array([1, 2], np.int32), request, terms)
print(*sorted(compiled() - before), sep="\\n", end="")
"""


@pytest.mark.slow
def test_no_run_has_to_wait_for_a_kernel_after_the_warm_up(tmp_path):
    command = [sys.executable, "-c", f"import sys{SCRIPT}", tmp_path / "network"]
    assert subprocess.check_output(command, cwd=ROOT, text=True) == ""
