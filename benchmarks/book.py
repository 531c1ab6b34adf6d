"""The book itself: building it, running a chapter, and moving a slider."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from timing import Row

from beyond_markowitz_book.notebooks.lab import copy_chapters
from beyond_markowitz_book.pdf.browser import chromium
from beyond_markowitz_book.site.kernel import run_notebook

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests" / "support"))
from jupyterlab_session import jupyterlab, run_all  # noqa: E402

BASELINE = "a8f46d1"
CHAPTERS = sorted((ROOT / "book").glob("[0-9]*.ipynb"))

# The page's script, layout and paint, for an input event at the start of a frame.
SITE_STEPS = """async (slider) => {
  slider.scrollIntoView({block: "end", behavior: "instant"});
  const times = [];
  for (let step = 0; step < 7; step++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    slider.valueAsNumber = (slider.valueAsNumber + 1) % (+slider.max + 1);
    slider.dispatchEvent(new Event("input"));
    await new Promise((done) => setTimeout(done));
    times.push((performance.now() - start) / 1000);
  }
  return times;
}"""
# From the click until the new statement is typeset and painted.
NEW_NUMBERS = """async (box) => {
  box.scrollIntoView({behavior: "instant"});
  const times = [];
  for (let step = 0; step < 7; step++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    box.querySelector("form button:last-child").click();
    await bm.typesetting;
    await new Promise((done) => setTimeout(done));
    times.push((performance.now() - start) / 1000);
  }
  return times;
}"""
# From the key to the arrival of the kernel's picture; null if the picture stays.
LAB_STEP = """(handle, key) => new Promise((done) => {
  const start = performance.now();
  const watch = new MutationObserver(() => {
    watch.disconnect();
    requestAnimationFrame(() => done((performance.now() - start) / 1000));
  });
  const picture = handle.closest(".bm-figure").firstChild;
  watch.observe(picture, {childList: true, subtree: true});
  handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  setTimeout(done, 3000, null);
})"""


def seconds_to_build(folder: Path, source: Path) -> float:
    """The whole command, from the start of Python, for a copy of the repository."""
    project = tomllib.loads((source / "pyproject.toml").read_text("utf-8"))["project"]
    module, function = project["scripts"]["beyond-markowitz"].split(":")
    script = f"import sys, {module}; sys.exit({module}.{function}())"
    command = [sys.executable, "-c", script, "build"]
    command += [folder / "site", "--cache", folder / "cache"]
    start = time.perf_counter()
    variables = os.environ | {"PYTHONPATH": str(source / "src")}
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=variables)
    return time.perf_counter() - start


def copy_of(commit: str, folder: Path) -> Path:
    """The repository's files at a commit."""
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def edit(chapter: Path, kind: str) -> None:
    """Add a line to a chapter's first cell of this kind."""
    notebook = nbformat.read(chapter, 4)
    next(x for x in notebook.cells if x.cell_type == kind).source += "\n1"
    nbformat.write(notebook, chapter)


def slowest(task: str, times: list[tuple[float, str]]) -> Row:
    """The greatest of several times, with its page and their median."""
    seconds, page = max(times)
    median = statistics.median(time for time, _ in times)
    return Row(
        task, seconds, note=f"{page}; the median of {len(times)} is {median:.2g} s"
    )


def chapter_times() -> Iterator[tuple[float, str]]:
    """Each chapter in a new kernel, with the kernel's start."""
    for path in CHAPTERS:
        start = time.perf_counter()
        run_notebook(nbformat.read(path, 4), for_site=False)
        yield time.perf_counter() - start, path.stem


def site_steps(
    page: Any, site: Path, selector: str, script: str
) -> Iterator[tuple[float, str]]:
    """The median step of each slider, or of each practice box, on the site."""
    for path in CHAPTERS:
        page.goto((site / f"{path.stem}.html").as_uri())
        page.evaluate("async () => { await MathJax.startup.promise }")
        page.evaluate(
            "document.querySelectorAll('.bm-second').forEach(x => x.open = true)"
        )
        for control in page.locator(selector).all():
            control.wait_for()
            yield statistics.median(control.evaluate(script)), path.stem


def lab_steps(page: Any, folder: Path) -> Iterator[tuple[float, str]]:
    """The median step of every sixth chapter's sliders in JupyterLab."""
    copy_chapters(ROOT, folder, solutions=True)
    with jupyterlab(folder) as address:
        for path in CHAPTERS[::6]:
            run_all(page, address, path.name)
            page.wait_for_timeout(2000)
            for handle in page.locator(".bm-figure .noUi-handle").all():
                handle.scroll_into_view_if_needed()
                keys = ["ArrowLeft"] * 2 + ["ArrowRight"] * 4
                times = filter(None, (handle.evaluate(LAB_STEP, key) for key in keys))
                yield statistics.median(times), path.stem


def rows() -> Iterator[Row]:
    """A cold build, an unchanged one, and then what a reader waits for."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        before = seconds_to_build(folder / "old", copy_of(BASELINE, folder / "then"))
        source = copy_of("HEAD", folder / "now")
        cold = seconds_to_build(folder, source)
        yield Row("build the site, cold", cold, f"19 chapters at {BASELINE}", before)
        largest = max(folder.glob("site/*.html"), key=lambda x: x.stat().st_size)
        size = f"largest page: {largest.stem}, {largest.stat().st_size / 1e6:.2f} MB"
        yield Row(
            "build the site, unchanged", seconds_to_build(folder, source), note=size
        )
        for kind in "markdown", "code":
            edit(source / "book" / CHAPTERS[3].name, kind)
            yield Row(f"build after editing {kind}", seconds_to_build(folder, source))
        yield slowest("run the slowest chapter", list(chapter_times()))
        with chromium() as browser:
            page = browser.new_page(viewport={"width": 1400, "height": 1000})
            page.set_default_timeout(120_000)
            site = folder / "site"
            steps = list(site_steps(page, site, ".live-figure input", SITE_STEPS))
            yield slowest("step the slowest slider on the site", steps)
            steps = list(site_steps(page, site, ".practice-box", NEW_NUMBERS))
            yield slowest("deal new numbers in the slowest box", steps)
            steps = list(lab_steps(page, folder / "notebooks"))
            yield slowest("step the slowest slider in JupyterLab", steps)
