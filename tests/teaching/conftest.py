import pytest

from beyond_markowitz.teaching import equations, figures, notes, tables, widget


@pytest.fixture
def shown(monkeypatch):
    """What the teaching tools hand to the notebook, in order."""
    outputs = []
    for module in (equations, figures, notes, tables, widget):
        monkeypatch.setattr(module, "display", lambda x, **_: outputs.append(x))
    return outputs
