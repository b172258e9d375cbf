import json

import pytest
from django.core.management import call_command


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write a file into the working folder."""
    monkeypatch.chdir(tmp_path)
    return lambda name, text: (tmp_path / name).write_text(text)


@pytest.fixture
def run(capsys):
    """Run a command line with --json and return what it printed."""

    def run(line):
        call_command(*line.split(), "--json")
        return json.loads(capsys.readouterr().out)

    return run
