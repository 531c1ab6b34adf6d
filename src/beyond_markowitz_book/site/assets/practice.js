// A practice problem's box: deals its variants, marks them, and gives hints one at a time.
window.bm ??= {};
bm.practice = (() => {
  "use strict";

  const { element, store } = bm;
  const UNTRIED = { seen: [], right: 0, wrong: 0, missed: false, when: 0 };
  const recordOf = (page, label) => ({ ...UNTRIED, ...store.recall(page, "practised", label) });
  const button = (words, type = "button") => element("button", { type }, words);

  function answerFields({ choices, key }) {
    if (!key) {
      const options = choices.map(([words], value) =>
        element("label", {}, element("input", { type: "radio", name: "choice", value }), words),
      );
      return element("fieldset", {}, element("legend", {}, "Your answer"), ...options);
    }
    const placeholder = key.percent ? "like 12.5%" : "like 0.125";
    const input = element("input", { type: "text", autocomplete: "off", spellcheck: false, placeholder });
    return element("label", {}, element("span", {}, "Your answer"), input);
  }

  function mark(form, { choices, key }) {
    if (key) return bm.markNumbers([form.querySelector("input").value.trim()], [""], key);
    const advice = choices[form.querySelector(":checked")?.value]?.[1];
    return advice === undefined ? ["open", "Pick an answer."] : [advice ? "wrong" : "right", advice];
  }

  // `box` has a title and a statement. With `fresh`, it opens on numbers not yet seen.
  function start(box, page, { label, variants }, fresh = false) {
    const statement = box.querySelector(".bm-statement");
    const [check, more, again] = [button("Check", "submit"), button("Hint"), button("New numbers")];
    const fields = element("div", { className: "bm-fields mathjax_ignore" });
    const form = element("form", {}, fields, element("div", { className: "bm-buttons" }, check, more, again));
    const verdict = element("p", { role: "status" });
    const help = element("div", { className: "bm-help", ariaLive: "polite" });
    const tally = element("p", { className: "bm-tally" });
    box.append(form, verdict, help, tally);
    statement.ariaLive = "polite";
    let current, steps, counted;

    function update(change) {
      const record = recordOf(page, label);
      record.seen = [...record.seen.filter((n) => n !== current && n < variants.length), current];
      change?.(record);
      store.remember(page, "practised", label, record);
      showTally();
    }

    function showTally() {
      const { right, wrong } = recordOf(page, label);
      tally.textContent = right + wrong ? `Right at the first try: ${right} of ${right + wrong}.` : "";
    }

    // Only the first try at a set of numbers counts, and reading the solution is a miss.
    function count(isRight) {
      if (counted) return;
      counted = true;
      update((record) => {
        record[isRight ? "right" : "wrong"] += 1;
        Object.assign(record, { missed: !isRight, when: Date.now(), open: false });
      });
      box.dispatchEvent(new Event("practised", { bubbles: true }));
    }

    function show(number) {
      const variant = variants[(current = number)];
      steps = variant.hints.map((hint, n) => `<p><b>Hint ${n + 1}.</b> ${hint}</p>`);
      steps.push(`<p><b>Solution.</b></p>${variant.solution}`);
      counted = false;
      statement.innerHTML = variant.question;
      fields.replaceChildren(answerFields(variant));
      help.replaceChildren();
      bm.showVerdict(verdict);
      Object.assign(more, { textContent: "Hint", disabled: false });
      bm.typeset(statement);
    }

    function deal() {
      let { seen } = recordOf(page, label);
      if (current !== undefined) seen = [...seen.filter((n) => n !== current), current];
      const unseen = (list) => [...variants.keys()].filter((n) => !list.includes(n));
      // When all have been seen a new round starts, but not with the same numbers.
      const [left, kept] = unseen(seen).length ? [unseen(seen), seen] : [unseen(seen.slice(-1)), []];
      show(left[Math.floor(Math.random() * left.length)]);
      update((record) => Object.assign(record, { seen: [...kept, current], open: true }));
    }

    form.addEventListener("input", () => bm.showVerdict(verdict));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const [kind, advice] = mark(form, variants[current]);
      bm.showVerdict(verdict, kind, advice);
      // What is no number at all is a slip of the finger, and not a try.
      if (kind !== "open" && !advice.includes("is not a number")) count(kind === "right");
    });
    more.addEventListener("click", () => {
      const step = element("div", { innerHTML: steps.shift() });
      help.append(step);
      bm.typeset(step);
      more.textContent = steps.length > 1 ? "Hint" : "Solution";
      if (steps.length) return;
      count(false);
      again.focus({ preventScroll: true });
      more.disabled = true;
    });
    again.addEventListener("click", deal);
    bm.keepKeys(box);

    // Numbers that were dealt and not yet tried are still there after a reload.
    const { seen, open } = recordOf(page, label);
    if (open && variants[seen.at(-1)]) show(seen.at(-1));
    else if (fresh || seen.length) deal();
    else show(0);
    showTally();
    box.classList.add("bm-ready");
  }

  document.addEventListener("DOMContentLoaded", () => {
    const page = store.pageOf(location);
    for (const problem of bm.data[`practice/${page}`] ?? []) {
      start(document.getElementById(problem.label), page, problem);
    }
  });

  return { start, recordOf };
})();
