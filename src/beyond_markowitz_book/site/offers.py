"""Links that only the site has: to a page's other forms, to slides, and to results."""

import re
from pathlib import Path

from sphinx.application import Sphinx

_TO_RESULT = re.compile(r"\[([^\[\]]+)\]\(\d[\w-]*\.ipynb#((eq|thm|eg)-[\w-]+)\)")
_OUTLINE = re.compile(r"\[The chapter\]\(([\w-]+)\.ipynb\)")


def _has_deck(app: Sphinx, name: str) -> bool:
    page = Path(app.srcdir, name)
    is_built = page.name.startswith(app.config.book_draft)
    return is_built and (page.parent / "slides" / f"{page.name}.md").is_file()


def downloads(app: Sphinx, name: str) -> str:
    """The line below a notebook's title, with each form that this build has of it."""
    top, file, stem = "../" * name.count("/"), f"{name}.ipynb", Path(name).name
    links = [
        f'<a href="{top}_sources/{file}" download>Download this page as a notebook</a>'
    ]
    if app.config.book_is_runnable:
        run = f'<a class="bm-run" href="lite/lab/index.html?path={file}">'
        links.insert(0, f"{run}Run it in your browser</a>")
        links.append(
            f'<a href="plain/{file}" download>Plain notebook for Colab or VS Code</a>'
        )
    if _has_deck(app, name):
        links.append(f'<a href="slides/{stem}.html">Slides</a>')
    return f'<p class="bm-download">{" · ".join(links)}</p>'


def with_site_links(app: Sphinx, name: str, text: str) -> str:
    """A page's Markdown, with the links that a notebook cannot have."""

    def with_deck(link: re.Match[str]) -> str:
        if not _has_deck(app, str(Path(name).with_name(link[1]))):
            return link[0]
        return f'{link[0]}, with <a href="slides/{link[1]}.html">its slides</a>,'

    def reference(link: re.Match[str]) -> str:
        if app.config.book_draft:
            return link[1]
        return f"{{{'eq' if link[3] == 'eq' else 'prf:ref'}}}`{link[2]}`"

    if not app.config.book_is_runnable:  # Jupyter Book's own command writes no plain/.
        text = re.sub(r'<a href="plain/[^>]*>(.*?)</a>', r"\1", text)
    return _TO_RESULT.sub(reference, _OUTLINE.sub(with_deck, text))
