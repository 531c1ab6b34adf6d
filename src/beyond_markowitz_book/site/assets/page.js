// Small repairs to the theme's pages: wide formulas, the titles of solutions, and search.
(() => {
  "use strict";

  // A formula that is too wide shrinks, down to this share of its size. Beyond that it
  // scrolls, and says so.
  const SMALLEST = 0.72;
  const BLOCKS = "div, p, li, dd, td, th, summary, h2, h3";

  // On a phone the reason for a step goes below it. This runs before MathJax does.
  document.addEventListener("readystatechange", () => {
    if (innerWidth > 600 || document.readyState !== "interactive") return;
    for (const display of document.querySelectorAll(".bd-article div.math")) {
      const tex = display.lastChild;
      tex.textContent = tex.textContent.replace(/&&(.*?)(?=\\\\|\\end\{aligned)/gs, "\\\\[-0.3em] &\\quad{\\small $1}");
    }
  });

  function fit(formulas) {
    formulas.forEach((x) => (x.style.fontSize = x.dataset.size ??= x.style.fontSize));
    const shares = formulas.map((x) => {
      const holder = x.hasAttribute("display") ? x : x.closest(BLOCKS);
      const { paddingLeft, paddingRight } = getComputedStyle(holder);
      const room = holder.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
      return room / x.firstChild.getBoundingClientRect().width;
    });
    formulas.forEach((formula, n) => {
      const holder = formula.closest(".math") ?? formula;
      const scrolls = shares[n] > 0 && shares[n] < SMALLEST;
      holder.classList.toggle("bm-scrolls", scrolls);
      if (!(shares[n] > 0 && shares[n] < 1)) return;
      const size = parseFloat(formula.dataset.size || 100) * Math.max(shares[n] - 0.015, SMALLEST - 0.015);
      formula.style.fontSize = `${size}%`;
    });
  }

  bm.fit = fit;

  // A fold that opens, or a phone that turns, gives a formula's holder a new width.
  const widths = new WeakMap();
  const observer = new ResizeObserver((entries) => {
    const changed = entries.filter(({ target, contentRect }) => {
      return widths.get(target) !== contentRect.width && widths.set(target, contentRect.width);
    });
    requestAnimationFrame(() => fit(changed.flatMap((x) => [...x.target.querySelectorAll("mjx-container")])));
  });

  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    const formulas = document.querySelectorAll(".bd-article mjx-container");
    const holders = [...formulas].map((x) => x.closest(BLOCKS));
    new Set(holders).forEach((holder) => observer.observe(holder));
  });

  // A solution's title is a link back to its exercise, which stands just above it.
  addEventListener("click", (event) => {
    const title = event.target.closest?.("div.solution > .admonition-title");
    if (!title || event.target === title || event.target.closest("button")) return;
    event.preventDefault();
    event.stopPropagation();
    title.click();
  }, true);

  // Sphinx declares Search with const, so it is no property of the window.
  document.addEventListener("DOMContentLoaded", () => {
    if (typeof Search === "undefined") return;
    // An excerpt is fetched, which a page from a disk may not do.
    DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = location.protocol !== "file:";
    const parse = Search._parseQuery;
    Search._parseQuery = (query) => parse(query.replace(/\b(bm|bt)\.(datasets\.)?|\(\)?/g, ""));
    Scorer.objNameMatch = 100;
    Search.htmlToText = (html, anchor) => {
      const page = new DOMParser().parseFromString(html, "text/html");
      const furniture = "h1, .headerlink, .bm-download, .viewcode-link, .cell, div.math, script, style";
      page.querySelectorAll(furniture).forEach((x) => x.remove());
      const target = anchor && page.getElementById(decodeURIComponent(anchor.slice(1)));
      const text = (target?.nextElementSibling?.matches("dd") ? target.nextElementSibling : target) || page.querySelector("article");
      return text.textContent.replace(/\\\(.*?\\\)/g, "…");
    };
  });
})();
