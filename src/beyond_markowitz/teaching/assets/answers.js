// Marks the answer forms of the site as Exercise.check would, and remembers the solved.
(() => {
  "use strict";

  const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
  const NUMBER = new RegExp(`^([-+]?${DECIMAL})(?:/(${DECIMAL}))?(%?)$`);
  const THOUSANDS = /^[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?$/;

  // Each number that the text may mean. The rules are those of _typed in answers.py.
  function readings(text, unit, percent) {
    const plain = text
      .toLowerCase()
      .replace(/[−–—]/g, "-")
      .replace(/[\s€$£]+/g, " ")
      .replace(/([\d.,] (?=[\d.,]))| /g, "$1")
      .replace(new RegExp(unit), "");
    const spellings = [plain.replaceAll(",", ".")];
    if (THOUSANDS.test(plain)) spellings.push(plain.replace(/[, ]/g, ""));
    return spellings
      .map((spelling) => NUMBER.exec(spelling))
      .filter((found) => found && Number(found[2] ?? 1))
      .flatMap(([, above, below, sign]) =>
        (sign ? [100] : percent ? [1, 100] : [1]).map((scale) => above / (below ?? 1) / scale),
      );
  }

  // The verdict's kind, lead and advice, and for each box whether it is right, if known.
  function mark(typed, labels, key) {
    const notYet = (advice, boxes) => ["wrong", "Not yet.", advice, boxes];
    if (typed.every((text) => !text)) return ["open", "Not answered yet.", "Type a number.", []];
    const read = typed.map((text, place) => readings(text, key.units[place], key.percent));
    const unread = read.map((numbers) => (numbers.length ? undefined : false));
    if (typed.includes("")) return notYet("Fill in every number.", unread);
    const bad = typed[unread.indexOf(false)];
    if (bad) return notYet(`“${bad}” is not a number. Write one such as 0.125 or 12.5%.`, unread);

    const near = (aim, margin) =>
      read.map((numbers, place) => numbers.some((x) => Math.abs(x - aim[place]) <= margin[place]));
    const right = near(...key.expected);
    if (right.every(Boolean)) return ["right", "Correct.", "", right];
    const known = key.mistakes.find(([, ...aim]) => near(...aim).every(Boolean));
    if (known) return notYet(known[0], right);
    const slip = key.slips.find(([, ...aim]) => near(...aim).every((x, place) => x || right[place]));
    const names = labels.filter((_, place) => !right[place]).map((label) => `“${label}”`);
    const which = right.some(Boolean) ? `Look again at ${names.join(", ")}. ` : "";
    return notYet(which + (slip ? slip[0] : key.hint), right);
  }

  // Stored as {version: 1, pages: {page: {total, solved: {exercise: [what was typed]},
  // predicted: {all the choices: the one made}}}}.
  const STORE = "beyond-markowitz-progress";
  const VERSION = 1;
  const pageOf = (address) => address.pathname.split("/").pop().replace(/\.html$/, "");

  // Nothing if there is no storage, or if it holds a version that must not be overwritten.
  function load() {
    let text;
    try {
      text = localStorage.getItem(STORE);
      const stored = JSON.parse(text);
      if (stored?.version > VERSION) return undefined;
      if (stored?.version === VERSION && stored.pages instanceof Object) return stored;
    } catch {
      if (text === undefined) return undefined;
    }
    return { version: VERSION, pages: {} };
  }

  const recall = (kind, name) => load()?.pages[pageOf(location)]?.[kind]?.[name];

  function remember(kind, name, value) {
    const progress = load();
    if (!progress) return;
    const page = progress.pages[pageOf(location)];
    const total = document.querySelectorAll(".answer-box").length;
    const entries = { ...page?.[kind], [name]: value };
    progress.pages[pageOf(location)] = { solved: {}, ...page, total, [kind]: entries };
    try {
      localStorage.setItem(STORE, JSON.stringify(progress));
    } catch {
      // The storage is full or read-only. The answer has been marked all the same.
    }
  }

  function showProgress() {
    const pages = load()?.pages ?? {};
    document.querySelectorAll(".bm-progress").forEach((badge) => badge.remove());
    for (const link of document.querySelectorAll(".bd-sidenav a, #the-chapters a")) {
      const page = link.hash ? undefined : pages[pageOf(link)];
      const count = Object.keys(page?.solved ?? {}).length;
      if (!count) continue;
      const badge = document.createElement("span");
      badge.className = "bm-progress";
      badge.textContent = `✓ ${count} of ${Math.max(count, page.total)} forms solved`;
      link.append(badge);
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
      const [kind, lead, advice, boxes] = mark(typed(), labels, key);
      const bold = document.createElement("b");
      bold.textContent = `${{ right: "✓", wrong: "✗", open: "○" }[kind]} ${lead}`;
      verdict.className = `bm-verdict bm-${kind}`;
      verdict.replaceChildren(bold, ` ${advice}`);
      fields.forEach((field, place) => markBox(field, boxes[place]));
      return kind === "right";
    }

    form.addEventListener("input", (event) => {
      verdict.className = "bm-verdict";
      verdict.replaceChildren();
      markBox(event.target, undefined);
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
    const all = (selector) => [...document.querySelectorAll(selector)];
    // A vote on a slide is not kept, or the next class would see the answer.
    const questions = all(".bm-question").filter((question) => !question.closest(".reveal"));
    const views = [...all(".answer-box").map(startForm), ...questions.map(startQuestion)];
    const refresh = () => [...views, showProgress].forEach((show) => show());
    window.addEventListener("storage", refresh);
    window.addEventListener("pageshow", refresh);
    for (const box of document.querySelectorAll(".answer-box, .bm-question")) {
      // The theme turns the page on the arrow keys, which these need for themselves.
      box.addEventListener("keydown", (event) => {
        if (!event.key.startsWith("Page")) event.stopPropagation();
      });
    }
    refresh();
  });
})();
