import pytest

from beyond_markowitz.teaching import equations, output


@pytest.fixture
def shown(monkeypatch):
    """What the teaching tools hand to the notebook, in order."""
    outputs = []
    for module in (equations, output):
        monkeypatch.setattr(module, "display", lambda x, **_: outputs.append(x))
    return outputs
