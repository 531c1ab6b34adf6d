"""What differs on Windows, brought about on any system."""

import ast
import asyncio
import os
import socket
import subprocess
import sys
from types import SimpleNamespace

from beyond_markowitz_book.site import kernel, server
from beyond_markowitz_book.sources import LIBRARY_FOLDER


def test_a_name_outside_the_pipes_code_page_is_printed(tmp_path):
    code = "from beyond_markowitz_book.cli import main; raise SystemExit(main())"
    command = [sys.executable, "-c", code, "lab", tmp_path / "Łukasz", "--no-launch"]
    variables = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert rb"\u0141ukasz" in subprocess.check_output(command, env=variables)


def test_a_script_can_print_the_librarys_errors_in_such_a_pipe():
    texts = [
        part.value
        for path in LIBRARY_FOLDER.rglob("*.py")
        if "teaching" not in path.relative_to(LIBRARY_FOLDER).parts
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Raise)
        for part in ast.walk(node)
        if isinstance(part, ast.Constant) and isinstance(part.value, str)
    ]
    assert len(texts) > 100
    assert [
        x for x in texts if x.encode("cp1252", "ignore").decode("cp1252") != x
    ] == []


def test_windows_is_not_asked_to_share_a_port(tmp_path, monkeypatch):
    exclusive = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE)
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", exclusive, raising=False)
    monkeypatch.setattr(server, "sys", SimpleNamespace(platform="win32"))
    with server.loopback_server(tmp_path, 0) as serving:
        assert not serving.socket.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)
        assert serving.socket.getsockopt(socket.SOL_SOCKET, exclusive)


def test_kernels_get_a_selector_loop_whatever_the_default(monkeypatch):
    loops = []

    async def record(*_, **__):
        loops.append(asyncio.get_running_loop())

    monkeypatch.setattr(asyncio.events, "new_event_loop", asyncio.BaseEventLoop)
    monkeypatch.setattr(kernel.NotebookClient, "async_execute", record)
    kernel.run_notebook(kernel.nbformat.v4.new_notebook(), for_site=False)
    assert [type(loop) for loop in loops] == [asyncio.SelectorEventLoop]
