"""One definition gives the widget and the site's states, and the two agree."""

import base64
import gzip
import json

import pandas as pd
import pytest
from bs4 import BeautifulSoup

import beyond_markowitz as bm
from beyond_markowitz import teaching as bt
from beyond_markowitz.teaching.output import SITE_FLAG

MARKET = bm.datasets.engels("year")
WORDS = {"caption": "A <b>caption</b>.", "alt": 'A "dot".'}


def show_targets():
    fig, ax = bt.new_figure()
    bt.risk_return_axes(ax, "year", risk=(0, 0.4), mean=(0, 0.2))
    bt.draw_frontier(ax, MARKET)

    def draw(rate, std):
        best = bm.target_risk(MARKET.with_risk_free(rate), std)
        bt.mark(ax, best, "target_risk")
        return {"<i>Risk": f"{best.std:.0%}", "Cash": bool(best.cash)}

    rate = bt.Choice("Cash", {"no": None, "yes": 0.02})
    std = bt.Slider("Target", [0.1, 0.2, 0.3])
    bt.show_figure(fig, draw, rate=rate, std=std, **WORDS)


@pytest.fixture
def on_site(shown, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv(SITE_FLAG, "beyond_markowitz_book.site.outputs")
        show_targets()
    figure = BeautifulSoup(shown.pop()["text/html"], "html.parser")
    data = json.loads(gzip.decompress(base64.b64decode(figure.script.string)))
    return figure, [[data["fragments"][n] for n in state] for state in data["states"]]


def test_the_site_holds_every_state_and_shows_the_default_without_a_script(on_site):
    figure, states = on_site
    assert len({tuple(state) for state in states}) == 6
    assert "20%" in figure.select_one(".bm-readout").text
    assert figure.select(".bm-moving use")


def test_a_state_without_a_solution_says_why(on_site):
    assert "No portfolio has a standard deviation below" in on_site[1][0][0]


def test_the_authors_and_the_readers_words_stay_text(on_site):
    figure, _ = on_site
    assert figure.figcaption.text == WORDS["caption"]
    assert figure.select_one("[role=img]")["aria-label"] == WORDS["alt"]
    assert figure.dt.text == "<i>Risk"


def test_the_widget_draws_what_the_site_stores(on_site, shown):
    show_targets()
    picture, rate, std, numbers, _ = shown[1].children
    rate.index, std.index = 1, 2
    readout, *artists = on_site[1][-1]
    assert readout in numbers.value
    assert f'class="bm-moving">{"".join(artists)}</g>' in picture.value


def test_a_later_cell_that_reuses_a_name_does_not_disturb_a_figure(shown):
    notebook = {"bt": bt, "WORDS": WORDS}
    cell = """
fig, ax = bt.new_figure()
def line(x):
    ax.plot([0, x], [0, height])
bt.show_figure(fig, lambda x: line(x), x=bt.Slider("x", [0.5, 1]), **WORDS)
"""
    notebook["height"] = 0.5
    exec(cell, notebook)
    picture, slider, *_ = shown[1].children
    first = picture.value
    notebook["height"] = 1
    exec(cell, notebook)
    slider.index = 0
    assert picture.value != first
    slider.index = 1
    assert picture.value == first


def test_an_error_in_the_first_state_fails_the_cell():
    fig, _ = bt.new_figure()
    with pytest.raises(ZeroDivisionError):
        bt.show_figure(fig, lambda x: {"1/x": 1 / x}, x=bt.Slider("x", [1, 0]), **WORDS)


def test_moving_the_axes_in_a_state_is_refused():
    fig, ax = bt.new_figure()
    with pytest.raises(bm.InputError, match="drawn only once"):
        bt.show_figure(
            fig, lambda x: ax.set_xlim(0, x), x=bt.Slider("x", [2, 3]), **WORDS
        )


def test_a_figure_needs_alt_text():
    with pytest.raises(bm.InputError, match="alt text"):
        bt.show_figure(bt.new_figure()[0], caption="A caption.", alt=" ")


def test_a_default_must_be_on_the_slider():
    with pytest.raises(bm.InputError, match="not among its values"):
        bt.Slider("x", [1, 2], default=3)


def test_a_table_rounds_its_numbers_and_keeps_its_names_as_text(shown):
    table = pd.Series({"<b>": -0.256, "$A$": -1e-9, "=1+1": float("nan")})
    bt.show_table(table, "Weights.", ".0%")
    rows = BeautifulSoup(shown[0]["text/html"], "html.parser").select("tbody tr")
    cells = [[cell.text for cell in row] for row in rows]
    assert cells == [["<b>", "−26%"], ["$A$", "0%"], ["=1+1", "–"]]
