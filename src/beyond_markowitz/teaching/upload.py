"""A button for the reader's own files. They last from one Run All to the next."""

from collections.abc import Mapping
from html import escape

import ipywidgets
from IPython.core.getipython import get_ipython
from IPython.display import display

from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.teaching.output import show_note, site

# Running a cell again makes a new, empty widget, so the files are held here.
_held: dict[str, bytes] = {}

# The kernel never hears of a message that the server drops, so this is always shown.
_IF_LOST = (
    "A file that is not named here has not arrived. Jupyter drops an upload above "
    "10 MB in all, unless <code>beyond-markowitz lab</code> started it. Put such a "
    "file beside the notebook, and read it by name."
)


def upload_files() -> dict[str, bytes]:
    """Show an upload button, and return the files uploaded so far, by name.

    After an upload, run the cell again to get the files. They stay in the kernel's
    memory until it restarts, others replace them or the reader clears them. The static
    site has no kernel, so there a note stands in for the button.

    From then on the notebook shows an :class:`InputError`, such as that for a file
    which cannot be read, without its traceback.

    Examples
    --------
    >>> bt.upload_files()
    VBox(...)
    {}
    """
    if site():
        text = "In Jupyter, an upload button stands here. This page uses shipped data."
        show_note("open", "No files of your own.", text)
        return {}
    if (shell := get_ipython()) and not shell.custom_exceptions:
        shell.set_custom_exc(
            (InputError,), lambda *_, **__: shell.showtraceback(exception_only=True)
        )
    display(_controls())
    return dict(_held)


def _receipt() -> str:
    """Every file that the kernel holds, with its size."""
    files = [f"'{name}' ({len(content):,} bytes)" for name, content in _held.items()]
    return f"Received {', '.join(files)}." if files else "No file has been received."


def _controls() -> ipywidgets.VBox:
    row = ipywidgets.HBox()
    clear, status = ipywidgets.Button(description="Clear"), ipywidgets.HTML()

    def show(advice: str) -> None:
        # The two classes keep MathJax away from a name such as $A$.csv.
        status.value = (
            '<div style="line-height:1.5">'
            '<span class="tex2jax_ignore mathjax_ignore" role="status">'
            f"{escape(_receipt())} {advice}</span><br><small>{_IF_LOST}</small></div>"
        )
        clear.disabled = not _held

    def hold(files: Mapping[str, bytes], news: str = "") -> None:
        _held.clear()
        _held.update(files)
        stale = "The results are from the earlier data until you <b>Run All Cells</b>."
        show(news + stale)

    def receive(_: object) -> None:
        choose = row.children[0]
        files = choose.value
        if isinstance(files, dict):  # as in ipywidgets 7, which Colab has
            files = [file | {"name": name} for name, file in files.items()]
        if choose.error:
            renew()
            hold({}, "The upload failed. ")
        else:
            hold({file["name"]: bytes(file["content"]) for file in files})

    def renew() -> None:
        """Put in an empty button, because ipywidgets 7 cannot empty one."""
        row.children = ipywidgets.FileUpload(multiple=True, description="Upload"), clear
        row.children[0].observe(receive, ["value", "error"])

    clear.on_click(lambda _: renew())
    clear.on_click(lambda _: hold({}))
    renew()
    show("")
    return ipywidgets.VBox([row, status])
