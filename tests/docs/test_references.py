"""What the manual points at exists."""

import re
import tomllib

import pytest

from bench.figures import ROOT, pages

FOLDERS = ("spec", "ref", "codegen", "hls", "verif", "reports", "bench")
SOURCE_SUFFIXES = (".py", ".j2", ".h", ".c", ".cpp", ".sv", ".toml")


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?ms)^```.*?^```|`[^`\n]*`", "", page.read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), (name, anchor)


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.name)
def test_source_files_are_where_a_page_says(page):
    source = r"`((?:spec|ref|codegen|hls|verif|reports|bench|tests)/[\w/.]*)`"
    paths = re.findall(source, page.read_text("utf-8"))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_installing_page_lists_every_extra():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    listed = re.findall(r"(?m)^\| `(\w+)` \|", (ROOT / "docs/install.md").read_text("utf-8"))
    assert set(listed) == project["optional-dependencies"].keys() - {"bench", "dev"}


def test_the_readme_lists_every_page():
    _, contents = (ROOT / "README.md").read_text("utf-8").split("\n## Manual\n")
    listed = set(re.findall(r"\]\(docs/([\w-]+\.md)", contents))
    assert listed == {page.name for page in (ROOT / "docs").glob("*.md")}


def test_the_pages_that_the_source_cites_exist():
    sources = (path for folder in FOLDERS for path in (ROOT / folder).rglob("*"))
    text = "".join(path.read_text("utf-8") for path in sources if path.suffix in SOURCE_SUFFIXES)
    for name, anchor in re.findall(r"\b(docs/[\w-]+\.md)#?([\w-]*)", text):
        assert (ROOT / name).exists(), name
        assert not anchor or anchor in anchors(ROOT / name), (name, anchor)
