"""Serving a built site to this computer alone."""

import socket
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from beyond_markowitz_book.sources import PublishingError


class _Server(ThreadingHTTPServer):
    request_queue_size = 128  # JupyterLite asks for many files at once.

    def server_bind(self) -> None:
        """Refuse a port that is in use, which Windows's SO_REUSEADDR would share."""
        if sys.platform == "win32":
            self.allow_reuse_address = False
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        super().server_bind()


class _QuietHandler(SimpleHTTPRequestHandler):
    # Windows's registry may call a script plain text, which a browser will not run.
    extensions_map = SimpleHTTPRequestHandler.extensions_map | {
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".wasm": "application/wasm",
    }

    def log_message(self, format: str, *args: Any) -> None:
        """Keep the terminal for the address, not for a line a request."""


def loopback_server(folder: Path, port: int) -> ThreadingHTTPServer:
    """A server for ``folder`` on 127.0.0.1. Port 0 takes any free one."""
    handler = partial(_QuietHandler, directory=str(folder))
    try:
        return _Server(("127.0.0.1", port), handler)
    except (OSError, OverflowError) as error:
        raise PublishingError(
            f"Cannot serve on port {port}: {error}. Choose another with --port."
        ) from error
