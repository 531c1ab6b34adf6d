"""The upload button keeps its files between runs, and is absent from the site."""

import datetime

import ipywidgets
import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from beyond_markowitz import teaching as bt
from beyond_markowitz.teaching import output, upload
from beyond_markowitz.teaching.output import SITE_FLAG


@pytest.fixture
def shown(monkeypatch):
    found = []
    monkeypatch.delenv(SITE_FLAG, raising=False)
    monkeypatch.setattr(upload, "_held", {})
    for module in (upload, output):
        monkeypatch.setattr(module, "display", lambda thing, **_: found.append(thing))
    return found


def send(box, name, content):
    if ipywidgets.__version__.startswith("7."):
        choose = box.children[0].children[0]
        choose.metadata, choose.data = [{"name": name}], [content]
        choose._counter += 1
        return
    file = {"name": name, "content": memoryview(content), "size": len(content)}
    file |= {"type": "text/csv", "last_modified": datetime.datetime(2024, 1, 31)}
    box.children[0].children[0].value = (file,)


def test_files_outlast_the_cell_until_they_are_replaced_or_cleared(shown):
    assert bt.upload_files() == {}
    send(shown[-1], "a.csv", b"1")
    assert bt.upload_files() == {"a.csv": b"1"}
    send(shown[-1], "b.csv", b"2")
    assert bt.upload_files() == {"b.csv": b"2"}
    shown[-1].children[0].children[1].click()
    assert bt.upload_files() == {}


def test_the_same_file_can_be_sent_again_after_clear(shown):
    bt.upload_files()
    box = shown[-1]
    send(box, "a.csv", b"1")
    box.children[0].children[1].click()
    send(box, "a.csv", b"1")
    assert bt.upload_files() == {"a.csv": b"1"}


def test_a_failed_upload_drops_the_earlier_file(shown):
    bt.upload_files()
    send(shown[-1], "a.csv", b"1")
    shown[-1].children[0].children[0].error = "NotReadableError"
    assert "The upload failed." in shown[-1].children[1].value
    assert bt.upload_files() == {}


def test_a_broken_file_stops_the_notebook_with_the_message_alone():
    sources = [
        "import beyond_markowitz as bm\nfrom beyond_markowitz import teaching as bt",
        "bt.upload_files()",
        "bm.read_returns({'broken.csv': b''})",
        "print('went on')",
    ]
    cells = list(map(nbformat.v4.new_code_cell, sources))
    with pytest.raises(CellExecutionError, match=r"broken\.csv"):
        NotebookClient(nbformat.v4.new_notebook(cells=cells)).execute()
    (error,) = cells[2].outputs
    assert "broken.csv" in error.traceback[-1]
    assert "read_returns(" not in "".join(error.traceback)
    assert len(error.traceback) <= 2
    assert cells[3].outputs == []


def test_a_files_name_stays_text(shown):
    bt.upload_files()
    send(shown[-1], "<i>.csv", b"1")
    assert "&lt;i&gt;.csv" in shown[-1].children[1].value


def test_the_site_gets_a_note_and_no_widget(shown, monkeypatch):
    monkeypatch.setenv(SITE_FLAG, "beyond_markowitz_book.site.outputs")
    assert bt.upload_files() == {}
    assert [set(bundle) for bundle in shown] == [{"text/html", "text/plain"}]


def test_the_widget_says_what_it_received_and_why_a_file_may_be_lost(shown):
    bt.upload_files()
    assert "No file has been received." in shown[-1].children[1].value
    assert "10 MB" in shown[-1].children[1].value
    send(shown[-1], "a.csv", b"1" * 1200)
    assert "(1,200 bytes)" in shown[-1].children[1].value
