"""Opening a page of the site until it is ready, and asking axe-core about it."""

from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 390, "height": 800}
TYPESET = "async () => { await window.MathJax?.startup?.promise }"


def visit(page, url):
    page.goto(url)
    page.evaluate(TYPESET)
    page.wait_for_function("!document.querySelector('.live-figure:not(.bm-playing)')")
    return page


def serious_findings(page, within=None):
    # Preloading would ask for the theme's imported style sheet at a wrong address.
    found = Axe().run(
        page, within, options={"resultTypes": ["violations"], "preload": False}
    )
    return [
        (finding["id"], finding["nodes"][0]["html"][:200])
        for finding in found.response["violations"]
        if finding["impact"] in ("serious", "critical")
    ]
