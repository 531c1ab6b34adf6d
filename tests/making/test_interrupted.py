"""A command that is stopped leaves no half-written file, and can be run again."""

import os
import shutil
import subprocess
import sys

import pytest

from beyond_markowitz_book.cli import main
from beyond_markowitz_book.site import build
from beyond_markowitz_book.sources import files_in, whole_file

FULL_DISK = """
import resource, sys
from beyond_markowitz_book.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))
sys.exit(main())
"""


def contents(folder):
    return {name: path.read_bytes() for name, path in files_in(folder).items()}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on size.")
@pytest.mark.parametrize("command", ["lab --no-launch", "sheets --key one"])
def test_a_full_disk_leaves_only_whole_files(tmp_path, command):
    cut, whole = tmp_path / "cut", tmp_path / "whole"
    stopped = subprocess.run(
        [sys.executable, "-B", "-c", FULL_DISK, *command.split(), cut],
        capture_output=True,
        text=True,
    )
    assert stopped.returncode == 1
    assert "File too large" in stopped.stderr
    assert main([*command.split(), str(whole)]) == 0
    assert contents(cut).items() < contents(whole).items()
    assert main([*command.split(), str(cut)]) == 0
    assert contents(cut) == contents(whole)


def test_a_stopped_build_leaves_the_earlier_page(tmp_path, monkeypatch):
    page, site = tmp_path / "page.html", tmp_path / "site"
    page.write_text("first")
    build._publish({"page.html": page}, site)
    before = contents(site)

    def stop(_, target):
        target.write_text("sec")
        raise KeyboardInterrupt

    page.write_text("second")
    monkeypatch.setattr(shutil, "copy2", stop)
    with pytest.raises(KeyboardInterrupt):
        build._publish({"page.html": page}, site)
    assert contents(site) == before


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_appears_meanwhile_is_kept(tmp_path, monkeypatch, has_links):
    def refuse(*_):
        raise PermissionError

    def write(name, meanwhile):
        with whole_file(tmp_path / name, replace=False) as draft:
            draft.write_text("ours")
            (tmp_path / meanwhile).write_text("theirs")

    if not has_links:
        monkeypatch.setattr(os, "link", refuse)
    write("a", meanwhile="b")
    with pytest.raises(FileExistsError):
        write("c", meanwhile="c")
    assert contents(tmp_path) == {"a": b"ours", "b": b"theirs", "c": b"theirs"}
