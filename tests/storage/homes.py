"""A Seedwise with data of its own, for whatever the tests' one database cannot show."""

import json
import subprocess
import sys

from tests.services import MANAGE, clean_environment

ROOT = MANAGE.parent
_CALL = "import json, {0}; print(json.dumps({0}.{1}(*{2!r})))"


class Home:
    def __init__(self, folder, **variables):
        self.folder = folder
        self.environment = clean_environment() | variables | {"SEEDWISE_HOME": str(folder)}

    def manage(self, *arguments):
        done = self._run(arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def refusal(self, *arguments):
        done = self._run(arguments)
        assert done.returncode == 1, done.stdout
        assert "Traceback" not in done.stderr, done.stderr
        return done.stderr

    def call(self, module, function, *arguments):
        """Call a function in a process that has this data, and give what it returns."""
        code = _CALL.format(module, function, [str(each) for each in arguments])
        output = self.manage("shell", "--no-imports", "-c", code)
        return json.loads(output.splitlines()[-1])

    def _run(self, arguments):
        command = [sys.executable, MANAGE, *arguments]
        return subprocess.run(
            command, env=self.environment, cwd=ROOT, capture_output=True, text=True
        )
