"""Finding the links of a built site that lead nowhere."""

import re
from functools import cache
from html import unescape
from urllib.parse import unquote, urlsplit

_ADDRESS = re.compile(r'<(?:a|link|script|img)\b[^>]*?\b(?:href|src)="([^"]*)"')


def dead_links(site):
    """Each page and address whose file, or whose place in that file, is missing."""

    @cache
    def text(path):
        return path.read_text("utf-8")

    dead = []
    for page in site.rglob("*.html"):
        if {"lite", "_static"} & set(page.relative_to(site).parts):
            continue
        for address in set(_ADDRESS.findall(text(page))):
            link = urlsplit(unescape(address))
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            if link.scheme:
                continue
            if not target.exists() or (
                link.fragment and f'id="{unquote(link.fragment)}"' not in text(target)
            ):
                dead.append((page.name, address))
    return sorted(dead)
