import os
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """A folder with the wheel installed in it, built from what .dockerignore lets through."""
    folder = tmp_path_factory.mktemp("wheel")
    source, target = folder / "source", folder / "installed"
    source.mkdir()
    for line in (ROOT / ".dockerignore").read_text().splitlines():
        if line.startswith("!") and (path := ROOT / line[1:]).is_dir():
            shutil.copytree(path, source / path.name, ignore=shutil.ignore_patterns("__pycache__"))
        elif line.startswith("!"):
            shutil.copy(path, source)
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-compile", "--quiet"]
    command = [sys.executable, "-m", "pip", "install", *offline, "--target", target, source]
    subprocess.run(command, check=True)

    # Lend it the compiled kernels, which Numba accepts if the source's time is unchanged.
    for path in (ROOT / "engine").rglob("*"):
        twin = target / path.relative_to(ROOT)
        if path.suffix in (".nbi", ".nbc") and twin.parent.parent.exists():
            twin.parent.mkdir(exist_ok=True)
            shutil.copy(path, twin)
        elif path.suffix == ".py":
            os.utime(twin, ns=(path.stat().st_atime_ns, path.stat().st_mtime_ns))
    return target
