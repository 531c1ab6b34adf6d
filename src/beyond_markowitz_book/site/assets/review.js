// The review page: a mixed set from chosen chapters, where the reader stands, and her file.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";

  const { element, store, practice } = bm;
  const SET = 6;
  const LARGEST_FILE = 5e6;
  const chapters = bm.data["practice/index"] ?? [];
  const part = (name) => document.getElementById(`review-${name}`);
  const button = (words, onclick) => element("button", { type: "button", onclick }, words);
  const link = (chapter, problem, words) =>
    element("a", { href: `${chapter.page}.html#${problem.anchor}` }, words);
  const problemsOf = (chapter) =>
    chapter.problems.map((x) => ({ chapter, ...x, ...practice.recordOf(chapter.page, x.label) }));

  const ticks = chapters.map(() => element("input", { type: "checkbox" }));
  const tick = (test) => ticks.forEach((box, n) => (box.checked = test(chapters[n], n)));
  const started = (chapter) => chapter.page in store.load().pages;

  function showStanding() {
    const rows = chapters.map((chapter, n) => {
      const problems = problemsOf(chapter);
      const missed = problems.filter((x) => x.missed);
      const right = problems.filter((x) => x.when && !x.missed).length;
      const solved = Object.keys(store.load().pages[chapter.page]?.solved ?? {}).length;
      const counts = [
        `${right} of ${problems.length} right`,
        missed.length && `${missed.length} missed`,
        solved && `${solved} exercise${solved > 1 ? "s" : ""} solved`,
      ];
      const bar = problems.map((x) =>
        element("i", { className: x.missed ? "bm-missed" : x.when ? "bm-known" : "" }),
      );
      const again = missed.map((x) => element("li", {}, `Missed “${x.title}”. Read `, link(chapter, x, x.section), "."));
      return element(
        "li",
        {},
        element("label", {}, ticks[n], chapter.title),
        element("span", { className: "bm-bar", ariaHidden: "true" }, ...bar),
        element("span", { className: "bm-counts" }, counts.filter(Boolean).join(", ")),
        ...(missed.length ? [element("ul", {}, ...again)] : []),
      );
    });
    list.replaceChildren(...rows);
  }

  // What was missed comes first, then what has waited longest. Among equals, each chapter
  // gives one problem before any gives a second.
  function due() {
    const shuffled = (items) =>
      items.map((x) => [Math.random(), x]).sort((a, b) => a[0] - b[0]).map(([, x]) => x);
    const mixed = shuffled(chapters.filter((_, n) => ticks[n].checked)).flatMap((chapter) =>
      shuffled(problemsOf(chapter)).map((x, turn) => ({ ...x, turn })),
    );
    return mixed.sort((a, b) => b.missed - a.missed || a.when - b.when || a.turn - b.turn);
  }

  async function dealSet() {
    const chosen = due().slice(0, SET);
    const loaded = await Promise.all(chosen.map((x) => bm.loadData(`practice/${x.chapter.page}`)));
    set.replaceChildren();
    news.textContent = chosen.length ? "" : "Tick one chapter or more, and try again.";
    chosen.forEach((problem, n) => {
      const { chapter, label, title, section } = problem;
      const name = element("span", { className: "mathjax_ignore" }, title);
      const box = element(
        "div",
        { className: "practice-box", id: label },
        element("p", { className: "bm-title" }, element("b", {}, `${n + 1} of ${chosen.length}`), " ", name),
        element("p", { className: "bm-statement" }),
      );
      set.append(box);
      practice.start(box, chapter.page, loaded[n].find((x) => x.label === label), true);
      box.append(element("p", { className: "bm-tally" }, "To read again: ", link(chapter, problem, section), "."));
    });
    next.hidden = !chosen.length;
    set.querySelector("input")?.focus({ preventScroll: true });
    if (chosen.length) part("set").closest("section").scrollIntoView();
  }

  function saveFile() {
    const href = URL.createObjectURL(new Blob([store.asText()], { type: "application/json" }));
    element("a", { href, download: "beyond-markowitz-progress.json" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  async function loadFile() {
    const [file] = picker.files;
    if (!file) return;
    try {
      if (file.size > LARGEST_FILE) throw new Error("It is far too large to be a progress file.");
      const kept = store.merge(await file.text());
      report.textContent = `Added the progress in “${file.name}” to yours.`;
      if (!kept) report.append(" This browser cannot store it, so it lasts until you leave this page.");
      tick((chapter, n) => ticks[n].checked || started(chapter));
    } catch (error) {
      report.textContent = `“${file.name}” was not loaded. ${error.message} Your progress is as it was.`;
    }
    picker.value = "";
    showStanding();
  }

  function clear() {
    if (!confirm("Clear all your progress in this browser, in the exercises too?")) return;
    report.textContent = store.clear() ? "Your progress is cleared." : "This browser's storage could not be changed.";
    set.replaceChildren();
    document.querySelectorAll(".bm-progress").forEach((badge) => badge.remove());
    showStanding();
  }

  const buttons = (...children) => element("div", { className: "bm-buttons" }, ...children);
  const list = element("ul", { className: "bm-standing mathjax_ignore" });
  const set = element("div");
  const news = element("p", { role: "status" });
  const next = Object.assign(button("Another set", dealSet), { hidden: true });
  const report = element("p", { role: "status", className: "mathjax_ignore" });
  const picker = element("input", { type: "file", hidden: true, onchange: loadFile });
  part("chapters").replaceChildren(
    buttons(button("All", () => tick(() => true)), button("None", () => tick(() => false))),
    list,
    buttons(button("Start a mixed set", dealSet)),
    news,
  );
  part("set").replaceChildren(set, buttons(next));
  part("file").replaceChildren(
    buttons(button("Save to a file", saveFile), button("Load a file", () => picker.click()), button("Clear", clear)),
    picker,
    report,
  );
  tick((chapter, n) => (chapters.some(started) ? started(chapter) : n === 0));
  showStanding();
  for (const event of ["practised", "storage", "pageshow"]) addEventListener(event, showStanding);
});
