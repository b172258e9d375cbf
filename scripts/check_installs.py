"""Check that a wheel, and an install from git, each give a `seedwise` that does the main job.

Usage: .venv/bin/python -m scripts.check_installs PYTHON...

It installs the last commit for each Python, makes the install read-only, and runs `seedwise start`
from another folder. It downloads the requirements and compiles the engine, so CI does not run it.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.deploy.visitor import STARS, Visitor, make_decoys, set_up_link
from tests.services import MANAGE, Process, clean_environment, is_healthy

# Root writes to read-only folders unless it gives up the right to.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def pip(python: str | Path, *arguments: str | Path) -> None:
    run(python, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments)


def check_python(python: str, sources: dict[str, str], folder: Path) -> None:
    venv = folder / "venv"
    run(python, "-m", "venv", venv)
    version = subprocess.check_output([python, "--version"], text=True).strip()
    for number, (kind, source) in enumerate(sources.items()):
        if number:
            pip(venv / "bin/python", "uninstall", "--yes", "seedwise")
        pip(venv / "bin/python", "install", source)
        for path in venv.glob("lib/*/site-packages/engine/**/*.py"):
            os.utime(path, (0, 0))  # So that the second install can use the first one's kernels.
        run("chmod", "-R", "a-w", venv)
        try:
            check_command(venv / "bin/seedwise", folder / kind, folder / "cache")
        finally:
            run("chmod", "-R", "u+w", venv)
        print(f"{version}, {kind}: ok", flush=True)
    shutil.rmtree(folder)


def check_command(seedwise: Path, folder: Path, cache: Path) -> None:
    elsewhere, home = make_decoys(folder / "elsewhere"), folder / "home"
    home.mkdir()
    variables = clean_environment() | {"HOME": str(home), "XDG_CACHE_HOME": str(cache)}
    for name in ("XDG_DATA_HOME", "PYTHONPATH", "NUMBA_CACHE_DIR"):
        variables.pop(name, None)
    command, options = [*AS_A_USER, seedwise], {"env": variables, "cwd": elsewhere}

    server = Process([*command, "start", "--port", "0"], folder / "output", **options)
    try:
        link = server.wait_until(lambda: set_up_link(server.output), patience=1200)
        address = link.partition("/join/")[0]
        server.wait_until(lambda: is_healthy(address))
        visitor = Visitor(address)
        visitor.do_the_main_job(visitor.join(link))
    finally:
        status = server.stop()
    assert status == 0, server.output
    assert list(home.rglob("seedwise.sqlite3")), "the data is not under the user's home folder"
    assert not list(seedwise.parents[1].rglob("*.nbi")), "the install was written to"

    (elsewhere / "links.csv").write_bytes(STARS)
    assert b"ana" in subprocess.check_output([*command, "seeds", "links.csv", "-k1"], **options)


def main(pythons: list[str]) -> None:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        run("git", "clone", "--quiet", MANAGE.parent, folder / "clone")
        pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", folder, folder / "clone")
        sources = {"wheel": str(next(folder.glob("*.whl"))), "git": f"git+file://{folder}/clone"}
        for python in pythons:
            check_python(python, sources, folder / "trial")


if __name__ == "__main__":
    main(sys.argv[1:] or [sys.executable])
