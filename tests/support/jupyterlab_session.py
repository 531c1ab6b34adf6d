"""A JupyterLab of its own on loopback, for the tests and the benchmarks."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

from beyond_markowitz_book.notebooks.lab import SERVER_OPTIONS

TOKEN = "beyond-markowitz"
# Every cell is in the page at once, and nothing asks the internet for news.
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}


@contextmanager
def jupyterlab(folder):
    """Serve ``folder`` with none of the user's settings, and give the address."""
    home = folder / ".jupyter"
    for name, values in SETTINGS.items():
        path = home / f"lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    places = ("CONFIG", "DATA", "RUNTIME")
    environment = os.environ | {f"JUPYTER_{x}_DIR": str(home) for x in places}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
    command += ["--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={TOKEN}"]
    command += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    command += SERVER_OPTIONS
    with (
        (home / "log").open("w") as log,
        subprocess.Popen(command, cwd=folder, env=environment, stderr=log) as server,
    ):
        try:
            yield _address(home, server)
        finally:
            server.terminate()


def _address(home, server):
    for _ in range(600):
        if any(home.glob("jpserver-*-open.html")):
            return json.loads(next(home.glob("jpserver-*.json")).read_text())["url"]
        if server.poll() is not None:
            break
        time.sleep(0.2)
    raise RuntimeError(f"JupyterLab did not start.\n{(home / 'log').read_text()}")


def run_all(page, address, name):
    """Open a notebook, and run all its cells as the menu does."""
    page.goto(f"{address}lab/tree/{name}?token={TOKEN}&reset")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext"
        "?.kernelDisplayStatus === 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
