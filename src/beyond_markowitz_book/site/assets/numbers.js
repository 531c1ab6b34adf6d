// Marks typed numbers as Exercise.check would.
window.bm ??= {};
bm.markNumbers = (() => {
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

  // The verdict's kind and advice, and for each box whether it is right, if known.
  function mark(typed, labels, key) {
    const notYet = (advice, boxes) => ["wrong", advice, boxes];
    if (typed.every((text) => !text)) return ["open", "Type a number.", []];
    const read = typed.map((text, place) => readings(text, key.units[place], key.percent));
    const unread = read.map((numbers) => (numbers.length ? undefined : false));
    if (typed.includes("")) return notYet("Fill in every number.", unread);
    const bad = typed[unread.indexOf(false)];
    if (bad) return notYet(`“${bad}” is not a number. Write one such as 0.125 or 12.5%.`, unread);

    const near = (aim, margin) =>
      read.map((numbers, place) => numbers.some((x) => Math.abs(x - aim[place]) <= margin[place]));
    const right = near(...key.expected);
    if (right.every(Boolean)) return ["right", "", right];
    const known = key.mistakes.find(([, ...aim]) => near(...aim).every(Boolean));
    if (known) return notYet(known[0], right);
    const slip = key.slips.find(([, ...aim]) => near(...aim).every((x, place) => x || right[place]));
    const names = labels.filter((_, place) => !right[place]).map((label) => `“${label}”`);
    const which = right.some(Boolean) ? `Look again at ${names.join(", ")}. ` : "";
    return notYet(which + (slip ? slip[0] : key.hint), right);
  }

  return mark;
})();
