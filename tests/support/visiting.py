"""Opening a page of the site until it is ready, and asking axe-core about it."""

from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

from beyond_markowitz import teaching as bt
from beyond_markowitz.teaching import output
from beyond_markowitz.teaching.output import SITE_FLAG
from beyond_markowitz_book.site import outputs

PHONE = {"width": 360, "height": 800}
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


def verdicts(page, cases, monkeypatch):
    """What the site's form says, for each checker's options and the texts typed."""
    forms = []
    monkeypatch.setenv(SITE_FLAG, outputs.__name__)
    monkeypatch.setattr(output, "display", lambda x, **_: forms.append(x["text/html"]))
    for options, _ in cases:
        bt.Exercise(hint="No.", **options).check(...)
    assets = Path(outputs.__file__).with_name("assets")
    names = "common", "store", "numbers", "formula", "answers"
    script = "".join((assets / f"{name}.js").read_text("utf-8") for name in names)
    page.set_content(f"<script>{script}</script>{''.join(forms)}")
    return page.evaluate(
        """(typed) => [...document.forms].map((form, row) => {
          typed[row].forEach((text, box) => (form.elements[box].value = text));
          form.requestSubmit();
          return form.querySelector("[role=status]").textContent.slice(2).trim();
        })""",
        [typed for _, typed in cases],
    )
