// A reader's progress, kept in localStorage as {version: 1, pages: {PAGE: {total,
// solved: {LABEL: [TYPED]}, predicted: {CHOICES: CHOICE}, practised: {LABEL: RECORD}}}}.
// A record is {seen: [VARIANT], right, wrong, missed, when}. Each part of a page is optional.
window.bm ??= {};
bm.store = (() => {
  "use strict";

  const NAME = "beyond-markowitz-progress";
  const VERSION = 1;
  const empty = () => ({ version: VERSION, pages: {} });
  const isTable = (x) => x instanceof Object && !Array.isArray(x);
  // Stands in where there is no storage, or it is full, or a later version must be left alone.
  let unsaved;

  function load() {
    if (unsaved) return unsaved;
    let text;
    try {
      text = localStorage.getItem(NAME);
      const stored = JSON.parse(text);
      if (stored?.version > VERSION) return (unsaved = empty());
      if (stored?.version === VERSION && isTable(stored.pages)) return stored;
    } catch {
      if (text === undefined) return (unsaved = empty());
    }
    return empty();
  }

  // Whether it will outlast this page.
  function save(progress) {
    try {
      if (!unsaved) localStorage.setItem(NAME, JSON.stringify(progress));
    } catch {
      unsaved = progress;
    }
    if (unsaved) unsaved = progress;
    return !unsaved;
  }

  const recall = (page, kind, name) => load().pages[page]?.[kind]?.[name];

  function remember(page, kind, name, value, about = {}) {
    const progress = load();
    const old = progress.pages[page];
    const entries = { ...old?.[kind], [name]: value };
    progress.pages[page] = { total: 0, solved: {}, ...old, ...about, [kind]: entries };
    save(progress);
  }

  const isCount = (x) => Number.isInteger(x) && x >= 0;
  const ENTRIES = {
    solved: (x) => Array.isArray(x) && x.every((text) => typeof text === "string"),
    predicted: (x) => typeof x === "string",
    practised: (x) =>
      Array.isArray(x?.seen) &&
      [...x.seen, x.right, x.wrong, x.when].every(isCount) &&
      typeof x.missed === "boolean",
  };

  // The pages of a saved file. Anything else throws, with the cause.
  function read(text) {
    let file;
    try {
      file = JSON.parse(text);
    } catch {
      throw new Error(text.trim() ? "It is cut short, or is not a JSON file." : "It is empty.");
    }
    if (!isTable(file) || (file.format ?? NAME) !== NAME || !isCount(file.version)) {
      throw new Error("It is not a progress file of this book.");
    }
    if (file.version > VERSION) {
      throw new Error(`It has version ${file.version}, from a later edition of the book.`);
    }
    if (file.version < VERSION || !isTable(file.pages)) {
      throw new Error("It is not a progress file of this book.");
    }
    for (const [name, page] of Object.entries(file.pages)) {
      const whole = ([kind, fits]) =>
        page[kind] === undefined || (isTable(page[kind]) && Object.values(page[kind]).every(fits));
      const sound = isTable(page) && isCount(page.total ?? 0) && !(name in Object.prototype);
      if (!sound || !Object.entries(ENTRIES).every(whole)) {
        throw new Error(`Its part for “${name}” is damaged.`);
      }
    }
    return file.pages;
  }

  // Adds a file's progress to this browser's. Of two records of a problem, the later counts.
  function merge(text) {
    const pages = read(text);
    const progress = load();
    for (const [name, theirs] of Object.entries(pages)) {
      const ours = progress.pages[name] ?? {};
      const joined = { total: Math.max(ours.total ?? 0, theirs.total ?? 0) };
      for (const kind in ENTRIES) joined[kind] = { ...theirs[kind], ...ours[kind] };
      for (const [label, record] of Object.entries(theirs.practised ?? {})) {
        const other = joined.practised[label];
        const later = record.when > other.when ? record : other;
        joined.practised[label] = {
          ...later,
          seen: [...new Set([...other.seen, ...record.seen])],
          right: Math.max(other.right, record.right),
          wrong: Math.max(other.wrong, record.wrong),
        };
      }
      progress.pages[name] = joined;
    }
    return save(progress);
  }

  return {
    load,
    recall,
    remember,
    merge,
    clear: () => save(empty()),
    asText: () => JSON.stringify({ format: NAME, ...load() }, null, 1),
    pageOf: (address) => decodeURIComponent(address.pathname.split("/").pop()).replace(/\.html$/, ""),
  };
})();
