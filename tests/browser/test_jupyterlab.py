"""Chapter 1 in a real JupyterLab, as the lab command hands it to a reader."""

from jupyterlab_session import jupyterlab, run_all
from playwright.sync_api import expect

from beyond_markowitz_book.cli import main


def test_the_chapter_renders_and_a_widget_redraws_its_figure(new_page, tmp_path):
    main(["lab", str(tmp_path), "--no-launch"])
    with jupyterlab(tmp_path) as address:
        page = new_page(strict=False)
        run_all(page, address, "01-markowitz.ipynb")
        figure = page.locator(".jupyter-widgets.bm-figure").first
        share = figure.locator(".noUi-handle").last
        share.wait_for()
        readout, moving = figure.locator(".bm-numbers"), figure.locator(".bm-moving")
        before = moving.inner_html()

        share.press("End")
        # All in Philips: its mean and standard deviation, from Engels's Table 3.2.
        expect(readout).to_contain_text("9.9%", timeout=60_000)
        expect(readout).to_contain_text("42.8%")
        assert moving.inner_html() != before

        assert page.locator("[data-mime-type$='jupyter.stderr']").count() == 0
        prose = "\n".join(page.locator(".jp-MarkdownCell .myst").all_inner_texts())
        assert "Theorem 1.1" in prose
        assert not page.get_by_text("To bring back this").first.is_visible()
        assert [x for x in (":::", "{eq}", "{prf", "$$") if x in prose] == []
        page.close()
