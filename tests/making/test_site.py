"""The build, serve and pdf commands, on a book of two small pages."""

import shutil
import subprocess
import sys
import threading
from http.client import HTTPConnection
from pathlib import Path

import nbformat
import pytest
from links import dead_links
from pages import CACHE, ROOT

from beyond_markowitz_book import cli
from beyond_markowitz_book.edition import edition
from beyond_markowitz_book.notebooks import lite
from beyond_markowitz_book.pdf import browser
from beyond_markowitz_book.pdf import printing as pdf
from beyond_markowitz_book.site import execution, extension
from beyond_markowitz_book.site.server import loopback_server
from beyond_markowitz_book.sources import PublishingError


class SmallBook:
    def __init__(self, folder):
        self.root, self.site = folder / "source", folder / "site"
        self.cache = folder / "cache"
        (self.root / "book").mkdir(parents=True)
        shutil.copy(ROOT / "_config.yml", self.root)
        (self.root / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
        self.write()

    def write(self, prose="Words.", code="print(6 * 7)"):
        cells = [
            nbformat.v4.new_markdown_cell(f"# Title\n\n{prose}"),
            nbformat.v4.new_code_cell(code),
        ]
        notebook = nbformat.read(ROOT / "book" / "index.ipynb", 4)
        notebook.cells = cells
        nbformat.write(notebook, self.root / "book" / "index.ipynb")

    def build(self):
        return cli.main(["build", str(self.site), "--cache", str(self.cache)])

    @property
    def page(self):
        return (self.site / "index.html").read_text(encoding="utf-8")


@pytest.fixture
def book(tmp_path, monkeypatch):
    small, app = SmallBook(tmp_path), lite.app(CACHE)
    monkeypatch.setattr(lite, "app", lambda _: app)
    monkeypatch.setattr(cli, "book_root", lambda: small.root)
    return small


def test_cells_run_again_for_new_code_or_a_new_library_only(book, capsys, monkeypatch):
    assert book.build() == 0
    assert ">42" in book.page
    assert "Running 1 of 1" in capsys.readouterr().out
    (book.site / "CNAME").write_text("mine")

    book.write(prose="Other words.")
    assert book.build() == 0
    assert "Other words." in book.page
    assert "Running 0 of 1" in capsys.readouterr().out

    monkeypatch.setattr(execution, "_library_digest", lambda: b"another library")
    assert book.build() == 0
    assert "Running 1 of 1" in capsys.readouterr().out
    assert (book.site / "CNAME").read_text() == "mine"


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"code": "1 / 0"}, "ZeroDivisionError"),
        ({"code": "import warnings; warnings.warn('Mind this')"}, "Mind this"),
    ],
)
def test_an_error_or_a_warning_in_a_cell_fails_the_build(book, capsys, fault, message):
    book.write(**fault)
    assert book.build() == 1
    assert message in capsys.readouterr().err
    assert not book.site.exists()


def test_a_change_to_the_styles_alone_reaches_the_site(book, tmp_path):
    assets = shutil.copytree(extension.ASSETS, tmp_path / "assets")
    # A process for each build: within one, Sphinx writes every page each time.
    script = f"""
from pathlib import Path
from beyond_markowitz_book.site import extension
from beyond_markowitz_book.site import build as site
extension.ASSETS = Path({str(assets)!r})
site.build_site(*map(Path, {[str(x) for x in (book.root, book.site, book.cache)]}))
"""
    for colour in ("teal", "plum"):
        (assets / "live-figure.css").write_text(f"p {{ color: {colour}; }}")
        subprocess.run([sys.executable, "-c", script], check=True)
        assert colour in (book.site / "_static" / "live-figure.css").read_text()


def test_a_broken_link_fails_the_build_each_time(book, capsys):
    book.write(prose="See [this](nowhere.md).")
    for _ in range(2):
        assert book.build() == 1
        assert "nowhere" in capsys.readouterr().err


def test_a_folder_of_other_files_is_left_alone(book, capsys):
    book.site.mkdir()
    (book.site / "thesis.tex").write_text("mine")
    assert book.build() == 1
    assert "thesis.tex" in capsys.readouterr().err
    assert [path.name for path in book.site.iterdir()] == ["thesis.tex"]


def test_the_server_listens_on_loopback_and_reports_a_busy_port(tmp_path):
    (tmp_path / "index.html").write_text("the book")
    with loopback_server(tmp_path, 0) as server:
        assert server.server_address[0] == "127.0.0.1"
        threading.Thread(target=server.handle_request, daemon=True).start()
        connection = HTTPConnection("127.0.0.1", server.server_port, timeout=30)
        connection.request("GET", "/")
        assert connection.getresponse().read() == b"the book"
        connection.close()
        with pytest.raises(PublishingError, match="--port"):
            loopback_server(tmp_path, server.server_port)


def test_a_pdf_is_not_replaced_unasked(tmp_path, capsys):
    (tmp_path / "notes.pdf").write_text("mine")
    assert cli.main(["pdf", str(tmp_path / "notes.pdf")]) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert (tmp_path / "notes.pdf").read_text() == "mine"


def test_the_pdf_names_a_missing_package(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(pdf, "find_spec", lambda name: name != "pypdf")
    assert cli.main(["pdf", str(tmp_path / "book.pdf")]) == 1
    assert "pip install pypdf" in capsys.readouterr().err


def test_the_pdf_names_a_missing_browser(tmp_path, capsys, monkeypatch):
    absent = [{"executable_path": str(tmp_path / "chromium")}]
    monkeypatch.setattr(browser, "_choices", lambda: absent)
    assert cli.main(["pdf", str(tmp_path / "book.pdf")]) == 1
    assert "Chromium is missing" in capsys.readouterr().err


def test_jupyter_books_own_command_gives_live_figures_and_no_dead_link(tmp_path):
    source = edition(ROOT, "20", tmp_path)
    command = [Path(sys.executable).with_name("jupyter-book"), "build", ".", "-W"]
    run = subprocess.run(command, cwd=source, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-2000:]
    site = source / "_build" / "html"
    chapter = (site / "book" / "20-risk-that-changes.html").read_text("utf-8")
    assert "live-figure bm-figure" in chapter
    assert 'href="slides/20-risk-that-changes.html"' in chapter
    assert dead_links(site) == []
