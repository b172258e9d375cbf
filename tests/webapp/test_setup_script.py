import os
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "my checkout"
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    (folder / "requirements.txt").write_text("# nothing to fetch\n")
    return folder


def call(script, python):
    environment = os.environ | {"PYTHON": str(python)}
    return subprocess.run([script], env=environment, capture_output=True, text=True)


@pytest.mark.slow
def test_it_installs_only_when_the_requirements_change(checkout):
    def installs():
        outcome = call(checkout / "scripts/setup", sys.executable)
        assert outcome.returncode == 0, outcome.stderr
        return "Installing" in outcome.stderr

    assert installs()
    assert not installs()
    (checkout / "requirements.txt").write_text("# still nothing\n")
    assert installs()


def test_an_old_python_gets_a_plain_message(checkout):
    old = checkout / "python"
    old.write_text('#!/bin/sh\n[ "$1" = --version ] && echo Python 3.9.2\n')
    old.chmod(0o755)

    outcome = call(checkout / "scripts/start", old)

    assert outcome.returncode == 1
    assert "needs Python 3.11 or newer, and found Python 3.9.2" in outcome.stderr
    assert not (checkout / ".venv").exists()
