// Brings the exercises' forms and the predictions to life, and remembers the answers.
(() => {
  "use strict";

  const { element, store } = bm;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const recall = (kind, name) => store.recall(store.pageOf(location), kind, name);
  const remember = (kind, name, value) =>
    store.remember(store.pageOf(location), kind, name, value, { total: all(".answer-box").length });

  function showProgress() {
    const { pages } = store.load();
    all(".bm-progress").forEach((badge) => badge.remove());
    for (const link of all(".bd-sidenav a, #the-chapters a")) {
      const page = link.hash ? undefined : pages[store.pageOf(link)];
      const count = Object.keys(page?.solved ?? {}).length;
      if (!count) continue;
      const words = `✓ ${count} of ${Math.max(count, page.total)} forms solved`;
      link.append(element("span", { className: "bm-progress" }, words));
    }
  }

  // This and startQuestion return a function that shows what is stored.
  function startForm(form) {
    const key = JSON.parse(atob(form.dataset.key));
    const fields = [...form.querySelectorAll("input")];
    const labels = fields.map((field) => field.labels[0].textContent);
    const verdict = form.querySelector(".bm-verdict");
    const exercise = form.closest("[data-exercise]")?.dataset.exercise;
    const typed = () => fields.map((field) => field.value.trim());
    const mark = key.letters ? bm.formula.mark : bm.markNumbers;
    const echo = key.letters ? bm.formula.addEchoes(form, fields, key) : () => {};
    let restored;

    function markBox(field, right) {
      if (right === undefined) {
        field.removeAttribute("aria-invalid");
        delete field.labels[0].firstChild.dataset.mark;
      } else {
        field.setAttribute("aria-invalid", !right);
        field.labels[0].firstChild.dataset.mark = right ? "✓" : "✗";
      }
    }

    function check() {
      const [kind, advice, boxes] = mark(typed(), labels, key);
      bm.showVerdict(verdict, kind, advice);
      fields.forEach((field, place) => markBox(field, boxes[place]));
      return kind === "right";
    }

    form.addEventListener("input", (event) => {
      bm.showVerdict(verdict);
      markBox(event.target, undefined);
      echo();
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (check() && exercise) remember("solved", exercise, typed());
      restored = JSON.stringify(recall("solved", exercise));
      showProgress();
    });
    form.querySelector("button").disabled = false;
    return () => {
      const earlier = recall("solved", exercise);
      // News of another exercise must not undo what is being typed here.
      if (!Array.isArray(earlier) || JSON.stringify(earlier) === restored) return;
      restored = JSON.stringify(earlier);
      fields.forEach((field, place) => (field.value = earlier[place] ?? ""));
      check();
      echo();
    };
  }

  function startQuestion(question) {
    const choices = [...question.querySelectorAll("input")];
    const text = (choice) => choice.labels[0].textContent.trim();
    const name = choices.map(text).join(" ");
    question.addEventListener("change", (event) => remember("predicted", name, text(event.target)));
    return () => choices.forEach((x) => (x.checked ||= text(x) === recall("predicted", name)));
  }

  document.addEventListener("DOMContentLoaded", () => {
    const views = [...all(".answer-box").map(startForm), ...all(".bm-question").map(startQuestion)];
    const refresh = () => [...views, showProgress].forEach((show) => show());
    window.addEventListener("storage", refresh);
    window.addEventListener("pageshow", refresh);
    all(".answer-box, .bm-question").forEach(bm.keepKeys);
    refresh();
  });
})();
