"""Every link in the manual, the lessons and the sheets leads somewhere."""

import re
from urllib.parse import unquote

import nbformat
import pytest

from course_lib.materials import ROOT

PATTERNS = ["*.md", "docs/*.md", "data/*.md", "notebooks/*.ipynb", "exercises/*.ipynb"]
PAGES = sorted(path for pattern in PATTERNS for path in ROOT.glob(pattern))


def prose(page):
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".ipynb":
        cells = nbformat.reads(text, as_version=4).cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return re.sub(r"```.*?```|\$\$.*?\$\$", "", text, flags=re.DOTALL)


def links(page):
    text = re.sub(r"`[^`\n]+`|\$[^$\n]+\$", "code", prose(page))
    return [unquote(link) for link in re.findall(r"\]\(([^)\s]+)\)", text) if "://" not in link]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_resolve(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_leads_to_every_page_and_lesson():
    reached = {ROOT / link.partition("#")[0] for link in links(ROOT / "README.md")}
    assert {*ROOT.glob("docs/*.md"), *ROOT.glob("notebooks/*.ipynb")} <= reached
