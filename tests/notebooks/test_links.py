"""Every link between notebooks and docs leads to a file, and to a heading if it names one."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import mistune
import nbformat
import pytest

ROOT = Path(__file__).parents[2]
FOLDERS = ["notebooks", "exercises", "solutions"]
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *(path for folder in FOLDERS for path in sorted(ROOT.glob(f"{folder}/*.ipynb"))),
]
render = mistune.create_markdown(escape=False, plugins=["table", "math"])


def prose(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    return "\n\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown")


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.M)
    return {re.sub(r"[^\w\- ]", "", text).lower().replace(" ", "-") for text in headings}


def links(path):
    return re.findall(r'<(?:a href|img src)="([^"]*)"', render(prose(path)))


def broken_links(path):
    broken = []
    for link in links(path):
        url = urlsplit(link)
        target = path.parent / unquote(url.path) if url.path else path
        if not url.scheme and not (
            target.exists() and (not url.fragment or unquote(url.fragment) in anchors(target))
        ):
            broken.append(link)
    return broken


@pytest.mark.parametrize("path", PAGES, ids=lambda p: f"{p.parent.name}/{p.name}")
def test_links_resolve(path):
    assert broken_links(path) == []


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A title\n\n[a](page.md#a-title) [b](gone.md) [c](#other) ![d](gone.png)")
    assert broken_links(page) == ["gone.md", "#other", "gone.png"]


def test_lectures_are_chained_and_listed():
    names = [path.name for path in sorted(ROOT.glob("notebooks/*.ipynb"))]
    assert set(names[1:]) <= set(links(ROOT / "notebooks" / names[0]))
    assert {f"notebooks/{name}" for name in names} <= set(links(ROOT / "README.md"))
    for i, name in enumerate(names[1:], start=1):
        wanted = {names[i - 1], *names[i + 1 : i + 2], f"../exercises/{name}"}
        assert wanted <= set(links(ROOT / "notebooks" / name))
