"""The plain notebooks against the built site, whose numbers Sphinx gave."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from pages import CHAPTERS, ROOT, stem

from beyond_markowitz_book.contents import pages
from beyond_markowitz_book.notebooks.myst import Book


def test_every_label_has_the_sites_number(site):
    ours = {k: x for k, x in Book(pages(ROOT)).numbered.items() if "\n" not in k}
    assert len(ours) > 100
    for name in {item.page for item in ours.values()}:
        html = (site / name).with_suffix(".html").read_text("utf-8")
        page = BeautifulSoup(html, "html.parser")
        for label, item in ((k, x) for k, x in ours.items() if x.page == name):
            found = page.find(id=[label, f"equation-{label}".lower()])
            shown = found.select_one(".eqno, .caption-number").get_text()
            assert shown.strip("# \n") == item.name, label


@pytest.mark.parametrize("path", CHAPTERS, ids=stem)
def test_a_download_has_each_equation_number_of_its_page(path, site):
    html = (site / f"{path.stem}.html").read_text("utf-8")
    cells = nbformat.read(site / "plain" / path.name, 4).cells
    tags = re.findall(r"\\tag\{([\d.]+)\}", "".join(cell.source for cell in cells))
    assert tags == re.findall(r'class="eqno">\(([\d.]+)\)', html)
    assert f'href="plain/{path.name}" download' in html
    assert (site / "lite" / "files" / path.name).is_file()


def test_the_readers_page_links_to_files_that_are_there(site):
    links = re.findall(
        r'href="(plain/.*?)"', (site / "running.html").read_text("utf-8")
    )
    assert [(site / link).is_file() for link in links] == [True] * 3
