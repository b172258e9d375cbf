"""Write this release's data folder, its backup, and the facts that a visit checks."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import webapp
from tests.releases import FOLDER, NAMES
from tests.storage.homes import ROOT, Home

MOST_BYTES = 400_000


def make():
    release = FOLDER / webapp.__version__
    if release.exists():
        raise SystemExit(f"Release {release.name} has its data. Raise webapp.__version__ first.")
    with TemporaryDirectory() as scratch:
        home, made = Home(Path(scratch, "home")), Path(scratch, "made")
        home.folder.mkdir()
        facts = home.call("tests.releases.contents", "fill")
        shutil.copytree(home.folder / "files", made / "home" / "files")
        home.manage("backup", made / "backup.zip")
        with closing(sqlite3.connect(home.folder / "seedwise.sqlite3")) as database:
            database.execute("PRAGMA journal_mode=DELETE")
            database.execute("PRAGMA page_size=1024")  # Most tables fill less than a page.
            database.execute("VACUUM INTO ?", [str(made / "home" / "seedwise.sqlite3")])
        (made / "facts.json").write_text(json.dumps(facts, indent=1) + "\n")

        contents = [path.read_bytes() for path in made.rglob("*") if path.is_file()]
        size = sum(map(len, contents))
        assert size < MOST_BYTES, size
        for place in (scratch, ROOT):
            assert not any(str(place).encode() in content for content in contents), place
        (made / "names.txt").write_text("".join(f"{name}\n" for name in home.call(*NAMES)))
        shutil.copytree(made, release)
    print(f"Wrote {release.relative_to(ROOT)}: {size:,} bytes")


if __name__ == "__main__":
    make()
