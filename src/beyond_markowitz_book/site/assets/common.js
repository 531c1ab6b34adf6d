// What the book's scripts share: making elements, typesetting, and loading data.
window.bm ??= {};

// Children that are strings stay text.
bm.element = (tag, properties = {}, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

// MathJax takes one request at a time, and may still be loading.
bm.typeset = (element) => {
  const loaded = new Promise((done) =>
    document.readyState === "complete" ? done() : addEventListener("load", done),
  );
  return (bm.typesetting = Promise.allSettled([loaded, bm.typesetting]).then(async () => {
    await MathJax.startup.promise;
    await MathJax.typesetPromise([element]);
    bm.fit?.([...element.querySelectorAll("mjx-container")]);
  }));
};

// A page from a disk cannot fetch, so data come as scripts that add to bm.data.
bm.data = {};
bm.loadData = (() => {
  const asked = {};
  return (name) =>
    (asked[name] ??= new Promise((done) => {
      const onload = () => done(bm.data[name]);
      document.head.append(bm.element("script", { src: `${name}.js`, onload, onerror: onload }));
    }));
})();

bm.showVerdict = (line, kind, advice) => {
  const lead = { right: "✓ Correct.", wrong: "✗ Not yet.", open: "○ Not answered yet." }[kind];
  line.className = `bm-verdict mathjax_ignore ${kind ? `bm-${kind}` : ""}`;
  line.replaceChildren(...(kind ? [bm.element("b", {}, lead), ` ${advice}`] : []));
};

// The theme turns the page on the arrow keys, which a form needs for itself.
bm.keepKeys = (box) =>
  box.addEventListener("keydown", (event) => {
    if (!event.key.startsWith("Page")) event.stopPropagation();
  });
