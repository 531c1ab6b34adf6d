"""Fitting the exercises to the page: keys out of sight, and forms in their place."""

import re
from typing import Any

_HOLDS_ANSWERS = re.compile(r"\bbt\.(Exercise|show_choices|practice)\(")
_ONLY_CHECKS = re.compile(
    r"(?:(?:#.*|[\w, ]+ = sp\.[sS]ymbols?\(.*\))\n+)*\w+\.check\([\s.,\[\]()]*\)"
)
_EXERCISE = re.compile(r"\{exercise\}.*\n:label: (\S+)")
_FORM = '<form class="answer-box'


def hide_answers(notebook: Any) -> None:
    """Drop the code that gives answers away or shows nothing, and name each form."""
    label = ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            label = [label, *_EXERCISE.findall(cell.source)][-1]
            continue
        bundles = [output.get("data", {}) for output in cell.outputs]
        forms = [x for x in bundles if x.get("text/html", "").startswith(_FORM)]
        for form in forms:
            named = f'<form data-exercise="{label}"'
            form["text/html"] = form["text/html"].replace("<form", named, 1)
        replaced = forms and _ONLY_CHECKS.fullmatch(cell.source)
        silent = not cell.outputs and "hide-input" in cell.metadata.get("tags", [])
        if replaced or silent or _HOLDS_ANSWERS.search(cell.source):
            cell.metadata.pop("jupyter", None)
            cell.metadata.tags = ["remove-input" if cell.outputs else "remove-cell"]
