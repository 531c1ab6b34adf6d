// Starts a deck, and keeps it fit for a lecture: a clicker, a second window, and print.
(() => {
  "use strict";

  const query = new URLSearchParams(location.search);
  // reveal.js lays out a handout from the slide in the address, so it must have none.
  if (query.has("print-pdf") && location.hash) history.replaceState(null, "", location.search);

  window.ready = MathJax.startup.promise.then(() =>
    Reveal.initialize({
      width: 1280,
      height: 720,
      margin: 0,
      center: false,
      hash: !query.has("print-pdf"),
      transition: "none",
      slideNumber: "c/t",
      pdfMaxPagesPerSlide: 1,
      scrollActivationWidth: null,
      plugins: [RevealNotes],
    }),
  );
  if (query.has("handout")) window.ready.then(() => document.fonts.ready).then(() => setTimeout(print, 500));

  // A clicker sends arrows, Space or the page keys. They turn the slide even when a control
  // has the focus, so + and − take their place there.
  const TURNS = /^(Arrow(Left|Right|Up|Down)|Page(Up|Down)| )$/;
  const STEPS = { "+": 1, "=": 1, "-": -1, "−": -1 };
  const FIELDS = ".bm-slide :is(input, select)";
  addEventListener(
    "keydown",
    (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key in STEPS) return step(STEPS[event.key]);
      if (!TURNS.test(event.key) || !event.target.matches?.(`${FIELDS}, a`)) return;
      event.preventDefault();
      event.stopPropagation();
      event.target.blur();
      const back = /Left|Up/.test(event.key) || (event.key === " " && event.shiftKey);
      back ? Reveal.prev() : Reveal.next();
    },
    true,
  );

  function step(by) {
    const fields = [...Reveal.getCurrentSlide().querySelectorAll("input, select")];
    const field = fields.includes(document.activeElement) ? document.activeElement : fields[0];
    if (field?.type === "radio") {
      const next = fields[fields.findIndex((x) => x.checked) + by];
      return next?.click(), next?.focus();
    }
    if (field?.type === "range") field.stepUp(by);
    else if (field?.options[field.selectedIndex + by]) field.selectedIndex += by;
    field?.dispatchEvent(new Event("input", { bubbles: true }));
  }

  // The speaker's window shows this deck again in frames. What is set in one copy is sent
  // to the projector's, which passes it on to them all.
  const fields = () => [...document.querySelectorAll(FIELDS)];
  const projector = window !== parent && query.has("receiver") ? parent.opener : null;
  const frames = new Set();
  let following = false;

  function tell(windows) {
    const controls = fields().map((x) => (x.type === "radio" ? x.checked : x.value));
    for (const other of windows) other.postMessage(JSON.stringify({ controls }), "*");
  }

  addEventListener("input", () => following || tell(projector ? [projector] : frames), true);
  addEventListener("message", ({ data, source }) => {
    const isOurs = projector ? source === projector : source?.parent.opener === window;
    if (!isOurs || !String(data).startsWith('{"controls"')) return;
    following = true;
    JSON.parse(data).controls?.forEach((value, place) => {
      const field = fields()[place];
      const key = field.type === "radio" ? "checked" : "value";
      if (field[key] === value) return;
      field[key] = value;
      field.dispatchEvent(new Event("input"));
    });
    following = false;
    if (projector) return;
    frames.add(source);
    tell([...frames].filter((x) => x !== source || !JSON.parse(data).controls));
  });
  window.ready.then(() => projector?.postMessage('{"controls": null}', "*"));
})();
