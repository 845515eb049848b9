# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's code blocks run, each on its own, and its links lead somewhere."""

import re
import sys

import pytest

from tests.support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def links_in(page):
    """The file and the anchor of each."""
    found = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text())
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@each_page
def test_each_code_block_runs_alone_in_an_empty_folder(page, tmp_path, monkeypatch):
    table = None
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.S | re.M)
    for number, (language, text) in enumerate(blocks):
        (folder := tmp_path / str(number)).mkdir()
        monkeypatch.chdir(folder)
        if table:  # shown just above, as the reader's own file
            (folder / "paths.csv").write_text(table)
        table = text if language == "csv" else None
        if language == "python" and "PyQt5" in text:  # with an application of its own
            run(sys.executable, "-c", text)
        elif language == "python":
            exec(text, {})
        elif language == "sh":  # commands that need root, a radio or minutes are marked "console"
            run("bash", "-e", "-c", text)


@each_page
def test_its_links_lead_somewhere(page):
    broken = [
        f"{target.name}#{anchor}"
        for target, anchor in links_in(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_contents_list_every_page_and_every_picture_is_shown():
    listed = {target for target, _ in links_in(ROOT / "docs" / "README.md")}
    assert {each for each in PAGES if each.name != "README.md"} - listed == set()
    linked = {target for page in PAGES for target, _ in links_in(page)}
    assert set((ROOT / "docs" / "images").iterdir()) - linked == set()
