"""What the tests of a chapter run inside its kernel, before and after its cells."""

import re
from fractions import Fraction

import numpy as np
import sympy as sp
from IPython.utils.capture import capture_output
from ipywidgets.widgets.widget import _instances
from labels import label_faults

from beyond_markowitz import teaching as bt

JUNK = (
    [],
    (),
    {},
    [[]],
    np.array([]),
    "",
    "text",
    None,
    np.nan,
    np.inf,
    True,
    False,
    0,
)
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
        self.given = options | {"expected": expected}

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
    """Each names its mistakes, refuses junk, and keeps to its exercise's precision."""
    found = checkers(names)
    assert len(found) >= 4, "A chapter needs four checkers."
    assert any(x._symbolic for x in found.values()), "One answer must be SymPy's."
    assert sum(bool(x._fields) for x in found.values()) >= 4, "Four need a form."
    faults = []
    for name, checker in found.items():
        assert checker.given.get("mistakes"), f"{name} knows no wrong answer."
        for answer, verdict in _trials(name, checker, roundings.get(name)):
            told = _told(checker, answer)
            if not (told != "Correct." if verdict is None else told == verdict):
                faults.append(f"{name} says {told!r} to {answer!r}")
    assert not faults, "\n" + "\n".join(faults)


def _trials(name, checker, rounding):
    """Answers, each with what must be said to it, or None for anything but Correct."""
    for advice, wrong in checker.given["mistakes"].items():
        yield wrong, f"Not yet. {advice}"
    for junk in JUNK:
        yield junk, None
        yield (lambda *_, junk=junk: junk), None
    if checker._symbolic:
        yield from _expressions(checker.given["expected"])
    elif checker._inputs:
        yield from _functions(checker)
    else:
        assert rounding, f"The exercise of {name} states no precision."
        assert "Number 1" not in checker._fields, f"{name} needs fields=."
        digits, kind = int(rounding[1:-1]), rounding[-1]
        stated = {"significant" if kind == "g" else "decimals": digits}
        assert stated.items() <= checker.given.items(), f"{name} needs {stated}."
        assert checker._percent == (kind == "%"), f"Is {name} in percent, or not?"
        yield from _numbers(checker, rounding)


def _numbers(checker, rounding):
    def typed(numbers):
        return [format(x, rounding) for x in numbers]

    right = np.ravel(checker._expected[0]).astype(float)
    texts, digits = typed(right), int(rounding[1:-1])
    bare = [text.removesuffix("%") for text in texts]
    rounded = np.array(bare, dtype=float) / (100 if checker._percent else 1)
    for same in (
        *(right, right[:, None], rounded, tuple(map(float, bare)), texts, bare),
        [text.replace(".", ",").replace("-", "–") for text in texts],
        [f"{x:.8e}" for x in right],
        [f" {100 * x:.8f} % " for x in right],
        [str(Fraction(x)) for x in right],
        list(map(sp.Float, right)),
    ):
        yield same, "Correct."
    for advice, (wrong,) in checker._mistakes.items():
        yield typed(checker._numbers([wrong])), f"Not yet. {advice}"
    for junk in ([*right, right[0]], right[1:], [right, right]):
        yield junk, None
    for place, x in enumerate(right):
        unit = 10.0 ** -(digits + 2 * checker._percent)
        if rounding.endswith("g"):
            unit *= 10 ** (np.floor(np.log10(abs(x))) + 1)
        near = [y + step * unit for y in (x, rounded[place]) for step in (-2, 2)]
        far = [-x, 100 * x, x / 100] if abs(x) > unit else []
        wrong = [*typed(near + far), *near, np.nan, np.inf, None, True, False, "", "x"]
        if checker._percent:
            wrong += [100 * y for y in near]
        for entry in wrong:
            yield [*texts[:place], entry, *texts[place + 1 :]], None


def _expressions(expected):
    right = sp.Matrix(expected if np.iterable(expected) else [expected])
    plain = {x: sp.Symbol(x.name) for x in right.free_symbols}
    greek = {x: sp.Symbol(sp.pretty(x, use_unicode=True)) for x in plain}
    for same in (right.xreplace(plain), right.xreplace(greek), right.evalf()):
        yield list(same), "Correct."
    yield right.applyfunc(sp.together), "Correct."
    yield [*right, right[0]], None
    for place, x in enumerate(right):
        slips = [x.xreplace({y: sp.Symbol("stray")}) for y in x.free_symbols]
        for entry in (-x, 100 * x, 1.0001 * x, x + 0.001, sp.nan, str(x), *slips):
            yield [*right[:place], entry, *right[place + 1 :]], None


def _functions(checker):
    def returning(change):
        results = iter(checker._expected)
        return lambda *_: change(np.array(next(results), dtype=float))

    for same in (np.asarray, np.ndarray.tolist, lambda x: x.reshape(-1, 1)):
        yield returning(same), "Correct."
    for wrong in (
        *(np.negative, np.zeros_like, np.ones_like),
        *(lambda x, k=k: k * x for k in (100, 0.01, 1.05, np.nan)),
        lambda x: [x, x],
        lambda x: x.ravel()[1:],
    ):
        yield returning(wrong), None
    yield checker._expected[0], None
    yield (lambda *_: checker._expected[0]), None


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
