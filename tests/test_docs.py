"""The manual names only files, headings and code that exist."""

import pkgutil
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = {marker.parent.name for marker in ROOT.glob("*/py.typed")}
# These look like paths of the repository, but lie in the data folder or in the wheel.
ELSEWHERE = {"data/", "broker/", "credentials/", "portal/assets/"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def links(page):
    return [target for target in re.findall(r"\]\((\S+?)\)", prose(page)) if "://" not in target]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def code_spans(page, pattern):
    return [span for span in re.findall(r"`([^`]+)`", prose(page)) if re.fullmatch(pattern, span)]


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def is_importable(name):
    try:
        pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return True


@each_page
def test_every_link_leads_to_a_file_and_a_heading(page):
    assert [link for link in links(page) if not leads_somewhere(page, link)] == []


@each_page
def test_every_path_exists(page):
    paths = set(code_spans(page, r"\.?[a-z_]+/([\w.-]+/)*([\w-]+\.\w+)?|\.ci/\w+")) - ELSEWHERE
    assert [path for path in paths if not (ROOT / path).exists()] == []


@each_page
def test_every_dotted_name_can_be_imported(page):
    names = code_spans(page, rf"({'|'.join(PACKAGES)})(\.\w+)+")
    assert [name for name in names if not is_importable(name)] == []


def test_the_index_lists_every_page():
    listed = {ROOT / "docs" / link for link in links(ROOT / "docs/README.md")}
    assert {page for page in PAGES if page.name != "README.md"} <= listed
