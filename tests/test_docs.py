"""Every link between the docs, and every path of the project that they name, leads somewhere."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_pages_and_headings_that_exist():
    links = [
        (page, (page.parent / path if path else page).resolve(), anchor)
        for page in PAGES
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    ]
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page, target, anchor in links
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []
    assert {target for page, target, _ in links if page == PAGES[0]} >= set(PAGES[1:])


def test_the_files_that_the_docs_name_exist():
    pattern = r"`((?:engine|webapp|tests|scripts|benchmarks|docs)/[\w/.-]*)`"
    named = {path for page in PAGES for path in re.findall(pattern, prose(page))}
    assert len(named) > 10
    assert [path for path in sorted(named) if not (ROOT / path).exists()] == []
