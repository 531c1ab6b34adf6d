"""What the tests of a chapter run inside its kernel, before and after its cells."""

import re

import numpy as np
from IPython.utils.capture import capture_output
from ipywidgets.widgets.widget import _instances
from labels import label_faults

from beyond_markowitz import teaching as bt

_spoilt = []


def watch():
    """Look at every state of each figure, and keep each checker's own arguments."""
    show_figure, exercise = bt.show_figure, bt.Exercise.__init__

    def show(*given, **options):
        for fault, states in label_faults(*given, **options).items():
            where = f"{len(states)} states, such as {states[0]} and {states[-1]}"
            _spoilt.append(f"{options['caption'][:40]}: {fault} in {where}")
        show_figure(*given, **options)

    def remember(self, expected, **options):
        exercise(self, expected, **options)
        self.given = options

    bt.show_figure, bt.Exercise.__init__ = show, remember


def checkers(names):
    return {
        k: x for k, x in names.items() if isinstance(x, bt.Exercise) and k[0] != "_"
    }


def _told(checker, answer):
    """What the reader is told."""
    with capture_output() as captured:
        checker.check(answer)
    return captured.outputs[-1].data["text/plain"]


def assert_labels_are_clear():
    assert not _spoilt, "\n" + "\n".join(_spoilt)


def assert_checkers_discern(names, roundings):
    """Each names its mistakes, and takes the answer rounded as its exercise asks."""
    found = checkers(names)
    assert len(found) >= 4, "A chapter needs four checkers."
    assert any(x._symbolic for x in found.values()), "One answer must be SymPy's."
    assert sum(bool(x._fields) for x in found.values()) >= 3, "Three need a form."
    for name, checker in found.items():
        assert checker.given.get("mistakes"), f"{name} knows no wrong answer."
        for advice, wrong in checker.given["mistakes"].items():
            assert _told(checker, wrong) == f"Not yet. {advice}", (name, advice)
        if checker._fields:
            assert "Number 1" not in checker._fields, f"{name} needs fields=."
            assert roundings.get(name), f"The exercise of {name} states no precision."
            right = np.ravel(checker._expected[0])
            typed = [format(float(x), roundings[name]) for x in right]
            assert _told(checker, typed) == "Correct.", (name, typed)
            bare = [text.removesuffix("%") for text in typed]
            assert _told(checker, bare) == "Correct.", f"{name} needs percent=True."


def assert_solved(names, solved):
    assert {k for k, x in checkers(names).items() if x.solved != solved} == set()


def assert_widgets_still_work():
    """After every cell has run, each figure must still draw what it drew at first."""
    for box in list(_instances.values()):
        if "bm-figure" not in getattr(box, "_dom_classes", ()):
            continue
        picture, *fields, numbers, caption = box.children

        def state(picture=picture, numbers=numbers):
            return re.sub("<defs>.*?</defs>", "", picture.value) + numbers.value

        first = state()
        for field in fields:
            start, field.index = field.index, (field.index + 1) % len(field.options)
            assert "code failed" not in numbers.value, numbers.value
            field.index = start
        assert state() == first, caption.value[-300:]
