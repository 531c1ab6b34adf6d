"""Taking equations, results, figures and questions from a built chapter, by label."""

import copy
import re
from typing import Any

from bs4 import BeautifulSoup

from beyond_markowitz_book.sources import PublishingError

# Figures and code are most of a page, and are set aside so that it parses quickly.
_BULK = re.compile(
    r'<figure class="[^"]*bm-figure.*?</figure>|<pre>.*?</pre>', re.DOTALL
)
_STAND_IN = re.compile(r'<figure data-number="(\d+)"></figure>')
_LIMIT = re.compile(r"max-width:\d+px")
_PANEL = re.compile(r'<svg viewBox="\S+ 0 (\S+) (\S+)"')
_WIDEST_SINGLE_PANEL = 500
_LAST_STOP = re.compile(r"[.,](?=\s*(\\end\{\w+\}\s*)*\\\])")


class Chapter:
    """A chapter's built page, from which the deck named ``address`` borrows."""

    def __init__(self, html: str, address: str) -> None:
        self._aside: list[str] = []
        self._address = address
        article = html[html.index("<article") : html.rindex("</article>")]
        page = BeautifulSoup(_BULK.sub(self._set_aside, article), "html.parser")
        self._labelled: dict[str, Any] = {}
        for tag in page.find_all(True):
            for name in (tag.get("id", ""), *tag.get_attribute_list("class")):
                self._labelled.setdefault(str(name), tag)

    def _set_aside(self, figure: re.Match[str]) -> str:
        self._aside.append(figure[0])
        return f'<figure data-number="{len(self._aside) - 1}"></figure>'

    def _figure(self, stand_in: re.Match[str]) -> str:
        """A figure with its caption. The slide's styles set its width."""
        if (kept := self._aside[int(stand_in[1])]).startswith("<pre>"):
            return kept
        panels = _PANEL.findall(kept)
        width = sum(float(panel_width) for panel_width, _ in panels)
        figure = _LIMIT.sub(f"aspect-ratio:{width:.2f}/{panels[0][1]}", kept, count=1)
        shape = "wide" if width > _WIDEST_SINGLE_PANEL else "narrow"
        opening = f'<figure data-prevent-swipe data-shape="{shape}"'
        return figure.replace("<figure", opening, 1)

    def piece(self, label: str) -> str:
        """The markup that ``{{label}}`` stands for."""
        asked = label.startswith("ask ")
        name = label.removeprefix("ask ")
        keys = (prefix + name for prefix in ("", "equation-", "tag_"))
        found = next((self._labelled[x] for x in keys if x in self._labelled), None)
        if found is None:
            raise PublishingError(f"{self._address}: the chapter has no label {name}.")
        if asked:
            choices = found.find_previous_sibling()
            if not choices.select_one(".bm-question"):
                raise PublishingError(
                    f"{self._address}: no prediction stands before {name}."
                )
            parts = [
                choices.find_previous_sibling(),
                choices.select_one(".bm-question"),
            ]
        elif "cell" in found["class"]:
            parts = found.select(":scope > .cell_input, :scope > .cell_output")
        elif "math" in found["class"]:  # It leaves its sentence behind.
            return _LAST_STOP.sub("", self._detached(found))
        else:
            parts = [found]
        return _STAND_IN.sub(self._figure, "".join(map(self._detached, parts)))

    def _detached(self, element: Any) -> str:
        element = copy.copy(element)
        for link in element.select("a.headerlink"):
            link.decompose()
        for link in element.select("a[href]"):
            link.unwrap()
        for section in element.select("section"):  # reveal.js would see a slide in it
            section.name = "div"
        for named in [element, *element.select("[id]")]:
            del named["id"]
        for image in element.select("img[src^=_images]"):
            image["src"] = f"../{image['src']}"
        return str(element)
